import { call, div, isZero, neg, num, ONE, PI, sub, ZERO, type Condition, type Expr } from "../algebra/trees/expr.ts";
import { toText } from "../algebra/trees/text.ts";
import { comparedIn } from "../algebra/trees/walk.ts";
import { derivativesAlong } from "./derivatives.ts";
import {
  foldGraph,
  referenceTo,
  replaceInputs,
  rewriteGraph,
  WITH_STATE,
  WITH_TIME,
  type Graph,
  type GraphNode,
} from "./graph.ts";
import { isStaircase } from "./time/lookups.ts";
import { edgesOfStep, staircaseOfState } from "./time/staircases.ts";

/**
 * A switch is the difference of two formulas that are compared, and its mode is the sign of that difference. A solver
 * holds the modes fixed during a step, so that it only ever sees smooth equations.
 */
export interface Switch {
  /** The difference as written, which is a function of time alone for a time switch. */
  readonly difference: Expr;
  /** The same with the switches inside it held at their modes. */
  readonly held: Expr;
  /** The index of its mode in `p`. */
  readonly slot: number;
  /** For a staircase of time, whose `difference` and mode are its value: what vanishes at the ends of the held step. */
  readonly edges?: readonly Expr[];
}

/** The formulas whose zeros are where the switches flip. */
export const guardsOf = (switches: readonly Switch[]): Expr[] => switches.flatMap(({ held, edges }) => edges ?? held);

const choice = (left: Expr, relation: "<=" | ">=", right: Expr, then: Expr, otherwise: Expr): Expr => ({
  kind: "if",
  condition: { kind: "comparison", relation, left, right },
  then,
  otherwise,
});

/** `abs`, `min`, `max` and the staircases of the state as choices. */
function asChoice(x: Expr, graph: Graph): Expr {
  if (x.kind !== "call") return x;
  if (isStaircase(x.name) && graph.varies(x.args[0]) & WITH_STATE) return staircaseOfState(x.name, x.args[0]);
  if (x.name === "abs") return choice(x.args[0], ">=", ZERO, x.args[0], neg(x.args[0]));
  if (x.name !== "min" && x.name !== "max") return x;
  return x.args.reduce((a, b) => graph.add(choice(a, x.name === "min" ? "<=" : ">=", b, a, b)));
}

/** The references with each comparison that varies replaced by one of a mode. Modes take slots from `firstSlot` on. */
export function holdSwitches(
  graph: Graph,
  references: readonly Expr[],
  firstSlot: number,
): { held: Expr[]; switches: Switch[] } {
  const switches = new Map<string, Switch>();
  const hold = (written: Condition, inner: Condition): Condition => {
    if (written.kind === "not")
      return { ...written, operand: hold(written.operand, (inner as typeof written).operand) };
    if (written.kind !== "comparison") {
      return { ...written, parts: written.parts.map((part, i) => hold(part, (inner as typeof written).parts[i])) };
    }
    // What follows from the parameters and from other modes needs no mode of its own: `if(if(I > 9, 1, 0) > 0, …)`.
    const { left, right } = inner as typeof written;
    if (!graph.varies(left) && !graph.varies(right)) return inner;
    // `a < b` and `b < a` share one switch.
    const reversed = toText(written.left) > toText(written.right);
    const differenceOf = ({ left, right }: typeof written): Expr =>
      graph.add(reversed ? sub(right, left) : sub(left, right));
    const difference = differenceOf(written);
    const key = toText(difference);
    if (!switches.has(key)) {
      switches.set(key, { difference, held: differenceOf(inner as typeof written), slot: firstSlot + switches.size });
    }
    const mode = graph.input("p", switches.get(key)!.slot);
    return { ...written, left: reversed ? ZERO : mode, right: reversed ? mode : ZERO };
  };
  const choices = rewriteGraph(graph, references, (x, node) => (node.varies ? asChoice(x, graph) : x));
  const holdStep = (name: string, inner: Expr, node: GraphNode): Expr => {
    const slot = firstSlot + switches.size;
    const step = graph.input("p", slot);
    const edges = edgesOfStep(name, inner, step).map((edge) => graph.add(edge));
    switches.set(`step of ${node.id}`, { difference: referenceTo(node), held: step, slot, edges });
    return step;
  };
  const held = rewriteGraph(graph, choices, (x, node) => {
    const { operation, varies } = node;
    if (x.kind === "if" && operation.kind === "if") return { ...x, condition: hold(operation.condition, x.condition) };
    const isOfTime = x.kind === "call" && isStaircase(x.name) && varies === WITH_TIME && graph.varies(x.args[0]) !== 0;
    return isOfTime ? holdStep(x.name, x.args[0], node) : x;
  });
  return { held, switches: [...switches.values()] };
}

/** The times at which a step must end, lest it pass over a switch or a short pulse. */
export interface Landmarks {
  /** Pairs of a time and a period, which is 0 where the time does not recur. Both are formulas of parameters. */
  readonly known: [Expr, Expr][];
  /** Functions of time whose changes of sign must be searched for. */
  readonly searched: Expr[];
  /** The angles of the sines and cosines among them. */
  readonly angles: Expr[];
}

const hasFunctionOfTime = (graph: Graph, x: Expr): boolean =>
  graph.reachable([x]).some(({ varies, operation }) => varies && operation.kind === "call");

/**
 * A formula of time has its features where a sum inside it vanishes or turns, as `t - 100` does in
 * `exp(-(t - 100)^2)`, where a product of two such formulas turns, and at the quarter periods of a sine or cosine.
 * Where these are linear in time they are solved. With its switches held, a formula that is linear piece by piece is
 * solved too, in terms of the modes.
 */
export function landmarksOf(graph: Graph, references: readonly Expr[]): Landmarks {
  const slopeOf = (x: Expr): Expr => derivativesAlong(graph, [x], () => ONE)[0];
  const atZero = (x: Expr): Expr => replaceInputs(graph, [x], ({ array }) => (array === "t" ? ZERO : undefined))[0];
  const { known, searched, angles }: Landmarks = { known: [], searched: [], angles: [] };
  const isPiecewise = foldGraph<boolean>(graph, references, (node, of) => {
    const x = node.operation;
    const switches = x.kind === "if" && comparedIn(x.condition).some((side) => graph.varies(side));
    const steps = x.kind === "call" && isStaircase(x.name) && node.varies !== 0;
    return switches || steps || node.operands.some(of);
  });

  /** Adds the times at which `x` is a multiple of `spacing`, if it is linear. `node` is the formula that it stands in. */
  function solveLinear(node: GraphNode, x: Expr, spacing: Expr): boolean {
    const slope = slopeOf(x);
    if (isPiecewise(node) || graph.varies(slope)) return false;
    if (!isZero(slope)) known.push([graph.add(neg(div(atZero(x), slope))), graph.add(div(spacing, slope))]);
    return true;
  }

  /** Each derivative shows where the one before it may pass zero twice between two samples. */
  function watchSign(node: GraphNode, x: Expr): void {
    if (solveLinear(node, x, ZERO)) return;
    const slope = slopeOf(x);
    searched.push(x, slope);
    if (!hasFunctionOfTime(graph, slope)) searched.push(slopeOf(slope));
  }

  function watchAngle(node: GraphNode, angle: Expr): void {
    if (solveLinear(node, angle, div(PI, num(2)))) return;
    searched.push(graph.add(call("sin", angle)), graph.add(call("cos", angle)));
    angles.push(angle);
  }

  for (const node of graph.reachable(references)) {
    if (node.varies !== WITH_TIME) continue;
    const x = node.operation;
    const joinsTwo = x.kind !== "if" && node.operands.filter(({ varies }) => varies).length > 1;
    if (x.kind === "sum") watchSign(node, referenceTo(node));
    else if (joinsTwo) searched.push(slopeOf(referenceTo(node)));
    else if (x.kind === "call" && x.name === "log") watchSign(node, graph.add(sub(x.args[0], ONE)));
    else if (x.kind === "call" && (x.name === "sin" || x.name === "cos")) watchAngle(node, x.args[0]);
  }
  return { known, searched, angles };
}
