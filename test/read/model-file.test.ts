import { expect, test } from "vitest";
import { toText } from "../../src/algebra/trees/text.ts";
import { initialState } from "../../src/model/values.ts";
import { needsLatex } from "../../src/read/model-file/model-file.ts";
import { textOf } from "../../src/read/places.ts";
import { modelOf } from "../helpers/models.ts";

const equationsOf = (text) => modelOf(text).equations.map(toText);

test.each([
  "dS/dt",
  "dS(t)/dt",
  "d/dt S",
  "S'",
  "S’(t)",
  "S′",
  "Ṡ",
  "$\\dot{S}$",
  "$\\frac{\\mathrm{d}S}{\\mathrm{d}t}$",
  "$S$'",
])("%s is the derivative of S", (left) => expect(modelOf(`${left} = -S`).states).toEqual(["S"]));

test("equations alone are a model", () => {
  const model = modelOf("S' = -beta S I\nI' = beta S I - gamma I");
  expect([model.parameters, model.values.size, model.warnings]).toEqual([["beta", "gamma"], 0, []]);
});

test("order does not matter, and definitions come out after those that they use", () => {
  const model = modelOf("f = b*I/N\nb = 1/7\nN = S + I\nS' = -f*S\nI' = f*S");
  expect([[...model.definitions.keys()], [...model.values.keys()]]).toEqual([["N", "f"], ["b"]]);
});

test("a line goes on inside brackets and $, after an operator, and before one", () => {
  const text = "a' = (x # one\n*y) +\n\n# two\nz\n  - w\nb' = $x\n+ y$";
  expect(equationsOf(text)).toEqual(["x*y + z - w", "x + y"]);
});

test("LaTeX stands wherever a formula does, and its spellings are kept", () => {
  const model = modelOf("$\\dot S = -\\varepsilon_1 S$\nI' = 2 $\\frac{S}{N}$ + φ\n$\\epsilon_1$ = $\\frac17$");
  expect(model.equations.map(toText)).toEqual(["-epsilon_1*S", "2*S/N + phi"]);
  expect([...model.values.keys()]).toEqual(["epsilon_1"]);
  expect(model.spellings.get("epsilon_1")).toMatch(/^\\varepsilon/);
  expect(model.spellings.get("phi")).toBe("\\varphi");
});

test("a text accent still gives an ASCII name", () => expect(equationsOf("x' = $\\^a$")).toEqual(["a_accent"]));

test("KaTeX is needed only where the model itself has LaTeX", () => {
  const needs = (text) => needsLatex({ name: "x", text });
  expect(["x' = $a$", 'x\' = 1 # $\ntitle: $5\ncheck "a": $a$ = a'].map(needs)).toEqual([true, false]);
});

test("pi and e are judged by the whole file", () => {
  expect(modelOf("x' = cos(pi t) e^x").parameters).toEqual([]);
  expect(modelOf("x' = cos(pi t) e^x\ny' = pi - e").parameters).toEqual(["pi", "e"]);
  expect(modelOf("x' = cos(pi t) e^x\npi = 3\ne = 2").parameters).toEqual(["pi", "e"]);
});

test("keywords and JavaScript's own names are the user's", () => {
  const model = modelOf("check' = plot*let*at + constructor + __proto__ + title\nplot in [0, 1]\nlet = 2\nat = 3");
  expect([model.states, model.directives, model.parameters.length]).toEqual([["check"], [], 6]);
});

test("a directive keeps its text, over commas and indented lines, without comments", () => {
  const model = modelOf('x\' = a\ncheck "# (": a = b # no\n  where b = 1,\nc = 2\n  a = 3\nplot x');
  const texts = model.directives.map(({ keyword, place }) => [keyword, textOf(place).replace(/\s+/g, " ")]);
  expect(texts).toEqual([
    ["check", '"# (": a = b where b = 1, c = 2'],
    ["plot", "x"],
  ]);
  expect([...model.values.keys()]).toEqual(["a"]);
});

test("an initial value may use another", () => {
  expect(initialState(modelOf("S' = 0\nI' = 0\nS(0) = 100 - I(0), I(0) = 5"))).toEqual([95, 5]);
});

test("the refusal of a run-together product shows its line, a caret and a hint", () => {
  expect(() => modelOf("S' = -beta*S*I\nI' = sigma*E\ndE/dt = beta*SI - (sigma + mu)*E", "seir.model")).toThrow(
    [
      "seir.model:3:14: SI is not defined, but S and I are states",
      "  3 | dE/dt = beta*SI - (sigma + mu)*E",
      "    |              ^^",
      "hint: write S*I, or give SI a value",
    ].join("\n"),
  );
});

test.each([
  ["x' = -gama*x\ngamma = 1", 1, "gama is not defined, but gamma is"],
  ["x' = -beta1*x\nbeta_1 = 1", 1, "beta1 is not defined, but beta_1 is"],
  ["x' = -lambda*x\nlamda = 2*x", 1, "but lamda is"],
  ["I_1' = -I1", 1, "but I_1 is"],
  ["x' = -betax\nbeta = 1", 1, "write beta*x"],
  ["x' = a\na = 1\na = 2", 3, "the first is on line 2"],
  ["x' = a\na = b\nb = a", 2, "a uses b uses a"],
  ["x' = 1\nx = 2", 2, "write x(0)"],
  ["x' = 1\nX(0) = 2", 2, "did you mean x?"],
  ["x' = 1\nx(0) = t", 2, "cannot depend on t"],
  ["x' = a\na = 0,3", 2, "decimal comma"],
  ["x' = a\na in [0,1; 0,5]", 2, "decimal comma"],
  ["x' = a\na = 1/(1 - 1)", 2, "not a finite number"],
  ["x' = a\na in [2, 1]", 2, "wrong order"],
  ["x' = a\na in [0, b]", 2, "cannot use b"],
  ["x' = a\na = x\na in [0, 1]", 3, "cannot have a range"],
  ["x' = x(t + 1)", 1, "lies in the future"],
  ["x' = k(t)", 1, "k(t) is not defined"],
  ["x' = $\\dot x$", 1, "a derivative stands only"],
  ["x'' = -x", 1, "two equations"],
  ["t' = 1", 1, "t is time"],
  ["x' = 1\nexp = 2", 2, "is a function"],
  ["x' = a -\ny' = 1", 1, "missing after -"],
  ["x' = (a\ny' = (b)", 1, "never closed"],
  ["x' = 1\ninfectd: x", 2, "did you mean infected?"],
  ["x' = 1\ninfected: y", 2, "y is not a state"],
  ["x' = beta\nat t = 1: betta = 2", 2, "did you mean beta?"],
  ["x' = a\nat t = x: a = 2", 2, "cannot depend on x"],
  ["x' = a*b\nscenario s:\n  a = 1\n  b = 2", 4, "end the line before with a comma"],
  ["format: 3\nx' = 1", 1, "formats 1 and 2 only"],
])("%j is refused at line %i", (text, line, message) => {
  expect(() => modelOf(text)).toThrow(expect.objectContaining({ line, message: expect.stringContaining(message) }));
});

test.each([
  ["x' = -gama*x\ny' = gamma*x", "gamma is used too"],
  ["S' = -muS\nR' = mu*S", "looks like a product"],
  ["x' = a/b x", "multiplies the quotient"],
  ["x' = f(x)\nf = x/2", "f(x) is read as a product"],
  ["S' = -S\nS_0 = 99", "add S(0) = S_0"],
  ["x' = φ + ϕ", "both shapes"],
])("%j is read with a warning", (text, warning) => {
  expect(modelOf(text).warnings).toEqual([expect.stringContaining(warning)]);
});

test("names that only resemble each other pass without a word", () => {
  const text = "S' = Lambda - lambda - eta - beta - zeta - theta - betaH - betaV - beta_1 - beta_2 - muS*S - mu - dS*S";
  expect(modelOf(text).warnings).toEqual([]);
});
