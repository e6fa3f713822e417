import { spend } from "../../algebra/budget.ts";
import { REAL, withIntervals, type Domain, type Interval } from "../../algebra/signs/domain.ts";
import { add, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { provedSign, type Sign } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import { substitute, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { abbreviationsIn, exact, hasStates } from "../workspace/formulas.ts";
import { once, step, unlessSingular } from "../workspace/step.ts";

// A compartment stays nonnegative if its derivative is nonnegative on the face where it is zero (Nagumo 1942).
// Most faces are settled on the formula as written, by the signs that each part can take. These form a set of bits.
const [BELOW, NIL, ABOVE, ANY] = [1, 2, 4, 7];
/** The part may have no value on the face, so a zero factor beside it shows nothing. */
const SINGULAR = 8;

const BITS: Readonly<Record<Sign, number>> = {
  positive: ABOVE,
  nonnegative: NIL | ABOVE,
  zero: NIL,
  nonpositive: BELOW | NIL,
  negative: BELOW,
  mixed: ANY,
  undecided: ANY,
};

const isMixed = (a: number): boolean => (a & BELOW) > 0 && (a & ABOVE) > 0;
const opposite = (a: number): number => (a & ~(BELOW | ABOVE)) | (a & BELOW ? ABOVE : 0) | (a & ABOVE ? BELOW : 0);
const plus = (a: number, b: number): number => (isMixed(a | b) ? a | b | NIL : ((a | b) & ~NIL) | (a & b & NIL));

function times(a: number, b: number): number {
  const signed = b & (BELOW | ABOVE);
  return ((a | b) & (NIL | SINGULAR)) | (a & ABOVE ? signed : 0) | (a & BELOW ? opposite(signed) : 0);
}

const reciprocal = (a: number): number => (a === NIL || isMixed(a) ? ANY | SINGULAR : a & ~NIL);
const squared = (a: number): number => (a & ~BELOW) | (a & BELOW ? ABOVE : 0);

function bitsOfPower(base: number, exponent: Expr, bits: number): number {
  if (base === ABOVE) return ABOVE | (bits & SINGULAR);
  if (exponent.kind === "number" && exponent.value.isInteger() && bits === ABOVE) {
    return exponent.value.numerator % 2n ? base : squared(base);
  }
  return bits === ABOVE && !(base & BELOW) ? base : ANY | SINGULAR;
}

function bitsOfCall(name: string, args: number[]): number {
  const all = args.reduce((a, b) => a | b, 0);
  if (all & SINGULAR) return ANY | SINGULAR;
  if (name === "pi" || name === "exp") return ABOVE;
  if (name === "abs" || name === "sqrt") return squared(all);
  if (name === "log") return all === NIL || isMixed(all) ? ANY | SINGULAR : ANY;
  if (name === "min") return args.every((a) => a & ABOVE) ? all : all & ~ABOVE;
  if (name === "max") return args.every((a) => a & BELOW) ? all : all & ~BELOW;
  return name === "sin" && all === NIL ? NIL : ANY;
}

function bitsOfInterval({ low, high }: Interval): number {
  const [least, most] = [low?.value.sign() ?? -1, high?.value.sign() ?? 1];
  const hasZero = least < +!low?.strict && most > -!high?.strict;
  return (least < 0 ? BELOW : 0) | (hasZero ? NIL : 0) | (most > 0 ? ABOVE : 0);
}

const PROOF_BUDGET = 300_000;

/** The signs of sums of parameters such as 1 − p, which do not depend on the face. */
const fixedSigns = once(() => new Map<string, { bits: number; uses: readonly string[] }>());

function fixedSign(model: Model, x: Expr): { bits: number; uses: readonly string[] } {
  const [known, key] = [fixedSigns(model), toText(x)];
  if (!known.has(key)) {
    const proved = unlessSingular(PROOF_BUDGET, () => provedSign(exact(model, x), domainOf(model)));
    known.set(key, { bits: BITS[proved?.sign ?? "undecided"], uses: proved?.uses ?? [] });
  }
  return known.get(key)!;
}

/** Gives the signs that a formula can take where `state` is zero. `uses` collects the assumptions behind them. */
function reader(model: Model, state: string, domain: Domain, uses: Set<string>): (x: Expr) => number {
  const named = new Map([[state, NIL]]);
  const read = (x: Expr): number => {
    spend(1);
    switch (x.kind) {
      case "number":
        return x.value.isZero() ? NIL : ABOVE;
      case "symbol":
        return (
          named.get(x.name) ?? (model.definitions.has(x.name) ? define(x) : bitsOfInterval(domain.intervalOf(x.name)))
        );
      case "negation":
        return opposite(read(x.operand));
      case "product":
        return x.factors.reduce((bits, factor) => times(bits, read(factor)), ABOVE);
      case "quotient":
        return times(read(x.numerator), reciprocal(read(x.denominator)));
      case "power":
        return bitsOfPower(read(x.base), x.exponent, read(x.exponent));
      case "call":
        return bitsOfCall(x.name, x.args.map(read));
      case "if":
        return read(x.then) | read(x.otherwise);
      case "matrix":
        return ANY | SINGULAR;
      case "sum": {
        const bits = x.terms.reduce((total, term) => plus(total, read(term)), NIL);
        if (bits !== ANY || hasStates(model, x)) return bits;
        const fixed = fixedSign(model, x);
        for (const text of fixed.uses) uses.add(text);
        return fixed.bits;
      }
    }
  };
  let depth = 0;
  const define = (x: Expr & { kind: "symbol" }): number => {
    // A long chain of definitions is read from its far end, which keeps the stack short.
    const chain = ++depth === 20 ? abbreviationsIn(model, x) : [[x.name, model.definitions.get(x.name)!] as const];
    for (const [name, formula] of chain) if (!named.has(name)) named.set(name, read(formula));
    depth--;
    return named.get(x.name)!;
  };
  return read;
}

/** One derivative where its own state is zero. */
export interface Face {
  readonly state: string;
  /** The terms that are left, as they are written. A definition in them is meant on the face too. */
  readonly written: Expr;
  /** Whether `written` may have a pole on the face, so that only `exactly` tells its value. */
  readonly singular: boolean;
  /** The canonical form, unless it is too large or has no value. */
  readonly exactly: () => Frac | undefined;
  /** Whether it is proved nonnegative throughout the domain. */
  readonly inward: boolean;
  readonly uses: readonly string[];
}

export function faceOf(model: Model, index: number, domain = domainOf(model)): Face {
  const [state, equation] = [model.states[index], model.equations[index]];
  const uses = new Set<string>();
  const read = reader(model, state, domain, uses);
  const terms = termsOfSum(equation).flatMap((term) => {
    const before = [...uses];
    const bits = read(term);
    if (bits !== NIL) return [{ term, bits }];
    for (const text of uses) if (!before.includes(text)) uses.delete(text);
    return [];
  });
  const bits = terms.reduce((total, term) => plus(total, term.bits), NIL);
  const left = add(...terms.map(({ term }) => term));
  const exactly = (): Frac | undefined =>
    unlessSingular(PROOF_BUDGET, () => exact(model, left).substitute(new Map([[state, Frac.ZERO]])));
  const singular = (bits & SINGULAR) > 0;
  const written = singular ? left : substitute(left, (name) => (name === state ? ZERO : undefined));
  const face = { state, written, singular, exactly };
  if (!(bits & BELOW) && !singular) return { ...face, inward: true, uses: [...uses] };
  const rate = exactly();
  const proved = rate && provedSign(rate, domain);
  const inward = proved !== undefined && !(BITS[proved.sign] & BELOW);
  return { ...face, inward, uses: inward ? proved.uses : [] };
}

const largestInvariantSet = step(
  "positivity",
  (model): ReadonlySet<string> => {
    const kept = new Set(model.states);
    const lost = new Set<string>();
    let domain = domainOf(model);
    for (let before = -1; before < lost.size;) {
      before = lost.size;
      model.states.forEach((state, i) => {
        if (!kept.has(state) || faceOf(model, i, domain).inward) return;
        kept.delete(state);
        lost.add(state);
        domain = withIntervals(domainOf(model), (name) => (lost.has(name) ? REAL : undefined));
      });
    }
    return kept;
  },
  30_000_000,
);

/**
 * The compartments that are proved to stay nonnegative for as long as the rates are defined, if they all start so and
 * the parameters meet the assumptions (`assumptionsHold`). The proof does not rest on the sign of any other compartment.
 */
export function nonnegativeStates(model: Model): ReadonlySet<string> {
  return largestInvariantSet(model).value ?? new Set();
}
