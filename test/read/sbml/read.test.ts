import { describe, expect, test } from "vitest";
import { toText } from "../../../src/algebra/trees/text.ts";
import { derive, readModel, simulate } from "../../../src/index.ts";
import { initialState } from "../../../src/model/values.ts";
import { slopesAt } from "../../helpers/models.ts";
import { event, initially, lambda, list, math, parameters, reaction, rule, sbml } from "../../helpers/sbml.ts";

const room = (size) => list("Compartments", `<compartment id="V" size="${size}"/>`);
const species = (...attributes) => list("Species", ...attributes.map((text) => `<species compartment="V" ${text}/>`));
const withRate = (rate, ...more) =>
  sbml(parameters({ x: 0, k: 1, a: 2, b: 5 }), list("Rules", rule("rate", "x", rate)), ...more);
const final = (text, until, options) => simulate(readModel(text, options), { until }).states.x.at(-1);

const SIR = sbml(
  list("FunctionDefinitions", lambda("incidence", ["k", "x", "y", "n"], ["divide", ["times", "k", "x", "y"], "n"])),
  room(1),
  species('id="S"', 'id="I" initialConcentration="10"', 'id="N" initialConcentration="1000" boundaryCondition="true"'),
  list("Parameters", '<parameter id="parameter_1" name="β" value="0.6"/>', '<parameter id="ModelValue_0"/>'),
  list("InitialAssignments", initially("S", ["minus", "N", "I"]), initially("ModelValue_0", "parameter_1")),
  list(
    "Reactions",
    reaction("infection", { S: 1, I: 1 }, { I: 2 }, [
      "times",
      "V",
      ["<ci>incidence</ci>", "ModelValue_0", "S", "I", "N"],
    ]),
    reaction("recovery", { I: 1 }, {}, ["times", "V", "gamma", "I"], { gamma: 0.2 }),
  ),
);

test("a model as COPASI writes it gets plain equations and readable names", async () => {
  const model = readModel(SIR);
  expect(model.equations.map(toText)).toEqual(["-beta*S*I/N", "beta*S*I/N - gamma*I"]);
  expect([model.parameters.toSorted(), initialState(model)]).toEqual([
    ["I_0", "N", "beta", "gamma"],
    [990, 10],
  ]);
  expect((await derive(model)).values.R0).toBeCloseTo(3, 12);
  expect(initialState(readModel(SIR, { set: { "I(0)": 1 } }))).toEqual([999, 1]);
});

test("a species is its concentration unless it has only substance units", () => {
  const model = readModel(
    sbml(
      room(4),
      species(
        'id="A" initialAmount="8"',
        'id="B" initialConcentration="3" hasOnlySubstanceUnits="true"',
        'id="C" initialAmount="0"',
      ),
      list("Reactions", reaction("r", { A: 2 }, { B: 1 }, ["times", "V", "A"]), reaction("s", {}, { C: 1 }, "r")),
    ),
  );
  expect([initialState(model), slopesAt(model, { A: 2, B: 12, C: 0 })]).toEqual([
    [2, 12, 0],
    [-4, 8, 2],
  ]);
  expect(toText(model.equations[0])).toBe("-2*A");
});

test("a local parameter hides a global one, and reserved ids get other names", () => {
  const reactions = [reaction("r", {}, { t: 1 }, "k", { k: 3 }), reaction("s", {}, { t: 1 }, ["times", "k", "exp"])];
  const model = readModel(
    sbml(room(1), species('id="t"'), parameters({ k: 10, exp: 2 }), list("Reactions", ...reactions)),
  );
  expect([model.states, model.equations.map(toText), slopesAt(model, {})]).toEqual([["t_2"], ["k_r + k*exp_2"], [23]]);
  expect(() => initialState(model)).toThrow("has no value");
});

test("an initial assignment holds at time 0 only", () => {
  const text = sbml(
    parameters({ x: 3, k: 0, y: 0 }),
    list("InitialAssignments", initially("k", "y")),
    list("Rules", rule("assignment", "y", ["plus", "x", "time"]), rule("rate", "x", "k")),
  );
  expect(final(text, 2)).toBeCloseTo(9, 8);
});

test.each([
  ['<cn type="e-notation"> 2.5 <sep/> -1 </cn>', 0.25],
  ['<cn type="rational">-1<sep/>4</cn>', -0.25],
  [["root", ["degree", 3], 8], 2],
  [["root", 9], 3],
  [["log", 1000], 3],
  [["log", ["logbase", 2], 8], 3],
  [["power", "<exponentiale/>", 2], Math.E ** 2],
  [["tan", ["divide", "<pi/>", 4]], 1],
  [["tanh", 0.5], Math.tanh(0.5)],
  [["cosh", 0.5], Math.cosh(0.5)],
  [["csch", 0.5], 1 / Math.sinh(0.5)],
  [["arcsinh", 0.5], Math.asinh(0.5)],
  [["arctanh", 0.5], Math.atanh(0.5)],
  [["plus", ["times"], ["plus"], ["max", 1, "b"]], 6],
  [["piecewise", ["piece", 1, ["lt", "k", "b", "a"]], ["piece", 2, ["lt", "k", "a", "b"]], ["otherwise", 3]], 2],
  [["xor", ["gt", "a", 0], ["gt", "b", 0], ["gt", "k", 0]], 1],
  [["xor", ["gt", "a", 0], "<true/>"], 0],
  [["implies", ["gt", "a", 0], ["not", "k"]], 0],
])("MathML %j is %f", (formula, value) => expect(slopesAt(readModel(withRate(formula)), {})[0]).toBeCloseTo(value, 12));

test("a piecewise formula has no value where no piece applies", () => {
  expect(slopesAt(readModel(withRate(["piecewise", ["piece", 1, ["gt", "a", "b"]]])), {})).toEqual([NaN]);
});

describe("an event fires whenever its trigger turns true", () => {
  const count = (trigger, options, set) =>
    final(withRate(0, list("Events", event(trigger, { x: ["plus", "x", 1, "time"] }, options))), 20, { set });

  test.each([
    [["gt", "time", 3], 4],
    [["leq", "a", "time"], 3],
    [["eq", "time", 3], 4],
    [["lt", "time", 3], 0],
    [["not", ["lt", "time", 3]], 4],
    [["gt", ["minus", ["times", 2, "time"], "b"], 1], 4],
    [["lt", ["minus", 4, "time"], 0], 5],
    [["and", ["gt", "time", "a"], ["lt", "time", "b"]], 3],
    [["and", ["gt", "time", "b"], ["lt", "time", "a"]], 0],
    [["and", ["gt", "time", 1], ["gt", "k", 2]], 0],
    [["or", ["and", ["geq", "time", 1], ["lt", "time", 2]], ["gt", "time", 7]], 10],
    [["or", ["gt", "time", "a"], ["gt", "time", 2]], 3],
    [["gt", "time", 0], 1],
    [["geq", "time", 0], 0],
    [["gt", "time", -1], 0],
  ])("%j", (trigger, total) => expect(count(trigger)).toBeCloseTo(total, 9));

  test("also at the start, where it counts as false before", () => {
    expect(
      [
        ["geq", "time", 0],
        ["lt", "time", 3],
      ].map((x) => count(x, { initialValue: false })),
    ).toEqual([1, 1]);
  });

  test("and follows the parameters that are set", () => {
    expect(count(["and", ["gt", "time", "b"], ["lt", "time", "a"]], {}, { a: 9 })).toBeCloseTo(6, 9);
  });
});

test("a trigger may reach time through a rule", () => {
  const rules = list("Rules", rule("rate", "x", "k"), rule("assignment", "week", ["divide", "time", 7]));
  const text = sbml(parameters({ x: 0, k: 1, week: 0 }), rules, list("Events", event(["gt", "week", 2], { k: 0 })));
  expect(final(text, 20)).toBeCloseTo(14, 9);
});

test("events at one time use the values from before it", () => {
  const events = [event(["geq", "time", 1], { k: 7 }), event(["geq", "time", 1], { x: "k" })];
  expect(final(withRate(0, list("Events", ...events)), 2)).toBe(1);
});

test("a constant keeps the starting value of what an event changes", () => {
  const text = withRate(
    "a",
    list("InitialAssignments", initially("a", "k")),
    list("Events", event(["gt", "time", 1], { k: 9 })),
  );
  expect(final(text, 3)).toBeCloseTo(3, 9);
  expect(readModel(text).warnings).toEqual([expect.stringContaining("starting value of k")]);
});

test("a package that is not required is passed over", () => {
  const text = withRate("k", "<layout:listOfLayouts><layout:layout/></layout:listOfLayouts>");
  expect(final(text.replace("level=", 'xmlns:layout="urn:layout" layout:required="false" level='), 1)).toBeCloseTo(
    1,
    9,
  );
});

const [DELAY, RATE_OF] = ["delay", "rateOf"].map(
  (name) => `<csymbol definitionURL="http://www.sbml.org/sbml/symbols/${name}"/>`,
);

describe("what depends on the state or on the past", () => {
  const events = (...all) => list("Events", ...all);
  const [after, priority] = ["delay", "priority"].map((name) => (x) => `<${name}>${math(x)}</${name}>`);
  const waiting = event(["and", ["gt", "x", 1], ["lt", "x", 2]], { k: "x" }, { more: after(2) });

  test("an event with a delay is refused", () => {
    expect(() => readModel(withRate("k", events(waiting)))).toThrow(/an event with a delay/);
  });

  test.each([
    ["a trigger on a state", withRate("k", events(event(["gt", "x", 1], { k: 2 }))), 7],
    ["one that holds at the start", withRate("k", events(event(["lt", "x", 1], { k: 2 }, { initialValue: false }))), 8],
    [
      "one that is not linear in time",
      withRate(0, events(event(["gt", ["sin", ["times", 4, "time"]], 0.5], { x: ["plus", "x", 1] }))),
      3,
    ],
    [
      "priorities",
      withRate(
        0,
        events(
          ...[
            [1, 5],
            [2, 7],
          ].map(([rank, x]) => event(["eq", "time", 1], { x }, { more: priority(rank) })),
        ),
      ),
      5,
    ],
    [
      "a swap by two events",
      withRate(
        "k",
        events(
          event(["gt", "x", 1], { k: "a" }),
          event(["gt", "x", 1], { a: "k" }),
          event(["gt", "time", 3], { k: "a" }),
        ),
      ),
      6,
    ],
    [
      "floor, ceiling, quotient and rem",
      withRate(["plus", ["floor", "time"], ["ceiling", 0.5], ["quotient", -7, 2], ["rem", -7, 2]]),
      -6,
    ],
    ["the delay of a formula", withRate([DELAY, ["times", "a", "time"], 1]), 8],
    [
      "a history from an initial assignment",
      withRate([DELAY, "x", 4], list("InitialAssignments", initially("x", "time"))),
      -8,
    ],
    [
      "rateOf",
      sbml(
        parameters({ x: 0, z: 1, k: 3 }),
        list("Rules", rule("rate", "x", ["plus", [RATE_OF, "z"], [RATE_OF, "k"]]), rule("rate", "z", "k")),
      ),
      12,
    ],
  ])("%s", (_, text, expected) => expect(final(text, 4)).toBeCloseTo(expected, 7));
});

const onEvent = (trigger, more) => withRate("k", list("Events", event(trigger, { k: 2 }, { more })));

test.each([
  ["an algebraic rule", sbml(list("Rules", `<algebraicRule>${math(0)}</algebraicRule>`))],
  ["a constraint", withRate("k", list("Constraints", `<constraint>${math("<true/>")}</constraint>`))],
  ["a fast reaction", SIR.replace('id="recovery"', 'id="recovery" fast="true"')],
  ["without a kinetic law", SIR.replace(/<kineticLaw>.*?<\/kineticLaw>/s, "")],
  [
    "stoichiometry that varies",
    SIR.replace('stoichiometry="2"/>', `><stoichiometryMath>${math("time")}</stoichiometryMath></speciesReference>`),
  ],
  ["size varies", SIR.replace("<listOfReactions>", `${list("Rules", rule("rate", "V", 1))}$&`)],
  ["must be fixed, and cannot depend on x", withRate([DELAY, "x", "x"])],
  ["a delay in the initial assignment of k", withRate(1, list("InitialAssignments", initially("k", [DELAY, "x", 1])))],
  ["function factorial", withRate(["factorial", "time"])],
  ["an equality in x", onEvent(["eq", "x", 1])],
  ["package comp", SIR.replace("level=", 'xmlns:comp="urn:comp" comp:required="true" level=')],
  ["Level 1", SIR.replace('level="3"', 'level="1"')],
  ["element listOfWishes", withRate("k", "<listOfWishes/>")],
  ["entities", withRate("k").replace("<sbml", '<!DOCTYPE sbml [<!ENTITY other SYSTEM "other.txt">]><sbml')],
  ["not well-formed", SIR.slice(0, -20)],
  ["not SBML", "<html/>"],
  ["c is not defined", withRate("c")],
  ["calls itself", withRate(["<ci>f</ci>", 1], list("FunctionDefinitions", lambda("f", ["y"], ["<ci>f</ci>", "y"])))],
  ["decimal comma", SIR.replace("0.6", "0,6")],
])("%s: refused by name, with its line", (name, text) => {
  expect(() => readModel(text)).toThrow(
    expect.objectContaining({ reason: expect.stringContaining(name), line: expect.any(Number) }),
  );
});
