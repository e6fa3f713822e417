import { correlationInterval, correlationPValue } from "./significance.ts";

/** Ranks less their mean. They are halves of integers, which single precision holds exactly up to 2^24 samples. */
export type Ranks = Float32Array;

/** A partial rank correlation coefficient, with its 95% confidence interval and its two-sided p-value. */
export interface Correlation {
  readonly prcc: number;
  readonly interval: readonly [number, number];
  readonly pValue: number;
}

/** The number of leading entries of a sorted list that are below `value`. */
function countBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The ranks of finite values, given the same values in ascending order. Ties share their mean rank. */
export function ranksOf(values: Float64Array, sorted: Float64Array = values.slice().sort()): Ranks {
  const n = values.length;
  const rankAt = new Float32Array(n);
  let first = 0;
  while (first < n) {
    let next = first + 1;
    while (next < n && sorted[next] === sorted[first]) next++;
    rankAt[first] = (first + next - n) / 2;
    first = next;
  }
  const ranks = new Float32Array(n);
  for (let i = 0; i < n; i++) ranks[i] = rankAt[countBelow(sorted, values[i])];
  return ranks;
}

/** The ranks of distinct whole numbers below `size`, without sorting. */
export function ranksOfDistinct(values: Uint32Array, size: number): Ranks {
  const below = new Uint32Array(size + 1);
  for (let i = 0; i < values.length; i++) below[values[i] + 1] = 1;
  for (let i = 1; i <= size; i++) below[i] += below[i - 1];
  const ranks = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) ranks[i] = below[values[i]] - (values.length - 1) / 2;
  return ranks;
}

function dot(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += a[i] * b[i];
  return total;
}

/** A share of the variance that is below this is rounding error. */
const NEGLIGIBLE = 1e-11;

/** Solves L x = b for the leading rows of a lower triangular L. */
function solveLower(lower: readonly number[][], b: readonly number[]): number[] {
  const x: number[] = [];
  lower.forEach((row, i) => x.push((b[i] - dot(row, x, i)) / row[i]));
  return x;
}

/** The fewest samples that give an interval for the PRCC of so many inputs. */
export const samplesNeeded = (inputs: number): number => inputs + 3;

/**
 * The partial correlation of each input's ranks with the output's, given the other inputs. It is null where it is
 * not defined: with too few samples, with inputs that determine one another, or where the other inputs leave nothing
 * of the output to explain.
 *
 * With G the inputs' Gram matrix, b the coefficients of the output's regression on them and s its residual sum of
 * squares, the coefficient of input j is b_j / sqrt(b_j² + s (G⁻¹)_jj). One Cholesky factorisation gives them all.
 */
export function partialCorrelations(inputs: readonly Ranks[], output: Ranks): (Correlation | null)[] {
  const none = inputs.map(() => null);
  if (output.length < samplesNeeded(inputs.length)) return none;
  const lower: number[][] = [];
  for (const [i, column] of inputs.entries()) {
    const products = inputs.slice(0, i + 1).map((other) => dot(column, other));
    const row = solveLower(lower, products);
    const pivot = products[i] - dot(row, row);
    if (pivot <= NEGLIGIBLE * products[i]) return none;
    lower.push([...row, Math.sqrt(pivot)]);
  }
  const total = dot(output, output);
  const explained = solveLower(
    lower,
    inputs.map((column) => dot(column, output)),
  );
  const left = total - dot(explained, explained);
  const residual = left > NEGLIGIBLE * total ? left : 0;
  const freedom = output.length - inputs.length - 1;
  return inputs.map((_, j) => {
    const column = solveLower(
      lower,
      inputs.map((_, i) => (i === j ? 1 : 0)),
    );
    const own = dot(column, explained) / Math.sqrt(dot(column, column));
    if (own * own + residual <= NEGLIGIBLE * total) return null;
    const prcc = own / Math.sqrt(own * own + residual);
    return { prcc, interval: correlationInterval(prcc, freedom), pValue: correlationPValue(prcc, freedom) };
  });
}
