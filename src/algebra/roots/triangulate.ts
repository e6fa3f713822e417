import { spend } from "../budget.ts";
import { Frac } from "../frac.ts";
import type { Poly } from "../polynomials/poly.ts";
import { unlessPole } from "../attempt.ts";

/** Equations `… = 0` whose solutions are sought among the nonnegative reals, for generic values of the parameters. */
export interface EquationSystem {
  readonly equations: readonly Frac[];
  /** Equations that are solved for an unknown only when the others offer nothing. */
  readonly reserved?: readonly Frac[];
  /** The unknown that each equation is best solved for, as far as the list goes. */
  readonly owners?: readonly string[];
  readonly unknowns: readonly string[];
  /** The unknowns to eliminate last. */
  readonly kept?: ReadonlySet<string>;
  readonly nonzero?: readonly Frac[];
  /** Whether a variable that is no unknown is known to be positive. */
  readonly isPositive: (variable: string) => boolean;
  /** Is shown each factor that is taken not to vanish identically, and may throw. */
  readonly inspect?: (factor: Poly) => void;
  /** An equivalent of an irreducible equation in one unknown that is linear in it, or a product of such. */
  readonly split?: (equation: Poly, unknown: string) => Frac | undefined;
  readonly rules?: EliminationRules;
}

/** A linear occurrence of an unknown, by the position of its equation. */
export interface PivotChoice {
  readonly at: number;
  readonly name: string;
}

/** Takes the place of the rules for nonnegative unknowns, where the unknowns may have any sign. */
export interface EliminationRules {
  /** Whether a formula is proved not to vanish. */
  isNonzero(f: Frac): boolean;
  /** The next pivot, among equations that are each given as their factors. It must be in one that has a single factor. */
  choosePivot(equations: readonly (readonly Frac[])[]): PivotChoice | undefined;
}

/** A part of the solution set. No two parts overlap. */
export interface Branch {
  /** Each unknown in terms of later ones and of the open ones. */
  readonly steps: readonly (readonly [string, Frac])[];
  readonly open: readonly string[];
  /** The irreducible equations that the open unknowns must satisfy. */
  readonly remaining: readonly Poly[];
  readonly nonzero: readonly Poly[];
  /** Where present, the part exists only for parameters that make this zero, and is not solved further. */
  readonly condition?: Frac;
}

interface Role {
  readonly reserved?: boolean;
  readonly owner?: string;
}

interface Equation {
  /** One of them vanishes. */
  readonly factors: readonly Poly[];
  readonly role: Role;
}

interface State {
  readonly steps: Branch["steps"];
  readonly equations: readonly Equation[];
  readonly nonzero: readonly Poly[];
}

interface Pivot extends PivotChoice {
  readonly rank: number;
  /** Whether its coefficient is known not to vanish. */
  readonly sure: boolean;
}

/** Moves, best first. A pivot's rank is that of its coefficient, raised where its equation or unknown should wait. */
const RANK = {
  onlyUnknown: -1,
  constant: 0,
  factors: 1,
  nonzero: 2,
  foreign: 2.2,
  reserved: 2.5,
  doubtful: 4,
  kept: 5,
};

/**
 * Solves a system as far as factoring and linear elimination go: it splits on the factors of an equation and on
 * whether a pivot vanishes, and drops the factors that their signs keep from zero. No nonnegative solution is lost,
 * and under `rules` no solution at all.
 */
export function triangulate(system: EquationSystem): Branch[] {
  const { rules } = system;
  const unknowns = new Set(system.unknowns);
  const branches: Branch[] = [];
  const oneSigned = new WeakMap<Poly, boolean>();
  const namesIn = new WeakMap<Poly, string[]>();
  const unknownsOf = (p: Poly): string[] => {
    if (!namesIn.has(p))
      namesIn.set(
        p,
        Frac.fromPoly(p)
          .symbols()
          .filter((name) => unknowns.has(name)),
      );
    return namesIn.get(p)!;
  };

  /** Whether all terms have one sign, so that the sum vanishes only with each of them. */
  function isOneSigned(p: Poly): boolean {
    if (rules) return false;
    if (!oneSigned.has(p)) {
      const terms = p.variables.every((name) => unknowns.has(name) || system.isPositive(name)) ? p.terms() : undefined;
      oneSigned.set(p, terms?.every((term) => term.coefficient > 0n === terms[0].coefficient > 0n) ?? false);
    }
    return oneSigned.get(p)!;
  }

  function isNonzero(p: Poly, nonzero: readonly Poly[]): boolean {
    if (unknownsOf(p).length === 0 || nonzero.some((known) => known.equals(p))) return true;
    if (rules) return rules.isNonzero(Frac.fromPoly(p));
    if (!isOneSigned(p)) return false;
    const positive = new Set(nonzero.filter((known) => known.termCount === 1).map((known) => known.variables[0]));
    return p.terms().some((term) => term.powers.every(([name]) => positive.has(name) || !unknowns.has(name)));
  }

  const hasPlainSign = (p: Poly): boolean => (rules ? rules.isNonzero(Frac.fromPoly(p)) : isOneSigned(p));

  function factorsOf(f: Frac, sign = 1): Poly[] {
    const side = Frac.product(f.factors.filter(([, n]) => n * sign > 0).map(([p]) => Frac.fromPoly(p)));
    const factors = side.factored().factors.map(([p]) => p);
    for (const p of factors) if (p.termCount > 1) system.inspect?.(p);
    return factors;
  }

  const withUnknowns = (factors: Poly[]): Poly[] => factors.filter((p) => unknownsOf(p).length > 0);
  const equationsFor = (f: Frac, role: Role = {}): Equation[] => (f.isZero() ? [] : [{ factors: factorsOf(f), role }]);

  function eliminate(state: State, name: string, value: Frac): State | undefined {
    const values = new Map([[name, value]]);
    const has = (p: Poly): boolean => unknownsOf(p).includes(name);
    const put = (p: Poly): Frac => Frac.fromPoly(p).substitute(values);
    return unlessPole(() => {
      const moved = state.nonzero.filter(has).map(put);
      if (moved.some((f) => f.isZero())) return undefined;
      const added = withUnknowns([...moved.flatMap((f) => factorsOf(f)), ...factorsOf(value, -1)]);
      return {
        steps: [...state.steps, [name, value]],
        nonzero: added.reduce(
          (all, p) => (all.some((known) => known.equals(p)) ? all : [...all, p]),
          state.nonzero.filter((p) => !has(p)),
        ),
        equations: state.equations.flatMap((equation) =>
          equation.factors.some(has)
            ? equationsFor(Frac.product(equation.factors.map(put)), equation.role)
            : [equation],
        ),
      };
    });
  }

  const linearForms = new WeakMap<Poly, Map<string, Frac[] | undefined>>();
  function linearForm(p: Poly, name: string): Frac[] | undefined {
    if (p.degree(name) !== 1) return undefined;
    if (!linearForms.has(p)) linearForms.set(p, new Map());
    const known = linearForms.get(p)!;
    if (!known.has(name)) known.set(name, Frac.fromPoly(p).coefficientsIn(name));
    return known.get(name);
  }

  /** How long an unknown should wait before it is solved for from an equation. */
  function waitOf(p: Poly, name: string, role: Role): number {
    if (unknownsOf(p).length === 1) return RANK.onlyUnknown;
    if (system.kept?.has(name)) return RANK.kept;
    if (role.reserved) return RANK.reserved;
    return role.owner === name ? 0 : RANK.foreign;
  }

  function pivotByRules({ equations, nonzero }: State, { choosePivot }: EliminationRules): Pivot | undefined {
    const choice = choosePivot(equations.map(({ factors }) => factors.map((p) => Frac.fromPoly(p))));
    if (!choice) return undefined;
    const [, slope] = linearForm(equations[choice.at].factors[0], choice.name)!;
    return { ...choice, rank: RANK.constant, sure: slope.factors.every(([p]) => isNonzero(p, nonzero)) };
  }

  function bestPivot({ equations, nonzero }: State): Pivot | undefined {
    const uses = new Map<string, number>();
    for (const { factors } of equations) {
      for (const name of factors.flatMap(unknownsOf)) uses.set(name, (uses.get(name) ?? 0) + 1);
    }
    let best: (Pivot & { cost: number }) | undefined;
    equations.forEach(({ factors: [p, ...others], role }, at) => {
      if (others.length > 0) return;
      spend(5 * unknownsOf(p).length);
      for (const name of unknownsOf(p)) {
        const wait = waitOf(p, name, role);
        const cost = (p.termCount - 1) * (uses.get(name)! - 1);
        if (best && (wait > best.rank || (wait === best.rank && cost >= best.cost))) continue;
        const slope = linearForm(p, name)?.[1];
        if (!slope) continue;
        const varying = withUnknowns(slope.factors.map(([factor]) => factor));
        const sure = varying.every((factor) => isNonzero(factor, nonzero));
        const ofVarying = sure ? RANK.nonzero : RANK.doubtful;
        const rank = wait + (varying.length === 0 ? RANK.constant : ofVarying);
        if (!best || rank < best.rank || (rank === best.rank && cost < best.cost))
          best = { rank, cost, at, name, sure };
      }
    });
    return best;
  }

  function finish({ steps, equations, nonzero }: State, condition?: Frac): [] {
    const solved = new Set(steps.map(([name]) => name));
    const remaining = equations.flatMap(({ factors }) => factors);
    branches.push({ steps, open: system.unknowns.filter((name) => !solved.has(name)), remaining, nonzero, condition });
    return [];
  }

  /** The states that one move leads to. */
  function advance(before: State): (State | undefined)[] {
    const { nonzero } = before;
    const equations: Equation[] = [];
    for (const equation of before.equations) {
      const factors = equation.factors.filter((p) => !isNonzero(p, nonzero));
      const special = equation.factors.filter((p) => unknownsOf(p).length === 0 && p.termCount > 1 && !hasPlainSign(p));
      if (special.length > 0) finish(before, Frac.product(special.map((p) => Frac.fromPoly(p))));
      if (factors.length === 0) return [];
      if (factors.length > 1 || factors[0].termCount === 1 || !isOneSigned(factors[0])) {
        equations.push({ ...equation, factors });
        continue;
      }
      for (const { powers } of factors[0].terms()) {
        const monomial = Frac.product(powers.map(([name]) => Frac.variable(name)));
        equations.push({ factors: factorsOf(monomial).filter((p) => !isNonzero(p, nonzero)), role: {} });
      }
    }
    const state = { ...before, equations };
    const replacing = (at: number, ...others: Equation[]): Equation[] => equations.toSpliced(at, 1, ...others);

    const pivot = rules ? pivotByRules(state, rules) : bestPivot(state);
    const product = equations.findIndex(({ factors }) => factors.length > 1);
    if (product >= 0 && !(pivot && pivot.rank < RANK.factors)) {
      const factors = equations[product].factors.toSorted((a, b) => a.termCount - b.termCount);
      return factors.map((p, i) => ({
        ...state,
        equations: replacing(product, { ...equations[product], factors: [p] }),
        nonzero: [...nonzero, ...factors.slice(0, i)],
      }));
    }
    if (pivot) {
      const [rest, slope] = linearForm(equations[pivot.at].factors[0], pivot.name)!;
      const regular = {
        ...state,
        equations: replacing(pivot.at),
        nonzero: [...nonzero, ...withUnknowns(factorsOf(slope)).filter((p) => !isNonzero(p, nonzero))],
      };
      const singular = pivot.sure
        ? undefined
        : { ...state, equations: replacing(pivot.at, ...equationsFor(slope), ...equationsFor(rest)) };
      return [eliminate(regular, pivot.name, rest.negated().over(slope)), singular];
    }
    for (const [at, { factors }] of equations.entries()) {
      const [name, ...others] = unknownsOf(factors[0]);
      const parts = others.length === 0 ? system.split?.(factors[0], name) : undefined;
      if (parts) return [{ ...state, equations: replacing(at, ...equationsFor(parts)) }];
    }
    return finish(state);
  }

  const all = [...system.equations, ...(system.reserved ?? [])];
  const pending: (State | undefined)[] = [
    {
      steps: [],
      equations: all.flatMap((f, i) =>
        equationsFor(f, { reserved: i >= system.equations.length, owner: system.owners?.[i] }),
      ),
      nonzero: withUnknowns([
        ...all.flatMap((f) => factorsOf(f, -1)),
        ...(system.nonzero ?? []).flatMap((f) => factorsOf(f)),
      ]),
    },
  ];
  while (pending.length > 0) {
    const state = pending.pop();
    spend(2000);
    if (state) pending.push(...advance(state).reverse());
  }
  return branches;
}

/** The value of every unknown that a branch solves for, given values for any of the open ones. */
export function backSubstitute(branch: Branch, given: ReadonlyMap<string, Frac> = new Map()): Map<string, Frac> {
  const values = new Map(given);
  for (const [name, value] of branch.steps.toReversed()) {
    const used = value.symbols().filter((other) => values.has(other));
    values.set(name, value.substitute(new Map(used.map((other) => [other, values.get(other)!]))));
  }
  return values;
}
