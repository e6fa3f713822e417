// Formulas that bound a formula over a stretch of time in which the state stays as it is: interval arithmetic
// (Moore 1966), written into the graph so that it runs as generated code.
import {
  add,
  call,
  div,
  mul,
  neg,
  num,
  ONE,
  pow,
  sub,
  ZERO,
  type Condition,
  type Expr,
} from "../../algebra/trees/expr.ts";
import type { FunctionName } from "../../algebra/trees/functions.ts";
import { foldGraph, rewriteGraph, WITH_TIME, type Graph, type GraphNode } from "../graph.ts";
import { allHold, chosen, compared } from "../pieces/formulas.ts";
import { lookupNamed } from "../time/lookups.ts";

/** References to the least and the greatest value. For a constant they are one object. NaN means no bound. */
export type Ends = readonly [low: Expr, high: Expr];

const INFINITE = div(ONE, ZERO);
const HALF = num(0.5);

const least = (...xs: Expr[]): Expr => call("min", ...xs);
const greatest = (...xs: Expr[]): Expr => call("max", ...xs);
const spanOf = (xs: Expr[]): Ends => (xs.length === 1 ? [xs[0], xs[0]] : [least(...xs), greatest(...xs)]);
const distinct = ([low, high]: Ends): Expr[] => (low === high ? [low] : [low, high]);
const atCorners = (a: Ends, b: Ends, f: (x: Expr, y: Expr) => Expr): Expr[] =>
  distinct(a).flatMap((x) => distinct(b).map((y) => f(x, y)));
const nearestZero = ([low, high]: Ends): Expr => greatest(low, least(high, ZERO));

type Rule = (name: string, args: Ends[]) => Ends;

const rising: Rule = (name, args) => [
  call(name, ...args.map(([low]) => low)),
  call(name, ...args.map(([, high]) => high)),
];
const risingFromZero: Rule = (name, [[low, high]]) => [call(name, greatest(low, ZERO)), call(name, high)];

/** A sine or cosine changes no faster than its argument. */
const wave: Rule = (name, [[low, high]]) => {
  const [middle, reach] = [call(name, mul(HALF, add(low, high))), mul(HALF, sub(high, low))];
  return [greatest(neg(ONE), sub(middle, reach)), least(ONE, add(middle, reach))];
};

/** The graph has expm1 too, and writes mod by floor. */
const RULES: Record<Exclude<FunctionName, "mod"> | "expm1", Rule> = {
  exp: rising,
  expm1: rising,
  tanh: rising,
  floor: rising,
  ceil: rising,
  min: rising,
  max: rising,
  log: risingFromZero,
  sqrt: risingFromZero,
  sin: wave,
  cos: wave,
  abs: (_, [x]) => [call("abs", nearestZero(x)), greatest(neg(x[0]), x[1])],
};

/** The condition that another one has this truth throughout. */
function throughout(condition: Condition, truth: boolean, endsOf: (x: Expr) => Ends): Condition {
  if (condition.kind === "not") return throughout(condition.operand, !truth, endsOf);
  if (condition.kind !== "comparison") {
    const kind = (condition.kind === "and") === truth ? "and" : "or";
    return { kind, parts: condition.parts.map((part) => throughout(part, truth, endsOf)) };
  }
  const [[a, b], [c, d]] = [endsOf(condition.left), endsOf(condition.right)];
  const [below, atMost, above, atLeast] = [
    compared(b, "<", c),
    compared(b, "<=", c),
    compared(a, ">", d),
    compared(a, ">=", d),
  ];
  const [equal, apart] = [allHold(atMost, atLeast), { kind: "or", parts: [below, above] } as const];
  const [holds, fails] = {
    "<": [below, atLeast],
    "<=": [atMost, above],
    ">": [above, atMost],
    ">=": [atLeast, below],
    "==": [equal, apart],
    "!=": [apart, equal],
  }[condition.relation];
  return truth ? holds : fails;
}

function endsOfOperation(x: Expr, endsOf: (x: Expr) => Ends): Ends {
  switch (x.kind) {
    case "sum":
      return [add(...x.terms.map((term) => endsOf(term)[0])), add(...x.terms.map((term) => endsOf(term)[1]))];
    case "product":
      return x.factors.map(endsOf).reduce((a, b) => spanOf(atCorners(a, b, mul)));
    case "quotient": {
      const below = endsOf(x.denominator);
      const [low, high] = spanOf(atCorners(endsOf(x.numerator), below, div));
      if (below[0] === below[1]) return [low, high];
      const hasNoPole = compared(nearestZero(below), "!=", ZERO);
      return [chosen(hasNoPole, low, neg(INFINITE)), chosen(hasNoPole, high, INFINITE)];
    }
    case "power": {
      const [base, exponent] = [endsOf(x.base), endsOf(x.exponent)];
      // A base below 0 has powers only with a whole exponent, and those are monotone on each side of 0.
      const isWhole = compared(call("floor", exponent[0]), "==", exponent[1]);
      const low = base[0] === base[1] ? base[0] : chosen(isWhole, base[0], greatest(base[0], ZERO));
      const inner = nearestZero(base);
      return spanOf([...atCorners([low, base[1]], exponent, pow), ...atCorners([inner, inner], exponent, pow)]);
    }
    case "if": {
      const [then, otherwise] = [endsOf(x.then), endsOf(x.otherwise)];
      const [holds, fails] = [true, false].map((truth) => throughout(x.condition, truth, endsOf));
      const end = (k: number, either: Expr): Expr => chosen(holds, then[k], chosen(fails, otherwise[k], either));
      return [end(0, least(then[0], otherwise[0])), end(1, greatest(then[1], otherwise[1]))];
    }
    case "call":
      return RULES[x.name as keyof typeof RULES](x.name, x.args.map(endsOf));
    default:
      return endsOf(x);
  }
}

/** The ends of each reference for the times from `from` to `to`. No table may have a row strictly between those. */
export function boundsOver(graph: Graph, references: readonly Expr[], from: Expr, to: Expr): Ends[] {
  const middle = graph.add(add(mul(HALF, add(from, to)), num(graph.scope.start ?? 0)));
  const isRow = (x: Expr): boolean => x.kind === "call" && lookupNamed(x.name)?.kind === "row";
  const held = rewriteGraph(graph, references, (x) => (x.kind === "call" && isRow(x) ? call(x.name, middle) : x));

  function endsBy(of: (node: GraphNode) => Ends, x: Expr): Ends {
    if (!(graph.varies(x) & WITH_TIME)) return [x, x];
    const [low, high] = of(graph.nodeOf(x)!);
    return x.kind === "negation" ? [neg(high), neg(low)] : [low, high];
  }
  const found = foldGraph<Ends>(graph, held, (node, of) => {
    if (!(node.varies & WITH_TIME)) return [node.reference, node.reference];
    if (node.input) return [from, to];
    const [low, high] = endsOfOperation(node.operation, (x) => endsBy(of, x));
    return [graph.add(low), graph.add(high)];
  });
  return held.map((x) => endsBy(found, x));
}
