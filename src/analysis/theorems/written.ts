// A Lyapunov function and its derivative as an author would write them, with stars on the values at the equilibrium.
import { add, call, div, mul, sub, sym, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { withMarks } from "../../model/symbol.ts";
import { readable } from "../readable/readable.ts";
import type { States, VolterraProof } from "./certificate.ts";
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
