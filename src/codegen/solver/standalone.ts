import { Graph } from "../graph.ts";
import { block } from "../javascript.ts";
import { headerLines } from "../languages/language.ts";
import { listExports, routineExport, type Export } from "../module.ts";
import { equationRoutines, thresholdRoutines, withOpenSizes, type Routine } from "../routines.ts";
import { objectSource, provedNonnegative, systemSource } from "../system.ts";
import type { Model } from "../../model/model.ts";
import { simulatedParameters } from "../../model/values.ts";
import { PARTS } from "./parts.ts";
import { spectralRadius } from "../../runtime/spectral-radius.ts";

const SOLVER_TYPES = `export interface SolveOptions {
  /** The last time. The first is 0. */
  readonly until: number;
  /** The times of the rows, ascending. By default 100 to 250 round times, and \`until\`. */
  readonly times?: readonly number[];
  /** The time between rows, in place of \`times\`. */
  readonly every?: number;
  /** The relative error allowed in a step. By default the result is checked to six digits. */
  readonly rtol?: number;
  /** The absolute error allowed in a step. By default small values are followed to their own digits. */
  readonly atol?: number;
  /** "auto" changes between "dopri" and "radau" as stiffness comes and goes. "rk4" needs \`step\`. */
  readonly method?: "auto" | "dopri" | "radau" | "rk4";
  /** The fixed step of "rk4". */
  readonly step?: number;
  /** The solver gives up after this many steps. */
  readonly maxSteps?: number;
  /** The state at time 0, in place of the model's. */
  readonly initial?: ArrayLike<number>;
}

export interface Simulation {
  /** The times of the rows. */
  t: number[];
  states: Record<string, number[]>;
  peaks: Record<string, { t: number; value: number }>;
  steps: { explicit: number; implicit: number; rejected: number };
  /** Reasons to doubt the digits. */
  warnings: string[];
}`;

/** The disease-free state and R0. Where R0 has no formula, it is computed from F and V, which are not exported. */
export function thresholdExports(graph: Graph, routines: readonly Routine[]): Export[] {
  const [F, V] = ["matrixF", "matrixV"].map((name) => routines.find((routine) => routine.name === name));
  const direct = routines.filter((routine) => routine !== F && routine !== V).map((each) => routineExport(graph, each));
  if (!F || !V) return direct;
  const source = `(() => ${block([
    `const spectralRadius = ${spectralRadius};`,
    `const F = ${routineExport(graph, F).source};`,
    `const V = ${routineExport(graph, V).source};`,
    `return (p) => spectralRadius(F(p), V(p), ${F.shape[0]});`,
  ])})()`;
  const summary = "The basic reproduction number: the spectral radius of the next-generation matrix.";
  return [...direct, { name: "R0", summary, type: "(p: Float64Array) => number", source }];
}

/** `solve`, from the text of the very functions that `simulate` runs. */
function solveExport(model: Model): Export {
  const { system, jacobian } = systemSource(model, []);
  const needed = new Set(simulatedParameters(model));
  const source = `(() => ${block([
    `const system = ${system};`,
    `system.jacobian = () => (${jacobian()});`,
    `const nonnegative = ${JSON.stringify(provedNonnegative(model))};`,
    "system.nonnegative = () => nonnegative;",
    `const needed = ${JSON.stringify(model.parameters.flatMap((name, i) => (needed.has(name) ? i : [])))};`,
    `const parts = ${objectSource(Object.fromEntries(Object.entries(PARTS).map(([name, part]) => [name, `${part}`])))};`,
    `const fail = (failure) => ${block(["throw Object.assign(new Error(parts.describeFailure(failure)), failure);"])};`,
    "let integrate;",
    `return (options, p = defaults) => ${block([
      'for (const i of needed) if (Number.isNaN(p[i])) fail({ reason: parameters[i] + " has no value" });',
      "integrate ??= parts.integrator(system, parts, fail);",
      "return parts.solution(integrate, states, p, options);",
    ])};`,
  ])})()`;
  const summary = "Solves from time 0, as `episym simulate` does. An error has the `time` and the `state` at fault.";
  return { name: "solve", summary, type: "(options: SolveOptions, p?: Float64Array) => Simulation", source };
}

/** A module with no imports: as JavaScript with its declarations, and as TypeScript. */
export function standaloneModule(given: Model): { javascript: string; declarations: string; typescript: string } {
  const model = withOpenSizes(given);
  const graph = new Graph(model);
  const { routines, absent } = thresholdRoutines(given, graph);
  const exports = [
    ...listExports(model),
    ...equationRoutines(model, graph).map((routine) => routineExport(graph, routine)),
    ...thresholdExports(graph, routines),
    solveExport(model),
  ];
  const header = headerLines(model, absent)
    .map((line) => `// ${line}`)
    .join("\n");
  const file = (start: string[], line: (each: Export) => string): string =>
    `${[...start, ...exports.map((each) => `/** ${each.summary} */\n${line(each)};`)].join("\n\n")}\n`;
  const unchecked = "// @ts-nocheck: the exports have types, and the solver inside is plain JavaScript.";
  return {
    javascript: file([header], ({ name, source }) => `export const ${name} = ${source}`),
    declarations: file([header, SOLVER_TYPES], ({ name, type }) => `export declare const ${name}: ${type}`),
    typescript: file(
      [`${header}\n${unchecked}`, SOLVER_TYPES],
      ({ name, type, source }) => `export const ${name}: ${type} = ${source}`,
    ),
  };
}
