// libsbml, from Debian's python3-sbml5, judges the SBML that episym writes.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert, readModel } from "../../src/index.ts";
import { initialState } from "../../src/model/values.ts";
import { scratch } from "../helpers/cli.ts";
import { caseModel, casesIn, slopesAt } from "../helpers/models.ts";

// Prints each file's errors, and libsbml's own value of each rate at the initial state. Units are left open on purpose.
const SCRIPT = `
import json, sys, libsbml
results = []
for file in sys.argv[2:]:
    document = libsbml.readSBML(file)
    document.checkConsistency()
    problems = [document.getError(i) for i in range(document.getNumErrors())]
    model = document.getModel()
    libsbml.SBMLTransforms.clearComponentValues()
    rates = [libsbml.SBMLTransforms.evaluateASTNode(rule.getMath(), model) for rule in model.getListOfRules() if rule.isRate() and sys.argv[1] == "rates"]
    results.append({"errors": [p.getMessage() for p in problems if p.isError() or p.isFatal()],
                    "rates": [repr(rate) for rate in rates]})
print(json.dumps(results))`;

function judged(models, task) {
  const files = Object.fromEntries(models.map((model, i) => [`${i}.xml`, convert(model, { to: "sbml" }).text]));
  const options = { cwd: scratch(files), encoding: "utf8", maxBuffer: 1 << 26 };
  return JSON.parse(execFileSync("/usr/bin/python3", ["-c", SCRIPT, task, ...Object.keys(files)], options));
}

test("what convert writes is valid, and libsbml finds the same rates in it", () => {
  const models = casesIn("models", "paper-models").map(caseModel);
  judged(models, "rates").forEach(({ errors, rates }, i) => {
    const model = models[i];
    const start = initialState(model);
    const slopes = slopesAt(model, Object.fromEntries(model.states.map((state, k) => [state, start[k]])));
    expect([model.file, errors]).toEqual([model.file, []]);
    expect(rates.map(Number)).toEqual(slopes.map((slope) => expect.closeTo(slope, 5)));
  });
});

test("so is a model with every construct, with awkward names, or without values", () => {
  const texts = [
    readFileSync(new URL("../formats/version-1.model", import.meta.url)),
    'title: <b> & "c"\nnote: ]]> \x01\npopulation\' = model*time + pi + 12345678901234567890 + 1e-30\ntime = 1e22',
    "S' = -beta*S*I\nI' = beta*S*I",
  ];
  expect(
    judged(
      texts.map((text) => readModel(text)),
      "errors",
    ).map(({ errors }) => errors),
  ).toEqual([[], [], []]);
});
