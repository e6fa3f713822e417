import { atomOf, type Atom } from "../../algebra/atoms.ts";
import { constrained, type Constraint, type Point } from "../../algebra/signs/domain.ts";
import { Frac } from "../../algebra/frac.ts";
import { amountAt, findPoint, isNonzero, pointsIn, roughlyAt } from "./points.ts";
import { proveEmpty, type Region } from "./region.ts";

/** Whether a formula is zero throughout a region. */
export type Vanishing =
  | { readonly verdict: "holds"; readonly points?: number }
  | { readonly verdict: "fails"; readonly point: Point }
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

/** The branches of an abs, min, max or if, each as the constraints under which it is taken. */
function branchesOf({ name, args, relation }: Atom): Constraint[][] {
  const [u] = args;
  if (name === "abs") return [[above(u)], [above(u.negated())]];
  if (relation === "==") return [[above(u, false), above(u.negated(), false)], [above(u.pow(2))]];
  if (relation) return [[above(u, relation === ">")], [above(u.negated(), relation !== ">")]];
  if (name !== "min" && name !== "max") return [];
  const lead = (a: Frac, b: Frac): Frac => (name === "max" ? a.minus(b) : b.minus(a));
  return args.map((a) => args.filter((b) => b !== a).map((b) => above(lead(a, b))));
}

/** A root hides a switch: √((a − b)²) is a − b on one side only. So each sign of each factor under a root counts. */
function hiddenBranchesOf({ name, args }: Atom): Constraint[][] {
  if (name !== "power") return [];
  const squared = args[0].factored().factors.flatMap(([p, times]) => (Math.abs(times) > 1 ? [Frac.fromPoly(p)] : []));
  return squared.flatMap((f) => [[above(f)], [above(f.negated())]]);
}

/** With more switches than this, their branches are reached one at a time. */
const MOST_PAIRED = 6;

/** Each branch of one switch with each of another: `30 < t and t < 31` is true only where two of them meet. */
function pairedBranchesOf(atoms: readonly Atom[]): Constraint[][] {
  const switches = atoms.map(branchesOf).filter((branches) => branches.length > 0);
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

/**
 * Compares to 50 digits and more, at several points and on every branch. Where the formula is real at some points, only
 * those count, so that no claim fails on the choice of a complex root.
 */
function vanishesToDigits(f: Frac, region: Region): Vanishing {
  const switches = atomsIn(f).flatMap(branchesOf);
  const branches = [...switches, ...atomsIn(f).flatMap(hiddenBranchesOf), ...pairedBranchesOf(atomsIn(f))];
  const isOn = (branch: readonly Constraint[], point: Point): boolean =>
    branch.every(({ formula, strict }) => Math.sign(roughlyAt(formula, point)) >= +strict);
  const isReal = (point: Point): boolean => Number.isFinite(roughlyAt(f, point));
  const samples = (): Iterable<Point> => pointsIn(region, [f], "generic");
  let hasRealPoints = false;
  for (const point of samples()) if ((hasRealPoints = isReal(point))) break;
  const differsAt = (point: Point): boolean | undefined => {
    const amount = !hasRealPoints || isReal(point) ? amountAt(f, point) : undefined;
    return amount && isNonzero(amount);
  };
  const failure = (point: Point): Vanishing => {
    let tries = 0;
    const plain = findPoint(region, [f], (other) => ++tries > MOST_POINTS || differsAt(other) === true);
    return { verdict: "fails", point: plain && tries <= MOST_POINTS ? plain : point };
  };

  const [agreed, patterns] = [[] as Point[], new Set<string>()];
  for (const point of samples()) {
    if (branches.length === 0 && agreed.length >= LEAST_POINTS) break;
    const pattern = branches.map((branch) => +isOn(branch, point)).join("");
    if (agreed.length >= (patterns.has(pattern) ? LEAST_POINTS : MOST_POINTS)) continue;
    const differs = differsAt(point);
    if (differs) return failure(point);
    if (differs === undefined) continue;
    patterns.add(pattern);
    agreed.push(point);
  }
  if (agreed.length < (f.symbols().length > 0 ? LEAST_POINTS : 1)) {
    return { verdict: "undecided", reason: "too few points were found at which both sides have a value" };
  }
  for (const branch of branches) {
    if (agreed.some((point) => isOn(branch, point)) || proveEmpty(within(region, branch))) continue;
    const point = findPoint(within(region, branch), [f], (other) => differsAt(other) !== undefined);
    if (!point && !switches.includes(branch)) continue;
    if (!point) {
      return {
        verdict: "undecided",
        reason: "the sides agree where tested, but a branch of abs, min, max or if was not reached",
      };
    }
    if (differsAt(point)) return { verdict: "fails", point };
    agreed.push(point);
  }
  return { verdict: "holds", points: agreed.length };
}

/** Decides that `f` is zero throughout a region. A counterexample has the symbols of `sides` too, and there the first two have a value. */
export function vanishes(f: Frac, region: Region, sides: readonly Frac[] = []): Vanishing {
  if (f.isZero()) return { verdict: "holds" };
  const found = f.hasAtoms() ? vanishesToDigits(f, region) : undefined;
  if (found?.verdict === "holds") return found;
  const complete = (known: Point = new Map()): Point | undefined => {
    const passes = (point: Point): boolean => {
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
