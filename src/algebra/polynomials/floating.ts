import { attempt, withOwnBudget } from "../budget.ts";
import type { Factor, Poly } from "./poly.ts";
import { bitLength, Rational } from "../rational.ts";

interface Values {
  valueOf(variable: string): number;
  /** For a variable that is an exponential, its exponent, which is in range where the value may not be. */
  logarithmOf(variable: string): number | undefined;
}

/** A number as its sign and the logarithm of its size. */
interface Magnitude {
  readonly sign: number;
  readonly log: number;
}

const magnitudeOf = (x: number): Magnitude => ({ sign: Math.sign(x), log: Math.log(Math.abs(x)) });

function magnitudeOfInteger(n: bigint): Magnitude {
  const shift = Math.max(0, bitLength(n) - 64);
  const { sign, log } = magnitudeOf(Number(n >> BigInt(shift)));
  return { sign, log: log + shift * Math.LN2 };
}

function productOf(powers: readonly (readonly [Magnitude, number])[]): Magnitude {
  return {
    sign: powers.reduce((product, [{ sign }, exponent]) => product * sign ** exponent, 1),
    log: powers.reduce((sum, [{ log }, exponent]) => sum + log * exponent, 0),
  };
}

function magnitudeOfPoly(p: Poly, given: Values): Magnitude {
  const ofVariable = (name: string): Magnitude => {
    const log = given.logarithmOf(name);
    return log === undefined ? magnitudeOf(given.valueOf(name)) : { sign: 1, log };
  };
  const known = new Map(p.variables.map((name) => [name, ofVariable(name)]));
  const terms = p
    .terms()
    .map(({ coefficient, powers }) =>
      productOf([[magnitudeOfInteger(coefficient), 1], ...powers.map(([name, e]) => [known.get(name)!, e] as const)]),
    );
  const largest = terms.reduce((most, { log }) => Math.max(most, log), -Number.MAX_VALUE);
  const { sign, log } = magnitudeOf(terms.reduce((sum, term) => sum + term.sign * Math.exp(term.log - largest), 0));
  return { sign, log: log + largest };
}

/** Where terms cancel by more than this factor, rounding would show in the tenth digit, so they are added exactly. */
const CANCELLATION = 1e5;
const EXACT_BUDGET = 20_000_000;

/** The value of a factor of a `Frac`, which is a variable or a sum. */
function factorToNumber(p: Poly, given: Values): number {
  const values = p.variables.map((name) => given.valueOf(name));
  if (p.termCount === 1) return values[0];
  const indices: number[] = [];
  const exponents: number[] = [];
  let sum = 0;
  let size = 0;
  for (let i = 0; i < p.termCount; i++) {
    const length = p.layout.unpack(p.packed.monomials, i, indices, exponents);
    let term = Number.isNaN(p.packed.small[i]) ? Number(p.packed.coefficient(i)) : p.packed.small[i];
    for (let k = 0; k < length; k++) term *= values[indices[k]] ** exponents[k];
    sum += term;
    size += Math.abs(term);
  }
  if (!(size > CANCELLATION * Math.abs(sum))) return sum;
  const exactly = (): number => p.evaluate((name) => Rational.fromNumber(values[p.layout.indexOf(name)])).toNumber();
  return withOwnBudget(EXACT_BUDGET, () => attempt(EXACT_BUDGET, exactly)) ?? sum;
}

const inRange = (x: number): boolean => Math.abs(x) > 1e-280 && Math.abs(x) < 1e280;

/** A product in floating point. Where a part of it leaves the range of doubles, it is redone in logarithms. */
export function productToNumber(coefficient: Rational, factors: readonly Factor[], given: Values): number {
  let product = coefficient.toNumber();
  for (let i = 0; i < factors.length && inRange(product); i++) {
    const power = factorToNumber(factors[i][0], given) ** factors[i][1];
    product = inRange(power) ? product * power : NaN;
  }
  if (inRange(product) || factors.length === 0) return product;
  // Logarithms round differently, so a sum that cancels to zero without underflow is taken as it is.
  const ofFactor = (p: Poly): Magnitude => {
    const magnitude = magnitudeOfPoly(p, given);
    const plain = factorToNumber(p, given);
    return inRange(plain) || (plain === 0 && magnitude.log > -600) ? magnitudeOf(plain) : magnitude;
  };
  const { sign, log } = productOf([
    [magnitudeOfInteger(coefficient.numerator), 1],
    [magnitudeOfInteger(coefficient.denominator), -1],
    ...factors.map(([p, exponent]) => [ofFactor(p), exponent] as const),
  ]);
  return sign * Math.exp(log) + 0;
}
