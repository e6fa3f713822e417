import type { Table } from "../tree.ts";
import { measure, type Page } from "./inline.ts";

/** A table that fits the page. A column whose text must wrap has a width in ems. */
export interface FittedTable extends Table {
  readonly widths: readonly (number | undefined)[];
}

const GAP = 1.2;
const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** Wraps the widest columns. Where that is not enough, the table is cut in parts that repeat its first column. */
export function layOutTable(table: Table, page: Page): FittedTable[] {
  const all = [table.header, ...table.rows];
  const count = Math.max(...all.map((row) => row.length));
  const sizes = Array.from({ length: count }, (_, j) => {
    const cells = all.map((row) => measure(row[j] ?? "", page));
    return { natural: Math.max(...cells.map((c) => c.natural)), least: Math.max(...cells.map((c) => c.least)) };
  });
  const widthsAt = (cap: number): number[] =>
    sizes.map(({ natural, least }) => Math.min(natural, Math.max(least, cap)));
  const room = page.width - GAP * (count - 1);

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
  return [{ ...table, widths: widthsAt(cap).map((width, j) => (width < sizes[j].natural ? width : undefined)) }];
}
