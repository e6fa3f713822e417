import { spend } from "./budget.ts";
import type { Factor } from "./polynomials/poly.ts";
import { commonFactor } from "./polynomials/gcd.ts";

// A list of factors is sorted and has no repeats. Each is a single variable or the `rest` of `Poly.primitive`.

const byPolynomial = (a: Factor, b: Factor): number => a[0].compare(b[0]);

/** Merges two lists, and combines the exponents of each polynomial. One that is absent has exponent 0. */
export function mergeFactors(
  a: readonly Factor[],
  b: readonly Factor[],
  combine: (x: number, y: number) => number,
): Factor[] {
  spend(10 + 3 * (a.length + b.length));
  const merged: Factor[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    let order: number;
    if (i === a.length) order = 1;
    else if (j === b.length) order = -1;
    else order = a[i][0].compare(b[j][0]);
    const factor = order <= 0 ? a[i] : b[j];
    const exponent = combine(order <= 0 ? a[i++][1] : 0, order >= 0 ? b[j++][1] : 0);
    if (exponent !== 0) merged.push(exponent === factor[1] ? factor : [factor[0], exponent]);
  }
  return merged;
}

/** Sorts any factors into a list. */
export function sortFactors(factors: readonly Factor[]): Factor[] {
  spend(10 + 10 * factors.length);
  const sorted: Factor[] = [];
  for (const factor of factors.toSorted(byPolynomial)) {
    const last = sorted[sorted.length - 1];
    if (sorted.length > 0 && last[0].equals(factor[0])) sorted[sorted.length - 1] = [last[0], last[1] + factor[1]];
    else sorted.push(factor);
  }
  return sorted.filter((factor) => factor[1] !== 0 && factor[0].variables.length > 0);
}

const plus = (x: number, y: number): number => x + y;

/** What is left of the exponent x once y has cancelled against it. */
function remaining(x: number, y: number): number {
  if (x * y >= 0) return x;
  const keepsItsSign = x * (x + y) > 0;
  return keepsItsSign ? x + y : 0;
}

/** The product of two lists, each in lowest terms, in lowest terms. */
export function multiplyFactors(a: readonly Factor[], b: readonly Factor[]): readonly Factor[] {
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  const product = mergeFactors(a, b, plus);
  // Sums come last in a list, and a single variable cancels only against itself.
  if (a[a.length - 1][0].termCount === 1 || b[b.length - 1][0].termCount === 1) return product;
  const left = mergeFactors(a, b, remaining);
  const right = mergeFactors(b, a, remaining);
  for (let i = 0; i < left.length; i++) {
    if (left[i][0].termCount === 1) continue;
    for (let j = 0; j < right.length; j++) {
      const [x, y] = [left[i][1], right[j][1]];
      const found = x * y < 0 && commonFactor(left[i][0], right[j][0]);
      if (!found) continue;
      left[i] = [found[1], x];
      right[j] = [found[2], y];
      // The common factor survives on the side that had more of it, and may cancel further there.
      if (x + y !== 0) (x * (x + y) > 0 ? left : right).push([found[0], x + y]);
      return multiplyFactors(sortFactors(left), sortFactors(right));
    }
  }
  return product;
}
