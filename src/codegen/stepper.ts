import type { Expr } from "../algebra/trees/expr.ts";
import { DORMAND_PRINCE } from "../runtime/steppers/tableau.ts";
import type { Graph, GraphNode } from "./graph.ts";
import { block, boundSource, JAVASCRIPT } from "./javascript.ts";
import type { Given } from "./program/build.ts";
import type { Body } from "./program/program.ts";
import { statements } from "./statements.ts";

/** Beyond this much source V8 leaves a step unoptimised, and loops over arrays are faster. */
const LONGEST_STEP = 60_000;
/** Equations of more nodes are sure to pass that length, so they are not written out to see. */
const MOST_NODES = 10_000;

/**
 * The source of `(work, p) => (run) => void`: one step with the equations written out in each stage and every value in
 * a local variable. `work` holds rows of n numbers: the state, the new state, the error floors, and then the stages.
 * The step sets `run.error` to the square of the scaled error. Undefined where the model is too large to gain by it.
 */
export function stepperSource(graph: Graph, equations: readonly Expr[], constant: Given): string | undefined {
  const { nodes, weights, errorWeights } = DORMAND_PRINCE;
  const n = equations.length;
  const each = (line: (i: number) => string): string[] => equations.map((_, i) => line(i));
  const work = (row: number, i: number): string => `work[${row * n + i}]`;
  // The weights are multiplied by h once for all states.
  const scaled = (row: readonly number[], name: string): string =>
    `const ${row.flatMap((weight, stage) => (weight ? `${name}_${stage} = h * ${weight}` : [])).join(", ")};`;
  const combination = (row: readonly number[], name: string, i: number): string =>
    row.flatMap((weight, stage) => (weight ? `${name}_${stage} * k${stage}_${i}` : [])).join(" + ");
  const given = (node: GraphNode): ReturnType<Given> =>
    node.input?.array === "y" ? `u${node.input.index}` : constant(node);
  if (graph.reachable(equations, (node) => given(node) !== undefined).length > MOST_NODES) return undefined;
  const { lines, values } = statements(graph, equations, JAVASCRIPT, { given });

  const stages = weights.flatMap((row, before) => [
    `let ${each((i) => `k${before + 1}_${i}`).join(", ")};`,
    scaled(row, `a${before}`),
    ...each((i) => `u${i} = y${i} + (${combination(row, `a${before}`, i)});`),
    block([
      `const t = ${nodes[before + 1] === 1 ? "run.end" : `start + ${nodes[before + 1]} * h`};`,
      ...lines,
      ...each((i) => `${work(before + 4, i)} = k${before + 1}_${i} = ${values[i]};`),
    ]),
  ]);
  const source = `(work, p) => (run) => ${block([
    "const start = run.t, h = run.h, half = run.rtol / 2;",
    ...each((i) => `const y${i} = ${work(0, i)}, k0_${i} = ${work(3, i)};`),
    `let ${each((i) => `u${i}`).join(", ")};`,
    ...stages,
    ...each((i) => `${work(1, i)} = u${i};`),
    scaled(errorWeights, "b"),
    ...each((i) => {
      const tolerance = `${work(2, i)} + half * (Math.abs(y${i}) + Math.abs(u${i}))`;
      return `const e${i} = (${combination(errorWeights, "b", i)}) / (${tolerance});`;
    }),
    `run.error = ${each((i) => `e${i} * e${i}`).join(" + ")};`,
  ])}`;
  return source.length <= LONGEST_STEP ? source : undefined;
}

/**
 * The same step for a larger model, with loops over the states around one copy of the equations' `body`. The arrays
 * and the loops' lengths are constants to V8, so it checks no bounds.
 */
export function loopStepperSource(graph: Graph, equations: readonly Expr[], body: Body, constant: Given): string {
  const { nodes, weights, errorWeights } = DORMAND_PRINCE;
  const n = equations.length;
  const work = (row: number): string => (row === 0 ? "work[i]" : `work[${row * n} + i]`);
  const loop = (lines: string[]): string => `for (let i = 0; i < ${n}; i++) ${block(lines)}`;
  const combination = (row: readonly number[]): string =>
    `h * (${row.flatMap((weight, stage) => (weight ? `${weight} * ${work(3 + stage)}` : [])).join(" + ")})`;
  const keep = (stage: number): string[] => (stage === 0 ? [] : [`${work(3 + stage)} = out[i];`]);
  const stages = weights.flatMap((row, before) => [
    loop([...keep(before), `${work(1)} = ${work(0)} + ${combination(row)};`]),
    `rhs(${nodes[before + 1] === 1 ? "run.end" : `run.t + ${nodes[before + 1]} * h`});`,
  ]);
  const tolerance = `${work(2)} + half * (Math.abs(${work(0)}) + Math.abs(${work(1)}))`;
  return `(work, p) => ${block([
    `const y = work.subarray(${n}, ${2 * n}), out = new Float64Array(${n});`,
    `const rhs = ${boundSource(graph, equations, body, constant)};`,
    `return (run) => ${block([
      "const h = run.h, half = run.rtol / 2;",
      ...stages,
      "let error = 0;",
      loop([...keep(weights.length), `const e = ${combination(errorWeights)} / (${tolerance});`, "error += e * e;"]),
      "run.error = error;",
    ])};`,
  ])}`;
}
