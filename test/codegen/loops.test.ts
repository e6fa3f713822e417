import { expect, test } from "vitest";
import { Graph } from "../../src/codegen/graph.ts";
import { functionSource, instantiate, JAVASCRIPT, procedureSource } from "../../src/codegen/javascript.ts";
import { printStatements } from "../../src/codegen/program/print.ts";
import { defaultValues, equationRoutines, procedureOf } from "../../src/codegen/routines.ts";
import { ageGroups, contactRate } from "../helpers/groups.ts";
import { formulaOf, modelOf } from "../helpers/models.ts";

function procedures(model) {
  const graph = new Graph(model);
  return Object.fromEntries(equationRoutines(model, graph).map((each) => [each.name, procedureOf(graph, each)]));
}

const codeLength = ({ body }) => printStatements(body, JAVASCRIPT).join("\n").length;

test("a small model stays in a straight line", () => {
  const { rhs, jacobian } = procedures(modelOf(ageGroups(8)));
  expect([rhs.body.isRolled, jacobian.body.isRolled]).toEqual([false, false]);
});

test("the code of a full contact matrix does not grow with the groups", () => {
  const [few, many] = [35, 60].map((count) => procedures(modelOf(ageGroups(count))));
  for (const name of ["rhs", "jacobian"]) {
    expect(many[name].body.statements.length).toBe(few[name].body.statements.length);
    expect(codeLength(many[name])).toBeLessThan(3000);
  }
});

test.each([{}, { totals: true }, { literal: true }])(
  "loops give the equations and their Jacobian for %o",
  (options) => {
    const count = 45;
    const model = modelOf(ageGroups(count, options));
    const made = procedures(model);
    expect(made.rhs.body.isRolled).toBe(true);
    const [rhs, jacobian] = [made.rhs, made.jacobian].map((each) => instantiate(procedureSource(each)));
    const n = 4 * count;
    const p = Float64Array.from(defaultValues(model));
    const y = Float64Array.from(model.states, (_, i) => 100 + ((37 * i) % 101));

    const byHand = (state) => {
      const groups = Array.from({ length: count }, (_, k) => state.slice(4 * k, 4 * k + 4));
      const sizes = groups.map((group, k) => (options.totals ? group.reduce((a, b) => a + b) : 1010 + 10 * k));
      const contact = (i, j) => (options.literal && (i * j) % 7 === 3 ? 0 : contactRate(i, j));
      return groups.flatMap(([S, E, I, R], i) => {
        const force = groups.reduce((sum, other, j) => sum + (contact(i + 1, j + 1) * other[2]) / sizes[j], 0);
        const cases = (0.6 / count) * force * S;
        return [0.001 * (sizes[i] - S) - cases, cases - 0.201 * E, 0.2 * E - 0.251 * I, 0.25 * I - 0.001 * R];
      });
    };
    const worst = (got, want) => Math.max(...want.map((x, k) => Math.abs(got(k) - x)));
    const [slopes, matrix] = [n, n * n].map((size) => new Float64Array(size).fill(NaN));
    rhs(0, y, p, slopes);
    jacobian(0, y, p, matrix);
    expect(worst((k) => slopes[k], byHand(y))).toBeLessThan(1e-11);
    for (let column = 0; column < n; column++) {
      const [above, below] = [0.01, -0.01].map((step) => byHand(y.with(column, y[column] + step)));
      const differences = above.map((x, row) => (x - below[row]) / 0.02);
      expect(worst((row) => matrix[row * n + column], differences)).toBeLessThan(1e-8);
    }
  },
);

test("a loop may repeat one term, and a chain is computed in its order", () => {
  const chain = Array.from({ length: 1500 }, (_, k) => [`d${k + 1}`, formulaOf(`d${k} + x`)]);
  const definitions = new Map([["d0", formulaOf(Array(20).fill("x").join(" + "))], ...chain]);
  const graph = new Graph({ states: ["x"], parameters: [], definitions });
  const wanted = [...definitions.keys()].map((name) => graph.add(formulaOf(name)));
  const out = new Float64Array(wanted.length);
  instantiate(functionSource(graph, wanted))(0, [2], [], out);
  expect([...out]).toEqual(wanted.map((_, k) => 40 + 2 * k));
});
