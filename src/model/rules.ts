// What every model must keep to: the limits on its formulas, and that whatever must be constant is.
import { evaluate } from "../algebra/trees/evaluate.ts";
import { isZero, sym, TIME, type Expr } from "../algebra/trees/expr.ts";
import { children, mapChildren, symbolsOf } from "../algebra/trees/walk.ts";
import { statedFormulas } from "./contents.ts";
import { InputError, type Place } from "./error.ts";
import { LIMITS, pastLimit } from "./limits.ts";
import type { Change, Model } from "./model.ts";
import { initialValueName } from "./symbol.ts";
import { isScheduled, timingOf } from "./time/changes.ts";
import { checkTimeRules } from "./time/rules.ts";

type Where = { place?: Place; file: string };

/** Where a refusal that concerns a name points to. */
export function whereNamed({ file, places }: Pick<Model, "file" | "places">, name: string): Where {
  return { file, place: places.names.get(name) };
}

/** What a formula comes to once its definitions are written out. */
interface Extent {
  size: number;
  depth: number;
  /** A bound on its degree, numbers counting as names, and so on how fast exact arithmetic on it can grow. */
  degree: number;
  /** Its value, where it has no names; otherwise NaN. */
  value: number;
  /** Time or a state that it depends on. */
  variable?: string;
}

const PARAMETER: Extent = { size: 1, depth: 1, degree: 1, value: NaN };

const total = (parts: readonly Extent[], key: "size" | "degree"): number =>
  parts.reduce((sum, part) => sum + part[key], 0);
const largest = (parts: readonly Extent[], key: "depth" | "degree"): number =>
  parts.reduce((most, part) => Math.max(most, part[key]), 0);

function degreeOf(x: Expr, parts: readonly Extent[]): number {
  if (x.kind === "power") {
    const [base, exponent] = parts;
    const times = Number.isNaN(exponent.value) ? 1 : Math.max(1, Math.abs(exponent.value));
    return Math.max(base.degree * times, exponent.degree);
  }
  const multiplies = x.kind === "product" || x.kind === "quotient";
  return Math.max(1, multiplies ? total(parts, "degree") : largest(parts, "degree"));
}

/** The value of a node from those of its children, so that no child is evaluated twice. */
function valueFrom(x: Expr, parts: readonly Extent[]): number {
  if (parts.some((part) => Number.isNaN(part.value))) return NaN;
  let count = 0;
  const numbered = mapChildren(x, () => sym(String(count++)));
  return evaluate(numbered, (index) => parts[Number(index)].value);
}

function extentOf(x: Expr, named: ReadonlyMap<string, Extent>, where: Where): Extent {
  if (x.kind === "symbol") return named.get(x.name) ?? PARAMETER;
  const parts = children(x).map((child) => extentOf(child, named, where));
  const degree = degreeOf(x, parts);
  const here = where.place && x.span ? { ...where, place: { source: where.place.source, span: x.span } } : where;
  if (degree > LIMITS.exponent) throw pastLimit("this exponent or degree is too high", LIMITS.exponent, "", here);
  const divisor = x.kind === "call" && x.name === "mod" ? x.args[1] : x.kind === "quotient" && x.denominator;
  if (divisor && isZero(divisor)) throw new InputError("this divides by zero", here);
  return {
    size: Math.max(1, total(parts, "size")),
    depth: largest(parts, "depth") + 1,
    degree,
    value: valueFrom(x, parts),
    variable: parts.find((part) => part.variable)?.variable,
  };
}

function withinLimits(subject: string, x: Expr, named: ReadonlyMap<string, Extent>, where: Where): Extent {
  const extent = extentOf(x, named, where);
  const cause = `with its definitions written out, ${subject} is`;
  if (extent.depth > LIMITS.expandedNesting) {
    throw pastLimit(`${cause} nested too deeply`, LIMITS.expandedNesting, "levels", where);
  }
  if (extent.size > LIMITS.expandedSize) {
    throw pastLimit(`${cause} too long`, LIMITS.expandedSize, "names and numbers", where);
  }
  return extent;
}

/** The value of a formula that must be a finite number. */
export function finiteValue(subject: string, x: Expr, where: Where): number {
  if (x.kind === "number" && Number.isFinite(x.value.toNumber())) return x.value.toNumber();
  const [name] = symbolsOf(x);
  if (name) throw new InputError(`${subject} must be a number, and cannot use ${name}`, where);
  const { value } = withinLimits(subject, x, new Map(), where);
  if (!Number.isFinite(value)) throw new InputError(`${subject} is not a finite number`, where);
  return value;
}

function checkNumbers(model: Model): void {
  for (const [name, x] of model.values) finiteValue(`the value of ${name}`, x, whereNamed(model, name));
  for (const name of [...(model.draws?.keys() ?? []), ...(model.calibration ? [model.calibration.parameter] : [])]) {
    const what = model.draws?.has(name) ? "have a distribution" : "be set by R0";
    if (!model.parameters.includes(name) || model.tables?.has(name)) {
      const isOwn = model.definitions.has(name) || model.states.includes(name) || model.tables?.has(name);
      const reason = isOwn
        ? `${name} is no constant parameter, and cannot ${what}`
        : `the model has no parameter ${name}`;
      throw new InputError(reason, whereNamed(model, name));
    }
  }
  for (const [name, range] of model.ranges) {
    const where = { file: model.file, place: model.places.ranges?.get(name) };
    const [low, high] = [range.low, range.high].map((end) => finiteValue(`an end of ${name}'s range`, end, where));
    if (low > high) throw new InputError(`the range of ${name} has its ends in the wrong order`, where);
  }
}

/** Initial values and the times of changes depend neither on time nor on a state. */
function checkConstants(model: Model, named: ReadonlyMap<string, Extent>): void {
  const { file, places } = model;
  function checkConstant(subject: string, x: Expr, place: Place | undefined): void {
    const { variable } = extentOf(x, named, { file, place });
    if (!variable) return;
    const hint = variable === TIME ? undefined : `for its initial value, write ${initialValueName(variable)}`;
    throw new InputError(`${subject} cannot depend on ${variable}`, { file, place, hint });
  }
  function checkTimes(changes: readonly Change[], place: Place | undefined): void {
    for (const x of changes.filter(isScheduled).flatMap(timingOf)) checkConstant("the time of a change", x, place);
  }
  for (const [state, x] of model.initial) checkConstant(initialValueName(state), x, places.initial?.get(state));
  checkTimes(model.changes, places.changes);
  for (const [name, { initial, changes }] of model.scenarios) {
    const place = places.scenarios?.get(name);
    for (const [state, x] of initial) checkConstant(initialValueName(state), x, place);
    checkTimes(changes, place);
  }
}

/** Refuses what is past a limit, and whatever must be constant and is not. The definitions must be in order. */
export function checkRules(model: Model): void {
  const named = new Map<string, Extent>(
    [TIME, ...model.states].map((name) => [name, { ...PARAMETER, variable: name }]),
  );
  for (const [name, x] of model.definitions) {
    const extent = withinLimits(name, x, named, whereNamed(model, name));
    named.set(name, { ...extent, depth: extent.depth + 1 });
  }
  for (const { subject, formula, place } of statedFormulas(model)) {
    withinLimits(subject, formula, named, { file: model.file, place });
  }
  checkNumbers(model);
  checkConstants(model, named);
  checkTimeRules(model);
}
