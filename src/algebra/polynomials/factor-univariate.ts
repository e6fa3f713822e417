import { spend } from "../budget.ts";
import { isSquareFree, splitByDegree, splitPart, type DegreePart } from "./factor-modular.ts";
import {
  divideResidues,
  inverseOfResidues,
  primesFrom,
  reduce,
  remainderOfProduct,
  withoutLeadingZeros,
  type Residues,
} from "./modular.ts";
import { Poly } from "./poly.ts";
import { bitLength, integerCost } from "../rational.ts";

/** The coefficients of a polynomial in one variable, lowest first. */
type Dense = readonly bigint[];

const toDense = (p: Poly): Dense => p.coefficientsIn(p.variables[0]).map((c) => c.leadingCoefficient());

export const fromDense = (f: Dense, name: string): Poly =>
  Poly.fromTerms(f.map((coefficient, e) => ({ coefficient, powers: [[name, e]] })));

const toResidues = (f: Dense, prime: number): Residues =>
  withoutLeadingZeros(f.map((c) => reduce(Number(c % BigInt(prime)), prime)));

/** The product, with each coefficient as near to zero as its residue allows. */
function productModulo(factors: readonly Dense[], modulus: bigint): Dense {
  const cost = integerCost(bitLength(modulus)) >> 2;
  const half = modulus >> 1n;
  return factors.reduce((a, b) => {
    spend(a.length * b.length * cost);
    const product = new Array<bigint>(a.length + b.length - 1).fill(0n);
    for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) product[i + j] += a[i] * b[j];
    return product.map((c) => (((c % modulus) + modulus + half) % modulus) - half);
  });
}

const PRIMES_TRIED = 5;

/**
 * Of a few primes, the one with the fewest factors, and as a bit mask the degrees that a factor over the integers can
 * have. Undefined where those degrees prove `f` irreducible (Musser 1978).
 */
function choosePrime(f: Dense): { prime: number; parts: DegreePart[]; degrees: bigint } | undefined {
  const ends = 1n | (1n << BigInt(f.length - 1));
  const primes = primesFrom(32771, 2);
  const trials: { prime: number; parts: DegreePart[]; count: number }[] = [];
  let degrees = -1n;
  while (trials.length < PRIMES_TRIED) {
    const prime = primes.next().value;
    const image = toResidues(f, prime);
    if (image.length < f.length || !isSquareFree(image, prime)) continue;
    const parts = splitByDegree(image, prime);
    const sizes = parts.flatMap(({ degree, product }) => new Array<number>((product.length - 1) / degree).fill(degree));
    degrees &= sizes.reduce((sums, size) => sums | (sums << BigInt(size)), 1n);
    if (degrees === ends) return undefined;
    trials.push({ prime, parts, count: sizes.length });
    if (sizes.length <= 3) break;
  }
  return { ...trials.reduce((best, trial) => (trial.count < best.count ? trial : best)), degrees };
}

/** Hensel's lemma: the monic factors modulo a power of the prime that exceeds twice Mignotte's bound. */
function lift(f: Dense, factors: readonly Residues[], prime: number): { lifted: Dense[]; modulus: bigint } {
  const leading = f[f.length - 1];
  const bits = Math.max(...f.map(bitLength)) + bitLength(leading) + f.length + Math.log2(f.length) + 1;
  const image = toResidues(f, prime);
  const inverses = factors.map((g) => inverseOfResidues(divideResidues(image, g, prime).quotient, g, prime) ?? []);
  const lifted = factors.map((g) => g.map(BigInt));
  let modulus = BigInt(prime);
  for (; bitLength(modulus) <= bits + 1; modulus *= BigInt(prime)) {
    const product = productModulo([[leading], ...lifted], modulus * BigInt(prime));
    const error = toResidues(
      f.map((c, i) => (c - product[i]) / modulus),
      prime,
    );
    factors.forEach((g, k) => {
      remainderOfProduct(error, inverses[k], g, prime).forEach((digit, i) => {
        lifted[k][i] += BigInt(digit) * modulus;
      });
    });
  }
  return { lifted, modulus };
}

function* choices<T>(items: readonly T[], size: number, from = 0): Generator<T[]> {
  if (size === 0) return yield [];
  for (let i = from; i + size <= items.length; i++) {
    for (const rest of choices(items, size - 1, i + 1)) yield [items[i], ...rest];
  }
}

/**
 * The irreducible factors of a square-free polynomial in one variable that is the `rest` of `Poly.primitive`. Factors
 * modulo a prime are lifted, and their products are tried by division (Zassenhaus 1969).
 */
export function factorUnivariate(p: Poly): Poly[] {
  const f = toDense(p);
  const chosen = choosePrime(f);
  if (!chosen) return [p];
  const { prime, parts, degrees } = chosen;
  const modular = parts.flatMap((part) => splitPart(part, prime));
  const { lifted, modulus } = lift(f, modular, prime);
  const leading = [p.leadingCoefficient()];

  const candidate = (choice: Dense[]): Poly | undefined => {
    spend(50 * choice.length);
    const degree = choice.reduce((sum, g) => sum + g.length - 1, 0);
    if (((degrees >> BigInt(degree)) & 1n) === 0n) return undefined;
    const [last] = productModulo([leading, ...choice.map((g) => [g[0]])], modulus);
    if (last === 0n || (f[0] * leading[0]) % last !== 0n) return undefined;
    return fromDense(productModulo([leading, ...choice], modulus), p.variables[0]).primitive().rest;
  };

  const split = (rest: Poly, unused: Dense[], size: number): Poly[] => {
    if (2 * size > unused.length) return [rest];
    for (const choice of choices(unused, size)) {
      const factor = candidate(choice);
      const quotient = factor && rest.dividedBy(factor);
      if (!quotient) continue;
      const others = unused.filter((g) => !choice.includes(g));
      return [factor, ...split(quotient, others, size)];
    }
    return split(rest, unused, size + 1);
  };
  return split(p, lifted, 1);
}
