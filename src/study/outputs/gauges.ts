// How each kind of measure is taken. Measures that share their work share a gauge.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { call, num, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { numericR0 } from "../../analysis/threshold/numeric-r0.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { need, Undecided } from "../../analysis/workspace/step.ts";
import { compileFormulas } from "../../codegen/formulas.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import {
  DOUBLING_TIME,
  FIRST_TIME,
  GROWTH_RATE,
  PERIODIC_OUTPUTS,
  R0_OUTPUT,
  SIMULATED,
} from "../../model/studies/outputs.ts";
import { requireValues } from "../../model/values.ts";
import { follower } from "../curves/follow.ts";
import { toText } from "../../algebra/trees/text.ts";
import { doublingTime, growthRateFinder } from "../../analysis/dynamics/criteria/growth-rate.ts";
import { spoilsResult, type RunWarning } from "../../runtime/warning.ts";
import { restFinder } from "./rests.ts";
import { requireValuesIn, parameterLookUp, withFormulaForR0 } from "./point.ts";
import { startOf } from "../../model/time/calendar.ts";
import { thresholdFinder } from "../seasons/threshold.ts";
import { infected } from "../../analysis/structure/infected.ts";

export interface Measure {
  /** Where its value goes. */
  readonly slot: number;
  /** A function of `MEASURES`, or `R0`. */
  readonly kind: string;
  readonly args: readonly Expr[];
  readonly name: string;
}

/**
 * Writes some measures at parameters `p` to their slots, and adds to `notices` what is to be known of a run that counts
 * all the same. Throws `Undecided` or `InputError` where it cannot.
 */
export type Gauge = (p: Float64Array, measured: Float64Array, notices: RunWarning[]) => void;

function record(measures: readonly Measure[], values: ArrayLike<number>, measured: Float64Array): void {
  for (let k = 0; k < measures.length; k++) measured[measures[k].slot] = values[k];
}

/** The formula of the states that each measure is about. */
function subjectsOf(model: Model, measures: readonly Measure[]): Expr[] {
  const subjects = measures.map(({ args }) => withFormulaForR0(model, args[0]));
  requireValuesIn(model, subjects);
  return subjects;
}

/** Compiles formulas of the disease-free state. Refuses one that rests on a size which the model does not give. */
function compileAtDiseaseFree(model: Model, formulas: readonly Expr[]): (p: Float64Array) => Float64Array {
  const { state, introduced } = need(diseaseFree(model));
  const used = new Set(formulas.flatMap((x) => dependencies(model, x)));
  const isKnown = (x: Expr): boolean =>
    dependencies(model, x).every(
      (name) => model.values.has(name) || !model.parameters.concat(introduced).includes(name),
    );
  const rests = model.states.map((name) => state.get(name) ?? ZERO);
  const needed = [...formulas, ...rests.filter((_, i) => used.has(model.states[i]))];
  const unknown = introduced.find((name) => needed.some((x) => dependencies(model, x).includes(name)));
  if (unknown) throw new Undecided(`the size ${unknown} of the population is not given: give initial values`);
  requireValuesIn(model, needed);

  const findState = compileFormulas(
    model,
    rests.map((x) => (isKnown(x) ? x : ZERO)),
  );
  const compute = compileFormulas(model, formulas);
  const [y, out] = [new Float64Array(rests.length), new Float64Array(formulas.length)];
  return (p) => {
    findState(startOf(model), y, p, y);
    for (let i = 0; i < y.length; i++) {
      if (y[i] < 0) throw new Undecided(`${model.states[i]} is negative at the disease-free state`);
    }
    compute(startOf(model), y, p, out);
    return out;
  };
}

/** R0 from its formula, compiled, or else as the spectral radius of the next-generation matrix in numbers. */
function r0Gauge(model: Model, [{ slot }]: readonly Measure[]): Gauge {
  const formula = reproductionNumber(model).value?.formula;
  if (formula) {
    const compute = compileAtDiseaseFree(model, [formula]);
    return (p, measured) => {
      measured[slot] = compute(p)[0];
    };
  }
  const [radius, lookUp] = [numericR0(model), parameterLookUp(model)];
  requireValuesIn(model, model.equations);
  return (p, measured) => {
    measured[slot] = radius(lookUp(p));
  };
}

function diseaseFreeGauge(model: Model, measures: readonly Measure[]): Gauge {
  const compute = compileAtDiseaseFree(model, subjectsOf(model, measures));
  return (p, measured) => record(measures, compute(p), measured);
}

/** The endemic equilibrium is the only one, or else the only stable one. */
function endemicGauge(model: Model, measures: readonly Measure[]): Gauge {
  const find = restFinder(model, subjectsOf(model, measures));
  return (p, measured) => {
    const all = find(p).filter(({ endemic }) => endemic);
    const chosen = all.length > 1 ? all.filter(({ stable }) => stable) : all;
    if (!all.length) throw new Undecided("there is no endemic equilibrium");
    if (chosen.length !== 1) throw new Undecided(`there are ${all.length} endemic equilibria, ${chosen.length} stable`);
    record(measures, chosen[0].values, measured);
  };
}

function simulationGauge(model: Model, measures: readonly Measure[], until?: number): Gauge {
  const endless = until === undefined && measures.find(({ kind }) => kind !== "at");
  if (endless)
    throw new InputError(`${endless.name} needs an end time`, { hint: "give one with until, such as --until 100" });
  const start = startOf(model);
  if (until !== undefined && !(until > start && until < Infinity)) {
    throw new InputError(start === 0 ? "until must be a positive number" : `until must come after the start, ${start}`);
  }
  requireValues(model);
  // Measures of one formula share its column.
  const subjects = measures.map(({ kind, args }) => (kind === FIRST_TIME ? call(kind, args[0]) : args[0]));
  const texts = subjects.map(toText);
  const distinct = [...new Set(texts)];
  const run = follower(
    model,
    distinct.map((text) => subjects[texts.indexOf(text)]),
    measures.some(({ kind }) => kind === "peak" || kind === "peak_time"),
  );
  const columns = texts.map((text) => model.states.length + distinct.indexOf(text));
  const moments = measures.map(({ args }) => withFormulaForR0(model, args[1] ?? num(start)));
  requireValuesIn(model, moments);
  const late = measures.find((_, k) => evaluate(moments[k], () => NaN) > (until ?? Infinity));
  if (late) throw new InputError(`${late.name} comes after the end of the simulation, at ${until}`);
  const findMoments = compileFormulas(model, moments);
  const [y, when] = [new Float64Array(model.states.length), new Float64Array(measures.length)];

  return (p, measured, notices) => {
    findMoments(startOf(model), y, p, when);
    const outside = measures.find((_, k) => !(when[k] >= start && when[k] <= (until ?? Number.MAX_VALUE)));
    if (outside) throw new Undecided(`the time of ${outside.name} lies outside the run`);
    const times = [...new Set(when)].sort((a, b) => a - b);
    const { series, peaks, final, warnings } = run(p, { until: until ?? times[times.length - 1], times });
    const spoiling = warnings.find(spoilsResult);
    if (spoiling) throw new Undecided(spoiling.message);
    notices.push(...warnings);
    measures.forEach(({ slot, kind }, k) => {
      const i = columns[k];
      if (kind === "at") measured[slot] = series[i][times.indexOf(when[k])];
      else if (kind === "final") measured[slot] = final[i];
      else measured[slot] = kind === "peak" ? peaks[i].value : peaks[i].t;
    });
    const unmet = measures.find(({ slot, kind }) => kind === FIRST_TIME && Number.isNaN(measured[slot]));
    if (unmet) throw new Undecided(`${unmet.name} has no value: the condition is never met up to t = ${until}`);
  };
}

function growthGauge(model: Model, measures: readonly Measure[]): Gauge {
  const [find, lookUp] = [growthRateFinder(model), parameterLookUp(model)];
  requireValuesIn(
    model,
    need(infected(model)).states.map((state) => model.equations[model.states.indexOf(state)]),
  );
  return (p, measured) => {
    const rate = find(lookUp(p));
    for (const { slot, kind } of measures) measured[slot] = kind === GROWTH_RATE ? rate : (doublingTime(rate) ?? NaN);
    if (rate <= 0 && measures.some(({ kind }) => kind === DOUBLING_TIME)) {
      throw new Undecided("there is no doubling time: the cases do not grow");
    }
  };
}

function periodicGauge(model: Model, measures: readonly Measure[]): Gauge {
  const [find, lookUp] = [thresholdFinder(model), parameterLookUp(model)];
  return (p, measured) => {
    const found = find(lookUp(p));
    for (const { slot, kind } of measures) measured[slot] = found[PERIODIC_OUTPUTS.get(kind)!] ?? NaN;
  };
}

const MAKERS: readonly [kinds: readonly string[], make: typeof simulationGauge][] = [
  [[R0_OUTPUT], r0Gauge],
  [[...PERIODIC_OUTPUTS.keys()], periodicGauge],
  [[GROWTH_RATE, DOUBLING_TIME], growthGauge],
  [["dfe"], diseaseFreeGauge],
  [["endemic"], endemicGauge],
  [SIMULATED, simulationGauge],
];

/** The gauges for those measures that the model allows, and the reason why it does not allow the first other. */
export function gaugesFor(
  model: Model,
  measures: readonly Measure[],
  until?: number,
): { gauges: Gauge[]; obstacle?: string } {
  const gauges: Gauge[] = [];
  let obstacle: string | undefined;
  for (const [kinds, make] of MAKERS) {
    const own = measures.filter(({ kind }) => kinds.includes(kind));
    try {
      if (own.length) gauges.push(make(model, own, until));
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      obstacle ??= `${own[0].name} has no value: ${error.message}`;
    }
  }
  return { gauges, obstacle };
}
