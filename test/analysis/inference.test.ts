import { describe, expect, test } from "vitest";
import { derived, mathjsAt } from "../helpers/derivation.ts";

const SIR = "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I";
const verdicts = ({ hypotheses }) => hypotheses.map(({ verdict }) => verdict).join(" ");

/** Expects two formulas to agree where each parameter has a value of its own. */
function expectSame(got, formula, expected) {
  const values = Object.fromEntries(got.parameters.map((name, i) => [name, 0.3 + 0.07 * i]));
  expect(mathjsAt(values, got.abbreviations)(formula)).toBeCloseTo(mathjsAt(values)(expected), 10);
}

describe("the infected compartments", () => {
  test("leave out an immune response", async () => {
    const got = await derived("x' = l - d*x - b*x*v; y' = b*x*v - a*y - p*y*w; v' = k*y - u*v; w' = c*y*w - q*w");
    expect(got.infected).toEqual(["y", "v"]);
  });

  test("are found where not all that is lost arrives", async () => {
    const got = await derived("x' = l - d*x - b*x*y; y' = s*b*x*y - a*y - p*y*w; w' = c*y*w - q*w");
    expect(got.infected).toEqual(["y"]);
    expectSame(got, got.R0, "s*b*l/(d*a)");
  });

  test("leave out hosts that grow on their own", async () => {
    const got = await derived("A' = r*A*(1 - A/K) - a*B; B' = b*B*(A - B) - (a + g)*B");
    expect(got.infected).toEqual(["B"]);
    expectSame(got, got.R0, "b*K/(a + g)");
  });

  test("leave out susceptibles that reach the incidence only through a total that cancels", async () => {
    const got = await derived("S' = r*N - f*S - c*N*S; I' = f*S - c*N*I; N = S + I; f = a*N*(b*I/N + d*I/N)");
    expect(got.infected).toEqual(["I"]);
    expectSame(got, got.R0, "a*(b + d)/c");
  });

  test("leave out those who are spared by a correction to the incidence", async () => {
    const got = await derived(`
      S' = m - f*S - m*S; I' = f*S + p*f*R - (g + m)*I; R' = g*I - p*f*R - m*R
      f = b*(1 - c*I/(h + I))*I`);
    expect(got.infected).toEqual(["I"]);
    expectSame(got, got.R0, "b/(g + m)");
  });

  test("include a pool that only feeds the infection", async () => {
    expect((await derived("S' = m - b*S*I - m*S; I' = b*S*I + k*P - g*I; P' = -k*P")).infected).toEqual(["I", "P"]);
  });

  test("are an open choice between two alike, and the reason names the line", async () => {
    const got = await derived("x' = l - d*x - a*x*u - c*x*w; u' = e*a*x*u - m*u; w' = f*c*x*w - n*w");
    expect(got.infected).toBeNull();
    expect(got.reasons.R0).toMatch(/\{u\} and \{w\}.*"infected: u"/);
    expect(got.jacobian).toHaveLength(3);
  });

  test("do not exist where infection is imported, and no equilibrium is then called endemic", async () => {
    const got = await derived("S' = 9 - S*I/100 - S/10; I' = 1 + S*I/100 - 2*I/5");
    expect([got.R0, got.values.endemic]).toEqual([null, null]);
    expect(got.values.others[0].state.I).toBeCloseTo((15 + Math.sqrt(325)) / 2, 9);
  });
});

describe("the disease-free state of a closed population", () => {
  test.each([
    ["the initial total", `${SIR}; S(0) = 990; I(0) = 10; b = 0.001; g = 0.25`, 4],
    ["a parameter N", "S' = -b*S*I/N; I' = b*S*I/N - g*I; b = 0.5; g = 0.25", 2],
    [
      "the initial total, where N is something else",
      "S' = -b*S*I/N; I' = b*S*I/N - g*I; N = 10; S(0) = 49; I(0) = 1; b = 0.5; g = 0.25",
      10,
    ],
    ["the line that gives it", `${SIR}; disease-free: S = 500; b = 0.001; g = 0.25`, 2],
    [
      "the total, shared out by vaccination",
      "S' = -b*S*I - v*S + w*V + g*I; V' = v*S - w*V; I' = b*S*I - g*I; S(0) = 100; v = 3; w = 1; b = 0.1; g = 0.5",
      5,
    ],
  ])("takes %s", async (_, text, R0) => {
    const got = await derived(text);
    expect(got.values.R0).toBeCloseTo(R0, 10);
    expect(verdicts(got)).toBe("holds holds holds holds holds");
  });

  test("keeps the initial total as a name in R0", async () => {
    const got = await derived(`${SIR}; S(0) = 990; I(0) = 10`);
    expect([got.R0, got.abbreviations.N_0]).toEqual(["b*N_0/g", "1000"]);
  });

  test("brings in a symbol for a size that is not given, and says so", async () => {
    const got = await derived(SIR);
    expect([got.R0, got.parameters]).toEqual(["b*N_0/g", ["b", "g", "N_0"]]);
    expect(got.inferences.dfe).toMatchObject({ given: false, override: "disease-free: S = N_0" });
    expect(got.inferences.dfe.text).toContain("is not given");
  });

  test("may be imposed where the population grows for ever", async () => {
    const text = "S' = a*N - b*S*I/N - d*S; I' = b*S*I/N - (d + g)*I; R' = g*I - d*R; N = S + I + R";
    const imposed = await derived(`${text}; disease-free: S = N_0`);
    expectSame(imposed, imposed.R0, "b/(d + g)");
    expect(imposed.hypotheses[3]).toMatchObject({
      verdict: "fails",
      detail: expect.stringContaining("no equilibrium"),
    });
  });
});

describe("a disease-free state that is not rational", () => {
  test("is solved by a logarithm", async () => {
    const got = await derived("S' = r*N*exp(-a*N) - d*S - b*S*I; I' = b*S*I - (d + g)*I; N = S + I");
    expectSame(got, got.R0, "b*log(r/d)/(a*(d + g))");
  });

  test("is found numerically, and R0 says so", async () => {
    const got = await derived("S' = exp(-S) - b*S*I - S; I' = b*S*I - 2*I; b = 6");
    const omega = 0.5671432904097838;
    expect(got.R0).toBeNull();
    expect(got.values.R0).toBeCloseTo(3 * omega, 10);
    expect(got.caveats.join()).toContain("found numerically");
  });
});

describe("new infections", () => {
  test.each([
    ["a factored equation", "S' = m*(1 - S) - b*S*I; I' = I*(b*S - g - m)", "b/(g + m)"],
    ["mean durations", "S' = m - b*S*I - m*S; E' = b*S*I - E/D; I' = r*E/D - I/T", "b*r*T"],
    [
      "failed treatment, multiplied out",
      "S' = m - b*S*I - m*S; I' = b*S*I - r*I + p*r*I; R' = r*I - p*r*I - m*R",
      "b/(r*(1 - p))",
    ],
    ["infected births", "S' = m - b*S*I - p*m*I - m*S; I' = b*S*I + p*m*I - (g + m)*I", "(b + p*m)/(g + m)"],
    ["reinfection of the latent", "S' = m - b*S*I - m*S; E' = b*S*I - p*b*E*I - k*E; I' = k*E + p*b*E*I - g*I", "b/g"],
    ["numbers for the rates", "S' = 0.1 - b*S*I - 0.1*S; E' = b*S*I - 0.5*E; I' = 0.4*E - 0.2*I", "4*b"],
    ["a capped treatment", "S' = m - b*S*I - m*S; I' = b*S*I - m*I - min(r*I, c)", "b/(m + r)"],
    ["a switch at some prevalence", "S' = m - if(I > c, b/2, b)*S*I - m*S; I' = if(I > c, b/2, b)*S*I - g*I", "b/g"],
    ["a guard against negative states", "S' = m - b*S*max(0, I) - m*S; I' = b*S*max(0, I) - g*abs(I)", "b/g"],
    ["a guard written with if", "S' = m - f - m*S; I' = f - g*I; f = if(I > 0, b*S*I, 0)", "b/g"],
  ])("are told from transitions in %s", async (_, text, R0) => {
    const got = await derived(text);
    expectSame(got, got.R0, R0);
  });

  test("include shedding, and the other usual split is named", async () => {
    const got = await derived("S' = m - b*S*W - m*S; I' = b*S*W - g*I; W' = x*I - d*W");
    expectSame(got, got.R0, "sqrt(b*x/(g*d))");
    expect(got.inferences.newInfections.text).toMatch(/same threshold.*"new infections: I = b\*S\*W"/);
  });

  test("are taken as given, with the hypothesis that they break", async () => {
    const got = await derived("S' = m - b*S*I - m*S; I' = b*S*I - g*I; new infections: I = -c*I");
    expect(got.hypotheses[0].verdict).toBe("fails");
  });
});

describe("R0", () => {
  test("has one term for each route", async () => {
    const got = await derived(
      "S' = -b*S*(I + d*A); L' = b*S*(I + d*A) - k*L; I' = p*k*L - a*I; A' = (1 - p)*k*L - h*A; disease-free: S = S_0",
    );
    expect(got.R0).toBe("b*S_0*(p/a + d*(1 - p)/h)");
    expect(Object.keys(got.strains[0].routes)).toEqual(["I", "A"]);
  });

  test("is a sum over the groups under proportionate mixing", async () => {
    const groups = [1, 2, 3, 4].map(
      (i) => `S_${i}' = m*(n_${i} - S_${i}) - c_${i}*f*S_${i}; I_${i}' = c_${i}*f*S_${i} - g*I_${i}`,
    );
    const got = await derived(`${groups.join(";")}; f = c_1*I_1 + c_2*I_2 + c_3*I_3 + c_4*I_4`);
    expectSame(got, got.R0, "(c_1^2*n_1 + c_2^2*n_2 + c_3^2*n_3 + c_4^2*n_4)/g");
  });

  test("is the row sum for alike groups", async () => {
    const group = (i, j, k) =>
      `S_${i}' = m - S_${i}*f_${i} - m*S_${i}; I_${i}' = S_${i}*f_${i} - g*I_${i}; f_${i} = a*I_${i} + c*(I_${j} + I_${k})`;
    const got = await derived([group(1, 2, 3), group(2, 1, 3), group(3, 1, 2)].join(";"));
    expectSame(got, got.R0, "(a + 2*c)/g");
  });

  test("is undecided where no one leaves the infection", async () => {
    expect((await derived("S' = -b*S*I; I' = b*S*I")).reasons.R0).toContain("V is singular");
  });

  test("says that it is frozen where rates vary", async () => {
    const got = await derived("S' = m - b*S*I - m*S; I' = b*S*I - g*I; b(t) = 0.5*(1 + cos(t)); g = 0.25; m = 1");
    expect(got.values.R0).toBe(4);
    expect(got.caveats[0]).toContain("not the threshold");
    expect(got.endemic).toBeNull();
  });

  test("is not frozen where only the exit of an isolated class varies", async () => {
    const lines = "S' = m - b*S*I - m*S; E' = b*S*I - s*E; I' = s*E - g*I; Q' = g*I - k*Q; infected: E, I, Q";
    const caveats = async (varying) => (await derived(`${lines}\n${varying}(t) = 2 + cos(t)`)).caveats.join();
    expect(await caveats("k")).toBe("");
    expect(await caveats("s")).toContain("not the threshold");
  });

  test("uses abbreviations that the model's own names leave free", async () => {
    const got = await derived("S' = m - R_0*S*I - m*S; I' = R_0*S*I - (k_1 + k_2 + k_3 + m)*I");
    expect(Object.keys(got.abbreviations).filter((name) => got.parameters.includes(name))).toEqual([]);
    expectSame(got, got.endemic[0].S, "(k_1 + k_2 + k_3 + m)/R_0");
  });
});

describe("where the susceptibles are what is left of a total", () => {
  test.each([
    ["I' = b*I*(N - I - R)/N - g*I; R' = g*I", "b/g"],
    ["I' = b*I*S - g*I; R' = g*I - w*R; S = 1 - I - R", "b/g"],
    ["I' = b*I*(N - I - R) - (g + m)*I; R' = g*I - m*R; N' = L - m*N", "b*L/(m*(g + m))"],
    ["I' = b*I*(N - I - V) - g*I; V' = v*(N - I - V) - w*V", "b*N*w/(g*(v + w))"],
  ])("%s", async (model, R0) => {
    const got = await derived(model);
    expect(got.infected).toEqual(["I"]);
    expectSame(got, got.R0, R0);
  });

  test("all the strains that share them are infected", async () => {
    const got = await derived("A' = a*A*S - g*A; B' = b*B*S - h*B; R' = g*A + h*B - w*R; S = N - (A + B + R)");
    expect(got.infected).toEqual(["A", "B"]);
    expectSame(got, got.R0, "max(a*N/g, b*N/h)");
  });
});
