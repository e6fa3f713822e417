// Gillespie's direct method as one generated loop, for a small model whose rates depend on the state alone.
import type { Expr } from "../../algebra/trees/expr.ts";
import type { RandomStream } from "../../floating/random.ts";
import type { Graph, GraphNode } from "../graph.ts";
import { block, JAVASCRIPT } from "../javascript.ts";
import { statements } from "../statements.ts";

/** What an event adds to which places of the state. */
export interface Effect {
  readonly places: readonly number[];
  readonly amounts: readonly number[];
}

/** What the loop reads and moves on. */
export interface Walker {
  t: number;
  /** How many more events the run may have. */
  eventsLeft: number;
  readonly y: Float64Array;
  readonly p: Float64Array;
  readonly random: RandomStream;
}

/**
 * Makes events until `stop`. It returns early where the events or the random pairs are used up or a rate is out of
 * order, and then gives −1. Where an event leaves a negative count, it gives that event's index.
 */
export type DirectLoop = (walker: Walker, stop: number) => number;

/** The source of a `DirectLoop`. Counts and constants are local variables, which V8 keeps in registers. */
export function directSource(graph: Graph, rates: readonly Expr[], effects: readonly Effect[], size: number): string {
  const constants = graph.reachable(rates, (node) => !node.varies).filter((node) => !node.varies);
  const fixed = statements(
    graph,
    constants.map((node) => node.reference),
    JAVASCRIPT,
  );
  const given = (node: GraphNode): string | undefined => {
    if (node.input?.array === "y") return `x${node.input.index}`;
    return node.varies ? undefined : `c${node.id}`;
  };
  const { lines, values } = statements(graph, rates, JAVASCRIPT, { given });
  const places = Array.from({ length: size }, (_, i) => i);
  const last = rates.length - 1;
  const amountAt = ({ places: altered, amounts }: Effect, i: number): number => amounts[altered.indexOf(i)] ?? 0;
  const table = effects.flatMap((effect) => places.map((i) => amountAt(effect, i)));
  const isShort = places.filter((i) => effects.some((effect) => amountAt(effect, i) < 0)).map((i) => `x${i} < 0`);
  // The event is counted and looked up, since the processor would mostly guess a branch on it wrongly.
  const passed = Array.from({ length: last }, (_, k) => `((pick >= sum${k}) | 0)`);
  return `((amounts) => (walker, stop) => ${block([
    "const { y, p, random } = walker, { pairs } = random;",
    "if (random.spent === pairs.length) random.refillPairs();",
    "let spent = random.spent | 0;",
    "let t = +walker.t, left = +walker.eventsLeft, overdrawn = -1;",
    ...places.map((i) => `let x${i} = y[${i}];`),
    ...fixed.lines,
    ...constants.map((node, k) => `const c${node.id} = ${fixed.values[k]};`),
    `while (left > 0 && spent < pairs.length) ${block([
      ...lines,
      ...values.map((value, k) => `const rate${k} = ${value}, sum${k} = ${k > 0 ? `sum${k - 1} + ` : ""}rate${k};`),
      `if (!(${values.map((_, k) => `rate${k} >= 0`).join(" && ")} && sum${last} < Infinity)) break;`,
      `t += sum${last} > 0 ? pairs[spent] / sum${last} : Infinity;`,
      "spent += 2;",
      `if (t >= stop) ${block(["t = stop;", "break;"])}`,
      "left--;",
      `const pick = pairs[spent - 1] * sum${last};`,
      `const event = ${passed.join(" + ") || 0};`,
      ...places.map((i) => `x${i} += amounts[event * ${size} + ${i}];`),
      `if (${isShort.join(" || ") || false}) ${block(["overdrawn = event;", "break;"])}`,
    ])}`,
    ...places.map((i) => `y[${i}] = x${i};`),
    "random.spent = spent;",
    "walker.t = t;",
    "walker.eventsLeft = left;",
    "return overdrawn;",
  ])})(new Float64Array([${table}]))`;
}
