// Well-posedness: the rates are smooth on the region, no solution leaves it, and every solution is bounded.
import { atomOf, Frac } from "../../../algebra/frac.ts";
import type { Domain } from "../../../algebra/signs/domain.ts";
import { toExpr } from "../../../algebra/convert.ts";
import { say, sayNames } from "../../../model/message.ts";
import type { BoundedSum, SettledTotal, States } from "../certificate.ts";
import { atZero, involves, rateAlong, sumOfNames, type TheoremSetting } from "../setting.ts";
import { byShape, type ShapedTerm } from "../shapes.ts";
import { demand, givenThat, isNonnegativeOn, isPositiveOn, substitutedIn, withPositive } from "./demand.ts";
import { hasOneSign } from "./limit.ts";

const SMOOTH_EVERYWHERE = ["exp", "sin", "cos", "tanh"];
const SMOOTH_IF_POSITIVE = ["log", "power"];

/** The factors with states that a formula divides by, those inside functions too. */
function divisorsOf(f: Frac, states: States): Frac[] {
  const own = f.factors.flatMap(([p, exponent]) => (exponent < 0 ? [Frac.fromPoly(p)] : []));
  const inner = f.variables().flatMap((name) => atomOf(name)?.args.flatMap((x) => divisorsOf(x, states)) ?? []);
  return [...own, ...inner].filter((factor) => involves(factor, states));
}

/** Demands that the functions of states in a formula are smooth throughout a domain. */
function demandSmooth(f: Frac, states: States, domain: Domain): void {
  for (const name of f.variables()) {
    const atom = atomOf(name);
    if (!atom || !involves(Frac.variable(name), states)) continue;
    const isSmooth =
      SMOOTH_EVERYWHERE.includes(atom.name) ||
      (SMOOTH_IF_POSITIVE.includes(atom.name) && isPositiveOn(atom.args[0], domain));
    const isDefined = atom.args.flatMap((x) => divisorsOf(x, states)).every((x) => hasOneSign(x, domain));
    demand(isSmooth && isDefined, say`${toExpr(Frac.variable(name))} is not proved to be smooth`);
    for (const argument of atom.args) demandSmooth(argument, states, domain);
  }
}

/** Demands that rates are smooth throughout a domain, which usually has positive states. */
export function verifySmooth(rates: Iterable<Frac>, states: States, domain: Domain): void {
  for (const rate of rates) {
    demandSmooth(rate, states, domain);
    for (const divisor of divisorsOf(rate, states))
      demand(hasOneSign(divisor, domain), say`the denominator ${toExpr(divisor)} may vanish`);
  }
}

/** The states in a formula that is linear in them, each with its coefficient. */
export function slopesOf(f: Frac, states: States): Map<string, Frac> | undefined {
  const slopes = new Map(states.flatMap((x) => (f.dependsOn(x) ? [[x, f.derivative(x)] as const] : [])));
  return [...slopes.values()].some((slope) => involves(slope, states)) ? undefined : slopes;
}

/** The values that make a linear formula zero, and the part of a domain where it is. */
export function faceWhere(wall: Frac, states: States, domain: Domain): [Map<string, Frac>, Domain] {
  const slopes = slopesOf(wall, states);
  demand(slopes && slopes.size > 0, "a wall is not linear in the states");
  const empty = atZero(slopes.keys());
  if (wall.substitute(empty).isZero() && [...slopes.values()].every((slope) => isPositiveOn(slope, domain)))
    return [empty, substitutedIn(domain, empty)];
  const [state, slope] = [...slopes][0];
  demand(hasOneSign(slope, domain), "a wall has no proved direction");
  const value = Frac.variable(state).minus(wall.over(slope));
  const values = new Map([[state, value]]);
  return [values, givenThat(substitutedIn(domain, values), [value])];
}

/** Whether a denominator, which may vanish, is linear and is pushed back wherever it does. */
function isKeptFromZero(setting: TheoremSetting, divisor: Frac, domain: Domain): boolean {
  const turned = [divisor, divisor.negated()].find((f) => isNonnegativeOn(f, domain));
  if (!turned || !slopesOf(turned, setting.states)) return false;
  const rate = rateAlong(turned, setting.rates);
  if (!divisorsOf(rate, setting.states).every((x) => hasOneSign(x, domain))) return false;
  const [values, face] = faceWhere(turned, setting.states, domain);
  return isPositiveOn(rate.substitute(values), face);
}

/** Whether a sum of states divides only terms that vanish faster, as N does SI. The rates are then Lipschitz at N = 0. */
function isHarmless({ states, rates }: TheoremSetting, divisor: Frac, domain: Domain): boolean {
  const slopes = slopesOf(divisor, states);
  if (!slopes || !divisor.substitute(atZero(states)).isZero()) return false;
  if (![...slopes.values()].every((slope) => isPositiveOn(slope, domain))) return false;
  const members = [...slopes.keys()];
  return states.every((state) => {
    const rate = rates.get(state)!;
    const [top, bottom] = [rate.numerator(), rate.denominator()];
    const order = (p: typeof top): number =>
      Math.min(...p.terms().map(({ powers }) => powers.reduce((n, [x, e]) => n + (members.includes(x) ? e : 0), 0)));
    const vanishing = divisorsOf(rate, states).filter((x) => !hasOneSign(x, domain));
    if (!vanishing.some((x) => x.equals(divisor))) return true;
    return vanishing.length === 1 && !rate.hasAtoms() && order(top) > order(bottom);
  });
}

export interface VerifiedRegion {
  /** The parameters, and the states in the region. */
  readonly within: Domain;
  /** The denominators that may tend to zero. The rates are Lipschitz there, but not smooth. */
  readonly vanishing: readonly Frac[];
}

/** Nagumo's condition: on each face of the region the field does not point outwards. */
export function verifyInvariance(
  setting: TheoremSetting,
  walls: readonly Frac[],
  totals: readonly SettledTotal[],
  domain: Domain,
): VerifiedRegion {
  const { states, rates } = setting;
  const within = givenThat(domain, walls);
  const divisors = new Map<string, Frac>();
  for (const state of states) {
    demandSmooth(rates.get(state)!, states, within);
    for (const divisor of divisorsOf(rates.get(state)!, states)) divisors.set(divisor.toString(), divisor);
  }
  // A total that starts positive stays away from zero, and so does any sum that includes its members.
  const hasTotal = (divisor: Frac): boolean =>
    totals.some(({ states: members }) => {
      const slopes = slopesOf(divisor, states);
      const isWhole = slopes && members.every((x) => slopes.has(x) && isPositiveOn(slopes.get(x)!, domain));
      return isWhole && isNonnegativeOn(divisor.substitute(atZero(members)), domain);
    });
  const vanishing = [...divisors.values()].filter(
    (x) => !hasOneSign(x, within) && !hasTotal(x) && !isKeptFromZero(setting, x, within),
  );
  for (const x of vanishing) demand(isHarmless(setting, x, within), say`the denominator ${toExpr(x)} may vanish`);
  for (const wall of [...states.map((state) => Frac.variable(state)), ...walls]) {
    const [values, face] = faceWhere(wall, states, within);
    const rate = rateAlong(wall, rates).substitute(values);
    demand(isNonnegativeOn(rate, face), say`it is not proved that ${toExpr(wall)} stays nonnegative`);
  }
  return { within, vanishing };
}

/** The states that a shape grows with, once each denominator has cancelled one of its members. */
export function growthOfShape({ factors }: ShapedTerm, states: States, domain: Domain): string[] | undefined {
  const growing: string[] = [];
  for (const [factor, exponent] of factors.filter(([, e]) => e > 0)) {
    const isPlain = states.includes(factor.toString());
    const isBelowOne = isNonnegativeOn(factor, domain) && !isPlain && isNonnegativeOn(Frac.ONE.minus(factor), domain);
    if (isBelowOne) continue;
    // A continuous function is bounded with its arguments. Listing them twice keeps it from passing for linear.
    const names = factor.symbols().filter((name) => states.includes(name));
    for (let i = 0; i < (isPlain ? exponent : 2); i++) growing.push(...names);
    if (!isPlain && factors.some(([, e]) => e < 0)) return undefined;
  }
  for (const [factor, exponent] of factors.filter(([, e]) => e < 0)) {
    const slopes = slopesOf(factor, states);
    const floor = factor.substitute(atZero(states));
    if (!isNonnegativeOn(factor.minus(floor), domain) || !isNonnegativeOn(floor, domain)) return undefined;
    for (let i = 0; i < -exponent; i++) {
      const at = growing.findIndex((x) => slopes?.has(x) && isPositiveOn(slopes.get(x)!, domain));
      const isSigned = slopes && [...slopes.values()].every((slope) => isNonnegativeOn(slope, domain));
      if (at >= 0 && isSigned) growing.splice(at, 1);
      else if (!isPositiveOn(floor, domain)) return undefined;
    }
  }
  return growing;
}

/** The terms of a sum's rate that stand in the way of L′ ≤ a − bL, and the members that lack a loss. */
export function obstaclesToDamping(
  { states }: TheoremSetting,
  terms: readonly ShapedTerm[],
  members: States,
  bounded: States,
  within: Domain,
): { gains: ShapedTerm[]; lossless: States } {
  const isLoss = (term: ShapedTerm): boolean => isNonnegativeOn(term.coefficient.times(term.shape).negated(), within);
  const loses = (state: string, exponent: number): boolean =>
    terms.some(
      ({ coefficient, shape }) =>
        shape.equals(Frac.variable(state).pow(exponent)) && isPositiveOn(coefficient.negated(), within),
    );
  const crowded = members.filter((state) => loses(state, 2));
  const isOutweighed = (term: ShapedTerm): boolean => {
    const growing = growthOfShape(term, states, within)?.filter((state) => !bounded.includes(state));
    return growing !== undefined && (growing.length === 0 || (growing.length === 1 && crowded.includes(growing[0])));
  };
  return {
    gains: terms.filter((term) => !isLoss(term) && !isOutweighed(term)),
    lossless: members.filter((state) => !bounded.includes(state) && !crowded.includes(state) && !loses(state, 1)),
  };
}

export const weightedTotal = (weights: BoundedSum["weights"]): Frac =>
  Frac.sum(Array.from(weights, ([state, weight]) => weight.times(Frac.variable(state))));

/** The rate of a weighted sum by shape. */
export function shapesOfSum(setting: TheoremSetting, weights: BoundedSum["weights"], within: Domain): ShapedTerm[] {
  const terms = [...weights].flatMap(([state, w]) => setting.terms.get(state)!.map((term) => term.times(w)));
  return byShape(terms, setting.states, withPositive(within, setting.states));
}

/** Demands that one sum is bounded, given that the states `bounded` are. */
export function verifySum(setting: TheoremSetting, sum: BoundedSum, bounded: States, within: Domain): void {
  const { weights, reason, ceiling } = sum;
  const members = [...weights.keys()];
  const isWeight = (w: Frac): boolean => !involves(w, setting.states) && isPositiveOn(w, within);
  demand([...weights.values()].every(isWeight), "a weight is not positive");
  const unbounded = say`it is not proved that ${sayNames(members)} stay bounded`;
  const total = weightedTotal(weights);
  if (reason === "damped") {
    const { gains, lossless } = obstaclesToDamping(
      setting,
      shapesOfSum(setting, weights, within),
      members,
      bounded,
      within,
    );
    return demand(gains.length + lossless.length === 0, unbounded);
  }
  const rate = rateAlong(total, setting.rates);
  if (reason === "falling") return demand(isNonnegativeOn(rate.negated(), within), unbounded);
  demand(ceiling && !involves(ceiling, setting.states), unbounded);
  if (reason === "confined") return demand(isNonnegativeOn(ceiling.minus(total), within), unbounded);
  demand(isPositiveOn(ceiling, within), unbounded);
  demand(isPositiveOn(rate.negated(), givenThat(within, [total.minus(ceiling)])), unbounded);
}

/** Demands that every state is bounded, given that those of `given` are. */
export function verifyBounds(
  setting: TheoremSetting,
  sums: readonly BoundedSum[],
  given: States,
  within: Domain,
): void {
  const bounded = [...given];
  for (const sum of sums) {
    verifySum(setting, sum, bounded, within);
    bounded.push(...sum.weights.keys());
  }
  const left = setting.states.filter((state) => !bounded.includes(state));
  demand(left.length === 0, say`it is not proved that ${sayNames(left)} stay bounded`);
}

/** What holds on a limit set: each total is at its level. */
export function withTotalsSettled(within: Domain, totals: readonly SettledTotal[]): Domain {
  return givenThat(
    within,
    totals.map(({ states, level }) => level.minus(sumOfNames(states))),
  );
}
