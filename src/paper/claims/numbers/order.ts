import { spend } from "../../../algebra/budget.ts";

/** How many partial orders the search looks at. Past that it keeps the best one so far. */
const MOST_STEPS = 20_000;

export interface Arrangement {
  readonly order: readonly number[];
  readonly cost: number;
}

/**
 * Which states the rows of a printed matrix stand for: the arrangement with the fewest entries that differ, by branch
 * and bound. `differs(a, b, i, j)` counts against the entry (a, b) standing for the states (i, j). Of equally good
 * arrangements the first in the order of `preferred` is taken. Another one counts only if it costs less than `bound`.
 */
export function bestOrder(
  size: number,
  preferred: readonly number[],
  differs: (a: number, b: number, i: number, j: number) => number,
  bound = Infinity,
): Arrangement {
  const added = (order: readonly number[], i: number): number => {
    const a = order.length;
    return order.reduce((total, j, b) => total + differs(a, b, i, j) + differs(b, a, j, i), differs(a, a, i, i));
  };
  const usual = preferred.slice(0, size);
  let best = { order: usual, cost: usual.reduce((total, i, a) => total + added(usual.slice(0, a), i), 0) };
  let steps = 0;
  function extend(order: number[], cost: number): void {
    if (order.length === size) {
      best = { order, cost };
      return;
    }
    const options = preferred.filter((i) => !order.includes(i)).map((i) => ({ i, total: cost + added(order, i) }));
    steps += options.length;
    spend(20 * options.length * (order.length + 1));
    for (const { i, total } of options.sort((a, b) => a.total - b.total)) {
      if (total >= Math.min(best.cost, bound) || steps > MOST_STEPS) return;
      extend([...order, i], total);
    }
  }
  if (best.cost > 0) extend([], 0);
  return best;
}
