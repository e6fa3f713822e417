import { randomLcg } from "d3-random";
import { describe, expect, test } from "vitest";
import { toText } from "../../../src/algebra/trees/text.ts";
import { convert } from "../../../src/library/models/convert.ts";
import { withSettings } from "../../../src/library/models/settings.ts";
import { lower } from "../../../src/model/lower.ts";
import { initialState, parameterValues } from "../../../src/model/values.ts";
import { readOutputsAt } from "../../../src/read/model-file/outputs.ts";
import { wholeText } from "../../../src/read/places.ts";
import { outputName } from "../../../src/study/outputs/outputs.ts";
import { indexedModel, modelPair, STRUCTURES } from "../../helpers/indexed.ts";
import { slopesAt } from "../../helpers/models.ts";

const AGES = "index a, b: young, old\n";
const equationsOf = (model) => Object.fromEntries(model.states.map((state, i) => [state, toText(model.equations[i])]));
const valuesOf = (model) => Object.fromEntries(parameterValues(model));

describe.each(Object.entries(STRUCTURES))("the %s model with indices", (_, lines) => {
  test.each([1, 2, 5])("is the one written out, with %i groups, also after each conversion", (count) => {
    const random = randomLcg(count / 7);
    const pair = modelPair(lines, count, random);
    const [model, written] = [
      indexedModel(count > 1 ? pair.indexed : pair.indexed.replace(/\[\[(.*?)\]\]/, "$1")),
      indexedModel(pair.written),
    ];
    const point = Object.fromEntries(written.states.map((state) => [state, 100 * random()]));
    const copies = ["model", "sbml"].map((to) => indexedModel(convert(model, { to }).text));
    for (const same of [model, lower(structuredClone(model.expansion.declared)), ...copies]) {
      expect([same.states, valuesOf(same), initialState(same)]).toEqual([
        written.states,
        valuesOf(written),
        initialState(written),
      ]);
      expect(slopesAt(same, point)).toEqual(slopesAt(written, point).map((slope) => expect.closeTo(slope, 10)));
    }
  });
});

describe("lines", () => {
  const STAGES = "index j: 1..m\nE[j]' = m*s*(E[j - 1] - E[j])\nE[1]' = -m*s*E[1]\nR' = m*s*E[m]\nm = 3, s = 1";

  test("the more specific one wins, and a size is a number", () => {
    expect(equationsOf(indexedModel(STAGES))).toEqual({
      E_1: "-3*s*E_1",
      E_2: "3*s*(E_1 - E_2)",
      E_3: "3*s*(E_2 - E_3)",
      R: "3*s*E_3",
    });
    const matrix = indexedModel("index i, j: 1..2\np[i, i] = 7\np[i, j] = i + 10*j\np[2, 2] = 8\nx' = sum(p)");
    expect(valuesOf(matrix)).toEqual({ p_1_1: 7, p_1_2: 21, p_2_1: 12, p_2_2: 8 });
  });

  test("a new size keeps the earlier settings", () => {
    const first = indexedModel("index j: 1..n\nx[j]' = -k[j]*x[j]\nk[j] = 1, n = 2", {}, { set: { "k[j]": "j/n" } });
    expect(valuesOf(withSettings(first, { set: { n: 4, "k[1]": 9 } }))).toEqual({
      k_1: 9,
      k_2: 0.5,
      k_3: 0.75,
      k_4: 1,
    });
  });

  test("settings are in the converted file", () => {
    const set = { "N[old]": 7, "S[young](0)": 3, r: "1/4" };
    const model = indexedModel(`${AGES}S[a]' = -r*S[a]/N[a]\nN[a] = [1, 2], r = 1, S[young](0) = 1`, {}, { set });
    const copy = indexedModel(convert(model).text);
    expect([valuesOf(copy), initialState(copy)]).toEqual([{ r: 0.25, N_young: 1, N_old: 7 }, [3, 0]]);
  });

  test("offsets follow the order of labels, and conditions on indices are settled", () => {
    const ageing = indexedModel('index a: "0-4", "5-9", "10+"\nS[a] -> S[a + 1]: if(a < "10+", r*S[a], 0)');
    expect(equationsOf(ageing)).toEqual({ S_0_4: "-r*S_0_4", S_5_9: "r*S_0_4 - r*S_5_9", S_10: "r*S_5_9" });
  });

  test("a chain of flows ends where the last stage has its own", () => {
    const chain = indexedModel("index j: 1..2\nE[j] -> E[j + 1]: s*E[j]\nE[2] -> I: s*E[2]");
    expect(equationsOf(chain)).toEqual({ E_1: "-s*E_1", E_2: "s*E_1 - s*E_2", I: "s*E_2" });
  });

  test("scenarios, changes, ranges, overrides and delays take indices", () => {
    const model = indexedModel(`${AGES}S[a]' = -k[a]*S[a](t - 1)
      \nk[a] = 1, k[a] in [0, 2]\nat t = 3: S[a] = S[a]/2\nscenario s: k = 2, k[old] = 3\ninfected: S`);
    expect([[...model.ranges.keys()], model.infected]).toEqual([
      ["k_young", "k_old"],
      ["S_young", "S_old"],
    ]);
    expect([...model.changes[0].assignments.values()].map(toText)).toEqual(["S_young/2", "S_old/2"]);
    expect([...model.delays.values()].map(({ of }) => of)).toEqual(["S_young", "S_old"]);
    expect(valuesOf(withSettings(model, { scenario: "s" }))).toEqual({ k_young: 2, k_old: 3 });
  });

  test("an output with a free index is one for each element, under the name that was written", () => {
    const model = indexedModel(`${AGES}S[a]' = -S[a]`);
    const read = (text) =>
      readOutputsAt(model, wholeText(text, "output")).map((x) => [outputName(model, x), toText(x)]);
    expect(read("peak(sum(S))")).toEqual([["peak(sum(S))", "peak(S_young + S_old)"]]);
    expect(read("final(S[a])")).toEqual([
      ["final(S[young])", "final(S_young)"],
      ["final(S[old])", "final(S_old)"],
    ]);
    expect(read("final(S)")).toEqual(read("final(S[a])"));
  });

  test("without an index line, square brackets only group", () => {
    expect(equationsOf(indexedModel("x' = k[x + sum]\nsum = 1"))).toEqual({ x: "k*(x + sum)" });
  });

  test.each([
    ["S[a]' = -S", /:2:10: S needs its indices/],
    ["x' = S[a]", /:2:8: the index a has no value/],
    ["S[young]' = 1", /:2:1: S\[old\] has no equation/],
    ["S[a]' = S[a + 1]", /:2:11: there is no S\[old \+ 1\], which this line needs for a = old/],
    ["S[a]' = -S[yuong]", /did you mean young/],
    ["S[a]' = 1\nS_young = 3", /S\[young\] is called S_young in results/],
    ["S[a]' = C[a]*C[a, b]", /differ in their number of indices/],
    ["S[a]' = sum(a, S[a])", /the index a is in use/],
    ["S[a]' = S[S[a]]", /cannot hold an element/],
    ["N[a] = [1, 2, 3]\nS[a]' = N[a]", /:2:8: this has 3 entries, but needs 2/],
    ["p[young, b] = 1\np[a, young] = 2\nx' = sum(p)", /:3:1: p\[young, young\] is given by/],
    ["index j: 1..3\nS[a]' = 1\nx[j]' = S[j]", /:4:11: there is no S\[1\]/],
    ["index j: 1..n\nx[j]' = 1", /:2:10: n fixes the size of an index/],
    ["index j: 1..n\nx[j]' = 1\nn = 2\nscenario s: n = 3", /:5:1: n fixes the elements/],
    ['index c: "1-2", "1.2"\nx[c]\' = 1\nindex d: 0-4, 5-9', /:4:10: this is no name/],
    ["S[a] -> S[a + 1]: S[a]", /there is no S\[old \+ 1\]/],
    ["S -> I beta*S", /lacks its colon/],
    ["S -> E -> I: 1", /one arrow/],
    ["S I -> 2 I: 1\nS' = 0", /S is a state, and cannot be a coefficient/],
  ])("refuses %j", (text, message) => expect(() => indexedModel(AGES + text)).toThrow(message));
});

describe("flows", () => {
  const TEXT = "-> S: L\nS -> I: b*S*I\nI ->: m*I\n2 P -> Q: k*P^2\nX' = I";
  const routes = ({ flows }) =>
    flows.map(({ reactants, products, rate }) =>
      [[...reactants], [...products]]
        .map((side) => side.map(([state, count]) => `${toText(count)} ${state}`).join())
        .concat(toText(rate)),
    );

  test("add their terms, alone or beside equations", () => {
    expect(equationsOf(indexedModel(`${TEXT}\nS' = -m*S`))).toEqual({
      S: "-m*S + L - b*S*I",
      I: "b*S*I - m*I",
      P: "-2*k*P^2",
      Q: "k*P^2",
      X: "I",
    });
  });

  test.each(["model", "sbml"])("stay flows in the format %s", (to) => {
    const model = indexedModel(`${TEXT}\nnote: An annotation is read back too.`);
    const copy = indexedModel(convert(model, { to }).text);
    expect([copy.states, routes(copy), equationsOf(copy)]).toEqual([model.states, routes(model), equationsOf(model)]);
  });

  test("need format 2, and equations do not", () => {
    expect([TEXT, "x' = 1"].map((text) => convert(indexedModel(text)).text.startsWith("format: 2"))).toEqual([
      true,
      false,
    ]);
  });
});
