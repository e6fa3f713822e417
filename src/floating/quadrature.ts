/** The nodes and weights of the five-point Gauss–Legendre rule on [−1, 1], which is exact up to degree 9. */
const RULE = [
  [0, 128 / 225],
  ...[1, -1].flatMap((side) => [
    [(side * Math.sqrt(5 - 2 * Math.sqrt(10 / 7))) / 3, (322 + 13 * Math.sqrt(70)) / 900],
    [(side * Math.sqrt(5 + 2 * Math.sqrt(10 / 7))) / 3, (322 - 13 * Math.sqrt(70)) / 900],
  ]),
];

const [TOLERANCE, DEEPEST] = [1e-13, 12];

/** The integral of a smooth function from `a` to `b`. A stretch is halved until that no longer changes the result. */
export function definiteIntegral(f: (x: number) => number, a: number, b: number): number {
  const byRule = (g: (x: number) => number, low: number, high: number): number => {
    const [middle, half] = [(low + high) / 2, (high - low) / 2];
    return half * RULE.reduce((sum, [node, weight]) => sum + weight * g(middle + half * node), 0);
  };
  const allowed = TOLERANCE * Math.abs(byRule((x) => Math.abs(f(x)), a, b));
  const refine = (low: number, high: number, whole: number, depth: number): number => {
    const middle = (low + high) / 2;
    const [left, right] = [byRule(f, low, middle), byRule(f, middle, high)];
    if (depth === DEEPEST || !(Math.abs(left + right - whole) > allowed)) return left + right;
    return refine(low, middle, left, depth + 1) + refine(middle, high, right, depth + 1);
  };
  return refine(a, b, byRule(f, a, b), 0);
}
