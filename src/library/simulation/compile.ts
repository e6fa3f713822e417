import { afresh } from "../../analysis/workspace/workspace.ts";
import { compileFormulas, type Formulas } from "../../codegen/formulas.ts";
import { Graph } from "../../codegen/graph.ts";
import { instantiate } from "../../codegen/javascript.ts";
import { C } from "../../codegen/languages/c.ts";
import { generate } from "../../codegen/languages/generate.ts";
import { MATLAB, MATLAB_NAMES } from "../../codegen/languages/matlab.ts";
import { PYTHON } from "../../codegen/languages/python.ts";
import { R } from "../../codegen/languages/r.ts";
import { listExports, routineExport } from "../../codegen/module.ts";
import { equationRoutines, thresholdRoutines, withOpenSizes } from "../../codegen/routines.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { requireValues, simulatedParameters } from "../../model/values.ts";
import type { Observations, Simulation } from "../../runtime/public-types.ts";
import { checkedSolution } from "../../runtime/solution.ts";
import { simulator, type SolveOptions } from "../../codegen/solver/simulator.ts";
import { notesOnModule, standaloneModule, thresholdExports } from "../../codegen/solver/standalone.ts";
import { noEquation } from "../../read/model-file/model-file.ts";
import { listEquilibria, type EquilibriumList } from "./equilibria.ts";
import { readFormulaTexts } from "./formula-texts.ts";
import { hasFeature, refuseFeatures } from "../../model/features.ts";
import { likelihoodCode } from "../../codegen/fitting/likelihood-source.ts";
import { fittedNames } from "../../model/studies/fitting.ts";
import { exportedLikelihood } from "../../runtime/likelihood/likelihood.ts";
import { refuseOpenFunction } from "../../model/open-function.ts";

/** What a compiled module exports, and `formulas`. `y` and `p` are in the order of `states` and `parameters`. */
export interface CompiledModel {
  readonly states: readonly string[];
  readonly parameters: readonly string[];
  /** The model's own value of each parameter, and NaN where it has none. Copy it to change it. */
  readonly defaults: Float64Array;
  readonly initialState: (p: Float64Array) => Float64Array;
  readonly rhs: Formulas;
  /** Row by row. */
  readonly jacobian: Formulas;
  /** The second additive compound of the Jacobian, row by row, for 2 to 12 states. */
  readonly compound?: Formulas;
  /** Where the model has one. */
  readonly diseaseFree?: (p: Float64Array) => Float64Array;
  /** Where the model has one. */
  readonly R0?: (p: Float64Array) => number;
  readonly solve: (options: SolveOptions, p?: Float64Array) => Simulation;
  /** Where the model has `observe` lines: the names of its `fit:` line, in the order of the gradient. */
  readonly fitted?: readonly string[];
  /** Where it has those lines. It is −∞ where the data cannot happen, and writes its gradient, if given room for it. */
  readonly logLikelihood?: (data: Observations, p?: Float64Array, gradient?: Float64Array) => number;
  /** The isolated equilibria with no negative state, found as `derive` finds them. Only in memory. */
  readonly equilibria: (p?: Float64Array) => EquilibriumList;
  /** Compiles further formulas, such as those that `derive` gave for this model, with their abbreviations. */
  readonly formulas: (texts: readonly string[]) => Formulas;
}

/** With an open function only the right sides can be computed, for a value of it that the caller puts into `p`. */
function rightSidesOnly(model: Model): CompiledModel {
  const { states, parameters, defaults, initialState, rhs, formulas } = compile({ ...model, openFunction: undefined });
  const refuse = (): never => refuseOpenFunction(model) as never;
  return {
    states,
    parameters,
    defaults,
    initialState,
    rhs,
    formulas,
    jacobian: refuse,
    solve: refuse,
    equilibria: refuse,
  };
}

/** The model as functions in memory. */
export function compile(model: Model): CompiledModel {
  if (model.openFunction) return rightSidesOnly(model);
  if (model.states.length === 0) throw noEquation(model.file);
  const own = afresh(model);
  const sized = withOpenSizes(own);
  const graph = new Graph(sized);
  const exports = [
    ...listExports(sized),
    ...equationRoutines(model, graph).map((routine) => routineExport(graph, routine)),
    ...thresholdExports(graph, thresholdRoutines(model, graph).routines),
  ];
  const generated = Object.fromEntries(exports.map(({ name, source }) => [name, instantiate(source)]));
  const compiled = generated as Omit<CompiledModel, "solve" | "formulas" | "equilibria">;
  const integrate = simulator(sized);
  const needed = new Set(simulatedParameters(model));
  const refuse: Formulas = () => refuseFeatures(model, "a function of the state alone", ["a delay"], "use solve");
  return {
    ...compiled,
    ...(hasFeature(model, "a delay") && { rhs: refuse, jacobian: refuse }),
    ...(model.fitting?.observations.length && {
      fitted: fittedNames(model.fitting),
      logLikelihood: exportedLikelihood(likelihoodCode(sized), compiled.defaults),
    }),
    solve(options, p = compiled.defaults) {
      requireValues(
        model,
        model.parameters.filter((name, i) => Number.isNaN(p[i]) && needed.has(name)),
      );
      return checkedSolution(integrate, model.states, p, options);
    },
    equilibria: (p = compiled.defaults) => listEquilibria(own, p),
    formulas: (texts) => compileFormulas(model, readFormulaTexts(model, texts, sized.parameters), sized.parameters),
  };
}

const LANGUAGES = new Map([
  ["py", PYTHON],
  ["r", R],
  ["m", MATLAB],
  ["c", C],
]);

/** The text of each file by its name, and notes on what the code cannot do, which are in its opening comment too. */
export function exportWithNotes(model: Model, file: string): { files: Record<string, string>; notes: string[] } {
  if (model.states.length === 0) throw noEquation(model.file);
  const [, path = "", name = "", written = ""] = /^(.*?([^/\\]+))\.(\w+)$/s.exec(file) ?? [];
  const extension = written.toLowerCase();
  if (["mjs", "js", "ts", "mts"].includes(extension)) {
    const { javascript, declarations, typescript } = standaloneModule(model);
    const notes = [...thresholdRoutines(model, new Graph(withOpenSizes(model))).absent, ...notesOnModule(model)];
    if (extension === "ts" || extension === "mts") return { files: { [file]: typescript }, notes };
    return { files: { [file]: javascript, [`${path}.d.${extension === "js" ? "ts" : "mts"}`]: declarations }, notes };
  }
  const language = LANGUAGES.get(extension);
  if (!language) {
    const hint = "end the name in .mjs, .js, .ts, .mts, .py, .R, .m or .c";
    throw new InputError("the name does not say which language to write", { file, hint });
  }
  const identifier = name.replace(/\W/g, "_").replace(/^(?![A-Za-z])/, "model_");
  if (language === MATLAB && (identifier !== name || MATLAB_NAMES.has(name))) {
    const hint = `MATLAB calls a function by its file's name: try ${identifier === name ? `${name}_model` : identifier}.m`;
    throw new InputError(`${name} cannot name a MATLAB function here`, { file, hint });
  }
  const { text, notes } = generate(model, language, identifier);
  const onFitting = model.fitting ? ["The log-likelihood is exported in JavaScript and TypeScript only."] : [];
  return { files: { [file]: text }, notes: [...notes, ...onFitting] };
}

/** The model as source code, in the language of the file's extension. Gives the text of each file by its name. */
export function exportCode(model: Model, file: string): Record<string, string> {
  return exportWithNotes(afresh(model), file).files;
}
