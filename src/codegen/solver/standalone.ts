import { runtimeText, type BundledFile } from "#runtime-text";
import { Graph } from "../graph.ts";
import { block } from "../javascript.ts";
import { headerLines } from "../languages/language.ts";
import { listExports, routineExport, type Export } from "../module.ts";
import { equationRoutines, thresholdRoutines, withOpenSizes, type Routine } from "../routines.ts";
import { provedNonnegative, systemSource, type SystemSource } from "../system.ts";
import type { Model } from "../../model/model.ts";
import { simulatedParameters } from "../../model/values.ts";
import { hasFeature } from "../../model/features.ts";
import { fittedNames } from "../../model/studies/fitting.ts";
import { likelihoodSource } from "../fitting/likelihood-source.ts";

/** Whether a system calls a file of the solver. */
function isCalled({ path }: BundledFile, { hasStateSwitches, hasTriggers, hasDelays }: SystemSource): boolean {
  if (path.startsWith("runtime/switches/") || path === "floating/lu.ts") return hasStateSwitches;
  if (path === "runtime/time/past.ts" || path === "runtime/time/echoes.ts") return hasDelays;
  return path !== "runtime/time/triggers.ts" || hasTriggers;
}

const linesOf = (files: readonly BundledFile[]): string[] =>
  files.map(({ path, text }) => `// episym: ${path}\n${text}\n`);

/** The disease-free state and R0. Where R0 has no formula, it is computed from F and V, which are not exported. */
export function thresholdExports(graph: Graph, routines: readonly Routine[]): Export[] {
  const [F, V] = ["matrixF", "matrixV"].map((name) => routines.find((routine) => routine.name === name));
  const direct = routines.filter((routine) => routine !== F && routine !== V).map((each) => routineExport(graph, each));
  if (!F || !V) return direct;
  const source = `(() => ${block([
    ...linesOf(runtimeText().radius),
    `const F = ${routineExport(graph, F).source};`,
    `const V = ${routineExport(graph, V).source};`,
    `return (p) => nextGenerationRadius(F(p), V(p), ${F.shape[0]});`,
  ])})()`;
  const summary = "The basic reproduction number: the spectral radius of the next-generation matrix.";
  return [...direct, { name: "R0", summary, type: "(p: Float64Array) => number", source }];
}

/** `solve`, with the very code that `simulate` runs. */
function solveExport(model: Model): Export {
  const code = systemSource(model, []);
  const { system, jacobian, hasDelays } = code;
  const needed = new Set(simulatedParameters(model));
  const places = model.parameters.flatMap((name, i) => (needed.has(name) ? [[name, i]] : []));
  const files = runtimeText().solver.filter((file) => isCalled(file, code));
  const solver = `(() => ${block([...linesOf(files), "return exportedSolver;"])})()`;
  const source = `(() => ${block([
    ...(hasDelays ? ["const past = {};"] : []),
    `const system = ${system};`,
    `system.jacobian = () => (${jacobian()});`,
    `const nonnegative = ${JSON.stringify(provedNonnegative(model))};`,
    "system.nonnegative = () => nonnegative;",
    `const exportedSolver = ${solver};`,
    `return exportedSolver(system, ${JSON.stringify(places)}, defaults);`,
  ])})()`;
  const summary = "Solves from the start, as `episym simulate` does. An error has the `time` and the `state` at fault.";
  return { name: "solve", summary, type: "(options: SolveOptions, p?: Float64Array) => Simulation", source };
}

/** `fitted` and `logLikelihood`, for a model with `observe` lines. */
function likelihoodExports(model: Model): Export[] {
  if (!model.fitting?.observations.length) return [];
  const runtime = `(() => ${block([...linesOf(runtimeText().likelihood), "return exportedLikelihood;"])})()`;
  return [
    {
      name: "fitted",
      summary: "The names of the fitted parameters, in the order of the gradient.",
      type: "readonly string[]",
      source: JSON.stringify(fittedNames(model.fitting)),
    },
    {
      name: "logLikelihood",
      summary:
        "The log-likelihood of data, or −∞ where they cannot happen. It writes its gradient, if given room for it.",
      type: "(data: Observations, p?: Float64Array, gradient?: Float64Array) => number",
      source: `${runtime}(${likelihoodSource(model)}, defaults)`,
    },
  ];
}

/** What the functions of a module, other than `solve`, leave out. */
export function notesOnModule(model: Model): string[] {
  if (!hasFeature(model, "a delay")) return [];
  return ["There is no rhs and no Jacobian: with a delay they are no functions of the state. solve treats the delay."];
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
    ...likelihoodExports(model),
  ];
  const header = headerLines(model, [...absent, ...notesOnModule(model)])
    .map((line) => `// ${line}`)
    .join("\n");
  const file = (start: string[], line: (each: Export) => string): string =>
    `${[...start, ...exports.map((each) => `/** ${each.summary} */\n${line(each)};`)].join("\n\n")}\n`;
  const { types } = runtimeText();
  const unchecked = "// @ts-nocheck: the exports have types, and the solver inside is plain JavaScript.";
  return {
    javascript: file([header], ({ name, source }) => `export const ${name} = ${source}`),
    declarations: file([header, types], ({ name, type }) => `export declare const ${name}: ${type}`),
    typescript: file(
      [`${header}\n${unchecked}`, types],
      ({ name, type, source }) => `export const ${name}: ${type} = ${source}`,
    ),
  };
}
