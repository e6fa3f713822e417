// Claims whose truth is known by hand, on the edges where a general formula or a few samples mislead.
import { describe, expect, test } from "vitest";
import { claimOf } from "../../helpers/claims.ts";

const MODEL = `
S' = Lambda - beta*S*I - mu*S
E' = beta*S*I - (sigma + mu)*E
I' = sigma*E - (gamma + mu)*I
let x, y, w be positive
let a, b, c be real
`;

const THETA_SCHEME = "order(@states + h*rate(@states) + a*h^2*rate(rate(@states)), h)";

// Each row is a true statement, and a false one beside it.
const DECIDED = {
  "ranks and degrees": [
    ["rank(dfe(@J)) = 2; given @R0 = 1", "rank(dfe(@J)) = 3; given @R0 = 1"],
    ["rank(dfe(@J)) = 3; given @R0 > 1", "rank(dfe(@J)) = 2; given @R0 < 1"],
    ["rank(dfe(@J)) = 2 iff @R0 = 1", "rank(dfe(@J)) = 2 iff @R0 > 1"],
    ["@R0 = 1 implies rank(dfe(@J)) < 3", "rank(dfe(@J)) = 3 implies @R0 > 1"],
    ["@R0 = 1; given rank(dfe(@J)) = 2", "@R0 = 2; given rank(dfe(@J)) = 2"],
    ["rank(@F) = 0; where beta = 0", "rank(@F) = 1; where beta = 0"],
    ["rank([[a, b], [b, a]]) = 1; given a = b, a > 0", "rank([[a, b], [b, a]]) = 2; given a^2 = b^2"],
    ["subs(rank([[a, 1], [1, a]]), a, 1) = 1", "subs(rank([[a, 1], [1, a]]), a, 1) = 2"],
    ["dfe(rank([[I, E]])) = 0", "dfe(rank([[I, E]])) = 1"],
    ["rank([[sqrt(x*y), sqrt(x)], [sqrt(y), 1]]) = 1", "rank([[sqrt(x*y), sqrt(x)], [sqrt(y), 1]]) = 2"],
    ["rank([[sin(x), 1 - cos(x)], [1 + cos(x), sin(x)]]) < 2", "rank([[x, y], [2*x, 2*y]]) = 2"],
    ["degree(a*z^2 + z, z) = 1; given a = 0", "degree(a*z^2 + z, z) = 2; given a = 0"],
    ["degree(mu*z^2 + z, z) = 1; where mu = 0", "degree(mu*z^2 + z, z) = 2; where mu = 0"],
    ["roots(a*z^2 + z + 1, z) is stable; given a = 0", "roots(a*z^2 + z - 1, z) is stable; given a = 0"],
    ["roots(mu*z^2 + z + 1, z) = [-1]; where mu = 0", "roots(mu*z^2 + z + 1, z) = [-1, 0]; where mu = 0"],
    [`${THETA_SCHEME} = 2; given a = 1/2`, `${THETA_SCHEME} = 1; given a = 1/2`],
  ],
  limits: [
    ["limit(exp(-mu*t)*x + y, t) = x + y; where mu = 0", "limit(exp(-mu*t)*x + y, t) = y; where mu = 0"],
    ["limit(exp(-I*t), t) = 1; given I = 0", "limit(exp(-I*t), t) = 0; given I = 0"],
    ["limit((a*t + 1)/(a*t + 2), t) = 1/2; given a = 0", "limit((a*t + 1)/(a*t + 2), t) = 1; given a = 0"],
    ["limit(a*t + x, t) = x; given a = 0", "limit(1/(1 + mu*t), t) = 0; where mu = 0"],
    ["limit(t^3*exp(-x*t), t) = 0", "limit(t*exp(-x*t), t) = 1/x"],
    ["limit(1/(1 + exp(-mu*t)), t) = 0; where mu = -1", "limit(1/(1 + exp(-mu*t)), t) = 1; where mu = -1"],
    ["limit(exp(x*t)/(exp(x*t) + exp(-y*t)), t) = 1", "limit(1/(1 + mu*exp(t)), t) = 0; where mu = 0"],
    ["solution(x - mu*z, z, y) = y + x*t; where mu = 0", "solution(x - a*z, z, y) = y; given a = 0"],
  ],
  signs: [
    ["abs(mu) = 1; where mu = -1", "abs(mu) = mu; where mu = -1"],
    ["subs(abs(x), x, -2) = 2", "subs(abs(x), x, a) = a"],
    ["measure([[0, mu], [mu, 0]], 1) = 1; where mu = -1", "measure([[0, mu], [mu, 0]], 1) = -1; where mu = -1"],
    ["radius([[0, -x], [x, 0]]) = x", "radius([[0, 1], [a, 0]]) < 1; given a < 1"],
    ["radius([[0, a], [b, 0]]) = sqrt(abs(a*b))", "radius([[1, a], [1, 1]]) = 1 + sqrt(abs(a))"],
    ["(a^3)^(1/3) = a", "(a^3)^(1/3) = abs(a)"],
    ["x^(1/3) > 0", "a^(1/3) >= 0"],
    ["a != 0; given a/(b - c) = 1", "a > 0; given a/(b - c) = 1"],
    ["if(a > b, a, b) >= a", "if(a >= 1, a - 1, 1) > 0"],
  ],
  branches: [
    ["sqrt(x + 16 - 8*sqrt(x)) = abs(4 - sqrt(x))", "sqrt(x + 16 - 8*sqrt(x)) = 4 - sqrt(x)"],
    ["sqrt(1 - cos(x)^2) = abs(sin(x))", "sqrt(1 - cos(x)^2) = sin(x)"],
    ["sqrt(log(x/10^9)^2) = abs(log(x/10^9))", "sqrt(log(x/10^9)^2) = -log(x/10^9)"],
    ["sqrt(x + 1 + 2*sqrt(x)) = 1 + sqrt(x)", "sqrt(x + 10^16 - 2*10^8*sqrt(x)) = 10^8 - sqrt(x)"],
    ["sqrt(a*b)*sqrt(a*c) = abs(a)*sqrt(b*c)", "sqrt(a*b)*sqrt(a*c) = a*sqrt(b*c)"],
    ["sqrt((1 + cos(x))/2) = abs(cos(x/2))", "sqrt((1 + cos(x/1000))/2) = cos(x/2000)"],
    ["sqrt(exp(2*a) - 2*exp(a) + 1) = abs(exp(a) - 1)", "sqrt(exp(2*a) - 2*exp(a) + 1) = exp(a) - 1"],
    ["(a^2)^x = abs(a)^(2*x)", "(a^2)^x = abs(a)^x"],
    ["max(a, b) + min(a, b) = a + b", "min(x, 10^40) = x"],
    ["max(a, b, c) = max(a, max(b, c))", "if(x > 10^6 and y > 10^6 and w > 10^6 and a > 10^6, 1, 0) = 0"],
    ["abs(a*b) = abs(a)*abs(b)", "abs(a + b) = abs(a) + abs(b)"],
    ["max(a, b) = (a + b + abs(a - b))/2", "if(a >= 1, 1, 0) = if(a > 1, 1, 0)"],
  ],
  "tiny differences": [
    ["log(1 + 10^(-90)*x) > 0", "log(1 + 10^(-90)*x) <= 0"],
    ["sin(x)^2 + cos(x)^2 = 1", "sin(x)^2 + cos(x)^2 = 1 + 10^(-120)"],
    ["cos(10^(-80)) < 1", "cos(10^(-80)) = 1"],
    ["sqrt(2 + 10^(-150)) > sqrt(2)", "sqrt(2 + 10^(-150)) = sqrt(2)"],
    ["log(1 + exp(-400)) > 0", "log(1 + exp(-400)) = 0*x"],
    ["sin(10^(-60)) < 10^(-60)", "sin(10^(-60)*x) = 10^(-60)*x"],
    ["sqrt(2)*sqrt(3) >= sqrt(6)", "sqrt(2)*sqrt(3) > sqrt(6)"],
    ["exp(10^(-200)) != 1", "exp(10^(-200)*x) = 1"],
  ],
};

// These are out of reach, and must not be called the opposite of what they are.
const TRUE_BUT_HARD = [
  "log(1 + exp(-5000)) > 0",
  "cos(10^(-500)) < 1",
  "sin(x) < x",
  "1 - exp(-x) < x",
  "log(1 + x) < x",
  "sqrt(x^2 + 1) > x",
  "exp(x) > 1 + x + x^2/2",
  "rank(dfe(@J)) = 2; given @R0 >= 1, @R0 <= 1",
];
const FALSE_BUT_HARD = [
  "log(1 + exp(-5000)) = 0*x",
  "sin(x)^2 + cos(x)^2 = 1 + 10^(-2000)",
  "if(a >= b, 1, 0) = if(a > b, 1, 0)",
  "sqrt(log(x/10^90)^2) = -log(x/10^90)",
  "sqrt(x + 10^80 - 2*10^40*sqrt(x)) = 10^40 - sqrt(x)",
  "rank(dfe(@J)) = 3; given @R0 >= 1",
  "rank(dfe(@J)) = 3; given @R0 >= 1, @R0 <= 1",
  "@R0 = 1 implies rank(dfe(@J)) = 3",
  "limit(exp(-mu*t), t) = 0; given mu = 0",
  "limit(exp(-mu*t), t) = 0; where mu = -1",
  "1/a > 0; given a = 0",
  "sqrt(-1 - a^2) >= 0",
  "solve(a*z - a, z) = 1; given a = 0",
  "integral(abs(x), x, -1, 1) = 0",
  "integral(1/z^2, z, mu, 1) = -2; where mu = -1",
];

const verdictOf = async (statement) => (await claimOf(statement, MODEL)).verdict;

describe.each(Object.entries(DECIDED))("%s", (_, pairs) => {
  test.each(pairs.map(([truth]) => truth))("holds: %s", async (truth) => {
    const { verdict, reason } = await claimOf(truth, MODEL);
    expect(verdict, reason).toBe("holds");
  });
  test.each(pairs.map(([, falsehood]) => falsehood))("fails: %s", async (falsehood) => {
    const { verdict, reason } = await claimOf(falsehood, MODEL);
    expect(verdict, reason).toBe("fails");
  });
});

test.each(TRUE_BUT_HARD)("does not fail: %s", async (truth) => {
  expect(await verdictOf(truth)).not.toBe("fails");
});

test.each(FALSE_BUT_HARD)("does not hold: %s", async (falsehood) => {
  expect(await verdictOf(falsehood)).not.toBe("holds");
});

test("a rank at general values names the values where it is lower", async () => {
  const { verdict, reason } = await claimOf("rank([[a, 1], [1, 1]]) = 2", MODEL);
  expect(verdict).toBe("holds");
  expect(reason).toMatch(/general values.* a - 1 == 0|general values.* 1 - a == 0/);
});
