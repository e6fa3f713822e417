import { equilibriaAt } from "../../analysis/equilibria/points.ts";
import { failureOf } from "../../analysis/workspace/step.ts";
import { plainText } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import type { PointJson } from "../../report/json/equilibria.ts";
import { parameterLookUp } from "../../study/outputs/point.ts";

export interface EquilibriumList {
  /** From the least infection to the most. */
  points: (PointJson & { infected: boolean })[];
  /** Whether the list is proved to lack no isolated equilibrium. */
  complete: boolean;
  /** How an incomplete list was found, or why there is none, and any continuum of equilibria. */
  remarks: string[];
}

/** The equilibria at the parameters `p`. Where there can be no list, it is empty and incomplete, and says why. */
export function listEquilibria(model: Model, p: Float64Array): EquilibriumList {
  try {
    const { points, complete, remarks } = equilibriaAt(model, parameterLookUp(model)(p));
    const onChanges = model.changes.length > 0 ? ["The equilibria are those before the first change."] : [];
    return {
      points: points.map(({ state, infected, stable, eigenvalues }) => ({
        state: Object.fromEntries(state),
        infected,
        stable,
        eigenvalues: [...eigenvalues],
      })),
      complete,
      remarks: [...remarks.map(plainText), ...onChanges],
    };
  } catch (error) {
    const reason = plainText(failureOf("the list of equilibria", error).failure.message);
    return { points: [], complete: false, remarks: [`No equilibria are listed: ${reason}.`] };
  }
}
