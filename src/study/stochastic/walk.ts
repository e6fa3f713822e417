// The state of one stochastic run, and the steps that the exact and the leaping method share.
import type { Walker } from "../../codegen/jumps/direct.ts";
import type { JumpCode, WindowCode } from "../../codegen/jumps/jump-code.ts";
import { RandomStream } from "../../floating/random.ts";
import type { Model } from "../../model/model.ts";
import { startOf } from "../../model/time/calendar.ts";
import { RunFailure, toDigits } from "../../runtime/failure.ts";
import type { ChangedRun } from "../../runtime/time/assign.ts";
import { wholeNumber, type CountedJump } from "./process.ts";

/** A rate such as (1 − 0.7 − 0.3)·x may be below 0 by rounding. That is so up to this share of the total rate. */
const ROUNDING = 1e-12;

export class Walk implements Walker, ChangedRun {
  // A field that starts as NaN is stored as a double, which spares V8 a change of layout.
  t = NaN;
  eventsLeft = NaN;
  /** Whether a change in this run has left a count that had to be rounded. */
  wasRounded = false;
  readonly random = new RandomStream();
  readonly n: number;
  /** The counts, and then the number of infections so far. */
  readonly y: Float64Array;
  readonly p: Float64Array;
  readonly rates: Float64Array;
  readonly system: ChangedRun["system"];

  constructor(
    private readonly model: Model,
    readonly events: readonly CountedJump[],
    readonly code: JumpCode,
  ) {
    this.n = model.states.length;
    this.y = new Float64Array(this.n + 1);
    this.p = new Float64Array(code.slotCount);
    this.rates = new Float64Array(events.length);
    this.system = { states: model.states, start: startOf(model), changes: code.changes };
  }

  failure(reason: string, hint?: string, place?: number): RunFailure {
    return new RunFailure(reason, { time: this.t, hint, state: this.model.states[place ?? -1] });
  }

  /** Whether an event cannot happen for want of members, whatever its formula gives. */
  isIdle(event: number): boolean {
    const isEmpty = (place: number): boolean => this.y[place] === 0;
    const read = this.code.reads[event];
    return this.events[event].needs.some(isEmpty) || (read.length > 0 && read.every(isEmpty));
  }

  /** The sum of `rates`. Refuses one that is negative or has no value. */
  total(): number {
    const { rates } = this;
    let total = 0;
    for (let k = 0; k < rates.length; k++) {
      if (!(rates[k] >= 0 && rates[k] < Infinity)) this.mend(k);
      total += rates[k];
    }
    return total;
  }

  private mend(event: number): void {
    const rate = this.rates[event];
    const scale = this.rates.reduce((sum, other) => (other > 0 ? sum + other : sum), 1);
    if (Number.isNaN(rate) ? this.isIdle(event) : rate < 0 && rate >= -ROUNDING * scale) {
      this.rates[event] = 0;
      return;
    }
    const { text, places } = this.events[event];
    const counts = this.code.reads[event].slice(0, 6).map((i) => `${this.model.states[i]} = ${this.y[i]}`);
    const where = counts.length > 0 ? ` with ${counts.join(", ")}` : "";
    const [what, hint] =
      rate < 0
        ? [`is negative, ${toDigits(rate, 4)},`, "write gains and losses as flows of their own, or use max(0, …)"]
        : ["has no finite value", undefined];
    throw this.failure(`the rate of ${text} ${what}${where}`, hint, places[0]);
  }

  /** The event in whose stretch of the rates, laid end to end, `pick` lies. −1 past the last. */
  eventAt(pick: number, rates = this.rates): number {
    let sum = 0;
    for (let k = 0; k < rates.length; k++) {
      sum += rates[k];
      if (pick < sum) return k;
    }
    return -1;
  }

  make(event: number): void {
    const { places, amounts } = this.events[event];
    let isOverdrawn = false;
    for (let j = 0; j < places.length; j++) {
      this.y[places[j]] += amounts[j];
      if (this.y[places[j]] < 0) isOverdrawn = true;
    }
    if (isOverdrawn) throw this.overdrawn(event);
  }

  /** The failure after an event has left a negative count. */
  overdrawn(event: number): RunFailure {
    const { places, amounts, text } = this.events[event];
    const j = places.findIndex((place) => this.y[place] < 0);
    const [state, had] = [this.model.states[places[j]], this.y[places[j]] - amounts[j]];
    const hint = `its rate must be 0 where ${state} < ${-amounts[j]}, as with a factor ${amounts[j] < -1 ? `${state}*(${state} - 1)` : state}`;
    return this.failure(
      `the flow ${text} takes more than there is: its rate does not vanish with ${state} = ${had}`,
      hint,
      places[j],
    );
  }

  /** Readies some bounds for the times from `from` to `to`. */
  openWindow(bounds: WindowCode, from: number, to: number): void {
    const { p } = this;
    p[bounds.slot] = from;
    p[bounds.slot + 1] = to;
    bounds.open(from, this.y, p, p);
  }

  /**
   * After a change, rounds each count up or down at random so that its mean is kept. All are rounded with one draw
   * (systematic sampling), which also keeps a whole total, and that of any two whose fractions add up to 1.
   */
  roundCounts(): void {
    const { y } = this;
    const broken: number[] = [];
    for (let i = 0; i < this.n; i++) {
      y[i] = wholeNumber(y[i]) ?? y[i];
      if (!(y[i] >= 0 && y[i] <= Number.MAX_SAFE_INTEGER)) {
        throw this.failure(
          `a change makes ${this.model.states[i]} ${toDigits(y[i])}, which is no count,`,
          "limit it with min or max",
          i,
        );
      }
      if (Number.isInteger(y[i])) continue;
      const partner = broken.findIndex((other) => wholeNumber(y[other] + y[i]) !== undefined && !isPaired(other));
      broken.splice(partner < 0 ? broken.length : partner + 1, 0, i);
    }
    function isPaired(place: number): boolean {
      const at = broken.indexOf(place);
      return [broken[at - 1], broken[at + 1]].some((other) => wholeNumber(y[other] + y[place]) !== undefined);
    }
    if (broken.length === 0) return;
    this.wasRounded = true;
    let carried = this.random.uniform();
    for (const i of broken) {
      carried += y[i] % 1;
      y[i] = Math.floor(y[i]) + Math.floor(carried);
      carried %= 1;
    }
  }
}
