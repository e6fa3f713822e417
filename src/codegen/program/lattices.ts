// A table of indices as a few regular blocks. The indices of a matrix then take one line of code, whatever its size.
import type { ConstantTable } from "./program.ts";

/**
 * The `count` numbers first + s1·(k mod n1) + s2·(⌊k/n1⌋ mod n2) + s3·⌊k/(n1·n2)⌋, for k from 0.
 * Each language reads the seven numbers in this order.
 */
export type Lattice = readonly [
  first: number,
  count: number,
  s1: number,
  n1: number,
  s2: number,
  n2: number,
  s3: number,
];

interface Block {
  readonly first: number;
  /** The stride and the number of steps of each level, from the innermost. */
  readonly levels: readonly (readonly [stride: number, count: number])[];
}

const LEVELS = 3;
/** A shorter table reads better as it is. */
const FEWEST_ENTRIES = 24;

/** Joins each run of like blocks that start at equal distances. */
function joined(blocks: readonly Block[]): Block[] {
  const runs: Block[] = [];
  for (let start = 0; start < blocks.length;) {
    const { first, levels } = blocks[start];
    const stride = (blocks[start + 1]?.first ?? first) - first;
    const goesOn = (k: number): boolean =>
      blocks[start + k]?.first === first + k * stride &&
      blocks[start + k].levels.every(([step, steps], i) => step === levels[i][0] && steps === levels[i][1]);
    let count = 1;
    while (goesOn(count)) count++;
    // A pair is no run if its second block can begin a longer one.
    const [next, third, fourth] = [1, 2, 3].map((k) => blocks[start + k]?.first);
    if (count === 2 && third - next === fourth - third) count = 1;
    runs.push({ first, levels: [...levels, [count > 1 ? stride : 0, count]] });
    start += count;
  }
  return runs;
}

/** The blocks that give a table, with `firstIndex` added to indices. Undefined where its own entries are as short. */
export function latticesOf({ holds, values }: ConstantTable, firstIndex: number): Lattice[] | undefined {
  if (holds === "numbers" || values.length < FEWEST_ENTRIES) return undefined;
  let blocks: Block[] = values.map((value) => ({ first: value + (holds === "indices" ? firstIndex : 0), levels: [] }));
  for (let level = 0; level < LEVELS; level++) blocks = joined(blocks);
  if (10 * blocks.length > values.length) return undefined;
  return blocks.map(({ first, levels: [[s1, n1], [s2, n2], [s3, n3]] }) => [first, n1 * n2 * n3, s1, n1, s2, n2, s3]);
}
