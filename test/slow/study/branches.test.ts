import { describe, expect, test } from "vitest";
import { branches, derive, readModel } from "../../../src/index.ts";

const diagram = (text: string, vary: string) => branches(readModel(text), { vary });

/** The kinds of the special points, and each value over the one expected. */
function expectPoints(text: string, vary: string, expected: readonly [kind: string, value: number][]) {
  const found = diagram(text, vary);
  expect(found.points.map(({ kind }) => kind)).toEqual(expected.map(([kind]) => kind));
  found.points.forEach(({ value }, i) => expect(value / expected[i][1]).toBeCloseTo(1, 7));
  return found;
}

const VACCINE = `
S' = mu*N - beta*S*I/N - (mu + phi)*S + c*I + theta*V
I' = beta*(S + sigma*V)*I/N - (mu + c)*I
V' = phi*S - sigma*beta*V*I/N - (mu + theta)*V
C' = beta*S*I/N
beta = 10, N = 1e7, sigma = 0.02, mu = 0.01, c = 1, phi = 0.5, theta = 0.02
`;
/** Brauer (2004) gives this in closed form. */
const FOLD = (0.02 * 0.51 - 0.03 + 2 * Math.sqrt(0.02 * 0.98 * 1.01 * 0.5)) / 0.02;

describe("special points", () => {
  test.each(["[1, 25]", "[0, 1e6]", "[8.9, 13.4]"])("of a backward bifurcation are found over %s", (range) => {
    const found = expectPoints(VACCINE, `beta in ${range}`, [
      ["fold", FOLD],
      ["branch", 13.3825],
    ]);
    expect(found.branches.map(({ infected }) => infected).sort()).toEqual([false, true]);
    expect(found.warnings).toEqual([]);
  });

  test("are found in a closed population, beside a counter", () => {
    const closed = `${VACCINE.replace("mu*N -", "mu*(S + I + V) -")}S(0) = N - 1, I(0) = 1`;
    const { points } = expectPoints(closed, "beta in [1, 25]", [
      ["fold", FOLD],
      ["branch", 13.3825],
    ]);
    const { S, I, V, C } = points[0].state;
    expect([(S + I + V) / 1e7, C]).toEqual([expect.closeTo(1, 12), undefined]);
  });

  test("are found in a badly scaled model", () => {
    const text = `S' = mu*N - beta*S*I/N - mu*S\nE' = beta*S*I/N - (s + mu)*E\nI' = s*E - (g + mu)*I\nR' = g*I - mu*R
N = 1e7, mu = 4e-5, s = 0.125, g = 0.2`;
    const found = expectPoints(text, "beta in [0, 1000]", [["branch", (0.12504 * 0.20004) / 0.125]]);
    const endemic = found.branches.find(({ infected }) => infected)!;
    expect(endemic.stable.every(Boolean)).toBe(true);
    endemic.values.forEach((beta, i) =>
      expect((beta * endemic.states.S[i]) / 1e7 / found.points[0].value).toBeCloseTo(1, 8),
    );
  });

  test("show where one strain takes over from coexistence", () => {
    const text = `I' = a*(1 - I - J)*I - I - k*I*J\nJ' = b*(1 - I - J)*J - J + k*I*J\na = 4, k = 0.01`;
    // J invades where b/4 = 1 − 3k/4, and I dies out where 4/b = 1 + k(1 − 1/b). The stretch is far shorter than the slices' spacing.
    const found = expectPoints(text, "b in [2, 20]", [
      ["branch", 3.97],
      ["branch", 4.01 / 1.01],
    ]);
    expect(found.branches.some(({ states }) => states.I.some((x, i) => x > 0 && states.J[i] > 0))).toBe(true);
  });

  test("lie on a closed curve that touches no other", () => {
    const found = expectPoints("x' = 1 - (x - 3)^2 - (p - 5)^2", "p in [0, 10]", [
      ["fold", 4],
      ["fold", 6],
    ]);
    expect(found.branches.map(({ ends }) => ends)).toEqual([["closed", "closed"]]);
  });

  test("include a pitchfork once", () => {
    const found = expectPoints("x' = (p - 1)*(x - 5) - (x - 5)^3", "p in [0, 3]", [["branch", 1]]);
    expect(found.branches).toHaveLength(2);
  });

  test("respect a weighted conservation law", () => {
    const {
      branches: [branch],
    } = diagram("A' = 2*B - 2*k*A^2\nB' = k*A^2 - B\nA(0) = 3", "k in [0.1, 5]");
    branch.values.forEach((k, i) => expect(branch.states.A[i]).toBeCloseTo((Math.sqrt(1 + 24 * k) - 1) / (4 * k), 9));
  });
});

describe("Hopf points", () => {
  const normalForm = (s: number): string => `u = x - 5\nv = y - 5
x' = (p - 1)*u - 3*v + ${s}*u*(u^2 + v^2)\ny' = 3*u + (p - 1)*v + ${s}*v*(u^2 + v^2)`;

  test.each([
    [-0.5, "supercritical"],
    [0.5, "subcritical"],
  ])("of the normal form with the cubic term %d", (s, criticality) => {
    const [point] = expectPoints(normalForm(s), "p in [0, 2]", [["hopf", 1]]).points;
    expect(point).toMatchObject({ criticality, period: expect.closeTo((2 * Math.PI) / 3, 9) });
    expect(point.lyapunovCoefficient).toBeCloseTo((2 * s) / 3, 7);
  });

  test("of the Brusselator have the coefficient −1/2", () => {
    const [point] = expectPoints("x' = 1 - (b + 1)*x + x^2*y\ny' = b*x - x^2*y", "b in [1, 3]", [["hopf", 2]]).points;
    expect(point.lyapunovCoefficient).toBeCloseTo(-0.5, 7);
  });

  test("are found in a close pair", () => {
    const text = "a = 1e-4 - (p - 4)^2\nx' = a*(x - 1) - (y - 1)\ny' = (x - 1) + a*(y - 1)";
    const { points } = expectPoints(text, "p in [0, 10]", [
      ["hopf", 3.99],
      ["hopf", 4.01],
    ]);
    expect(points[0].criticality).toBeNull();
  });

  test("are not seen in a neutral saddle", () => {
    expectPoints("x' = p*(x - 1)\ny' = 1 - y", "p in [0.5, 2]", []);
  });
});

test("a corner is reported, and both its sides are followed", () => {
  const text = "S' = 10 - 0.1*S - b*S*I\nI' = b*S*I - 0.2*I - min(2*I, 1)";
  const found = expectPoints(text, "b in [0.001, 0.05]", [
    ["fold", 0.1 * ((Math.sqrt(0.2 * 10) + Math.sqrt(0.2)) / 9) ** 2],
    ["branch", 0.022],
  ]);
  expect(found.warnings.join()).toMatch(/corner/);
});

test.each([
  ["S' = -b*S*I\nI' = b*S*I - I\nS(0) = 1", /no isolated equilibrium/],
  ["I' = b*cos(t)*I - I", /vary with time/],
  ["I' = b*I*(1 - I) - I(t - 1)", /a delay/],
  ["I' = b*I*(1 - I) - I\nwhen I > 0.2: b = 1", /a change on a condition/],
  ["I' = b*I*(1 - I) - g*I", /g has no value/],
])("%j is refused", (text, reason) => {
  expect(() => diagram(text, "b in [0.5, 3]")).toThrow(reason);
});

test("the formula for a fold gives the point that continuation finds", async () => {
  const { values, fold } = await derive(readModel(VACCINE));
  expect(fold?.parameter).toBe("beta");
  expect(values.fold).toEqual({
    parameter: "beta",
    value: expect.closeTo(FOLD, 10),
    R0: expect.closeTo(FOLD / 13.3825, 10),
  });
});
