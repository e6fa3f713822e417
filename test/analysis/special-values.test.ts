import { describe, expect, test } from "vitest";
import { derived } from "../helpers/derivation.ts";

const VITAL =
  "S' = m*N - b*S*I/N - m*S + w*R; I' = b*S*I/N - (g + m)*I; R' = g*I - (m + w)*R; N = 1000; b = 0.3; g = 0.1";
const OPEN =
  "S' = L - b*S*I/N - m*S + w*R; I' = b*S*I/N - (g + m)*I; R' = g*I - (m + w)*R; N = S + I + R; b = 0.3; g = 0.1";

describe("values that close a population", () => {
  test.each([`${VITAL}; m = 0; w = 0.01`, `${OPEN}; L = 0; m = 0; w = 0.01; S(0) = 999; I(0) = 1`])(
    "give the endemic point of SIRS without births: %s",
    async (text) => {
      const { values } = await derived(text);
      expect(values.endemic).toMatchObject([{ stable: true }]);
      expect(values.endemic[0].state.I).toBeCloseTo((1000 * (1 - 1 / 3) * 0.01) / 0.11, 9);
      expect(values.complete).toBe(true);
    },
  );

  test("are found where births equal deaths", async () => {
    const got = await derived(
      "S' = n*N - b*S*I/N - d*S; I' = b*S*I/N - (g + d)*I; R' = g*I - d*R; N = S + I + R; n = 0.02; d = 0.02; b = 0.3; g = 0.1; S(0) = 999; I(0) = 1",
    );
    expect(got.values.endemic).toMatchObject([{ state: { S: 400, I: 100, R: 500 }, stable: true }]);
    expect(got.endemicGaps).toHaveLength(1);
    expect(got.values.R0).toBeCloseTo(2.5, 12);
  });

  test("leave a caveat where the disease-free state is 0/0", async () => {
    expect((await derived(`${OPEN}; L = 0; m = 0; w = 0`)).caveats[0]).toMatch(/formula for S has no value/);
  });
});

test("a zero that empties the endemic point is among its conditions, and no other zero", async () => {
  expect((await derived(`${VITAL}; m = 0; w = 0`)).endemicConditions).toEqual([["R_0 > 1", "m + w > 0"]]);
  expect((await derived(`${VITAL}; m = 0; w = 0.01`)).endemicConditions).toEqual([["R_0 > 1"]]);
});

describe("an incidence in I^p", () => {
  const POWER = "S' = 1 - S*I^p/10 - S/10; I' = S*I^p/10 - 0.4*I";

  test("has R0 = 0 above p = 1", async () => {
    expect((await derived(`${POWER}; p = 2`)).values.R0).toBe(0);
  });

  test.each(["p = 1", "p = 0.5", "infected: I"])("has no R0 and no stable verdict with %s", async (line) => {
    const got = await derived(`${POWER}; ${line}`);
    expect([got.R0, got.stability?.dfe ?? null]).toEqual([null, null]);
    expect(got.reasons.R0).toMatch(/slope of I\^p/);
  });

  test("is no obstacle in a denominator", async () => {
    expect((await derived("S' = 1 - b*S*I/(1 + I^p) - S; I' = b*S*I/(1 + I^p) - g*I")).R0).toBe("b/g");
  });
});

test("a size from the initial values stays a name in formulas, and is a number in the line to copy", async () => {
  const got = await derived("T' = -b*T*V; I' = b*T*V - d*I; V' = p*I - c*V; T(0) = 4000");
  expect(got.R0).toBe("sqrt(b*p*N_0/(d*c))");
  expect(got.inferences.dfe.override).toBe("disease-free: T = 4000");
});

test("among proportions the recovered are not infected", async () => {
  const got = await derived("s' = m - m*s - (b - a)*s*i; i' = b*s*i - (m + g + a)*i + a*i^2; r' = g*i - m*r + a*i*r");
  expect(got.infected).toEqual(["i"]);
});

test("infection from outside is named as the reason why there is no R0", async () => {
  const got = await derived("S' = m - b*S*I - z*S - m*S; I' = b*S*I + z*S - (g + m)*I");
  expect(got.reasons.R0).toMatch(/^I gains z\*S even with no one infected/);
});

test("a disease-free state that leaves the starting compartment empty says so", async () => {
  const got = await derived("S' = -b*S*I - v*S; V' = v*S - e*b*V*I; I' = b*(S + e*V)*I - g*I; S(0) = 99; I(0) = 1");
  expect(got.inferences.dfe.text).toContain('add "disease-free: S = 99"');
});

test("each strain of a coinfection has its boundary equilibrium", async () => {
  const got = await derived(
    `S' = L - (x + y)*S - m*S + g*I; I' = x*S - y*I - (g + m)*I; J' = y*S - s*x*J + g*C - (m + d)*J
     C' = y*I + s*x*J - (g + m + d)*C; x = a*(I + C)/N; y = b*(J + C)/N; N = S + I + J + C`,
  );
  expect(got.endemicConditions.flat().sort()).toEqual(["R_0_1 > 1", "R_0_2 > 1"]);
});

test("deaths from crowding are no unbalanced flow", async () => {
  const got = await derived("S' = (a - k*N)*S - b*S*I; I' = b*S*I - (d + k*N)*I; N = S + I");
  expect(got.imbalances).toEqual([]);
});

test("an exit rate that holds a root is known to be positive, and transmission is the bifurcation parameter", async () => {
  const got = await derived("T' = s + r*T*(1 - T/M) - d*T - k*V*T; I' = k*V*T - a*I; V' = n*a*I - c*V - k*V*T");
  expect(got.hypotheses.at(-1)).toMatchObject({ verdict: "holds", detail: "" });
  expect(got.bifurcation.parameter).toBe("k");
});

describe("a vector with life stages", () => {
  const TICKS = `L' = b*A - (d + m)*L - c*L^2; X' = d*L - p*d*L*I/H - (e + n)*X; Y' = p*d*L*I/H - (e + n)*Y
    A' = e*(X + Y) - u*A; I' = q*Y*(H - I)/H - g*I
    b = 20; c = 0.001; d = 0.1; m = 0.1; p = 0.6; H = 100; e = 0.1; n = 0.05; u = 0.1; q = 0.05; g = 0.02`;

  test("has the R0 of its infection, and not that of its own growth", async () => {
    const got = await derived(TICKS);
    const larvae = ((20 * 0.1 * 0.1) / (0.15 * 0.1) - 0.2) / 0.001;
    expect(got.infected).toEqual(["Y", "I"]);
    expect(got.values.R0).toBeCloseTo(Math.sqrt((0.6 * 0.1 * larvae * 0.05) / (100 * 0.15 * 0.02)), 9);
  });

  test("lays eggs without an unbalanced flow", async () => {
    expect((await derived(TICKS)).imbalances).toEqual([]);
  });
});

test("the force of infection is the whole of it, where only a share is latent", async () => {
  const got = await derived(
    "S' = A - b*S*T - m*S; L' = (1 - p)*b*S*T - q*b*L*T - (v + m)*L; T' = p*b*S*T + q*b*L*T + v*L - (m + d)*T",
  );
  expect(got.endemicPolynomials[0].meaning).toBe("b*T");
});

test("the polynomial is in an infected state rather than in the susceptibles", async () => {
  const got = await derived(
    "S' = A - d*S - (a - b*I/(m + I))*S*I + w*R; I' = (a - b*I/(m + I))*S*I - (d + g)*I; R' = g*I - (d + w)*R",
  );
  expect(got.endemicPolynomials[0].meaning).toBe("I");
});
