import { expect, test } from "vitest";
import { fragmentOf, modelInFragment } from "../../src/page/link.ts";

const MODEL = {
  name: "ß.model",
  text: "S' = -β*S # ₀ 𝛽\n",
  data: { "a.csv": "t,y\n1,2" },
  values: { beta: 0.1 },
  until: 7,
};

test("a link gives the model back, and needs no escapes", () => {
  expect(fragmentOf(MODEL)).toMatch(/^#model=[\w-]+$/);
  expect(modelInFragment(fragmentOf(MODEL))).toEqual(MODEL);
});

test("only what has the right type is taken from a link", () => {
  const odd = { name: 1, text: "", data: { a: {} }, values: { b: "1/0", c: 2 }, until: "x", scenario: [] };
  expect(modelInFragment(fragmentOf(odd))).toEqual({ name: "shared.model", text: "", data: {}, values: { c: 2 } });
});

test.each(["#model=", "#model=%%", fragmentOf(MODEL).slice(0, -12), fragmentOf({ text: 5 })])(
  "%s is refused",
  (link) => {
    expect(() => modelInFragment(link)).toThrow(expect.objectContaining({ text: expect.stringContaining("no model") }));
  },
);
