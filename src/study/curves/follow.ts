// Follows through a run what no formula gives: Rt, an R0 without a closed form, and the first time that a condition holds.
import {
  add,
  call,
  isZero,
  mul,
  num,
  ONE,
  sub,
  sym,
  TIME,
  ZERO,
  type Condition,
  type Expr,
} from "../../algebra/trees/expr.ts";
import { mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import { ratesPerHead } from "../../analysis/threshold/effective-number.ts";
import { nextGeneration } from "../../analysis/threshold/next-generation.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { need, Undecided } from "../../analysis/workspace/step.ts";
import { compileFormulas } from "../../codegen/formulas.ts";
import { simulator } from "../../codegen/solver/simulator.ts";
import { radiusOfPair } from "../../floating/pair-radius.ts";
import { hasFeature } from "../../model/features.ts";
import { hasIncrease, isIncrease } from "../../model/studies/fitting.ts";
import type { Model } from "../../model/model.ts";
import { awaitedIn, NAMED_MEASURES, R0_OUTPUT, RT_OUTPUT } from "../../model/studies/outputs.ts";
import { startOf } from "../../model/time/calendar.ts";
import type { Integrator } from "../../runtime/integrator.ts";
import { runSettings } from "../../runtime/settings.ts";
import type { FormulaList } from "../../runtime/system.ts";
import { requireValuesIn, withFormulaForR0 } from "../outputs/point.ts";

const RADII = [RT_OUTPUT, R0_OUTPUT];

const hasRadius = (x: Expr): boolean => symbolsOf(x).some((name) => RADII.includes(name));

/** Whether the formula has a value at any state, with no run behind it. */
export const isOfStateAlone = (x: Expr): boolean => !hasRadius(x) && !hasIncrease(x);

/** The formula with R0 written out, if that has a closed form. */
export const withKnownR0 = (model: Model, x: Expr): Expr =>
  symbolsOf(x).includes(R0_OUTPUT) && need(reproductionNumber(model)).formula ? withFormulaForR0(model, x) : x;

/** Adds a formula to a list, and gives the symbol of its place. */
const slotIn = (list: Expr[], x: Expr): Expr => sym(`@${list.push(x) - 1}`);

/** Compiles formulas of `count` such symbols, and then of the `named` ones. */
function compileOnSlots(model: Model, formulas: readonly Expr[], count: number, named: readonly string[] = []) {
  const states = [...Array.from({ length: count }, (_, k) => `@${k}`), ...named];
  const bare = { ...model, states, definitions: new Map(), tables: undefined, delays: undefined };
  const [compute, none] = [compileFormulas(bare, formulas, []), new Float64Array(0)];
  return (slots: Float64Array, out: Float64Array): void => compute(0, slots, none, out);
}

/** Adds the entries of F and V to `inner`, and gives the spectral radius of FV⁻¹ from the values of that list. */
function radiusFrom(model: Model, name: string, inner: Expr[]): (values: Float64Array) => number {
  if (name === RT_OUTPUT && hasFeature(model, "a delay")) throw new Undecided("it does not treat a delay");
  const { F, V } = name === RT_OUTPUT ? need(ratesPerHead(model)) : need(nextGeneration(model));
  const first = inner.length;
  const places = [F, V].map((matrix) => matrix.map((row) => row.map((x) => (isZero(x) ? -1 : inner.push(x) - 1))));
  const end = inner.length;
  // The entries of R0 stand still between changes.
  let last = { entries: new Float64Array(end - first).fill(NaN), radius: NaN };
  return (values) => {
    if (last.entries.every((entry, k) => entry === values[first + k])) return last.radius;
    const [f, v] = places.map((matrix) => matrix.map((row) => row.map((k) => (k < 0 ? 0 : values[k]))));
    last = { entries: values.slice(first, end), radius: radiusOfPair(f, v) };
    return last.radius;
  };
}

function requireKnown(model: Model, formulas: readonly Expr[]): void {
  requireValuesIn(model, formulas);
  const used = dependencies(model, { kind: "sum", terms: formulas });
  const number = used.find((name) => NAMED_MEASURES.includes(name));
  if (number) throw new Undecided(`${number.slice(1)} is one number, and has no course in time`);
  const isOwn = (name: string): boolean =>
    name === TIME || model.states.includes(name) || model.parameters.includes(name);
  const size = used.find((name) => !isOwn(name) && diseaseFree(model).value?.introduced.includes(name));
  if (size) throw new Undecided(`the size ${size} of the population is not given: give initial values`);
}

const HAIR = num(1e-11);

/** The condition with each `>=` and `<=` met a hair early, so that a state which stops at the level counts as there. */
function onTouching(condition: Condition): Condition {
  if (condition.kind === "not") return condition;
  if (condition.kind !== "comparison") return { ...condition, parts: condition.parts.map(onTouching) };
  const { relation, right } = condition;
  if (relation !== ">=" && relation !== "<=") return condition;
  return { ...condition, right: (relation === ">=" ? sub : add)(right, mul(HAIR, call("abs", right))) };
}

/** Columns that are computed from the watched formulas after the run. That is far less work, but gives them no peaks. */
function atRowsAlone(run: Integrator, n: number, columnsFrom: (watched: number[]) => number[]): Integrator {
  return (p, options) => {
    const whole = run(p, options);
    const [watched, last] = [whole.series.slice(n), columnsFrom(whole.final.slice(n))];
    const rows = whole.t.map((_, row) => columnsFrom(watched.map((values) => values[row])));
    return {
      ...whole,
      series: [...whole.series.slice(0, n), ...last.map((_, k) => rows.map((row) => row[k]))],
      peaks: [...whole.peaks.slice(0, n), ...last.map(() => ({ t: NaN, value: NaN }))],
      final: [...whole.final.slice(0, n), ...last],
    };
  };
}

/** The share by which the fastest entry moves in the difference quotient of a rate. */
const NUDGE = 1e-5;

/**
 * The solver follows the parts of the formulas and the entries of F and V, with their exact rates and its own switches,
 * and each column is computed from those. So a peak is located as that of a state is.
 *
 * The column of `first_time(c)` is given as rising until c holds, which makes the solver search its step for that moment.
 * The time of its peak is the earliest at which c was seen to hold, and NaN if it never was.
 */
function withRadii(model: Model, formulas: readonly Expr[], needsPeaks: boolean): Integrator {
  const isAwaited = formulas.map((x) => awaitedIn(x) !== undefined);
  const subjects = formulas.map((x) => {
    const awaited = awaitedIn(x);
    return withKnownR0(model, awaited ? { kind: "if", condition: onTouching(awaited), then: ONE, otherwise: ZERO } : x);
  });
  if (!subjects.some(hasRadius) && !isAwaited.includes(true)) {
    requireKnown(model, subjects);
    return simulator(model, subjects);
  }
  const inner: Expr[] = [];
  const separated = (x: Expr): Expr => (hasRadius(x) ? mapChildren(x, separated) : slotIn(inner, x));
  const outer = subjects.map(separated);
  const named = RADII.filter((name) => symbolsOf(...outer).includes(name));
  const parts = inner.length;
  const radii = named.map((name) => radiusFrom(model, name, inner));
  requireKnown(model, inner);
  const combine = compileOnSlots(model, outer, parts, named);
  const [size, count, start, n] = [inner.length, formulas.length, startOf(model), model.states.length];
  const earliest = new Float64Array(count);
  const [found, moved, slots] = [2 * size, size, parts + named.length].map((length) => new Float64Array(length));
  const [ahead, behind] = [new Float64Array(count), new Float64Array(count)];

  /** The columns a time `h` along the tangent. */
  function columnsAfter(h: number, out: Float64Array): void {
    for (let i = 0; i < size; i++) moved[i] = h === 0 ? found[i] : found[i] + h * found[size + i];
    slots.set(moved.subarray(0, parts));
    radii.forEach((radius, k) => slots.fill(radius(moved), parts + k, parts + k + 1));
    combine(slots, out);
  }
  if (!needsPeaks && !isAwaited.includes(true)) {
    return atRowsAlone(simulator(model, inner), n, (values) => {
      found.set(values);
      columnsAfter(0, ahead);
      return [...ahead];
    });
  }
  const columnsOf = ({ evaluate }: FormulaList): FormulaList => ({
    count,
    evaluate(t, y, p, out) {
      evaluate(t, y, p, found);
      let pace = 0;
      for (let i = 0; i < size; i++)
        if (found[i] !== 0) pace = Math.max(pace, Math.abs(found[size + i] / found[i]) || 0);
      const h = NUDGE / Math.min(Math.max(pace, 1e-100), 1e100);
      if (isAwaited.includes(false)) [ahead, behind].forEach((side, i) => columnsAfter(i ? -h : h, side));
      columnsAfter(0, out);
      for (let k = 0; k < count; k++) {
        const holds = out[k] > 0;
        out[count + k] = isAwaited[k] ? 1 - 2 * Number(holds) : (ahead[k] - behind[k]) / (2 * h);
        if (!isAwaited[k]) continue;
        if (holds) earliest[k] = Math.min(earliest[k], t);
        out[k] = holds ? 0 : NaN;
      }
    },
  });
  const run = simulator(model, inner, columnsOf);
  return (p, options) => {
    earliest.fill(Infinity);
    const trajectory = run(p, options);
    earliest.forEach((t, k) => {
      // Ten digits are beyond the solver's, and hide the hair.
      if (isAwaited[k])
        trajectory.peaks[n + k] = { t: t < Infinity ? start + Number(t.toPrecision(10)) : NaN, value: 1 };
    });
    return trajectory;
  };
}

/** Formulas with `increase`, which exist at the rows alone. The peak of one is its greatest row. */
function withIncreases(model: Model, formulas: readonly Expr[]): Integrator {
  const inner: Expr[] = [];
  const rising = new Set<number>();
  function separated(x: Expr): Expr {
    if (!hasIncrease(x)) return slotIn(inner, x);
    if (!isIncrease(x)) return mapChildren(x, separated);
    rising.add(inner.length);
    return slotIn(inner, (x as Expr & { kind: "call" }).args[0]);
  }
  const places: number[] = [];
  const outer = formulas.map((x) => {
    places.push(inner.length);
    return separated(x);
  });
  const [run, combine] = [withRadii(model, inner, true), compileOnSlots(model, outer, inner.length)];
  const [n, start] = [model.states.length, startOf(model)];

  return (p, options) => {
    const t = [...runSettings(options, n, start).times];
    const whole = run(p, { ...options, every: undefined, times: [start, ...t] });
    const [slots, out] = [new Float64Array(inner.length), new Float64Array(outer.length)];
    const columns = outer.map((): number[] => []);
    for (let row = 1; row <= t.length; row++) {
      for (let k = 0; k < slots.length; k++) {
        const values = whole.series[n + k];
        slots[k] = values[row] - (rising.has(k) ? values[row - 1] : 0);
      }
      combine(slots, out);
      columns.forEach((column, k) => column.push(out[k]));
    }
    const peaks = columns.map((column, k) => {
      if (!hasIncrease(formulas[k])) return whole.peaks[n + places[k]];
      const best = column.reduce(
        (most, value, row) => (value > column[most] || Number.isNaN(column[most]) ? row : most),
        0,
      );
      return { t: t[best], value: column[best] };
    });
    const final = columns.map((column, k) =>
      hasIncrease(formulas[k]) ? column[t.length - 1] : whole.final[n + places[k]],
    );
    return {
      ...whole,
      t,
      series: [...whole.series.slice(0, n).map((values) => values.slice(1)), ...columns],
      peaks: [...whole.peaks.slice(0, n), ...peaks],
      final: [...whole.final.slice(0, n), ...final],
    };
  };
}

/** As `simulator`, for formulas that may hold R0, Rt and `increase`, or be a `first_time`. May throw `Undecided`. */
export function follower(model: Model, formulas: readonly Expr[], needsPeaks = true): Integrator {
  return formulas.some(hasIncrease) ? withIncreases(model, formulas) : withRadii(model, formulas, needsPeaks);
}
