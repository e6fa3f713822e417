import { InputError, type Place } from "./error.ts";

/** Every stated limit. Each is far above real use, and docs/model-file.md lists them. */
export const LIMITS = {
  fileBytes: 20_000_000,
  states: 5_000,
  /** Elements of all the families of a model. */
  elements: 300_000,
  /** Operations, names and numbers of an indexed model, once it is written out. */
  indexedSize: 10_000_000,
  /** Lines of one data file. */
  dataRows: 300_000,
  /** Its cells. */
  dataCells: 2_000_000,
  nameLength: 200,
  /** Digits of one numeral. */
  digits: 400,
  /** Levels of brackets and operations in one formula. */
  nesting: 200,
  /** The same, once the definitions that it uses are written out. */
  expandedNesting: 600,
  /** Names and numbers in one formula, once its definitions are written out. */
  expandedSize: 10_000_000,
  /** Names and numbers in one formula as it stands. */
  formulaSize: 50_000,
  /** Levels of elements in an XML document, and of MathML through the functions that it calls. */
  xmlNesting: 600,
  /** Names and numbers in an SBML model, once its functions and reactions are written out. */
  sbmlSize: 2_000_000,
  /** Comparisons in the trigger of an SBML event. */
  triggerComparisons: 100,
  /** A numeric exponent, and the degree that powers and products reach together. */
  exponent: 10_000,
  /** Samples of one sweep. */
  samples: 10_000_000,
  /** Its samples times its parameters and outputs. */
  sweepCells: 200_000_000,
  /** Threads of one sweep. */
  threads: 256,
  /** Points of one scan. */
  scanPoints: 1_000_000,
  /** Curves of one plot. */
  curves: 200,
  /** Tokens that one use of a LaTeX macro grows to, with the macros that it uses in turn. */
  macroTokens: 100_000,
  /** Tokens that all macros of a text add, beyond ten for each token that is written out. */
  allMacroTokens: 1_000_000,
  /** Files that a LaTeX source includes, each counted as often as it is included. */
  includedFiles: 1_000,
  /** Bytes of a .zip, and of the texts in it once they are unpacked. */
  archiveBytes: 200_000_000,
  /** Files of a .zip or a folder that holds a document. */
  projectFiles: 20_000,
} as const;

/** The refusal of what is past a limit. `cause` says what is too large, and `unit` what the limit counts. */
export function pastLimit(
  cause: string,
  limit: number,
  unit: string,
  where: { place?: Place; file?: string; hint?: string } = {},
): InputError {
  const figure = String(limit).replace(/\B(?=(\d{3})+$)/g, ",");
  return new InputError(`${cause}: the limit is ${figure} ${unit}`.trimEnd(), where);
}

export const tooDeep = (place: Place): InputError =>
  pastLimit("this formula is nested too deeply", LIMITS.nesting, "levels", { place });

export const tooLong = (place: Place): InputError =>
  pastLimit("this formula is too long", LIMITS.formulaSize, "names and numbers", { place });
