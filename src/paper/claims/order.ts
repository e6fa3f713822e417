/** How many partial orders the search looks at. Past that it keeps the best one so far. */
const MOST_STEPS = 200_000;

/**
 * Which of `count` states the rows of a printed matrix stand for: the arrangement with the fewest entries that differ,
 * by branch and bound. `differs(a, b, i, j)` counts against the entry (a, b) standing for the states (i, j). Of equally
 * good arrangements the first in the order of `preferred` is taken.
 */
export function bestOrder(
  size: number,
  preferred: readonly number[],
  differs: (a: number, b: number, i: number, j: number) => number,
): { order: number[]; cost: number } {
  const order: number[] = [];
  const added = (i: number): number => {
    const a = order.length;
    return order.reduce((total, j, b) => total + differs(a, b, i, j) + differs(b, a, j, i), differs(a, a, i, i));
  };
  const best = { order: preferred.slice(0, size), cost: 0 };
  for (const i of best.order) {
    best.cost += added(i);
    order.push(i);
  }
  order.length = 0;
  let steps = 0;
  function extend(cost: number): void {
    if (order.length === size) return void Object.assign(best, { order: [...order], cost });
    const options = preferred.filter((i) => !order.includes(i)).map((i) => ({ i, total: cost + added(i) }));
    steps += options.length;
    for (const { i, total } of options.sort((a, b) => a.total - b.total)) {
      if (total >= best.cost || steps > MOST_STEPS) return;
      order.push(i);
      extend(total);
      order.pop();
    }
  }
  if (best.cost > 0) extend(0);
  return best;
}
