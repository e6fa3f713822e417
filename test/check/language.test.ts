import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { QUANTITIES } from "../../src/check/functions/model.ts";
import { SIGNATURES } from "../../src/check/functions/table.ts";
import { CLAUSES } from "../../src/check/language/clauses.ts";
import { PROPERTIES } from "../../src/check/decide/statement.ts";
import { claimOf, claimsOf, SEIR } from "../helpers/claims.ts";

const r = String.raw;
const R0 = "beta*Lambda*sigma/(mu*(sigma + mu)*(gamma + mu))";
const CUBIC = "a*x^3 + b*x^2 + c*x + d";
const CARDANO = r`for real a, b, c, d; where i = sqrt(-1), $U = \sqrt[3]{W + \sqrt{W^2 + Q^3}}$, $T = \sqrt[3]{W - \sqrt{W^2 + Q^3}}$,
  Q = (3*a*c - b^2)/(9*a^2), W = (9*a*b*c - 27*a^2*d - 2*b^3)/(54*a^3)`;

// Each row is a true statement, and a false one beside it.
const PAIRS = [
  [`@R0 = ${R0}`, `@R0 = ${R0} + 1e-30`],
  ["if(beta > 77 and beta < 76, 1, 0) = 0", "if(beta > 77 and beta < 77.001, 1, 0) = 0"],
  ["sin(2*beta) = 2*sin(beta)*cos(beta)", "sin(1000000*pi*beta) = 0"],
  [`${R0} = @R0`, `2*${R0} = @R0`],
  ["@R0 = beta*S*sigma/((sigma + mu)*(gamma + mu))", "@R0 = beta*I*sigma/((sigma + mu)*(gamma + mu))"],
  [r`$\frac{dS}{dt} = \Lambda - \beta SI - \mu S$`, r`$\dot S = \Lambda - \beta SI + \mu S$`],
  ["rate(@total) = Lambda - mu*N", "rate(@total) = Lambda"],
  [r`dfe(@states) = $(\Lambda/\mu, 0, 0, 0)$`, "dfe(@states) = [Lambda/mu, 0, 0]"],
  ["[Lambda/mu, 0, 0, 0] is an equilibrium", "[Lambda/mu, 0, 0, 1] is an equilibrium"],
  ["endemic(I) = mu/beta*(R_0 - 1)", "endemic(I) = mu/beta*R_0"],
  ["transitions([E, S]) = [(sigma + mu)*E, -rate(S)]", "transitions(E) = -(sigma + mu)*E"],
  ["jacobian(infections(@infected), @infected) = [[0, beta*S], [0, 0]]", "infections(I) = sigma*E"],
  ["@K = @F*@V^-1", "@K = inv(@V)*@F"],
  ["submatrix(@J, [I, E], [E, S]) = [[sigma, 0], [-sigma - mu, beta*I]]", "entry(@J, E, S) = entry(@J, 1, 2)"],
  ["row(@V, I) = [-sigma, gamma + mu]", "column(@V, I) = [-sigma, gamma + mu]"],
  ["rows(@states) = 4 and columns(@J) = 4 and rank(@F) = 1", "rows(@states) = 4 and rank(@V) = 1"],
  ["adjugate(A)*A = det(A)*identity(3); where A = general(a, 3)", "adjugate(A) = inv(A); where A = general(a, 3)"],
  ["cofactor(general(a, 2), 1, 2) = -a_21", "minor(general(a, 2), 1, 2) = -a_21"],
  ["det(general(a, 2)) = a_11*a_22; where a_12 = 0", "det(general(a, 2)) = a_11*a_22"],
  ["trace(compound(A, 3)) = 3*trace(A); where A = general(a, 4)", "compound(general(a, 2)) = a_11*a_22"],
  [
    "multiplicative_compound(general(a, 3), 3) = det(general(a, 3))",
    "multiplicative_compound(general(a, 2)) = a_11 + a_22",
  ],
  [
    "transpose(A) = table(entry(A, j, i), i, j, 2); where A = general(a, 2)",
    "identity(2) = table(if(i < j, 1, 0), i, j, 2)",
  ],
  ["[[@V, @F], [0*@F, @V]]^2 = [[@V^2, @V*@F + @F*@V], [0*@F, @V^2]]", "diag(1, 2) = diag(2, 1)"],
  ["measure(-@V, 1) = -mu", 'measure(-@V, "inf") = -mu'],
  ["measure([[1, 4], [0, 1]], 2) = 3", "measure([[1, 4], [0, 1]], 2) = 5"],
  [
    "det(general(a, 2)) >= 0; given a_11 >= abs(a_12), a_22 >= abs(a_21)",
    "det(general(a, 2)) >= 0; given a_11 >= abs(a_12), a_22 >= a_21",
  ],
  ["max(x, y) + max(-x, -y) >= 0; for real x, y", "min(x, y) + min(-x, -y) >= 0; for real x, y"],
  ["subs(w^2, w, beta) = beta^2", "subs(w^2, w, beta) = beta"],
  ["radius(@K) = @R0", "radius([[0, 4], [1, 0]]) = 4"],
  ["-mu in eigenvalues(dfe(@J))", "mu in eigenvalues(dfe(@J))"],
  ["-0.26 in eigenvalues(-@V)", "-0.25 in eigenvalues(-@V)"],
  ["eigenvalues(@V) = [gamma + mu, sigma + mu]", "eigenvalues(@V) = [gamma + mu, gamma + mu]"],
  ["coefficients(charpoly(@V, z), z) = [1, -trace(@V), det(@V)]", "coefficient(charpoly(@V, z), z, 1) = trace(@V)"],
  ["hurwitz(z^3 + a*z^2 + b*z + c, z, 2) = a*b - c", "hurwitz(z^3 + a*z^2 + b*z + c, z, 2) = a*c - b"],
  [
    `discriminant(${CUBIC}, x) = b^2*c^2 - 4*a*c^3 - 4*b^3*d - 27*a^2*d^2 + 18*a*b*c*d`,
    "discriminant(x^2 + p*x + q, x) = 4*q - p^2",
  ],
  [`U + T - b/(3*a) in roots(${CUBIC}, x); ${CARDANO}`, `U - T - b/(3*a) in roots(${CUBIC}, x); ${CARDANO}`],
  [
    `-(U + T)/2 - b/(3*a) + i*sqrt(3)/2*(U - T) in roots(${CUBIC}, x); ${CARDANO}`,
    `-(U + T)/2 - b/(3*a) + i*sqrt(3)*(U - T) in roots(${CUBIC}, x); ${CARDANO}`,
  ],
  ["solve(rate(R), R) = gamma*I/mu", "subs(rate(S), [S, I], [0, 1]) = 0"],
  ["elasticity(@R0, gamma) = -gamma/(gamma + mu)", "elasticity(@R0, beta) = -1"],
  ["integral(1/z - 1, z, 1, S) = log(S) - S + 1", "integral(1/z^2, z, 1, S) = 1/S - 1"],
  [r`solution(Lambda - mu*z, z, 0) = $\frac{\Lambda}{\mu}(1 - e^{-\mu t})$`, r`solution(-mu*z, z, 1) = $e^{\mu t}$`],
  ["limit(Lambda/mu + exp(-mu*t), t) = Lambda/mu", "limit(beta*I/(1 + I), I) = 0"],
  [
    "order(@states + h*subs(f, @states, @states + h*f/2), h) = 2; where f = rate(@states)",
    "order(@states + h*rate(@states), h) = 2",
  ],
  ["rate(x) = mu*(1 - x) - beta*x*I; where x = mu*S/Lambda", "rate(x) = mu*(1 - x); where x = mu*S/Lambda"],
  ["rate(S) = Lambda; where S = E - I, E = I", "rate(S) = Lambda; where I = 0"],
  [r`$I^* = \frac{\sigma}{\gamma + \mu} E^*$; at steady state`, "I = sigma/(gamma + mu)*E"],
  ["S = Lambda/(mu*@R0); at steady state", "S = Lambda/mu; at steady state"],
  ["R = gamma*I/mu; given rate(R) = 0", "R = gamma*I/mu; given rate(I) = 0"],
  ["rate(S) >= 0; where S = 0", "rate(S) >= 0"],
  ["rate(N) <= 0; where N = Lambda/mu", "rate(N) < 0; given N >= Lambda/mu"],
  ["a > 0 implies a*(1 + b^2) > 0; for real a, b", "a > 0 implies a*b^2 > 0; for real a, b"],
  ["diff(@R0, gamma) < 0", "diff(@R0, sigma) < 0"],
  ["inv(@V) >= 0", "@V >= 0"],
  ["@V is an M-matrix and -@V is Metzler and @V is a Z-matrix", "@V is Metzler or -@V is an M-matrix"],
  ["-@V is negatively dominant by columns", "-@V is negatively dominant by rows"],
  ["dfe(@J) is stable iff @R0 < 1", "dfe(@J) is stable iff @R0 < 2"],
  ["@R0 > 2 implies dfe(@J) is not stable", "not (@R0 > 2) implies dfe(@J) is stable"],
  ["@J is stable; at steady state", "dfe(@J) is stable"],
  ["roots(z^2 + a*z + b, z) is stable iff (a > 0 and b > 0); for real a, b", "a^2 > 0; for real a"],
  ["sqrt(a^2) = a; for positive a", "sqrt(a^2) = a; for real a"],
  ["max(beta, mu) = (beta + mu + abs(beta - mu))/2", "max(beta, 1e-9) = beta"],
  ["max([beta, mu]) = max(mu, beta) and min(beta) = beta", "min([beta, mu]) = max(mu, beta)"],
  ["log(beta*mu) = log(beta) + log(mu)", "log(beta*mu) = log(beta) + log(mu) + 1e-45"],
  ["sqrt((beta + mu)^2) = beta + mu", "sqrt((beta - 1000)^2) = 1000 - beta"],
  ["if(t < 30, 1, 0) + if(t >= 30, 1, 0) = 1", "if(t >= 30 and t < 31, 0, beta) = beta"],
  ["sin(mu)^2 + cos(mu)^2 = 1", "sin(mu)^2 + cos(mu)^2 = 2"],
  ["1e300*1e300 = 1e200^3", "1e300*1e300 = 1.5"],
  ["@R0 = 2.29", "@R0 = 2.28"],
  [r`1.06/1988 = $5.33 \times 10^{-4}$`, r`1.06/1988 = $5.330 \times 10^{-4}$`],
  ["@R0 = 2; at values", "10/3 = 3"],
  ["dfe([S, mu]) = [1000, 0.01]", "dfe([S, mu]) = [1000, mu]"],
  ["dfe(S) = 1000", "dfe(S) = 900"],
  ["@R0 = 2.3; within 1%", "@R0 = 2.3; within 0.01"],
  ["@R0 < 1; in scenario low", "@R0 < 1; at values"],
  ['value(@R0) = 5*value(@R0, "low")', 'value(@R0, "low") > value(@R0)'],
  ["initial(N) = 995; where I(0) = 5", "initial(N) = 995"],
  ["at(N, 50) = 1000.0", "final(N) = 1000.0; until 50; where S(0) = 0"],
];

describe("a true claim holds, and a false one beside it fails", () => {
  test.each(PAIRS)("%s", async (truth, falsehood) => {
    expect(await claimOf(truth)).toMatchObject({ verdict: "holds" });
    expect(await claimOf(falsehood)).toMatchObject({ verdict: "fails" });
  });
});

test("a peak agrees with the closed form for SIR", async () => {
  const model = "S' = -b*S*I\nI' = b*S*I - g*I\nb = 0.002\ng = 0.5\nS(0) = 999\nI(0) = 1";
  const closed = "1000 - g/b*(1 + log(b*999/g))";
  expect(await claimOf(`peak(I, 60) = ${closed}`, model)).toMatchObject({ verdict: "holds", method: "floating point" });
  expect(await claimOf(`peak(I, 60) = ${closed} + 0.01`, model)).toMatchObject({ verdict: "fails" });
  expect(await claimOf("at(S, peak_time(I)) = g/b; until 60; within 0.01%", model)).toMatchObject({ verdict: "holds" });
});

test("a PRCC is compared only with a tolerance, and only where samples agree", async () => {
  const model =
    "S' = 1 - b*S*I - S\nI' = b*S*I - g*I - u*R\nR' = -R\nb in [1, 2]\ng in [1, 2]\nu in [1, 2]\ninfected: I";
  const lines = [
    "prcc(@R0, b) > 0.9",
    "prcc(@R0, g) = 0.97; within 0.05",
    "prcc(@R0, b) = 0.97",
    "prcc(@R0, u) = 0; within 0.1",
  ];
  const claims = await claimsOf(lines.map((line) => `check ${line}`).join("\n"), model);
  expect(claims.map(({ verdict }) => verdict)).toEqual(["holds", "fails", "undecided", "holds"]);
});

test("among competing strains, an endemic state is picked by what it lacks", async () => {
  const model = "S' = m - (a*I + b*J + m)*S\nI' = (a*S - g)*I\nJ' = (b*S - h)*J\na = 3, b = 2, g = 1, h = 1, m = 1";
  const verdictOf = async (claim) => (await claimOf(claim, model)).verdict;
  expect(await verdictOf("endemic(S, J) = g/a and endemic(S, [I]) = h/b")).toBe("holds");
  expect(await verdictOf("endemic(S, I) = g/a")).toBe("fails");
  expect(await verdictOf("endemic(@J, J) is stable and endemic(@J, I) is not stable; at values")).toBe("holds");
  for (const which of ["", ", [I, J]", ", a"]) expect(await verdictOf(`endemic(S${which}) = g/a`)).toBe("undecided");
});

describe("stability with three or more infected states", () => {
  const TRACED = `
S' = L - (a*E + b*I)*S - m*S
Q' = p*(a*E + b*I)*S - (m + q)*Q
E' = (1 - p)*(a*E + b*I)*S - (m + s)*E
I' = s*E + q*Q - (m + g)*I`;
  const HOST_VECTOR = `
S' = m - a*S*W - m*S
E' = a*S*W - (s + m)*E
I' = s*E - (g + m)*I
U' = n - b*U*I - n*U
W' = b*U*I - n*W`;

  test.each([
    ["dfe(@J) is stable iff @R0 < 1", "holds", TRACED],
    ["@F - @V is stable iff @R0 < 1", "holds", TRACED],
    ["@R0 < 2 implies dfe(@J) is stable", "fails", TRACED],
    ["2*@F - @V is stable iff @R0 < 1/2", "holds", TRACED],
    ["@R0 < 1 implies dfe(@J) + diag(2*m, 0, 0, 0) is stable", "fails", TRACED],
    ["dfe(@J) is stable; given subs(@R0, p, 0) < 1, subs(@R0, p, 1) < 1", "holds", TRACED],
    ["dfe(@J) is stable; given subs(@R0, p, 0) < 1", "fails", TRACED],
    ["@R0 > 1; given subs(@R0, a, 0) > 1", "holds", TRACED],
    ["subs(@R0, a, 0) > 1; given @R0 > 1", "fails", TRACED],
    ["dfe(@J) is stable iff a*b*s < n*(s + m)*(g + m)", "holds", HOST_VECTOR],
    ["dfe(@J) is stable iff a*b < n*(g + m)", "fails", HOST_VECTOR],
  ])("%s %s", async (statement, verdict, model) => {
    expect(await claimOf(statement, model)).toMatchObject({ verdict });
  });

  test("R0 is no threshold where V may be unstable itself", async () => {
    const model = `${TRACED.replace("(m + g)*I", "(m + g - c)*I")}\ninfected: Q, E, I\nnew infections: Q = p*(a*E + b*I)*S, E = (1 - p)*(a*E + b*I)*S`;
    expect(await claimOf("trace(@K) < 1 implies dfe(@J) is stable", model)).toMatchObject({ verdict: "fails" });
  });
});

test("an endemic state without a closed form has its number", async () => {
  const model = "I' = b*I*(1 - I)*(1 + I + I^2) - g*I\nb = 2\ng = 1\ninfected: I";
  expect(await claimOf(`endemic(I) = ${(0.5 ** (1 / 3)).toFixed(4)}`, model)).toMatchObject({ verdict: "holds" });
  expect(await claimOf("endemic(I) = 1 - g/b", model)).toMatchObject({ verdict: "undecided" });
});

test.each([
  ["@R0 = beta*Lambda*sigma/(mu*(sigma + mu)*(alpha + mu))", /has no alpha/],
  ["diff(@R0, bta) = @R0/beta", /has no bta/],
  [r`beta/mu = $1/\mu\beta$`, /other reading/],
  [r`beta/mu + gamma/sigma = $1/\mu\beta + 1/\sigma\gamma$`, /other reading/],
  [r`beta < mu; given $1/\mu\beta < 1$`, /other reading/],
  ["@R0 = 2", /at values/],
  ["peak(I) = 120", /until/],
  ["1/mu = 3; where mu = 0", /divides by zero/],
  ["a = 1; where a = b + 1, b = a", /itself/],
  ["det(@states) = 1", /square/],
  ["@V + @J = 0", /cannot be added/],
  ["S = 1; given mu + 1 = 0", /no point/],
  ['unchecked "the figure is absent"', /figure is absent/],
])("%s is undecided", async (statement, reason) => {
  expect(await claimOf(statement)).toMatchObject({ verdict: "undecided", reason: expect.stringMatching(reason) });
});

test("a statement that is too large for a proof is still refuted", async () => {
  expect(await claimOf("general(a, 7) is stable")).toMatchObject({
    verdict: "fails",
    reason: expect.stringMatching(/eigenvalue/),
  });
});

test("an equation that the model assumes may be used", async () => {
  const model = "S' = -S\nA' = p*S - A\nI' = q*S - I\nassume: p + q = 1";
  expect(await claimOf("rate(@total) = -A - I", model)).toMatchObject({ verdict: "holds" });
  expect(await claimOf("rate(@total) = -A", model)).toMatchObject({ verdict: "fails" });
});

test("abbreviations that grow without bound are undecided", async () => {
  const chain = (count, body) => Array.from({ length: count }, (_, i) => `let a${i} = ${body(`a${i + 1}`)}\n`).join("");
  const doubling = await claimsOf(`${chain(60, (a) => `${a} + mu*${a}`)}check a0 = 1`);
  const deep = await claimsOf(`${chain(3000, (a) => `(${a} + 1)*mu`)}check a0 = 1`);
  expect([...doubling, ...deep].map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/too large/),
    expect.stringMatching(/too deeply/),
  ]);
});

test("a number needs the values that it rests on", async () => {
  const claim = await claimOf("@R0 = 2.29", SEIR.replace("gamma = 0.2", ""));
  expect(claim).toMatchObject({ verdict: "undecided", reason: "there is no value for gamma" });
});

test("agreement to 50 digits is not called a proof", async () => {
  expect(await claimOf("log(beta*mu) = log(beta) + log(mu)")).toMatchObject({ method: "50 digits" });
  expect(await claimOf("exp(beta + mu) = exp(beta)*exp(mu)")).toMatchObject({ method: "exact" });
});

test("the size of a closed population may be named, and is never guessed", async () => {
  const model = "S' = -b*S*I\nI' = b*S*I - g*I\nR' = g*I";
  expect(await claimOf("@R0 = b*N_0/g", model)).toMatchObject({ verdict: "holds" });
  expect(await claimOf("@R0 = b/g", model)).toMatchObject({ verdict: "undecided" });
  expect(await claimOf("@R0 = b/g; where N_0 = 1", model)).toMatchObject({ verdict: "holds" });
});

test("where overrides a let, also inside another", async () => {
  const claims = await claimsOf(r`
let $k_1 = \sigma - \mu$, D = k_1*(gamma + mu)
check "as printed": det(@V) = D
check "mended": det(@V) = D   # a comment
  from "eq. (3); see #2"
  where k_1 = sigma + mu`);
  expect(claims).toMatchObject([{ verdict: "fails" }, { verdict: "holds", from: "eq. (3); see #2" }]);
});

test("the language's words stay free as names", async () => {
  const model = "S' = in - rate*S - is*S*(1 - value)\nconstructor' = from*S - constructor";
  const claims = await claimsOf(
    "check entry(@J, 1, 1) = -rate - is(1 - value)\ncheck entry(@J, constructor, S) = in + from - in",
    model,
  );
  expect(claims.map(({ verdict }) => verdict)).toEqual(["holds", "holds"]);
});

test.each([
  ['check "x": @R0', /needs a relation/],
  ['check "x" @R0 = 1', /colon/],
  ['check "x": @R00 = 1', /no quantity @R00/],
  ['check "x": det(@V, 2) = 1', /write det\(M\)/],
  ['check "x": @V is tidy', /no property/],
  ['check "x": @R0 = 1; expect nothing', /verdict is expected/],
  ['check "x": @R0 = 1; perhaps', /no clause/],
  ['check "x": @R0 = 1; in scenario lw', /did you mean low/],
  ['check "x": @R0 = 1; within -1', /positive number/],
  ['check "x": @R0 = ', /./],
  ["let beta = 2*mu", /name of the model/],
  ["let a = 1\nlet a = 2", /already/],
  ["let 2 = a", /name is expected/],
])("%s is refused with its line", async (lines, message) => {
  await expect(claimsOf(lines, "S' = -beta*S*mu\nscenario low: beta = 1")).rejects.toMatchObject({
    name: "InputError",
    line: expect.toBeOneOf([3, 4]),
    message: expect.stringMatching(message),
  });
});

test("the manual has every function, quantity, clause and property", () => {
  const manual = readFileSync(new URL("../../docs/checking.md", import.meta.url), "utf8");
  const usages = [...SIGNATURES.values()].map(({ usage }) => usage);
  const words = [...usages, ...QUANTITIES.keys(), ...Object.keys(CLAUSES)].map((word) => `\`${word}`);
  expect([...words, ...PROPERTIES.keys()].filter((word) => !manual.includes(word))).toEqual([]);
});

test("R_0 is the reproduction number in a model that uses R(0)", async () => {
  const model = "S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I; N = 1000; S(0) = N - I(0) - R(0); I(0) = 1; R(0) = 100";
  expect(await claimOf("R_0 = b/g", model)).toMatchObject({ verdict: "holds" });
  expect(await claimOf("initial(S) = 899; at values", model)).toMatchObject({ verdict: "holds" });
});

test("an integral across a pole is not taken", async () => {
  expect(await claimOf("integral(1/z^2, z, -1, 1) = -2")).toMatchObject({ verdict: "undecided" });
});
