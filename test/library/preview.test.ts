import { expect, test } from "vitest";
import { checkPaper, compile, preview, readModel } from "../../src/index.ts";
import { PAGE_MODEL, PAGE_PAPER } from "../helpers/page.ts";

test("a preview has the formulas, and what sliders need", async () => {
  const text = `${PAGE_MODEL.replace("b = 0.00025, ", "")}\nnote: Left out.\ng in [0, 1/2]\nscenario low: g = 1\nplot I until 30`;
  const { html, ...rest } = await preview(readModel(text));
  expect(rest).toEqual({
    parameters: [
      { name: "b", value: null, range: null },
      { name: "g", value: 0.1, range: [0, 0.5] },
    ],
    infected: ["I"],
    scenarios: ["low"],
    until: 30,
    caveats: [],
  });
  expect(html).toMatch(/\\mathcal\{R\}_\{?0\}? = \\frac\{1000[\\, ]*b\}\{g\}/);
  expect(html).toContain('class="diagram"');
  expect(html).not.toMatch(/Left out|Hypotheses/);
});

test("a preview says when R0 need not be the threshold", async () => {
  const { html } = await preview(readModel("S' = 1 - b*S*I - S\nI' = b*S*I - g*I\nnew infections: I = b*S*I - 2*g*I"));
  expect(html).toContain("need not be the threshold");
});

test("the size of an index is no parameter to slide", async () => {
  const model = readModel("index k: 1..n\nn = 3, r = 2\nx[k]' = -n*r*x[k]");
  expect((await preview(model)).parameters.map(({ name }) => name)).toEqual(["r"]);
});

test("a compiled model gives its equilibria at any values", () => {
  const { equilibria, parameters } = compile(readModel(PAGE_MODEL));
  const at = (values) => equilibria(Float64Array.from(parameters, (name) => values[name]));
  expect(at({ b: 0.001, g: 0.2 })).toMatchObject({
    complete: true,
    points: [
      { state: { S: 1000, I: 0 }, infected: false, stable: false },
      { state: { S: expect.closeTo(200, 9), I: expect.closeTo(40, 9) }, infected: true, stable: true },
    ],
  });
  expect(at({ b: 0.001, g: 2 }).points).toMatchObject([{ infected: false, stable: true }]);
  expect(at({ b: 0.001 })).toEqual({
    points: [],
    complete: false,
    remarks: [expect.stringContaining("g has no value")],
  });
  expect(compile(readModel("x' = sin(t) - x")).equilibria()).toMatchObject({ points: [], complete: false });
});

test("the report of a paper comes with its systems", async () => {
  const { systems } = await checkPaper(PAGE_PAPER, { html: true });
  expect(systems).toEqual([{ number: 1, name: "system (1)–(2)", states: ["S", "I"] }]);
});
