import type { Model } from "../../model/model.ts";
import { numberCode, type Naming, type Syntax } from "../program/print.ts";
import type { Procedure, Program, ProcedureHead } from "../program/program.ts";
import { listNames } from "../../model/names.ts";
import { startText } from "../../model/time/calendar.ts";

/** All that the generator knows about a language. */
export interface Language {
  readonly syntax: Syntax;
  readonly comment: string;
  /** Whether its files can hold a solver. They do where the program has the procedures that the solver calls. */
  readonly hasSolver: boolean;
  /** The text of a file. `name` is an identifier, and `header` the opening comment. */
  readonly print: (program: Program, name: string, header: string) => string;
}

export const snakeCase = (name: string): string =>
  name.replace(
    /([a-z])([A-Z])([a-z]?)/g,
    (_, before, capital, after) => `${before}_${after ? capital.toLowerCase() : capital}${after}`,
  );

export const argumentsOf = ({ ofState }: ProcedureHead): string => (ofState ? "t, y, p" : "p");

export const procedureNamed = ({ procedures }: Program, name: string): Procedure | undefined =>
  procedures.find((procedure) => procedure.name === name);

/** Names as strings that hold only letters, digits and underscores. */
export const quotedNames = (names: readonly string[], quote = '"'): string[] =>
  names.map((name) => quote + name.replace(/\W/g, "_") + quote);

export const defaultsCode = ({ defaults }: Program, syntax: Syntax): string[] =>
  defaults.map((value) => numberCode(value, syntax));

/** The text of each column of a table, and of those of its two functions that the procedures call. */
export function columnsCode(
  { columns }: Program,
  syntax: Syntax,
  code: Record<"column" | "entry" | "row", (k: number, entries: readonly string[]) => string>,
): string {
  const pieces = columns.flatMap(({ k, values, lookups }) => {
    const entries = values.map((value) => numberCode(value, syntax));
    const wanted = (["column", "entry", "row"] as const).filter((part) => part === "column" || lookups.has(part));
    return wanted.map((part) => `${code[part](k, entries)}\n`);
  });
  return pieces.join("");
}

/** Loops fill a matrix as one vector, row by row, which is then folded. */
export const fillsFlatMatrix = ({ shape, body }: Procedure): boolean => shape.length === 2 && body.isRolled;

/** How a language with numbers, vectors and matrices of its own names the entries of a procedure's result. */
export function resultNaming(procedure: Procedure, { element, firstIndex }: Syntax): Naming["result"] {
  const { shape } = procedure;
  if (shape.length === 0) return () => "out";
  if (shape.length === 1 || fillsFlatMatrix(procedure)) return undefined;
  return (index) => element("out", `${Math.floor(index / shape[1]) + firstIndex}, ${(index % shape[1]) + firstIndex}`);
}

/** A user's text for a comment: on one line, and in quotes, so that it ends in no backslash and starts no directive. */
const commentText = (text: string): string => `"${text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, " ")}"`;

/** The lines of a file's opening comment. The notes say what the file lacks, and why. */
export function headerLines(model: Model, notes: readonly string[]): string[] {
  return [
    "Written by episym compile. To change it, change the model and compile again.",
    "y and p hold the states and the parameters, in the order of their lists.",
    ...(model.startDay === undefined ? [] : [`Time counts days from ${startText(model)}.`]),
    ...(model.tables?.size
      ? [`The equations take these from their tables, whatever p holds: ${listNames([...model.tables.keys()])}.`]
      : []),
    ...(model.title ? [`Model: ${commentText(model.title)}`] : []),
    ...notes.map((note) => `Note: ${commentText(note)}`),
  ];
}

/** Gives a part of a solver's text only where the program has the procedure that this part calls. */
export const partsFor =
  (program: Program) =>
  (procedure: string, text: string, otherwise = ""): string =>
    procedureNamed(program, procedure) ? text : otherwise;
