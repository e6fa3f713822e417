import { describe, expect, test } from "vitest";
import { check, control, convert, derive, readModel, simulate } from "../../src/index.ts";

const SIR = `
S' = -beta*S*I - u*S
I' = beta*S*I - g*I
beta = 0.5, g = 0.1
S(0) = 0.99, I(0) = 0.01
`;

describe("the sweep", () => {
  test("meets the Riccati solution of a linear-quadratic problem", () => {
    const { t, controls, states, cost, converged } = control(
      readModel("x' = u\nx(0) = 1\ncontrol u in [-inf, inf]\nminimise: x^2 + u^2 until 2"),
    );
    expect(converged).toBe(true);
    expect(cost).toBeCloseTo(Math.tanh(2), 9);
    t.forEach((time, i) => {
      expect(states.x[i]).toBeCloseTo(Math.cosh(2 - time) / Math.cosh(2), 7);
      expect(controls.u[i]).toBeCloseTo(-Math.sinh(2 - time) / Math.cosh(2), 7);
    });
  });

  test("maximises, with a payoff at the end and a bound that is reached", () => {
    // The adjoint is exp(t − 1), and u is the same up to its bound.
    const text = "x' = u - x\ncontrol u in [0, 0.5]\nmaximise: final(x) - u^2/2 until 1";
    const { t, controls } = control(readModel(text));
    t.forEach((time, i) => expect(controls.u[i]).toBeCloseTo(Math.min(0.5, Math.exp(time - 1)), 7));
  });

  test("solves coupled controls where clipping their joint root would be wrong", () => {
    // The root is (4/3, −2/3). With v held at 0 the best u is 1.
    const text = "x' = u\ncontrol u, v in [0, 5]\nminimise: u^2 + u*v + v^2 - 2*final(x) until 1";
    const { controls } = control(readModel(text));
    expect([controls.u[9], controls.v[9]]).toEqual([expect.closeTo(1, 7), 0]);
  });

  test("solves a cost that has no formula for its control", () => {
    const text = "x' = u\ncontrol u in [0, 5]\nminimise: exp(u) - 3*final(x) until 1";
    expect(control(readModel(text)).controls.u[0]).toBeCloseTo(Math.log(3), 7);
  });

  test("finds the jump that a direct search over its time finds", () => {
    const { cost, switching, converged } = control(readModel(`${SIR}control u in [0, 0.2]\nminimise: I + u until 60`));
    const costOfJumpAt = (time: number): number => {
      const model = readModel(`${SIR}J' = I + u\nu = if(t < ${time}, 0.2, 0)`);
      return simulate(model, { until: 60, rtol: 1e-10 }).states.J.at(-1)!;
    };
    const [jump] = switching.u.times;
    expect(converged).toBe(true);
    expect(cost).toBeCloseTo(costOfJumpAt(jump), 5);
    for (const shift of [-0.05, 0.05]) expect(costOfJumpAt(jump + shift)).toBeGreaterThan(costOfJumpAt(jump));
  });

  test("prefers suppression to the dearer solution that lets the epidemic pass", () => {
    const text = `S' = -b*S*I\nI' = b*S*I - I/10\nb = (1 - u)/2\nS(0) = 0.99, I(0) = 0.01\n`;
    const { cost, warnings } = control(readModel(`${text}control u in [0, 0.8]\nminimise: 10*I + u^2 until 100`));
    const constant = simulate(readModel(`${text}J' = 10*I + u^2\nu = 0.8`), { until: 100 }).states.J.at(-1)!;
    expect(cost).toBeLessThan(constant);
    expect(warnings.join()).toMatch(/another solution/);
  });

  test("gives a control that no direct change of its course improves", () => {
    const { t, controls, cost } = control(readModel(`${SIR}control u in [0, 0.2]\nminimise: I + 20*u^2 until 60`));
    const costWith = (bump: (time: number) => number): number => {
      const values = controls.u.map((u, i) => Math.min(0.2, Math.max(0, u + bump(t[i]))).toFixed(12));
      const model = readModel(`${SIR}J' = I + 20*u^2\nu(t) = linear([${t.join(", ")}], [${values.join(", ")}])`);
      return simulate(model, { until: 60, rtol: 1e-10 }).states.J.at(-1)!;
    };
    const own = costWith(() => 0);
    expect(own).toBeCloseTo(cost, 6);
    for (const size of [1e-3, -1e-3]) {
      for (const waves of [0, 3]) expect(costWith((time) => size * Math.cos((waves * time) / 10))).toBeGreaterThan(own);
    }
  });

  test("takes a control for each index, from a later start", () => {
    const text = "index a: 1..2\nstart: 5\nx[a]' = u[a]\nw[a] = [1, 3]\ncontrol u[a] in [0, 1]";
    const { controls, t } = control(readModel(`${text}\nminimise: sum(a, u[a]^2) - final(sum(a, w[a]*x[a])) until 6`));
    expect([t[0], controls.u_1[0], controls.u_2[0]]).toEqual([5, expect.closeTo(0.5, 7), 1]);
  });

  test("does not call a singular arc solved", () => {
    const result = control(readModel("x' = u\nx(0) = 1\ncontrol u in [-1, 1]\nminimise: x^2 until 2"));
    expect(result.converged).toBe(false);
    expect(result.switching.u.singular).toEqual([[expect.closeTo(1, 1), expect.closeTo(2, 1)]]);
    expect(result.cost).toBeCloseTo(1 / 3, 5);
  });

  test("does not stop at a stationary point of a concave cost", () => {
    const result = control(readModel("x' = -x\nx(0) = 1\ncontrol u in [-1, 1]\nminimise: x - u^2 until 1"));
    expect(result.cost).toBeCloseTo(-Math.exp(-1), 8);
  });
});

describe("the formulas", () => {
  const problem = `${SIR}control u in [0, u_max]\nminimize: I + B*u^2/2 + 3*final(I) until T\n`;

  test("are those worked out by hand", async () => {
    const { control: found } = await derive(readModel(problem));
    expect(found).toMatchObject({
      adjoints: { I: "-1 + beta*S*(lambda_S - lambda_I) + g*lambda_I" },
      endConditions: { S: "0", I: "3" },
      controls: { u: "min(u_max, max(0, S*lambda_S/B))" },
    });
  });

  test("avoid the model's own names", async () => {
    const { control: found } = await derive(readModel(problem.replaceAll("beta", "lambda_I")));
    expect(found?.names).toEqual({ S: "psi_S", I: "psi_I" });
  });

  test("decide claims", async () => {
    const claims = [
      "adjoint(S) = (lambda_S - lambda_I)*beta*I + u*lambda_S",
      "adjoint(S) = (lambda_S + lambda_I)*beta*I + u*lambda_S",
      "optimal(u) = max(0, min(lambda_S*S/B, u_max))",
      "diff(@H, u) = switching(u)",
    ];
    const result = await check(readModel(problem + claims.map((claim) => `check ${claim}\n`).join("")));
    expect(result.claims.map(({ verdict }) => verdict)).toEqual(["holds", "fails", "holds", "holds"]);
  });

  test("survive conversion", async () => {
    const model = readModel(problem);
    expect((await derive(readModel(convert(model).text))).control).toEqual((await derive(model)).control);
  });
});

describe("the lines", () => {
  test("leave their words free as names", () => {
    expect(readModel("S' = -control*S +\n  minimise\ncontrol in [0, 1]\nminimise = 2").parameters).toEqual([
      "control",
      "minimise",
    ]);
  });

  test.each([
    ["control u in [1, 0]", /wrong order/],
    ["control S in [0, 1]", /is a state/],
    ["control u", /a control has bounds/],
    ["minimise: I until 3", /no control/],
    ["control u in [0, 1]", /no cost/],
    ["control u in [0, 1]\nminimise: I", /no end time/],
    ["control u in [0, 1]\nminimise: S*final(I) until 3", /one term with final/],
    ["control u in [0, S]\nminimise: I until 3", /cannot depend on S/],
    ["control u in [0, 1]\nminimise: if(I > 0.1, 1, 0) until 3", /jumps with I/],
    ["control u in [0, 1]\nminimise: I until 3\nat t = 1: g = 1", /changes/],
    ["control u in [0, 1]\nminimise: A*I until 3", /A has no value/],
  ])("refuse %j", (lines, reason) => {
    expect(() => control(readModel(SIR + lines))).toThrow(reason);
  });
});
