import { spend } from "./budget.ts";

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const LONG = 1n << 256n;

/**
 * Many steps of Euclid's algorithm on a ≥ b at once. They are found from the leading digits in floating point, for as
 * long as those settle each quotient (Lehmer 1938).
 */
function lehmerStep(a: bigint, b: bigint): [bigint, bigint] {
  const bits = bitLength(a);
  spend(100 + (bits >> 3));
  const shift = BigInt(Math.max(0, bits - 48));
  let [x, y, p, q, r, s] = [Number(a >> shift), Number(b >> shift), 1, 0, 0, 1];
  while (y + r !== 0 && y + s !== 0) {
    const quotient = Math.floor((x + p) / (y + r));
    if (quotient !== Math.floor((x + q) / (y + s))) break;
    [x, y] = [y, x - quotient * y];
    [p, r] = [r, p - quotient * r];
    [q, s] = [s, q - quotient * s];
  }
  return q === 0 ? [b, a % b] : [BigInt(p) * a + BigInt(q) * b, BigInt(r) * a + BigInt(s) * b];
}

/** The greatest common divisor of two integers, never negative. */
export function integerGcd(a: bigint, b: bigint): bigint {
  if (a < 0n) a = -a;
  if (b < 0n) b = -b;
  if (a < b) return integerGcd(b, a);
  while (b > SAFE) [a, b] = lehmerStep(a, b);
  if (b <= 1n) return b === 1n ? b : a;
  let x = Number(b);
  for (let y = Number(a % b); y !== 0;) {
    const rest = x % y;
    x = y;
    y = rest;
  }
  return BigInt(x);
}

/** The number of binary digits of |n|. */
export function bitLength(n: bigint): number {
  const size = Math.abs(Number(n));
  if (size < 2 ** 32) return 32 - Math.clz32(size);
  if (size < Infinity) {
    // Rounding leaves two candidates, and a shift decides between them.
    const guess = Math.round(Math.log2(size));
    return (n < 0n ? -n : n) >> BigInt(guess) === 0n ? guess : guess + 1;
  }
  const hex = (n < 0n ? -n : n).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(parseInt(hex[0], 16));
}

/** The budget that arithmetic on an integer of so many bits draws. */
export function integerCost(bits: number): number {
  return 30 + (bits < 256 ? bits >> 3 : Math.ceil((bits / 16) ** 1.3));
}

/** The power of an integer, paid for before it is computed. */
export function integerPower(base: bigint, exponent: number): bigint {
  if (exponent === 1 || base === 1n) return base;
  if (base !== 0n && base !== -1n) spend(integerCost(bitLength(base) * exponent));
  return base ** BigInt(exponent);
}

/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  /** The quotient of two integers. */
  static of(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
    const top = BigInt(numerator);
    const bottom = BigInt(denominator);
    if (top > LONG || -top > LONG || bottom > LONG) spend(integerCost(bitLength(top) + bitLength(bottom)));
    if (bottom === 1n) return new Rational(top, 1n);
    if (bottom === 0n) throw new RangeError("division by zero");
    const common = bottom < 0n ? -integerGcd(top, bottom) : integerGcd(top, bottom);
    return new Rational(top / common, bottom / common);
  }

  /** Reads a decimal numeral such as `-1.5e-3` exactly. */
  static parse(numeral: string): Rational {
    const match = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([-+]?\d+))?$/.exec(numeral);
    if (!match) throw new RangeError(`${numeral} is not a number`);
    const [, sign, whole, fraction = "", exponent = "0"] = match;
    const digits = BigInt(whole + fraction) * (sign === "-" ? -1n : 1n);
    const shift = Number(exponent) - fraction.length;
    return shift >= 0 ? Rational.of(digits * 10n ** BigInt(shift)) : Rational.of(digits, 10n ** BigInt(-shift));
  }

  /** The shortest decimal that rounds to the finite double `x`, so that 0.1 gives 1/10. */
  static fromNumber(x: number): Rational {
    return Number.isSafeInteger(x) ? Rational.of(x) : Rational.parse(String(x));
  }

  plus(other: Rational): Rational {
    return Rational.of(
      this.numerator * other.denominator + other.numerator * this.denominator,
      this.denominator * other.denominator,
    );
  }

  minus(other: Rational): Rational {
    return this.plus(other.negated());
  }

  times(other: Rational): Rational {
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  over(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negated(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  abs(): Rational {
    return this.numerator < 0n ? this.negated() : this;
  }

  pow(exponent: number): Rational {
    if (exponent < 0) return Rational.ONE.over(this).pow(-exponent);
    return new Rational(integerPower(this.numerator, exponent), integerPower(this.denominator, exponent));
  }

  sign(): -1 | 0 | 1 {
    if (this.numerator > 0n) return 1;
    return this.numerator < 0n ? -1 : 0;
  }

  compare(other: Rational): -1 | 0 | 1 {
    const [left, right] = [this.numerator * other.denominator, other.numerator * this.denominator];
    if (left > right) return 1;
    return left < right ? -1 : 0;
  }

  equals(other: Rational): boolean {
    return this.numerator === other.numerator && this.denominator === other.denominator;
  }

  isZero(): boolean {
    return this.numerator === 0n;
  }

  isOne(): boolean {
    return this.numerator === 1n && this.denominator === 1n;
  }

  isInteger(): boolean {
    return this.denominator === 1n;
  }

  /** The nearest double, also where numerator and denominator are too large for one. */
  toNumber(): number {
    const [top, bottom] = [Number(this.numerator), Number(this.denominator)];
    if (Number.isSafeInteger(top) && Number.isSafeInteger(bottom)) return top / bottom;
    const shift = 96 - (bitLength(this.numerator) - bitLength(this.denominator));
    const scaled =
      shift >= 0
        ? (this.numerator << BigInt(shift)) / this.denominator
        : this.numerator / (this.denominator << BigInt(-shift));
    const half = Math.trunc(shift / 2);
    return Number(scaled) * 2 ** -half * 2 ** (half - shift);
  }

  toString(): string {
    return this.isInteger() ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}
