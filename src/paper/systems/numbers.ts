// What right sides are, as far as their values at a few arbitrary points show it.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { randomForName } from "../../floating/random.ts";

/** Right sides by state, with the definitions that they use. */
export interface Rates {
  readonly rates: ReadonlyMap<string, Expr>;
  readonly defined: ReadonlyMap<string, Expr>;
}

type Valuation = (name: string) => number;

/** Numbers between 0.1 and 0.9 that depend on the name and the seed alone. */
export const arbitraryPoint =
  (seed: number): Valuation =>
  (name) =>
    0.1 + 0.8 * randomForName(name, seed);

export const nearlyEqual = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * (Math.abs(a) + Math.abs(b));

/** The value of a formula through its definitions. NaN where it has none, as a matrix has not. */
export function valueThrough(x: Expr, defined: Rates["defined"], point: Valuation): number {
  const kept = new Map<string, number>();
  const valueOf = (name: string): number => {
    const formula = defined.get(name);
    if (!kept.has(name)) kept.set(name, formula ? evaluate(formula, valueOf) : point(name));
    return kept.get(name)!;
  };
  try {
    return evaluate(x, valueOf);
  } catch {
    return NaN;
  }
}

/** Every name that the right sides use, directly or through definitions. */
export function namesUsed({ rates, defined }: Rates): Set<string> {
  const names = new Set(symbolsOf(...rates.values()));
  for (const name of names) if (defined.has(name)) for (const used of symbolsOf(defined.get(name)!)) names.add(used);
  return names;
}

/** Whether each right side of `part` is the one that `whole` has for that state. */
export function repeats(part: Rates, whole: Rates): boolean {
  return [...part.rates].every(([state, x]) => {
    const other = whole.rates.get(state);
    const agreesAt = (point: Valuation): boolean =>
      !!other && nearlyEqual(valueThrough(x, part.defined, point), valueThrough(other, whole.defined, point));
    return agreesAt(arbitraryPoint(0)) && agreesAt(arbitraryPoint(1));
  });
}

/** How the right sides depend on their own states. "linear" is affine without a constant term. */
export function degreeOf({ rates, defined }: Rates): "linear" | "affine" | "nonlinear" {
  const sumOf =
    (...seeds: number[]): Valuation =>
    (name) =>
      rates.has(name) ? seeds.reduce((sum, seed) => sum + arbitraryPoint(seed)(name), 0) : arbitraryPoint(0)(name);
  const values = [...rates.values()].map((x) =>
    [sumOf(), sumOf(1), sumOf(2), sumOf(1, 2)].map((point) => valueThrough(x, defined, point)),
  );
  if (!values.every(([zero, a, b, both]) => nearlyEqual(both + zero, a + b))) return "nonlinear";
  return values.every(([zero]) => zero === 0) ? "linear" : "affine";
}
