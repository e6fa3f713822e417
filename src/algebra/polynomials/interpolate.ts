import { spend } from "../budget.ts";
import { coefficientsModulo } from "./images.ts";
import { inverseModulo, powerModulo, reduce, zeros, type Residues } from "./modular.ts";
import { Poly, type Power } from "./poly.ts";

/** A polynomial in x and y modulo a prime: for each power of y, the coefficients in x, padded to one length. */
export type Bivariate = number[][];

/** A term modulo a prime, with an exponent for each variable recovered so far. The first is the main variable. */
export interface ModularTerm {
  readonly exponents: readonly number[];
  readonly coefficient: number;
}

/** A polynomial to be recovered from its images in two variables, which come from those of known polynomials. */
export interface Problem {
  /** Every variable of the inputs, the main variable x first. */
  readonly names: readonly string[];
  readonly inputs: readonly Poly[];
  readonly prime: number;
  /** The value of each variable until it is recovered. The first is not used. */
  readonly anchor: readonly number[];
  /** The wanted polynomial in x, with the others at the anchor. */
  readonly start: Residues;
  /** Its image in x and y = names[k], from the inputs' images and its own at y = anchor[k]. Undefined if unlucky. */
  extend(images: Bivariate[], atAnchor: Residues, k: number): Bivariate | undefined;
}

/** Multiplies each term's value by x to the term's exponent of `name`. */
function multiplyByPowers(values: Float64Array, p: Poly, name: string, x: number, prime: number): void {
  const v = p.layout.indexOf(name);
  if (v < 0) return;
  spend(values.length);
  const powers = zeros(p.degrees[v] + 1).fill(1);
  for (let e = 1; e < powers.length; e++) powers[e] = reduce(powers[e - 1] * x, prime);
  for (let i = 0; i < values.length; i++) {
    const exponent = p.exponent(i, v);
    if (exponent > 0) values[i] = reduce(values[i] * powers[exponent], prime);
  }
}

/** The value of each term of `p` with all variables but the first at the anchor. */
function valuesAt(p: Poly, names: readonly string[], anchor: readonly number[], prime: number): Float64Array {
  const values = coefficientsModulo(p, prime);
  for (let k = 1; k < names.length; k++) multiplyByPowers(values, p, names[k], anchor[k], prime);
  return values;
}

function exponentsOf(p: Poly, name: string): Int32Array {
  const v = p.layout.indexOf(name);
  const exponents = new Int32Array(p.termCount);
  if (v >= 0) for (let i = 0; i < exponents.length; i++) exponents[i] = p.exponent(i, v);
  return exponents;
}

/** The coefficients of `p` in names[0] with the other variables at the anchor. The top one may be zero. */
export function imageAt(p: Poly, names: readonly string[], anchor: readonly number[], prime: number): number[] {
  const exponents = exponentsOf(p, names[0]);
  const image = zeros(p.degree(names[0]) + 1);
  valuesAt(p, names, anchor, prime).forEach((value, i) => {
    image[exponents[i]] += value;
  });
  return image.map((x) => reduce(x, prime));
}

/** Multiplies each value by its ratio, and adds it to its slot. */
function advance(
  values: Float64Array,
  ratios: Float64Array,
  slots: Int32Array,
  sums: Float64Array,
  prime: number,
): void {
  spend(20 + (values.length >> 1));
  sums.fill(0);
  for (let i = 0; i < values.length; i++) {
    const value = reduce(values[i] * ratios[i], prime);
    values[i] = value;
    sums[slots[i]] += value;
  }
}

/** Evaluates an input with the recovered variables at the powers of a point, for one multiplication a term. */
class Sampler {
  private readonly values: Float64Array;
  private readonly ratios: Float64Array;
  private readonly mainExponents: Int32Array;

  constructor(
    private readonly p: Poly,
    private readonly problem: Problem,
  ) {
    this.values = valuesAt(p, problem.names, problem.anchor, problem.prime);
    this.ratios = new Float64Array(p.termCount).fill(1);
    this.mainExponents = exponentsOf(p, problem.names[0]);
  }

  /** Frees variable k, gives `count` images in x and it, and from then on lets it run through the powers of `base`. */
  images(k: number, count: number, base: number): Bivariate[] {
    const { names, anchor, prime } = this.problem;
    multiplyByPowers(this.values, this.p, names[k], inverseModulo(anchor[k], prime), prime);
    const length = this.p.degree(names[0]) + 1;
    const rows = zeros(this.p.degree(names[k]) + 1);
    const slots = exponentsOf(this.p, names[k]).map((e, i) => e * length + this.mainExponents[i]);
    spend(4 * count * rows.length * length);
    const sums = new Float64Array(rows.length * length);
    const values = this.values.slice();
    const images = zeros(count).map(() => {
      advance(values, this.ratios, slots, sums, prime);
      return rows.map((_, e) => zeros(length).map((_, d) => reduce(sums[e * length + d], prime)));
    });
    multiplyByPowers(this.ratios, this.p, names[k], base, prime);
    return images;
  }
}

/**
 * For each list of samples s, the c with Σ c[i]·nodes[i]^(j+1) = s[j], or undefined where two nodes coincide. This
 * transposed Vandermonde system takes quadratic time (Zippel 1990).
 */
function solveVandermonde(nodes: readonly number[], samples: number[][], prime: number): number[][] | undefined {
  const n = nodes.length;
  spend(n * n * (3 + samples.length));
  const master = zeros(n + 1);
  master[0] = 1;
  nodes.forEach((node, i) => {
    for (let j = i + 1; j >= 0; j--) master[j] = reduce((j > 0 ? master[j - 1] : 0) - node * master[j], prime);
  });
  const solutions = samples.map(() => zeros(n));
  const others = zeros(n);
  for (let i = 0; i < n; i++) {
    let atNode = 0;
    for (let j = n - 1, carry = 0; j >= 0; j--) {
      carry = reduce(master[j + 1] + carry * nodes[i], prime);
      others[j] = carry;
      atNode = reduce(atNode * nodes[i] + carry, prime);
    }
    if (atNode === 0) return undefined;
    const scale = inverseModulo(reduce(atNode * nodes[i], prime), prime);
    samples.forEach((sample, e) => {
      let sum = 0;
      for (let j = 0; j < n; j++) sum = reduce(sum + others[j] * sample[j], prime);
      solutions[e][i] = reduce(sum * scale, prime);
    });
  }
  return solutions;
}

/** A term, and the value of its monomial at the point whose powers are sampled. */
interface Tracked extends ModularTerm {
  readonly node: number;
}

/** The first `count` samples of a sum of terms. */
function samplesOf(terms: readonly Tracked[], count: number, prime: number): number[] {
  const samples = zeros(count);
  spend(count * terms.length);
  for (const { coefficient, node } of terms) {
    for (let j = 0, value = coefficient; j < count; j++) {
      value = reduce(value * node, prime);
      samples[j] += value;
    }
  }
  return samples.map((x) => reduce(x, prime));
}

/**
 * Recovers a sparse polynomial modulo a prime, one variable at a time, on the assumption that a coefficient which
 * vanishes at the anchor is zero (Zippel 1979; with images in two variables, Chen and Monagan 2020). The result is
 * only probably right, and the caller must verify it.
 */
export function interpolate(problem: Problem, random: (bound: number) => number): ModularTerm[] | undefined {
  const { names, prime } = problem;
  const samplers = names.length > 1 ? problem.inputs.map((p) => new Sampler(p, problem)) : [];
  // One group of terms for each power of x.
  let groups = problem.start.map((coefficient, d): Tracked[] =>
    coefficient === 0 ? [] : [{ exponents: [d], coefficient, node: 1 }],
  );
  for (let k = 1; k < names.length; k++) {
    const count = groups.reduce((most, group) => Math.max(most, group.length), 0);
    const base = 2 + random(prime - 2);
    const inputs = samplers.map((sampler) => sampler.images(k, count, base));
    const known = groups.map((group) => samplesOf(group, count, prime));
    const images: Bivariate[] = [];
    for (let j = 0; j < count; j++) {
      const image = problem.extend(
        inputs.map((list) => list[j]),
        known.map((samples) => samples[j]),
        k,
      );
      if (!image) return undefined;
      images.push(image);
    }
    const extended: Tracked[][] = [];
    for (const [d, group] of groups.entries()) {
      const samples = images[0].map((_, e) => group.map((_, j) => images[j][e][d]));
      const nodes = group.map((term) => term.node);
      const solutions = solveVandermonde(nodes, samples, prime);
      if (!solutions) return undefined;
      const terms: Tracked[] = [];
      solutions.forEach((solution, e) => {
        const power = powerModulo(base, e, prime);
        solution.forEach((coefficient, i) => {
          if (coefficient === 0) return;
          terms.push({ exponents: [...group[i].exponents, e], coefficient, node: reduce(nodes[i] * power, prime) });
        });
      });
      spend(terms.length * (20 + k));
      extended.push(terms);
    }
    groups = extended;
  }
  return groups.flat();
}

/** Builds integer coefficients from their residues modulo several primes, by the Chinese remainder theorem. */
export class Reconstruction {
  modulus = 1n;
  private readonly terms = new Map<string, { coefficient: bigint; powers: Power[] }>();

  constructor(private readonly names: readonly string[]) {}

  /** Takes in one more prime. Returns the polynomial once its coefficients are well below the modulus. */
  add(image: readonly ModularTerm[], prime: number): Poly | undefined {
    const residues = new Map<string, number>();
    for (const { exponents, coefficient } of image) {
      const key = exponents.join();
      residues.set(key, coefficient);
      if (this.terms.has(key)) continue;
      this.terms.set(key, { coefficient: 0n, powers: exponents.map((e, k) => [this.names[k], e]) });
    }
    const big = BigInt(prime);
    const inverse = inverseModulo(Number(this.modulus % big), prime);
    spend(this.terms.size * (100 + this.modulus.toString(32).length));
    let settled = true;
    for (const [key, term] of this.terms) {
      const gap = reduce((residues.get(key) ?? 0) - Number(term.coefficient % big), prime);
      const digit = reduce(gap * inverse, prime);
      term.coefficient += this.modulus * BigInt(digit > prime / 2 ? digit - prime : digit);
      settled &&= Math.min(digit, prime - digit) < prime / 64;
    }
    this.modulus *= big;
    return settled ? Poly.fromTerms([...this.terms.values()]) : undefined;
  }
}
