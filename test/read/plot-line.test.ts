import { expect, test } from "vitest";
import { toText } from "../../src/algebra/trees/text.ts";
import { wholeText } from "../../src/read/places.ts";
import { readPlotLine } from "../../src/read/model-file/plot-line.ts";
import { modelOf } from "../helpers/models.ts";
import { SIR } from "../helpers/studies.ts";

const sir = modelOf(SIR);

/** The request with its formulas as text. */
function read(line, model = sir) {
  const plain = (_, x) => (x instanceof Map ? Object.fromEntries(x) : x?.kind && isExpr(x) ? toText(x) : x);
  const isExpr = ({ kind }) => ["symbol", "number", "call", "sum", "product", "quotient"].includes(kind);
  return JSON.parse(JSON.stringify(readPlotLine(model, wholeText(line, "plot")), plain));
}

const beta = { name: "beta", low: 0.3, high: 0.9 };

test.each([
  ["until 10", { kind: "time", formulas: ["S", "I", "R"] }],
  ["I + R, R0*S against t until 10", { kind: "time", formulas: ["I + R", "@R0*S"] }],
  ["I against S + R until 10", { kind: "phase", formulas: ["I"], against: "S + R" }],
  ["R_0, at(I, 3) against β", { kind: "scan", formulas: ["@R0", "at(I, 3)"], over: beta }],
  [
    "R0 against I(0) in [0, 1/2], beta",
    { kind: "map", formula: "@R0", over: [{ name: "I(0)", low: 0, high: 0.5 }, beta] },
  ],
  ["prcc(R0)", { kind: "prcc", formula: "@R0", samples: 1000, seed: 1 }],
  ["prcc(peak(I)) seed 7 until 9 samples 50", { kind: "prcc", formula: "peak(I)", samples: 50, seed: 7 }],
  ["equilibria(I) against beta", { kind: "equilibria", formula: "I", over: beta }],
])("%s", (line, subject) => expect(read(line).subject).toEqual(subject));

test("clauses come in any order, on any lines, and quoted words are text", () => {
  const line = `"until, for: $5": I on log x, y for scenario masks, "no contact"
    with S(0) = 1/2, beta = 2*gamma axes "days on end", "" for gamma = 0.1, 1/7 until 2*50`;
  expect(read(line)).toMatchObject({
    caption: "until, for: $5",
    until: 100,
    scenarios: ["masks", "no contact"],
    families: { gamma: ["0.1", "1/7"] },
    settings: { "S(0)": "1/2", beta: "2*gamma" },
    log: { x: true, y: true },
    axes: ["days on end", ""],
  });
});

test("a model's names may be the keywords", () => {
  const model = modelOf("on' = -for*on + until*seed\nin' = on");
  expect(read("on, in, until * on until 5 for for = 1, 2 with seed = 3", model)).toMatchObject({
    subject: { formulas: ["on", "in", "until*on"] },
    until: 5,
    families: { for: ["1", "2"] },
    settings: { seed: "3" },
  });
});

test.each([
  ["", /needs a positive end time/],
  ["I until -1", /needs a positive end time/],
  ["I until", /missing after until/],
  ["I until beta", /a number must stand here/],
  ["I until 1 until 2", /given twice/],
  ["J until 1", /plot:1:1: the model has no J/],
  ["peak(I) until 1", /no course in time/],
  ["I until 1 samples 9", /samples has no meaning/],
  ["I until 1 for scenario mask", /did you mean masks/],
  ["I until 1 for beta", /cannot follow for/],
  ["I until 1 on log z", /scale is not known/],
  ["I until 1 axes days", /two texts/],
  ["R0 against beta with beta = 1", /runs along an axis/],
  ["R0 against beta, gamma for scenarios", /shows one case/],
  ["R0, beta against beta, gamma", /one formula/],
  ["equilibria(I)", /against one parameter/],
  [`I until 1 for beta = ${Array(201).fill(1).join(", ")}`, /limit is 200/],
])("refuses %s", (line, message) => expect(() => read(line)).toThrow(message));
