import { workerData } from "piscina";
import { Rational } from "../../algebra/rational.ts";
import { taskRunner, type Assignment } from "./task.ts";

/** A copy between threads keeps no classes. Rationals are the only instances in a model, and get theirs back here. */
function restoreRationals(value: unknown): void {
  if (typeof value !== "object" || value === null) return;
  if ("numerator" in value && typeof value.numerator === "bigint") Object.setPrototypeOf(value, Rational.prototype);
  else for (const part of value instanceof Map ? value.values() : Object.values(value)) restoreRationals(part);
}

restoreRationals(workerData);

export default taskRunner(workerData as Assignment);
