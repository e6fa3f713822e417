import { firstNegative } from "../floating/roots.ts";
import type { Accuracy } from "./accuracy.ts";
import { RunFailure } from "./failure.ts";
import type { Interpolant } from "./interpolant.ts";
import type { Peak } from "./public-types.ts";
import type { Run } from "./run.ts";

const MOST_CELLS = 5e7;

/** `series`, `peaks` and `final` list the states and then the watched formulas. */
export interface Recording {
  t: number[];
  series: number[][];
  peaks: Peak[];
  final: number[];
}

export interface Recorder {
  /** The time of the next row. */
  readonly due: { time: number };
  start(times: readonly number[]): void;
  /** Takes the current state as a candidate for the peaks. Call on both sides of a jump. */
  mark(): void;
  /** Writes the rows before the end of the step. */
  writeRows(): void;
  /** Looks for a peak of state i, whose derivative turns negative in this step. */
  findPeak(i: number): void;
  /** Looks for peaks of the watched formulas from the step's slopes, or else of all columns from the interpolant. */
  scanPeaks(bySlopes: boolean): void;
  finish(): Recording;
}

/** Collects the rows and the peaks, of the states and then of the watched formulas. */
export function recorder(run: Run, inside: Interpolant, { isFalselyNegative }: Accuracy): Recorder {
  const { system, n, p, y, next, slope, nextSlope } = run;
  const { count } = system.watched;
  const width = n + count;
  const columns = Array.from({ length: width }, (_, i) => i);
  const out = new Float64Array(2 * count);
  const [peak, peakTime, startRate, endRate] = Array.from({ length: 4 }, () => new Float64Array(width));
  /** Whether each peak is a turn of the curve, and not its value at a stop. */
  const isSmooth = columns.map(() => false);
  const due = { time: NaN };
  let times: readonly number[] = [];
  let series: number[][] = [];
  let row = 0;

  function watch(t: number): void {
    inside.moveTo(t);
    run.watch(t, inside.point, p, out);
  }

  /** At the ends of a step the state and its rate are at hand, so most steps need no interpolant. */
  function watchGiven(t: number, state: Float64Array, rate: Float64Array): void {
    const { point } = inside;
    for (let i = 0; i < n; i++) {
      point[i] = state[i];
      point[n + i] = rate[i];
    }
    run.watch(t, point, p, out);
  }

  function valueAt(i: number, t: number): number {
    if (i < n) return inside.value(i, t);
    watch(t);
    return out[i - n];
  }

  function rateAt(i: number, t: number): number {
    if (i < n) return inside.rate(i, t);
    watch(t);
    return out[count + i - n];
  }

  /** A maximum must beat the last by more than the solver's error, or a steady state would be full of peaks. */
  const beatsPeak = (i: number, value: number): boolean => !(value <= peak[i] + 10 * run.rtol * Math.abs(peak[i]));

  function offer(i: number, t: number, value: number, smooth: boolean): void {
    // Before the first offer the peak is NaN, which any value beats.
    const isHigher = smooth ? beatsPeak(i, value) : !(value <= peak[i]);
    if (Number.isNaN(value) || !isHigher) return;
    peak[i] = value;
    peakTime[i] = t;
    isSmooth[i] = smooth;
  }

  function climb(i: number): void {
    const t = firstNegative((time) => rateAt(i, time), run.t, run.end);
    offer(i, t, valueAt(i, t), true);
  }

  function current(): number[] {
    inside.point.set(y);
    run.watch(run.t, inside.point, p, out);
    return columns.map((i) => (i < n ? y[i] : out[i - n]));
  }

  function isFalselyNegativeInside(i: number): boolean {
    return next[i] >= 0 ? y[i] >= 0 && system.nonnegative()[i] : isFalselyNegative(i, inside.point[i]);
  }

  function advanceRow(): void {
    row++;
    due.time = row < times.length ? times[row] : Infinity;
  }

  return {
    due,

    start(wanted) {
      if (wanted.length * width > MOST_CELLS) {
        throw new RunFailure("the table would hold over 50 million numbers", { hint: "ask for fewer rows" });
      }
      times = wanted;
      const blank = wanted.map(() => NaN);
      series = columns.map(() => blank.slice());
      peak.fill(NaN);
      peakTime.fill(0);
      isSmooth.fill(false);
      row = -1;
      advanceRow();
    },

    mark() {
      current().forEach((value, i) => offer(i, run.t, value, false));
    },

    writeRows() {
      const { point } = inside;
      for (; due.time < run.end; advanceRow()) {
        inside.moveTo(due.time, false);
        for (let i = 0; i < n; i++) {
          if (point[i] < 0 && isFalselyNegativeInside(i)) point[i] = 0;
          series[i][row] = point[i];
        }
        if (count > 0) run.watch(due.time, point, p, out);
        for (let k = 0; k < count; k++) series[n + k][row] = out[k];
      }
    },

    findPeak(i) {
      if (beatsPeak(i, Math.max(y[i], next[i]) + run.h * Math.max(slope[i], -nextSlope[i]))) climb(i);
    },

    scanPeaks(bySlopes) {
      const first = bySlopes ? n : 0;
      if (bySlopes) watchGiven(run.end, next, nextSlope);
      else if (count > 0) watch(run.end);
      for (let i = first; i < width; i++) endRate[i] = i < n ? inside.rate(i, run.end) : out[count + i - n];
      if (bySlopes) watchGiven(run.t, y, slope);
      else if (count > 0) watch(run.t);
      for (let i = first; i < width; i++) {
        startRate[i] = i < n ? inside.rate(i, run.t) : out[count + i - n];
        if (!(startRate[i] > 0)) offer(i, run.t, i < n ? y[i] : out[i - n], true);
      }
      for (let i = first; i < width; i++) {
        const turns = startRate[i] > 0 && endRate[i] < 0;
        if (!turns) continue;
        const mostRise = 2 * run.h * Math.max(startRate[i], -endRate[i]);
        if (beatsPeak(i, valueAt(i, run.t) + mostRise)) climb(i);
      }
    },

    finish() {
      const final = current();
      for (; row < times.length; row++) for (const i of columns) series[i][row] = final[i];
      const peaks = final.map((value, i) => {
        // A value that levels off has its greatest value at the end, wherever the solver's error put a ripple.
        const levelsOff = isSmooth[i] && value >= peak[i] - 20 * run.rtol * Math.abs(peak[i]);
        return levelsOff ? { t: run.t, value: Math.max(value, peak[i]) } : { t: peakTime[i], value: peak[i] };
      });
      return { t: [...times], series, peaks, final };
    },
  };
}
