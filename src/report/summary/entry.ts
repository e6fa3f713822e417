import type { Expr } from "../../algebra/trees/expr.ts";

/** A label and its lines. One without lines is not printed. */
export type Entry = readonly [label: string, lines: readonly string[]];

/** Writes a formula for the terminal, and notes its abbreviations for the end of the summary. */
export type Show = (x: Expr) => string;

const MOST_LINES = 12;

export const digits = (x: number): string => String(Number(x.toPrecision(6)));

/** The lines, cut short where there are many. */
export function few(lines: readonly string[]): readonly string[] {
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), `… and ${lines.length - MOST_LINES + 1} more: see --json`];
}
