import type { Model } from "../model.ts";

/** The most groups that mix, each with every other, for which formulas are derived element by element. */
export const MOST_GROUPS_DERIVED = 20;

/** Whether a model has more groups than that. Its results are then formulas in indices, or numbers. */
export function hasManyGroups({ expansion }: Pick<Model, "expansion">): boolean {
  const families = [...(expansion?.families.values() ?? [])];
  const hasMany = families.some(({ isState, elements }) => isState && elements.length > MOST_GROUPS_DERIVED);
  // A chain of stages has few parameters, and its formulas stay short.
  return hasMany && families.some(({ isState, elements }) => !isState && elements.length > MOST_GROUPS_DERIVED);
}
