import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { parameterValues } from "../../src/model/values.ts";
import { decodeSource } from "../../src/read/decode.ts";
import { readFormula } from "../../src/read/formula/formula.ts";
import { readLatex } from "../../src/read/latex/formula.ts";
import { readModelFile } from "../../src/read/model-file/model-file.ts";
import { wholeText } from "../../src/read/places.ts";

/** The model that a text describes. */
export const modelOf = (text, file = "test.model") => readModelFile(decodeSource(text, file), { latex: readLatex });

/** The tree of a plain formula. */
export const formulaOf = (text, options = {}) => readFormula(wholeText(text, "formula"), options);

export const casePath = (path) => fileURLToPath(new URL(`../cases/${path}`, import.meta.url));

/** The names of the cases in the folders, such as "models/sirs". */
export const casesIn = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(casePath(folder))
      .filter((file) => file.endsWith(".expect.json"))
      .map((file) => `${folder}/${file.replace(".expect.json", "")}`),
  );

export const caseModel = (name) => modelOf(readFileSync(casePath(`${name}.model`)), `${name}.model`);

export const caseExpectation = (name) => JSON.parse(readFileSync(casePath(`${name}.expect.json`), "utf8"));

/** A case by its name, such as "models/sirs". */
export const loadCase = (name) => ({ model: caseModel(name), expected: caseExpectation(name) });

/** The derivatives at a point, which gives the states, and time or parameters where they are to differ. */
export function slopesAt(model, point) {
  const values = new Map([["t", 0], ...parameterValues(model), ...Object.entries(point)]);
  const valueOf = (name) => values.get(name);
  for (const [name, formula] of model.definitions) values.set(name, evaluate(formula, valueOf));
  return model.equations.map((formula) => evaluate(formula, valueOf));
}
