// The index sets of a spec, and the numbers that fix them.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";
import { children, symbolsOf } from "../../algebra/trees/walk.ts";
import { InputError } from "../error.ts";
import { LIMITS, pastLimit } from "../limits.ts";
import type { DeclaredIndex, IndexSet } from "./notation.ts";

const LONGEST_CHAIN = 100;

/** Gives the value of a name that is built from numbers alone, and records in `used` each name that it rests on. */
export function constantsOf(
  named: ReadonlyMap<string, Expr>,
  used = new Map<string, number>(),
): (name: string) => number | undefined {
  const known = new Map<string, number>();
  function valueOf(name: string, depth: number): number {
    const formula = named.get(name);
    if (!formula || depth > LONGEST_CHAIN) return NaN;
    if (!known.has(name)) {
      known.set(name, NaN); // A definition that uses itself has no value.
      const isScalar = (x: Expr): boolean =>
        x.kind !== "matrix" &&
        (x.kind !== "call" || x.name === "pi" || isFunctionName(x.name)) &&
        children(x).every(isScalar);
      const value = isScalar(formula) ? evaluate(formula, (other) => valueOf(other, depth + 1)) : NaN;
      known.set(name, value);
    }
    return known.get(name)!;
  }
  function record(name: string): void {
    if (used.has(name)) return;
    used.set(name, known.get(name)!);
    symbolsOf(named.get(name)!)
      .filter((other) => Number.isFinite(known.get(other)))
      .forEach(record);
  }
  return (name) => {
    if (!Number.isFinite(valueOf(name, 0))) return undefined;
    record(name);
    return known.get(name);
  };
}

type Constant = ReturnType<typeof constantsOf>;

export function labelsOfIndex(
  { names, over, place }: DeclaredIndex,
  constant: Constant,
  file: string,
): readonly string[] {
  const refuse = (reason: string, hint?: string): InputError => new InputError(reason, { file, place, hint });
  const tooMany = (): InputError => pastLimit("this index has too many labels", LIMITS.states, "", { file, place });
  if ("labels" in over) {
    if (over.labels.length > LIMITS.states) throw tooMany();
    const twice = over.labels.find((label, i) => over.labels.indexOf(label) < i);
    if (twice !== undefined) throw refuse(`the label ${twice} is given twice`);
    return over.labels;
  }
  const [low, high] = [over.low, over.high].map((end) =>
    evaluate(end, (name) => {
      const value = constant(name);
      if (value !== undefined) return value;
      throw refuse(`${name} fixes the size of an index, and has no fixed value`, `add a line such as ${name} = 3`);
    }),
  );
  const range = `the index ${names[0]} runs from ${low} to ${high}`;
  if (!Number.isSafeInteger(low) || !Number.isSafeInteger(high)) throw refuse(`${range}, but needs whole numbers`);
  // 1..n - 1 may be empty, so that a chain can have one stage.
  if (high < low - 1) throw refuse(`${range}, and must count upwards`);
  if (high - low >= LIMITS.states) throw tooMany();
  return Array.from({ length: high - low + 1 }, (_, i) => `${low + i}`);
}

/** The set of each index. */
export function resolveSets(
  declared: readonly DeclaredIndex[],
  constant: Constant,
  file: string,
): Map<string, IndexSet> {
  const sets = new Map<string, IndexSet>();
  for (const index of declared) {
    const set = { names: index.names, labels: labelsOfIndex(index, constant, file) };
    for (const name of index.names) {
      if (sets.has(name)) throw new InputError(`the index ${name} is declared twice`, { file, place: index.place });
      sets.set(name, set);
    }
  }
  return sets;
}
