import { atomOf, type Atom } from "../atoms.ts";
import { attempt } from "../budget.ts";
import { constrained, NONNEGATIVE, POSITIVE, REAL, type Bound, type Constraint, type Domain } from "./domain.ts";
import type { Interval, RationalPoint } from "./domain.ts";
import { Frac } from "../frac.ts";
import { Poly } from "../polynomials/poly.ts";
import { Rational } from "../rational.ts";
import { realRoots } from "../roots/roots.ts";
import { proveNonnegative, signOfTerms, type Fact, type Premises, type Proof } from "./sign-proof.ts";
import { findPositivePoint } from "./sign-search.ts";
import { isNonnegativeByMeans } from "./means.ts";
import { branchesOfAtom } from "./branches.ts";

export type Sign = "positive" | "nonnegative" | "zero" | "nonpositive" | "negative" | "mixed" | "undecided";

/** The sign of a formula wherever it has a real value in a domain. */
export interface SignResult {
  readonly sign: Sign;
  /** Points where it is positive and negative: both for "mixed", and at most one for "undecided". */
  readonly above?: RationalPoint;
  readonly below?: RationalPoint;
  readonly reason?: string;
  /** The assumptions that a proof rests on, beyond the signs of the names. */
  readonly uses: string[];
}

export const isNeverNegative = (sign: Sign): boolean =>
  sign === "positive" || sign === "nonnegative" || sign === "zero";

/** That `sign` times a formula is nonnegative, or positive where strict. */
type Signed = Proof & { readonly sign: number };

const [PROOF_BUDGET, FACTOR_BUDGET, GLANCE_BUDGET, SEARCH_BUDGET] = [400_000, 400_000, 20_000, 600_000];

const at = (value: Rational | number, strict: boolean): Bound => ({
  value: typeof value === "number" ? Rational.fromNumber(value) : value,
  strict,
});

/** The numbers that lie on the proved side of `centre`, within `outer`. */
function sideOf(centre: number, known: Signed | undefined, outer: Interval): Interval {
  return known ? { ...outer, [known.sign > 0 ? "low" : "high"]: at(centre, known.strict), uses: known.uses } : outer;
}

function intervalOfAtom({ name, args, root }: Atom, self: Frac, domain: Domain): Interval {
  const [u] = args;
  if (self.symbols().length === 0) {
    const x = self.toNumber(() => NaN);
    const [low, high] = [-1e-9, 1e-9].map((slack) => Number((x + slack * (Math.abs(x) + 1)).toPrecision(12)));
    const isAccurate = args.every((f) => !f.hasAtoms() && Math.abs(f.toNumber(() => NaN)) < (root ? Infinity : 1e4));
    if (Number.isFinite(x) && Math.abs(x) > 1e-6 && isAccurate) return { low: at(low, true), high: at(high, true) };
  }
  if (name === "exp") return sideOf(1, prove(u, domain), POSITIVE);
  if (name === "log") return sideOf(0, prove(u.minus(Frac.ONE), domain), REAL);
  if (name === "sin" || name === "cos") return { low: at(-1, false), high: at(1, false) };
  if (name === "abs") return NONNEGATIVE;
  if (name === "floor") {
    const known = prove(u, domain);
    return known && known.sign > 0 ? { ...NONNEGATIVE, uses: known.uses } : sideOf(0, known, REAL);
  }
  if (name !== "power") return sideOf(0, proveByCases(self, domain), REAL);
  const base = prove(u, domain);
  if (base) return base.sign > 0 ? sideOf(0, base, REAL) : REAL;
  const isEvenRoot = root !== undefined && root.degree % 2 === 0 && args[1].constant() !== undefined;
  return isEvenRoot ? NONNEGATIVE : REAL;
}

/** A constraint as one polynomial, without the factors whose sign is plain. */
function factOf({ formula, strict, uses }: Constraint, intervalOf: Premises["intervalOf"]): Fact {
  let poly = Poly.constant(BigInt(formula.coefficient.sign()));
  for (const [p, exponent] of formula.factors) {
    const plain = exponent % 2 ? signOfTerms(p, intervalOf) : { sign: 1, strict: false };
    if (plain && (plain.strict || strict || exponent < 0)) poly = poly.scaled(BigInt(plain.sign));
    else poly = poly.times(exponent % 2 ? p : p.times(p));
  }
  return { poly, strict, uses };
}

interface Prepared extends Premises {
  readonly proofs: WeakMap<Poly, Signed | undefined>;
}

const prepared = new WeakMap<Domain, Prepared>();

function premisesOf(domain: Domain): Prepared {
  let premises = prepared.get(domain);
  if (premises) return premises;
  const [atoms, facts] = [new Map<string, Interval>(), [] as Fact[]];
  const intervalOf = (name: string): Interval => {
    const atom = atomOf(name);
    if (!atom) return domain.intervalOf(name);
    if (!atoms.has(name)) atoms.set(name, intervalOfAtom(atom, Frac.variable(name), domain));
    return atoms.get(name)!;
  };
  premises = { intervalOf, facts, proofs: new WeakMap() };
  prepared.set(domain, premises);
  const withoutAtoms = (name: string): Interval => (atomOf(name) ? REAL : domain.intervalOf(name));
  for (const constraint of domain.constraints) {
    const fact = attempt(PROOF_BUDGET, () => factOf(constraint, withoutAtoms));
    if (fact) facts.push(fact);
  }
  return premises;
}

const MOST_SWITCHES = 4;

/** Proves the same sign on each branch of the first abs, min, max or if. */
function proveByCases(f: Frac, domain: Domain): Signed | undefined {
  const switches = f.variables().filter((name) => atomOf(name) && branchesOfAtom(atomOf(name)!).length > 0);
  if (switches.length === 0 || switches.length > MOST_SWITCHES) return undefined;
  const cases: Signed[] = [];
  for (const { value, where: margins } of branchesOfAtom(atomOf(switches[0])!)) {
    const where = margins.map(({ margin }) => margin);
    const isImpossible = (margin: Frac): boolean => {
      const known = prove(margin, domain);
      return !!known && known.sign < 0 && known.strict && known.uses.length === 0;
    };
    if (where.some(isImpossible)) continue;
    const there = constrained(domain, ...where.map((formula) => ({ formula, strict: false, uses: [] })));
    const known = prove(f.substitute(new Map([[switches[0], value]])), there);
    if (!known) return undefined;
    cases.push(known);
  }
  const signs = new Set(cases.map(({ sign }) => sign).filter(Boolean));
  if (signs.size !== 1) return undefined;
  return { sign: [...signs][0], strict: cases.every(({ strict }) => strict), uses: cases.flatMap(({ uses }) => uses) };
}

/** a + b·r with r the n-th root of c has the sign of whichever of the two has the larger n-th power. */
function proveByPowers(p: Poly, domain: Domain): Signed | undefined {
  const name = p.variables.find((x) => p.degree(x) === 1 && atomOf(x)?.root);
  if (name === undefined || !premisesOf(domain).intervalOf(name).low) return undefined;
  const { degree, value } = atomOf(name)!.root!;
  const [a, b] = p.coefficientsIn(name).map((c) => Frac.fromPoly(c));
  const excess = prove(a.pow(degree).minus(b.negated().pow(degree).times(value)), domain);
  if (!excess || degree % 2) return excess;
  const larger = prove(excess.sign >= 0 ? a : b, domain);
  return larger && { sign: larger.sign, strict: excess.strict, uses: [...excess.uses, ...larger.uses] };
}

/** A polynomial in one name keeps its sign where it has no root of odd multiplicity. */
function proveByRoots(p: Poly, { intervalOf }: Premises): Signed | undefined {
  if (p.variables.length !== 1) return undefined;
  const { low, high, uses = [] } = intervalOf(p.variables[0]);
  const beyond = ({ value }: Bound): Poly =>
    Poly.variable(p.variables[0]).scaled(value.denominator).minus(Poly.constant(value.numerator));
  let [sign, strict] = [p.leadingCoefficient() > 0n ? 1 : -1, true];
  for (const root of realRoots(p)) {
    const [fromLow, toHigh] = [low ? root.signOf(beyond(low)) : 1, high ? -root.signOf(beyond(high)) : 1];
    if (root.multiplicity % 2 && fromLow > 0 && toHigh > 0) return undefined;
    if (root.multiplicity % 2 && toHigh <= 0) sign = -sign;
    const passesLow = low?.strict ? fromLow > 0 : fromLow >= 0;
    const passesHigh = high?.strict ? toHigh > 0 : toHigh >= 0;
    if (passesLow && passesHigh) strict = false; // The root lies in the interval.
  }
  return { sign, strict, uses };
}

/** The tangent bounds on the exponentials and logarithms in a polynomial: 1 + u ≤ exp u, and their kin. A floor lies in (u − 1, u]. */
function factsOnAtoms(p: Poly): Fact[] {
  return p.variables.flatMap((name) => {
    const [atom, x] = [atomOf(name), Frac.variable(name)];
    if (atom?.name === "floor") {
      const fraction = atom.args[0].minus(x);
      const bounds = [
        { formula: fraction, strict: false, uses: [] },
        { formula: Frac.ONE.minus(fraction), strict: true, uses: [] },
      ];
      return bounds.map((bound) => factOf(bound, () => REAL));
    }
    if (atom?.name !== "exp" && atom?.name !== "log") return [];
    const [u, e] = atom.name === "exp" ? [atom.args[0], x] : [x, atom.args[0]];
    const gaps = [e.minus(Frac.ONE).minus(u), Frac.ONE.minus(e).plus(u.times(e))];
    return gaps.map((formula) => factOf({ formula, strict: false, uses: [] }, () => REAL));
  });
}

const MOST_SINGLE_FACTS = 8;

/** Tries no constraint, then each alone, then all. So a proof assumes little, and other constraints do not distract it. */
function proveByCoefficients(p: Poly, { intervalOf, facts }: Premises): Signed | undefined {
  const known = factsOnAtoms(p);
  const near = facts.filter(({ poly }) => poly.variables.some((name) => p.degree(name) > 0));
  const choices = [
    [],
    ...near.slice(0, MOST_SINGLE_FACTS).map((fact) => [fact]),
    ...(near.length > 0 && facts.length > 1 ? [facts] : []),
  ];
  let weak: Signed | undefined;
  for (const chosen of choices) {
    for (const sign of weak?.uses.length === 0 ? [weak.sign] : [1, -1]) {
      const premises = { intervalOf, facts: [...chosen, ...known] };
      const proof = attempt(PROOF_BUDGET, () => proveNonnegative(sign > 0 ? p : p.negated(), premises));
      if (proof?.strict) return { strict: true, uses: proof.uses, sign };
      if (proof && weak && weak.sign !== sign) return { strict: false, uses: [...weak.uses, ...proof.uses], sign: 0 };
      weak ??= proof && { strict: false, uses: proof.uses, sign };
    }
  }
  return weak;
}

function proveByFactors(p: Poly, domain: Domain): Signed | undefined {
  const split = p.totalDegree() > 1 ? attempt(FACTOR_BUDGET, () => Frac.fromPoly(p).factored()) : undefined;
  return split && (split.factors.length > 1 || split.factors[0]?.[1] > 1) ? prove(split, domain) : undefined;
}

/** The sign of a polynomial's terms, with the assumptions behind the signs of its atoms. */
function provePlainly(p: Poly, { intervalOf }: Premises): Signed | undefined {
  const plain = signOfTerms(p, intervalOf);
  const atoms = plain ? p.variables.filter(atomOf) : [];
  return plain && { ...plain, uses: [...plain.uses, ...atoms.flatMap((name) => intervalOf(name).uses ?? [])] };
}

function provePolynomial(p: Poly, domain: Domain): Signed | undefined {
  const premises = premisesOf(domain);
  if (premises.proofs.has(p)) return premises.proofs.get(p);
  const proof =
    provePlainly(p, premises) ??
    proveByCoefficients(p, premises) ??
    attempt(PROOF_BUDGET, () => proveByRoots(p, premises)) ??
    attempt(4 * PROOF_BUDGET, () => proveByPowers(p, domain) ?? proveByCases(Frac.fromPoly(p), domain)) ??
    proveByFactors(p, domain);
  // A failure may have been for want of budget, so only proofs are kept.
  if (proof) premises.proofs.set(p, proof);
  return proof;
}

/** Factor by factor. A denominator is not zero where the formula has a value, and an even power needs no proof. */
function prove(f: Frac, domain: Domain, method = provePolynomial): Signed | undefined {
  let [sign, strict]: [number, boolean] = [f.coefficient.sign(), !f.isZero()];
  const uses: string[] = [];
  for (const [p, exponent] of f.factors) {
    const isEven = exponent % 2 === 0;
    if (isEven && exponent < 0) continue;
    const known = method(p, domain);
    if (!known && !isEven) return undefined;
    if (!isEven || known?.sign === 0) sign *= known!.sign;
    strict &&= exponent < 0 || !!known?.strict;
    if (known && (known.strict || !isEven || known.sign === 0)) uses.push(...known.uses);
  }
  return { sign, strict, uses };
}

function resultOf({ sign, strict, uses }: Signed): SignResult {
  const names = sign > 0 ? (["nonnegative", "positive"] as const) : (["nonpositive", "negative"] as const);
  return { sign: sign === 0 ? "zero" : names[strict ? 1 : 0], uses: [...new Set(uses)] };
}

const UNPROVED = "no proof of one sign was found, and no two points of opposite sign";

/** As `signOf`, without the search for points: what is not proved is undecided. */
export function provedSign(f: Frac, domain: Domain): SignResult {
  const known = prove(f, domain) ?? (f.factors.length > 1 ? proveByWhole(f, domain) : undefined);
  return known ? resultOf(known) : { sign: "undecided", reason: "no proof of one sign was found", uses: [] };
}

/** Factors that change sign together may do so through a constraint on their product. */
function proveByWhole(f: Frac, domain: Domain): Signed | undefined {
  for (const { formula, strict, uses } of domain.constraints) {
    if (formula.factors.length < 2) continue;
    const ratio = attempt(PROOF_BUDGET, () => prove(f.over(formula), domain, provedPlainly));
    if (ratio && strict) return { ...ratio, uses: [...uses, ...ratio.uses] };
  }
  return undefined;
}

const provedPlainly = (p: Poly, domain: Domain): Signed | undefined => provePlainly(p, premisesOf(domain));

const MEANS_BUDGET = 3_000_000;

/** The inequality of the means costs more than the other methods, so it waits until a search finds just one sign. */
function proveWithMeans(p: Poly, domain: Domain): Signed | undefined {
  const known = provePolynomial(p, domain);
  if (known) return known;
  const intervals = p.variables.map(premisesOf(domain).intervalOf);
  if (!intervals.every(({ low }) => low && low.value.sign() >= 0)) return undefined;
  const sign = [1, -1].find((side) => isNonnegativeByMeans(p.scaled(BigInt(side))));
  const uses = p.variables.flatMap((name, i) => (atomOf(name) && intervals[i].uses) || []);
  return sign === undefined ? undefined : { sign, strict: false, uses };
}

/** The sign that is proved with the inequality of the means beside the other methods, if one is. */
export function signByMeans(f: Frac, domain: Domain): SignResult | undefined {
  const known = attempt(MEANS_BUDGET, () => prove(f, domain, proveWithMeans));
  return known && resultOf(known);
}

/** A point of the domain with plain rational coordinates where `f` is positive, if the search finds one. */
export const pointAbove = (f: Frac, domain: Domain): RationalPoint | undefined =>
  findPositivePoint(f, domain, SEARCH_BUDGET);

/**
 * The sign of a formula throughout a domain. A sign is proved, from coefficients once each bounded variable is mapped
 * to a positive one. "mixed" is shown by two points. Anything else is undecided: a failed search proves nothing.
 */
export function signOf(f: Frac, domain: Domain): SignResult {
  const plain = prove(f, domain, provedPlainly);
  if (plain && (plain.strict || plain.sign === 0)) return resultOf(plain);
  let [above, below] = plain ? [] : [f, f.negated()].map((g) => findPositivePoint(g, domain, GLANCE_BUDGET));
  if (!above || !below) {
    const proved = provedSign(f, domain);
    if (proved.sign !== "undecided") return proved;
    above ??= pointAbove(f, domain);
    below ??= pointAbove(f.negated(), domain);
  }
  const byMeans = above && below ? undefined : signByMeans(f, domain);
  if (byMeans) return byMeans;
  return above && below
    ? { sign: "mixed", above, below, uses: [] }
    : { sign: "undecided", above, below, reason: UNPROVED, uses: [] };
}
