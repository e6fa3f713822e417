// A sweep through time: each formula at each row is one output, so threads and seeds serve as in any sweep.
import { call, num, sub, type Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { hasIncrease, INCREASE } from "../../model/studies/fitting.ts";
import { pastLimit } from "../../model/limits.ts";
import type { Model } from "../../model/model.ts";
import { MEASURES, NAMED_MEASURES, R0_OUTPUT } from "../../model/studies/outputs.ts";
import { startOf } from "../../model/time/calendar.ts";
import { RunFailure } from "../../runtime/failure.ts";
import { runSettings } from "../../runtime/settings.ts";
import { outputName } from "../outputs/outputs.ts";
import { completeTally, planSweep, type SweepJob, type SweepRequest } from "./sweep.ts";
import type { SweepResult, Tally } from "./tally.ts";

/** One formula over the samples, with an entry for each time. An entry is null where it is not defined. */
export interface SweptCourse {
  formula: string;
  mean: (number | null)[];
  /** The 2.5%, 25%, 50%, 75% and 97.5% points, each taken at one time. */
  quantiles: Record<"lower" | "lowerQuartile" | "median" | "upperQuartile" | "upper", (number | null)[]>;
  prcc: Record<string, (number | null)[]>;
}

export interface SweptCourses extends Omit<SweepResult, "prcc" | "outputs"> {
  t: number[];
  courses: SweptCourse[];
}

export interface CoursesRequest extends SweepRequest {
  /** The time between rows. */
  readonly every?: number;
}

/** A sweep's job, and what makes courses of its tally. */
export interface CoursesPlan {
  readonly job: SweepJob;
  readonly formulas: readonly Expr[];
  readonly result: (tally: Tally) => SweptCourses;
}

const MOST_ROWS = 5000;

function rowsOf(model: Model, { until, every }: CoursesRequest): number[] {
  if (until === undefined)
    throw new InputError("a sweep through time needs an end time", {
      hint: "give one with until, such as --until 100",
    });
  try {
    const { times } = runSettings({ until, every }, model.states.length, startOf(model));
    if (times.length > MOST_ROWS) throw pastLimit("there are too many rows", MOST_ROWS, "in a sweep through time");
    return [...times];
  } catch (error) {
    throw error instanceof RunFailure ? new InputError(error.reason) : error;
  }
}

const hasOneNumber = (x: Expr): boolean =>
  (x.kind === "call" && MEASURES.has(x.name)) ||
  (x.kind === "symbol" && x.name !== R0_OUTPUT && NAMED_MEASURES.includes(x.name)) ||
  children(x).some(hasOneNumber);

/** The output that is a formula's value in the row at `time`. */
function atRow(x: Expr, time: number, before: number): Expr {
  if (!hasIncrease(x)) return call("at", x, num(time));
  if (x.kind !== "call" || x.name !== INCREASE)
    return { ...mapChildren(x, (child) => atRow(child, time, before)), indexed: undefined };
  return sub(call("at", x.args[0], num(time)), call("at", x.args[0], num(before)));
}

/** The request's `outputs` are formulas of the states. With an `increase` the rows begin after the start. */
export function planCourses(model: Model, request: CoursesRequest): CoursesPlan {
  const formulas = request.outputs;
  const fixed = formulas.find(hasOneNumber);
  if (fixed) throw new InputError(`${outputName(model, fixed)} is one number, and has no course in time`);
  const all = rowsOf(model, request);
  const skipped = formulas.some(hasIncrease) ? 1 : 0;
  // A last interval that is cut short would look like a fall.
  const isCutShort = skipped > 0 && all.length > 2 && all.at(-1)! - all.at(-2)! < (1 - 1e-6) * (all[1] - all[0]);
  const t = all.slice(skipped, isCutShort ? -1 : undefined);
  const outputs = formulas.flatMap((x) => t.map((time, row) => atRow(x, time, all[row + skipped - 1])));

  function result(tally: Tally): SweptCourses {
    const {
      outputs: found,
      samples,
      finished,
      seed,
      ranges,
      distributions,
      failed,
      broken,
      warnings,
    } = tally.result(true);
    const courses = formulas.map((x, k): SweptCourse => {
      const rows = found.slice(k * t.length, (k + 1) * t.length);
      const quartiles = t.map((_, row) => tally.quartiles(k * t.length + row));
      const [lower, median, upper] = (["lower", "median", "upper"] as const).map((key) =>
        rows.map(({ quantiles }) => quantiles?.[key] ?? null),
      );
      const [lowerQuartile, upperQuartile] = [0, 1].map((side) => quartiles.map((pair) => pair[side]));
      return {
        formula: outputName(model, x),
        mean: rows.map(({ mean }) => mean),
        quantiles: { lower, lowerQuartile, median, upperQuartile, upper },
        prcc: Object.fromEntries(Object.keys(ranges).map((name) => [name, rows.map(({ prcc }) => prcc[name])])),
      };
    });
    return {
      samples,
      finished,
      seed,
      ranges,
      ...(distributions && { distributions }),
      t,
      courses,
      failed,
      broken,
      warnings,
    };
  }
  return { job: planSweep(model, { ...request, outputs }), formulas, result };
}

/** Runs a plan on this thread. */
export const completeCourses = ({ job, result }: CoursesPlan): SweptCourses => result(completeTally(job));
