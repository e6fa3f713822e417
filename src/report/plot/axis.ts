import { neg, type Expr } from "../../algebra/trees/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import type { Axis, Label } from "./chart.ts";

/** A number as it stands on an axis or in a legend, with a power of ten where `scientific`. */
export function numberLabel(value: number, scientific = !isEveryday(value)): Label {
  const numeral = value !== 0 && scientific ? Math.abs(value).toExponential() : `${Math.abs(value)}`;
  const size: Expr = { kind: "number", value: Rational.parse(numeral), numeral };
  return [value < 0 ? neg(size) : size];
}

const isEveryday = (value: number): boolean => Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6;

/** The double nearest to digits × 10^exponent, which prints as that decimal. */
const decimal = (digits: number, exponent: number): number => Number(`${digits}e${exponent}`);

/** Each is the nearest in ratio up to the geometric mean of itself and the next. */
const ROUND_DIGITS = [
  { digit: 1, upTo: 1.42 },
  { digit: 2, upTo: 3.17 },
  { digit: 5, upTo: 7.08 },
];

/** Multiples of 1, 2 or 5 times a power of ten that cover [low, high] in about `count` steps. */
export function roundSteps(low: number, high: number, count: number): number[] {
  const [mantissa, exponent] = ((high - low) / count).toExponential().split("e").map(Number);
  const digit = ROUND_DIGITS.find(({ upTo }) => mantissa < upTo)?.digit ?? 10;
  const step = decimal(digit, exponent);
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => decimal((first + i) * digit, exponent));
}

/** Round values that cover [low, high] in about `count` steps on a logarithmic scale. */
export function logarithmicSteps(low: number, high: number, count: number): number[] {
  if (high / low < 8) return roundSteps(low, high, count).map((step) => (step > 0 ? step : low));
  const [first, last] = [Math.floor(Math.log10(low) + 1e-9), Math.ceil(Math.log10(high) - 1e-9)];
  const stride = Math.ceil((last - first) / (count + 2));
  const digits = high / low < 4 ** (count / 2 + 1) ? [1, 2, 5] : [1];
  const steps: number[] = [];
  for (let exponent = Math.floor(first / stride) * stride; exponent < last + stride; exponent += stride) {
    steps.push(...digits.map((digit) => decimal(digit, exponent)));
  }
  return steps.filter((_, i) => !(steps[i + 1] <= low) && !(steps[i - 1] >= high));
}

/** A logarithmic axis shows no more than this ratio, or an epidemic's vanishing tail would flatten all else. */
const WIDEST_RATIO = 1e12;

/** The least and the greatest of the values that the scale can show, moved apart where they all but coincide. */
export function extentOf(values: Iterable<number>, log = false): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value) && (!log || value > 0)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return log ? [1, 10] : [0, 1];
  if (high - low > 1e-9 * Math.abs(high) + 1e-300) return [log ? Math.max(low, high / WIDEST_RATIO) : low, high];
  if (Math.abs(high) < 1e-290) return log ? [1, 10] : [0, 1];
  return [low - Math.abs(low) / 10, high + Math.abs(high) / 10];
}

export interface AxisOptions {
  readonly log?: boolean;
  /** Ends exactly at the data, as for time, where others end at round numbers. */
  readonly tight?: boolean;
  /** Values that the axis holds besides the data. */
  readonly holding?: readonly number[];
  /** Leaves room below the lowest value, so that a line along it does not hide in the frame. */
  readonly margin?: boolean;
}

/** An axis that holds the values. One that comes near zero starts there. */
export function axisFor(label: Label, values: readonly number[], options: AxisOptions): Axis {
  const { log = false, tight = false, holding = [], margin = false } = options;
  const [least, high] = extentOf(values.concat(holding), log);
  const low = !log && !tight && least > 0 && least < high / 4 ? 0 : least;
  const steps = (log ? logarithmicSteps : roundSteps)(low, high, 5);
  const [from, to] = tight ? [low, high] : [Math.min(low, steps[0]), Math.max(high, steps[steps.length - 1])];
  const shown = steps.filter((at) => at >= from && at <= to);
  const scientific = !isEveryday(Math.max(-from, to)) || (log && !isEveryday(from));
  const ticks = shown.map((at) => ({ at, label: numberLabel(at, scientific) }));
  return { label, domain: [margin && !log ? from - (to - from) / 30 : from, to], log, ticks, grid: true };
}
