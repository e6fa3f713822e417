/**
 * The strongly connected components of a graph on 0, …, n − 1, each in ascending order. An edge between two
 * components goes from an earlier to a later one. Tarjan's (1972) method, without recursion.
 */
export function stronglyConnected(n: number, successors: (i: number) => readonly number[]): number[][] {
  const components: number[][] = [];
  const number = new Array<number>(n).fill(0);
  const lowest = new Array<number>(n).fill(0);
  const open: number[] = [];
  const path: { node: number; next: readonly number[]; done: number }[] = [];
  let visited = 0;
  const enter = (node: number): void => {
    visited++;
    number[node] = visited;
    lowest[node] = visited;
    open.push(node);
    path.push({ node, next: successors(node), done: 0 });
  };
  // Going down from the last node leaves unrelated components in ascending order.
  for (let start = n - 1; start >= 0; start--) {
    if (number[start] === 0) enter(start);
    while (path.length > 0) {
      const step = path[path.length - 1];
      const { node, next } = step;
      if (step.done === next.length) {
        path.pop();
        if (lowest[node] < number[node]) continue;
        const component = open.splice(open.lastIndexOf(node));
        for (const member of component) lowest[member] = Infinity;
        components.push(component.sort((a, b) => a - b));
      } else if (number[next[step.done]] === 0) enter(next[step.done]);
      else {
        lowest[node] = Math.min(lowest[node], lowest[next[step.done]]);
        step.done++;
      }
    }
  }
  return components.reverse();
}
