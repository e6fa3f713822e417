import { expect, test } from "vitest";
import { toText } from "../../../src/algebra/trees/text.ts";
import { convert, readModel, simulate } from "../../../src/index.ts";
import { initialState } from "../../../src/model/values.ts";
import { event, list, parameters, reaction, rule, sbml } from "../../helpers/sbml.ts";

const side = (counts) => Array.from(counts, ([state, count]) => `${toText(count)} ${state}`).join(" + ");
const written = ({ reactants, products, rate }) => `${side(reactants)} -> ${side(products)}: ${toText(rate)}`;
const species = (id, compartment, more = 'initialAmount="1"') =>
  `<species id="${id}" compartment="${compartment}" ${more}/>`;

test("reactions are kept as flows", () => {
  const model = readModel(
    sbml(
      list("Compartments", '<compartment id="V" size="2"/>', '<compartment id="U" size="5"/>'),
      list(
        "Species",
        species("S", "V"),
        species("I", "V"),
        species("W", "U"),
        species("B", "V", 'boundaryCondition="true"'),
      ),
      list(
        "Reactions",
        reaction("infection", { S: 1, I: 1 }, { I: 2 }, ["times", "V", "S", "I"]),
        reaction("birth", { B: 1 }, { S: 1 }, ["times", "V", "B"]),
        reaction("leaving", { I: 1 }, { W: 3 }, ["times", "V", "I"]),
        reaction("idle", { S: 1 }, { S: 1 }, "S"),
      ),
    ),
  );
  expect(model.flows.map(written)).toEqual(["1 S + 1 I -> 2 I: S*I", " -> 1 S: B", "1/V I -> 3/U W: V*I"]);
  expect(model.equations.map(toText)).toEqual(["-S*I + B", "S*I - I", "3*V*I/U"]);
});

test.each([
  ['size="1000"', 'initialConcentration="0.01" hasOnlySubstanceUnits="true"', 10],
  ['size="1000"', 'initialAmount="10" hasOnlySubstanceUnits="false"', 10],
  ['size="1000"', 'initialConcentration="0.01" hasOnlySubstanceUnits="false"', 10],
  ["", 'initialAmount="10" hasOnlySubstanceUnits="false"', 10],
])("in a compartment without dimensions and with %j, a species with %s starts at %d", (size, start, value) => {
  const text = sbml(
    list("Compartments", `<compartment id="town" spatialDimensions="0" ${size}/>`),
    list("Species", species("I", "town", start)),
    list("Rules", rule("rate", "I", 1)),
  );
  expect(initialState(readModel(text))).toEqual([value]);
});

test("there the formulas of Level 3 still take the concentration", () => {
  const text = sbml(
    list("Compartments", '<compartment id="town" spatialDimensions="0" size="4"/>'),
    list("Species", species("I", "town", 'initialConcentration="1"')),
    list("Rules", rule("rate", "I", ["times", "I", "I"])),
  );
  expect(simulate(readModel(text), { until: 0.5 }).states.I.at(-1)).toBeCloseTo(8, 6);
});

/** SBML's rule: the events at one time compute from the values before it, and then assign in turn. */
function afterEvents(start, events) {
  let state = start;
  for (const now of new Set(events.map(({ time }) => time).sort())) {
    const before = state;
    for (const { time, assign } of events) if (time === now) state = { ...state, ...assign(before) };
  }
  return state;
}

test("events take their values from before their time, whichever of the times meet", () => {
  const at = (time, assignments) => event(["geq", "time", time], assignments);
  const text = sbml(
    parameters({ x: 1, y: 2, z: 4, T1: 1, T2: 1, sum: 0 }),
    list("Rules", ...["x", "y", "z"].map((id) => rule("rate", id, 0)), rule("assignment", "sum", ["plus", "x", "y"])),
    list("Events", at("T1", { x: "y" }), at(2, { z: "sum" }), at("T2", { y: ["times", "x", "z"] }), at(3, { x: "z" })),
  );
  const asModelFile = convert(readModel(text)).text;
  for (const T1 of [1, 2, 3]) {
    for (const T2 of [1, 2, 3]) {
      const wanted = afterEvents({ x: 1, y: 2, z: 4 }, [
        { time: T1, assign: ({ y }) => ({ x: y }) },
        { time: 2, assign: ({ x, y }) => ({ z: x + y }) },
        { time: T2, assign: ({ x, z }) => ({ y: x * z }) },
        { time: 3, assign: ({ z }) => ({ x: z }) },
      ]);
      for (const source of [text, asModelFile]) {
        const { x, y, z } = simulate(readModel(source, { set: { T1, T2 } }), { until: 4 }).states;
        expect({ x: x.at(-1), y: y.at(-1), z: z.at(-1) }, `T1 = ${T1}, T2 = ${T2}`).toEqual(wanted);
      }
    }
  }
});
