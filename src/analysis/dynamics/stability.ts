/** Local stability at each equilibrium, for general values of the parameters. */
import type { Point } from "../../algebra/signs/domain.ts";
import { ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { mapMatrix } from "../../algebra/matrices/matrix.ts";
import type { Model } from "../../model/model.ts";
import type { ClosedForm } from "../equilibria/closed-form.ts";
import { endemic } from "../equilibria/endemic.ts";
import { plainly, readable } from "../readable/readable.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { need, step, Undecided, type Outcome } from "../workspace/step.ts";
import { characteristic, together, type Characteristic, type Setting } from "./characteristic.ts";
import { reduction, regularSplitting } from "./linearised.ts";
import { apart, closedFormSetting, diseaseFreeSetting, positiveSetting } from "./settings.ts";

export interface Stability extends Characteristic {
  /** The rows of the Jacobian, without counters and without one state of each conserved total. */
  readonly states: readonly string[];
  /** Null where it is too large to show. A state in it stands for its value at the equilibrium. */
  readonly jacobian: Expr[][] | null;
  /**
   * For all values at which the equilibrium exists: "stable", "neutral" (stable but for zero eigenvalues), "not stable",
   * "threshold" (stable or neutral where R0 < 1, and unstable where R0 > 1), or "conditional" on what is not proved.
   */
  readonly verdict: "stable" | "neutral" | "not stable" | "threshold" | "conditional";
  /** Whether it is proved unstable where R0 > 1, whatever the open conditions. */
  readonly unstableAbove: boolean;
  /** For a conditional one: values at which it is unstable. */
  readonly point?: Point;
  readonly uses: readonly string[];
  readonly setting: Setting;
}

const MOST_SHOWN = 12;

function stabilityIn(model: Model, setting: Setting): Stability {
  const found = characteristic(model, setting);
  const { standing, point, uses } = together([...found.eigenvalues, ...found.factors.map(({ overall }) => overall)]);
  const tied = new Set(
    [
      ...found.eigenvalues,
      ...found.factors.map(({ overall }) => overall),
      ...found.factors.flatMap((x) => x.conditions),
    ].map(({ below }) => below),
  );
  const blocks = setting.implies ? (reproductionNumber(model).value?.blocks ?? []) : [];
  const unstableAbove =
    blocks.length > 0 && (regularSplitting(model) !== undefined || blocks.every(({ symbol }) => tied.has(symbol)));
  const isTied = standing === "threshold" || standing === "implied";
  return {
    ...found,
    states: setting.states,
    jacobian:
      setting.states.length <= MOST_SHOWN
        ? mapMatrix(setting.jacobian, (f) =>
            f.isZero() ? ZERO : apart(model, f, setting.implies ? readable : plainly),
          )
        : null,
    verdict:
      standing === "proved"
        ? found.zeros > 0
          ? "neutral"
          : "stable"
        : standing === "never"
          ? "not stable"
          : isTied && unstableAbove
            ? "threshold"
            : "conditional",
    unstableAbove,
    point,
    uses,
    setting,
  };
}

export const diseaseFreeStability = step(
  "the stability of the disease-free state",
  (model) => stabilityIn(model, diseaseFreeSetting(model)),
  40_000_000,
);

export interface EndemicStability {
  /** Undefined for those that have no closed form, which are taken together as any positive equilibrium. */
  readonly form: ClosedForm | undefined;
  readonly stability: Outcome<Stability>;
}

const [MOST_STATES, MOST_WITHOUT_FORM, MOST_FORMS] = [12, 6, 4];

export const endemicStability = step("the stability of the endemic equilibria", (model): EndemicStability[] => {
  const { kept } = reduction(model);
  const { closedForms, polynomials } = need(endemic(model));
  const forms = [...closedForms, ...(polynomials.some(({ absent }) => absent.length === 0) ? [undefined] : [])];
  return forms.map((form, i) => {
    const compute = (): Stability => {
      const most = form ? MOST_STATES : MOST_WITHOUT_FORM;
      if (kept.length > most)
        throw new Undecided(`its characteristic polynomial is written out for up to ${most} states`);
      if (i >= MOST_FORMS) throw new Undecided(`the stability of the first ${MOST_FORMS} equilibria is derived`);
      return stabilityIn(model, form ? closedFormSetting(model, form) : positiveSetting(model));
    };
    return { form, stability: step("its characteristic polynomial", compute, 20_000_000)(model) };
  });
});
