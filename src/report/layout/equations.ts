import { SIGNS, toLatex } from "../math/formula.ts";
import { fillLines, piecesOf, startingWith } from "../math/pieces.ts";
import { widthOf } from "../math/width.ts";
import type { Block, Equations, Formula, Row, Text } from "../tree.ts";
import { textWidths, type Page } from "./inline.ts";

/** A line of LaTeX, in two parts that meet where lines are aligned. */
export interface Line {
  readonly left: string;
  readonly right: string;
  readonly remark?: Text;
  /** Whether it goes on from the line above. */
  readonly continues?: boolean;
}

/** Lines that fit the page. Several columns stand side by side, and the first is the longest. */
export interface Aligned {
  readonly kind: "aligned";
  readonly columns: readonly (readonly Line[])[];
}

export type Display = Aligned | Extract<Block, { kind: "paragraph" | "list" }>;

const INDENT = 1.5;
const COLUMN_GAP = 2.5;
const MOST_COLUMNS = 5;
const TALLEST_COLUMN = 10;
const SHORTEST_RUN = 4;

const widest = (latex: readonly string[]): number => Math.max(0, ...latex.map((part) => widthOf(`{}${part}`)));
const widthOfLines = (lines: readonly Line[]): number =>
  widest(lines.map(({ left }) => left)) + widest(lines.map(({ right }) => right));

function onOneLine({ left, steps, remark }: Row, page: Page): Line {
  const right = steps.map(([sign, x]) => `${SIGNS[sign]} ${toLatex(x, page)}`).join(" ");
  return { left: toLatex(left, page), right, remark };
}

/** A row in several lines. Unless its left side is kept apart, that is broken too. */
function broken(row: Row, page: Page, width: number, keepLeft: boolean): Line[] {
  const room = width - INDENT;
  const cut = (x: Formula): ReturnType<typeof piecesOf> => piecesOf(x, page, room - 1.4);
  const pieces = [
    ...(keepLeft ? [] : cut(row.left)),
    ...row.steps.flatMap(([sign, x]) =>
      startingWith(cut(x), { penalty: -2, joined: ` ${SIGNS[sign]} `, broken: `${SIGNS[sign]} ` }),
    ),
  ];
  const startsStep = (line: string): boolean => row.steps.some(([sign]) => line.startsWith(`${SIGNS[sign]} `));
  return fillLines(pieces, room).map((line, i, lines) => ({
    left: i === 0 && keepLeft ? toLatex(row.left, page) : "",
    right: i === 0 || (keepLeft && startsStep(line)) ? line : `\\quad {} ${line}`,
    remark: i === lines.length - 1 ? row.remark : undefined,
    continues: i > 0,
  }));
}

function inOneColumn(rows: readonly Row[], page: Page, width: number): Aligned {
  const whole = rows.map((row) => onOneLine(row, page));
  if (widthOfLines(whole) <= width) return { kind: "aligned", columns: [whole] };
  const left = widest(whole.map((line) => line.left));
  const keepLeft = left <= 0.3 * width && rows.every((row) => row.steps.length > 0);
  const lines = rows.flatMap((row, i) => {
    if (!keepLeft) return broken(row, page, width, false);
    return left + widthOf(whole[i].right) <= width ? [whole[i]] : broken(row, page, width - left, true);
  });
  return { kind: "aligned", columns: [lines] };
}

function inColumns(rows: readonly Row[], page: Page): Aligned | undefined {
  const lines = rows.map((row) => onOneLine(row, page));
  for (let count = Math.min(MOST_COLUMNS, rows.length); count > (rows.length === 3 ? 2 : 1); count--) {
    const height = Math.ceil(rows.length / count);
    // Columns that may run over a page are read across, and short ones downward.
    const across = height > TALLEST_COLUMN;
    const columns = Array.from({ length: across ? count : Math.ceil(rows.length / height) }, (_, k) =>
      lines.filter((_, i) => (across ? i % count : Math.floor(i / height)) === k),
    );
    const width = columns.reduce((total, column) => total + widthOfLines(column) + COLUMN_GAP, -COLUMN_GAP);
    if (width <= page.width - 1) return { kind: "aligned", columns };
  }
  return undefined;
}

/** Short rows side by side, as far as they come in a run, and long rows below each other. */
function compactly(rows: readonly Row[], page: Page): Aligned[] {
  const together = inColumns(rows, page);
  if (together) return [together];
  const isShort = rows.map((row) => widthOfLines([onOneLine(row, page)]) <= (page.width - COLUMN_GAP) / 2 - 1);
  const start = isShort.findIndex(
    (_, i) => i + SHORTEST_RUN <= rows.length && isShort.slice(i, i + SHORTEST_RUN).every(Boolean),
  );
  const end = isShort.includes(false, start) ? isShort.indexOf(false, start) : rows.length;
  const run = start < 0 ? undefined : inColumns(rows.slice(start, end), page);
  if (!run) return [inOneColumn(rows, page, page.width)];
  return [
    ...(start > 0 ? [inOneColumn(rows.slice(0, start), page, page.width)] : []),
    run,
    ...(end < rows.length ? compactly(rows.slice(end), page) : []),
  ];
}

/** Equations broken into lines that fit the page. A remark that is too long for the margin follows its row. */
export function layOutEquations({ rows, compact }: Equations, page: Page): Display[] {
  const remarks = Math.max(0, ...rows.map(({ remark }) => (remark ? textWidths(remark, page).natural + 2 : 0)));
  if (remarks === 0) return compact ? compactly(rows, page) : [inOneColumn(rows, page, page.width)];
  const fits = widthOfLines(rows.map((row) => onOneLine(row, page))) + remarks <= page.width;
  if (fits || remarks <= 0.3 * page.width) return [inOneColumn(rows, page, page.width - remarks)];
  return rows.flatMap(({ remark, ...row }): Display[] => [
    inOneColumn([row], page, page.width),
    ...(remark ? [{ kind: "paragraph", text: ["(", remark, ")"] } as const] : []),
  ]);
}
