// Where the equations allow several contagions, the number for each of them.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import { inOwnNames } from "../structure/flows.ts";
import { survey } from "../structure/infected.ts";
import type { Failure } from "../workspace/step.ts";
import { valueOfR0 } from "./r0-value.ts";
import { reproductionNumber } from "./reproduction-number.ts";
import { hasManyGroups } from "../../model/indices/size.ts";

/** A set of compartments that could be the infection. */
export interface Contagion {
  readonly infected: readonly string[];
  /** Whether it is the one that R0 is given for. */
  readonly taken: boolean;
  /** Its invasion number: R0 with it as the infection, at the state where the rest of the model settles without it. */
  readonly formula: Expr | null;
  readonly value: number | null;
  readonly failure: Failure | undefined;
}

/** Each further one costs a derivation of its own. */
const MOST_CONTAGIONS = 6;

function contagionOf(model: Model, infected: readonly string[], taken: boolean): Contagion {
  const variant: Model = taken ? model : { ...model, infected, diseaseFree: undefined };
  const { value: found, failure } = reproductionNumber(variant);
  const formula = found?.formula ? inOwnNames(variant, found.formula) : null;
  return { infected, taken, formula, value: valueOfR0(variant), failure };
}

/** The possible contagions, the one that is taken first. Empty where there is one only, or the model file chooses. */
export function contagionsOf(model: Model): Contagion[] {
  const found = model.infected || model.newInfections?.size || hasManyGroups(model) ? null : survey(model).value;
  if (!found || found.rivals.length === 0) return [];
  const taken = found.strains.length > 0 && found.states ? [contagionOf(model, found.states, true)] : [];
  return [...taken, ...found.rivals.slice(0, MOST_CONTAGIONS).map((states) => contagionOf(model, states, false))];
}
