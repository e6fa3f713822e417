import { describe, expect, test } from "vitest";
import { imbalances } from "../../../src/analysis/dynamics/imbalances.ts";
import { summary } from "../../../src/report/summary/index.ts";
import { derived } from "../../helpers/derivation.ts";
import { modelOf } from "../../helpers/models.ts";

const read = (lines) => modelOf(lines.replaceAll(";", "\n"));
const summaryOf = (lines) => summary(read(lines));

test("a direction that is proved for one strain names the condition that it leads", async () => {
  const strains = "S' = L - a*S*I - b*S*J - m*S; I' = a*S*I - g*I; J' = b*S*J - g*J - r*J/(1 + h*J)";
  const at = (a) =>
    derived(`${strains}; L = 1, m = 0.1, g = 0.2, r = 1, h = 5, a = ${a}, b = 0.2`, { bifurcation: "L" });
  const [first, second] = [await at(0.1), await at(0.01)];
  expect(first.bifurcation).toMatchObject({ direction: "forward", uses: ["R_0_2 < 1"] });
  expect(second.values.bifurcation).toBe("backward");
  expect(second.bifurcation.direction).not.toBe("forward");
});

test("a proof of positivity names the ceiling that it needs, and no other", async () => {
  const lines = "S' = m*(1 - x) - b*S*I - m*S; I' = b*S*I - (g + m)*I; x' = k*x*(1 - x)*(w*I - 1); x(0) = 1.5";
  expect((await derived(lines)).positivity.map(({ within }) => within)).toEqual([["x <= 1"], [], []]);
  expect(summaryOf(lines)).toMatch(/negative from a start with x <= 1\n +the initial values break x <= 1/);
});

test("a bound on a total says what else it needs", async () => {
  const caveats = async (lines) => (await derived(lines)).totals.map((total) => total.caveats);
  expect(await caveats("x' = L - m*x; w' = k*x - d*w")).toEqual([[], ["together with the other bounds"]]);
  expect(await caveats("S' = g*I - b*S*I; I' = b*S*I - g*I; at t = 5: I = I + 10")).toEqual([
    ["between the changes at given times"],
  ]);
  expect(summaryOf("S' = -b*S*I - d; I' = b*S*I - g*I")).toContain("S + I never grows while no state is negative");
});

test("formulas keep a population's size as a symbol", async () => {
  const got = await derived(
    "A' = r*(A + B)*(1 - (A + B)/K) - c*A*I - m*A; B' = c*A*I - m*B; S' = g*I - b*S*B; I' = b*S*B - g*I;" +
      "r = 0.5, K = 5000, m = 0.1, c = 0.0002, b = 0.00005, g = 0.1; A(0) = 4000, S(0) = 770, I(0) = 7",
  );
  const { N_0, ...others } = got.abbreviations;
  expect(N_0).toBe("777");
  expect(JSON.stringify([got.endemic, got.stability, got.lyapunov, got.sensitivity, others])).not.toMatch(/\b777\b/);
});

describe("the summary", () => {
  test("has what is proved of stability, and what that assumes", () => {
    const text = summaryOf("S' = L - b*S*I - m*S; I' = (1 - p)*b*S*I - (g + m)*I; R' = p*b*S*I + g*I - m*R");
    expect(text).toContain("disease-free: locally stable if R0 < 1, unstable if R0 > 1");
    expect(text).toContain("endemic: locally stable wherever it exists\n");
    expect(text).toMatch(/assumed +p < 1/);
  });

  test("has the final size", () => {
    // The root of s = 0.95·exp(−0.8(1 − s)).
    let s = 0;
    for (let i = 0; i < 200; i++) s = 0.95 * Math.exp(-0.8 * (1 - s));
    const text = summaryOf("S' = -b*S*I; I' = b*S*I - g*I; b = 0.16, g = 0.2; S(0) = 0.95, I(0) = 0.05");
    expect(text).toContain(`S falls from 0.95 to ${s.toPrecision(6)}`);
  });
});

test.each([
  ["A' = L - (s + m)*A; B' = s*A - m*B; m = -log(p); p = 0.9", 0],
  ["A' = L - (s - log(p))*A; B' = s*A + log(p)*B", 0],
  ["A' = L - (s + m)*A; B' = s*A - m*B; m = b - r", 0],
  ["A' = L - (s + m)*A; B' = r*s*A - m*B", 0],
  ["A' = L - (s + m)*A; B' = s*A/n - m*B", 0],
  ["A' = L - (s + m)*A; B' = p*s*A - m*B; C' = q*s*A - m*C; p = 0.3, q = 0.5, s = 1, m = 0.1", 0],
  ["A' = L - (s + m)*A; B' = p*s*A - m*B; C' = q*s*A - m*C; p = 0.9, q = 0.5, s = 1, m = 0.1", 1],
  ["A' = L - (s + m)*A; B' = (s + k)*A - m*B", 1],
])("%s has %i unbalanced flows", (lines, count) => expect(imbalances(read(lines)).value).toHaveLength(count));
