// The inequality of the arithmetic and geometric means: Σ λᵢmᵢ ≥ Π mᵢ^λᵢ for nonnegative mᵢ and weights that sum to 1.
// A negative term is outweighed by positive ones whose exponents have its own for a weighted mean.
import { spend } from "../budget.ts";
import type { Poly } from "../polynomials/poly.ts";
import { integerGcd, Rational } from "../rational.ts";

interface Monomial {
  readonly size: Rational;
  readonly exponents: readonly number[];
}

const [MOST_TERMS, MOST_SHARES, LARGEST_POWER] = [60, 240, 64n];

/** An x ≥ 0 with Ax = b, for rows [A, b] with b ≥ 0: the first phase of the simplex method, with Bland's rule. */
function nonnegativeSolution(system: readonly (readonly Rational[])[]): Rational[] | undefined {
  const width = system[0].length - 1;
  let rows = [...system, system.reduce((sum, row) => sum.map((x, j) => x.plus(row[j])))];
  const basis = system.map((_, i) => width + i);
  for (;;) {
    const excess = rows.at(-1)!;
    if (excess[width].isZero()) break;
    const column = excess.findIndex((x, j) => j < width && x.sign() > 0);
    if (column < 0) return undefined;
    const stepOf = (i: number): Rational => rows[i][width].over(rows[i][column]);
    const blocking = [...basis.keys()].filter((i) => rows[i][column].sign() > 0);
    const [leaving] = blocking.sort((a, b) => stepOf(a).compare(stepOf(b)) || basis[a] - basis[b]);
    const pivot = rows[leaving].map((x) => x.over(rows[leaving][column]));
    spend(rows.length * width);
    rows = rows.map((row, i) => {
      if (i === leaving) return pivot;
      return row[column].isZero()
        ? row
        : row.map((x, j) => (pivot[j].isZero() ? x : x.minus(row[column].times(pivot[j]))));
    });
    basis[leaving] = column;
  }
  return Array.from({ length: width }, (_, j) => (basis.includes(j) ? rows[basis.indexOf(j)][width] : Rational.ZERO));
}

/** That shares of the gains sum to `total`, and have the exponents of a loss for their mean. */
function meanConditions(gains: readonly Monomial[], loss: Monomial, total: Rational): Rational[][] {
  const moments = loss.exponents.map((e, k) => [
    ...gains.map(({ exponents }) => Rational.of(exponents[k] - e)),
    Rational.ZERO,
  ]);
  return [[...gains.map(() => Rational.ONE), total], ...moments];
}

/** Shares out the gains among all the losses. This is sharp where equality holds with every variable at 1. */
function areSharedOut(gains: readonly Monomial[], losses: readonly Monomial[]): boolean {
  // The unknowns are what each loss takes of each gain, and then what is left of each gain.
  const blocks = [...losses.keys(), losses.length];
  const means = losses.flatMap((loss, j) =>
    meanConditions(gains, loss, loss.size).map((row) => [
      ...blocks.flatMap((k) => (k === j ? row.slice(0, -1) : gains.map(() => Rational.ZERO))),
      row.at(-1)!,
    ]),
  );
  const supplies = gains.map(({ size }, i) => [
    ...blocks.flatMap(() => gains.map((_, k) => (k === i ? Rational.ONE : Rational.ZERO))),
    size,
  ]);
  return nonnegativeSolution([...means, ...supplies]) !== undefined;
}

/** Gives each loss whole gains, which outweigh it if Π (sizeᵢ/λᵢ)^λᵢ is at least its size, as x + 4/x does 4. */
function areOutweighed(gains: readonly Monomial[], losses: readonly Monomial[]): boolean {
  let left = gains;
  for (const loss of losses) {
    const weights = left.length > 0 ? nonnegativeSolution(meanConditions(left, loss, Rational.ONE)) : undefined;
    if (!weights) return false;
    const power = weights.reduce((n, { denominator }) => (n * denominator) / integerGcd(n, denominator), 1n);
    if (power > LARGEST_POWER) return false;
    const mean = left.reduce((product, { size }, i) => {
      const times = weights[i].times(Rational.of(power)).toNumber();
      return times === 0 ? product : product.times(size.over(weights[i]).pow(times));
    }, Rational.ONE);
    if (mean.compare(loss.size.pow(Number(power))) < 0) return false;
    left = left.filter((_, i) => weights[i].isZero());
  }
  return true;
}

/** Whether the inequality of the means shows a polynomial to be nonnegative wherever its variables are. */
export function isNonnegativeByMeans(p: Poly): boolean {
  if (p.termCount > MOST_TERMS) return false;
  const ofSign = (sign: bigint): Monomial[] =>
    p
      .terms()
      .filter(({ coefficient }) => coefficient * sign > 0n)
      .map(({ coefficient, powers }) => ({
        size: Rational.of(coefficient * sign),
        exponents: p.variables.map((name) => powers.find(([x]) => x === name)?.[1] ?? 0),
      }));
  const [gains, losses] = [ofSign(1n), ofSign(-1n)];
  if (gains.length === 0 || gains.length * losses.length > MOST_SHARES) return false;
  return areSharedOut(gains, losses) || areOutweighed(gains, losses);
}
