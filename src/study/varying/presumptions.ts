import { evaluate, evaluateCondition } from "../../algebra/trees/evaluate.ts";
import { ZERO, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { conditionToText, toText } from "../../algebra/trees/text.ts";
import { comparedIn, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import type { Stretch } from "../../model/studies/plot.ts";
import { parameterValues } from "../../model/values.ts";

/** A condition on the parameters that a model states or takes for granted. */
export interface Presumption {
  readonly text: string;
  readonly parameters: readonly string[];
  holds(valueOf: (name: string) => number): boolean;
}

/** Whether a formula is a number less other things, as the rest of a whole is: 1 − p₁ − p₂. */
function isRemainder(x: Expr): boolean {
  if (x.kind !== "sum") return false;
  const gains = x.terms.filter((term) => term.kind !== "negation");
  return gains.length === 1 && gains[0].kind === "number";
}

/** The terms of a formula, or of its negative, as texts with their signs. */
function signedTerms(x: Expr, isNegated = false): string[] {
  if (x.kind === "sum") return x.terms.flatMap((term) => signedTerms(term, isNegated));
  if (x.kind === "negation") return signedTerms(x.operand, !isNegated);
  return x.kind === "number" && x.value.isZero() ? [] : [(isNegated ? "-" : "+") + toText(x)];
}

/** Whether a condition says that `x` is not negative, with its terms on either side and in any order. */
function statesSignOf(condition: Condition, x: Expr): boolean {
  if (condition.kind !== "comparison" || !/[<>]/.test(condition.relation)) return false;
  const isLess = condition.relation.startsWith("<");
  const gap = [...signedTerms(condition.left, isLess), ...signedTerms(condition.right, !isLess)];
  return gap.sort().join() === signedTerms(x).sort().join();
}

/** The `assume:` lines, and that no initial value and no remainder such as 1 − p₁ − p₂ is negative. */
function conditionsOf(model: Model): Condition[] {
  const nonnegative = [...model.initial.values()];
  const mayBeShare = (x: Expr): void => {
    if (isRemainder(x)) nonnegative.push(x);
  };
  for (const x of model.definitions.values()) mayBeShare(x);
  for (const x of [...model.equations, ...model.definitions.values()]) {
    visit(x, (node) => {
      if (node.kind === "product") node.factors.forEach(mayBeShare);
      if (node.kind === "quotient") [node.numerator, node.denominator].forEach(mayBeShare);
    });
  }
  const unstated = nonnegative.filter((x) => !model.assumptions.some((condition) => statesSignOf(condition, x)));
  const inferred = unstated.map((left): Condition => ({ kind: "comparison", relation: ">=", left, right: ZERO }));
  return [...model.assumptions, ...inferred];
}

/** The conditions that depend on some of `varied`, and otherwise only on parameters that have values. */
export function presumptionsOf(model: Model, varied: readonly string[]): Presumption[] {
  const found = new Map<string, Presumption>();
  for (const condition of conditionsOf(model)) {
    const names = new Set(symbolsOf(...comparedIn(condition)));
    for (const name of names) for (const inner of symbolsOf(model.definitions.get(name) ?? ZERO)) names.add(inner);
    const parameters = [...names].filter((name) => !model.definitions.has(name));
    const known = parameters.every((name) => varied.includes(name) || model.values.has(name));
    if (!known || !parameters.some((name) => varied.includes(name))) continue;
    const definitions = [...model.definitions].filter(([name]) => names.has(name));
    const holds = (valueOf: (name: string) => number): boolean => {
      if (!definitions.length) return evaluateCondition(condition, valueOf);
      const defined = new Map<string, number>();
      const lookUp = (name: string): number => defined.get(name) ?? valueOf(name);
      for (const [name, x] of definitions) defined.set(name, evaluate(x, lookUp));
      return evaluateCondition(condition, lookUp);
    };
    const text = conditionToText(condition);
    found.set(text, { text, parameters, holds });
  }
  return [...found.values()];
}

const MOST_CORNERS = 1 << 12;

/**
 * A warning where a corner of the ranges breaks the condition, whether or not a sample will fall there. Corners are
 * moved a hair inwards, so that [0, 1] does not break p < 1.
 */
function cornerWarning(
  { text, parameters, holds }: Presumption,
  ranges: readonly Stretch[],
  valueOf: (name: string) => number,
): string | undefined {
  const involved = ranges.filter(({ name }) => parameters.includes(name));
  const corners = Math.min(2 ** involved.length, MOST_CORNERS);
  for (let corner = 0; corner < corners; corner++) {
    const isLow = (i: number): boolean => ((corner >> (i % 12)) & 1) === 1;
    const inside = new Map(
      involved.map(({ name, low, high }, i) => [name, low + (high - low) * (isLow(i) ? 1e-9 : 1 - 1e-9)]),
    );
    if (holds((name) => inside.get(name) ?? valueOf(name))) continue;
    const where = listNames(involved.map(({ name, low, high }, i) => `${name} = ${isLow(i) ? low : high}`));
    return `the ranges break the assumption ${text} at ${where}`;
  }
  return undefined;
}

/** A warning for each condition that the stretches of the `parameters` can break. */
export function rangeWarnings(model: Model, parameters: readonly string[], stretches: readonly Stretch[]): string[] {
  const ranges = stretches.map((stretch, i) => ({ ...stretch, name: parameters[i] }));
  const values = parameterValues(model);
  return presumptionsOf(model, parameters).flatMap(
    (presumed) => cornerWarning(presumed, ranges, (name) => values.get(name) ?? NaN) ?? [],
  );
}
