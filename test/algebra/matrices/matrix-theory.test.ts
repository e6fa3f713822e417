import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cardano, cubicRoots } from "../../../src/algebra/roots/cubic.ts";
import { determinantBounds, gershgorinDiscs, negativelyDominant } from "../../../src/algebra/matrices/dominance.ts";
import { Frac } from "../../../src/algebra/frac.ts";
import { hurwitzStable, schurStable } from "../../../src/algebra/roots/hurwitz.ts";
import { liWangConditions, liWangValues } from "../../../src/algebra/matrices/li-wang.ts";
import { characteristicPolynomial, determinant } from "../../../src/algebra/matrices/linear.ts";
import { findCertificate, measureInNorm } from "../../../src/algebra/matrices/lozinskii.ts";
import { isMetzler, isMMatrix, isZMatrix } from "../../../src/algebra/matrices/matrix-classes.ts";
import { mapMatrix } from "../../../src/algebra/matrices/matrix.ts";
import { Rational } from "../../../src/algebra/rational.ts";
import { eigenvalues, spectralAbscissa, spectralRadius } from "../../../src/floating/eigenvalues.ts";
import { frac, fracMatrix, where } from "../../helpers/exact.ts";
import { seeded } from "../../helpers/formulas.ts";
import { holds } from "../arbitraries.ts";

/** Entries in hundredths, with the diagonal moved left by a varying amount, so that about half are stable. */
const matrices = (least = 1, most = 6) =>
  fc.tuple(fc.integer({ min: 1e6, max: 1e9 }), fc.integer({ min: least, max: most })).map(([seed, n]) => {
    const random = seeded(seed);
    const shift = 2 * random();
    const entry = (i, j) => Math.round(100 * (2 * random() - 1 - (i === j ? shift : 0))) / 100;
    return Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
  });
const exactly = (a) => mapMatrix(a, (x) => Frac.of(Rational.fromNumber(x)));
const polynomialOf = (a) => characteristicPolynomial(exactly(a), "z").coefficientsIn("z");
const coefficients = (text) => frac(text).coefficientsIn("z");
const constants = (list) => list.map((c) => c.constant());
const value = (f) => f.constant().toNumber();

describe("Routh–Hurwitz", () => {
  test("the criterion agrees with the eigenvalues", () => {
    holds(
      fc.property(matrices(1, 8), (a) => {
        fc.pre(Math.abs(spectralAbscissa(a)) > 1e-9);
        const isStable = spectralAbscissa(a) < 0;
        expect(hurwitzStable(polynomialOf(a), where()).verdict).toBe(isStable ? "holds" : "fails");
      }),
    );
  });

  test.each([
    ["-(z + 1)^8", "stable"],
    ["z*(z + 1)", "marginal"],
    ["z^2*(z^2 + 2)^2*(z + 3)", "marginal"],
    ["(z^4 + 1)*(z + 1)", "unstable"],
    ["(z^2 - 1)*(z + 9)^3", "unstable"],
    ["(z^2 + 1)*(z^2 - 1e-30*z + 1)*(z + 1)", "unstable"],
  ])("%s is %s", (text, location) =>
    expect(hurwitzStable(coefficients(text), where()).verdict).toBe(location === "stable" ? "holds" : "fails"),
  );

  test("a symbolic verdict is proved, or refuted with a point", () => {
    expect(hurwitzStable(coefficients("(z + a)*(z + b)*(z^2 + c*z + d)"), where()).verdict).toBe("holds");
    const { point, conditions } = hurwitzStable(coefficients("z^3 + a*z^2 + b*z + c"), where());
    expect(conditions.at(-1).formula.equals(frac("a*b - c"))).toBe(true);
    expect(point.get("a").times(point.get("b")).compare(point.get("c"))).toBe(-1);
    expect(hurwitzStable(coefficients("z^3 + a*z^2 + b*z + c"), where("c < a*b")).uses).toEqual(["c < a*b"]);
  });

  test("Schur stability agrees with the spectral radius, and excludes the circle itself", () => {
    holds(
      fc.property(matrices(), (b) => {
        const a = mapMatrix(b, (x) => x / 2);
        fc.pre(Math.abs(spectralRadius(a) - 1) > 1e-9);
        expect(schurStable(polynomialOf(a), where()).verdict).toBe(spectralRadius(a) < 1 ? "holds" : "fails");
      }),
    );
    for (const text of ["z + 1", "z - 1", "z^2 + 1"])
      expect(schurStable(coefficients(text), where()).verdict).toBe("fails");
  });
});

describe("cubics", () => {
  test("the discriminant is the squared product of the roots' differences", () => {
    const { discriminant, Q, R } = cardano(coefficients("k*(z - a)*(z - b)*(z - c)"));
    expect(discriminant.equals(frac("k^4*((a - b)*(a - c)*(b - c))^2"))).toBe(true);
    expect(Q.pow(3).plus(R.pow(2)).times(frac("-108*k^4")).equals(discriminant)).toBe(true);
  });

  test("Cardano's roots are the eigenvalues", () => {
    holds(
      fc.property(matrices(3, 3), (a) => {
        cubicRoots(constants(polynomialOf(a))).forEach(({ re, im }, i) => {
          expect(Math.hypot(re - eigenvalues(a)[i].re, im - eigenvalues(a)[i].im)).toBeLessThan(1e-8);
        });
      }),
    );
  });

  test.each([
    ["(z - 1e-9)*(z - 1)*(z - 1e9)", [1e9, 1, 1e-9]],
    ["(z + 1e-12)*(z^2 + 2*z + 5)", [-1e-12, -1, -1]],
    ["(z + 1e9)*(z^2 + 2*z + 5)", [-1, -1, -1e9]],
    ["(z - 2)^2*(z + 1)", [2, 2, -1]],
    ["(z - 2)^3", [2, 2, 2]],
  ])("the roots of %s keep their digits", (text, parts) => {
    cubicRoots(constants(coefficients(text))).forEach(({ re }, i) => expect(re / parts[i]).toBeCloseTo(1, 12));
  });
});

describe("Lozinskiĭ measures and Li–Wang", () => {
  test("a measure is the slope of the norm of I + hA, and bounds the spectrum under any scaling", () => {
    const a = [
      [-3, 1],
      [-4, -1],
    ];
    expect(["1", "2", "infinity"].map((norm) => measureInNorm(a, norm))).toEqual([
      1,
      expect.closeTo(-2 + 3.25 ** 0.5, 12),
      3,
    ]);
    holds(
      fc.property(matrices(), fc.constantFrom("1", "2", "infinity"), (b, norm) => {
        expect(
          measureInNorm(
            b,
            norm,
            b.map((_, i) => 1 + i),
          ),
        ).toBeGreaterThanOrEqual(spectralAbscissa(b) - 1e-12);
      }),
    );
  });

  test("a certificate is found for every rescaling of a matrix that has one", () => {
    holds(
      fc.property(matrices(2, 8), fc.constantFrom("1", "2"), (b, norm) => {
        const shifted = mapMatrix(b, (x, i, j) => (i === j ? x - measureInNorm(b, norm) - 0.01 : x));
        const hidden = mapMatrix(shifted, (x, i, j) => x * 7 ** (i - j));
        const found = findCertificate(hidden);
        expect(measureInNorm(hidden, found.norm, found.scaling)).toBeLessThan(0);
      }),
    );
  });

  test("the criterion never contradicts the eigenvalues", () => {
    const seen = new Set();
    holds(
      fc.property(matrices(2, 5), (a) => {
        for (const { verdict } of [liWangValues(a), liWangConditions(exactly(a), where())]) {
          seen.add(verdict);
          if (verdict !== "inconclusive") expect(spectralAbscissa(a) < -1e-12).toBe(verdict === "stable");
        }
      }),
    );
    expect(seen.size).toBe(3);
  });

  test("the inequalities are explicit, and a scaling can make them hold", () => {
    const a = fracMatrix([
      ["-a - b", "-b*s"],
      ["c/s", "-c - d"],
    ]);
    const { verdict, conditions } = negativelyDominant(a, "rows", where());
    expect([verdict, conditions[0].formula.equals(frac("a + b - b*s"))]).toEqual(["fails", true]);
    expect(negativelyDominant(a, "rows", where(), [frac(1), frac("s")]).verdict).toBe("holds");
  });
});

describe("classes of matrices", () => {
  test("a Z-matrix is an M-matrix exactly when its eigenvalues have positive real part", () => {
    holds(
      fc.property(matrices(), (a) => {
        const z = mapMatrix(a, (x, i, j) => (i === j ? -2 * x : -Math.abs(x)));
        const least = eigenvalues(z).at(-1).re;
        fc.pre(Math.abs(least) > 1e-9);
        expect(isMMatrix(exactly(z), where()).verdict).toBe(least > 0 ? "holds" : "fails");
      }),
    );
  });

  test("symbolic entries are decided under the assumptions", () => {
    const v = fracMatrix([
      ["a + m", "-(1 - p)*b"],
      ["-a", "b + m"],
    ]);
    expect(isMMatrix(v, where("p < 1"))).toMatchObject({ verdict: "holds", uses: ["p < 1"] });
    expect(isZMatrix(v, where())).toMatchObject({ verdict: "fails", everywhere: false, entries: [[0, 1]] });
    expect(isMetzler(v, where())).toMatchObject({ verdict: "fails", everywhere: true });
  });

  test("Gershgorin's discs cover the eigenvalues", () => {
    holds(
      fc.property(matrices(), fc.constantFrom("rows", "columns"), (a, lines) => {
        const discs = gershgorinDiscs(exactly(a), lines, where());
        const covers = (z) => discs.some((d) => Math.hypot(z.re - value(d.centre), z.im) <= value(d.radius) + 1e-9);
        expect(eigenvalues(a).every(covers)).toBe(true);
      }),
    );
  });

  test("the determinant of a dominant matrix lies within both pairs of bounds", () => {
    holds(
      fc.property(matrices(), (b) => {
        const a = exactly(mapMatrix(b, (x, i, j) => (i === j ? b.length - 1 + Math.abs(x) : x)));
        const { dominant, price, split } = determinantBounds(a, where());
        expect(dominant.verdict).toBe("holds");
        for (const { lower, upper } of [price, split]) {
          expect(
            Math.min(value(determinant(a).minus(lower)), value(upper.minus(determinant(a)))),
          ).toBeGreaterThanOrEqual(0);
        }
      }),
    );
    expect(
      determinantBounds(
        fracMatrix([
          [1, 2],
          [0, 1],
        ]),
        where(),
      ).dominant.verdict,
    ).toBe("fails");
  });
});
