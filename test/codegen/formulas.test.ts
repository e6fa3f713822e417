import { expect, test } from "vitest";
import { differentiate } from "../../src/algebra/trees/differentiate.ts";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { ONE, ZERO } from "../../src/algebra/trees/expr.ts";
import { toText } from "../../src/algebra/trees/text.ts";
import { directionalDerivatives, sparseJacobian } from "../../src/codegen/derivatives.ts";
import { compileFormulas } from "../../src/codegen/formulas.ts";
import { Graph } from "../../src/codegen/graph.ts";
import { functionSource, instantiate } from "../../src/codegen/javascript.ts";
import { systemSource } from "../../src/codegen/system.ts";
import { NAMES, randomFormula, seeded } from "../helpers/formulas.ts";
import { formulaOf } from "../helpers/models.ts";
import { brief } from "../helpers/simulation.ts";

const scope = { states: NAMES.slice(0, 7), parameters: NAMES.slice(7), definitions: new Map() };

function draw(seed, count, size) {
  const random = seeded(seed);
  const values = Float64Array.from(NAMES, () => 0.5 + random());
  const formulas = Array.from({ length: count }, () => randomFormula(random, size));
  return { formulas, y: values.subarray(0, 7), p: values.subarray(7), valueOf: (name) => values[NAMES.indexOf(name)] };
}

function expectSame(got, want, formula) {
  if (Math.abs(want) < 1e9) expect(Math.abs(got - want), toText(formula)).toBeLessThan(1e-7 * (1 + Math.abs(want)));
}

test.each([
  ["one function", 20],
  ["loops and several parts", 1500],
])("compiled formulas have the values of their trees, in %s", (_, count) => {
  const { formulas, y, p, valueOf } = draw(count, count, 14);
  const out = new Float64Array(count);
  compileFormulas(scope, formulas)(0, y, p, out);
  formulas.forEach((x, k) => expectSame(out[k], evaluate(x, valueOf), x));
});

test("the sparse Jacobian has the derivatives of the trees", () => {
  const { formulas, y, p, valueOf } = draw(3, 200, 10);
  const graph = new Graph(scope);
  const entries = sparseJacobian(
    graph,
    formulas.map((x) => graph.add(x)),
  );
  const out = new Float64Array(7 * formulas.length);
  const positions = entries.map(({ row, column }) => 7 * row + column);
  instantiate(
    functionSource(
      graph,
      entries.map(({ value }) => value),
      { positions },
    ),
  )(0, y, p, out);
  formulas.forEach((x, row) =>
    scope.states.forEach((state, column) => {
      const slope = differentiate(x, (name) => (name === state ? ONE : ZERO));
      expectSame(out[7 * row + column], evaluate(slope, valueOf), x);
    }),
  );
});

test.each([
  ["-x^a", -(3 ** 1.5)],
  ["(-x)^2 - -x", 12],
  ["x/(a/x)/2", 3],
  ["x - (a - x)", 4.5],
  ["x^-2 + x^0", 1 / 9 + 1],
  ["exp(x) - 1 + (1 - exp(a))", Math.exp(3) - Math.exp(1.5)],
  ["if(not(x != 3) and t >= 2, max(a, t, 1), 0)", 2],
])("%s", (text, value) => {
  const out = new Float64Array(1);
  compileFormulas(brief("x' = a"), [formulaOf(text)])(2, Float64Array.of(3), Float64Array.of(1.5), out);
  expect(out[0]).toBeCloseTo(value, 12);
});

test.each([
  ["y", scope.states],
  ["p", scope.parameters],
])("the derivatives by %s agree with differences", (by, names) => {
  const { formulas, y, p } = draw(5, 60, 8);
  const graph = new Graph(scope);
  const references = formulas.map((x) => graph.add(x));
  const valuesOf = (wanted) => {
    const run = instantiate(functionSource(graph, wanted));
    return () => {
      const out = new Float64Array(wanted.length);
      run(0, y, p, out);
      return out;
    };
  };
  const [values, moved, entries] = [valuesOf(references), { y, p }[by], sparseJacobian(graph, references, by)];
  const sparse = valuesOf(entries.map(({ value }) => value))();
  let compared = 0;
  names.forEach((_, column) => {
    const seed = ({ array, index }) => (array === by && index === column ? ONE : ZERO);
    const slopes = valuesOf(directionalDerivatives(graph, references, seed))();
    const at = moved[column];
    const [above, below] = [1e-6, -1e-6].map((step) => {
      moved[column] = at + step;
      return values();
    });
    moved[column] = at;
    entries.forEach(
      ({ row, column: other }, k) => other === column && expectSame(sparse[k], slopes[row], formulas[row]),
    );
    slopes.forEach((slope, row) => {
      if (!(Math.abs(above[row]) < 100 && Math.abs(slope) < 100)) return;
      expect((above[row] - below[row]) / 2e-6, toText(formulas[row])).toBeCloseTo(slope, 4);
      if (slope !== 0) compared++;
    });
  });
  expect(compared).toBeGreaterThan(20);
});

test("a power of an empty compartment has the derivative 0 by its exponent", () => {
  const graph = new Graph(brief("x' = a"));
  const [{ value }] = sparseJacobian(graph, [graph.add(formulaOf("x^a"))], "p");
  const out = [NaN];
  instantiate(functionSource(graph, [value]))(0, [0], [1.5], out);
  expect(out).toEqual([0]);
});

test("a shared term is computed once, and parameters are combined outside the time loop", () => {
  const model = brief("S' = -beta*S*I/N; I' = I*S*beta/N - (gamma + mu)*I*exp(-a*b)");
  const rhs = `${instantiate(systemSource(model, []).system).rhs}`;
  expect(rhs.match(/ [*/+-] |exp/g).sort()).toEqual([" * ", " * ", " * ", " - "]);
});

test("definitions that double at each level stay small", () => {
  const levels = Array.from({ length: 20 }, (_, k) => `d${k + 1} = sin(d${k}) + cos(d${k})`);
  const { system, jacobian } = systemSource(brief(`x' = d20; d0 = x; ${levels.join("; ")}`), []);
  expect(system.length + jacobian().length).toBeLessThan(30_000);
});

test("a name of any kind is no identifier of the code", () => {
  const names = ["constructor", "__proto__", "Math", "out", "a-b", "a+b", "x = 1; //"];
  const model = { states: names, parameters: [], definitions: new Map() };
  const out = new Float64Array(names.length);
  const formulas = names.map((name) => ({ kind: "call", name: "abs", args: [{ kind: "symbol", name }] }));
  compileFormulas(model, formulas)(0, Float64Array.from(names.keys()), new Float64Array(0), out);
  expect([...out]).toEqual([...names.keys()]);
});
