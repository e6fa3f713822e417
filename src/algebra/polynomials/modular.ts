import { spend } from "../budget.ts";

/** A polynomial in one variable modulo a prime: its coefficients, lowest first, with no zero at the top. */
export type Residues = readonly number[];

/** The largest prime below 2^26. Below that, a product of two residues plus a third is exact as a double. */
export const LARGEST_PRIME = 67108859;

function isPrime(n: number): boolean {
  for (let d = 3; d * d <= n; d += 2) if (n % d === 0) return false;
  spend(Math.ceil(Math.sqrt(n) / 4));
  return true;
}

/** The odd primes from the odd number `start`, going up or down by `step`. */
export function* primesFrom(start: number, step: 2 | -2): Generator<number, never> {
  for (let n = start; ; n += step) if (n === LARGEST_PRIME || isPrime(n)) yield n;
}

/** The residue of an integer below 2^53 in size. Floating-point division is several times faster than `%`. */
export function reduce(x: number, prime: number): number {
  const rest = x - Math.floor(x / prime) * prime;
  return rest < 0 ? rest + prime : rest;
}

export function powerModulo(base: number, exponent: number, prime: number): number {
  let result = 1;
  for (; exponent > 1; exponent >>= 1, base = reduce(base * base, prime)) {
    if (exponent & 1) result = reduce(result * base, prime);
  }
  return exponent === 1 ? reduce(result * base, prime) : result;
}

export function inverseModulo(x: number, prime: number): number {
  let u = 0;
  for (let a = prime, b = x, v = 1; b !== 0;) {
    const quotient = Math.floor(a / b);
    const rest = a - quotient * b;
    const next = u - quotient * v;
    a = b;
    b = rest;
    u = v;
    v = next;
  }
  return u < 0 ? u + prime : u;
}

export function zeros(length: number): number[] {
  spend(5 + length);
  return new Array<number>(length).fill(0);
}

export function withoutLeadingZeros(a: number[]): number[] {
  while (a.length > 0 && a[a.length - 1] === 0) a.pop();
  return a;
}

export function scaleResidues(a: Residues, scale: number, prime: number): Residues {
  return a.map((x) => reduce(x * scale, prime));
}

export function monic(a: Residues, prime: number): Residues {
  return scaleResidues(a, inverseModulo(a[a.length - 1], prime), prime);
}

export function subtractResidues(a: Residues, b: Residues, prime: number): Residues {
  return withoutLeadingZeros(
    zeros(Math.max(a.length, b.length)).map((_, i) => reduce((a[i] ?? 0) - (b[i] ?? 0), prime)),
  );
}

function multiplyResidues(a: Residues, b: Residues, prime: number): Residues {
  if (a.length === 0 || b.length === 0) return [];
  spend(a.length * b.length);
  const product = zeros(a.length + b.length - 1);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++) product[i + j] = reduce(product[i + j] + a[i] * b[j], prime);
  }
  return product;
}

export function divideResidues(a: Residues, b: Residues, prime: number): { quotient: Residues; remainder: Residues } {
  const degree = b.length - 1;
  const remainder = a.slice();
  const quotient = zeros(Math.max(a.length - degree, 0));
  const inverse = inverseModulo(b[degree], prime);
  spend(20 + quotient.length * b.length);
  for (let i = quotient.length - 1; i >= 0; i--) {
    const digit = reduce(remainder[i + degree] * inverse, prime);
    quotient[i] = digit;
    for (let j = 0; j <= degree; j++) remainder[i + j] = reduce(remainder[i + j] - digit * b[j], prime);
  }
  return { quotient, remainder: withoutLeadingZeros(remainder) };
}

/** The monic greatest common divisor. */
export function gcdOfResidues(a: Residues, b: Residues, prime: number): Residues {
  while (b.length > 1) [a, b] = [b, divideResidues(a, b, prime).remainder];
  return b.length === 1 ? [1] : monic(a, prime);
}

export function remainderOfProduct(a: Residues, b: Residues, modulus: Residues, prime: number): Residues {
  return divideResidues(multiplyResidues(a, b, prime), modulus, prime).remainder;
}

/** The s with s·a ≡ 1 modulo the polynomial `modulus`, or undefined where the two have a common factor. */
export function inverseOfResidues(a: Residues, modulus: Residues, prime: number): Residues | undefined {
  let [previous, current] = [modulus, divideResidues(a, modulus, prime).remainder];
  let [u, v]: Residues[] = [[], [1]];
  while (current.length > 1) {
    const { quotient, remainder } = divideResidues(previous, current, prime);
    [previous, current] = [current, remainder];
    [u, v] = [v, subtractResidues(u, multiplyResidues(quotient, v, prime), prime)];
  }
  return current.length === 1 ? scaleResidues(v, inverseModulo(current[0], prime), prime) : undefined;
}
