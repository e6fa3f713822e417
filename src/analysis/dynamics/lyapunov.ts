/** A Lyapunov function for the disease-free state, from the left Perron vector (Shuai and van den Driessche 2013). */
import { attempt } from "../../algebra/budget.ts";
import { constrained, type Constraint, type Domain, type Point } from "../../algebra/signs/domain.ts";
import { add, isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { allOf, decidePositive, TOO_LARGE } from "../../algebra/signs/inequality.ts";
import { solve } from "../../algebra/matrices/linear.ts";
import { multiply, submatrix, support } from "../../algebra/matrices/matrix.ts";
import { isNeverNegative, provedSign } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { compact, expand } from "../readable/brackets.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { counters } from "../structure/flows.ts";
import { exact, stateIndex } from "../workspace/formulas.ts";
import { compactInverse, linearisation, nextGeneration } from "../threshold/next-generation.ts";
import { readable } from "../readable/readable.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { vanishes } from "../structure/solve.ts";
import { need, step, Undecided, unlessSingular } from "../workspace/step.ts";
import { signedTree, termsIn } from "../structure/terms.ts";
import { reduction, regularSplitting, workingDomain } from "./linearised.ts";
import { balances, belowCeiling } from "./regions.ts";
import { diseaseFreeStability } from "./stability.ts";
import { weightedSum } from "./totals.ts";
import { positivity } from "./well-posedness.ts";

export interface Lyapunov {
  /** Q = c·x, where c is a left Perron vector of K. Null where c has no short formula. */
  readonly function: Expr | null;
  /** f = (F − V)x − x′ by infected state, without its zero entries. Then Q′ ≤ (R0 − 1)·cVx − c·f. */
  readonly shortfall: ReadonlyMap<string, Expr>;
  /** The invariant region: nonnegative states, and each formula at most its bound, or equal to it. */
  readonly region: readonly { readonly formula: Expr; readonly bound: Expr; readonly isConserved: boolean }[];
  /** For R0 < 1, throughout the region: the state attracts everything, or the infection at least dies out. */
  readonly verdict: "globally stable" | "infection dies out" | "not proved";
  /** What stands in the way of a stronger verdict. */
  readonly obstacle: string | null;
  /** Where an entry of f is negative. */
  readonly point?: Point;
  readonly uses: readonly string[];
}

const [MOST_ROWS, LONGEST] = [12, 60];

/** The weights for one strain. With a matrix of rank one they are any row, and otherwise they are written through R. */
function perronRow(model: Model, K: readonly (readonly Frac[])[], rows: number[], radius: Frac): Frac[] | undefined {
  const [first, ...others] = rows;
  const isMultiple = (i: number): boolean =>
    K[i].every((f, j) => vanishes(model, f.times(K[first][first]).minus(K[first][j].times(K[i][first]))));
  if (!K[first][first].isZero() && others.every(isMultiple)) return K[first].map((f) => f.over(K[first][first]));
  if (rows.length > 3) return undefined;
  const shifted = others.map((j) => others.map((i) => (i === j ? radius.minus(K[i][j]) : K[i][j].negated())));
  const rest = solve(
    shifted,
    others.map((j) => K[first][j]),
  );
  if (!rest) return undefined;
  const weights = [Frac.ONE, ...rest];
  const [image] = multiply(
    [weights],
    rows.map((i) => K[i]),
  );
  return image.map((f, j) => (rows.includes(j) ? weights[rows.indexOf(j)] : f.over(radius)));
}

function functionOf(model: Model): Expr | undefined {
  const { infected } = need(nextGeneration(model));
  const inverse = infected.length <= MOST_ROWS ? compactInverse(model).value : null;
  const { blocks } = need(reproductionNumber(model));
  if (!inverse || blocks.length === 0 || blocks.some(({ formula }) => !formula)) return undefined;
  const K = multiply(need(linearisation(model)).F, inverse);
  const strains = blocks.map(({ states }) => states.map((state) => infected.indexOf(state)));
  const arrivals = K.flatMap((row, i) => (support(row).length > 0 ? [i] : []));
  const isApart = (rows: number[]): boolean =>
    submatrix(
      K,
      rows,
      arrivals.filter((j) => !rows.includes(j)),
    )
      .flat()
      .every((f) => f.isZero());
  if (!strains.every(isApart)) return undefined;
  const parts = strains.map((rows, k) => perronRow(model, K, rows, Frac.variable(toText(blocks[k].symbol))));
  if (parts.includes(undefined)) return undefined;
  const weights = infected.map((_, j) => readable(model, Frac.sum(parts.map((part) => part![j]))));
  if (weights.some((x) => sizeOf(x) > LONGEST)) return undefined;
  return weightedSum(model, infected, weights);
}

const compactRate = (model: Model, state: string, lookUp?: (name: string) => Frac | undefined): Frac =>
  Frac.sum(termsIn(model, state).map((term) => compact(model, signedTree(term), lookUp)));

const isNonnegative = (f: Frac, domain: Domain, uses: string[]): boolean => {
  const proved = provedSign(f, domain);
  uses.push(...proved.uses);
  return isNeverNegative(proved.sign);
};

/** The uninfected states that cannot rise above their disease-free values, as long as none of them has. */
function cappedStates(
  model: Model,
  uninfected: readonly string[],
  domain: Domain,
  uses: string[],
): Map<string, Constraint> {
  const { compact: levels } = need(diseaseFree(model));
  const filled = uninfected.filter((state) => !levels.get(state)!.isZero());
  const caps = new Map(filled.map((state) => [state, belowCeiling([state], expand(model, levels.get(state)!))]));
  for (let before = Infinity; caps.size < before;) {
    before = caps.size;
    for (const state of [...caps.keys()]) {
      const level = new Map([[state, expand(model, levels.get(state)!)]]);
      const holds = unlessSingular(600_000, () => {
        const rate = expand(model, compactRate(model, state)).substitute(level);
        const near = [...domain.constraints, ...caps.values()].filter(({ formula }) =>
          formula.symbols().some((x) => stateIndex(model).has(x) && rate.dependsOn(x)),
        );
        const constraints = [...near, ...workingDomain(model).constraints].map((x) => ({
          ...x,
          formula: x.formula.substitute(level),
        }));
        return isNonnegative(rate.negated(), { ...domain, constraints }, uses);
      });
      if (!holds) caps.delete(state);
    }
  }
  return caps;
}

/** Whether the uninfected states obey linear equations once the infected ones are zero. */
function isLinearWithout(model: Model, infected: readonly string[], uninfected: readonly string[]): boolean {
  const hasState = (f: Frac): boolean => f.symbols().some((name) => stateIndex(model).has(name));
  return uninfected.every((state) => {
    const rate = compactRate(model, state, (name) => (infected.includes(name) ? Frac.ZERO : undefined));
    return rate.symbols().every((name) => !stateIndex(model).has(name) || !hasState(rate.derivative(name)));
  });
}

/**
 * If f ≥ 0 on an invariant region, x′ ≤ (F − V)x there, and x tends to zero for R0 < 1 by comparison. If the region is
 * also bounded, and the system without infection is linear and stable, every solution in it tends to the state.
 */
export const lyapunov = step(
  "the Lyapunov function",
  (model): Lyapunov => {
    reduction(model);
    const { infected } = need(nextGeneration(model));
    const { F, V } = need(linearisation(model));
    const premises = regularSplitting(model);
    if (!premises)
      throw new Undecided("it is not proved that F is nonnegative and V an M-matrix at a state without infection");
    const uninfected = model.states.filter((state) => !infected.includes(state) && !counters(model).has(state));
    const gaps = infected
      .map((state, i) => {
        const linear = infected.map((x, j) => F[i][j].minus(V[i][j]).times(Frac.variable(x)));
        const gap = Frac.sum(linear).minus(compactRate(model, state));
        const opened = expand(model, gap);
        const whole = attempt(1_000_000, () => opened.factored()) ?? opened;
        return { state, gap: whole.termCount < gap.termCount ? whole : gap, whole };
      })
      .filter(({ whole }) => !whole.isZero());

    const uses = [...premises];
    const { state: point } = need(diseaseFree(model));
    const totals = (balances(model).value ?? []).flatMap(
      ({ states, symbol, conserved, ceiling, provided, uses: own }) => {
        const bound = conserved
          ? readable(model, exact(model, add(...states.map((x) => point.get(x)!))))
          : provided.length === 0
            ? ceiling
            : null;
        uses.push(...(bound ? own : []));
        return bound && !isZero(bound) ? [{ states, formula: symbol, bound, isConserved: conserved }] : [];
      },
    );
    const within = constrained(
      workingDomain(model),
      ...totals.map(({ states, bound }) => belowCeiling(states, exact(model, bound))),
    );
    const isEnough = attempt(4_000_000, () => gaps.every(({ whole }) => isNonnegative(whole, within, uses)));
    const caps = isEnough ? new Map<string, Constraint>() : cappedStates(model, uninfected, within, uses);
    const domain = constrained(within, ...caps.values());
    const decision = isEnough
      ? allOf([])
      : (attempt(8_000_000, () => allOf(gaps.map(({ whole }) => decidePositive(whole, domain, false)))) ?? TOO_LARGE);

    const faces = (positivity(model).value ?? []).filter(({ state }) => !counters(model).has(state));
    const staysNonnegative =
      faces.length > 0 && faces.every(({ verdict, provided }) => verdict === "holds" && provided.length === 0);
    const isBounded = uninfected.every(
      (state) => caps.has(state) || totals.some(({ states }) => states.includes(state)),
    );
    const failure = !staysNonnegative
      ? "it is not proved that the states stay nonnegative"
      : decision.verdict === "holds"
        ? null
        : decision.verdict === "fails"
          ? "f is negative in part of the region"
          : "it is not proved that f is nonnegative";
    const weakness =
      failure ??
      (!isBounded
        ? "it is not proved that the uninfected states stay bounded"
        : !unlessSingular(2_000_000, () => isLinearWithout(model, infected, uninfected))
          ? "the system without infection is not linear"
          : diseaseFreeStability(model).value?.verdict === "threshold" && diseaseFreeStability(model).value!.zeros === 0
            ? null
            : "the state is not proved to attract the solutions without infection");
    return {
      function: unlessSingular(3_000_000, () => functionOf(model)) ?? null,
      shortfall: new Map(gaps.length <= MOST_ROWS ? gaps.map(({ state, gap }) => [state, readable(model, gap)]) : []),
      region: [
        ...totals.map(({ formula, bound, isConserved }) => ({ formula, bound, isConserved })),
        ...Array.from(caps.keys(), (state) => ({ formula: sym(state), bound: point.get(state)!, isConserved: false })),
      ],
      verdict: failure ? "not proved" : weakness ? "infection dies out" : "globally stable",
      obstacle: weakness,
      point: decision.point,
      uses: failure
        ? []
        : [
            ...new Set([
              ...uses,
              ...decision.uses,
              ...faces.flatMap((face) => face.uses),
              ...(diseaseFreeStability(model).value?.uses ?? []),
            ]),
          ],
    };
  },
  40_000_000,
);
