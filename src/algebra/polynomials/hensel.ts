import { spend } from "../budget.ts";
import { imageAt, interpolate, Reconstruction, type Bivariate } from "./interpolate.ts";
import {
  divideResidues,
  inverseModulo,
  inverseOfResidues,
  LARGEST_PRIME,
  primesFrom,
  reduce,
  remainderOfProduct,
  scaleResidues,
  withoutLeadingZeros,
  zeros,
  type Residues,
} from "./modular.ts";
import type { Poly } from "./poly.ts";
import { bitLength } from "../rational.ts";

/** Puts y + shift in place of y. */
function shifted(image: Bivariate, shift: number, prime: number): Bivariate {
  spend(image.length ** 2 * image[0].length);
  for (let from = 0; from < image.length - 1; from++) {
    for (let e = image.length - 2; e >= from; e--) {
      const row = image[e];
      for (let d = 0; d < row.length; d++) row[d] = reduce(row[d] + shift * image[e + 1][d], prime);
    }
  }
  return image;
}

/** Takes a·b from `target`. */
function subtractProduct(target: number[], a: Residues, b: Residues, prime: number): void {
  spend(a.length * b.length);
  for (let i = 0; i < a.length; i++) {
    if (a[i] === 0) continue;
    for (let j = 0; j < b.length; j++) target[i + j] = reduce(target[i + j] - a[i] * b[j], prime);
  }
}

const degreeInY = (image: Bivariate): number => image.findLastIndex((row) => row.some((x) => x !== 0));

/**
 * Lifts a factor of f(x, 0) to a factor g of c·f = g·h, where c(y) is the leading coefficient in x of all of f, g and
 * h. Undefined where the degrees show that there is no such factor.
 */
function liftInY(f: Bivariate, start: Residues, prime: number): Bivariate | undefined {
  const top = f[0].length - 1;
  const leading = f.map((row) => row[top]);
  if (leading[0] === 0 || start[start.length - 1] !== leading[0]) return undefined;
  const { quotient, remainder } = divideResidues(scaleResidues(f[0], leading[0], prime), start, prime);
  const inverse = remainder.length === 0 && inverseOfResidues(quotient, start, prime);
  if (!inverse) return undefined;
  const g = [start.slice()];
  const h = [quotient.slice()];
  for (let order = 1; order < f.length; order++) {
    g.push(zeros(start.length).fill(leading[order], -1));
    h.push(zeros(quotient.length).fill(leading[order], -1));
    const error = zeros(top + 1);
    for (let i = 0; i <= order; i++) {
      subtractProduct(error, [-leading[i]], f[order - i], prime);
      subtractProduct(error, g[i], h[order - i], prime);
    }
    const step = remainderOfProduct(withoutLeadingZeros(error.slice()), inverse, start, prime);
    subtractProduct(error, step, quotient, prime);
    step.forEach((x, d) => {
      g[order][d] = x;
    });
    divideResidues(withoutLeadingZeros(error), start, prime).quotient.forEach((x, d) => {
      h[order][d] = x;
    });
  }
  return degreeInY(g) + degreeInY(h) === degreeInY(f) + withoutLeadingZeros(leading).length - 1 ? g : undefined;
}

/**
 * Guesses at the factor of `p` whose image at the anchor is `image`, times the polynomial that gives it the leading
 * coefficient of `p` in names[0]. Sparse Hensel lifting (Chen and Monagan 2020), with one more prime for each guess.
 */
export function* factorCandidates(
  p: Poly,
  image: Poly,
  names: readonly string[],
  anchor: readonly number[],
  random: (bound: number) => number,
): Generator<Poly> {
  // By Mahler's measure, no coefficient of the result is longer than this.
  const longest = p.packed.large?.reduce((most, c) => Math.max(most, bitLength(c)), 53) ?? 53;
  const bits = p.degrees.reduce((sum, degree) => sum + degree, longest + Math.log2(p.termCount) + 8);
  const reconstruction = new Reconstruction(names);
  // A prime can be unlucky at every anchor, so each attempt starts from another.
  for (const prime of primesFrom(LARGEST_PRIME - 2 * random(1 << 20), -2)) {
    const leading = imageAt(p, names, anchor, prime)[p.degree(names[0])];
    if (leading === 0) continue;
    const unscaled = imageAt(image, names, anchor, prime);
    const scale = reduce(leading * inverseModulo(unscaled[unscaled.length - 1], prime), prime);
    const extend = ([f]: Bivariate[], atAnchor: Residues, k: number): Bivariate | undefined => {
      const lifted = liftInY(shifted(f, anchor[k], prime), atAnchor, prime);
      return lifted && shifted(lifted, prime - anchor[k], prime);
    };
    const start = scaleResidues(unscaled, scale, prime);
    const terms = interpolate({ names, inputs: [p], prime, anchor, start, extend }, random);
    if (!terms) return;
    const candidate = reconstruction.add(terms, prime);
    if (candidate) yield candidate;
    if (bitLength(reconstruction.modulus) > bits) return;
  }
}
