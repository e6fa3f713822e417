/** The signs that a formula can take, read part by part from its tree. A long one is usually made of plain parts. */
import type { Domain, Interval } from "../../algebra/signs/domain.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { provedSign, type Sign } from "../../algebra/signs/sign.ts";
import { spend } from "../../algebra/budget.ts";
import { toText } from "../../algebra/trees/text.ts";
import { exact } from "../workspace/exact.ts";
import { abbreviationsIn, meaningOf } from "../workspace/glossary.ts";
import { hasStates } from "../workspace/states.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { memo } from "../workspace/workspace.ts";
import { unlessSingular } from "../workspace/step.ts";

// The signs that a part can take form a set of bits.
const [BELOW, NIL, ABOVE, ANY] = [1, 2, 4, 7];
/** The part may have no value, so a zero factor beside it shows nothing. */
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
  const reachesZeroBelow = low?.strict ? least < 0 : least <= 0;
  const reachesZeroAbove = high?.strict ? most > 0 : most >= 0;
  const hasZero = reachesZeroBelow && reachesZeroAbove;
  return (least < 0 ? BELOW : 0) | (hasZero ? NIL : 0) | (most > 0 ? ABOVE : 0);
}

export const mayBeNegative = (signs: number): boolean => (signs & BELOW) > 0;
export const mayBeSingular = (signs: number): boolean => (signs & SINGULAR) > 0;

const PROOF_BUDGET = 300_000;
/** A chain of more definitions than this is read from its far end, which keeps the stack short. */
const DEEPEST = 20;

/** The proved sign of a sum of parameters such as 1 − p, which does not depend on any state. */
const fixedSign = memo(
  (model, x: Expr) => unlessSingular(PROOF_BUDGET, () => provedSign(exact(model, x), domainOf(model))),
  toText,
);

/** Reads signs in a domain, and where the state `empty` is zero. `uses` collects the assumptions behind them. */
export class SignReader {
  readonly uses = new Set<string>();
  private readonly named = new Map<string, number>();
  private depth = 0;

  constructor(
    private readonly model: Model,
    private readonly domain: Domain,
    empty?: string,
  ) {
    if (empty !== undefined) this.named.set(empty, NIL);
  }

  /** Whether a term is zero. No assumption is noted for it, as a zero factor does not need the signs of the others. */
  isZero(x: Expr): boolean {
    const before = new Set(this.uses);
    if (this.signsOf(x) !== NIL) return false;
    for (const text of this.uses) if (!before.has(text)) this.uses.delete(text);
    return true;
  }

  signsOfSum(terms: readonly Expr[]): number {
    return terms.reduce((total, term) => plus(total, this.signsOf(term)), NIL);
  }

  signsOf(x: Expr): number {
    spend(1);
    switch (x.kind) {
      case "number":
        return x.value.isZero() ? NIL : ABOVE;
      case "symbol":
        return this.named.get(x.name) ?? this.signsOfName(x.name);
      case "negation":
        return opposite(this.signsOf(x.operand));
      case "product":
        return x.factors.reduce((bits, factor) => times(bits, this.signsOf(factor)), ABOVE);
      case "quotient":
        return times(this.signsOf(x.numerator), reciprocal(this.signsOf(x.denominator)));
      case "power":
        return bitsOfPower(this.signsOf(x.base), x.exponent, this.signsOf(x.exponent));
      case "call":
        return bitsOfCall(
          x.name,
          x.args.map((argument) => this.signsOf(argument)),
        );
      case "if":
        return this.signsOf(x.then) | this.signsOf(x.otherwise);
      case "matrix":
        return ANY | SINGULAR;
      case "sum": {
        const bits = this.signsOfSum(x.terms);
        if (bits !== ANY || hasStates(this.model, x)) return bits;
        const proved = fixedSign(this.model, x);
        for (const text of proved?.uses ?? []) this.uses.add(text);
        return BITS[proved?.sign ?? "undecided"];
      }
    }
  }

  private signsOfName(name: string): number {
    const meaning = meaningOf(this.model, name);
    if (!meaning) return bitsOfInterval(this.domain.intervalOf(name));
    this.depth++;
    const chain = this.depth === DEEPEST ? abbreviationsIn(this.model, sym(name)) : new Map([[name, meaning]]);
    for (const [link, formula] of chain) if (!this.named.has(link)) this.named.set(link, this.signsOf(formula));
    this.depth--;
    return this.named.get(name)!;
  }
}

/** 1 where a formula is proved never to be negative, −1 where never positive, and otherwise 0. */
export function weakSignOfTree(model: Model, x: Expr): number {
  const signs = new SignReader(model, domainOf(model)).signsOf(x);
  if (signs === NIL || isMixed(signs)) return 0;
  return mayBeNegative(signs) ? -1 : 1;
}
