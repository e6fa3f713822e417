// Tables that are drawn with characters, as reStructuredText and Pandoc have them.
import type { Span } from "../../algebra/trees/expr.ts";
import { derivedSource, type Source } from "../../model/error.ts";
import type { TreeBuilder } from "./builder.ts";

interface DrawnCell {
  /** Its part of each line. */
  readonly parts: Span[];
  readonly columnSpan: number;
  rowSpan: number;
}

export interface DrawnTable extends Span {
  readonly rows: readonly (readonly DrawnCell[])[];
}

interface Line extends Span {
  readonly text: string;
}

const BORDER = /^ *\+(?:[-=:]+\+)+ *$/;
const RULE = /^ *(?:-{2,}(?: +-{2,})+|={2,}(?: +={2,})+) *$/;
const MOST_LINES = 2000;

function lineAt(text: string, start: number): Line {
  const end = text.indexOf("\n", start) < 0 ? text.length : text.indexOf("\n", start);
  return { start, end, text: text.slice(start, end) };
}

const partOf = (line: Line, from: number, to: number): Span => ({
  start: Math.min(line.end, line.start + from),
  end: Math.min(line.end, line.start + to),
});

/** A cell reaches to the next bar, and on through a border that is open below it. */
function gridTable(text: string, top: Line): DrawnTable | undefined {
  if (!/^ *\|/.test(lineAt(text, top.end + 1).text)) return undefined;
  const lines = [top];
  for (let line = lineAt(text, top.end + 1); /^ *[+|]/.test(line.text); line = lineAt(text, line.end + 1))
    lines.push(line);
  const borders = new Set(lines.filter((line) => /\+[-=:]{2}/.test(line.text)));
  const edges = [
    ...new Set(
      [...borders].flatMap((line) =>
        Array.from(line.text.matchAll(/\+(?=[-=:])|(?<=[-=:])\+/g), (match) => match.index),
      ),
    ),
  ];
  edges.sort((a, b) => a - b);
  const rows: DrawnCell[][] = [];
  const open = new Map<number, DrawnCell>();
  for (const [i, line] of lines.entries()) {
    const bars = edges.filter((edge) => /[+|]/.test(line.text[edge] ?? ""));
    if (!borders.has(line) && borders.has(lines[i - 1])) rows.push([]);
    bars.slice(0, -1).forEach((edge, j) => {
      const part = partOf(line, edge + 1, bars[j + 1]);
      if (/^[-=:]+$/.test(text.slice(part.start, part.end))) return void open.delete(edge);
      if (!open.has(edge)) {
        open.set(edge, { parts: [], columnSpan: edges.indexOf(bars[j + 1]) - edges.indexOf(edge), rowSpan: 1 });
        rows.at(-1)?.push(open.get(edge)!);
      } else if (borders.has(line)) open.get(edge)!.rowSpan++;
      open.get(edge)!.parts.push(part);
    });
  }
  return rows.length > 0 ? { rows, start: top.start, end: lines[lines.length - 1].end } : undefined;
}

/** Columns start where the rule's strokes do. A line whose first column is empty goes on from the one before. */
function ruledTable(text: string, rule: Line, header: Line | undefined): DrawnTable {
  const starts = Array.from(rule.text.matchAll(/[-=]+/g), (match) => match.index).with(0, 0);
  const rows: DrawnCell[][] = [];
  const add = (line: Line): void => {
    // An entry that overhangs its column is not cut in two.
    const edges = starts.map((start) =>
      start > 0 && /\S\S/.test(line.text.slice(start - 1, start + 1)) ? line.text.lastIndexOf(" ", start) + 1 : start,
    );
    const parts = edges.map((edge, j) => partOf(line, edge, Math.max(edge, edges[j + 1] ?? Infinity)));
    const goesOn = rows.length > 0 && text.slice(parts[0].start, parts[0].end).trim() === "";
    if (goesOn) rows[rows.length - 1].forEach((cell, j) => cell.parts.push(parts[j]));
    else rows.push(parts.map((part) => ({ parts: [part], columnSpan: 1, rowSpan: 1 })));
  };
  if (header) add(header);
  let last = rule;
  for (
    let line = lineAt(text, rule.end + 1);
    line.start < text.length && rows.length < MOST_LINES;
    line = lineAt(text, line.end + 1)
  ) {
    const isRule = (x: Line): boolean => /^[-= ]{4,}$/.test(x.text) && x.text.trim() !== "";
    const hasColumns = /\S {2,}\S/.test(lineAt(text, line.end + 1).text);
    if (line.text.trim() === "" && (isRule(last) || !hasColumns)) break;
    if (line.text.trim() === "") continue;
    if (!isRule(line)) add(line);
    last = line;
  }
  return { rows, start: (header ?? rule).start, end: last.end };
}

/** The table whose first border or rule is the line that starts at an offset. Pandoc sets a header above the rule. */
export function drawnTableAt(text: string, start: number): DrawnTable | undefined {
  const line = lineAt(text, start);
  if (BORDER.test(line.text)) return gridTable(text, line);
  if (!RULE.test(line.text)) return undefined;
  const above = start > 1 ? lineAt(text, text.lastIndexOf("\n", start - 2) + 1) : undefined;
  return ruledTable(text, line, line.text.includes("-") && above?.text.trim() ? above : undefined);
}

/** Adds a table, and has the text of each cell read by `readCell`. */
export function addDrawnTable(
  tree: TreeBuilder,
  source: Source,
  table: DrawnTable,
  readCell: (cell: Source) => void,
): void {
  const place = { source, span: { start: table.start, end: table.end } };
  const node = tree.open({ kind: "table", place });
  for (const row of node ? table.rows : []) {
    tree.open({ kind: "row", place });
    for (const { parts, columnSpan, rowSpan } of row) {
      tree.open({ kind: "cell", columnSpan, rowSpan, place: { source, span: parts[0] } });
      const offsets = parts.flatMap(({ start, end }) => Array.from({ length: end - start + 1 }, (_, i) => start + i));
      readCell(
        derivedSource(source, parts.map(({ start, end }) => `${source.text.slice(start, end)}\n`).join(""), offsets),
      );
    }
  }
  tree.close(node);
}
