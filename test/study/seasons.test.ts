import { describe, expect, test } from "vitest";
import { derive, readModel, scan, simulate } from "../../src/index.ts";
import { seasonsOf } from "../../src/report/seasons/seasons.ts";
import { summary } from "../../src/report/summary/index.ts";

const periodic = async (text: string) => {
  const found = await seasonsOf(readModel(text));
  if (!found?.value) throw new Error(found?.reason ?? "not seasonal");
  return found.value;
};

/** With one infected state, R0 is the mean of b·S over the mean of the exit rate. */
const sir = (b: string, more = ""): string => `
S' = m - b*S*I - m*S
I' = b*S*I - (g + m)*I
R' = g*I - m*R
b = ${b}
g = 0.48, m = 0.02
${more}`;

const SEIR = `
beta(t) = beta_0*(1 + epsilon*cos(2*pi*t))
S' = mu - beta*S*I - mu*S
E' = beta*S*I - (sigma + mu)*E
I' = sigma*E - (gamma + mu)*I
mu = 0.02, beta_0 = 13.2, epsilon = 0.8, sigma = 6, gamma = 12
`;

describe("the period", () => {
  test.each([
    ["2 + cos(2*pi*(t - 30)/365)", 365, 4],
    ["2 + cos(2*pi*t/6)/2 + sin(2*pi*t/4 + 1)", 12, 4],
    ["2*sin(t)^2", 2 * Math.PI, 2],
    ["if(mod(t + 1, 7) < 5, 3, 1)", 7, 34 / 7],
    ["4*(t/3 - floor(t/3))", 3, 4],
    ["if(cos(t) > 0.5, 3, 0)", 2 * Math.PI, 2],
  ])("of %s is found", async (rate, period, R0) => {
    const expected = { period, R0, averagedR0: R0, growthRate: (R0 - 1) / 2 };
    expect(await periodic(sir(rate))).toEqual(
      Object.fromEntries(Object.entries(expected).map(([key, x]) => [key, expect.closeTo(x, 6)])),
    );
  });

  test.each([
    [sir("2 + cos(t) + cos(sqrt(2)*t)"), /no common multiple/],
    [sir("2 + exp(-t)*cos(t)"), /exp\(-t\) does not repeat/],
    [sir("if(t < 30, 2, 1)"), /does not repeat/],
    [sir("2 + cos(t^2)"), /does not repeat/],
    [sir("2 + a*cos(t)"), /no value is given for a/],
    [sir("2 + cos(t)", "at t = 5: g = 1"), /g changes at a single time/],
    [sir("2 + cos(t)", "when I > 0.1: g = 1"), /a change on a condition/],
    [sir("2", "every 1 from t = 0 until 9: S = S/2"), /comes to an end/],
    [sir("2", "every 1 from t = 0: I = I + 0.01"), /brings in cases/],
    [sir("steps([0, 1], [2, 3])"), /table/],
  ])("is refused with its reason: %#", (text, reason) => expect(periodic(text)).rejects.toThrow(reason));

  test("is not sought where time bears only on a count", async () => {
    expect(await seasonsOf(readModel(sir("2", "C' = (1 + cos(t))*I")))).toBeUndefined();
  });
});

describe("pulses", () => {
  test.each([0.02, 4e-5])("of vaccination meet the closed form, with the death rate %d", async (m) => {
    const [p, T] = [0.3, 2];
    const mean = 1 - (p * Math.expm1(m * T)) / (m * T * (p + Math.expm1(m * T)));
    const text = sir("20", `every ${T} from t = 5: S = (1 - ${p})*S, R = R + ${p}*S`).replace("m = 0.02", `m = ${m}`);
    expect((await periodic(text)).R0 / ((20 * mean) / (0.48 + m))).toBeCloseTo(1, 6);
  });

  test("keep the size of a closed population", async () => {
    const text = `S' = -b*S*I + g*I + w*V\nI' = b*S*I - g*I\nV' = -w*V\nevery 1 from t = 0: S = S/2, V = V + S/2
b = 0.001, g = 0.2, w = 0.1, S(0) = 990, I(0) = 10`;
    const after = 500 / (1 - Math.exp(-0.1) / 2);
    expect((await periodic(text)).R0).toBeCloseTo((0.001 * (1000 + (after * Math.expm1(-0.1)) / 0.1)) / 0.2, 6);
  });

  test("of treatment count as an exit", async () => {
    const found = await periodic(sir("2", "every 4 from t = 0: I = I/5"));
    expect(found.R0).toBeCloseTo(2 / (0.5 + Math.log(5) / 4), 7);
    expect(found.averagedR0).toBeCloseTo(found.R0, 7);
  });

  test("may switch a parameter", async () => {
    const found = await periodic(sir("9", "every 10 from t = 0: b = 3\nevery 10 from t = 4: b = 1"));
    expect(found.R0).toBeCloseTo(1.8 / 0.5, 7);
  });
});

describe("the threshold", () => {
  test("follows a population that itself has seasons", async () => {
    // The mean of the logistic population is that of r, over c.
    const text = `S' = (1 + 1.5*cos(t))*S - c*S^2 - b*S*I\nI' = b*S*I - g*I\nc = 0.001, b = 0.002, g = 0.5, S(0) = 10`;
    expect((await periodic(text)).R0).toBeCloseTo(4, 6);
  });

  test("follows the shares of a growing population", async () => {
    // The share of S has the closed form of pulse vaccination, with the birth rate in place of the death rate.
    const text = `N = S + I + R\nS' = B*N - m*S - b*S*I/N\nI' = b*S*I/N - (g + m)*I\nR' = g*I - m*R
every 1 from t = 0: S = S/2, R = R + S/2\nB = 0.3, m = 0.1, b = 8, g = 0.9, S(0) = 100`;
    const share = 1 - (0.5 * Math.expm1(0.3)) / (0.3 * (0.5 + Math.expm1(0.3)));
    expect((await periodic(text)).R0).toBeCloseTo(8 * share, 6);
  });

  test("is where a few cases return to their number in a simulation", async () => {
    const { R0, averagedR0 } = await periodic(SEIR);
    const model = readModel(`${SEIR.replace("13.2", `${13.2 / R0}`)}S(0) = 1, I(0) = 1e-14`);
    const [before, after] = simulate(model, { until: 6, times: [5, 6], rtol: 1e-10 }).states.I;
    expect(after / before).toBeCloseTo(1, 6);
    expect(averagedR0).toBeCloseTo((13.2 * 6) / (6.02 * 12.02), 8);
  });

  test("survives growth that would overflow", async () => {
    expect((await periodic(sir("3000 + 1000*cos(2*pi*t)"))).growthRate).toBeCloseTo(2999.5, 4);
  });

  test("leads the summary, and leaves R0 as it was", async () => {
    const model = readModel(SEIR);
    const { values } = await derive(model);
    expect(values.R0).toBeCloseTo(1.8 * values.periodic!.averagedR0!, 8);
    expect(summary(model, undefined, await seasonsOf(model))).toMatch(/^periodic R0 +1\.01834/);
  });

  test("is an output", () => {
    const { outputs } = scan(readModel(SEIR), { vary: ["epsilon = 0, 0.8"], outputs: ["periodic_R0/averaged_R0"] });
    expect(outputs[0].output).toBe("periodic_R0/averaged_R0");
    expect(outputs[0].values).toEqual([expect.closeTo(1, 7), expect.closeTo(1.01833682926 / 1.09452131276, 7)]);
  });
});
