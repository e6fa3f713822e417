import { spend } from "./budget.ts";

const LONG = 1n << 256n;

/** The greatest common divisor of two integers, never negative. */
export function integerGcd(a: bigint, b: bigint): bigint {
  if ((a > LONG || a < -LONG) && (b > LONG || b < -LONG)) spend((bitLength(a) * bitLength(b)) / 300);
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a < 0n ? -a : a;
}

/** The number of binary digits of |n|. */
export function bitLength(n: bigint): number {
  const hex = (n < 0n ? -n : n).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(parseInt(hex[0], 16));
}

/** The budget that arithmetic on an integer of so many bits draws. */
export function integerCost(bits: number): number {
  return 30 + Math.ceil((bits / 16) ** 1.3);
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
    const [top, bottom] = [BigInt(numerator), BigInt(denominator)];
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
    return Rational.parse(String(x));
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
    return this.numerator > 0n ? 1 : this.numerator < 0n ? -1 : 0;
  }

  compare(other: Rational): -1 | 0 | 1 {
    const [left, right] = [this.numerator * other.denominator, other.numerator * this.denominator];
    return left > right ? 1 : left < right ? -1 : 0;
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
