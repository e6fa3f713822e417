import { expect, test } from "vitest";
import { classifyMatrix, compoundMatrix, InputError, liWang, lozinskiiMeasure } from "../../src/index.ts";
import { proveSign, routhHurwitz, solveCubic } from "../../src/index.ts";

test("signs and Routh–Hurwitz take formulas and give plain data", () => {
  expect(proveSign("1 - p*q", { assume: ["p + q < 1"] })).toEqual({ sign: "positive", uses: ["p + q < 1"] });
  expect(proveSign("a*b", { real: ["a"] })).toMatchObject({ sign: "mixed", below: { a: "-1", b: "1" } });
  const { verdict, conditions } = routhHurwitz([1, "a", "b", "c"]);
  expect([verdict, conditions.at(-1).name, conditions.at(-1).formula]).toEqual(["fails", "Delta_2", "a*b - c"]);
  expect(routhHurwitz("(z + 1)^8").verdict).toBe("holds");
});

test("a cubic is solved", () => {
  expect(solveCubic("z^3 + p*z + q")).toMatchObject({ centre: "0", Q: "p/3", R: "-q/2", roots: null });
  expect(solveCubic([1, -6, 11, -6]).roots.map(({ re }) => re)).toEqual([3, 2, 1].map((x) => expect.closeTo(x, 13)));
});

test("compounds of both kinds", () => {
  expect(compoundMatrix("[[a, b], [c, d]]", 2)).toEqual([["a + d"]]);
  expect(
    compoundMatrix(
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      2,
      { multiplicative: true },
    ),
  ).toEqual([["-3", "-6", "-3"]]);
});

test("measures are formulas, and numbers where they can be", () => {
  expect(
    lozinskiiMeasure(
      [
        [-3, 1],
        [-4, -1],
      ],
      "infinity",
      { scaling: [8, 1] },
    ),
  ).toEqual({ formula: "5", value: 5 });
  expect(
    lozinskiiMeasure(
      [
        ["-a", "b"],
        ["-b", "-a"],
      ],
      1,
    ),
  ).toEqual({ formula: "b - a", value: null });
  expect(
    lozinskiiMeasure(
      [
        ["-a", "b"],
        ["-b", "-a"],
      ],
      2,
    ).formula,
  ).toBe("-a");
});

test("Li–Wang finds a scaling where the plain measures fail", () => {
  const { verdict, values } = liWang([
    [-1, 100, 0],
    [0, -1, 100],
    [-1e-5, 0, -1],
  ]);
  expect(Math.min(...Object.values(values.measures))).toBeGreaterThan(0);
  expect([verdict, values.certificate.measure < 0]).toEqual(["stable", true]);
  expect(
    liWang([
      ["a", 0],
      [0, "-b"],
    ]).verdict,
  ).toBe("not stable");
});

test("a matrix is classified, also where it uses the name z", () => {
  const classes = classifyMatrix([
    ["z + m", "-b"],
    ["-z", "b + m"],
  ]);
  const verdicts = ["zMatrix", "mMatrix", "metzler", "stable"].map((key) => classes[key].verdict);
  expect(verdicts).toEqual(["holds", "holds", "fails", "fails"]);
  expect(classes.gershgorin.columns[0]).toEqual({ centre: "m + z", radius: "z" });
  expect(
    classifyMatrix([
      [3, 1],
      [-1, 2],
    ]).determinantBounds.price,
  ).toEqual({ lower: "4", upper: "8" });
});

test.each([
  [() => classifyMatrix([[1, 2]]), /must be square/],
  [() => classifyMatrix([]), /list of rows/],
  [() => classifyMatrix([[NaN]]), /finite number/],
  [() => compoundMatrix([[1]], 2), /from 1 to 1/],
  [() => lozinskiiMeasure([[1]], 1, { scaling: [0] }), /positive entries/],
  [() => routhHurwitz("1/z"), /not a polynomial/],
  [() => routhHurwitz([0, 1]), /leading coefficient/],
  [() => solveCubic("z^2"), /degree 2/],
  [() => proveSign("1/(a - a)"), /divides by zero/],
  [() => proveSign("a", { assume: "a < 1" }), /lists of strings/],
])("bad input is refused: %s", (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
