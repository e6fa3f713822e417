import { toLatex } from "../math/formula.ts";
import { widthOf } from "../math/width.ts";
import { equations, matrix, type Block, type Equations, type MatrixBlock, type Table, type Text } from "../tree.ts";
import { layOutEquations, type Aligned } from "./equations.ts";
import type { Page } from "./inline.ts";
import { layOutMatrix, type Grid } from "./matrix.ts";
import { shorten } from "./omit.ts";
import { layOutTable, type FittedTable } from "./table.ts";

/** A block whose formulas and columns fit the page. Both renderers print these. */
export type Fitted = Exclude<Block, Equations | MatrixBlock | Table> | Aligned | Grid | FittedTable;

/** A row such as `A = (matrix)` becomes a matrix block, which knows how to fit. */
function matricesApart(block: Block, page: Page): Block[] {
  if (block.kind !== "equations") return [block];
  const parts = block.rows.map(({ left, steps }) => {
    if (steps.length === 0) return left.kind === "matrix" ? matrix(undefined, left.rows) : undefined;
    const [sign, right] = steps[0];
    const plain = steps.length === 1 && sign === "==" && widthOf(toLatex(left, page)) < page.width / 3;
    return plain && right.kind === "matrix" ? matrix(left, right.rows) : undefined;
  });
  return parts.some(Boolean) ? parts.map((part, i) => part ?? equations([block.rows[i]])) : [block];
}

export function layOut(blocks: readonly Block[], page: Page, elsewhere?: Text): Fitted[] {
  return blocks
    .flatMap((block) => matricesApart(block, page))
    .flatMap((block) => shorten(block, elsewhere))
    .flatMap((block): Fitted[] => {
      if (block.kind === "equations") return layOutEquations(block, page);
      if (block.kind === "matrix") return layOutMatrix(block, page);
      return block.kind === "table" ? layOutTable(block, page) : [block];
    });
}
