import { spend } from "../budget.ts";
import { contains, type Bound, type Interval } from "./domain.ts";
import { Poly } from "../polynomials/poly.ts";
import { Rational } from "../rational.ts";

/** That a polynomial is nonnegative, or positive where `strict`. */
export interface Proof {
  readonly strict: boolean;
  readonly uses: readonly string[];
}

/** A polynomial that is given as nonnegative. */
export interface Fact extends Proof {
  readonly poly: Poly;
}

/** What a proof may rest on. Atoms are variables like any other here. */
export interface Premises {
  readonly intervalOf: (name: string) => Interval;
  readonly facts: readonly Fact[];
}

/** The end `top/bottom` of a variable's interval, with `bottom` positive, or zero at infinity. */
interface End extends Proof {
  readonly top: Poly;
  readonly bottom: Poly;
}

/** 1 or −1 for a variable that never takes the other sign, else 0. */
function side({ low, high }: Interval): number {
  if (low && low.value.sign() >= 0) return 1;
  return high && high.value.sign() <= 0 ? -1 : 0;
}

const excludesZero = (interval: Interval): boolean => !contains(interval, Rational.ZERO);

/** The sign that all terms share, if they do. This settles most questions, in one pass. */
export function signOfTerms(p: Poly, intervalOf: Premises["intervalOf"]): (Proof & { sign: number }) | undefined {
  spend(p.termCount + 1);
  const intervals = new Map(p.variables.map((name) => [name, intervalOf(name)]));
  let [shared, strict] = [0, false];
  for (const { coefficient, powers } of p.terms()) {
    let sign = coefficient > 0n ? 1 : -1;
    for (const [name, exponent] of powers) if (exponent % 2) sign *= side(intervals.get(name)!);
    if (sign === 0 || sign === -shared) return undefined;
    shared = sign;
    strict ||= powers.every(([name]) => excludesZero(intervals.get(name)!));
  }
  const uses = [...intervals.values()].flatMap((interval) => (side(interval) < 0 && interval.uses) || []);
  return { sign: shared, strict, uses };
}

function endOf(bound: Bound | undefined, direction: bigint, uses: readonly string[] = []): End {
  if (!bound) return { top: Poly.constant(direction), bottom: Poly.ZERO, strict: true, uses: [] };
  const { numerator, denominator } = bound.value;
  const isSign = numerator === 0n && direction < 0n;
  return {
    top: Poly.constant(numerator),
    bottom: Poly.constant(denominator),
    strict: bound.strict,
    uses: isSign ? [] : uses,
  };
}

/** The list of coefficients times `a + b u`. */
const timesLinear = (list: Poly[], a: Poly, b: Poly): Poly[] =>
  [...list, Poly.ZERO].map((c, i) => c.times(a).plus(i ? list[i - 1].times(b) : Poly.ZERO));

/**
 * Maps `name` from between two ends to a positive u, and proves each coefficient in u nonnegative. These are the
 * Bernstein coefficients, up to positive factors, and the Taylor coefficients where one end is infinite.
 */
function proveBetween(p: Poly, name: string, low: End, high: End, rest: Premises): Proof | undefined {
  const [leading, ...lower] = p.coefficientsIn(name).toReversed();
  let [mapped, scale] = [[leading], [Poly.ONE]];
  for (const coefficient of lower) {
    scale = timesLinear(scale, low.bottom, high.bottom);
    mapped = timesLinear(mapped, low.top, high.top).map((c, i) => c.plus(coefficient.times(scale[i])));
  }
  const proofs: Proof[] = [];
  for (const coefficient of mapped) {
    const proof = proveNonnegative(coefficient, rest);
    if (!proof) return undefined;
    proofs.push(proof);
  }
  const atEnds = (low.strict || proofs[0].strict) && (high.strict || proofs.at(-1)!.strict);
  return {
    strict: atEnds && proofs.some(({ strict }) => strict),
    uses: [...new Set([low, high, ...proofs].flatMap(({ uses }) => uses))],
  };
}

/** The end that a fact sets for a variable in which it is linear. */
function endFrom(fact: Fact, name: string, premises: Premises): { end: End; isLow: boolean } | undefined {
  if (fact.poly.degree(name) !== 1) return undefined;
  const [rest, slope] = fact.poly.coefficientsIn(name);
  const known = signOfTerms(slope, premises.intervalOf);
  if (!known?.strict) return undefined;
  const [top, bottom] = known.sign > 0 ? [rest.negated(), slope] : [rest, slope.negated()];
  return { end: { top, bottom, strict: fact.strict, uses: [...fact.uses, ...known.uses] }, isLow: known.sign > 0 };
}

/** Removes one variable between ends that facts set, and keeps the fact that the ends are in order (Fourier–Motzkin). */
function proveWithFactsOn(p: Poly, name: string, premises: Premises): Proof | undefined {
  const ends = premises.facts.flatMap((fact) => endFrom(fact, name, premises) ?? []);
  const interval = premises.intervalOf(name);
  const [ownLow, ownHigh] = [endOf(interval.low, -1n, interval.uses), endOf(interval.high, 1n, interval.uses)];
  const others = premises.facts.filter(({ poly }) => poly.degree(name) < 1);
  for (const low of [...ends.filter(({ isLow }) => isLow).map(({ end }) => end), ownLow]) {
    for (const high of [...ends.filter(({ isLow }) => !isLow).map(({ end }) => end), ownHigh]) {
      if (low === ownLow && high === ownHigh) continue;
      const poly = high.top.times(low.bottom).minus(low.top.times(high.bottom));
      const order = { poly, strict: low.strict || high.strict, uses: [...low.uses, ...high.uses] };
      const facts = signOfTerms(poly, premises.intervalOf) ? others : [order, ...others];
      const proof = proveBetween(p, name, low, high, { ...premises, facts });
      if (proof) return proof;
    }
  }
  return undefined;
}

/** For each fact, a variable that it bounds below and one that it bounds above. Those in few facts go first. */
function variablesBoundByFacts(p: Poly, premises: Premises): Set<string> {
  const count = (name: string): number => premises.facts.filter(({ poly }) => poly.degree(name) > 0).length;
  const chosen = premises.facts.flatMap((fact) => {
    const shared = fact.poly.variables.filter((name) => p.degree(name) > 0).sort((a, b) => count(a) - count(b));
    return [true, false].flatMap((isLow) => shared.find((x) => endFrom(fact, x, premises)?.isLow === isLow) ?? []);
  });
  return new Set(chosen);
}

/** Removes a variable whose interval says more than its sign. Fractions go first, as they are the usual cause. */
function proveOverInterval(p: Poly, premises: Premises): Proof | undefined {
  const saysMore = ({ low, high }: Interval): boolean =>
    (!!low && !!high) || [low, high].some((end) => end && !end.value.isZero());
  const negative = new Set(p.terms().flatMap((term) => (term.coefficient < 0n ? term.powers.map(([x]) => x) : [])));
  const rank = (name: string): number => {
    const { high } = premises.intervalOf(name);
    if (!high || !negative.has(name)) return 2;
    return high.value.isOne() ? 0 : 1;
  };
  const [name] = p.variables.filter((x) => saysMore(premises.intervalOf(x))).sort((a, b) => rank(a) - rank(b));
  if (name === undefined) return undefined;
  const { low, high, uses } = premises.intervalOf(name);
  const facts = premises.facts.filter(({ poly }) => poly.degree(name) < 1);
  return proveBetween(p, name, endOf(low, -1n, uses), endOf(high, 1n, uses), { ...premises, facts });
}

/** Bounds each term on its own, which settles wide margins over many ranges in one pass. */
function proveByExtremes(p: Poly, { intervalOf }: Premises): Proof | undefined {
  if (!p.variables.every((name) => side(intervalOf(name)) > 0 && intervalOf(name).high)) return undefined;
  spend(20 * p.termCount);
  const least = p.terms().reduce((sum, { coefficient, powers }) => {
    const end = (name: string): Rational => intervalOf(name)[coefficient > 0n ? "low" : "high"]!.value;
    return sum.plus(powers.reduce((x, [name, power]) => x.times(end(name).pow(power)), Rational.of(coefficient)));
  }, Rational.ZERO);
  return least.sign() > 0 ? { strict: true, uses: p.variables.flatMap((x) => intervalOf(x).uses ?? []) } : undefined;
}

const LARGEST_QUADRATIC = 150;
const MANY_VARIABLES = 6;

/** a x² + b x + c is nonnegative where a is positive and b² ≤ 4ac. */
function proveByDiscriminant(p: Poly, premises: Premises): Proof | undefined {
  if (p.termCount > LARGEST_QUADRATIC) return undefined;
  const quadratics = p.variables.filter((name) => p.degree(name) === 2).map((name) => p.coefficientsIn(name));
  for (const [c, b, a] of quadratics.sort((x, y) => x[1].termCount - y[1].termCount).slice(0, 3)) {
    const leading = signOfTerms(a, premises.intervalOf);
    if (!leading?.strict || leading.sign < 0 || c.isZero() || b.isZero()) continue;
    const proof = proveNonnegative(a.times(c).scaled(4n).minus(b.times(b)), premises);
    if (proof) return { strict: proof.strict, uses: [...leading.uses, ...proof.uses] };
  }
  return undefined;
}

/** A proof that `p` is nonnegative, or undefined where none is found. It draws on the budget. */
export function proveNonnegative(p: Poly, premises: Premises): Proof | undefined {
  spend(20);
  const plain = signOfTerms(p, premises.intervalOf);
  if (plain) return plain.sign >= 0 ? plain : undefined;
  for (const { poly, strict, uses } of premises.facts) {
    const quotient =
      !poly.isZero() && poly.variables.every((name) => p.degree(name) >= poly.degree(name))
        ? p.dividedBy(poly)
        : undefined;
    const multiple = quotient && signOfTerms(quotient, premises.intervalOf);
    if (multiple && multiple.sign > 0) return { strict: strict && multiple.strict, uses: [...uses, ...multiple.uses] };
  }
  for (const name of variablesBoundByFacts(p, premises)) {
    const proof = proveWithFactsOn(p, name, premises);
    if (proof) return proof;
  }
  return (
    (p.variables.length > MANY_VARIABLES ? proveByExtremes(p, premises) : undefined) ??
    proveOverInterval(p, premises) ??
    proveByDiscriminant(p, premises)
  );
}
