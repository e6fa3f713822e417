/** Local stability at each equilibrium, for general values of the parameters. */
import type { RationalPoint } from "../../algebra/signs/domain.ts";
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { mapMatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import { Frac } from "../../algebra/frac.ts";
import { withOwnBudget } from "../../algebra/budget.ts";
import type { ClosedForm } from "../equilibria/closed-form.ts";
import { endemic } from "../equilibria/endemic.ts";
import { plainly, readable } from "../readable/readable.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { failureOf, need, step, Undecided, type Outcome } from "../workspace/step.ts";
import { judgePolynomial, together, type JudgedPolynomial, type Setting } from "./characteristic.ts";
import { reduction, regularSplitting } from "./linearised.ts";
import { apart, closedFormSetting, diseaseFreeSetting, positiveSetting, writeAtClosedForm } from "./settings.ts";
import { writePolynomial, type WrittenPolynomial } from "./written-polynomial.ts";

export interface LocalVerdict {
  /** The rows of the Jacobian, without counters and without one state of each conserved total. */
  readonly states: readonly string[];
  readonly matrix: Matrix;
  readonly polynomial: JudgedPolynomial;
  /**
   * For all values that meet `uses`, where it exists: "stable", "neutral" (stable but for zero eigenvalues), "not stable",
   * "threshold" (stable or neutral where R0 < 1, and unstable where R0 > 1), or "conditional" on what is not proved.
   */
  readonly verdict: "stable" | "neutral" | "not stable" | "threshold" | "conditional";
  /** Whether it is proved unstable where R0 > 1, whatever the open conditions. */
  readonly unstableAbove: boolean;
  /** For a conditional one: values at which it is unstable. */
  readonly point?: RationalPoint;
  readonly uses: readonly string[];
}

/** A verdict with the formulas behind it. A state in them stands for its value at the equilibrium. */
export interface Stability extends LocalVerdict, WrittenPolynomial {
  /** Null where it is too large to show. */
  readonly jacobian: Expr[][] | null;
  /** The number of zero eigenvalues. */
  readonly zeros: number;
}

function verdictIn(model: Model, setting: Setting): LocalVerdict {
  const polynomial = judgePolynomial(model, setting);
  const { linear, factors, zeros } = polynomial;
  const { standing, point, uses } = together([...linear, ...factors.map(({ overall }) => overall)]);
  const tied = new Set([...linear, ...factors.flatMap((x) => x.judgements)].map(({ below }) => below));
  const blocks = setting.implies ? (reproductionNumber(model).value?.blocks ?? []) : [];
  const isEachTied = blocks.every(({ symbol }) => tied.has(symbol));
  const premises = isEachTied ? [] : regularSplitting(model);
  const unstableAbove = blocks.length > 0 && premises !== undefined;
  const verdict = (): LocalVerdict["verdict"] => {
    if (standing === "proved") return zeros > 0 ? "neutral" : "stable";
    if (standing === "never") return "not stable";
    return standing !== "open" && unstableAbove ? "threshold" : "conditional";
  };
  return {
    states: setting.states,
    matrix: setting.jacobian,
    polynomial,
    verdict: verdict(),
    unstableAbove,
    point,
    uses: [...new Set([...(setting.provided ?? []), ...uses, ...(premises ?? [])])],
  };
}

const MOST_SHOWN = 12;

function written(model: Model, found: LocalVerdict, write: (f: Frac) => Expr, writeEntry = plainly): Stability {
  const polynomial = writePolynomial(model, found.polynomial, write);
  const entry = (f: Frac): Expr => (f.isZero() ? ZERO : apart(model, f, writeEntry));
  const jacobian = found.states.length <= MOST_SHOWN ? mapMatrix(found.matrix, entry) : null;
  return { ...found, ...polynomial, jacobian, zeros: found.polynomial.zeros };
}

const AT_DISEASE_FREE = "the stability of the disease-free state";

/** The verdict alone, which is cheaper than its formulas. */
export const diseaseFreeVerdict = step(
  AT_DISEASE_FREE,
  (model) => verdictIn(model, diseaseFreeSetting(model)),
  40_000_000,
);

export const diseaseFreeStability = step(
  AT_DISEASE_FREE,
  (model) => written(model, need(diseaseFreeVerdict(model)), (f) => apart(model, f), readable),
  40_000_000,
);

export interface EndemicStability<T = Stability> {
  /** Undefined for those that have no closed form, which are taken together as any positive equilibrium. */
  readonly form: ClosedForm | undefined;
  readonly stability: Outcome<T>;
}

const [MOST_STATES, MOST_WITHOUT_FORM, MOST_FORMS] = [12, 6, 4];
const AT_ENDEMIC = "the stability of the endemic equilibria";

/** A part of a step that fails by itself, on a budget of its own. */
function forOneForm<T>(compute: () => T): Outcome<T> {
  try {
    return { value: withOwnBudget(20_000_000, compute) };
  } catch (error) {
    return failureOf("its characteristic polynomial", error);
  }
}

/** The verdicts alone. */
export const endemicVerdicts = step(AT_ENDEMIC, (model): EndemicStability<LocalVerdict>[] => {
  const { kept } = reduction(model);
  const { closedForms, polynomials } = need(endemic(model));
  const forms = [...closedForms, ...(polynomials.some(({ absent }) => absent.length === 0) ? [undefined] : [])];
  return forms.map((form, i) => ({
    form,
    stability: forOneForm(() => {
      const most = form ? MOST_STATES : MOST_WITHOUT_FORM;
      if (kept.length > most)
        throw new Undecided(`its characteristic polynomial is written out for up to ${most} states`, "budget");
      if (i >= MOST_FORMS)
        throw new Undecided(`the stability of the first ${MOST_FORMS} equilibria is derived`, "budget");
      return verdictIn(model, form ? closedFormSetting(model, form) : positiveSetting(model));
    }),
  }));
});

export const endemicStability = step(AT_ENDEMIC, (model): EndemicStability[] =>
  need(endemicVerdicts(model)).map(({ form, stability }) => {
    const write = (f: Frac): Expr => (form ? writeAtClosedForm(model, form, f) : apart(model, f));
    return { form, stability: forOneForm(() => written(model, need(stability), write)) };
  }),
);
