import { carriesOn, wordsOf } from "../contents.ts";
import { toLatex } from "../math/formula.ts";
import { widthOf } from "../math/width.ts";
import {
  definitions,
  equation,
  equations,
  matrix,
  type Block,
  type Equations,
  type MatrixBlock,
  type Table,
  type Text,
} from "../tree.ts";
import { layOutEquations, type Aligned } from "./equations.ts";
import type { Page } from "./inline.ts";
import { layOutMatrix, type FittedMatrix } from "./matrix.ts";
import { shorten } from "./omit.ts";
import { layOutTable, type FittedTable } from "./table.ts";

/** A block whose formulas and columns fit the page. Both renderers print these. */
export type Fitted = Exclude<Block, Equations | MatrixBlock | Table> | Aligned | FittedMatrix | FittedTable;

/** A row such as `A = (matrix)` becomes a matrix block, which knows how to fit, and a matrix of one entry a row. */
function matricesApart(block: Block, page: Page): Block[] {
  const isScalar = block.kind === "matrix" && block.rows.length === 1 && block.rows[0].length === 1;
  if (isScalar) return [block.name ? definitions([[block.name, block.rows[0][0]]]) : equation(block.rows[0][0])];
  if (block.kind !== "equations") return [block];
  const parts = block.rows.map(({ left, steps }) => {
    if (steps.length === 0) return left.kind === "matrix" ? matrix(undefined, left.rows) : undefined;
    const [sign, right] = steps[0];
    const plain = steps.length === 1 && sign === "==" && widthOf(toLatex(left, page)) < page.width / 3;
    return plain && right.kind === "matrix" ? matrix(left, right.rows) : undefined;
  });
  return parts.some(Boolean) ? parts.map((part, i) => part ?? equations([block.rows[i]])) : [block];
}

/** Displays of one row each that follow one another are set as one, without the space between displays. */
function stacked(blocks: readonly Block[]): Block[] {
  const isSingle = (block?: Block): block is Equations =>
    block?.kind === "equations" && block.rows.length === 1 && !block.rows[0].remark;
  const result: Block[] = [];
  for (const [i, block] of blocks.entries()) {
    const last = result.at(-1);
    if (isSingle(block) && isSingle(blocks[i - 1]) && last?.kind === "equations") {
      result.splice(-1, 1, { ...last, rows: [...last.rows, ...block.rows] });
    } else result.push(block);
  }
  return result;
}

const PAIR_GAP = 3;

/** Two matrices in a row stand side by side where there is room. */
function paired(blocks: readonly Fitted[], page: Page): Fitted[] {
  const result: Fitted[] = [];
  for (const block of blocks) {
    const last = result.at(-1);
    if (block.kind === "grid" && last?.kind === "grid" && last.width + PAIR_GAP + block.width <= page.width) {
      result.splice(-1, 1, { ...last, matrices: [...last.matrices, ...block.matrices], width: page.width });
    } else result.push(block);
  }
  return result;
}

/** A display that is part of a sentence ends with that sentence's comma or full stop. */
function punctuated(block: Fitted, before?: Fitted, after?: Fitted): Fitted {
  if (block.kind !== "aligned" || !/[^.]$/.test(wordsOf(before)) || after?.kind === "aligned") return block;
  const [lines] = block.columns;
  const last = lines[lines.length - 1];
  if (block.columns.length > 1 || last.remark || /\\end\{\w+\}$/.test(last.right)) return block;
  return {
    ...block,
    columns: [lines.with(-1, { ...last, right: last.right + (carriesOn(after) ? "," : ".") })],
  };
}

export function layOut(blocks: readonly Block[], page: Page, elsewhere?: Text): Fitted[] {
  const printable = blocks.flatMap((block) => matricesApart(block, page)).flatMap((block) => shorten(block, elsewhere));
  const fitted = stacked(printable).flatMap((block): Fitted[] => {
    if (block.kind === "equations") return layOutEquations(block, page);
    if (block.kind === "matrix") return layOutMatrix(block, page);
    return block.kind === "table" ? layOutTable(block, page) : [block];
  });
  return paired(fitted, page).map((block, i, all) => punctuated(block, all[i - 1], all[i + 1]));
}
