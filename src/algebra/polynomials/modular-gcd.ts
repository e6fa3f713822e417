import { randomIntegers } from "../../floating/random.ts";
import { spend } from "../budget.ts";
import { imageAt, interpolate, Reconstruction, type Bivariate } from "./interpolate.ts";
import {
  gcdOfResidues,
  inverseModulo,
  LARGEST_PRIME,
  primesFrom,
  reduce,
  scaleResidues,
  zeros,
  type Residues,
} from "./modular.ts";
import type { Poly } from "./poly.ts";

/** The polynomial in x that results at a value of y. */
function valueAt(image: Bivariate, y: number, prime: number): number[] {
  const value = zeros(image[0].length);
  spend(image.length * value.length);
  for (let e = image.length - 1; e >= 0; e--) {
    for (let d = 0; d < value.length; d++) value[d] = reduce(value[d] * y + image[e][d], prime);
  }
  return value;
}

/** The polynomial in x and y that is values[i] at y = first + i, by Newton's divided differences. */
function throughValues(values: Bivariate, first: number, prime: number): Bivariate {
  const n = values.length;
  spend(n * n * values[0].length);
  for (let order = 1; order < n; order++) {
    const inverse = inverseModulo(order, prime);
    for (let i = n - 1; i >= order; i--) {
      values[i] = values[i].map((x, d) => reduce((x - values[i - 1][d]) * inverse, prime));
    }
  }
  for (let i = n - 2; i >= 0; i--) {
    const node = reduce(first + i, prime);
    for (let e = i; e < n - 1; e++) values[e] = values[e].map((x, d) => reduce(x - node * values[e + 1][d], prime));
  }
  return values;
}

/** The gcd of the first two images with the third as its leading coefficient, or undefined where a degree drops. */
function scaledGcd([a, b, [leading]]: Residues[], prime: number): Residues | undefined {
  if (a[a.length - 1] === 0 || b[b.length - 1] === 0) return undefined;
  return scaleResidues(gcdOfResidues(a, b, prime), leading, prime);
}

/**
 * Ever likelier guesses at the multiple of gcd(a, b) whose leading coefficient in `main` is `leading`, by Zippel's
 * (1979) sparse interpolation. `bounds` limit the gcd's degrees. No guess has a lower degree in `main` than the gcd.
 */
export function* gcdCandidates(
  a: Poly,
  b: Poly,
  leading: Poly,
  main: string,
  bounds: ReadonlyMap<string, number>,
): Generator<Poly, never> {
  const names = [main, ...a.variables.filter((name) => name !== main)];
  const inputs = [a, b, leading];
  const random = randomIntegers(20200311);
  const primes = primesFrom(LARGEST_PRIME, -2);
  let reconstruction = new Reconstruction(names);
  let length = Infinity;
  // A wrong image spoils a reconstruction for good, so each has a limited number of primes, and the next has more.
  for (let used = 0, allowed = 16; ; used++) {
    spend(2000);
    const prime = primes.next().value;
    const anchor = names.map(() => 1 + random(prime - 1));
    const start = scaledGcd(
      inputs.map((p) => imageAt(p, names, anchor, prime)),
      prime,
    );
    if (!start || start.length > length) continue;
    if (start.length < length || used > allowed) {
      if (used > allowed) allowed *= 4;
      [reconstruction, length, used] = [new Reconstruction(names), start.length, 0];
    }
    const extend = (images: Bivariate[], atAnchor: Residues, k: number): Bivariate | undefined => {
      const values = [atAnchor.slice()];
      const degree = Math.min((bounds.get(names[k]) ?? 0) + leading.degree(names[k]), a.degree(names[k]));
      for (let i = 1; i <= degree; i++) {
        const y = reduce(anchor[k] + i, prime);
        const value = scaledGcd(
          images.map((image) => valueAt(image, y, prime)),
          prime,
        );
        if (value?.length !== length) return undefined;
        values.push(value.slice());
      }
      return throughValues(values, anchor[k], prime);
    };
    const image = interpolate({ names, inputs, prime, anchor, start, extend }, random);
    const candidate = image && reconstruction.add(image, prime);
    if (candidate && !candidate.isZero() && candidate.degree(main) === length - 1) yield candidate;
  }
}
