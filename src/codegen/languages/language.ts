import type { Model } from "../../model/model.ts";
import { parameterValues } from "../../model/values.ts";
import { Graph } from "../graph.ts";
import { indent } from "../javascript.ts";
import { equationRoutines, thresholdRoutines, timetableRoutines, withOpenSizes, type Routine } from "../routines.ts";
import { numberCode, statements, type Syntax } from "../statements.ts";

/** The pieces of an exported file, as code of its language. */
export interface Contents {
  /** An identifier, from the name of the file. */
  readonly name: string;
  /** The opening comment. */
  readonly header: string;
  /** Quoted. */
  readonly states: readonly string[];
  readonly parameters: readonly string[];
  readonly defaults: readonly string[];
  readonly routines: readonly Routine[];
  readonly functions: string;
  /** Whether the routine of that name is among them. */
  readonly has: (routine: string) => boolean;
}

/** All that the generator knows about a language. */
export interface Language {
  readonly syntax: Syntax;
  readonly comment: string;
  readonly notANumber: string;
  /** A string that holds only letters, digits and underscores. */
  readonly quote: (name: string) => string;
  /** The statement that sets one entry of a routine's result. */
  readonly assign: (shape: readonly number[], row: number, column: number, value: string) => string;
  /** A whole function, which sets its result to zero and then runs `body`. */
  readonly define: (routine: Routine, body: string, file: string) => string;
  readonly file: (contents: Contents) => string;
}

export const snakeCase = (name: string): string =>
  name.replace(
    /([a-z])([A-Z])([a-z]?)/g,
    (_, before, capital, after) => `${before}_${after ? capital.toLowerCase() : capital}${after}`,
  );

export const argumentsOf = ({ ofState }: Routine): string => (ofState ? "t, y, p" : "p");

/** A user's text for a comment: on one line, and in quotes, so that it ends in no backslash and starts no directive. */
const commentText = (text: string): string => `"${text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, " ")}"`;

/** The lines of a file's opening comment. */
export function headerLines(model: Model, absent: readonly string[]): string[] {
  return [
    "Written by episym compile. To change it, change the model and compile again.",
    "y and p hold the states and the parameters, in the order of their lists.",
    ...(model.title ? [`Model: ${commentText(model.title)}`] : []),
    ...absent.map((reason) => `Note: ${commentText(reason)}`),
  ];
}

/** The value of each parameter as code. */
export function defaultsOf(model: Model, syntax: Syntax, notANumber: string): string[] {
  const values = parameterValues(model);
  const code = (value = NaN): string => (Number.isNaN(value) ? notANumber : numberCode(value, syntax));
  return model.parameters.map((name) => code(values.get(name)));
}

/** Items with commas between, in lines of moderate length. `lineEnd` continues a statement where that needs a mark. */
export function listed(items: readonly string[], lineEnd = ""): string {
  const lines = [""];
  for (const item of items) {
    if (lines.at(-1)!.length + item.length > 90) lines.push("");
    lines[lines.length - 1] += `${item}, `;
  }
  return lines
    .map((line) => line.trimEnd())
    .join(`${lineEnd}\n    `)
    .replace(/,$/, "");
}

/** A model's code in a language. `name` is an identifier. */
export function generate(source: Model, language: Language, name: string): string {
  const model = withOpenSizes(source);
  const { syntax, comment } = language;
  const graph = new Graph(model);
  const threshold = thresholdRoutines(source, graph);
  const routines = [...equationRoutines(model, graph), ...threshold.routines, ...timetableRoutines(model, graph)];
  const functions = routines.map((routine) => {
    const { lines, values } = statements(
      graph,
      routine.entries.map(({ value }) => value),
      syntax,
    );
    const assignments = routine.entries.map(({ row, column }, k) =>
      language.assign(routine.shape, row, column, values[k]),
    );
    return language.define(routine, indent([...lines, ...assignments].join("\n")), name);
  });
  const quoted = (names: readonly string[]): string[] => names.map((each) => language.quote(each.replace(/\W/g, "_")));
  const text = language.file({
    name,
    header: headerLines(model, threshold.absent)
      .map((line) => `${comment} ${line}`)
      .join("\n"),
    states: quoted(model.states),
    parameters: quoted(model.parameters),
    defaults: defaultsOf(model, syntax, language.notANumber),
    routines,
    functions: functions.join("\n\n"),
    has: (wanted) => routines.some((routine) => routine.name === wanted),
  });
  return `${text.trimEnd()}\n`;
}
