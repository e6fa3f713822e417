import { array, assert, integer, property, tuple, uniqueArray } from "fast-check";
import { expect, test } from "vitest";
import { Frac } from "../../../src/algebra/frac.ts";
import { nonnegativeSolutions } from "../../../src/algebra/roots/isolate.ts";
import { determinant } from "../../../src/algebra/matrices/linear.ts";
import { resultant } from "../../../src/algebra/roots/resultant.ts";
import { triangulate } from "../../../src/algebra/roots/triangulate.ts";
import { frac } from "../../helpers/exact.ts";

const solutions = (unknowns, ...equations) =>
  triangulate({ equations: equations.map(frac), unknowns, isPositive: () => false })
    .flatMap((branch) => nonnegativeSolutions(branch))
    .map((point) => unknowns.map((name) => Number(point.get(name).toPrecision(12))))
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);

const small = integer({ min: -4, max: 4 });
const inX = array(tuple(small, small), { minLength: 1, maxLength: 4 }).map((pairs) =>
  frac(`(y + 2)*x^${pairs.length}${pairs.map(([a, b], i) => ` + (${a} + (${b})*y)*x^${i}`).join("")}`),
);

test("the resultant is the determinant of Sylvester's matrix, up to its sign", () =>
  assert(
    property(inX, inX, (p, q) => {
      const [a, b] = [p.coefficientsIn("x"), q.coefficientsIn("x")];
      const size = a.length + b.length - 2;
      const shifts = (c, count) =>
        Array.from({ length: count }, (_, i) => Array.from({ length: size }, (_, j) => c[j - i] ?? Frac.ZERO));
      const sylvester = determinant([...shifts(a, b.length - 1), ...shifts(b, a.length - 1)]);
      expect(
        Frac.fromPoly(resultant(p.numerator(), q.numerator(), "x"))
          .pow(2)
          .equals(sylvester.pow(2)),
      ).toBe(true);
    }),
    { seed: 3, numRuns: 60 },
  ));

test("a circle meets a hyperbola where the quadratic formula says", () => {
  const [low, high] = [-1, 1].map((sign) => Number(Math.sqrt((5 + sign * Math.sqrt(21)) / 2).toPrecision(12)));
  expect(solutions(["x", "y"], "x^2 + y^2 - 5", "x^2*y^2 - 1")).toEqual([
    [low, high],
    [high, low],
  ]);
});

test("a solution at which a pivot vanishes is not lost", () => {
  expect(solutions(["x", "y"], "(x - 1)*y + x^2 - 3*x + 2", "y^2 + x^2 - 10")).toContainEqual([1, 3]);
});

test("a pole is no solution", () => {
  expect(solutions(["x", "y"], "(x*y - 1)/(x - y)", "x + y - 2")).toEqual([]);
});

test("points put on two curves are found, and only the nonnegative ones", () =>
  assert(
    property(uniqueArray(small, { minLength: 1, maxLength: 3 }), small, small, (xs, a, b) => {
      const [first, second] = [xs.map((x) => `(x - (${x}))`).join("*"), `(y - (${a})*x^2 - (${b}))`];
      const wanted = xs.map((x) => [x, a * x * x + b + 0]).filter((point) => point.every((value) => value >= 0));
      expect(solutions(["x", "y"], `${first} + y*${second}`, `(1 + x*y)*${second} + x*${first}`)).toEqual(
        wanted.sort((p, q) => p[0] - q[0]),
      );
    }),
    { seed: 4, numRuns: 60 },
  ));
