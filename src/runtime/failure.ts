import type { Failure } from "./types.ts";

/** The cause of a failure, with its time. */
export function describeFailure({ reason, time }: Failure): string {
  return time === undefined ? reason : `${reason} at t = ${Number(time.toPrecision(7))}`;
}
