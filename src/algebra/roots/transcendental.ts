/** The nonnegative solutions of one equation in one unknown that holds exponentials, logarithms, powers or switches. */
import {
  around,
  enclosedProduct,
  enclosedSum,
  isBounded,
  isEmptyEnclosure,
  strictSign,
  type Enclosure,
} from "../../floating/enclosure.ts";
import { DivisionByZero, Frac } from "../frac.ts";
import { backSubstitute, type Branch } from "./triangulate.ts";
import { Encloser, type Lead } from "./enclose.ts";

/** More pieces than this are needed only about a multiple root, or where roots do not end. */
const MOST_PIECES = 1500;
const [LEAST, GREATEST, NARROWEST] = [1e-200, 1e200, 1e-11];
/** At 0, a root up to this multiplicity is told from those beside it. */
const HIGHEST_ORDER = 3;

function leadsFor([low, high]: Enclosure): Lead[] {
  if (low === 0) return ["plain", "small"];
  return low >= 1 || high === Infinity ? ["plain", "large"] : ["plain"];
}

function signOfFactor(f: Frac, stretch: Enclosure): number {
  for (const lead of leadsFor(stretch)) {
    const signs = new Encloser(stretch, lead).signsOf(f);
    if (isEmptyEnclosure(signs)) return NaN;
    if (strictSign(signs) !== 0) return strictSign(signs);
  }
  return 0;
}

/** The sign that `f` is proved to have throughout a stretch, 0 where none is, and NaN where it has no value at all. */
function signOver(f: Frac, stretch: Enclosure): number {
  const signs = f.factors.map(([p, n]) => signOfFactor(Frac.fromPoly(p), stretch) ** Math.abs(n));
  return signs.reduce((a, b) => a * b, f.coefficient.sign());
}

const signAt = (f: Frac, x: number): number => strictSign(new Encloser([x, x]).signsOf(f));

function isContinuousOver(f: Frac, stretch: Enclosure): boolean {
  return leadsFor(stretch).some((lead) => {
    const encloser = new Encloser(stretch, lead);
    encloser.signsOf(f);
    return encloser.isContinuous;
  });
}

/** The exact value at 0, or undefined where there is none. */
function atZero(f: Frac, name: string): Frac | undefined {
  try {
    const value = f.substitute(new Map([[name, Frac.ZERO]]));
    return Number.isFinite(value.toNumber(() => NaN)) ? value : undefined;
  } catch (error) {
    if (error instanceof DivisionByZero) return undefined;
    throw error;
  }
}

/** Whether the limit at 0 is the value there: nothing switches, and no argument runs off to infinity. */
function isTameAtZero(f: Frac, stretch: Enclosure): boolean {
  const encloser = new Encloser(stretch);
  return isBounded(encloser.valuesOf(f)) && encloser.openSwitches.size === 0 && isContinuousOver(f, stretch);
}

/** Whether `f` starts from 0 and moves away, as the first of its derivatives that does not start from 0 shows. */
function leavesZero(f: Frac, name: string, stretch: Enclosure): boolean {
  let derivative = f;
  for (let order = 1; order <= HIGHEST_ORDER; order++) {
    if (!atZero(derivative, name)?.isZero() || !isTameAtZero(derivative, stretch)) return false;
    derivative = derivative.derivative(name);
    if (Math.abs(signOver(derivative, stretch)) === 1) return true;
  }
  return false;
}

/** Whether one switch may turn within the stretch, and `f` has no root on either side of it. */
function jumpsOverZero(f: Frac, stretch: Enclosure): boolean {
  const sides = (["then", "otherwise"] as const).map((branch) => new Encloser(stretch, "plain", branch));
  const hasSigns = sides.every((side) => strictSign(side.signsOf(f)) !== 0);
  return hasSigns && new Set(sides.flatMap((side) => [...side.openSwitches])).size === 1;
}

/** Whether the mean value theorem keeps a continuous `f` from zero. Near a close pair of roots this is the sharper test. */
function staysOffZero(f: Frac, slope: Frac, stretch: Enclosure): boolean {
  const [low, high] = stretch;
  const change = enclosedProduct(new Encloser(stretch).valuesOf(slope), [0, around(high - low)[1]]);
  return strictSign(enclosedSum(new Encloser([low, low]).valuesOf(f), change)) !== 0;
}

/** A stretch over which `f` changes sign, halved for as long as rounding lets the sign be told. */
function narrowed(f: Frac, [low, high]: Enclosure): Enclosure {
  const before = signAt(f, low);
  for (;;) {
    const inside = [0.5, 0.25, 0.75].map((share) => low + share * (high - low)).filter((x) => x > low && x < high);
    const x = inside.find((point) => signAt(f, point) !== 0);
    if (x === undefined) return [low, high];
    if (signAt(f, x) === before) low = x;
    else high = x;
  }
}

/** Where to cut a stretch: off any round number, which may be a root. Undefined where it cannot be cut further. */
function cutOf([low, high]: Enclosure): number | undefined {
  if (low === 0) return high > LEAST ? Math.min(high / 15.7, high * high) : undefined;
  if (high === Infinity) return low < GREATEST ? Math.max(low * 15.7, low * low) : undefined;
  if (high > 4 * low) return Math.sqrt(low) * Math.sqrt(high) * 1.013;
  return high - low > NARROWEST * high ? low + 0.493 * (high - low) : undefined;
}

/**
 * A narrow interval about each positive root of `f` at which none of the `nonnegative` formulas is proved negative.
 * The positive numbers are cut into pieces until each is proved to hold no root, or just one: `f` is monotonic there
 * and changes sign. `complete` is false where some piece could not be settled, as about a double root.
 */
export function positiveRoots(
  f: Frac,
  name: string,
  nonnegative: readonly Frac[] = [],
): { roots: Enclosure[]; complete: boolean } {
  const slope = f.derivative(name);
  const roots: Enclosure[] = [];
  const settle = (stretch: Enclosure): boolean => {
    const [low, high] = stretch;
    // Where `f` has no value the sign is NaN, and there is no root either.
    if (signOver(f, stretch) !== 0 || nonnegative.some((g) => signOver(g, stretch) < 0)) return true;
    if (low === 0) return leavesZero(f, name, stretch);
    if (!isContinuousOver(f, stretch)) return jumpsOverZero(f, stretch);
    const direction = signOver(slope, stretch);
    if (high === Infinity) return Math.abs(direction) === 1 && direction === signAt(f, low);
    if (Math.abs(direction) !== 1) return staysOffZero(f, slope, stretch);
    const ends = signAt(f, low) * signAt(f, high);
    if (ends < 0) roots.push(narrowed(f, stretch));
    return ends !== 0;
  };

  const pending: Enclosure[] = [
    [0, 1.0137],
    [1.0137, Infinity],
  ];
  let complete = true;
  for (let next = 0; next < pending.length && complete; next++) {
    const stretch = pending[next];
    if (settle(stretch)) continue;
    const cut = cutOf(stretch);
    if (cut === undefined || pending.length > MOST_PIECES) complete = false;
    else pending.push([stretch[0], cut], [cut, stretch[1]]);
  }
  return { roots: roots.sort((a, b) => a[0] - b[0]), complete };
}

/**
 * The nonnegative solutions on a branch that has at most one open unknown, and numbers for its coefficients.
 * `complete` is false where there may be more. Undefined for any other branch.
 */
export function enclosedSolutions(branch: Branch): { solutions: Map<string, number>[]; complete: boolean } | undefined {
  if (branch.open.length > 1 || branch.remaining.length < branch.open.length) return undefined;
  const [name] = branch.open;
  const unknowns = new Map([...backSubstitute(branch), ...branch.open.map((x) => [x, Frac.variable(x)] as const)]);
  const [equations, nonzero] = [branch.remaining, branch.nonzero].map((list) => list.map((p) => Frac.fromPoly(p)));
  const result = { solutions: [] as Map<string, number>[], complete: true };

  /** `there` gives a formula at the candidate, exactly where it can. The `unsure` equations may or may not hold. */
  const consider = (place: Enclosure, there: (f: Frac) => Frac | undefined, unsure: readonly Frac[]): void => {
    const signOf = (f: Frac): "none" | "zero" | "open" | "positive" | "negative" => {
      const value = there(f);
      if (value?.isZero()) return "zero";
      const sign = value ? signOver(value, place) : NaN;
      if (Number.isNaN(sign)) return "none";
      if (sign === 0) return "open";
      return sign > 0 ? "positive" : "negative";
    };
    const [held, values, guards] = [unsure, [...unknowns.values()], nonzero].map((list) => list.map(signOf));
    const isRuledOut =
      held.some((sign) => sign !== "zero" && sign !== "open") ||
      values.some((sign) => sign === "negative" || sign === "none") ||
      guards.some((sign) => sign === "zero" || sign === "none");
    if (isRuledOut) return;
    const x = (place[0] + place[1]) / 2;
    if ([...held, ...values, ...guards].includes("open")) result.complete = false;
    else result.solutions.push(new Map(Array.from(unknowns, ([unknown, f]) => [unknown, there(f)!.toNumber(() => x)])));
  };

  // What is left once the unknown is 0, or where there is none, is constant, and any stretch serves to enclose it.
  consider([1, 1], (f) => (name === undefined ? f : atZero(f, name)), equations);
  if (name === undefined) return result;
  const { roots, complete } = positiveRoots(equations[0], name, [...unknowns.values()]);
  for (const root of roots) consider(root, (f) => f, equations.slice(1));
  return { ...result, complete: complete && result.complete };
}
