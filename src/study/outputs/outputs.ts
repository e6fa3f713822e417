// An output is a formula of parameters, of R0, and of measures: peak(x), peak_time(x), final(x), at(x, time), dfe(x)
// and endemic(x), where x is a formula of the states. Scans, sweeps, comparisons and plots all name numbers this way.
import { sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import { dependencies } from "../../analysis/workspace/glossary.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { compileFormulas } from "../../codegen/formulas.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import {
  DOUBLING_TIME,
  GROWTH_RATE,
  MEASURES,
  NAMED_MEASURES,
  outputCalled,
  R0_OUTPUT,
  RT_OUTPUT,
  withConditionsSpelt,
} from "../../model/studies/outputs.ts";
import type { RunWarning } from "../../runtime/warning.ts";
import { gaugesFor, type Gauge, type Measure } from "./gauges.ts";
import { parameterLookUp, requireValuesIn } from "./point.ts";
import { restCaveats } from "./rests.ts";
import { plainText } from "../../model/message.ts";
import { caveatsOnR0 } from "../../analysis/threshold/r0-value.ts";
import { warningsOnStart } from "../../analysis/threshold/effective-number.ts";
import { withElementsSpelt } from "../../model/indices/notation.ts";
import { startOf } from "../../model/time/calendar.ts";
import { modelNames } from "../../model/contents.ts";
import { seasonalSystem } from "../seasons/linearised.ts";
import { cycleOf } from "../seasons/cycle.ts";
import { INCREASE, ROWS_ONLY } from "../../model/studies/fitting.ts";
import { caveatsOnGrowth } from "../../analysis/dynamics/criteria/growth-rate.ts";
import { parameterVector } from "../../model/values.ts";
import { rateSolver } from "../../analysis/dynamics/criteria/calibration.ts";

/** An output as tables and messages name it. `@R0` and its like lose their mark unless the model has that name itself. */
export function outputName(model: Model, x: Expr): string {
  const own = modelNames(model);
  return toText(withConditionsSpelt(x.indexed ? withElementsSpelt(x.indexed) : x)).replace(/@\w+/g, (name) =>
    outputCalled(name) && !own.has(name.slice(1)) ? name.slice(1) : name,
  );
}

const isMeasure = (x: Expr): boolean => x.kind === "call" && MEASURES.has(x.name);

export interface Outputs {
  /** Why some output has no value whatever the parameters, if that is so. */
  readonly obstacle?: string;
  /**
   * Writes the outputs at parameters `p` to `out`. One that has no finite value is NaN, and the reason is returned.
   * The warnings of a simulation that counts all the same are added to `notices`.
   */
  evaluate(p: Float64Array, out: Float64Array, notices: RunWarning[]): string | undefined;
}

/** The outputs with a symbol in the place of each measure, and the measures in the order of those symbols. */
function separate(model: Model, outputs: readonly Expr[]): { outer: Expr[]; measures: Measure[] } {
  const measures = new Map<string, Measure>();
  function replace(x: Expr): Expr {
    if (x.kind === "call" && x.name === INCREASE)
      throw new InputError("increase(…) is not one number", { file: model.file, hint: ROWS_ONLY });
    if (!isMeasure(x) && !(x.kind === "symbol" && NAMED_MEASURES.includes(x.name))) return mapChildren(x, replace);
    const [kind, args] = x.kind === "call" ? [x.name, x.args] : [toText(x), []];
    const key = toText(x);
    if (!measures.has(key)) measures.set(key, { slot: measures.size, kind, args, name: outputName(model, x) });
    return sym(`@${measures.get(key)?.slot}`);
  }
  const outer = outputs.map(replace);
  const times = [...measures.values()].flatMap(({ args }) => args.slice(1));
  const varying = new Set([TIME, RT_OUTPUT, ...model.states]);
  for (const symbol of symbolsOf(...outer, ...times)) {
    if (dependencies(model, sym(symbol)).some((used) => varying.has(used))) {
      const name = outputName(model, sym(symbol));
      throw new InputError(`${name} varies with time, so it is not one number`, {
        file: model.file,
        hint: `write peak(${name}), final(${name})${symbol === RT_OUTPUT ? ` or at(${name}, 30)` : `, at(${name}, 30) or endemic(${name})`}`,
      });
    }
  }
  return { outer, measures: [...measures.values()] };
}

/** Compiles outputs once, for any values of the parameters. One simulation serves all that need one. */
export function compileOutputs(model: Model, outputs: readonly Expr[], { until }: { until?: number } = {}): Outputs {
  const { outer, measures } = separate(model, outputs);
  requireValuesIn(model, outer);
  const { gauges, obstacle } = gaugesFor(model, measures, until);
  // The outer formulas take the measures as further states.
  const slots = { ...model, states: [...measures.map(({ slot }) => `@${slot}`), ...model.states] };
  const combine = compileFormulas(slots, outer);
  const measured = new Float64Array(slots.states.length);

  function read(gauge: Gauge, p: Float64Array, notices: RunWarning[]): string | undefined {
    try {
      gauge(p, measured, notices);
      return undefined;
    } catch (error) {
      if (error instanceof Undecided) return error.message;
      if (error instanceof InputError) return error.reason;
      throw error;
    }
  }
  const slotsOf = outer.map((x) => symbolsOf(x).flatMap((name) => (name[0] === "@" ? Number(name.slice(1)) : [])));

  function evaluate(p: Float64Array, out: Float64Array, notices: RunWarning[]): string | undefined {
    let failure = obstacle;
    measured.fill(NaN);
    for (const gauge of gauges) {
      const reason = read(gauge, p, notices);
      failure ??= reason;
    }
    combine(startOf(model), measured, p, out);
    for (let k = 0; k < outputs.length; k++) {
      // A comparison with NaN is false, so if(…) could hide a failed measure.
      if (Number.isFinite(out[k]) && !slotsOf[k].some((slot) => Number.isNaN(measured[slot]))) continue;
      out[k] = NaN;
      failure ??= `${outputName(model, outputs[k])} is not a finite number`;
    }
    return failure;
  }
  return { obstacle, evaluate };
}

/** Whether the rates and the changes that the threshold rests on repeat, at the model's own values. */
function hasPeriod(model: Model): boolean {
  const system = seasonalSystem(model).value;
  try {
    return !!system && cycleOf(system, parameterLookUp(model)(parameterVector(model))).period > 0;
  } catch (error) {
    if (error instanceof Undecided) return false;
    throw error;
  }
}

/** Sentences on what R0 and the equilibria do not mean in this model, where the outputs use them. */
export function caveatsOn(model: Model, outputs: readonly Expr[]): string[] {
  const usesEquilibria = separate(model, outputs).measures.some(({ kind }) => kind === "endemic");
  const onR0 = symbolsOf(...outputs).includes(R0_OUTPUT)
    ? [...caveatsOnR0(model), ...warningsOnStart(model)].map(plainText)
    : [];
  const isSeasonal = onR0.length > 0 && !symbolsOf(...outputs).includes("@periodic_R0") && hasPeriod(model);
  if (isSeasonal) onR0.push("The rates or the changes repeat, so the threshold is the output periodic_R0.");
  const usesGrowth = symbolsOf(...outputs).some((name) => name === GROWTH_RATE || name === DOUBLING_TIME);
  return [...onR0, ...(usesGrowth ? caveatsOnGrowth(model) : []), ...(usesEquilibria ? restCaveats(model) : [])];
}

/** As `compileOutputs`, for a scan or a sweep: a rate that R0 sets is first solved for, and written to `p`. */
export function compileVaried(model: Model, outputs: readonly Expr[], options: { until?: number }): Outputs {
  const compiled = compileOutputs(model, outputs, options);
  if (!model.calibration) return compiled;
  const [solve, lookUp] = [rateSolver(model), parameterLookUp(model)];
  const place = model.parameters.indexOf(model.calibration.parameter);
  function evaluate(p: Float64Array, out: Float64Array, notices: RunWarning[]): string | undefined {
    try {
      p[place] = solve(lookUp(p));
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      p[place] = NaN;
      out.fill(NaN);
      return error.message;
    }
    return compiled.evaluate(p, out, notices);
  }
  return { ...compiled, evaluate };
}

/** As `caveatsOn`, for a scan or a sweep. */
export function caveatsOnVaried(model: Model, outputs: readonly Expr[]): string[] {
  if (!model.calibration) return caveatsOn(model, outputs);
  const { parameter, target, baseline, isFixed } = model.calibration;
  const solved = isFixed
    ? `${parameter} keeps the value that R0 gave it in the baseline: this scenario sets formulas or initial values.`
    : `${parameter} is solved for at each point so that R0 = ${toText(target)}${baseline ? " without the scenario" : ""}.`;
  return [solved, ...caveatsOn(model, outputs)];
}
