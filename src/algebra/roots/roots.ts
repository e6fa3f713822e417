import { spend } from "../budget.ts";
import { gcd } from "../polynomials/gcd.ts";
import type { Poly } from "../polynomials/poly.ts";
import { bitLength, Rational } from "../rational.ts";

/** A real root of a polynomial with integer coefficients, told apart from all others. */
export interface RealRoot {
  /** The root itself, where it is rational. */
  readonly exact?: Rational;
  readonly multiplicity: number;
  /** A number whose distance from the root is at most 2^−bits of its size. */
  refine(bits: number): Rational;
  /** The exact sign at this root of another polynomial in the same variable. */
  signOf(q: Poly): -1 | 0 | 1;
}

/** Coefficients, lowest first. */
type Dense = readonly bigint[];

function signOfInteger(n: bigint): -1 | 0 | 1 {
  if (n === 0n) return 0;
  return n > 0n ? 1 : -1;
}
const size = (n: bigint): bigint => (n < 0n ? -n : n);

function dense(p: Poly): Dense {
  if (p.variables.length > 1) throw new RangeError("roots are isolated for a polynomial in one variable only");
  return p.variables.length ? p.coefficientsIn(p.variables[0]).map((c) => c.constant()!) : [p.constant()!];
}

/** p(top/bottom) times bottom^degree. */
function valueAt(p: Dense, top: bigint, bottom: bigint): bigint {
  spend(p.length * (1 + (bitLength(top) >> 6)));
  let [value, scale] = [0n, 1n];
  for (let i = p.length - 1; i >= 0; i--, scale *= bottom) value = value * top + p[i] * scale;
  return value;
}

/** p(x + by). */
function shifted(p: Dense, by: bigint): bigint[] {
  spend(p.length ** 2);
  const q = [...p];
  for (let i = 0; i < q.length; i++) {
    for (let j = q.length - 2; j >= i; j--) q[j] += by === 1n ? q[j + 1] : by * q[j + 1];
  }
  return q;
}

/** The changes of sign in a list, zeros aside. */
export function signChanges(signs: readonly number[]): number {
  return signs.filter(Boolean).filter((sign, i, all) => i > 0 && sign !== all[i - 1]).length;
}

/** Descartes' bound on the roots in (0, 1). It is exact where it is 0 or 1. */
const rootBound = (p: Dense): number => signChanges(shifted(p.toReversed(), 1n).map(signOfInteger));

/** The open interval (low, high)/2^scale, or one point where the two are equal. */
interface Bracket {
  low: bigint;
  high: bigint;
  scale: bigint;
}

/** A bracket for each positive root of a square-free polynomial, ascending (Collins and Akritas 1976). */
function isolatePositive(p: Dense): Bracket[] {
  const degree = p.length - 1;
  const growth = p.slice(0, -1).map((c, i) => (bitLength(c) - bitLength(p[degree]) + 1) / (degree - i));
  const reach = BigInt(Math.ceil(Math.max(0, ...growth)) + 1);
  const found: Bracket[] = [];
  const pending = [{ q: p.map((c, i) => c << (reach * BigInt(i))), index: 0n, scale: 0n }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { index, scale } = part;
    const startsAtRoot = part.q[0] === 0n;
    const q = startsAtRoot ? part.q.slice(1) : part.q;
    if (startsAtRoot && index > 0n) found.push({ low: index << reach, high: index << reach, scale });
    const count = rootBound(q);
    if (count === 1) found.push({ low: index << reach, high: (index + 1n) << reach, scale });
    if (count < 2) continue;
    const left = q.map((c, i) => c << BigInt(q.length - 1 - i));
    pending.push({ q: shifted(left, 1n), index: 2n * index + 1n, scale: scale + 1n });
    pending.push({ q: left, index: 2n * index, scale: scale + 1n });
  }
  return found;
}

/** False only where there is no rational root: one would be a root modulo each prime that keeps the degree. */
function mayHaveRationalRoot(p: Dense): boolean {
  return [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47].every((prime) => {
    const residues = p.map((c) => Number(c % BigInt(prime)));
    const vanishes = (x: number): boolean => residues.reduceRight((sum, c) => (sum * x + c) % prime, 0) === 0;
    return residues.at(-1) === 0 || Array.from({ length: prime }, (_, x) => x).some(vanishes);
  });
}

class IsolatedRoot implements RealRoot {
  /** The sign of the polynomial between the bracket's lower end and the root. */
  private readonly before: number;
  private stride = 1n;
  private rational?: { value?: Rational };

  constructor(
    private readonly squareFree: Poly,
    private readonly p: Dense,
    private bracket: Bracket,
    private readonly repeats: readonly Poly[],
  ) {
    const [{ low }, unit] = [bracket, 1n << bracket.scale];
    const slope = p.slice(1).map((c, i) => c * BigInt(i + 1));
    this.before = signOfInteger(valueAt(p, low, unit) || valueAt(slope, low, unit));
  }

  get multiplicity(): number {
    return 1 + this.repeats.filter((q) => this.signOf(q) === 0).length;
  }

  get exact(): Rational | undefined {
    this.rational ??= { value: this.findRational() };
    return this.rational.value;
  }

  /** A rational root is a whole multiple of 1/leading, so a narrow bracket holds one candidate. */
  private findRational(): Rational | undefined {
    if (this.p.length === 2) return Rational.of(-this.p[0], this.p[1]);
    if (this.bracket.low !== this.bracket.high && !mayHaveRationalRoot(this.p)) return undefined;
    const leading = size(this.p.at(-1)!);
    while ((this.bracket.high - this.bracket.low) * leading >= 1n << this.bracket.scale) this.narrow();
    const { low, high, scale } = this.bracket;
    if (low === high) return Rational.of(low, 1n << scale);
    const top = ((low * leading) >> scale) + 1n;
    return top << scale < high * leading && valueAt(this.p, top, leading) === 0n
      ? Rational.of(top, leading)
      : undefined;
  }

  /** Tries the secant's guess on a grid that grows finer with each success (Abbott's quadratic refinement). */
  private narrow(): void {
    const { low: from, high: to, scale: coarse } = this.bracket;
    const [atLow, atHigh] = [from, to].map((x) => size(valueAt(this.p, x, 1n << coarse)));
    const [cells, width, scale] = [1n << this.stride, to - from, coarse + this.stride];
    const guess = (2n * cells * atLow + atLow + atHigh) / (2n * (atLow + atHigh) || 1n);
    let [low, high] = [from * cells, to * cells];
    const cut = (x: bigint): void => {
      if (x <= low || x >= high) return;
      const sign = signOfInteger(valueAt(this.p, x, 1n << scale));
      if (sign !== -this.before) low = x;
      if (sign !== this.before) high = x;
    };
    const x = low + guess * width;
    [x, x + width, x - width].forEach(cut);
    const hit = high - low <= width;
    if (!hit) cut((low + high) >> 1n);
    this.stride = hit ? 2n * this.stride : (this.stride + 1n) / 2n;
    this.bracket = { low, high, scale };
  }

  refine(bits: number): Rational {
    const isWide = ({ low, high }: Bracket): boolean => (high - low) << BigInt(bits + 1) > size(low + high);
    if (this.p.length === 2) return this.exact!;
    while (isWide(this.bracket)) this.narrow();
    return this.rational?.value ?? Rational.of(this.bracket.low + this.bracket.high, 2n << this.bracket.scale);
  }

  /** The sign of q throughout the bracket, where Descartes' rule shows that it has one. */
  private signThroughout(q: Dense): -1 | 0 | 1 | undefined {
    const { low, high, scale } = this.bracket;
    const scaled = q.map((c, i) => c << (scale * BigInt(q.length - 1 - i)));
    const onUnit = shifted(scaled, low).map((c, i) => c * (high - low) ** BigInt(i));
    return rootBound(onUnit) === 0 ? signOfInteger(valueAt(onUnit, 1n, 2n)) : undefined;
  }

  signOf(q: Poly): -1 | 0 | 1 {
    const coefficients = dense(q);
    let sign = this.signThroughout(coefficients);
    if (sign !== undefined) return sign;
    // The root belongs either to q or to the rest of its own polynomial, and narrowing shows which.
    const rest = dense(this.squareFree.dividedBy(gcd(this.squareFree, q))!);
    while (sign === undefined) {
      if (this.signThroughout(rest)) return 0;
      this.narrow();
      sign = this.signThroughout(coefficients);
    }
    return sign;
  }
}

/** The distinct real roots of a nonzero polynomial in one variable, ascending. None is missed or counted twice. */
export function realRoots(p: Poly): RealRoot[] {
  if (p.isZero()) throw new RangeError("every number is a root of the zero polynomial");
  const [name] = p.variables;
  if (name === undefined) return [];
  const repeats = [gcd(p, p.derivative(name))];
  while (repeats.at(-1)!.variables.length) repeats.push(gcd(repeats.at(-1)!, repeats.at(-1)!.derivative(name)));
  const squareFree = p.dividedBy(repeats[0])!;
  const coefficients = dense(squareFree);
  const mirrored = isolatePositive(coefficients.map((c, i) => (i % 2 ? -c : c)));
  return [
    ...mirrored.map(({ low, high, scale }) => ({ low: -high, high: -low, scale })).reverse(),
    ...(coefficients[0] === 0n ? [{ low: 0n, high: 0n, scale: 0n }] : []),
    ...isolatePositive(coefficients),
  ].map((bracket) => new IsolatedRoot(squareFree, coefficients, bracket, repeats.slice(0, -1)));
}
