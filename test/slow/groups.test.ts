import { randomLcg } from "d3-random";
import { describe, expect, test } from "vitest";
import { caseDistribution, finalSizes, reciprocities } from "../../src/analysis/groups/outcomes.ts";
import { groupFormulas } from "../../src/analysis/groups/verified.ts";
import { valueOfR0 } from "../../src/analysis/threshold/r0-value.ts";
import { latticesOf } from "../../src/codegen/program/lattices.ts";
import { derive, documents, exportCode, simulate } from "../../src/index.ts";
import { MOST_GROUPS_DERIVED } from "../../src/model/indices/size.ts";
import { indexedModel, modelPair, STRUCTURES } from "../helpers/indexed.ts";

const pairOf = (name, count) => modelPair(STRUCTURES[name], count, randomLcg(0.3));

describe.each(Object.keys(STRUCTURES))("the %s model", (name) => {
  test("has blocks that agree with its scalar F and V", () => {
    const { value } = groupFormulas(indexedModel(pairOf(name, 3).indexed));
    expect([value.F.length > 0, value.K !== undefined]).toEqual([true, name !== "travel"]);
  });

  test("has, with many groups, the R0 of the model written out", () => {
    const { indexed, written } = pairOf(name, MOST_GROUPS_DERIVED + 1);
    const model = indexedModel(indexed);
    expect(groupFormulas(model).reason).toBeUndefined();
    expect(valueOfR0(model)).toBeCloseTo(valueOfR0(indexedModel(written)), 9);
  });
});

test.each(["closed", "asymptomatic"])("the final sizes of the %s model are those of a simulation", async (name) => {
  const model = indexedModel(pairOf(name, 3).indexed);
  const { states } = await simulate(model, { until: 2000 });
  const { shares, sizes } = finalSizes(model).value;
  expect(shares).toEqual(sizes.map((size, i) => expect.closeTo(states[`R_${i + 1}`].at(-1) / size, 5)));
});

test("there is no final size where the susceptible are refilled", () => {
  expect(finalSizes(indexedModel(pairOf("demography", 3).indexed)).reason).toMatch(/only infection empties/);
});

const withContacts = (C) =>
  indexedModel(`index a, b: young, old\nC[a, b] = ${C}\nN[a] = [100, 200]\ng = 1, S[a](0) = N[a]
S[a] -> I[a]: S[a]*sum(b, C[a, b]*I[b]/N[b])\nI[a] -> R[a]: g*I[a]`);

test("cases are shared as the leading eigenvector is", () => {
  // K = [[2, 1], [2, 1]], whose columns are both in the ratio 1 to 1.
  expect(caseDistribution(withContacts("[[2, 2], [1, 1]]")).value).toEqual(
    [0.5, 0.5].map((x) => expect.closeTo(x, 10)),
  );
  expect(caseDistribution(withContacts("[[2, 0], [0, 2]]")).reason).toMatch(/no one distribution/);
});

test("a transposed matrix shows in its totals", () => {
  const gaps = (C) => reciprocities(withContacts(C)).map(({ gap, gapIfTransposed }) => [gap, gapIfTransposed]);
  expect([gaps("[[2, 2], [1, 1]]"), gaps("[[2, 1], [2, 1]]")]).toEqual([[[0, 0.75]], [[0.75, 0]]]);
});

test("the JSON and the document give K in the indices", async () => {
  const model = indexedModel(pairOf("closed", 7).indexed);
  const { groups } = await derive(model);
  expect(groups.K).toEqual([{ row: "E[a]", column: "E[b]", formula: "q*N[a]*C[a, b]/(N[b]*g[b])" }]);
  const { tex } = await documents(model);
  expect(tex).toContain(String.raw`\frac{q N_{a} C_{ab}}{N_{b} g_{b}}`);
  expect(tex).not.toContain("C_{1,2}");
});

test("the code of a model does not grow with its matrix, apart from the names and values", () => {
  const sizeOf = (count) => {
    const text = exportCode(indexedModel(pairOf("closed", count).indexed), "model.py")["model.py"];
    return text.slice(text.indexOf("def initial_state") - 600).length;
  };
  expect(sizeOf(44)).toBeLessThan(1.6 * sizeOf(22));
});

test("the blocks of a table give it back", () => {
  const random = randomLcg(0.5);
  const rows = Array.from({ length: 30 }, (_, i) => Array.from({ length: 30 }, (_, j) => 7 + 3 * i - 2 * j + 100));
  const values = [...rows.flat(), ...Array.from({ length: 9 }, () => Math.floor(50 * random()))];
  const entries = latticesOf({ holds: "indices", values }, 1).flatMap(([first, length, s1, n1, s2, n2, s3]) =>
    Array.from(
      { length },
      (_, k) => first + s1 * (k % n1) + s2 * (Math.floor(k / n1) % n2) + s3 * Math.floor(k / (n1 * n2)),
    ),
  );
  expect(entries).toEqual(values.map((value) => value + 1));
});
