// Uniform persistence where R0 > 1, and with it the existence of a positive equilibrium (Zhao 2003, section 1.3).
// The solutions are ultimately bounded, the disease-free state attracts the face without infection and repels the
// rest, and one infected state that is positive makes all the states so.
import { Frac } from "../../../algebra/frac.ts";
import { blockIndices, mapMatrix, submatrix } from "../../../algebra/matrices/matrix.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import { notation, say, sayNames } from "../../../model/message.ts";
import type { PersistenceProof, States } from "../certificate.ts";
import { atZero, involves, jacobianOfField, rateAlong, type TheoremSetting, type ThresholdData } from "../setting.ts";
import { demand, givenThat, isPositiveOn, withPositive } from "./demand.ts";
import { levelOfSum } from "./extinction.ts";
import { hasOneSign, isStableOn, verifyLimit } from "./limit.ts";
import { faceWhere, verifyBounds, verifyInvariance } from "./region.ts";

/** The blocks of F − V in which new infections arise. The others are blocks of −V, and so are stable. */
export function transmissionCycles({ infected, F, growth }: ThresholdData): States[] {
  const isFed = (block: number[]): boolean => submatrix(F, block, block).some((row) => row.some((f) => !f.isZero()));
  return blockIndices(growth)
    .filter(isFed)
    .map((block) => block.map((i) => infected[i]));
}

/** F − V has a positive left eigenvector on the cycle, whose eigenvalue is positive where R0 > 1. */
function verifyRepulsion(setting: TheoremSetting, threshold: ThresholdData, cycle: States): void {
  const { infected, growth, point, domain } = threshold;
  const cycles = transmissionCycles(threshold);
  const reducible = say`${notation("F − V")} is not irreducible`;
  demand(
    cycles.length === 1 && String(cycles[0]) === String(cycle),
    say`${reducible}: the infection has several cycles`,
  );
  const rows = cycle.map((state) => infected.indexOf(state));
  const block = submatrix(growth, rows, rows);
  const links = mapMatrix(block, (entry) => (isPositiveOn(entry, domain) ? Frac.ONE : Frac.ZERO));
  demand(blockIndices(links).length === 1, say`it is not proved that ${notation("F − V")} is irreducible`);
  const slopes = jacobianOfField(setting.rates, cycle);
  const isLinearisation = slopes.every((row, i) => row.every((f, j) => f.substitute(point).equals(block[i][j])));
  const isInvariant = cycle.every((state) => setting.rates.get(state)!.substitute(atZero(cycle)).isZero());
  demand(isLinearisation && isInvariant, say`${sayNames(cycle)} do not stay empty once empty`);
}

/** Without infection, each block of states settles at its disease-free values once those that feed it have. */
export function verifyFace(field: ReadonlyMap<string, Frac>, { point, domain }: ThresholdData, cycle: States): void {
  const others = [...field.keys()].filter((state) => !cycle.includes(state));
  const face = new Map(others.map((state) => [state, field.get(state)!.substitute(atZero(cycle))]));
  for (const indices of blockIndices(jacobianOfField(face))) {
    const block = indices.map((i) => others[i]);
    const settled = new Map([...point].filter(([state]) => !block.includes(state)));
    const alone = new Map(block.map((state) => [state, face.get(state)!.substitute(settled)]));
    const matrix = jacobianOfField(alone);
    const isLinear = !matrix.flat().some((entry) => involves(entry, block));
    const attracts = (): boolean => {
      if (isLinear) return isStableOn(matrix, domain);
      const pull = alone.get(block[0])!.over(point.get(block[0])!.minus(Frac.variable(block[0])));
      const isDefined = pull.factors.every(([p, e]) => e > 0 || hasOneSign(Frac.fromPoly(p), domain));
      return block.length === 1 && isDefined && isPositiveOn(pull, domain);
    };
    demand(attracts(), say`with ${sayNames(cycle)} at zero, ${sayNames(block)} may not settle at one point`);
  }
}

/** On a whole orbit a state or a wall is positive if its rate, where it is zero, is positive given those before it. */
function verifySpread(setting: TheoremSetting, { region, limit, cycle, host }: PersistenceProof, within: Domain): void {
  const { states } = setting;
  const rateOf = (state: string): Frac =>
    limit.terms.has(state) ? Frac.sum(limit.terms.get(state)!) : setting.rates.get(state)!;
  const field = new Map(states.map((state) => [state, rateOf(state)]));
  const walls = [...states.map((state) => Frac.variable(state)), ...region.walls];
  const isLifted = (wall: Frac, positive: ReadonlySet<Frac>): boolean => {
    const raised = states.filter((_, i) => positive.has(walls[i]));
    const clear = region.walls.filter((x) => positive.has(x));
    const [values, face] = faceWhere(wall, states, givenThat(withPositive(within, raised), clear, true));
    return [setting.rates, field].some((rates) => isPositiveOn(rateAlong(wall, rates).substitute(values), face));
  };
  const sufficient = new Set<Frac>();
  const spread = (positive: Set<Frac>): Set<Frac> => {
    for (let before = -1; positive.size > before;) {
      before = positive.size;
      for (const wall of walls) {
        if (!positive.has(wall) && isLifted(wall, positive)) positive.add(wall);
        if (positive.has(wall) && sufficient.has(wall)) return new Set(walls);
      }
    }
    return positive;
  };
  const alone = [
    ...limit.totals.flatMap((total) => (total.states.length === 1 ? total.states : [])),
    ...(host ? [host] : []),
  ];
  const always = spread(new Set(alone.map((state) => walls[states.indexOf(state)])));
  for (const start of cycle.map((state) => walls[states.indexOf(state)]).toReversed()) {
    const reached = spread(new Set([...always, start]));
    const empty = states.filter((_, i) => !reached.has(walls[i]));
    demand(empty.length === 0, say`the infection may persist with ${sayNames(empty)} at zero`);
    const isInside = region.walls.every((wall) => reached.has(wall));
    demand(isInside, say`the infection may persist on the edge of the region in which no state turns negative`);
    sufficient.add(start);
  }
}

/** A host that stays empty once empty persists if all then settles at one point, from which the host grows. */
function verifyHost(field: ReadonlyMap<string, Frac>, threshold: ThresholdData, host: string): void {
  const point = new Map([...threshold.point, ...atZero([host])]);
  const rate = field.get(host);
  const isAtRest = [...field.values()].every((f) => f.substitute(point).isZero());
  const regrows =
    rate?.substitute(atZero([host])).isZero() &&
    isPositiveOn(rate.derivative(host).substitute(point), threshold.domain);
  demand(isAtRest && regrows, say`${sayNames([host])} may die out`);
  verifyFace(field, { ...threshold, point }, [host]);
}

export function verifyPersistence(setting: TheoremSetting, threshold: ThresholdData, proof: PersistenceProof): void {
  const { region, limit, cycle, host } = proof;
  verifyRepulsion(setting, threshold, cycle);
  const { kept, field } = verifyLimit(setting, limit, threshold.domain);
  demand(
    cycle.every((state) => kept.includes(state)),
    "an infected state is left out",
  );
  for (const { states, level } of limit.totals) {
    const isRight = level.equals(levelOfSum(threshold, states)) && isPositiveOn(level, threshold.domain);
    demand(isRight, "a total does not settle at its disease-free value");
  }
  const { within, vanishing } = verifyInvariance(setting, region.walls, limit.totals, threshold.domain);
  demand(vanishing.length === 0, "the population may die out");
  demand(!region.sums.some(({ reason }) => reason === "falling"), "the solutions have no common bound");
  const settled = limit.totals.flatMap(({ states }) => states);
  verifyBounds(setting, region.sums, settled, within);
  if (host) verifyHost(field, threshold, host);
  verifyFace(field, { ...threshold, domain: withPositive(threshold.domain, host ? [host] : []) }, cycle);
  verifySpread(setting, proof, within);
}
