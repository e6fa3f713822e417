/** The criterion of Li and Wang (1998) at each equilibrium: as inequalities, and at the given values. */
import { applyFunction } from "../../../algebra/atoms.ts";
import { subsets } from "../../../algebra/matrices/compound.ts";
import { mul, neg, pow, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { Frac } from "../../../algebra/frac.ts";
import { liWangValues, type LiWangValues } from "../../../algebra/matrices/li-wang.ts";
import { mapMatrix, transpose } from "../../../algebra/matrices/matrix.ts";
import { isNeverNegative, provedSign } from "../../../algebra/signs/sign.ts";
import type { Model } from "../../../model/model.ts";
import { bracketNamed } from "../../readable/brackets.ts";
import type { ClosedForm } from "../../equilibria/closed-form.ts";
import { equilibria, type Equilibrium } from "../../equilibria/points.ts";
import { plainly } from "../../readable/readable.ts";
import { need, step, Undecided, unlessSingular } from "../../workspace/step.ts";
import { judge, looseSign, together, type Judgement, type Setting } from "../characteristic.ts";
import { jacobianAt, reduction } from "../linearised.ts";
import { apart, closedFormSetting, diseaseFreeSetting } from "../settings.ts";
import { diseaseFreeStability, endemicStability, type Stability } from "../stability.ts";

/** `formula < 0` for one row or column of the second compound. The judgement is on that. */
export interface Dominance extends Judgement {
  readonly pair: readonly [string, string];
  /** The diagonal entry plus the absolute values of the others. */
  readonly formula: Expr;
}

export interface LiWangInequalities {
  readonly at: ClosedForm | "disease-free";
  /** (−1)^n det J, which must be positive. */
  readonly determinant: Judgement & { readonly formula: Expr | null };
  readonly rows: readonly Dominance[];
  readonly columns: readonly Dominance[];
  /** Whether they prove stability for all values at which the equilibrium exists. */
  readonly certifies: boolean;
  /** What the judgements rest on. */
  readonly uses: readonly string[];
}

const [MOST_FOR_FORMULAS, MOST_FOR_VALUES] = [5, 12];

/** The product of the characteristic polynomial's constant terms. */
function determinantOf({ eigenvalues, zeros, factors }: Stability): LiWangInequalities["determinant"] {
  if (zeros > 0) return { standing: "never", uses: [], formula: ZERO };
  const constants = factors.map(({ degree, conditions }) => conditions.at(degree - 1));
  if (constants.includes(undefined)) return { standing: "open", uses: [], formula: null };
  const judged = [
    ...eigenvalues.flatMap((x) => Array<Judgement>(x.multiplicity).fill(x)),
    ...(constants as Judgement[]),
  ];
  const formula = mul(
    ...eigenvalues.map(({ value, multiplicity }) => pow(neg(value), multiplicity)),
    ...constants.map((x) => x!.formula!),
  );
  const doubtful = judged.filter(({ standing }) => standing !== "proved");
  const belowOne = doubtful.every(({ standing }) => standing === "threshold" || standing === "implied");
  const overall = together(judged);
  return {
    ...(doubtful.length <= 1 ? overall : { standing: belowOne ? "implied" : "open", uses: overall.uses }),
    formula,
  };
}

/** Beyond this many terms in the entries' exact values, a sum is not worth an attempt at proof. */
const FEW_TERMS = 30;

/** Adds what the proof of its sign rests on to `uses`. */
function absoluteValue(model: Model, setting: Setting, f: Frac, uses: string[]): Frac {
  if (f.isZero()) return f;
  const proved =
    looseSign(model, setting, f) ?? unlessSingular(100_000, () => provedSign(setting.exactly(f), setting.domain));
  if (!proved || proved.sign === "undecided") return applyFunction("abs", [f]);
  uses.push(...proved.uses);
  return isNeverNegative(proved.sign) ? f : f.negated();
}

/** A diagonal entry with its exit rate written out, so that the rates to other compartments cancel against it. */
function withRatesOpened(model: Model, f: Frac): Frac {
  const rates = f.denominator().constant() ? f.variables().filter((name) => bracketNamed(model, name)?.poly) : [];
  const opened = f.substitute(new Map(rates.map((name) => [name, bracketNamed(model, name)!.value])));
  return opened.termCount <= f.termCount + 5 ? opened : f;
}

function judgeSum(model: Model, setting: Setting, sum: Frac): Judgement {
  const plain = looseSign(model, setting, sum);
  if (plain?.sign === "negative") return { standing: "proved", uses: plain.uses };
  const whole = sum.hasAtoms() ? undefined : unlessSingular(15_000, () => setting.exactly(sum).negated());
  return whole && whole.termCount <= FEW_TERMS ? judge(setting, () => whole) : { standing: "open", uses: [] };
}

function inequalitiesAt(model: Model, at: LiWangInequalities["at"], stability: Stability): LiWangInequalities {
  const setting = {
    ...(at === "disease-free" ? diseaseFreeSetting(model) : closedFormSetting(model, at)),
    refutes: false,
  };
  const premises = [...(setting.provided ?? [])];
  const { states, jacobian } = setting;
  const pairs = subsets(states.length, 2).map(([i, j]) => [states[i], states[j]] as const);
  const sizes = mapMatrix(jacobian, (f, i, j) =>
    i === j ? withRatesOpened(model, f) : absoluteValue(model, setting, f, premises),
  );
  // Off the diagonal, each entry of the compound is plus or minus one entry of the matrix.
  const linesOf = (m: Frac[][]): Dominance[] => {
    const totals = m.map((line) => Frac.sum(line));
    return subsets(states.length, 2).map(([i, j], k) => {
      const sum = Frac.sum([totals[i], totals[j], m[i][j].negated(), m[j][i].negated()]);
      return { pair: pairs[k], formula: apart(model, sum, plainly), ...judgeSum(model, setting, sum) };
    });
  };
  const [rows, columns, determinant] = [linesOf(sizes), linesOf(transpose(sizes)), determinantOf(stability)];
  const holds = (list: readonly Judgement[]): boolean => list.every(({ standing }) => standing === "proved");
  const uses = [...new Set([...premises, ...[determinant, ...rows, ...columns].flatMap((x) => x.uses)])];
  return { at, determinant, rows, columns, uses, certifies: holds([determinant]) && (holds(rows) || holds(columns)) };
}

function requireOrder(model: Model, most: number, subject: string): void {
  const order = reduction(model).kept.length;
  if (order < 2) throw new Undecided("a second compound needs two states");
  if (order > most) throw new Undecided(`${subject} for up to ${most} states`, "budget");
}

/** At the disease-free state and at each closed form. */
export const liWangInequalities = step(
  "the Li–Wang criterion",
  (model): LiWangInequalities[] => {
    requireOrder(model, MOST_FOR_FORMULAS, "the inequalities are written out");
    const free = diseaseFreeStability(model).value;
    return [
      ...(free ? [inequalitiesAt(model, "disease-free", free)] : []),
      ...(endemicStability(model).value ?? []).flatMap(({ form, stability }) =>
        form && stability.value ? [inequalitiesAt(model, form, stability.value)] : [],
      ),
    ];
  },
  30_000_000,
);

/** At each equilibrium for the given values, beside what its eigenvalues say. */
export const liWangAtValues = step(
  "the Li–Wang criterion",
  (model): (LiWangValues & { equilibrium: Equilibrium })[] => {
    requireOrder(model, MOST_FOR_VALUES, "the measures are computed");
    return need(equilibria(model)).points.flatMap((equilibrium) => {
      const J = jacobianAt(model, equilibrium.state);
      return J.flat().every(Number.isFinite) ? [{ ...liWangValues(J), equilibrium }] : [];
    });
  },
);
