// The rows of a display, with their labels and numbers.
import { lexemeText, type Lexeme } from "../latex/stream.ts";
import type { DisplayRow } from "./tree.ts";

/** Environments that number each row, and those that have one number. Their starred forms have none. */
const NUMBERS_ROWS = /^(?:align|alignat|flalign|eqnarray|gather|IEEEeqnarray|numcases|subnumcases|empheq)$/;
const NUMBERS_ONCE = /^(?:equation|multline|dmath)$/;

/** The text of the group that follows the command at `at`. */
function groupAfter(lexemes: readonly Lexeme[], at: number): string {
  const next = lexemes.slice(at + 1, at + 120);
  return /^[ *]*\{((?:[^{}]|\{[^{}]*\})*)\}/.exec(lexemeText(next))?.[1].trim() ?? "";
}

/** Splits a display at its own `\\`. `nextNumber` is asked for each row that LaTeX would number. */
export function displayRows(lexemes: readonly Lexeme[], nextNumber?: () => string): DisplayRow[] {
  const outer = lexemes[0]?.text === "\\begin" ? groupAfter(lexemes, 0) : "";
  const hasRows = NUMBERS_ROWS.test(outer.replace("*", ""));
  const isNumbered = NUMBERS_ROWS.test(outer) || NUMBERS_ONCE.test(outer);
  const rows = [{ start: 0, labels: [] as string[], tag: "", isNumbered }];
  let depth = 0;
  lexemes.forEach(({ text }, i) => {
    const row = rows[rows.length - 1];
    if (text === "\\begin" || text === "{") depth++;
    else if (text === "\\end" || text === "}") depth--;
    else if (text === "\\label") row.labels.push(groupAfter(lexemes, i));
    else if (text === "\\tag") row.tag = groupAfter(lexemes, i).replace(/[$(){}]|\\text\w*/g, "");
    else if (text === "\\nonumber" || text === "\\notag") row.isNumbered = false;
    else if (text === "\\\\" && hasRows && depth === 1) rows.push({ start: i + 1, labels: [], tag: "", isNumbered });
  });
  return rows.map(({ start, labels, tag, isNumbered }) => ({
    start,
    labels,
    number: tag || (isNumbered ? nextNumber?.() : undefined),
  }));
}
