import { describe, expect, test } from "vitest";
import { check } from "../../src/library/claims/check.ts";
import { derive } from "../../src/library/derivation/derive.ts";
import { bisect, brief, expectNear, run } from "../helpers/simulation.ts";

const VALUES = "L = 0.01; m = 0.01; b = 0.5; T = 5; g = 0.2; S(0) = 1";
const SURVIVAL = Math.exp(-0.05);
const LATENT = `S' = L - b*S*I - m*S; E' = b*S*I - exp(-m*T)*b*S(t - T)*I(t - T) - m*E; I' = exp(-m*T)*b*S(t - T)*I(t - T) - (g + m)*I`;
/** The integral of exp(−rate·s) over the stay. */
const overStay = (rate) => -Math.expm1(-5 * rate) / rate;

/** Each has the expected cases from one, discounted at a rate r. That is R0 at r = 0, and 1 at the growth rate. */
const RENEWALS = {
  "a fixed latent period": [LATENT, (r) => (0.5 * SURVIVAL * Math.exp(-5 * r)) / (0.21 + r)],
  "the same with E among the infected": [
    `${LATENT}; infected: E, I`,
    (r) => (0.5 * SURVIVAL * Math.exp(-5 * r)) / (0.21 + r),
  ],
  "a fixed infectious period": [
    "S' = L - b*S*I - m*S; I' = b*S*I - b*exp(-m*T)*S(t - T)*I(t - T) - m*I",
    (r) => 0.5 * overStay(0.01 + r),
  ],
  "one that is too short to spread": [
    "S' = L - b*S*I/10 - m*S; I' = b*S*I/10 - b*exp(-m*T)*S(t - T)*I(t - T)/10 - m*I",
    (r) => 0.05 * overStay(0.01 + r),
  ],
  "a latent stage that transmits": [
    "format: 2; f = b*S*(I + E/2); S' = L - f - m*S; E' = f - exp(-m*T)*f(t - T) - m*E; I' = exp(-m*T)*f(t - T) - (g + m)*I",
    (r) => 0.25 * overStay(0.01 + r) + (0.5 * SURVIVAL * Math.exp(-5 * r)) / (0.21 + r),
  ],
  "a fixed stay after progression": [
    "S' = L - b*S*I - m*S; E' = b*S*I - (g + m)*E; I' = g*E - g*exp(-m*T)*E(t - T) - m*I",
    (r) => ((0.5 * 0.2) / (0.21 + r)) * overStay(0.01 + r),
  ],
  "two delays": [
    "S' = L - b*S*(I(t - T) + I(t - 2*T)) - m*S; I' = b*S*(I(t - T) + I(t - 2*T)) - (g + m)*I",
    (r) => (0.5 * (Math.exp(-5 * r) + Math.exp(-10 * r))) / (0.21 + r),
  ],
};

test.each(Object.entries(RENEWALS))("R0 and the growth rate with %s", async (_, [text, cases]) => {
  const { values } = await derive(brief(`${text}; ${VALUES}`));
  expectNear(values.R0, cases(0), 1e-9);
  expectNear(
    values.growthRate,
    bisect((r) => cases(r) - 1, cases(0) > 1 ? 0 : -2, 1),
    1e-9,
  );
});

test("a simulation grows at that rate, and settles at the endemic equilibrium", async () => {
  const { values } = await derive(brief(`${LATENT}; ${VALUES}`));
  const { I } = run(`${LATENT}; ${VALUES}; I(0) = 1e-20`, 101, { times: [100, 101] }).states;
  expectNear(Math.log(I[1] / I[0]), values.growthRate);
  const { final } = run(`${LATENT}; ${VALUES}; I(0) = 0.01`, 2500);
  for (const [state, x] of Object.entries(values.endemic[0].state)) expectNear(final[state], x, 1e-5);
});

describe("what a delay would make wrong is left out, with the reason", () => {
  test("stability, the Jacobian and the final size", async () => {
    const found = await derive(brief(`${LATENT}; ${VALUES}`));
    expect([found.jacobian, found.stability.dfe, found.positivity, found.outbreak]).toEqual([null, null, null, null]);
    for (const key of ["jacobian", "stability.dfe", "positivity"]) expect(found.reasons[key]).toMatch(/a delay/);
    expect(found.values.endemic[0]).toMatchObject({ stable: null, eigenvalues: [] });
  });

  test("claims on anything but R0, equilibria and simulations", async () => {
    const lines = [
      "@R0 = b*L*exp(-m*T)/(m*(g + m))",
      "@R0 = b*L/(m*(g + m))",
      "dfe(S) = L/m",
      "rate(S + E + I) = L - m*(S + E) - (g + m)*I",
    ];
    const { claims } = await check(brief([LATENT, VALUES, ...lines.map((line) => `check ${line}`)].join("; ")));
    expect(claims.map(({ verdict }) => verdict)).toEqual(["holds", "fails", "holds", "undecided"]);
    expect(claims[3].reason).toBe("rate does not treat a delay");
  });

  test("R0 where recovery follows an earlier number of cases", async () => {
    const { R0, reasons } = await derive(brief(`S' = L - b*S*I - m*S; I' = b*S*I - g*I(t - T) - m*I; ${VALUES}`));
    expect([R0, reasons.R0]).toEqual([null, expect.stringContaining("I has a delayed loss")]);
  });

  test("the equilibria where a fixed stay holds an unknown part of a total", async () => {
    const { values, reasons } = await derive(
      brief(`S' = g*I(t - T) - b*S*I; I' = b*S*I - g*I; R' = g*I - g*I(t - T); ${VALUES}`),
    );
    expect([values.R0, values.endemic]).toEqual([2.5, null]);
    expect(reasons.endemic).toMatch(/depend on the history/);
  });
});
