import { expect, test } from "vitest";
import { claimOf, claimsOf } from "../helpers/claims.ts";

const volterra = (weight) =>
  `S - S_star*log(S) + E - E_star*log(E) + ${weight}*(I - I_star*log(I)) is a Lyapunov function`;

test("claims that are theorems of the SEIR model", async () => {
  const claims = [
    ["@infected is eliminated", "holds"],
    ["@dfe is globally stable; given @R0 < 1", "holds"],
    ["@endemic is unique and @endemic is stable", "holds"],
    ["@R0 > 1 implies @endemic is globally stable", "holds"],
    ["@endemic is unique; given @R0 < 1", "undecided"],
    ["@R0 > 1 implies @dfe is globally stable", "undecided"],
    ["@endemic is globally stable; where mu = 0", "undecided"],
    [volterra("(sigma + mu)/sigma"), "holds"],
    [volterra("beta*S_star/(gamma + mu)"), "holds"],
    [volterra("1"), "fails"],
    ["sigma*E + (sigma + mu)*I is a Lyapunov function; given @R0 < 1, S <= Lambda/mu", "holds"],
  ];
  const found = await claimsOf(claims.map(([statement], i) => `check "${i}": ${statement}`).join("\n"));
  expect(found.map(({ verdict }, i) => [claims[i][0], verdict])).toEqual(claims);
});

test("a refuted theorem fails, unless the claim is about fewer values", async () => {
  const model = "S' = L - m*S - b*S*I*(1 + c*I)\nI' = b*S*I*(1 + c*I) - (m + g)*I";
  expect((await claimOf("@dfe is globally stable", model)).verdict).toBe("fails");
  expect((await claimOf("@dfe is globally stable; given c*L < m", model)).verdict).toBe("undecided");
});

test("an infection that ends does not make a closed population's state attract", async () => {
  const model = "S' = -b*S*I\nI' = b*S*I - g*I";
  expect((await claimOf("@infected is eliminated", model)).verdict).toBe("holds");
  expect((await claimOf("@dfe is globally stable", model)).verdict).toBe("undecided");
});

test("a function with squares serves the SIRS model with deaths from the disease", async () => {
  const model = "S' = L - b*S*I - m*S + w*R\nI' = b*S*I - (g + m + d)*I\nR' = g*I - (m + w)*R";
  const W = "(S - S_star + I - I_star + R - R_star)^2/2 + (d + 2*m)*((I - I_star*log(I))/b + (R - R_star)^2/(2*g))";
  expect((await claimOf(`${W} is a Lyapunov function`, model)).verdict).toBe("holds");
});

test.each([
  ["x + y + 1/(x*y) >= 3", "holds"],
  ["4 - x - y/x - z/y - 1/z <= 0", "holds"],
  ["x + 8/(x*y) + y >= 6", "holds"],
  ["z*(3 - x - y/x - 1/y) + (3 - y - x/y - 1/x) <= 0", "holds"],
  ["x + y + 1/(x*y) >= 3.001", "fails"],
  ["x + 8/(x*y) + y >= 6.01", "fails"],
])("the inequality of the means: %s %s", async (statement, verdict) => {
  const [claim] = await claimsOf(`let x, y, z be positive\ncheck "a": ${statement}`, "");
  expect(claim.verdict).toBe(verdict);
});
