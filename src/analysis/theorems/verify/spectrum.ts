// What the Jacobian says at every positive equilibrium: stability, the sign of the determinant, and Dulac's criterion.
import { Frac } from "../../../algebra/frac.ts";
import { determinant, solveMatrix } from "../../../algebra/matrices/linear.ts";
import { blockIndices, mapMatrix, multiply, submatrix, type Matrix } from "../../../algebra/matrices/matrix.ts";
import type { Poly } from "../../../algebra/polynomials/poly.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import { isNeverNegative, type Sign } from "../../../algebra/signs/sign.ts";
import type { DulacProof, IndexProof, SpectralProof, StableBlock, States } from "../certificate.ts";
import { jacobianOfField, type TheoremSetting, type ThresholdData } from "../setting.ts";
import { AtEquilibrium } from "./chart.ts";
import { demand, isPositiveOn, withPositive } from "./demand.ts";
import { hasOneSign, hurwitzQuantities, SPARE, verifyLimit } from "./limit.ts";
import { transmissionCycles } from "./persistence.ts";
import { verifySmooth } from "./region.ts";

type Field = ReadonlyMap<string, Frac>;

const MOST_ROWS = 5;

function verifyRouthHurwitz(m: Matrix, known: AtEquilibrium): void {
  for (const block of blockIndices(m)) {
    demand(block.length <= MOST_ROWS, "the Routh–Hurwitz conditions are too many");
    for (const quantity of hurwitzQuantities(mapMatrix(submatrix(m, block, block), (entry) => known.image(entry))))
      demand(isPositiveOn(quantity(), known.domain), "a Routh–Hurwitz condition is not proved");
  }
}

/** p(iω) = even + iω·odd, with both as polynomials in ω², which takes the variable's name. */
function onAxis(p: Poly): [even: Frac, odd: Frac] {
  const square = Frac.variable(SPARE).negated();
  const terms = p.coefficientsIn(SPARE).map((c, k) => Frac.fromPoly(c).times(square.pow(Math.floor(k / 2))));
  return [Frac.sum(terms.filter((_, k) => k % 2 === 0)), Frac.sum(terms.filter((_, k) => k % 2 === 1))];
}

/** The sign of the real part of a function of z along the imaginary axis, where it has no pole. */
function signOnAxis(f: Frac, known: AtEquilibrium): Sign {
  const moving = Frac.product(f.factors.flatMap(([p, e]) => (p.degree(SPARE) > 0 ? Frac.fromPoly(p).pow(e) : [])));
  const [[a, b], [c, d]] = [onAxis(moving.numerator()), onAxis(moving.denominator())];
  const real = a.times(c).plus(Frac.product([Frac.variable(SPARE), b, d]));
  const signs = real.coefficientsIn(SPARE)!.map((coefficient) => known.sign(coefficient.times(f.over(moving))));
  if (!signs.every(isNeverNegative)) return "undecided";
  return signs[0] === "positive" ? "positive" : "nonnegative";
}

/** The Jacobian in the variables in which each merged state is replaced by its sum. */
function inMergedStates(J: Matrix, states: States, merged: ReadonlyMap<string, States>): Matrix {
  const change = (sign: number): Matrix =>
    states.map((row) =>
      states.map((column) => {
        if (row === column) return Frac.ONE;
        return merged.get(row)?.includes(column) ? Frac.of(sign) : Frac.ZERO;
      }),
    );
  return multiply(multiply(change(1), J), change(-1));
}

/**
 * Krasnoselskii's argument, as in Hethcote and Thieme (1985). With the uninfected states eliminated from zI − J, what is
 * left is irreducible and diagonally dominant for Re z ≥ 0, once its columns are weighted by the equilibrium.
 */
function verifyDominance(field: Field, { states, dominance }: StableBlock, known: AtEquilibrium): void {
  const { infected, merged } = dominance!;
  const isProper = [...merged].every(([x, ys]) => !infected.includes(x) && ys.every((y) => infected.includes(y)));
  demand(isProper && infected.length > 0, "the change of variables is not triangular");
  const M = inMergedStates(jacobianOfField(field, states), states, merged);
  const inner = states.flatMap((state, i) => (infected.includes(state) ? [i] : []));
  const outer = states.flatMap((state, i) => (infected.includes(state) ? [] : [i]));
  verifyRouthHurwitz(submatrix(M, outer, outer), known);

  const z = Frac.variable(SPARE);
  const shifted = mapMatrix(M, (entry, i, j) => (i === j ? z.minus(entry) : entry.negated()));
  const response = outer.length > 0 && solveMatrix(submatrix(shifted, outer, outer), submatrix(shifted, outer, inner));
  const feedback = response && multiply(submatrix(shifted, inner, outer), response);
  const rest = mapMatrix(submatrix(shifted, inner, inner), (f, i, j) => (feedback ? f.minus(feedback[i][j]) : f));
  const links = mapMatrix(rest, (entry, i, j) => {
    const sign = i === j || entry.dependsOn(SPARE) ? "undecided" : known.sign(entry.negated());
    demand(i === j || isNeverNegative(sign), "the infected states act on one another through the uninfected");
    return sign === "positive" ? Frac.ONE : Frac.ZERO;
  });
  demand(blockIndices(links).length === 1, "the infected states are not proved to be linked");
  const margins = rest.map((row, i) => {
    // The row's own rate is zero at the equilibrium, and adding it cancels the terms that are linear in the infected.
    const weighted = row.map((entry, j) => entry.times(Frac.variable(states[inner[j]])));
    return signOnAxis(Frac.sum([...weighted, field.get(states[inner[i]])!]), known);
  });
  demand(margins.every(isNeverNegative) && margins.includes("positive"), "a row is not proved dominant");
}

export function verifyBlock(field: ReadonlyMap<string, Frac>, block: StableBlock, known: AtEquilibrium): void {
  if (block.dominance) verifyDominance(field, block, known);
  else verifyRouthHurwitz(jacobianOfField(field, block.states), known);
}

/** The strongly connected blocks of the Jacobian of some equations. */
export function blocksOfField(field: ReadonlyMap<string, Frac>): States[] {
  const states = [...field.keys()];
  const pattern = states.map((x) => states.map((y) => (field.get(x)!.dependsOn(y) ? Frac.ONE : Frac.ZERO)));
  return blockIndices(pattern).map((block) => block.map((i) => states[i]));
}

/** Throws `Rejected` unless all eigenvalues have negative real part at every positive equilibrium. */
export function verifySpectrum(setting: TheoremSetting, { limit, chart, blocks }: SpectralProof, domain: Domain): void {
  const { kept, field, balances, interior } = verifyLimit(setting, limit, domain);
  verifySmooth(field.values(), kept, interior);
  const stated = blocks.map(({ states }) => states.join()).join(";");
  demand(stated === blocksOfField(field).map(String).join(";"), "the blocks are not those of the Jacobian");
  const known = AtEquilibrium.of(balances, interior, chart);
  for (const block of blocks) verifyBlock(field, block, known);
}

/** What R0 > 1 says of the parameters, where the cycle of transmission is one state. */
function aboveThreshold(threshold: ThresholdData): Frac[] {
  const cycles = transmissionCycles(threshold);
  if (cycles.length !== 1 || cycles[0].length !== 1) return [];
  const i = threshold.infected.indexOf(cycles[0][0]);
  return [threshold.growth[i][i]];
}

/**
 * Throws `Rejected` unless det(−J) > 0 at every positive equilibrium where R0 > 1. The indices of the equilibria of a
 * permanent system sum to 1 (Hofbauer 1990), so there is then just one.
 */
export function verifyIndex(setting: TheoremSetting, threshold: ThresholdData, { limit, chart }: IndexProof): void {
  demand(
    limit.totals.every((total) => total.eliminated),
    "a total is counted twice",
  );
  const { kept, field, balances, interior } = verifyLimit(setting, limit, threshold.domain);
  verifySmooth(field.values(), kept, interior);
  const known = AtEquilibrium.of(balances, interior, chart, aboveThreshold(threshold));
  const opposite = mapMatrix(jacobianOfField(field), (entry) => known.image(entry).negated());
  demand(isPositiveOn(determinant(opposite), known.domain), "the sign of the determinant is not proved");
}

/** Throws `Rejected` unless the limit system is plane, and has no closed orbit or loop among positive states. */
export function verifyDulac(setting: TheoremSetting, { limit, multiplier }: DulacProof, domain: Domain): void {
  const { kept, field, interior } = verifyLimit(setting, limit, domain);
  demand(kept.length === 2, "the system is not plane");
  verifySmooth([multiplier, ...field.values()], kept, interior);
  demand(isPositiveOn(multiplier, withPositive(domain, kept)), "the multiplier is not positive");
  const divergence = Frac.sum(kept.map((state) => multiplier.times(field.get(state)!).derivative(state)));
  demand(hasOneSign(divergence, interior), "the divergence is not proved to keep its sign");
}
