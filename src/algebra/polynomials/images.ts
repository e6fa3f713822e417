import { hashOfText } from "../../floating/random.ts";
import { spend } from "../budget.ts";
import { LARGEST_PRIME, powerModulo, reduce, withoutLeadingZeros, type Residues } from "./modular.ts";
import type { Poly } from "./poly.ts";

/** The coefficients of `p` modulo a prime. */
export function coefficientsModulo(p: Poly, prime: number): Float64Array {
  const { small, count } = p.packed;
  const residues = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    residues[i] = reduce(Number.isNaN(small[i]) ? Number(p.packed.coefficient(i) % BigInt(prime)) : small[i], prime);
  }
  return residues;
}

/** A nonzero residue that looks random and depends only on the name. */
function residueOf(name: string): number {
  return 1 + ((hashOfText(name) >>> 0) % (LARGEST_PRIME - 1));
}

const known = new WeakMap<Poly, Residues[]>();

/**
 * For each variable x of `p`, the polynomial in x modulo LARGEST_PRIME that results when every other variable takes a
 * fixed residue and x is scaled by its own. One pass gives them all, and a factor of `p` has images that divide these.
 */
export function univariateImages(p: Poly): Residues[] {
  // The charge is the same where the images are cached, so that a budget does not depend on what ran before.
  spend(p.degrees.reduce((sum, degree) => sum + (degree > 1000 ? 20 : 1) * degree, 20 + 4 * p.termCount));
  const cached = known.get(p);
  if (cached) return cached;
  const point = p.variables.map(residueOf);
  const images = p.degrees.map((degree) => new Array<number>(degree + 1).fill(0));
  const values = coefficientsModulo(p, LARGEST_PRIME);
  const indices: number[] = [];
  const exponents: number[] = [];
  let total = 0;
  for (let i = 0; i < p.termCount; i++) {
    const length = p.layout.unpack(p.packed.monomials, i, indices, exponents);
    let value = values[i];
    for (let k = 0; k < length; k++) {
      const x = point[indices[k]];
      value = reduce(value * (exponents[k] === 1 ? x : powerModulo(x, exponents[k], LARGEST_PRIME)), LARGEST_PRIME);
    }
    for (let k = 0; k < length; k++) images[indices[k]][exponents[k]] += value;
    total += value;
  }
  for (const image of images) {
    image[0] = image.reduce((rest, x) => rest - x, total);
    for (let e = 0; e < image.length; e++) image[e] = reduce(image[e], LARGEST_PRIME);
    withoutLeadingZeros(image);
  }
  known.set(p, images);
  return images;
}
