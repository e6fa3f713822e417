import { expect, test } from "vitest";
import { toFrac } from "../../../src/algebra/convert.ts";
import { toText } from "../../../src/algebra/trees/text.ts";
import { symbolsOf } from "../../../src/algebra/trees/walk.ts";
import { ZERO } from "../../../src/algebra/trees/expr.ts";
import { comparisonOf } from "../../../src/analysis/workspace/assumptions.ts";
import { R0, say } from "../../../src/model/message.ts";
import { documents } from "../../../src/library/derivation/documents.ts";
import { allBlocks, expressionsIn, wordingOf } from "../../../src/report/contents.ts";
import { derivation } from "../../../src/report/derivation/index.ts";
import { cleanValue } from "../../../src/report/derivation/numbers.ts";
import { prose } from "../../../src/report/derivation/prose.ts";
import { meaningOf } from "../../../src/analysis/workspace/glossary.ts";
import { textToLatex } from "../../../src/report/latex/blocks.ts";
import { readLatex } from "../../../src/read/latex/formula.ts";
import { caseModel, formulaOf, modelOf } from "../../helpers/models.ts";

const unstarred = (x) => toText(x).replaceAll("_star", "");

const SIR = "S' = Lambda - beta*S*I - mu*S\nI' = beta*S*I - (gamma + mu)*I\nR' = gamma*I - mu*R\n";

test("a section that a theorem replaces still has its fragments", async () => {
  const { tex, fragments } = await documents(modelOf("S' = m - b*S*I - m*S\nI' = b*S*I - (g + m)*I"));
  expect(tex).not.toContain("Global stability of the disease-free state");
  expect(Object.keys(fragments)).toEqual(
    expect.arrayContaining(["lyapunov", "section-global-stability-of-disease-free-state"]),
  );
});

test("the SIR document has the textbook's R0, and the lines that override each inference", async () => {
  const { tex, fragments } = await documents(modelOf(SIR));
  const R0 = formulaOf(`$${/= (.*)/.exec(fragments.R0)[1]}$`, {
    latex: (place) => readLatex(place, { known: new Set() }).expr,
  });
  expect(toFrac(R0).equals(toFrac(formulaOf("beta*Lambda/(mu*(gamma + mu))")))).toBe(true);
  for (const line of ["infected: I", "disease-free: S = Lambda/mu", "new infections: I = "])
    expect(tex).toContain(line);
});

test("symbols appear as the author wrote them", async () => {
  const { fragments } = await documents(modelOf("S' = -ε*S*I\nI' = ε*S*I - gamma1*I"));
  expect(fragments.equations).toContain(String.raw`\varepsilon S I - \gamma_{1} I`);
});

test("a matrix is bold where a compartment has its letter", async () => {
  const { fragments } = await documents(caseModel("models/svir"));
  expect(fragments.V).toContain(String.raw`\mathbf{V} =`);
  expect(fragments.F).toMatch(/^F =/m);
});

test("a step that does not apply gives its reason, and the others still come out", async () => {
  const { tex, fragments } = await documents(modelOf("x' = a - b*x"));
  expect(tex).toContain("No infected compartments");
  expect(fragments.jacobian).toContain("-b");
});

test.each(["paper-models/raza-case3", "paper-models/intissar-net-split", "models/sis-vaccine"])(
  "%s defines each abbreviation that it uses, once",
  async (name) => {
    const model = caseModel(name);
    const blocks = allBlocks((await derivation(model)).document.blocks);
    const used = symbolsOf(...blocks.flatMap((block) => expressionsIn(wordingOf(block)))).filter((x) =>
      meaningOf(model, x),
    );
    const pairs = blocks.flatMap((block) => {
      const formulas = expressionsIn(wordingOf(block));
      return formulas.slice(1).map((right, i) => `${toText(formulas[i])} = ${unstarred(right)}`);
    });
    expect(used.length).toBeGreaterThan(0);
    for (const symbol of used) {
      const definition = `${symbol} = ${unstarred(meaningOf(model, symbol))}`;
      const count = pairs.filter((pair) => pair === definition).length;
      // The section on totals may restate a total that the author defined.
      expect(model.definitions.has(symbol) ? [1, 2] : [1], symbol).toContain(count);
    }
  },
);

test.each([
  ["A gain in I is a loss.", "A gain in I is a loss."],
  [say`A gain in ${formulaOf("I")} is a loss.`, "A gain in $I$ is a loss."],
  [say`Provided that ${comparisonOf(formulaOf("mu"), ">=", ZERO)}.`, String.raw`Provided that $\mu \geq 0$.`],
  [say`It is ${R0}`, String.raw`It is $\mathcal{R}_{0}$`],
  ['add "infected: I"', String.raw`add \texttt{\frenchspacing infected: I}`],
])("in sentence %#, only what is marked as a formula is set as one", (sentence, latex) => {
  const printed = textToLatex(prose(modelOf(SIR), sentence), { width: 40, spellings: new Map() });
  expect(printed.replace(/ +/g, " ")).toBe(latex);
});

test("terms that cancel give zero, and a small value that is no cancellation stays", () => {
  const model = modelOf("x' = (a + b - c)*x - d*x\na = 0.1\nb = 0.2\nc = 0.3\nd = 1e-20");
  expect(cleanValue(model, formulaOf("2*(a + b - c)/c"))).toBe(0);
  expect(cleanValue(model, formulaOf("d*(a + c)")) / 4e-21).toBeCloseTo(1, 12);
});

test("a closed population's disease-free state is not called asymptotically stable", async () => {
  const { fragments } = await documents(modelOf("S' = -b*S*I\nI' = b*S*I - g*I\nR' = g*I"));
  expect(fragments["section-next-generation-matrix"]).toContain("is one of a family");
  expect(fragments["section-next-generation-matrix"]).not.toContain("asymptotically");
});
