import { spend } from "../budget.ts";
import { bitLength, integerCost } from "../rational.ts";

/** Integers up to this size are exact as doubles, and so is the sum of two of them. */
export const SMALL = 2 ** 52;

/** The cost of keeping a word of memory, set so that a default budget cannot fill more than a few hundred megabytes. */
const WORD_COST = 3;

/**
 * The terms of a polynomial in descending order, with monomials of `width` words in some `Layout`. A coefficient is a
 * double in `small`. One that exceeds SMALL is NaN there and stands in `large`, so that any arithmetic on it fails the
 * same test that detects an overflow, and takes the same exact path.
 */
export class Terms {
  constructor(
    public width: number,
    public count: number,
    public monomials: Int32Array,
    public small: Float64Array,
    public large?: bigint[],
  ) {}

  /** No terms, and room for `capacity`. */
  static empty(width: number, capacity: number): Terms {
    spend(30 + capacity * (width + 2) * WORD_COST);
    return new Terms(width, 0, new Int32Array(capacity * width), new Float64Array(capacity));
  }

  /** One term, whose monomial is 1 until it is raised. */
  static single(width: number, coefficient: bigint): Terms {
    const terms = Terms.empty(width, 1);
    terms.setCoefficient(terms.count++, coefficient);
    return terms;
  }

  coefficient(i: number): bigint {
    const value = this.small[i];
    return this.large && Number.isNaN(value) ? this.large[i] : BigInt(value);
  }

  setCoefficient(i: number, value: bigint): void {
    const rounded = Number(value);
    if (Math.abs(rounded) <= SMALL) {
      this.small[i] = rounded;
      return;
    }
    spend(Number.isFinite(rounded) ? 30 : integerCost(bitLength(value)));
    this.small[i] = NaN;
    this.large ??= [];
    this.large[i] = value;
  }

  /** Appends term `i` of `source`. There must be room for it. */
  append(source: Terms, i: number): void {
    const { width } = this;
    for (let w = 0; w < width; w++) this.monomials[this.count * width + w] = source.monomials[i * width + w];
    if (Number.isNaN(source.small[i])) this.setCoefficient(this.count++, source.coefficient(i));
    else this.small[this.count++] = source.small[i];
  }

  /** A copy with room for `capacity` terms. */
  copy(capacity = this.count): Terms {
    const copy = Terms.empty(this.width, capacity);
    if (this.count < 32 || this.large) {
      for (let i = 0; i < this.count; i++) copy.append(this, i);
      return copy;
    }
    copy.monomials.set(this.monomials.subarray(0, this.count * this.width));
    copy.small.set(this.small.subarray(0, this.count));
    copy.count = this.count;
    return copy;
  }
}

/** The polynomial `terms` times term `index` of `by`. */
interface Row {
  readonly terms: Terms;
  readonly by: Terms;
  readonly index: number;
}

/**
 * Writes a + b to `out`, which has room for it. This loop is where polynomial arithmetic spends its time, so the first
 * two words of each row's next monomial stay in locals. A first word of -1 marks the end of a row.
 */
function merge(a: Row, b: Row, out: Terms): void {
  const { width, monomials, small } = out;
  const { monomials: aWords, small: aSmall, count: aCount } = a.terms;
  const { monomials: bWords, small: bSmall, count: bCount } = b.terms;
  const aShift = a.by.monomials;
  const bShift = b.by.monomials;
  const aAt = a.index * width;
  const bAt = b.index * width;
  const aScale = a.by.small[a.index];
  const bScale = b.by.small[b.index];
  const aShift0 = aShift[aAt];
  const aShift1 = aShift[aAt + 1];
  const bShift0 = bShift[bAt];
  const bShift1 = bShift[bAt + 1];
  let a0 = aCount > 0 ? aWords[0] + aShift0 : -1;
  let a1 = aCount > 0 ? aWords[1] + aShift1 : 0;
  let b0 = bCount > 0 ? bWords[0] + bShift0 : -1;
  let b1 = bCount > 0 ? bWords[1] + bShift1 : 0;
  let count = 0;
  for (let i = 0, j = 0; a0 >= 0 || b0 >= 0;) {
    let order = a1 - b1;
    if (a0 !== b0) order = a0 > b0 ? 1 : -1;
    for (let w = 2; order === 0 && w < width; w++) {
      order = (aWords[i * width + w] + aShift[aAt + w] - bWords[j * width + w] - bShift[bAt + w]) | 0;
    }
    const at = count * width;
    let x = 0;
    let y = 0;
    if (order >= 0) {
      monomials[at] = a0;
      monomials[at + 1] = a1;
      for (let w = 2; w < width; w++) monomials[at + w] = aWords[i * width + w] + aShift[aAt + w];
      x = aSmall[i++] * aScale;
      if (i === aCount) a0 = -1;
      else {
        a0 = (aWords[i * width] + aShift0) | 0;
        a1 = (aWords[i * width + 1] + aShift1) | 0;
      }
    }
    if (order <= 0) {
      monomials[at] = b0;
      monomials[at + 1] = b1;
      for (let w = 2; w < width; w++) monomials[at + w] = bWords[j * width + w] + bShift[bAt + w];
      y = bSmall[j++] * bScale;
      if (j === bCount) b0 = -1;
      else {
        b0 = (bWords[j * width] + bShift0) | 0;
        b1 = (bWords[j * width + 1] + bShift1) | 0;
      }
    }
    if (Math.abs(x) + Math.abs(y) <= SMALL) {
      small[count] = x + y;
      if (x + y !== 0) count++;
    } else {
      out.setCoefficient(count, (order >= 0 ? exactly(a, i - 1) : 0n) + (order <= 0 ? exactly(b, j - 1) : 0n));
      if (small[count] !== 0) count++;
    }
  }
  out.count = count;
}

function exactly(row: Row, i: number): bigint {
  spend(20);
  return row.terms.coefficient(i) * row.by.coefficient(row.index);
}

/** Buffers for partial sums, two for each level of the merge tree. They are reused, since fresh memory is slow. */
const buffers: Terms[] = [];
let oversized = false;

/** Beyond this many words, a merge is charged for its memory as well, and its buffers are not kept. */
const LARGE_MERGE = 1 << 20;

function buffer(slot: number, width: number, capacity: number): Terms {
  const old: Terms | undefined = buffers[slot];
  if (!old || old.small.length < capacity || old.monomials.length < capacity * width) {
    // Whether a buffer must grow depends on earlier work, so growing is not charged. The merge that fills it is.
    oversized ||= capacity * width > LARGE_MERGE;
    const room = Math.max(64, Math.ceil(1.5 * capacity));
    buffers[slot] = new Terms(width, 0, new Int32Array(room * width), new Float64Array(room));
    return buffers[slot];
  }
  old.width = width;
  old.large = undefined;
  return old;
}

function sumOfRows(rows: readonly Row[], from: number, to: number, slot: number, one: Terms): Terms {
  const middle = (from + to + 1) >> 1;
  const below = (slot | 1) + 1;
  const a = half(rows, from, middle, below, one);
  const b = half(rows, middle, to, below + 1, one);
  const size = a.terms.count + b.terms.count;
  spend(8 + ((size * (one.width + 2)) >> 2) * (size * one.width > LARGE_MERGE ? 8 : 1));
  const out = buffer(slot, one.width, size);
  merge(a, b, out);
  return out;
}

const NOTHING = new Terms(1, 0, new Int32Array(0), new Float64Array(0));

function half(rows: readonly Row[], from: number, to: number, slot: number, one: Terms): Row {
  if (to - from === 1) return rows[from];
  return { terms: to === from ? NOTHING : sumOfRows(rows, from, to, slot, one), by: one, index: 0 };
}

/**
 * The sum of the products of the pairs, all in one layout that holds the result. Each term of the shorter factor
 * gives a sorted row, and the rows are merged in a balanced tree, so that like terms collapse early.
 */
export function sumOfProducts(pairs: readonly (readonly [Terms, Terms])[], width: number): Terms {
  const rows: Row[] = [];
  for (const pair of pairs) {
    const shorter = pair[0].count <= pair[1].count ? 0 : 1;
    for (let index = 0; index < pair[shorter].count; index++) {
      rows.push({ terms: pair[1 - shorter], by: pair[shorter], index });
    }
  }
  try {
    return sumOfRows(rows, 0, rows.length, 0, Terms.single(width, 1n)).copy();
  } finally {
    if (oversized) buffers.length = 0;
    oversized = false;
  }
}
