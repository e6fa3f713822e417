import fc from "fast-check";
import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { additiveCompoundOfNumbers, multiplicativeCompound, subsets } from "../../src/algebra/matrices/compound.ts";
import { Frac } from "../../src/algebra/frac.ts";
import { mapMatrix } from "../../src/algebra/matrices/matrix.ts";
import { eigenvalues } from "../../src/floating/eigenvalues.ts";
import { seeded } from "../helpers/formulas.ts";
import { holds } from "../algebra/arbitraries.ts";

const square = (n, entry) => Array.from({ length: n }, () => Array.from({ length: n }, entry));

function expectSameSpectrum(got, want, tolerance) {
  const left = [...want];
  for (const z of got) {
    const distances = left.map((w) => Math.hypot(z.re - w.re, z.im - w.im) / (1 + Math.hypot(w.re, w.im)));
    expect(Math.min(...distances)).toBeLessThan(tolerance);
    left.splice(distances.indexOf(Math.min(...distances)), 1);
  }
  expect(left).toEqual([]);
}

test("eigenvalues agree with ml-matrix on dense matrices", () => {
  const random = seeded(7);
  for (let n = 1; n <= 30; n++) {
    const a = square(n, () => random() - 0.5);
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(a);
    expectSameSpectrum(
      eigenvalues(a),
      realEigenvalues.map((re, i) => ({ re, im: imaginaryEigenvalues[i] })),
      1e-11,
    );
  }
});

test("the iteration converges on sparse matrices of signs, where shifts tend to cycle", () => {
  expectSameSpectrum(
    eigenvalues([
      [0, -1, 0],
      [1, 0, 1],
      [0, -1, 0],
    ]),
    [0, Math.SQRT2, -Math.SQRT2].map((im) => ({ re: 0, im })),
    1e-14,
  );
  const random = seeded(1);
  let worst = 0;
  for (let k = 0; k < 20_000; k++) {
    const a = square(3 + (k % 4), () => (random() < 0.6 ? 0 : random() < 0.5 ? 1 : -1));
    const traceOfSquare = a.flatMap((row, i) => row.map((x, j) => x * a[j][i])).reduce((x, y) => x + y);
    worst = Math.max(worst, Math.abs(eigenvalues(a).reduce((sum, z) => sum + z.re ** 2 - z.im ** 2, -traceOfSquare)));
  }
  expect(worst).toBeLessThan(1e-11);
});

test("a badly scaled cycle keeps its digits, and entries that are not finite give NaN", () => {
  const cycle = [
    [0, 1e150, 0],
    [0, 0, 1e-170],
    [8e20, 0, 0],
  ];
  expectSameSpectrum(
    eigenvalues(cycle),
    [
      { re: 2, im: 0 },
      { re: -1, im: 3 ** 0.5 },
      { re: -1, im: -(3 ** 0.5) },
    ],
    1e-13,
  );
  expect(
    eigenvalues([
      [1, Infinity],
      [1, 1],
    ])[0].re,
  ).toBeNaN();
});

test("the spectra of the compounds are the sums and the products of k eigenvalues", () => {
  holds(
    fc.property(fc.integer({ min: 1, max: 1e9 }), fc.integer({ min: 2, max: 5 }), fc.nat(4), (seed, n, order) => {
      const random = seeded(seed);
      const [a, k] = [square(n, () => Math.round(2000 * random()) - 1000), 1 + (order % n)];
      const sets = subsets(n, k).map((set) => set.map((i) => eigenvalues(a)[i]));
      const sum = (x, y) => ({ re: x.re + y.re, im: x.im + y.im });
      const product = (x, y) => ({ re: x.re * y.re - x.im * y.im, im: x.re * y.im + x.im * y.re });
      const minors = mapMatrix(
        multiplicativeCompound(
          mapMatrix(a, (x) => Frac.of(x)),
          k,
        ),
        (f) => f.constant().toNumber(),
      );
      expectSameSpectrum(
        eigenvalues(additiveCompoundOfNumbers(a, k)),
        sets.map((set) => set.reduce(sum)),
        1e-6,
      );
      expectSameSpectrum(
        eigenvalues(minors),
        sets.map((set) => set.reduce(product)),
        1e-6,
      );
    }),
    60,
  );
});
