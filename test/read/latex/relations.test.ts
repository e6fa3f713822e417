import { expect, test } from "vitest";
import { readLatexChain } from "../../../src/read/latex/formula.ts";
import { wholeName } from "../../../src/read/latex/name.ts";
import { tokenize } from "../../../src/read/latex/katex.ts";
import { lexText } from "../../../src/read/latex/stream.ts";
import { wholeText } from "../../../src/read/places.ts";
import { modelOf, slopesAt } from "../../helpers/models.ts";

const r = String.raw;

test.each([
  [
    [1, 0, 1],
    [r`\not=`, r`\not =`, r`\not{=}`, r`\mathrel{\not=}`, r`\not\!=`, r`\centernot=`, r`\ne`, r`\neq`, "≠", "=\u0338"],
  ],
  [
    [0, 1, 1],
    [r`\not<`, r`\nless`, "≮", "<\u0338"],
  ],
  [
    [1, 1, 0],
    [r`\not>`, r`\ngtr`, "≯"],
  ],
  [
    [0, 0, 1],
    [r`\not\le`, r`\not\leqslant`, r`\nleq`, r`\nleqq`, "≰", r`\not≤`, r`\gneq`],
  ],
  [
    [1, 0, 0],
    [r`\not\geq`, r`\ngeq`, r`\ngeqslant`, "≱", r`\lneq`],
  ],
])("below, at and above 3 a case gives %j under each of %j", (wanted, relations) => {
  for (const relation of relations) {
    const model = modelOf(r`x' = $\begin{cases} 1 & a ${relation} 3 \\ 0 & \text{otherwise} \end{cases}$`);
    expect(
      [2, 3, 4].map((a) => slopesAt(model, { a })[0]),
      relation,
    ).toEqual(wanted);
  }
});

test.each([
  r`\not\equiv`,
  "≢",
  r`\not\approx`,
  "≉",
  r`\ncong`,
  r`\not\in`,
  r`\notin`,
  r`\nparallel`,
  r`\cancel{=}`,
  r`\not`,
  r`+ \not`,
])("a %s b is refused, and never read without its stroke", (relation) => {
  const place = wholeText(`a ${relation} b`, "formula");
  expect(() => readLatexChain(place, { known: new Set() })).toThrow("cannot stand here");
});

test.each([
  [r`\hat{S}_{h,1}^*`, { stem: "S", indices: ["h", "1"], marks: ["hat", "star"], role: "value" }],
  [r`\dot{\bar{S}_h}`, { stem: "S", indices: ["h"], marks: ["bar"], role: "derivative" }],
  [r`I_v^{0}(0)`, { stem: "I", indices: ["v"], marks: [{ raised: "0" }], role: "initial" }],
  [r`k_{\text{plus}}`, { stem: "k", indices: ["plus"], marks: [], role: "value" }],
])("%s keeps its structure", (latex, symbol) => expect(wholeName(tokenize(lexText(latex))).symbol).toEqual(symbol));
