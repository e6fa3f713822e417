import { assuming } from "../../algebra/signs/assuming.ts";
import { contains, NONNEGATIVE, POSITIVE, REAL, type Domain, type Interval } from "../../algebra/signs/domain.ts";
import { evaluate, evaluateCondition } from "../../algebra/trees/evaluate.ts";
import { add, isOne, num, ONE, sym, TIME, type Condition, type Expr, type Relation } from "../../algebra/trees/expr.ts";
import type { Frac } from "../../algebra/frac.ts";
import { Rational } from "../../algebra/rational.ts";
import { provedSign, signOf, type SignResult } from "../../algebra/signs/sign.ts";
import { conditionToText, toText } from "../../algebra/trees/text.ts";
import { comparedIn, mapCondition, symbolsOf, visit, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model, Range } from "../../model/model.ts";
import { evaluator } from "./evaluation.ts";
import { exact, newSizes } from "./exact.ts";
import { hasStates, stateIndex } from "./states.ts";
import { unlessSingular } from "./step.ts";
import { byValues, once } from "./workspace.ts";
import { startOf } from "../../model/time/calendar.ts";
import { isScheduled, type Change } from "../../model/time/changes.ts";
import { tableExtremes } from "../../model/time/tables.ts";

/** A condition that proofs may rest on. A proof's `uses` holds its `text`. */
export interface Assumption {
  readonly condition: Condition;
  readonly text: string;
  /** "proportion" is inferred from a factor such as 1 − p or 1 − p − q. */
  readonly origin: "proportion" | "range" | "stated";
}

export interface Assumptions {
  /** The parameters without a range, by the sign that they are taken to have. Given values put any in the last two. */
  readonly positive: readonly string[];
  readonly nonnegative: readonly string[];
  readonly unsigned: readonly string[];
  readonly conditions: readonly Assumption[];
  /** What is not assumed, because the given values contradict it. */
  readonly setAside: readonly Assumption[];
}

export const comparisonOf = (left: Expr, relation: Relation, right: Expr): Condition => ({
  kind: "comparison",
  relation,
  left,
  right,
});

const assumption = (origin: Assumption["origin"], condition: Condition): Assumption => ({
  condition,
  text: conditionToText(condition),
  origin,
});

/** The values that parameters are given: at the start, after each change, and at the extremes of each table. */
const stages = once((model): ReadonlyMap<string, number>[] => {
  const list = [new Map(Array.from(model.values, ([name, x]) => [name, evaluate(x, () => NaN)]))];
  const atStart = evaluator(model);
  const timeOf = (change: Change): number => (isScheduled(change) ? atStart(change.time) : Number.MAX_VALUE);
  for (const change of model.changes.toSorted((a, b) => timeOf(a) - timeOf(b))) {
    const time = isScheduled(change) ? timeOf(change) : NaN;
    const [next, value] = [new Map(list.at(-1)), evaluator(model, new Map(list.at(-1)).set(TIME, time))];
    for (const [name, x] of change.assignments) if (!stateIndex(model).has(name)) next.set(name, value(x));
    list.push(next);
  }
  for (const [name, table] of model.tables ?? []) {
    list.push(...tableExtremes(table).map((value) => new Map(list[0]).set(name, value)));
  }
  return list;
});

const valuesOf = (model: Model, name: string): number[] =>
  stages(model)
    .map((stage) => stage.get(name) ?? NaN)
    .filter(Number.isFinite);

/** Whether a condition holds at some values, or lacks one. Sums such as 0.7 + 0.2 + 0.1 are rounded as they were meant. */
export function allows(condition: Condition, value: (x: Expr) => number): boolean {
  if (!comparedIn(condition).every((x) => Number.isFinite(value(x)))) return true;
  return evaluateCondition(
    mapCondition(condition, (x) => num(Number(value(x).toPrecision(15)))),
    () => NaN,
  );
}

const fitsValues = (model: Model, condition: Condition): boolean =>
  stages(model).every((stage) => allows(condition, evaluator(model, stage)));

/** Each sum of parameters, or of products of them, that the model takes from 1. */
function proportions(model: Model): Expr[] {
  const parameters = new Set(model.parameters);
  const isShare = (x: Expr): boolean =>
    x.kind === "symbol" ? parameters.has(x.name) : x.kind === "product" && x.factors.every(isShare);
  const found = new Map<string, Expr>();
  const inspect = (x: Expr): void => {
    if (x.kind !== "sum" || !x.terms.some(isOne)) return;
    const taken = x.terms.flatMap((term) => (term.kind === "negation" ? [term.operand] : []));
    const total = add(...taken);
    if (taken.length < x.terms.length - 1 || !termsOfSum(total).every(isShare)) return;
    const names = symbolsOf(total);
    const key = names.toSorted().join(total.kind);
    if (!found.has(key) && !names.every((name) => model.ranges.has(name))) found.set(key, total);
  };
  for (const x of [...model.equations, ...model.definitions.values()]) visit(x, inspect);
  return [...found.values()];
}

/** A range, stretched where it leaves out a given value. */
function rangeOf(model: Model, name: string): Range {
  const { low, high } = model.ranges.get(name)!;
  const values = valuesOf(model, name);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return {
    low: least < evaluate(low, () => NaN) ? num(least) : low,
    high: most > evaluate(high, () => NaN) ? num(most) : high,
  };
}

function rangeAssumption(model: Model, name: string): Assumption {
  const { low, high } = fitted(model).ranges.get(name)!;
  return assumption("range", {
    kind: "and",
    parts: [comparisonOf(low, "<=", sym(name)), comparisonOf(sym(name), "<=", high)],
  });
}

const INTERVALS = { positive: POSITIVE, nonnegative: NONNEGATIVE, unsigned: REAL };
type ParameterSign = keyof typeof INTERVALS;

function signOfValues(model: Model, name: string): ParameterSign {
  const least = Math.min(...valuesOf(model, name));
  if (least > 0) return "positive";
  return least === 0 ? "nonnegative" : "unsigned";
}

function conditionsFor(model: Model): Pick<Assumptions, "conditions" | "setAside"> {
  const inferred = proportions(model).map((total) => {
    const [strict, weak] = [comparisonOf(total, "<", ONE), comparisonOf(total, "<=", ONE)];
    return assumption("proportion", !fitsValues(model, strict) && fitsValues(model, weak) ? weak : strict);
  });
  const stated = model.assumptions
    .flatMap((condition) => (condition.kind === "and" ? condition.parts : [condition]))
    .map((condition) => assumption("stated", condition));
  const all = [...new Map([...inferred, ...stated].map((item) => [item.text, item])).values()];
  const conditions = all.filter(({ condition }) => fitsValues(model, condition));
  return { conditions, setAside: all.filter((item) => !conditions.includes(item)) };
}

/** All that the assumptions take from the given values. */
interface Fitted extends Pick<Assumptions, "conditions" | "setAside"> {
  /** For each parameter without a range. */
  readonly signs: ReadonlyMap<string, ParameterSign>;
  readonly ranges: ReadonlyMap<string, Range>;
}

function fitToValues(model: Model): Fitted {
  const unranged = model.parameters.filter((name) => !model.ranges.has(name));
  return {
    ...conditionsFor(model),
    signs: new Map(unranged.map((name) => [name, signOfValues(model, name)])),
    ranges: new Map(Array.from(model.ranges.keys(), (name) => [name, rangeOf(model, name)])),
  };
}

function keyOf({ conditions, signs, ranges }: Fitted): string {
  const ends = [...ranges.values()].flatMap(({ low, high }) => [toText(low), toText(high)]);
  return [conditions.map(({ text }) => text), [...signs.values()], ends].join(";");
}

const fitted = once((model) => byValues(model, fitToValues, keyOf));

function domainWith(model: Model, conditions: readonly Assumption[]): Domain {
  const parameters = new Set(model.parameters);
  const { signs, ranges } = fitted(model);
  const intervals = new Map<string, Interval>();
  const intervalOf = (name: string): Interval => {
    if (name === TIME && startOf(model) < 0) return REAL;
    if (name === TIME || stateIndex(model).has(name)) return NONNEGATIVE;
    if (!parameters.has(name)) return [...newSizes(model).values()].includes(name) ? POSITIVE : REAL;
    const range = ranges.get(name);
    if (!range) return INTERVALS[signs.get(name)!];
    const [low, high] = [range.low, range.high].map((x) => ({
      value: exact(model, x).constant() ?? Rational.fromNumber(evaluate(x, () => NaN)),
      strict: false,
    }));
    return { low, high, uses: [rangeAssumption(model, name).text] };
  };
  const base: Domain = {
    intervalOf: (name) => intervals.get(name) ?? intervals.set(name, intervalOf(name)).get(name)!,
    constraints: [],
  };
  return conditions.reduce(
    (domain, { condition }) =>
      unlessSingular(1_000_000, () => assuming(domain, condition, (x) => exact(model, x))) ?? domain,
    base,
  );
}

const isOnParameters = (model: Model, { condition }: Assumption): boolean =>
  !comparedIn(condition).some((x) => hasStates(model, x));

/**
 * What the model takes for granted of its parameters, with states and time nonnegative. It always contains the given
 * values. A name that the model does not have may be any real number.
 */
export const domainOf = once((model) =>
  domainWith(
    model,
    fitted(model).conditions.filter((item) => isOnParameters(model, item)),
  ),
);

/** `domainOf` with the `assume:` lines on states too. Solutions need not respect those, so no theorem rests on them. */
export const statedDomainOf = once((model) => {
  const { conditions } = fitted(model);
  return conditions.every((item) => isOnParameters(model, item)) ? domainOf(model) : domainWith(model, conditions);
});

/** The sign of a formula of states and parameters under the model's assumptions: proved, refuted or undecided. */
export const signIn = (model: Model, f: Frac): SignResult => signOf(f, domainOf(model));

/** As `signIn`, without the search for points: what is not proved is undecided. */
export const provedSignIn = (model: Model, f: Frac): SignResult => provedSign(f, domainOf(model));

export const assumptionsOf = once((model): Assumptions => {
  const { conditions, setAside } = fitted(model);
  const signs = model.parameters
    .filter((name) => !model.ranges.has(name))
    .map((name) => {
      const interval = domainOf(model).intervalOf(name);
      const isSigned = interval.low !== undefined && interval.low.value.sign() >= 0;
      if (!isSigned) return { name, sign: "unsigned" };
      return { name, sign: contains(interval, Rational.ZERO) ? "nonnegative" : "positive" };
    });
  const having = (wanted: string): string[] => signs.filter(({ sign }) => sign === wanted).map(({ name }) => name);
  return {
    positive: having("positive"),
    nonnegative: having("nonnegative"),
    unsigned: having("unsigned"),
    conditions: [...conditions, ...Array.from(model.ranges.keys(), (name) => rangeAssumption(model, name))],
    setAside,
  };
});

/** Whether other values of the parameters, as in a sweep, still meet the assumptions, so that what was proved applies. */
export function assumptionsHold(model: Model, values: ReadonlyMap<string, number>): boolean {
  const { positive, nonnegative, conditions } = assumptionsOf(model);
  const value = evaluator(model, values);
  return (
    !positive.some((name) => value(sym(name)) <= 0) &&
    !nonnegative.some((name) => value(sym(name)) < 0) &&
    conditions.every(({ condition }) => allows(condition, value))
  );
}
