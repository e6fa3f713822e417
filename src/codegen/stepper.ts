import type { Expr } from "../algebra/trees/expr.ts";
import type { Graph, GraphNode } from "./graph.ts";
import { block, JAVASCRIPT } from "./javascript.ts";
import { statements } from "./statements.ts";

/** An explicit Runge–Kutta pair whose last stage is taken at the new state. */
export interface Tableau {
  readonly nodes: readonly number[];
  /** A row for each stage after the first. */
  readonly weights: readonly (readonly number[])[];
  readonly errorWeights: readonly number[];
}

/** Dormand and Prince (1980). */
export const DORMAND_PRINCE: Tableau = {
  nodes: [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1],
  weights: [
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  ],
  errorWeights: [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
};

/** Beyond this much source V8 leaves a step unoptimised, and loops over arrays are faster. */
const LONGEST_STEP = 60_000;

/**
 * The source of `(work, p) => (run) => void`: one step with the equations written out in each stage and every value in
 * a local variable. `work` holds rows of n numbers: the state, the new state, the error floors, and then the stages.
 * The step sets `run.error` to the square of the scaled error. Undefined where the model is too large to gain by it.
 */
export function stepperSource(
  graph: Graph,
  equations: readonly Expr[],
  constant: (node: GraphNode) => string | undefined,
  { nodes, weights, errorWeights }: Tableau,
): string | undefined {
  const n = equations.length;
  const each = (line: (i: number) => string): string[] => equations.map((_, i) => line(i));
  const work = (row: number, i: number): string => `work[${row * n + i}]`;
  // The weights are multiplied by h once for all states.
  const scaled = (row: readonly number[], name: string): string =>
    `const ${row.flatMap((weight, stage) => (weight ? `${name}_${stage} = h * ${weight}` : [])).join(", ")};`;
  const combination = (row: readonly number[], name: string, i: number): string =>
    row.flatMap((weight, stage) => (weight ? `${name}_${stage} * k${stage}_${i}` : [])).join(" + ");
  const given = (node: GraphNode): string | undefined =>
    node.input?.array === "y" ? `u${node.input.index}` : constant(node);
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
