import { isZero, type Expr } from "../../algebra/expr.ts";
import { symbolsOf } from "../../algebra/walk.ts";
import { highlighted, isMarked, toLatex } from "../math/formula.ts";
import { symbolToLatex } from "../math/symbol.ts";
import { widthOf } from "../math/width.ts";
import { definitions, series, tex, text, type Formula, type MatrixBlock } from "../tree.ts";
import { layOutEquations, type Display } from "./equations.ts";
import type { Page } from "./inline.ts";

/** A matrix that fits the page. A tight one is set a size smaller, with less space between its columns. */
export interface Grid {
  readonly kind: "grid";
  readonly latex: string;
  readonly tight: boolean;
}

const MOST_ROWS = 21;
const TIGHT = { scale: 0.92, gap: 0.7 };

/** The name of the entry in a row and column. It is bracketed where it might be taken for a symbol of the model. */
function entryNames({ name, stem, rows }: MatrixBlock, page: Page): (i: number, j: number) => string {
  const given = stem ?? (name && toLatex(name, page)) ?? "m";
  const letter = stem !== undefined || widthOf(given) < 5 ? given : "m";
  const taken = symbolsOf(...rows.flat()).some((symbol) => {
    const latex = symbolToLatex(symbol, page.spellings);
    return latex.startsWith(`${letter}_`) && (rows[0].length === 1 || latex.includes(","));
  });
  const bare = !taken && /^(?:[A-Za-z]|\\[A-Za-z]+(?:\{\w\})?)(?:\^\{?(?:\[\d\]|\*|0)\}?)?$/.test(letter);
  return (i, j) => `${bare ? letter : `(${letter})`}_{${i + 1}${rows[0].length > 1 ? `,${j + 1}` : ""}}`;
}

function gridToLatex({ name, rowLabels }: MatrixBlock, cells: readonly string[][], page: Page): string {
  // A strut in each label keeps it level with a row that fractions make tall.
  const tall = cells.map((row) => row.find((cell) => /\\(?:frac|begin)/.test(cell)));
  const stack = (rows: string[]): string =>
    rows.map((row, i) => (i === 0 ? row : `\\\\[${tall[i] || tall[i - 1] ? 0.8 : 0.15}em]\n${row}`)).join(" ");
  const rows = cells.map((row) => row.map((cell) => (cell.includes("\\frac") ? `\\displaystyle ${cell}` : cell)));
  const body = `\\begin{pmatrix}\n${stack(rows.map((row) => row.join(" & ")))}\n\\end{pmatrix}`;
  const labels = rowLabels?.map((label, i) => {
    const struts = [...new Set(rows[i].filter((cell) => /\\(?:frac|begin)/.test(cell)))];
    const tallest = struts.sort((a, b) => b.split("\\frac").length - a.split("\\frac").length)[0];
    return `${tallest ? `\\vphantom{${tallest}}` : ""}{\\scriptstyle ${toLatex(label, page)}}`;
  });
  return `${name ? `${toLatex(name, page)} = ` : ""}${body}${labels ? `\n\\begin{matrix}\n${stack(labels)}\n\\end{matrix}` : ""}`;
}

function asList(block: MatrixBlock, page: Page): (Display | Grid)[] {
  const { name, rows, rowLabels } = block;
  const nameOf = entryNames(block, page);
  const entries = rows.flatMap((row, i) =>
    row.flatMap((entry, j): [Formula, Expr][] =>
      isZero(entry) && !isMarked(entry) ? [] : [[tex`${nameOf(i, j)}`, entry]],
    ),
  );
  const shape = rows[0].length > 1 ? text`${tex`${rows.length} \times ${rows[0].length}`} matrix` : "vector";
  const subject = text`the ${shape}${name ? [" ", name] : ""}`;
  if (entries.length === 0) return [{ kind: "paragraph", text: text`Every entry of ${subject} is zero.` }];
  const order = rowLabels && rowLabels.length <= MOST_ROWS ? text`, whose rows belong to ${series(rowLabels)},` : "";
  return [
    { kind: "paragraph", text: text`The nonzero entries of ${subject}${order} are` },
    ...layOutEquations(definitions(entries), page),
  ];
}

/**
 * A matrix that fits the page at a readable size. Its widest entries are named and given below it, until it fits.
 * One with too many rows or columns for that becomes a list of its nonzero entries.
 */
export function layOutMatrix(block: MatrixBlock, page: Page): (Display | Grid)[] {
  const { name, rows, rowLabels = [] } = block;
  if (rows.length === 0) return [];
  if (rows.length > MOST_ROWS) return asList(block, page);
  const cells = rows.map((row) => row.map((entry) => toLatex(entry, page)));
  const widths = cells.map((row) => row.map(widthOf));
  const labels = Math.max(0, ...rowLabels.map((label) => 0.8 * widthOf(toLatex(label, page)) + 0.3));
  const frame = (name ? widthOf(toLatex(name, page)) + 1.4 : 0) + 2.2 + labels;
  const total = (gap: number): number =>
    widths[0].reduce((sum, _, j) => sum + Math.max(...widths.map((row) => row[j])) + gap, frame - gap);
  const fitsTightly = (): boolean => total(TIGHT.gap) * TIGHT.scale <= page.width;

  const nameOf = entryNames(block, page);
  const places = rows.flatMap((row, i) => row.map((entry, j) => ({ i, j, entry, latex: cells[i][j] })));
  const named = new Set<(typeof places)[number]>();
  for (const place of places.toSorted((a, b) => widths[b.i][b.j] - widths[a.i][a.j])) {
    if (fitsTightly()) break;
    const label = nameOf(place.i, place.j);
    if (widthOf(label) >= widths[place.i][place.j]) continue;
    named.add(place);
    for (const { i, j } of places.filter(({ latex }) => latex === place.latex)) {
      cells[i][j] = label;
      widths[i][j] = widthOf(label);
    }
  }
  if (!fitsTightly()) return asList(block, page);

  const given = places.filter((place) => named.has(place));
  for (const { i, j, entry, latex } of places) {
    if (cells[i][j] !== latex && latex.includes("\\textcolor") && !isZero(entry))
      cells[i][j] = highlighted(cells[i][j]);
  }
  const grid: Grid = { kind: "grid", latex: gridToLatex(block, cells, page), tight: total(1) > page.width };
  if (given.length === 0) return [grid];
  const pairs = given.map(({ i, j, entry }) => [tex`${nameOf(i, j)}`, entry] as const);
  return [grid, { kind: "paragraph", text: "with the entries" }, ...layOutEquations(definitions(pairs), page)];
}
