import { describe, expect, test } from "vitest";
import { summary } from "../../../src/report/summary/index.ts";
import { claimOf } from "../../helpers/claims.ts";
import { derived } from "../../helpers/derivation.ts";
import { modelOf } from "../../helpers/models.ts";

const lines = (text) => text.replaceAll(";", "\n");
const cholera = (reservoir, growth = 0.17) =>
  lines(`S' = n*(H - S) - a*B/(K + B)*S; I' = a*B/(K + B)*S - r*I; B' = ${reservoir}
    n = 0.0001; H = 10000; a = 1; K = 1000000; r = 0.2; xi = 10; mb = 0.5; nb = ${growth}`);
const GROWING = lines(`N = S + I + R; S' = b*N - beta*S*I/N - mu*S; I' = beta*S*I/N - (g + mu)*I; R' = g*I - mu*R
  b = 0.03; mu = 0.01; beta = 0.5; g = 0.1`);
const CAMPAIGN = lines(`S' = -b*S*I/N - v*S; V' = v*S - e*b*V*I/N; I' = b*(S + e*V)*I/N - g*I; R' = g*I
  N = 1000; b = 0.5; g = 0.2; v = 0.01; e = 0.3; S(0) = 990; I(0) = 10`);

describe("a pathogen that grows in its reservoir", () => {
  test.each(["xi*I - (mb - nb)*B", "B*(nb - mb) + xi*I", "nb*B - mb*B + xi*I"])("decays less in %s", async (rate) => {
    expect((await derived(cholera(rate))).values.R0).toBeCloseTo(Math.sqrt(0.5 / 0.33), 12);
  });

  test("counts as new infection where it outgrows its decay", async () => {
    const { values } = await derived(cholera("xi*I - (mb - nb)*B", 0.6));
    expect(values.R0).toBeCloseTo((1.2 + Math.sqrt(1.2 ** 2 + 4)) / 2, 12);
  });
});

describe("another number under the name of R0", () => {
  test.each([
    ["beta/(b + g)", GROWING, "infected share"],
    ["3.846", GROWING, "infected share"],
    ["b/g", CAMPAIGN, "initial values"],
    ["2.475", CAMPAIGN, "initial values"],
  ])("is not called wrong: %s", async (printed, model, words) => {
    const { verdict, reason } = await claimOf(`R0 = ${printed}`, model);
    expect(verdict).toBe("undecided");
    expect(reason).toContain(words);
  });

  test("may be that of the other split", async () => {
    const claim = await claimOf("R0 = a*H*xi/(K*r*(mb - nb))", cholera("xi*I - (mb - nb)*B", 0.6));
    expect(claim.verdict).toBe("undecided");
  });

  test("excuses no other formula", async () => {
    expect((await claimOf("R0 = beta/(b + g + mu)", GROWING)).verdict).toBe("fails");
    expect((await claimOf("R0 = b/(g + e)", CAMPAIGN)).verdict).toBe("fails");
  });
});

test("a growing population has no endemic counts, which says nothing of its shares", () => {
  expect(summary(modelOf(GROWING))).toMatch(/endemic +none in the counts/);
});

test("a total with an equation is not tried with fewer members than its infected", () => {
  const text = summary(
    modelOf(
      lines(`E' = b*(N - E - I)*I - (s + d)*E; I' = s*E - (d + al)*I; N' = (a - d)*N - c*N^2 - al*I
        b = 80; s = 13; d = 0.5; al = 73; a = 1; c = 0.1`),
    ),
  );
  expect(text).not.toMatch(/A2 fails|can turn negative/);
  expect(text).toMatch(/no state turns negative while N - .* > 0/);
});

test("a run that overdraws a compartment decides no claim", async () => {
  const model = lines("S' = -b*S*I; I' = b*S*I - g*I; b = 0.5; g = 0.2; S(0) = 1; I(0) = 0.01; at t = 1: S = S - 2");
  const { verdict, reason } = await claimOf("final(I, 5) = 0.5", model);
  expect(verdict).toBe("undecided");
  expect(reason).toContain("negative");
});
