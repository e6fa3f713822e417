import { isZero } from "../../algebra/trees/expr.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { expressionsIn, wordingOf } from "../contents.ts";
import {
  equations,
  flatten,
  paragraph,
  tex,
  text,
  type Block,
  type Blocks,
  type Formula,
  type Row,
  type Text,
} from "../tree.ts";

/** The most names and numbers that are printed in one formula and in one block, and the most entries of a matrix. */
const MOST = { formula: 400, block: 1500, entries: 150 };

export const sizeOfText = (content: Text): number => expressionsIn(content).reduce((sum, x) => sum + sizeOf(x), 0);

export const isPrintable = (x: Formula): boolean => sizeOfText(x) <= MOST.formula;

/** What stands in the place of a formula that no one would read. */
export function standIn(x: Formula): Formula {
  return isPrintable(x) ? x : tex`[\text{a formula of ${sizeOfText(x)} names and numbers}]`;
}

function shortenRows(block: Extract<Block, { kind: "equations" }>, elsewhere: Text): Blocks {
  const kept: Row[] = [];
  let [size, cut] = [0, false];
  for (const row of block.rows) {
    const short = { ...row, left: standIn(row.left), steps: row.steps.map(([sign, x]) => [sign, standIn(x)] as const) };
    size += sizeOfText(wordingOf(equations([short])));
    if (size > MOST.block && kept.length > 0) break;
    cut ||= !isPrintable(row.left) || row.steps.some(([, x]) => !isPrintable(x));
    kept.push(short);
  }
  const left = block.rows.length - kept.length;
  return [
    { ...block, rows: kept },
    left > 0 && paragraph(`${left === 1 ? "One more line is" : `Another ${left} lines are`} left out. `, elsewhere),
    left === 0 && cut && paragraph("What stands in square brackets is too long to print. ", elsewhere),
  ];
}

/** The block, less what is too long for anyone to read. `elsewhere` is a sentence that says where to get it. */
export function shorten(block: Block, elsewhere: Text = ""): Block[] {
  if (block.kind === "equations") return flatten(block.rows.length > 0 && shortenRows(block, elsewhere));
  if (block.kind !== "matrix") return [block];
  const entries = block.rows.flat().filter((entry) => !isZero(entry));
  const size = sizeOfText(entries);
  if (entries.length <= MOST.entries && size <= MOST.block && entries.every(isPrintable)) return [block];
  const shape = tex`${block.rows.length} \times ${block.rows[0].length}`;
  return [
    paragraph(
      text`The ${shape} matrix${block.name ? [" ", block.name] : ""} is too long to print: its ${entries.length} nonzero
        entries hold ${size} names and numbers. ${elsewhere}`,
    ),
  ];
}
