import { spend } from "../budget.ts";
import { Layout } from "./layout.ts";
import type { PackedPoly } from "./packed.ts";
import { integerPower } from "../rational.ts";
import { sumOfProducts, Terms } from "./terms.ts";

type PackedFactor = readonly [PackedPoly, exponent: number];

/** An integer times positive powers of polynomials. */
export interface Product<P extends PackedPoly = PackedPoly> {
  readonly coefficient: bigint;
  readonly factors: readonly (readonly [P, exponent: number])[];
}

function layoutFor(products: readonly Product[]): Layout {
  const bounds = new Map<string, number>();
  for (const { factors } of products) {
    const degrees = factors.length > 1 ? new Map<string, number>() : undefined;
    for (const factor of factors) {
      const names = factor[0].variables;
      spend(10 + 10 * names.length);
      for (let v = 0; v < names.length; v++) {
        const degree = factor[0].degrees[v] * factor[1] + (degrees?.get(names[v]) ?? 0);
        degrees?.set(names[v], degree);
        if (degree > (bounds.get(names[v]) ?? 0)) bounds.set(names[v], degree);
      }
    }
  }
  return Layout.holding(bounds);
}

/** A product as two factors, with everything but its longest polynomial multiplied out. */
function asPair({ coefficient, factors }: Product, layout: Layout, one: Terms): [Terms, Terms] {
  const sums: PackedFactor[] = [];
  let head = Terms.empty(layout.width, 1);
  for (const factor of factors) {
    const p = factor[0];
    if (p.termCount !== 1) sums.push(factor);
    else {
      if (p.packed.small[0] !== 1) coefficient *= integerPower(p.leadingCoefficient(), factor[1]);
      p.variables.forEach((name, v) => layout.raise(head.monomials, 0, layout.indexOf(name), p.degrees[v] * factor[1]));
    }
  }
  head.setCoefficient(0, coefficient);
  head.count = coefficient === 0n ? 0 : 1;
  let last = one;
  for (const factor of sums.sort((a, b) => a[0].termCount - b[0].termCount)) {
    const terms = factor[0].packedIn(layout);
    for (let k = 0; k < factor[1]; k++) {
      if (last !== one) head = sumOfProducts([[head, last]], layout.width);
      last = terms;
    }
  }
  return [head, last];
}

/** Multiplies out a sum of products in one layout, which is chosen from their degrees. */
export function expandProducts(products: readonly Product[]): { layout: Layout; terms: Terms } {
  const layout = layoutFor(products);
  const one = Terms.single(layout.width, 1n);
  const pairs = products.map((product) => asPair(product, layout, one));
  return { layout, terms: sumOfProducts(pairs, layout.width) };
}
