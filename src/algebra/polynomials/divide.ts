import { spend } from "../budget.ts";
import type { Layout } from "./layout.ts";
import { SMALL, Terms } from "./terms.ts";

/** A binary heap of the divisor's terms, each keyed by the monomial of its next product with the quotient. */
class ProductHeap {
  size = 0;
  readonly keys: Int32Array;
  readonly items: Int32Array;

  constructor(
    capacity: number,
    private readonly width: number,
  ) {
    this.keys = new Int32Array(capacity * width);
    this.items = new Int32Array(capacity);
  }

  /** Positive where the key of `item` is greater than the monomial at `term`. */
  compare(item: number, monomials: Int32Array, term: number): number {
    const { keys, width } = this;
    let order = 0;
    for (let w = 0; order === 0 && w < width; w++) order = keys[item * width + w] - monomials[term * width + w];
    return order;
  }

  push(item: number): void {
    const { items, keys } = this;
    let at = this.size++;
    for (; at > 0 && this.compare(item, keys, items[(at - 1) >> 1]) > 0; at = (at - 1) >> 1) {
      items[at] = items[(at - 1) >> 1];
    }
    items[at] = item;
  }

  pop(): number {
    const { items, keys } = this;
    const top = items[0];
    const last = items[--this.size];
    let at = 0;
    for (let child = 1; child < this.size; at = child, child = 2 * at + 1) {
      if (child + 1 < this.size && this.compare(items[child + 1], keys, items[child]) > 0) child++;
      if (this.compare(items[child], keys, last) <= 0) break;
      items[at] = items[child];
    }
    items[at] = last;
    return top;
  }
}

/**
 * The exact quotient a / b, or undefined where there is none. `degrees` are those that the quotient must have, and
 * each field of the layout has a spare top bit, which shows a borrow. Heap division (Johnson 1974).
 */
export function divideTerms(a: Terms, b: Terms, layout: Layout, degrees: readonly number[]): Terms | undefined {
  const { width } = layout;
  const guards = new Int32Array(width);
  const highest = new Int32Array(width);
  degrees.forEach((degree, v) => {
    layout.raise(guards, 0, v, 1 << (layout.bits[v] - 1));
    layout.raise(highest, 0, v, degree);
  });
  const heap = new ProductHeap(b.count, width);
  const partners = new Int32Array(b.count);
  const waiting = Array.from({ length: b.count - 1 }, (_, j) => j + 1);
  const current = new Int32Array(width);
  const cost = 1 + ((Math.log2(b.count) * (width + 2)) >> 2);
  let quotient = Terms.empty(width, Math.ceil(a.count / b.count));

  const schedule = (j: number): void => {
    for (let w = 0; w < width; w++) {
      heap.keys[j * width + w] = b.monomials[j * width + w] + quotient.monomials[partners[j] * width + w];
    }
    heap.push(j);
  };

  for (let i = 0; i < a.count || heap.size > 0;) {
    // The next coefficient of the remainder is small + large.
    let small = 0;
    let large = 0n;
    if (i < a.count && (heap.size === 0 || heap.compare(heap.items[0], a.monomials, i) <= 0)) {
      for (let w = 0; w < width; w++) current[w] = a.monomials[i * width + w];
      if (Number.isNaN(a.small[i])) large = a.coefficient(i);
      else small = a.small[i];
      i++;
    } else {
      for (let w = 0; w < width; w++) current[w] = heap.keys[heap.items[0] * width + w];
    }
    while (heap.size > 0 && heap.compare(heap.items[0], current, 0) === 0) {
      const j = heap.pop();
      const product = b.small[j] * quotient.small[partners[j]];
      if (Math.abs(small) + Math.abs(product) <= SMALL) small -= product;
      else {
        spend(20);
        large -= b.coefficient(j) * quotient.coefficient(partners[j]);
      }
      if (++partners[j] < quotient.count) schedule(j);
      else waiting.push(j);
    }
    if (large === 0n ? small === 0 : large + BigInt(small) === 0n) continue;

    spend(cost * b.count);
    if (quotient.count === quotient.small.length) quotient = quotient.copy(2 * quotient.count + 4);
    for (let w = 0; w < width; w++) {
      const word = current[w] - b.monomials[w];
      if (word < 0 || word > highest[w] || (word | (highest[w] - word)) & guards[w]) return undefined;
      quotient.monomials[quotient.count * width + w] = word;
    }
    if (large === 0n && !Number.isNaN(b.small[0])) {
      if (small % b.small[0] !== 0) return undefined;
      quotient.small[quotient.count++] = small / b.small[0];
    } else {
      large += BigInt(small);
      if (large % b.coefficient(0) !== 0n) return undefined;
      quotient.setCoefficient(quotient.count++, large / b.coefficient(0));
    }
    for (let j = waiting.pop(); j !== undefined; j = waiting.pop()) schedule(j);
  }
  return quotient;
}
