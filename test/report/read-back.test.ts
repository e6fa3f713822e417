import katex from "katex";
import { expect, test } from "vitest";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { readLatex } from "../../src/read/latex/formula.ts";
import { inlineLatex } from "../../src/report/layout/inline.ts";
import { toLatex } from "../../src/report/math/formula.ts";
import { fillLines, piecesOf } from "../../src/report/math/pieces.ts";
import { NAMES, randomFormula, seeded } from "../helpers/formulas.ts";
import { formulaOf } from "../helpers/models.ts";

const valueOf = (name) => 0.3 + Math.sqrt(NAMES.indexOf(name) + 0.7) / 3;

function readBack(text) {
  const place = { source: { name: "printed", text }, span: { start: 0, end: text.length } };
  return evaluate(readLatex(place, { known: new Set(NAMES) }).expr, valueOf);
}

test.each([
  ["on one line", (x) => [toLatex(x)]],
  ["in running text", (x) => [inlineLatex(x, { width: 40, spellings: new Map() })]],
  ["broken into lines", (x) => fillLines(piecesOf(x, {}, 14), 15)],
])("a formula printed %s parses in KaTeX and reads back to the same value", (_, print) => {
  const random = seeded(20201);
  for (let i = 0; i < 90; i++) {
    const x = randomFormula(random, 2 + (i % 30));
    const lines = print(x);
    for (const line of lines) katex.renderToString(line);
    const value = evaluate(x, valueOf);
    if (Number.isFinite(value)) {
      const error = Math.abs(readBack(lines.join(" \\\\ ")) - value);
      expect(error, lines.join("\n")).toBeLessThanOrEqual(1e-7 * Math.max(1, Math.abs(value)));
    }
  }
});

test("nested cases read back to the same value", () => {
  const x = formulaOf("2*if(w < theta and S > 0, if(w > 1, S, I_1), if(w >= 5 or S < 0, beta, Lambda/w))");
  expect(readBack(toLatex(x))).toBeCloseTo(evaluate(x, valueOf), 12);
});
