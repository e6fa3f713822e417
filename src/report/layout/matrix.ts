import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { children, sizeOf, symbolsOf } from "../../algebra/trees/walk.ts";
import { groupBy } from "../../analysis/structure/terms.ts";
import { highlighted, isMarked, toLatex } from "../math/formula.ts";
import { symbolToLatex } from "../math/symbol.ts";
import { widthOf } from "../math/width.ts";
import { definitions, series, tex, text, type MatrixBlock } from "../tree.ts";
import { layOutEquations, type Display } from "./equations.ts";
import type { Page } from "./inline.ts";

/** The sizes at which a matrix is set, with the space between its columns. The least is 9 pt on our page. */
export const SIZES = {
  normalsize: { scale: 1, gap: 1 },
  small: { scale: 0.92, gap: 0.7 },
  footnotesize: { scale: 0.85, gap: 0.5 },
} as const;

type Size = keyof typeof SIZES;

/** A matrix that fits the page. */
export interface FittedMatrix {
  readonly kind: "grid";
  /** One matrix, or two that stand side by side. */
  readonly matrices: readonly string[];
  readonly size: Size;
  readonly width: number;
}

const MOST_ROWS = 21;

/** In a wider matrix, an entry's name is a short serial one, and no longer its place. */
const MOST_COLUMNS_NAMED_BY_PLACE = 6;

/** The name of the entry in a row and column. It is bracketed where it might be taken for a symbol of the model. */
function namesByPlace({ name, stem, rows }: MatrixBlock, page: Page): (i: number, j: number) => string {
  const given = stem ?? (name && toLatex(name, page)) ?? "\\mathsf{e}";
  const letter = stem !== undefined || widthOf(given) < 5 ? given : "\\mathsf{e}";
  const taken = symbolsOf({ kind: "matrix", rows }).some((symbol) => {
    const latex = symbolToLatex(symbol, page.spellings);
    return latex.startsWith(`${letter}_`) && (rows[0].length === 1 || latex.includes(","));
  });
  const bare = !taken && /^(?:[A-Za-z]|\\[A-Za-z]+(?:\{\w\})?)(?:\^\{?(?:\[\d\]|\*|0)\}?)?$/.test(letter);
  return (i, j) => `${bare ? letter : `(${letter})`}_{${i + 1}${rows[0].length > 1 ? `,${j + 1}` : ""}}`;
}

function gridToLatex({ name, rowLabels }: MatrixBlock, cells: readonly string[][], page: Page): string {
  const rows = cells.map((row) => row.map((cell) => (cell.includes("\\frac") ? `\\displaystyle ${cell}` : cell)));
  const tall = rows.map((row) => [...new Set(row.filter((cell) => /\\(?:frac|begin)/.test(cell)))]);
  const gapAbove = (i: number): number => (tall[i].length + tall[i - 1].length > 0 ? 1.05 : 0.15);
  const stack = (environment: string, lines: string[]): string => {
    const body = lines.map((line, i) => (i === 0 ? line : `\\\\[${gapAbove(i)}em]\n${line}`)).join(" ");
    return `\\begin{${environment}}\n${body}\n\\end{${environment}}`;
  };
  // A strut in each label keeps it level with a row that fractions make tall.
  const labels = rowLabels?.map((label, i) => {
    const [tallest] = tall[i].sort((a, b) => b.split("\\frac").length - a.split("\\frac").length);
    return `${tallest ? `\\vphantom{${tallest}}` : ""}{\\scriptstyle ${toLatex(label, page)}}`;
  });
  const body = stack(
    "pmatrix",
    rows.map((row) => row.join(" & ")),
  );
  return `${name ? `${toLatex(name, page)} = ` : ""}${body}${labels ? `\n${stack("matrix", labels)}` : ""}`;
}

function asList(block: MatrixBlock, page: Page): Display[] {
  const { name, rows, rowLabels } = block;
  const nameOf = namesByPlace(block, page);
  const places = rows.flatMap((row, i) => row.flatMap((x, j) => (isZero(x) && !isMarked(x) ? [] : [{ i, j, x }])));
  const entries = places.map(({ i, j, x }) => [tex`${nameOf(i, j)}`, x] as const);
  const shape = rows[0].length > 1 ? text`${tex`${rows.length} \times ${rows[0].length}`} matrix` : "vector";
  const subject = text`the ${shape}${name ? [" ", name] : ""}`;
  if (entries.length === 0) return [{ kind: "paragraph", text: text`Every entry of ${subject} is zero.` }];
  const byValue = groupBy(places, ({ x }) => toLatex(x, page));
  if (byValue.size <= entries.length / 4 && rows[0].length > 1) {
    const items = Array.from(
      byValue.values(),
      (group) => text`${group[0].x} at ${series(group.map(({ i, j }) => tex`(${i + 1},${j + 1})`))}.`,
    );
    return [
      { kind: "paragraph", text: text`By row and column, the nonzero entries of ${subject} are:` },
      { kind: "list", items },
    ];
  }
  const labels = rowLabels && rowLabels.length <= MOST_ROWS && rowLabels.every(({ kind }) => kind === "symbol");
  const order = labels ? text`, whose rows belong to ${series(rowLabels)},` : "";
  return [
    { kind: "paragraph", text: text`The nonzero entries of ${subject}${order} are` },
    ...layOutEquations(definitions(entries), page),
  ];
}

/** An entry as a sign and the rest, so that an entry and its negative can share a name. */
interface Cell {
  readonly sign: string;
  readonly rest: Expr;
  readonly latex: string;
}

/** The matrix at a size, with as few of its widest entries named as make it fit. Undefined where no naming does. */
function fitted(block: MatrixBlock, page: Page, size: Size, mayName: boolean): (Display | FittedMatrix)[] | undefined {
  const { name, rows, rowLabels = [] } = block;
  const serial = rows[0].length > MOST_COLUMNS_NAMED_BY_PLACE;
  const cells = rows.map((row) =>
    row.map((x): Cell => {
      const apart = serial && x.kind === "negation" && !isMarked(x) && x.operand.kind !== "sum";
      const rest = apart ? x.operand : x;
      return { sign: apart ? "-" : "", rest, latex: toLatex(rest, page) };
    }),
  );
  const placeOf = namesByPlace(block, page);
  const firstPlaces = new Map(
    cells.flatMap((row, i) => row.map(({ latex }, j) => [latex, placeOf(i, j)] as const)).reverse(),
  );
  const widths = new Map(cells.flat().map(({ latex }) => [latex, widthOf(latex)]));
  const nameWidth = (latex: string): number => (serial ? 1.35 : widthOf(firstPlaces.get(latex)!));

  const { scale, gap } = SIZES[size];
  const labels = Math.max(0, ...rowLabels.map((label) => 0.8 * widthOf(toLatex(label, page)) + 0.3));
  const frame = (name ? widthOf(toLatex(name, page)) + 1.4 : 0) + 2.2 + labels - gap;
  const named = new Set<string>();
  const widthOfCell = ({ sign, latex }: Cell): number =>
    0.78 * sign.length + (named.has(latex) ? nameWidth(latex) : widths.get(latex)!);
  const width = (): number =>
    scale * cells[0].reduce((sum, _, j) => sum + Math.max(...cells.map((row) => widthOfCell(row[j]))) + gap, frame);

  const candidates = [...widths]
    .filter(([latex, own]) => mayName && own > nameWidth(latex))
    .sort((a, b) => b[1] - a[1]);
  for (const [latex] of candidates) if (width() > page.width) named.add(latex);
  if (width() > page.width) return undefined;

  const given = new Map(cells.flat().flatMap(({ latex, rest }) => (named.has(latex) ? [[latex, rest] as const] : [])));
  const names = new Map(
    [...given.keys()].map((latex, k) => [latex, serial ? `\\mathsf{e}_{${k + 1}}` : firstPlaces.get(latex)!]),
  );
  const shown = ({ sign, latex }: Cell): string => {
    const label = names.get(latex);
    if (label === undefined) return sign + latex;
    return sign + (latex.includes("\\textcolor") ? highlighted(label) : label);
  };
  const grid: FittedMatrix = {
    kind: "grid",
    matrices: [
      gridToLatex(
        block,
        cells.map((row) => row.map(shown)),
        page,
      ),
    ],
    size,
    width: width(),
  };
  if (given.size === 0) return [grid];
  const pairs = Array.from(given, ([latex, x]) => [tex`${names.get(latex)!}`, x] as const);
  return [grid, { kind: "paragraph", text: "with" }, ...layOutEquations(definitions(pairs), page)];
}

/** In a comparison only the highlighted entries matter, so a star for each of the others serves better than a name. */
function highlightsOnly(block: MatrixBlock, page: Page): (Display | FittedMatrix)[] | undefined {
  const isHighlighted = (x: Expr): boolean => isMarked(x) || children(x).some(isHighlighted);
  const entries = block.rows.flat();
  if (!entries.some(isHighlighted) || entries.every((x) => isHighlighted(x) || sizeOf(x) <= 2)) return undefined;
  const starred = { ...page, spellings: new Map([...page.spellings, ["*", "\\ast"]]) };
  const rows = block.rows.map((row) => row.map((x) => (isHighlighted(x) || sizeOf(x) <= 2 ? x : sym("*"))));
  const shown =
    fitted({ ...block, rows }, starred, "small", false) ?? fitted({ ...block, rows }, starred, "small", true);
  return (
    shown && [
      ...shown,
      { kind: "paragraph", text: text`A ${tex`\ast`} stands for a long entry that is not highlighted.` },
    ]
  );
}

/**
 * A matrix that fits the page at a readable size. Its widest entries are named and given below it, until it fits.
 * One with too many rows or columns for that becomes a list of its nonzero entries.
 */
export function layOutMatrix(given: MatrixBlock, page: Page): (Display | FittedMatrix)[] {
  const helps =
    given.rows.length > 1 && given.rowLabels?.every((label) => widthOf(toLatex(label, page)) < page.width / 4);
  const block = helps ? given : { ...given, rowLabels: undefined };
  if (block.rows.length === 0) return [];
  if (block.rows.length > MOST_ROWS) return asList(block, page);
  return (
    fitted(block, page, "normalsize", false) ??
    fitted(block, page, "small", false) ??
    highlightsOnly(block, page) ??
    fitted(block, page, "small", true) ??
    fitted(block, page, "footnotesize", true) ??
    asList(block, page)
  );
}
