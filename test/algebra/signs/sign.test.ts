import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { contains, NONNEGATIVE, REAL } from "../../../src/algebra/signs/domain.ts";
import { Frac } from "../../../src/algebra/frac.ts";
import { decidePositive } from "../../../src/algebra/signs/inequality.ts";
import { Rational } from "../../../src/algebra/rational.ts";
import { provedSign, signOf } from "../../../src/algebra/signs/sign.ts";
import { frac, where, everyNameIn } from "../../helpers/exact.ts";
import { holds, polys } from "../arbitraries.ts";

describe("proofs", () => {
  test.each([
    ["-(a + b)/(c*d)", [], "negative"],
    ["a - a", [], "zero"],
    ["1 - p*q", ["p < 1", "q < 1"], "positive"],
    ["1 - p", ["p <= 1"], "nonnegative"],
    ["2 - p - q", ["p <= 1", "q < 1"], "positive"],
    ["a*p + b*q + c*(1 - p - q)", ["p + q < 1"], "positive"],
    ["1 - p", ["p + q < 1"], "positive"],
    ["2 - 2*p - q - r", ["p + q < 1", "p + r < 1"], "positive"],
    ["a - c", ["a > b", "b > c"], "positive"],
    ["g + m - p*d", ["g >= p*d"], "positive"],
    ["b*L - m*g", ["b*L/(m*(g + m)) > 1"], "positive"],
    ["p + q - 1", ["p + q == 1"], "zero"],
    ["a^2 - 2*a*b + b^2", [], "nonnegative"],
    ["(a - b)^2 + 4*c*d", [], "positive"],
    ["x^4 - 3*x + 3", [], "positive"],
    ["x^3 - 2", ["x < 1.25"], "negative"],
    ["x*y - 3", ["2 <= x <= 5", "1.6 <= y"], "positive"],
    ["x + 1", ["x < -1"], "negative"],
    ["sqrt(a^2 + b) - a", [], "positive"],
    ["a - sqrt(a^2 - b)", ["a^2 > b"], "positive"],
    ["a + b - sqrt((a - b)^2 + 4*c)", ["c > a*b"], "negative"],
    ["(a^3 + b)^(1/3) - a", [], "positive"],
    ["1 - exp(-a*x)", [], "positive"],
    ["log(1 + x)", [], "positive"],
    ["1 + u*cos(x)", ["u < 1"], "positive"],
    ["max(a, b) - a", [], "nonnegative"],
    ["min(a, b)", [], "positive"],
    ["if(x > 1, x - 1, a) + b", [], "positive"],
    ["abs(a - b) + a - b", [], "nonnegative"],
    ["sqrt(2) + sqrt(3) - 3.14", [], "positive"],
    ["x^p", [], "positive"],
  ])("%s where %j is %s", (text, conditions, sign) => {
    expect(signOf(frac(text), where(...conditions)).sign).toBe(sign);
  });

  test("a variable that may be zero gives a weak sign, and a denominator does not", () => {
    expect(signOf(frac("x*y"), everyNameIn(NONNEGATIVE)).sign).toBe("nonnegative");
    expect(signOf(frac("1/(x + y)"), everyNameIn(NONNEGATIVE)).sign).toBe("positive");
    expect(signOf(frac("1 + x^2*y^4"), everyNameIn(REAL)).sign).toBe("positive");
    expect(signOf(frac("1 + x*y"), everyNameIn(REAL)).sign).toBe("mixed");
  });

  test("a proof names only the assumptions that it rests on", () => {
    const domain = where("p < 1", "q + r < 1", "a > b");
    expect(signOf(frac("a + p"), domain).uses).toEqual([]);
    expect(signOf(frac("a*(1 - p) + q"), domain).uses).toEqual(["p < 1"]);
    expect(signOf(frac("p + 1 - q"), domain).uses).toEqual(["q + r < 1"]);
  });
});

describe("refutations", () => {
  test("the points are plain and lie in the domain", () => {
    const f = frac("1 - 3*p*q - 20*p*r");
    const { sign, above, below } = signOf(f, where("p + q + r < 1"));
    expect(sign).toBe("mixed");
    expect([above, below].map((point) => f.evaluate((x) => point.get(x)).sign())).toEqual([1, -1]);
    for (const point of [above, below]) {
      expect([...point.values()].reduce((a, b) => a.plus(b)).compare(Rational.ONE)).toBe(-1);
      expect([...point.values()].every((x) => x.denominator <= 100n)).toBe(true);
    }
  });

  test("a point respects either side of an or", () => {
    const { below } = signOf(frac("(x - 2)*(x - 50)"), where("x < 1 or x > 6"));
    expect(below.get("x").toNumber()).toBeGreaterThan(6);
  });

  test("a narrow dip that the search misses is undecided, never positive", () => {
    expect(signOf(frac("(x*y - 1.2345)^2 - 1e-12"), where()).sign).toBe("undecided");
  });

  test("a weak inequality fails only where the formula is negative", () => {
    expect(decidePositive(frac("-x"), everyNameIn(NONNEGATIVE), false).point.get("x").sign()).toBe(1);
    expect(decidePositive(frac("-x"), everyNameIn(NONNEGATIVE))).toMatchObject({ verdict: "fails", everywhere: true });
  });
});

test("what is proved holds at every point of a grid, ends included", () => {
  const conditions = [
    "a < 1",
    "0 <= b <= 1",
    "a + b <= 1",
    "c > a",
    "1 <= c <= 2",
    "a*c <= 1",
    "b >= -1",
    "a + b + c < 2",
  ];
  const values = ["-1", "-0.5", "0", "0.01", "0.5", "0.99", "1", "1.5", "2", "30"].map((x) => Rational.parse(x));
  const grid = values.flatMap((a) => values.flatMap((b) => values.map((c) => (name) => ({ a, b, c })[name])));
  const allowed = { positive: [1], nonnegative: [0, 1], zero: [0], nonpositive: [-1, 0], negative: [-1] };
  const formulas = polys({ variables: 3, terms: 4, degree: 2, coefficients: fc.bigInt(-2n, 3n) }).map(Frac.fromPoly);
  let proofs = 0;
  holds(
    fc.property(formulas, fc.subarray(conditions), (f, chosen) => {
      const domain = where(...chosen);
      const { sign, uses } = provedSign(f, domain);
      if (sign === "undecided") return;
      proofs += Math.sign(uses.length);
      const isInside = (at) =>
        ["a", "b", "c"].every((x) => contains(domain.intervalOf(x), at(x))) &&
        domain.constraints.every(({ formula, strict }) => formula.evaluate(at).sign() >= +strict);
      expect(grid.filter(isInside).every((at) => allowed[sign].includes(f.evaluate(at).sign()))).toBe(true);
    }),
    500,
  );
  expect(proofs).toBeGreaterThan(30);
});
