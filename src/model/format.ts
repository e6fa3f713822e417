// Which format of the model file a model needs. A file is written in the first format that can hold it.
import type { Model } from "./model.ts";
import type { Expr } from "../algebra/trees/expr.ts";
import { functionNamed } from "../algebra/trees/functions.ts";
import { children } from "../algebra/trees/walk.ts";
import { statedFormulas } from "./contents.ts";
import { isConditional, repeats } from "./time/changes.ts";

/** The latest format, which this episym reads with all before it. */
export const LATEST_FORMAT = 2;

const callsLaterFunction = (x: Expr): boolean =>
  (x.kind === "call" && functionNamed(x.name)?.reserved === false) || children(x).some(callsLaterFunction);

/** What format 2 added, each with the test of whether a model's file would use it. */
const ADDED_IN_FORMAT_2: Readonly<Record<string, (model: Model) => boolean>> = {
  // One row for each addition.
  indices: (model) => model.expansion !== undefined,
  flows: (model) => model.flows.length > 0,
  fitting: (model) => model.fitting !== undefined,
  distributions: (model) => Boolean(model.draws?.size),
  "a rate that R0 sets": (model) => model.calibration !== undefined,
  control: (model) => model.control !== undefined,
  "a start": ({ start, startDay }) => (start ?? startDay) !== undefined,
  "tables and delays": ({ tables, delays, history }) => [tables, delays, history].some((map) => map?.size),
  "repeating and conditional changes": ({ changes, scenarios }) =>
    [changes, ...[...scenarios.values()].map((scenario) => scenario.changes)]
      .flat()
      .some((change) => repeats(change) || isConditional(change)),
  "floor, ceil, mod and tanh": (model) => statedFormulas(model).some(({ formula }) => callsLaterFunction(formula)),
};

export function formatNeeded(model: Model): number {
  return Object.values(ADDED_IN_FORMAT_2).some((isUsedBy) => isUsedBy(model)) ? 2 : 1;
}
