import type { Table, Text } from "../tree.ts";
import { textWidths, type Page } from "./inline.ts";

/** A table that fits the page. */
export interface FittedTable extends Table {
  /** The width of each column in ems, and whether its text must wrap. */
  readonly columns: readonly { readonly width: number; readonly wraps: boolean }[];
  /** Whether it is tall enough to be broken over pages. */
  readonly long: boolean;
}

const GAP = 1.2;
const MOST_UNBROKEN_LINES = 16;
const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

const MOST_UNFOLDED_ROWS = 12;
const FOLDED_ROWS = 6;

/** The table in as many parts side by side as fit, each running down the page, with an empty column between. */
function folded(table: Table, width: number, page: Page): Table {
  const fitting = Math.floor((page.width + 2 * GAP) / (width + 2 * GAP));
  const height = Math.ceil(
    table.rows.length / Math.max(1, Math.min(fitting, Math.round(table.rows.length / FOLDED_ROWS))),
  );
  const parts = Array.from({ length: Math.ceil(table.rows.length / height) }, (_, k) => k);
  const blank = table.header.map(() => "");
  const across = (cells: (k: number) => readonly Text[]): Text[] =>
    parts.flatMap((k) => (k > 0 ? ["", ...cells(k)] : cells(k)));
  return {
    kind: "table",
    header: across(() => table.header),
    rows: Array.from({ length: height }, (_, i) => across((k) => table.rows[k * height + i] ?? blank)),
    align: parts.map(() => (table.align ?? "").padEnd(blank.length, "l")).join("l"),
  };
}

/**
 * Folds a long and narrow table, and wraps the widest columns of a wide one. Where that is not enough, the table is
 * cut in parts that repeat its first column.
 */
export function layOutTable(table: Table, page: Page): FittedTable[] {
  const all = [table.header, ...table.rows];
  const count = Math.max(...all.map((row) => row.length));
  const sizes = Array.from({ length: count }, (_, j) => {
    const cells = all.map((row) => textWidths(row[j] ?? "", page));
    return { natural: Math.max(...cells.map((c) => c.natural)), least: Math.max(...cells.map((c) => c.least)) };
  });
  const widthsAt = (cap: number): number[] =>
    sizes.map(({ natural, least }) => Math.min(natural, Math.max(least, cap)));
  const room = page.width - GAP * (count - 1);

  const whole = page.width - room + sum(widthsAt(Infinity));
  const folds =
    table.rows.length > MOST_UNFOLDED_ROWS && table.header.length === count && 2 * (whole + GAP) <= page.width;
  if (folds) return layOutTable(folded(table, whole, page), page);
  if (count > 2 && sum(widthsAt(6)) > room) {
    const half = Math.ceil((count + 1) / 2);
    const part = (keep: (j: number) => boolean): Table => ({
      ...table,
      header: table.header.filter((_, j) => keep(j)),
      rows: table.rows.map((row) => row.filter((_, j) => keep(j))),
      align: table.align?.replace(/./g, (letter, j: number) => (keep(j) ? letter : "")),
    });
    return [part((j) => j < half), part((j) => j === 0 || j >= half)].flatMap((each) => layOutTable(each, page));
  }
  let cap = room;
  while (cap > 1 && sum(widthsAt(cap)) > room) cap -= 0.25;
  const columns = widthsAt(cap).map((width, j) => ({ width, wraps: width < sizes[j].natural }));
  const lines = all.map((row) =>
    Math.max(1, ...row.map((cell, j) => Math.ceil(textWidths(cell, page).natural / (columns[j].width || 1)))),
  );
  return [{ ...table, columns, long: sum(lines) > MOST_UNBROKEN_LINES }];
}
