import { describe, expect, test } from "vitest";
import { readModel, simulate } from "../../src/index.ts";
import { writeModelFile } from "../../src/write/model-file.ts";
import { writeSbml } from "../../src/write/sbml.ts";
import { brief, expectNear } from "../helpers/simulation.ts";
import { TIME_CASES } from "../helpers/time-cases.ts";

const CASES = {
  ...TIME_CASES,
  // In SBML, rounding decides whether a repetition at the very last time is made.
  tenths: { ...TIME_CASES.tenths, times: [0.75] },
  delayed: { text: "x' = 1; z' = f(t - a) + x(t - 1); f = 2*x; a = 2; note: kept", times: [4], last: [4, 8.5] },
  waits: {
    text: "x' = 1; z' = 0; when x > 1, after 2, with the values of that moment: z = x",
    times: [4],
    last: [4, 1],
  },
};

function expectLastRow(text, { times, last }) {
  const { states } = simulate(readModel(text), { until: times.at(-1) });
  Object.values(states).forEach((column, k) => expectNear(column.at(-1), last[k]));
}

describe.each(Object.entries(CASES))("%s", (_, example) => {
  const model = brief(example.text);

  test("keeps its solution in a model file", () => expectLastRow(writeModelFile(model), example));

  test("keeps it in SBML, or is refused for its start or a wait", () => {
    if (model.start) expect(() => writeSbml(model)).toThrow(/does not treat a start other than 0/);
    else if (model.changes.some(({ wait }) => wait)) expect(() => writeSbml(model)).toThrow(/a change after a wait/);
    else expectLastRow(writeSbml(model), example);
  });
});

test("SBML refuses a history", () => {
  expect(() => writeSbml(brief("x' = x(t - 1); history: x = 1"))).toThrow(/cannot hold a history/);
});
