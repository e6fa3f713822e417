/** Thrown when an exact computation would take more work than it was given. */
export class TooLarge extends Error {
  override readonly name = "TooLarge";
}

/** A unit is about one operation on a term, so a hundred million take a second or two. */
export const DEFAULT_BUDGET = 200_000_000;

let remaining = Infinity;

/** Draws on the current budget. Work is counted and never timed, so a result is the same on every machine. */
export function spend(units: number): void {
  remaining -= units;
  if (remaining < 0) throw new TooLarge("the formulas grow too large");
}

/** What is left of the current budget, for a search that stops of its own accord. */
export const budgetLeft = (): number => remaining;

/** Runs `task` on at most `units` of the current budget. */
export function withBudget<T>(units: number, task: () => T): T {
  const [outer, granted] = [remaining, Math.min(units, remaining)];
  remaining = granted;
  try {
    return task();
  } finally {
    remaining = outer - (granted - Math.max(remaining, 0));
  }
}

/** Runs `task` on a budget of its own, so that its outcome does not depend on who asked for it. */
export function withOwnBudget<T>(units: number, task: () => T): T {
  const outer = remaining;
  remaining = units;
  try {
    return task();
  } finally {
    remaining = outer;
  }
}

/** The result of `task`, or undefined where it needs more than `units`. */
export function attempt<T>(units: number, task: () => T): T | undefined {
  try {
    return withBudget(units, task);
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}
