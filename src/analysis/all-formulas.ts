import type { Model } from "../model/model.ts";
import { usualCentreManifold } from "./dynamics/bifurcation.ts";
import { imbalances } from "./dynamics/imbalances.ts";
import { outbreak } from "./dynamics/integrals.ts";
import { liWangInequalities } from "./dynamics/criteria/li-wang.ts";
import { lyapunov } from "./dynamics/criteria/lyapunov.ts";
import { balances } from "./dynamics/regions.ts";
import { sensitivity } from "./dynamics/sensitivity.ts";
import { diseaseFreeStability, endemicStability } from "./dynamics/stability.ts";
import { positivity } from "./dynamics/well-posedness.ts";
import { endemic } from "./equilibria/endemic.ts";
import { flows } from "./structure/flows.ts";
import { infected } from "./structure/infected.ts";
import { compound, jacobian } from "./structure/jacobian.ts";
import { split } from "./structure/new-infections.ts";
import { invasionNumbers } from "./dynamics/criteria/invasion.ts";
import { ultimateBounds } from "./theorems/bounds.ts";
import { theorems } from "./theorems/theorems.ts";
import { diseaseFree } from "./threshold/disease-free.ts";
import { hypotheses } from "./threshold/hypotheses.ts";
import { inverseOfV, matrixK, nextGeneration } from "./threshold/next-generation.ts";
import { relatedNumbers } from "./threshold/related-numbers.ts";
import { nextGenerationMatrix, reproductionNumber } from "./threshold/reproduction-number.ts";
import { sharingFormulas } from "./workspace/reuse.ts";
import { extinctionFormulas } from "./chance/branching.ts";
import { fold } from "./equilibria/fold.ts";
import { hasManyGroups } from "../model/indices/size.ts";
import { growthFormula } from "./dynamics/criteria/growth-rate.ts";

/** The steps that give formulas. None reads the parameters' values, except through `byValues`. */
const FORMULA_STEPS: readonly ((model: Model) => unknown)[] = [
  flows,
  jacobian,
  infected,
  diseaseFree,
  split,
  nextGeneration,
  inverseOfV,
  matrixK,
  reproductionNumber,
  nextGenerationMatrix,
  hypotheses,
  relatedNumbers,
  endemic,
  diseaseFreeStability,
  endemicStability,
  compound,
  liWangInequalities,
  usualCentreManifold,
  lyapunov,
  sensitivity,
  positivity,
  balances,
  imbalances,
  outbreak,
  invasionNumbers,
  ultimateBounds,
  theorems,
  fold,
  growthFormula,
  extinctionFormulas,
];

/**
 * Derives all the formulas in one fixed order, and then gives a view of them. The JSON and the documents both start
 * here, so they have the same results under the same abbreviations.
 */
export const withAllFormulas = sharingFormulas(async (model) => {
  // With many groups the Jacobian is too large to print, and is derived only where numbers need it.
  const steps = FORMULA_STEPS.filter((formulaStep) => formulaStep !== jacobian || !hasManyGroups(model));
  for (const formulaStep of steps) await formulaStep(model);
});
