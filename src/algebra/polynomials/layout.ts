import { spend, TooLarge } from "../budget.ts";

const WORD_BITS = 31;

/** The largest exponent. It leaves room in a word for the guard bit that division needs. */
export const MAX_EXPONENT = 2 ** 30 - 1;

/** The number of bits that hold the exponents up to `degree`. */
export function bitsFor(degree: number): number {
  if (degree > MAX_EXPONENT) throw new TooLarge("an exponent is too large");
  return 32 - Math.clz32(degree);
}

/**
 * How a monomial is packed into words: one bit field for each variable, with the names in ascending order from the
 * top of the first word. Multiplying monomials adds their words, and comparing the words gives lexicographic order
 * (Monagan and Pearce 2007).
 */
export class Layout {
  /** The number of words in a monomial. There are at least two, which the merge keeps in registers. */
  readonly width: number;
  readonly words: number[] = [];
  readonly shifts: number[] = [];
  /** The first variable of each word, and then the number of variables. */
  private readonly firsts: number[] = [0];

  constructor(
    readonly names: readonly string[],
    readonly bits: readonly number[],
  ) {
    let free = WORD_BITS;
    for (let v = 0; v < bits.length; v++) {
      if (bits[v] > free) {
        this.firsts.push(v);
        free = WORD_BITS;
      }
      free -= bits[v];
      this.words.push(this.firsts.length - 1);
      this.shifts.push(free);
    }
    this.width = Math.max(2, this.firsts.length);
    this.firsts.push(bits.length, bits.length);
  }

  /** The tightest layout for the given degree in each variable. */
  static holding(degrees: ReadonlyMap<string, number>): Layout {
    spend(60 + 30 * degrees.size);
    const names = Array.from(degrees.keys()).sort();
    return new Layout(
      names,
      names.map((name) => bitsFor(degrees.get(name) ?? 0)),
    );
  }

  /** The index of a variable, or -1. */
  indexOf(name: string): number {
    let low = 0;
    let high = this.names.length - 1;
    while (low <= high) {
      const middle = (low + high) >> 1;
      if (this.names[middle] === name) return middle;
      if (this.names[middle] < name) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }

  /** The bits of variable `v` within its word. */
  mask(v: number): number {
    return (-1 >>> (32 - this.bits[v])) << this.shifts[v];
  }

  /** The bits of the named variables, word by word. */
  masksOf(names: readonly string[]): Int32Array {
    const masks = new Int32Array(this.width);
    for (const v of names.map((name) => this.indexOf(name))) if (v >= 0) masks[this.words[v]] |= this.mask(v);
    return masks;
  }

  exponent(monomials: Int32Array, term: number, v: number): number {
    return (monomials[term * this.width + this.words[v]] >> this.shifts[v]) & (-1 >>> (32 - this.bits[v]));
  }

  /** The highest exponent of each variable among monomials for which this layout is the tightest. */
  degrees(monomials: Int32Array, count: number): number[] {
    const { width } = this;
    return this.bits.map((bits, v) => {
      if (bits === 1) return 1;
      const mask = this.mask(v);
      let highest = 0;
      for (let at = this.words[v]; at < count * width && highest !== mask; at += width) {
        highest = Math.max(highest, monomials[at] & mask);
      }
      return highest >> this.shifts[v];
    });
  }

  /** Multiplies a monomial by a power of variable `v`. */
  raise(monomials: Int32Array, term: number, v: number, exponent: number): void {
    monomials[term * this.width + this.words[v]] += exponent << this.shifts[v];
  }

  /** Writes the variables of a monomial and their exponents to the two lists, and returns how many there are. */
  unpack(monomials: Int32Array, term: number, variables: number[], exponents: number[]): number {
    let count = 0;
    for (let word = 0; word < this.width; word++) {
      let rest = monomials[term * this.width + word];
      for (let v = this.firsts[word]; rest !== 0; v++) {
        const exponent = rest >> this.shifts[v];
        if (exponent === 0) continue;
        rest -= exponent << this.shifts[v];
        variables[count] = v;
        exponents[count++] = exponent;
      }
    }
    return count;
  }

  /** The tightest layout for these monomials, without the variables that none of them has. */
  tightened(monomials: Int32Array, count: number): Layout {
    const names: string[] = [];
    const bits: number[] = [];
    let changed = false;
    for (let word = 0; word < this.width; word++) {
      let used = 0;
      for (let at = word; at < count * this.width; at += this.width) used |= monomials[at];
      for (let v = this.firsts[word]; v < this.firsts[word + 1]; v++) {
        const needed = bitsFor((used & this.mask(v)) >> this.shifts[v]);
        changed ||= needed !== this.bits[v];
        if (needed === 0) continue;
        names.push(this.names[v]);
        bits.push(needed);
      }
    }
    return changed ? new Layout(names, bits) : this;
  }

  /** The same monomials in `target`, which must hold them. Neighbouring fields that stay neighbours move together. */
  repack(monomials: Int32Array, count: number, target: Layout): Int32Array {
    spend(30 + count * 2 * target.width);
    const packed = new Int32Array(count * target.width);
    const places = this.names.map((name) => target.indexOf(name));
    for (let v = 0; v < places.length;) {
      if (places[v] < 0) {
        v++;
        continue;
      }
      const from = this.words[v];
      const to = target.words[places[v]];
      const move = target.shifts[places[v]] - this.shifts[v];
      let mask = 0;
      do mask |= this.mask(v++);
      while (
        v < places.length &&
        places[v] >= 0 &&
        this.words[v] === from &&
        target.words[places[v]] === to &&
        target.shifts[places[v]] - this.shifts[v] === move
      );
      spend(count >> 2);
      moveBits(monomials, from, this.width, packed, to, target.width, mask, move);
    }
    return packed;
  }
}

function moveBits(
  source: Int32Array,
  from: number,
  sourceWidth: number,
  target: Int32Array,
  to: number,
  targetWidth: number,
  mask: number,
  move: number,
): void {
  const left = Math.max(move, 0);
  const right = Math.max(-move, 0);
  for (; to < target.length; from += sourceWidth, to += targetWidth) {
    target[to] |= ((source[from] & mask) << left) >> right;
  }
}
