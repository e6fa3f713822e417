import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toText } from "../../src/algebra/trees/text.ts";
import { lower } from "../../src/model/lower.ts";
import { emptySpec } from "../../src/model/spec.ts";
import { decodeSource } from "../../src/read/decode.ts";
import { readLatex } from "../../src/read/latex/formula.ts";
import { modelFileSpec } from "../../src/read/model-file/model-file.ts";
import { sbmlSpec } from "../../src/read/sbml/model.ts";
import { writeModelFile } from "../../src/write/model-file.ts";
import { formulaOf } from "../helpers/models.ts";

const formulas = (texts) => new Map(Object.entries(texts).map(([name, text]) => [name, formulaOf(String(text))]));
const flow = (from, to, rate) => ({ reactants: formulas(from), products: formulas(to), rate: formulaOf(rate) });

test("flows add their net terms to what is written as equations", () => {
  const flows = [
    flow({ S: 1, I: 1 }, { I: 2 }, "beta*S*I"),
    flow({ I: 1 }, { I: 1, W: "1/V" }, "V*xi*I"),
    flow({ W: 2 }, {}, "k*W^2"),
  ];
  const states = ["S", "I", "W", "X"];
  const model = lower({ ...emptySpec("flows"), states, equations: formulas({ S: "Lambda" }), flows });
  expect(model.equations.map(toText)).toEqual(["Lambda - beta*S*I", "beta*S*I", "xi*I - 2*k*W^2", "0"]);
  expect([model.parameters, model.flows]).toEqual([["Lambda", "beta", "xi", "k", "V"], flows]);
});

test.each([
  ["version-1.model", (source) => modelFileSpec(source, { latex: readLatex })],
  ["version-1.xml", sbmlSpec],
])("a copy of the spec of %s, as a thread gets it, gives the same model", (name, read) => {
  const spec = read(decodeSource(readFileSync(new URL(`../formats/${name}`, import.meta.url)), name));
  const [copied, original] = [lower(structuredClone(spec)), lower(spec)];
  expect(copied).toStrictEqual(original);
  expect(writeModelFile(copied)).toBe(writeModelFile(original));
});
