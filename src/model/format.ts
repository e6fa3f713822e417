// Which format of the model file a model needs. A file is written in the first format that can hold it.
import type { Model } from "./model.ts";

/** The latest format, which this episym reads with all before it. */
export const LATEST_FORMAT = 2;

/** What format 2 added, each with the test of whether a model's file would use it. */
const ADDED_IN_FORMAT_2: Readonly<Record<string, (model: Model) => boolean>> = {
  // One row for each addition.
  control: (model) => model.control !== undefined,
};

export function formatNeeded(model: Model): number {
  return Object.values(ADDED_IN_FORMAT_2).some((isUsedBy) => isUsedBy(model)) ? 2 : 1;
}
