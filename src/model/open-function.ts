import { InputError } from "./error.ts";
import type { Model } from "./model.ts";

/** Refuses a model with a function such as f(S, I) that has no formula, since it would pass for a constant. */
export function refuseOpenFunction({ openFunction }: Pick<Model, "openFunction">): void {
  if (!openFunction) return;
  const hint = "check still tests the steps that need no model; to derive, write a model file with a formula for it";
  throw new InputError(openFunction.reason, { place: openFunction.place, hint });
}
