import { describe, expect, test } from "vitest";
import { effectiveNumber } from "../../../../src/analysis/threshold/effective-number.ts";
import { compare } from "../../../../src/library/studies/compare.ts";
import { parameterValues } from "../../../../src/model/values.ts";
import { summary } from "../../../../src/report/summary/index.ts";
import { derived, mathjsAt } from "../../../helpers/derivation.ts";
import { modelOf } from "../../../helpers/models.ts";

const modelIn = (lines) => modelOf(lines.replaceAll(";", "\n"));
const verdicts = (got) => got.hypotheses.map(({ verdict }) => verdict).join(" ");

describe("the number at the start", () => {
  const LEAKY = `S' = -b*S*I/N - v*S; V' = v*S - (1 - e)*b*V*I/N; I' = b*(S + (1 - e)*V)*I/N - g*I; R' = g*I
    N = 1000; b = 0.5; g = 0.2; v = 0.01; e = 0.7; S(0) = 990; I(0) = 10; scenario slow: v = 0.001`;

  test("stands beside the R0 of a vaccinated population, in each view", async () => {
    const { values } = await derived(LEAKY);
    expect(values.R0).toBeCloseTo(0.75, 12);
    expect(values.initialRt).toBeCloseTo(2.475, 12);
    expect(summary(modelIn(LEAKY))).toMatch(/at the start +2\.475/);
    expect(compare(modelIn(LEAKY), { outputs: ["R0"] }).warnings.join()).toContain("at the start is 2.475");
  });

  test("is given where a perfect vaccine leaves no disease-free state with hosts", async () => {
    const { values } = await derived(
      "S' = -b*S*I - v*S; I' = b*S*I - g*I; V' = v*S; b = 0.001; g = 0.2; v = 0.1; S(0) = 600; I(0) = 1",
    );
    expect(values.initialRt).toBeCloseTo(3, 12);
  });

  test("goes without remark where the start is close to the disease-free state", () => {
    const model = modelIn(
      "S' = -b*S*I; I' = b*S*I - g*I; b = 0.001; g = 0.2; S(0) = 999; I(0) = 1; scenario long: g = 0.1",
    );
    expect(summary(model)).not.toContain("at the start");
    expect(compare(model, { outputs: ["R0"] }).warnings).toEqual([]);
  });

  test.each(["", "; I(0) = 1"])("is null where the hosts have no initial value%s", async (start) => {
    expect((await derived(`S' = 1 - b*S*I - S; I' = b*S*I - I; b = 3${start}`)).values.initialRt).toBeNull();
  });
});

describe("the number at a state", () => {
  const at = (model, point) => {
    const values = new Map([["t", 0], ...parameterValues(model), ...Object.entries(point)]);
    return effectiveNumber(model, (name) => values.get(name));
  };

  test("is R0 S/N, with the infected counted in N, and follows time", () => {
    const model = modelIn("S' = -f*S; E' = f*S - E; I' = E - I/4; R' = I/4; f = (1 + t)*I/(S + E + I + R)");
    expect(at(model, { S: 50, E: 10, I: 20, R: 20, t: 2 })).toBeCloseTo(3 * 4 * 0.5, 12);
  });

  test.each([
    ["saturating incidence", "S' = 1 - 3*S*I/(1 + 2*I) - S/5; I' = 3*S*I/(1 + 2*I) - I"],
    ["exponential incidence", "S' = 1 - S*(1 - exp(-2*I)) - S/5; I' = S*(1 - exp(-2*I)) - I"],
    ["an incidence with a root", "S' = 1 - S*I*(1 + sqrt(I)) - S/5; I' = S*I*(1 + sqrt(I)) - I"],
    ["limited treatment", "S' = 1 - S*I - S/5; I' = S*I - I/2 - I/(1 + 3*I)"],
    ["two routes in one exponent", "S' = 1 - f - S/5; E' = f - E; I' = E/2 - I; f = S*(1 - exp(-I - E))"],
    ["reinfection", "S' = 1 - S*I - S/5; E' = S*I - E*I/3 - E; I' = E/2 + E*I/3 - I"],
    ["a vector", "H' = 2*V*(1 - H) - H; V' = 3*H*(1 - V) - V"],
  ])("is R0 without infection and 1 at the endemic equilibrium, with %s", async (_, text) => {
    const { values } = await derived(text);
    expect(at(modelIn(text), values.dfe)).toBeCloseTo(values.R0, 10);
    expect(at(modelIn(text), values.endemic[0].state)).toBeCloseTo(1, 8);
  });
});

describe("a population with births in proportion to its size", () => {
  const SIR = "S' = a*N - b*S*I/N - d*S; I' = b*S*I/N - (d + g)*I; R' = g*I - d*R; N = S + I + R";
  const POINT = { a: 0.3, b: 2, d: 0.1, g: 0.5, v: 0.7, w: 0.2, p: 0.25, N_0: 77 };
  const value = (got, formula) => mathjsAt(POINT, got.abbreviations)(formula);

  test.each([
    ["SIR", SIR, "b/(d + g)", "b/(a + g)"],
    [
      "vaccination that wanes",
      "S' = a*N - b*S*I/N - (d + v)*S + w*V; V' = v*S - (w + d)*V; I' = b*S*I/N - (d + g)*I; N = S + V + I",
      "b*(a + w)/((a + w + v)*(d + g))",
      "b*(a + w)/((a + w + v)*(a + g))",
    ],
    [
      "vaccination at birth",
      "S' = (1 - p)*a*N - b*S*I/N - d*S; I' = b*S*I/N - (d + g)*I; R' = p*a*N + g*I - d*R; N = S + I + R",
      "b*(1 - p)/(d + g)",
      "b*(1 - p)/(a + g)",
    ],
    [
      "N as a state",
      "S' = a*N - d*S - b*S*I/N; I' = b*S*I/N - (d + w + g)*I; R' = g*I - d*R; N' = (a - d)*N - w*I",
      "b/(d + w + g)",
      "b/(a + w + g)",
    ],
    [
      "N as a state with its deaths written out",
      "S' = a*N - d*S - b*S*I/N; I' = b*S*I/N - (d + g)*I; R' = g*I - d*R; N' = a*N - d*S - d*I - d*R",
      "b/(d + g)",
      "b/(a + g)",
    ],
    [
      "no equation for S",
      "I' = b*(N - I - R)*I/N - (d + g)*I; R' = g*I - d*R; N' = (a - d)*N; infected: I",
      "b/(d + g)",
      "b/(a + g)",
    ],
    ["numbers by which it shrinks", "S' = 0.1*N - b*S*I/N - 0.2*S; I' = b*S*I/N - 0.7*I; N = S + I", "b/0.7", "b/0.6"],
    [
      "N as a state and no equation for R",
      "S' = a*N - d*S - b*S*I/N; I' = b*S*I/N - (d + g)*I; N' = (a - d)*N",
      "b/(d + g)",
      "b/(a + g)",
    ],
  ])("has one number for the count of the infected and one for their share: %s", async (_, text, count, share) => {
    const got = await derived(text);
    expect(value(got, got.R0)).toBeCloseTo(value(got, count), 12);
    expect(value(got, got.relatedNumbers.share.formula)).toBeCloseTo(value(got, share), 12);
    expect(got.caveats.join()).toContain("count of the infected");
    expect(verdicts(got)).toBe("holds holds holds holds holds");
    expect([got.stability?.dfe ?? null, got.lyapunov]).toEqual([null, null]);
  });

  test("has the stable shares of its two stages", async () => {
    // The stages' matrix is [[-2, 6], [1, -1]], with the eigenvalue 1 and the eigenvector (2, 1).
    const { values } = await derived(
      `J' = a*A - (m + d)*J; A' = m*J - d*A - b*A*I/N; I' = b*A*I/N - g*I; N = J + A + I
       a = 6; m = 1; d = 1; b = 9; g = 2; A(0) = 299; I(0) = 1`,
    );
    const r = (-3 + Math.sqrt(1 + 24)) / 2;
    expect(values.R0).toBeCloseTo(9 / 3 / 2, 10);
    expect(values.relatedNumbers.share).toBeCloseTo(9 / 3 / (2 + r), 10);
  });

  const DENSITY = `${SIR.replaceAll("I/N", "I")}; b = 0.001; g = 0.18; d = 0.02; S(0) = 999; I(0) = 1`;

  test("has an R0 that depends on its size only where births equal deaths, and says so", async () => {
    const tied = await derived(`${DENSITY}; a = 0.02`);
    expect(tied.values.R0).toBeCloseTo(5, 12);
    expect(tied.hypotheses[3]).toMatchObject({ verdict: "holds", scope: "given values" });
    const growing = await derived(`${DENSITY}; a = 0.03`);
    expect(growing.reasons.R0).toContain("transmission depends on its size");
    expect(growing.values.initialRt).toBeCloseTo(4.995, 12);
  });

  test("is not taken as empty beside a vector that settles", async () => {
    const got = await derived(
      "S' = a*(S + I) - b*S*Y - d*S; I' = b*S*Y - (d + g)*I; X' = L - c*X*I - m*X; Y' = c*X*I - m*Y",
    );
    expect(got.R0).toBeNull();
  });
});

test.each([
  ["without an equation for R", "S' = -b*S*I/N; I' = b*S*I/N - (g + a)*I; N' = -a*I"],
  ["closed", "S' = -b*S*I/N; I' = b*S*I/N - (g + a)*I; R' = g*I; N' = -a*I"],
  [
    "with one rate for births and deaths",
    "S' = m*N - m*S - b*S*I/N; I' = b*S*I/N - (g + a)*I; R' = g*I - m*R - m*I; N' = -(a + m)*I; m = 0.1",
  ],
])("a total that is a state is the sum of its members: %s", async (_, text) => {
  const { values } = await derived(`${text}; b = 1; g = 0.3; a = 0.1; S(0) = 95; I(0) = 5; N(0) = 100`);
  expect(values.R0).toBeCloseTo(2.5, 12);
  expect(values.dfe).toMatchObject({ S: 100, N: 100 });
});

describe("the size of a closed population of vectors", () => {
  const text = (hosts, vectors, size) =>
    `S${hosts}' = m*${size} - a*S${hosts}*I${vectors}/${size} - m*S${hosts}; I${hosts}' = a*S${hosts}*I${vectors}/${size} - g*I${hosts}
     S${vectors}' = u*I${vectors} - a*S${vectors}*I${hosts}/${size}; I${vectors}' = a*S${vectors}*I${hosts}/${size} - u*I${vectors}`;

  test.each([
    ["_h", "_v", "N_h"],
    ["h", "v", "Nh"],
    ["", "_m", "N"],
  ])("is not that of the hosts S%s", async (hosts, vectors, size) => {
    expect((await derived(text(hosts, vectors, size))).dfe[`S${vectors}`]).toBe("N_0");
    const alike = await derived(`${text(hosts, vectors, size)}; ${size} = 100; S${vectors}(0) = 100`);
    expect(alike.dfe[`S${vectors}`]).toBe("N_0");
  });
});

describe("a strain that is always present", () => {
  const SPILLOVER = `S' = L - (a*I_1 + z + b*I_2 + m)*S; I_1' = (a*I_1 + z)*S - k*I_1; I_2' = b*I_2*S - k*I_2
    L = 10; a = 0.001; z = 0.001; b = 0.0005; m = 0.01; k = 0.21`;
  // S is the smaller root of a m S² − (a L + k (z + m)) S + k L.
  const middle = 0.001 * 10 + 0.21 * 0.011;
  const S = (middle - Math.sqrt(middle ** 2 - 4 * 1e-5 * 2.1)) / 2e-5;

  test("leaves no disease-free state, and the other strain has an invasion number", async () => {
    const got = await derived(SPILLOVER);
    expect([got.dfe, got.values.dfe, got.values.R0]).toEqual([null, null, null]);
    expect(got.values.relatedNumbers.invasion).toBeCloseTo((0.0005 * S) / 0.21, 10);
  });

  test("makes R0 an invasion number where the file names the other as the infection", async () => {
    const got = await derived(`${SPILLOVER}; infected: I_2`);
    expect(got.values.R0).toBeCloseTo((0.0005 * S) / 0.21, 10);
    expect(got.caveats.join()).toContain("invasion number");
  });
});

describe("a hypothesis says how far it reaches", () => {
  const scopeOfA5 = async (text) => (await derived(text)).hypotheses[4];

  test("where it is proved", async () => {
    expect(await scopeOfA5("S' = m - b*S*I - m*S; I' = b*S*I - g*I")).toMatchObject({
      scope: "all values",
      detail: "",
    });
  });

  test("where it needs a proviso", async () => {
    const got = await scopeOfA5(
      "S' = r*S*(1 - S/K) - d*S - b*S*I; I' = b*S*I - g*I; r = 2; d = 1; K = 5; b = 1; g = 1",
    );
    expect(got).toMatchObject({ verdict: "holds", scope: "under provisos", detail: "Provided that r - d > 0." });
  });

  test("where a rate of decay is 0 at the given values", async () => {
    const got = await scopeOfA5("S' = m - b*S*I - m*S + w*R; I' = b*S*I - g*I; R' = g*I - w*R; w = 0");
    expect(got).toMatchObject({ scope: "given values", detail: expect.stringContaining("must be positive") });
  });
});

test("a strain's number carries the index of its states, in whatever order they stand", async () => {
  const got = await derived("S' = 1 - S - a*S*I_1 - b*S*I_2; I_2' = b*S*I_2 - g*I_2; I_1' = a*S*I_1 - g*I_1");
  expect(got.abbreviations).toMatchObject({ R_0_1: "a/g", R_0_2: "b/g" });
});

test("a caveat says where the disease-free state is negative", async () => {
  const got = await derived("S' = m - b*S*I - m*S - h; I' = b*S*I - g*I; m = 1; h = 2; b = 1; g = 1");
  expect(got.caveats.join()).toContain("formula for S is negative");
});

test("where a pathogen is shed, the numbers of both usual splits are given", async () => {
  const text =
    "S' = m - b*S*W - c*S*I - m*S; I' = b*S*W + c*S*I - g*I; W' = x*I - d*W; b = 1; c = 1; g = 2; x = 3; d = 1; m = 1";
  const got = await derived(text);
  expect([got.values.R0, got.values.relatedNumbers.otherSplit]).toEqual([
    expect.closeTo(1.5, 12),
    expect.closeTo(2, 12),
  ]);
  const point = { b: 2, c: 3, g: 5, x: 7, d: 11 };
  expect(mathjsAt(point, got.abbreviations)(got.relatedNumbers.otherSplit.formula)).toBeCloseTo(3 / 5 + 14 / 55, 12);
  expect(summary(modelIn(text))).toContain("other split");
});
