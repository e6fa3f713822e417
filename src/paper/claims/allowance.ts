// How much searching one formula, and one document, may take. The work is counted in the units of the budget.
import { budgetLeft, DEFAULT_BUDGET, withBudget } from "../../algebra/budget.ts";
import type { Paper } from "../paper.ts";

/** For a formula that something identifies, for one that nothing does, and for either once the document's is used up. */
const [IDENTIFIED, ANONYMOUS, LAST_RESORT] = [30_000_000, 2_000_000, 100_000];
/** For all the formulas of each of those two kinds, so that the anonymous ones cannot starve the others. */
const [ALL_IDENTIFIED, ALL_ANONYMOUS] = [300_000_000, 40_000_000];

const accounts = new WeakMap<Paper, { identified: number; anonymous: number }>();

/** Runs a search that asks `isOverdrawn` between its steps, so that it stops with its caches whole. */
export function withAllowance<T>(paper: Paper, isIdentified: boolean, search: (isOverdrawn: () => boolean) => T): T {
  const account = accounts.get(paper) ?? { identified: ALL_IDENTIFIED, anonymous: ALL_ANONYMOUS };
  accounts.set(paper, account);
  const kind = isIdentified ? "identified" : "anonymous";
  const granted = Math.max(LAST_RESORT, Math.min(account[kind], isIdentified ? IDENTIFIED : ANONYMOUS));
  return withBudget(DEFAULT_BUDGET, () => {
    const start = budgetLeft();
    try {
      return search(() => start - budgetLeft() > granted);
    } finally {
      account[kind] -= start - budgetLeft();
    }
  });
}
