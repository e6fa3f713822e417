import { expect, test } from "vitest";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { claimOf, claimsOf } from "../helpers/claims.ts";
import { formulaOf } from "../helpers/models.ts";

const r = String.raw;
const valueOf = (text, point = {}) => evaluate(formulaOf(text), (name) => valueOf(point[name]));

const HOST_VECTOR = `
S' = m - a*S*W - m*S
I' = a*S*W - (g + m)*I
U' = n - b*U*I - n*U
W' = b*U*I - n*W`;

test.each([
  ["rate(E) = beta*S*I - (sigma - mu)*E", "sign", "the sign of mu is wrong"],
  ["rate(E) = beta*S*I - (gamma + mu)*E", "symbol", "gamma stands where sigma belongs"],
  ["det(@V) = (sigma + beta)*(gamma + beta)", "symbol", "beta stands throughout where mu belongs"],
  ["trace(@V) = sigma + gamma + 3*mu", "number", "3 stands where 2 belongs"],
  ["I = (gamma + mu)/sigma*E; at steady state", "inverted", "the fraction (gamma + mu)/sigma is upside down"],
  ["rate(E) = beta*S - (sigma + mu)*E", "factor", "the factor I is missing from beta*S"],
  ["rate(E) = beta*S*I - gamma*(sigma + mu)*E", "factor", "the factor gamma does not belong"],
  ["rate(E) = beta*S*I - (sigma + mu + gamma + beta)*E", "several", "the terms gamma and beta do not belong"],
  ["rate(S) = Lambda - beta*S*I", "term", "the term -mu*S is missing"],
  ["@R0 = beta*Lambda*sigma/(mu*(sigma + mu))", "factor", "the factor 1/(gamma + mu) is missing"],
  ["rate(E) = beta*S*I - k*E; where k = sigma - mu", "sign", "in k, the sign of mu is wrong"],
  ["@V = [[sigma + mu, 0], [sigma, gamma + mu]]", "sign", "at (2,1), the sign is wrong"],
  ["@V = [[sigma + mu, -sigma], [0, gamma + mu]]", "transpose", "it is the transpose of the right matrix"],
  [
    "@V = [[gamma + mu, -sigma], [0, sigma + mu]]",
    "permutation",
    "its rows and columns are the right ones in the order 2, 1",
  ],
  ["@V = -@V", "sign", "every entry has the wrong sign"],
  ["@V = [[sigma + mu, 0, 1], [-sigma, gamma + mu, 1]]", "term", "column 3 does not belong"],
  ["mu in eigenvalues(dfe(@J))", "sign", "the sign is wrong"],
])("%s", async (statement, kind, text) => {
  expect(await claimOf(statement)).toMatchObject({ verdict: "fails", diagnosis: [{ kind, text }] });
});

test("two slips in a short formula are found together", async () => {
  const { diagnosis } = await claimOf("@R0 = beta*Lambda*gamma/(mu*(sigma - mu)*(gamma + mu))");
  expect(diagnosis).toMatchObject([{ kind: "several", repaired: "beta*Lambda*sigma/(mu*(sigma + mu)*(gamma + mu))" }]);
});

test("a counterexample is inside the assumptions, and has both values", async () => {
  const model = "S' = 1 - b*S*I - S\nI' = (1 - p - q)*b*S*I - g*I\nA' = (p + q)*b*S*I - A\ng in [20, 30]";
  const { counterexample: at, values, derived } = await claimOf("@R0 = (1 - p)*b/g", model);
  expect(valueOf("p + q", at)).toBeLessThan(1);
  expect(valueOf("(g - 20)*(30 - g)", at)).toBeGreaterThanOrEqual(0);
  expect(valueOf(values.derived)).toBeCloseTo(valueOf("(1 - p - q)*b/g", at), 12);
  expect(valueOf(derived, at)).toBeCloseTo(valueOf(values.derived), 12);
  expect(valueOf(values.printed)).toBeCloseTo(valueOf("(1 - p)*b/g", at), 12);
});

test("a counterexample at a steady state is one", async () => {
  const { counterexample: at, derived } = await claimOf("R = I; at steady state");
  for (const rate of [
    "Lambda - beta*S*I - mu*S",
    "beta*S*I - (sigma + mu)*E",
    "sigma*E - (gamma + mu)*I",
    "gamma*I - mu*R",
  ]) {
    expect(valueOf(rate, at)).toBeCloseTo(0, 10);
  }
  expect(Math.min(...Object.values(at).map((x) => valueOf(x)))).toBeGreaterThan(0);
  expect(derived).toBe("gamma*I/mu");
});

test("a linear relation at a steady state is put right by a linear one", async () => {
  const { derived } = await claimOf("S = Lambda/mu + 3*I; at steady state");
  const at = { Lambda: "7", mu: "2", sigma: "3", gamma: "5", beta: "11", I: "1/10" };
  expect(valueOf(derived, at)).toBeCloseTo(valueOf("Lambda/mu - (sigma + mu)*(gamma + mu)*I/(mu*sigma)", at), 12);
});

test("an unstable matrix is shown by an eigenvalue", async () => {
  const { counterexample: at, reason } = await claimOf("[[a - 1, 0], [1, -1]] is stable; for positive a");
  expect(reason).toBe(`it has the eigenvalue ${valueOf("a - 1", at)} there`);
});

test("the effect on the number is given", async () => {
  const { effect } = await claimOf("@R0 = beta*Lambda/(mu*(gamma + mu))");
  expect(Number(effect.printed)).toBeCloseTo(0.5 / 0.21, 5);
  expect(Number(effect.derived)).toBeCloseTo((0.5 / 0.21) * (0.25 / 0.26), 5);
});

test("a wrong V is followed into its inverse and into R0, and a further slip is new", async () => {
  const claims = await claimsOf(`
check "V": @V = [[sigma + mu, 0], [-sigma, gamma]]
check "inverse": inv(@V) = [[1/(sigma + mu), 0], [sigma/(gamma*(sigma + mu)), 1/gamma]]
check "R0": @R0 = beta*Lambda*sigma/(mu*gamma*(sigma + mu))
check "other": @R0 = beta*Lambda/(mu*(gamma + mu))`);
  expect(claims.map(({ inherits }) => inherits)).toEqual([undefined, ["V"], ["V"], undefined]);
  expect(claims.map(({ verdict }) => verdict)).toEqual(Array(4).fill("fails"));
});

test("a wrong abbreviation is traced to where it began", async () => {
  const claims = await claimsOf(r`
let $\Omega = \frac{\gamma + \mu}{\sigma}$
check "1": $I = \frac{\gamma + \mu}{\sigma} E$; at steady state
check "2": $R = \frac{\gamma}{\mu} \Omega E$; at steady state
check "3": $\gamma \Omega E - \mu R = 0$; at steady state
check "4": $R = \frac{\beta}{\mu} \Omega E$; at steady state`);
  expect(claims.map(({ inherits }) => inherits)).toEqual([undefined, ["1"], ["1"], undefined]);
  expect(claims[3].diagnosis.map(({ text }) => text)).toEqual([
    "beta stands where gamma belongs",
    "it also carries the error of “1”",
  ]);
});

test("a false statement on stability is its own error, whatever matrix was printed", async () => {
  const claims = await claimsOf("check dfe(@J) = -identity(4)\ncheck dfe(@J) is stable");
  expect(claims.map(({ verdict, inherits }) => [verdict, inherits])).toEqual([
    ["fails", undefined],
    ["fails", undefined],
  ]);
});

test("a formula that is off by an earlier one's factor inherits it", async () => {
  const claims = await claimsOf(`
check "I": endemic(I) = (@R0 - 1)*sigma/beta
check "R": endemic(R) = gamma*sigma*@R0/(mu*beta) - gamma*sigma/(mu*beta)`);
  expect(claims[1].inherits).toEqual(["I"]);
});

test("another convention for R0 is told from a wrong R0", async () => {
  const kinds = async (printed, model) => (await claimOf(`@R0 = ${printed}`, model)).diagnosis?.map(({ kind }) => kind);
  expect(await kinds("a*b/(n*(g + m))", HOST_VECTOR)).toEqual(["convention"]);
  expect(await kinds("a*b/(n*g)", HOST_VECTOR)).not.toEqual(["convention"]);
  expect(
    await kinds("(b + v)/g", "S' = 1 - b*S*I - S\nI' = b*S*I - (g - v)*I\nassume: g > v\nnew infections: I = b*S*I"),
  ).toEqual(["convention"]);
});

test("an error is inherited where its wrong part also stands rightly elsewhere", async () => {
  const lines = `
check "E": E = beta*S*I/(gamma + mu); at steady state
check "I": I = sigma/(gamma + mu)*x; at steady state; where x = beta*S*I/(gamma + mu)`;
  expect((await claimsOf(lines))[1]).toMatchObject({ verdict: "fails", inherits: ["E"] });
});

test("a derived formula has no terms that cancel across brackets", async () => {
  const model = `
C' = p*I - (a + b + m)*C + c*H
H' = b*C + q*I - (c + d + m)*H
I' = r*I - (p + q + s + m)*I`;
  const formula = "(2*r + m*(p + q + s + m))*((p + a + m)*(q - c - d - m) + b*c) + d*(p*b + q*(p + a + m))";
  const { derived } = await claimOf(`${formula} = 1`, model);
  const point = { p: "2", a: "3", m: "5", c: "7", b: "11", q: "13", d: "17", r: "19", s: "23" };
  expect(valueOf(derived, point)).toBe(valueOf(formula, point));
  expect(derived).not.toMatch(/\bs\b[^()]* - \(p \+ q \+ s \+ m\)/);
});

test("a wrong number is not inherited by another scenario", async () => {
  const claims = await claimsOf(
    `check "low": initial(@total) = 500; in scenario low\ncheck "high": initial(@total) = 500; in scenario high
scenario high: beta = 0.001`,
  );
  expect(claims.map(({ verdict, inherits }) => [verdict, inherits])).toEqual(Array(2).fill(["fails", undefined]));
});

test("a derived formula keeps the model's definitions of rates", async () => {
  const model = `
S' = -b*S*I - c*S*A
I' = b*S*I + c*S*A - (k + l)*I
A' = k*I - A/T
b = w*p, c = w*q, k = k_1*(1 - exp(-k_2*t)), l = l_1*exp(-2*l_2*t)`;
  const derived = async (x) => (await claimOf(`${x} = 1`, model)).derived;
  expect(await derived("-1/entry(@J, 3, 2)")).toBe("-1/k");
  expect(await derived("1/subs(-entry(@J, 2, 2), S, 0)")).toMatch(/^1\/\((k \+ l|l \+ k)\)$/);
  expect(await derived("rate(S)")).not.toMatch(/[wpq]/);
  expect(await derived("diff(rate(S), w)")).not.toMatch(/[bc]/);
});

test("an error is followed through a derived quantity that is a sum", async () => {
  const claims = await claimsOf(`
let gain = Lambda + rate(I)
check "general": gain = Lambda + sigma*E - gamma*I
check "special": subs(gain, I, S^2) = Lambda + sigma*E - gamma*S^2`);
  expect(claims.map(({ inherits }) => inherits)).toEqual([undefined, ["general"]]);
});
