import type { Model } from "../../model/model.ts";
import { Graph } from "../graph.ts";
import { pieceRoutines } from "../pieces/routines.ts";
import type { Program } from "../program/program.ts";
import { defaultValues, equationRoutines, procedureOf, thresholdRoutines, withOpenSizes } from "../routines.ts";
import { headerLines, type Language } from "./language.ts";
import { refuseFeatures } from "../../model/features.ts";
import { startOf } from "../../model/time/calendar.ts";
import { columnsRead } from "../time/reads.ts";

/** A model as a program, and notes on what the program cannot do. */
function programOf(given: Model, withSolver: boolean): { program: Program; notes: string[] } {
  const hint = "code compiled to JavaScript does: end the name in .mjs";
  refuseFeatures(given, "code in C, Python, R or MATLAB", ["a delay"], hint);
  const model = withOpenSizes(given);
  const graph = new Graph(model);
  const equations = equationRoutines(model, graph);
  const threshold = thresholdRoutines(given, graph);
  const pieces = pieceRoutines(model, graph, withSolver);
  const routines = [...equations, ...threshold.routines, ...pieces.routines];
  const procedures = routines.map((each) => procedureOf(graph, each, model.expansion !== undefined));
  const values = routines.flatMap(({ entries }) => entries.map(({ value }) => value));
  const columns = [...columnsRead(graph, values)].map(([k, lookups]) => ({ k, values: graph.columns[k], lookups }));
  return {
    program: {
      states: model.states,
      parameters: model.parameters,
      defaults: defaultValues(model),
      start: startOf(model),
      columns,
      procedures,
    },
    notes: [...threshold.absent, ...pieces.notes],
  };
}

/** A model's code in a language, and the notes in its opening comment. `name` is an identifier. */
export function generate(model: Model, language: Language, name: string): { text: string; notes: string[] } {
  const { program, notes } = programOf(model, language.hasSolver);
  const header = headerLines(model, notes).map((line) => `${language.comment} ${line}`);
  return { text: `${language.print(program, name, header.join("\n")).trimEnd()}\n`, notes };
}
