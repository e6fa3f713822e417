import fc from "fast-check";
import { expect, test } from "vitest";
import { additiveCompound, multiplicativeCompound } from "../../../src/algebra/matrices/compound.ts";
import { Frac } from "../../../src/algebra/frac.ts";
import { stronglyConnected } from "../../../src/floating/graph.ts";
import {
  characteristicPolynomial,
  determinant,
  determinantByElimination,
  inverse,
  nullSpace,
  rank,
  solve,
} from "../../../src/algebra/matrices/linear.ts";
import {
  addMatrices,
  identity,
  mapMatrix,
  multiply,
  trace,
  transpose,
  type Matrix,
} from "../../../src/algebra/matrices/matrix.ts";
import { holds, matrices } from "../arbitraries.ts";

const same = (a: Matrix, b: Matrix) => a.every((row, i) => row.every((f, j) => f.equals(b[i][j])));

test("expansion in minors and elimination give the same determinant", () =>
  holds(fc.property(matrices(), (m) => determinant(m).equals(determinantByElimination(m)))));

test("the inverse and the solution exist unless the determinant is zero", () =>
  holds(
    fc.property(matrices(4), (m) => {
      const [inverted, x] = [inverse(m), solve(m, m[0])];
      if (!inverted || !x) return determinant(m).isZero();
      return same(multiply(m, inverted), identity(m.length)) && same(multiply(m, transpose([x])), transpose([m[0]]));
    }),
    60,
  ));

test("the null space has the dimension that the rank leaves", () =>
  holds(
    fc.property(matrices(4), (square) => {
      const m = square.map((row) => [row[0].times(Frac.variable("z")), ...row]);
      const basis = nullSpace(m);
      expect(basis.length).toBe(m.length + 1 - rank(m));
      expect(
        multiply(m, transpose(basis))
          .flat()
          .every((f) => f.isZero()),
      ).toBe(true);
    }),
    60,
  ));

test("the characteristic polynomial has the trace and the determinant as coefficients", () =>
  holds(
    fc.property(matrices(), (m) => {
      const c = characteristicPolynomial(m, "z").coefficientsIn("z")!;
      return c[m.length - 1].equals(trace(m).negated()) && c[0].equals(determinant(m).times(Frac.of((-1) ** m.length)));
    }),
    60,
  ));

test("the additive compound is the derivative of the multiplicative one at the identity", () =>
  holds(
    fc.property(matrices(4), fc.integer({ min: 1, max: 3 }), (m, k) => {
      const moved = addMatrices(
        identity(m.length),
        mapMatrix(m, (f) => f.times(Frac.variable("z"))),
      );
      const slope = mapMatrix(multiplicativeCompound(moved, k), (f) => f.coefficientsIn("z")![1] ?? Frac.ZERO);
      return same(additiveCompound(m, k), slope);
    }),
    40,
  ));

test("components come in topological order, also on a long path", () => {
  const edges = [[4], [0, 2], [1], [], [5], [4]];
  expect(stronglyConnected(6, (i) => edges[i])).toEqual([[1, 2], [0], [3], [4, 5]]);
  expect(stronglyConnected(50_000, (i) => [(i + 1) % 50_000])).toHaveLength(1);
});
