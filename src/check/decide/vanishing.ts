import { atomOf, type Atom } from "../../algebra/atoms.ts";
import { constrained, type Constraint, type RationalPoint, type Domain, isMet } from "../../algebra/signs/domain.ts";
import { Frac } from "../../algebra/frac.ts";
import { amountAt, findPoint, isNonzero, pointsIn, roughlyAt } from "./points.ts";
import { proveEmpty, type Region, isProvedNonzero } from "./region.ts";
import { branchesOfAtom } from "../../algebra/signs/branches.ts";
import { estimateAt } from "./estimate.ts";
import { firstSwitch } from "./switches.ts";
import { spend } from "../../algebra/budget.ts";
import { unlessPole } from "../../algebra/attempt.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";

/** Whether a formula is zero throughout a region. */
export type Vanishing =
  | { readonly verdict: "holds"; readonly points?: number }
  | { readonly verdict: "fails"; readonly point: RationalPoint }
  | { readonly verdict: "undecided"; readonly reason: string };

function atomsIn(f: Frac, found = new Map<string, Atom>()): Atom[] {
  for (const variable of f.variables()) {
    const atom = found.has(variable) ? undefined : atomOf(variable);
    if (atom) found.set(variable, atom);
    for (const arg of atom?.args ?? []) atomsIn(arg, found);
  }
  return [...found.values()];
}

const above = (formula: Frac, strict = true): Constraint => ({ formula, strict, uses: [] });

/** Where each branch of an abs, min, max or if is taken. Two that meet in a corner agree there, so it is left out. */
function regionsOfBranches(atom: Atom): Constraint[][] {
  return branchesOfAtom(atom).map(({ where }) =>
    where.map(({ margin, strict }) => above(margin, strict || !atom.relation)),
  );
}

/** In more symbols than this, a branch is too often empty without a proof, and is left to the sampled points. */
const MOST_SYMBOLS = 3;

const isSmall = (f: Frac): boolean => f.symbols().length <= MOST_SYMBOLS;

const bothSigns = (f: Frac): Constraint[][] => [[above(f)], [above(f.negated())]];

/**
 * A root hides a switch where its base touches zero: √((a − b)²) is a − b on one side only. A square may hide behind
 * other functions, as in x + 16 − 8√x, and then the slope of a real base changes sign there.
 */
function hiddenBranchesOf({ name, args }: Atom, domain: Domain, isReal: boolean): Constraint[][] {
  if (name !== "power") return [];
  return args[0].factored().factors.flatMap(([p, times]) => {
    const factor = Frac.fromPoly(p);
    if (Math.abs(times) > 1) return bothSigns(factor);
    if (!isReal || !factor.hasAtoms() || !isSmall(factor) || isProvedNonzero(factor, domain)) return [];
    const slopes = factor.symbols().map((symbol) => factor.derivative(symbol));
    return slopes.filter((slope) => !slope.isZero()).flatMap(bothSigns);
  });
}

/** With more switches than this, their branches are reached one at a time. */
const MOST_PAIRED = 6;

/** Each branch of one switch with each of another: `30 < t and t < 31` is true only where two of them meet. */
function pairedBranchesOf(atoms: readonly Atom[]): Constraint[][] {
  const switches = atoms.map(regionsOfBranches).filter((branches) => branches.length > 0);
  if (switches.length > MOST_PAIRED) return [];
  return switches.flatMap((own, i) =>
    switches.slice(i + 1).flatMap((others) => own.flatMap((a) => others.map((b) => [...a, ...b]))),
  );
}

const [LEAST_POINTS, MOST_POINTS] = [6, 40];

const within = (region: Region, branch: readonly Constraint[]): Region => ({
  ...region,
  domain: constrained(region.domain, ...branch),
  own: region.own + branch.length,
});

const UNREACHED: Vanishing = {
  verdict: "undecided",
  reason: "the sides agree where tested, but a branch of a root or of abs, min, max or if was not reached",
};

/** Undefined where the point does not count. */
type DiffersAt = (point: RationalPoint) => boolean | undefined;

/** Looks for a difference on one branch. It gives nothing against a branch that agrees, is empty or is never real. */
function tryBranch(f: Frac, branch: Region, differsAt: DiffersAt): Vanishing | undefined {
  if (proveEmpty(branch)) return undefined;
  const point = findPoint(branch, [f], (other) => differsAt(other) !== undefined);
  if (point) return differsAt(point) ? { verdict: "fails", point } : undefined;
  return findPoint(branch, [f], (other) => Number.isNaN(estimateAt(f, other).value)) ? undefined : UNREACHED;
}

const BRANCH_COST = 20_000;

/** Puts each branch in the place of its switch, so that every combination is met or is seen to cancel. */
function tryEveryBranch(f: Frac, rest: Frac, region: Region, differsAt: DiffersAt): Vanishing | undefined {
  if (rest.isZero()) return undefined;
  spend(BRANCH_COST);
  const found = firstSwitch([rest]);
  if (!found) return tryBranch(f, region, differsAt);
  const parts = regionsOfBranches(found.atom);
  let doubt: Vanishing | undefined;
  for (const [i, { value }] of branchesOfAtom(found.atom).entries()) {
    const there = unlessPole(() => rest.substitute(new Map([[found.variable, value]])));
    const outcome = there && tryEveryBranch(f, there, within(region, parts[i]), differsAt);
    if (outcome?.verdict === "fails") return outcome;
    doubt ??= outcome;
  }
  return doubt;
}

/** A sum that keeps this share of its terms in floating point has hardly cancelled. */
const [SUSPECT_SHARE, MOST_SUSPECTS] = [1e-6, 8];

/** Whether an atom is one analytic function wherever it is real, so that a few points speak for all. */
const isAnalytic = ({ name }: Atom): boolean => name === "pi" || functionNamed(name)?.shape === "smooth";

/**
 * Compares to 50 digits and more, at several points and on every branch. Where the formula is real at some points, only
 * those count, so that no claim fails on the choice of a complex root.
 */
function vanishesToDigits(f: Frac, region: Region): Vanishing {
  const atoms = atomsIn(f);
  const isReal = (point: RationalPoint): boolean => Number.isFinite(estimateAt(f, point).value);
  const hasRealPoints = findPoint(region, [f], isReal) !== undefined;
  const switches = atoms.flatMap(regionsOfBranches);
  const hidden = atoms.flatMap((atom) => hiddenBranchesOf(atom, region.domain, hasRealPoints));
  const required = [...switches, ...hidden.filter(([{ formula }]) => isSmall(formula))];
  const branches = [...switches, ...hidden, ...pairedBranchesOf(atoms)];
  const isOn = (branch: readonly Constraint[], point: RationalPoint): boolean =>
    branch.every(({ formula, strict }) => isMet(roughlyAt(formula, point), strict));
  const differsAt: DiffersAt = (point) => {
    const amount = !hasRealPoints || isReal(point) ? amountAt(f, point) : undefined;
    return amount && isNonzero(amount);
  };
  const failure = (point: RationalPoint): Vanishing => {
    let tries = 0;
    const plain = findPoint(region, [f], (other) => ++tries > MOST_POINTS || differsAt(other) === true);
    return { verdict: "fails", point: plain && tries <= MOST_POINTS ? plain : point };
  };

  const [agreed, patterns] = [[] as RationalPoint[], new Set<string>()];
  let [suspects, unmeasured] = [0, 0];
  for (const point of pointsIn(region, [f], "generic")) {
    if (agreed.length >= LEAST_POINTS && atoms.every(isAnalytic)) break;
    const pattern = branches.map((branch) => isOn(branch, point)).join();
    if (agreed.length >= (patterns.has(pattern) ? LEAST_POINTS : MOST_POINTS)) {
      if (suspects === MOST_SUSPECTS || !(estimateAt(f, point).share > SUSPECT_SHARE)) continue;
      suspects++;
      if (differsAt(point)) return failure(point);
      continue;
    }
    const differs = differsAt(point);
    if (differs) return failure(point);
    if (differs === undefined && isReal(point)) unmeasured++;
    if (unmeasured === MOST_POINTS) break;
    if (differs === undefined) continue;
    patterns.add(pattern);
    agreed.push(point);
  }
  const outcomes = [tryEveryBranch(f, firstSwitch([f]) ? f : Frac.ZERO, region, differsAt)];
  for (const branch of branches.filter((other) => !agreed.some((point) => isOn(other, point)))) {
    const outcome = tryBranch(f, within(region, branch), differsAt);
    if (outcome?.verdict === "fails") return outcome;
    if (required.includes(branch)) outcomes.push(outcome);
  }
  const [objection] = outcomes.filter((outcome) => outcome !== undefined);
  if (objection) return objection;
  if (agreed.length < (f.symbols().length > 0 ? LEAST_POINTS : 1)) {
    return { verdict: "undecided", reason: "too few points were found at which both sides have a value" };
  }
  if (atoms.some(({ name, args }) => name === "floor" && args[0].symbols().length > 0)) {
    return {
      verdict: "undecided",
      reason: "the sides agree where tested, but points cannot cover every step of a floor",
    };
  }
  return { verdict: "holds", points: agreed.length };
}

/** Decides that `f` is zero throughout a region. A counterexample has the symbols of `sides` too, and there the first two have a value. */
export function decideVanishing(f: Frac, region: Region, sides: readonly Frac[] = []): Vanishing {
  if (f.isZero()) return { verdict: "holds" };
  const found = f.hasAtoms() ? vanishesToDigits(f, region) : undefined;
  if (found?.verdict === "holds") return found;
  const complete = (known: RationalPoint = new Map()): RationalPoint | undefined => {
    const passes = (point: RationalPoint): boolean => {
      const whole = new Map([...point, ...known]);
      const amount = amountAt(f, whole);
      return !!amount && isNonzero(amount) && sides.every((side, i) => i > 1 || amountAt(side, whole));
    };
    const point = findPoint(region, [f, ...sides], passes);
    return point && new Map([...point, ...known]);
  };
  const point = found?.verdict === "undecided" ? undefined : complete(found?.point);
  if (point) return { verdict: "fails", point };
  if (proveEmpty(region)) return { verdict: "holds" };
  if (found?.verdict === "undecided") return found;
  return { verdict: "undecided", reason: "the sides differ, but no point was found that meets all the conditions" };
}
