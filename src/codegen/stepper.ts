import type { Expr } from "../algebra/trees/expr.ts";
import { DORMAND_PRINCE } from "../runtime/steppers/tableau.ts";
import type { Graph, GraphNode } from "./graph.ts";
import { block, JAVASCRIPT } from "./javascript.ts";
import type { Given } from "./program/build.ts";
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
