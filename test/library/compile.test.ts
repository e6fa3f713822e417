import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { spectralRadius } from "../../src/floating/eigenvalues.ts";
import { compile, exportCode, exportWithNotes } from "../../src/library/simulation/compile.ts";
import { derive } from "../../src/library/derivation/derive.ts";
import { simulate } from "../../src/library/simulation/simulate.ts";
import { GROUPS, GROUPS_K, KEYWORDS } from "../helpers/exported.ts";
import { caseExpectation, caseModel, casesIn, modelOf } from "../helpers/models.ts";
import { brief, expectNear } from "../helpers/simulation.ts";

/** The exports of a module's text, run with nothing in scope. */
function load(text, loader = "js") {
  const module = {};
  new Function("module", transformSync(text, { format: "cjs", loader }).code)(module);
  return module.exports;
}

test.each(casesIn("models", "paper-models").filter((name) => caseExpectation(name).derive?.rhs))(
  "%s has the values of its reference",
  (name) => {
    const want = caseExpectation(name).derive;
    const { states, parameters, rhs, jacobian, R0, diseaseFree } = compile(caseModel(name));
    const y = Float64Array.from(states, (state) => want.point[state]);
    const p = Float64Array.from(parameters, (parameter) => want.parameters[parameter]);
    for (const [write, values] of [
      [rhs, want.rhs],
      [jacobian, want.jacobian.flat()],
    ]) {
      const out = new Float64Array(values.length).fill(NaN);
      write(0, y, p, out);
      values.forEach((x, k) => expect(Math.abs(out[k] - x)).toBeLessThan(1e-7 * Math.max(...values.map(Math.abs))));
    }
    expectNear(R0(p), want.R0, 1e-8);
    diseaseFree(p).forEach((x, i) => want.dfe && expectNear(x, want.dfe[states[i]], 1e-8));
  },
);

test("the compound of three states is Li and Muldowney's matrix", () => {
  const { compound, defaults } = compile(brief("x' = x + 2*y + 3*z; y' = 4*x + 50*y + 6*z; z' = 7*x + 8*y + 900*z"));
  const out = new Float64Array(9);
  compound(0, new Float64Array(3), defaults, out);
  expect([...out]).toEqual([51, 6, -3, 8, 901, 2, -7, 4, 950]);
});

test("R0 without a formula comes from the next-generation matrix", () => {
  const model = modelOf(GROUPS);
  const text = exportCode(model, "m.mjs")["m.mjs"];
  expect(text).toContain("nextGenerationRadius(F(p)");
  for (const { R0, defaults } of [compile(model), load(text)])
    expectNear(R0(defaults), spectralRadius(GROUPS_K), 1e-13);
});

test("a population of no given size becomes a further parameter", () => {
  const { parameters, R0, solve } = compile(brief("S' = -b*S*I; I' = b*S*I - g*I; R' = g*I; b = 1; g = 2"));
  expect(parameters).toEqual(["b", "g", "N_0"]);
  expect(R0(Float64Array.of(3, 2, 100))).toBe(150);
  expectNear(solve({ until: 1, initial: [0, 1, 0] }).states.I.at(-1), Math.exp(-2));
});

test("a model that is no epidemic compiles without R0", () => {
  const model = brief("x' = -k*x");
  const text = exportCode(model, "m.js")["m.js"];
  expect(text).toMatch(/Note: .*no R0/);
  for (const compiled of [compile(model), load(text)]) {
    expect(compiled.R0).toBeUndefined();
    expect(() => compiled.solve({ until: 1 })).toThrow(/k has no value/);
    expectNear(compiled.solve({ until: 1, initial: [1] }, Float64Array.of(3)).states.x.at(-1), Math.exp(-3));
  }
});

test("derived formulas compile with their abbreviations", async () => {
  const model = caseModel("paper-models/pesantes-sli1i2ar");
  const { R0, values } = await derive(model);
  const { formulas, defaults } = compile(model);
  const out = new Float64Array(2);
  formulas([R0, "t*S"])(2, Float64Array.of(7, 0, 0, 0, 0, 0), defaults, out);
  expectNear(out[0], values.R0, 1e-12);
  expect(out[1]).toBe(14);
  expect(() => formulas(["betta*S"])).toThrow(/did you mean beta/);
});

// Between them these reach every part of the solver, so a part that leans on its surroundings fails here.
test.each([
  [KEYWORDS.replaceAll("\n", "; "), {}],
  [KEYWORDS.replaceAll("\n", "; "), { step: 0.01 }],
  [
    "x' = -1e7*(x - z); z' = if(z > 1, -1, 1) + if(sin(t) > 0.9, 0.5, 0); w' = -sqrt(w); u' = -99*u; w(0) = 1; u(0) = 1",
    {},
  ],
])("a module's solve gives the same bits as simulate (%#)", (text, options) => {
  const model = brief(text);
  const want = simulate(model, { until: 20, ...options });
  for (const [file, loader] of [
    ["m.mjs", "js"],
    ["m.ts", "ts"],
  ]) {
    expect(load(exportCode(model, file)[file], loader).solve({ until: 20, ...options })).toEqual(want);
  }
});

test("a module carries the code for switches on the state only where it has one", () => {
  const moduleOf = (text) => exportCode(brief(text), "m.mjs")["m.mjs"];
  expect(moduleOf("x' = if(t < 1, 1, 0)")).not.toContain("function sliding");
  const { solve } = load(moduleOf("x' = if(x < 1, 1, -1); z' = if(z < 2, 1, -1)"));
  expectNear(solve({ until: 5 }).states.z.at(-1), 2);
});

test("a module's failure names the state and the time", () => {
  const { solve } = load(exportCode(brief("x' = x^2; x(0) = 1"), "m.mjs")["m.mjs"]);
  expect(() => solve({ until: 2 })).toThrow("x grows without bound at t = 1");
});

test.each(["m.mjs", "m.py", "m.R", "m.m", "m.c"])("a title stays inside its comment in %s", (file) => {
  const text = exportCode({ ...brief("x' = 1"), title: "a\nBAD\rBAD\u2028BAD\u0085BAD \\" }, file)[file];
  expect(text.split(/[\n\r\u2028\u0085]/).filter((line) => line.includes("BAD"))).toEqual([
    expect.stringMatching(/^(\/\/|#|%) Model: ".*"$/),
  ]);
});

test.each([
  ["m.java", /which language/],
  [".py", /which language/],
  ["my-model.m", /try my_model.m/],
  ["end.m", /try end_model.m/],
])("the name %s is refused", (file, message) => expect(() => exportCode(brief("x' = 1"), file)).toThrow(message));

test("a file of checks alone is refused", () => {
  const model = modelOf('check "a": 1 = 1');
  for (const use of [compile, (m) => exportCode(m, "m.py"), (m) => simulate(m, { until: 1 })]) {
    expect(() => use(model)).toThrow(/equation/);
  }
});

test("code without R0 says so where the disease-free state has no formula", () => {
  const model = modelOf("S' = L*exp(-S) - beta*S*I - mu*S\nI' = beta*S*I - gamma*I");
  expect(exportCode(model, "m.py")["m.py"]).toMatch(/no function for the disease-free state/);
});

test.each([
  ["x' = -x; T = 1; at t = T: T = 5, x = 1", /no solver.*T is changed/, false],
  ["x' = if(x > 1, -1, 2)", /slides along one at a time/, true],
  ["x' = if(sin(clock) > 0.99, 1, 0); clock' = 1", /timed by the state clock/, true],
])("code for %s says what its solver cannot do, and keeps its equations", (text, note, hasSolver) => {
  for (const file of ["m.py", "m.R", "m.m"]) {
    const { files, notes } = exportWithNotes(brief(text), file);
    expect(notes).toContainEqual(expect.stringMatching(note));
    expect(files[file]).toMatch(note);
    expect(files[file]).toMatch(/\brhs(\(| <-)/);
    expect(/def solve\(|solve_model <-|= solve\(/.test(files[file])).toBe(hasSolver);
  }
});

test("a corner is no switch to warn of", () => {
  const { notes } = exportWithNotes(brief("x' = min(x, 2) - abs(x - 1) + if(x > 3, x, 3)"), "m.py");
  expect(notes.join()).not.toMatch(/switch/);
});
