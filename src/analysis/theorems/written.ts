// A Lyapunov function and its derivative as an author would write them, with stars on the values at the equilibrium.
import { Frac } from "../../algebra/frac.ts";
import type { Factor } from "../../algebra/polynomials/poly.ts";
import { add, call, div, mul, ONE, pow, sub, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf, substitute } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { withMarks } from "../../model/symbol.ts";
import { readable } from "../readable/readable.ts";
import type { Exponents, States, VolterraProof } from "./certificate.ts";
import { keptIn } from "./search/limits.ts";
import { abbreviationsIn, dependencies } from "../workspace/glossary.ts";

export const starOf = (state: string): Expr => sym(withMarks(state, "star"));

/** The formula with these states starred, also where an abbreviation or a definition hides them. */
export function withStars(model: Model, x: Expr, states: States = model.states): Expr {
  const meanings = abbreviationsIn(model, x);
  const starred = (y: Expr): Expr =>
    substitute(y, (name) => {
      if (states.includes(name)) return starOf(name);
      const meaning = meanings.get(name);
      return meaning && dependencies(model, meaning).some((used) => states.includes(used))
        ? starred(meaning)
        : undefined;
    });
  return starred(x);
}

export interface WrittenVolterra {
  readonly states: States;
  readonly weights: readonly Expr[];
  /** Whether each state has Volterra's own term, and not an integral. */
  readonly isPlain: readonly boolean[];
  /** The whole function, where it has no integral. */
  readonly formula?: Expr;
}

/** x − x* − x* ln(x/x*). */
export const volterraTerm = (state: string): Expr =>
  sub(sub(sym(state), starOf(state)), mul(starOf(state), call("log", div(sym(state), starOf(state)))));

export function writtenVolterra(model: Model, proof: VolterraProof): WrittenVolterra {
  const states = keptIn(proof.limit);
  const weights = proof.equations.map(({ weight }) => withStars(model, readable(model, weight)));
  const isPlain = proof.equations.map(({ gauge }, i) => gauge.every((exponent, k) => exponent === (k === i ? 1 : 0)));
  const formula = add(...states.map((state, i) => mul(weights[i], volterraTerm(state))));
  return { states, weights, isPlain, formula: isPlain.every(Boolean) ? formula : undefined };
}

/** A product of ratios to the equilibrium as one fraction, such as S I E* over S* I* E. */
export function writtenMonomial(model: Model, { ratios }: VolterraProof, monomial: Exponents): Expr {
  const side = (sign: number): Expr[] => {
    const pieces = ratios.flatMap(({ formula, frozen }, k) => {
      const exponent = sign * monomial[k];
      const shown = exponent === 0 ? ONE : readable(model, formula);
      const factor = withStars(model, shown, exponent > 0 ? frozen : model.states);
      return exponent === 0
        ? []
        : [{ factor: pow(factor, Math.abs(exponent)), rank: (shown.kind === "sum" ? 2 : 0) + (exponent > 0 ? 0 : 1) }];
    });
    return pieces.sort((a, b) => a.rank - b.rank).map(({ factor }) => factor);
  };
  // A ratio with states held has the same value at the equilibrium as the one without, and the two cancel.
  const bottom = side(-1);
  const top = side(1).filter((factor) => {
    const same = bottom.findIndex((other) => toText(other) === toText(factor));
    if (same >= 0) bottom.splice(same, 1);
    return same < 0;
  });
  return div(mul(...top), mul(...bottom));
}

/** A product with its parameters first and its states last, as in (κ + μ)S. */
export function writtenTerm(model: Model, f: Frac): Expr {
  const isState = ([p, exponent]: Factor): boolean =>
    exponent > 0 && p.termCount === 1 && model.states.includes(p.variables[0]);
  const states = Frac.product(f.factors.filter(isState).map(([p, exponent]) => Frac.fromPoly(p).pow(exponent)));
  const rest = readable(model, f.over(states));
  const hasBar = (rest.kind === "negation" ? rest.operand : rest).kind === "quotient";
  return hasBar ? readable(model, f) : mul(rest, readable(model, states));
}

/** A coefficient at the equilibrium, through one of the named weights where that is shorter. */
export function writtenSize(model: Model, size: Frac, named: readonly (readonly [Expr, Frac])[]): Expr {
  const through = named.filter(([, weight]) => size.over(weight).termCount <= size.termCount);
  const forms = [
    writtenTerm(model, size),
    ...through.map(([name, weight]) => mul(name, writtenTerm(model, size.over(weight)))),
  ];
  return withStars(
    model,
    forms.reduce((best, form) => (sizeOf(form) < sizeOf(best) ? form : best)),
  );
}
