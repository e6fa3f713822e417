/** A number as a message shows it. */
export const toDigits = (x: number, digits = 7): number => Number(x.toPrecision(digits));

/** Why a run ends early. One that cannot start has no time. */
export class RunFailure extends Error {
  readonly reason: string;
  readonly hint: string | undefined;
  readonly time: number | undefined;
  readonly state: string | undefined;

  constructor(reason: string, { hint, time, state }: { hint?: string; time?: number; state?: string } = {}) {
    super(time === undefined ? reason : `${reason} at t = ${toDigits(time)}`);
    this.reason = reason;
    this.hint = hint;
    this.time = time;
    this.state = state;
  }
}
