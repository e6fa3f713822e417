/** Castillo-Chavez and Song's coefficients as formulas. */
import { constrained, type Constraint, type RationalPoint } from "../../algebra/signs/domain.ts";
import { isZero, ONE, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { solve } from "../../algebra/matrices/linear.ts";
import { mapMatrix, submatrix, transpose, type Matrix } from "../../algebra/matrices/matrix.ts";
import { provedSign, signOf } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { R0, say } from "../../model/message.ts";
import { expand } from "../readable/brackets.ts";
import { compactAtDiseaseFree } from "../threshold/disease-free.ts";
import { freeStem, nameFormula } from "../workspace/glossary.ts";
import { stateIndex, statesIn } from "../workspace/states.ts";
import { infected } from "../structure/infected.ts";
import { jacobian, partial } from "../structure/jacobian.ts";
import { blocksOf } from "../threshold/next-generation.ts";
import { readable } from "../readable/readable.ts";
import { vanishes } from "../structure/solve.ts";
import { need, Undecided, unlessSingular } from "../workspace/step.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { criticalFormula, opened } from "./critical.ts";
import { isDecoupled, jacobianAtDiseaseFree, reduction, regularSplitting, workingDomain } from "./linearised.ts";
import { comparisonOf } from "../workspace/assumptions.ts";
import { citePremise } from "../workspace/premises.ts";

export interface CentreManifold {
  /** The parameter's value at R0 = 1. Every formula here is meant at that value. */
  readonly critical: Expr | null;
  /** The right and left null vectors by state, without their zero entries. */
  readonly w: ReadonlyMap<string, Expr>;
  readonly v: ReadonlyMap<string, Expr>;
  readonly a: Expr;
  readonly b: Expr;
  /**
   * The other strains' reproduction numbers. All here is about the strain that reaches 1 while these are below 1:
   * where one of them leads, the direction may differ.
   */
  readonly rivals: readonly Expr[];
  /** For all values of the other parameters that meet `uses`. "either" comes with values at which it is backward. */
  readonly direction: "forward" | "backward" | "either" | "undecided";
  readonly backwardAt?: RationalPoint;
  readonly uses: readonly string[];
}

export const AT_THRESHOLD = say`${R0} is 1`;
export const REPEATED_ZERO = say`zero is a repeated eigenvalue where ${AT_THRESHOLD}, as where the disease-free states form a family, so no single branch leaves there`;

const [MOST_STATES, LONGEST] = [16, 150];

/** The entries at `unknown` that make those rows of m·x zero, given the entries in `known`. */
function complete(m: Matrix, unknown: number[], known: ReadonlyMap<number, Frac>): [number, Frac][] {
  const pushed = unknown.map((i) => Frac.sum(Array.from(known, ([j, x]) => m[i][j].times(x))).negated());
  const solved = unknown.length > 0 ? solve(submatrix(m, unknown, unknown), pushed) : [];
  if (!solved) throw new Undecided(REPEATED_ZERO, "singular");
  return unknown.map((i, k) => [i, solved[k]]);
}

/** The reproduction numbers of the strains that have no part in the `leading` compartments. */
function rivalsOf(model: Model, leading: readonly string[]): Expr[] {
  const { blocks } = need(reproductionNumber(model));
  const others = blocks.filter(({ states }) => !states.some((state) => leading.includes(state)));
  return blocks.length > 1 ? others.map(({ symbol }) => symbol) : [];
}

/** Proves the sign of a as it stands, and otherwise with the critical value put in. */
function directionOf(
  model: Model,
  a: Frac,
  parameter: string,
  critical: Frac | undefined,
  perron: Frac[],
): Pick<CentreManifold, "direction" | "backwardAt" | "uses"> {
  const premises = regularSplitting(model);
  const found =
    premises &&
    unlessSingular(3_000_000, () => {
      const [whole, domain] = [expand(model, a), workingDomain(model)];
      // A sign holds where a formula has a value, and a rate that may be zero can leave it without one.
      const poles = whole.factors.filter(([p, exponent]) => exponent < 0 && p.termCount === 1);
      if (poles.some(([p]) => provedSign(Frac.fromPoly(p), domain).sign === "nonnegative")) return undefined;
      const plain = provedSign(whole, domain);
      if (plain.sign !== "undecided" || !critical) return plain;
      const root = expand(model, critical);
      const there = (f: Frac): Frac => f.substitute(new Map([[parameter, root]]));
      // At R0 = 1 the zero eigenvalue is the Perron root, whose vectors are nonnegative in the infected states.
      const { high } = domain.intervalOf(parameter);
      const limits = [
        root,
        ...perron.map((f) => there(expand(model, f))),
        ...(high ? [Frac.of(high.value).minus(root)] : []),
      ];
      const known = limits.map((formula, i): Constraint => ({ formula, strict: i === 0, uses: [] }));
      return signOf(there(whole), constrained(domain, ...known.filter(({ formula }) => !formula.constant())));
    });
  if (found?.sign === "mixed") return { direction: "either", backwardAt: found.above, uses: [] };
  if (found?.sign !== "negative" && found?.sign !== "positive") return { direction: "undecided", uses: [] };
  return {
    direction: found.sign === "negative" ? "forward" : "backward",
    uses: [...new Set([...premises!, ...found.uses])],
  };
}

/**
 * With null vectors w and v of the Jacobian, a = Σ v_k w_i w_j ∂²f_k/∂x_i∂x_j and b = v·(dJ/dφ)·w. Both vectors are 1
 * at `pivot`, whose equation is left out: it holds just where R0 = 1, so the critical value need not be put in.
 */
export function centreManifold(model: Model, parameter: string, pivot?: string): CentreManifold {
  const { kept, eliminated } = reduction(model);
  if (kept.length > MOST_STATES)
    throw new Undecided(`the coefficients are written out for up to ${MOST_STATES} states`, "budget");
  if (!isDecoupled(model)) throw new Undecided("the infected equations depend on the others at the disease-free state");
  const J = mapMatrix(need(jacobianAtDiseaseFree(model)), (f) => (vanishes(model, f) ? Frac.ZERO : f));
  const { states } = need(infected(model));
  const [sick, well] = [true, false].map((wanted) =>
    kept.flatMap((x, i) => (states.includes(x) === wanted ? [i] : [])),
  );
  const slopes = mapMatrix(J, (f, i) =>
    sick.includes(i) ? opened(model, f, parameter).derivative(parameter) : Frac.ZERO,
  );
  const moved = blocksOf(submatrix(J, sick, sick), (f) => !f.isZero())
    .map((block) => block.map((k) => sick[k]))
    .filter((block) => submatrix(slopes, block, block).some((row) => row.some((f) => !f.isZero())));
  const place = pivot === undefined ? moved[0]?.[0] : kept.indexOf(pivot);
  if (place === undefined || (pivot === undefined && moved.length > 1)) {
    throw new Undecided(
      say`without values it is not known which part of the infection ${sym(parameter)} takes through the threshold`,
    );
  }

  const [right, left] = [new Map<string, Expr>(), new Map<string, Expr>()];
  const named = (shown: Map<string, Expr>, stem: string, state: string, f: Frac): Frac => {
    if (vanishes(model, f)) return Frac.ZERO;
    const x = readable(model, f);
    if (sizeOf(x) > LONGEST) throw new Undecided("the null vectors are too long to write out", "budget");
    shown.set(state, f.constant() ? x : nameFormula(model, `${stem}_${state}`, x));
    return f.constant() ? f : Frac.variable(toText(shown.get(state)!));
  };
  const [wStem, vStem] = [freeStem(model, ["w", "u", "y", "chi"]), freeStem(model, ["v", "l", "zeta"])];
  const vector = (m: Matrix, shown: Map<string, Expr>, stem: string): Map<number, Frac> => {
    const one = new Map([[place, Frac.ONE]]);
    const entries = [
      ...one,
      ...complete(
        m,
        sick.filter((i) => i !== place),
        one,
      ),
    ].sort(([i], [j]) => i - j);
    return new Map(entries.map(([i, f]) => [i, named(shown, stem, kept[i], f)]));
  };
  const [spread, v] = [vector(J, right, wStem), vector(transpose(J), left, vStem)];
  const w = new Map(Array.from(spread, ([i, f]) => [kept[i], f]));
  for (const [i, f] of complete(J, well, spread)) w.set(kept[i], named(right, wStem, kept[i], f));
  for (const { state, total } of eliminated) {
    w.set(state, named(right, wStem, state, Frac.sum(total.states.map((x) => w.get(x) ?? Frac.ZERO)).negated()));
  }

  const entries = need(jacobian(model));
  const curvature = (row: readonly Expr[]): Frac[] =>
    row.flatMap((entry, i) => {
      const along = w.get(model.states[i]);
      if (isZero(entry) || !along || along.isZero()) return [];
      return statesIn(model, entry).map((x) =>
        compactAtDiseaseFree(model, partial(model, entry, x))
          .times(along)
          .times(w.get(x) ?? Frac.ZERO),
      );
    });
  const a = unlessSingular(3_000_000, () =>
    Frac.sum(
      [...v].map(([k, weight]) => Frac.sum(curvature(entries[stateIndex(model).get(kept[k])!])).times(weight)),
    ).factored(),
  );
  if (!a)
    throw new Undecided("the second derivatives at the disease-free state have no value, or are too large", "singular");
  const b = Frac.sum(
    [...v].flatMap(([k, weight]) => [...spread].map(([i, along]) => slopes[k][i].times(weight).times(along))),
  );
  const critical = criticalFormula(model, parameter);
  const rivals = rivalsOf(
    model,
    [...v.keys()].filter((i) => !v.get(i)!.isZero() && !spread.get(i)!.isZero()).map((i) => kept[i]),
  );
  const judged = directionOf(model, a, parameter, critical, [...spread.values(), ...v.values()]);
  const leads =
    judged.direction === "undecided" ? [] : rivals.map((rival) => citePremise(model, comparisonOf(rival, "<", ONE)));
  const inOrder = (shown: Map<string, Expr>): Map<string, Expr> =>
    new Map(model.states.flatMap((x) => (shown.has(x) ? [[x, shown.get(x)!]] : [])));
  return {
    critical: critical ? readable(model, critical) : null,
    w: inOrder(right),
    v: inOrder(left),
    a: readable(model, a),
    b: readable(model, b),
    rivals,
    ...judged,
    uses: [...leads, ...judged.uses],
  };
}
