import type { Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import { groupBy } from "../../analysis/structure/terms.ts";
import { operatorOf, type Graph, type GraphNode } from "../graph.ts";
import { rollLoops, type Assignment, type Fragment } from "./loops.ts";
import { HOLE, type Body, type Operand, type ArraySlot, type Instruction, type CodeFormula } from "./program.ts";

/** Where a value is already at hand, so that it is not computed. */
export type Given = (node: GraphNode) => Operand | undefined;

/** Which entries of `out` a body writes, and what it need not compute. */
export interface Placement {
  /** The entry for each value. By default they follow each other from 0. */
  readonly positions?: readonly number[];
  readonly given?: Given;
  /** Whether it is rolled even where a straight line would do. */
  readonly prefersLoops?: boolean;
}

/**
 * Straight-line code is the fastest while V8 optimises it, which it does up to 60 kB of bytecode. That is a little more
 * than this many reads and writes.
 */
const MOST_STRAIGHT_ACCESSES = 4_000;
/** A formula with more operands is kept by itself, which keeps lines readable and nesting within what parsers take. */
const MOST_OPERANDS = 12;
/** Fewer like terms of a sum are not worth a loop. */
const FEWEST_SUMMED = 8;
/** MATLAB reads 63 characters of a name. */
const LONGEST_LABEL = 40;

const NOTHING_GIVEN: Given = () => undefined;

function leaf(operand: Operand, level = 0): Fragment {
  if (typeof operand === "number") return { shape: HOLE, operands: [operand], pattern: "#", level };
  return { shape: HOLE, operands: [operand], pattern: typeof operand === "string" ? operand : operand.array, level };
}

/** The operation `x` on fragments, one for each of its children. Fragments of one pattern share the shape that is `known`. */
function combine(x: Expr, parts: readonly Fragment[], known: Map<string, Fragment>): Fragment {
  const operands: Operand[] = [];
  let pattern = `${operatorOf(x)}(`;
  let level = 0;
  for (const part of parts) {
    operands.push(...part.operands);
    pattern += `${part.pattern},`;
    level = Math.max(level, part.level);
  }
  pattern += ")";
  const like = known.get(pattern);
  if (like) return { shape: like.shape, operands, pattern: like.pattern, level };
  let next = 0;
  const fragment = { shape: mapChildren(x, () => parts[next++].shape), operands, pattern, level };
  known.set(pattern, fragment);
  return fragment;
}

/** A user's name is only ever the tail of an identifier, cut down to letters, digits and underscores. */
function identifier({ id, input, label }: GraphNode): string {
  if (label === undefined) return `v${id}`;
  const tail = label.replace(/\W/g, "_").slice(0, LONGEST_LABEL);
  return `${input?.array ?? "d"}${tail === label ? "" : id}_${tail}`;
}

/** The two choices in which straight-line code and rolled code differ. */
interface Keeper {
  /** What later formulas write for a node. One that `mustKeep` is computed here, and only read there. */
  readonly place: (node: GraphNode, fragment: Fragment, mustKeep: boolean) => Fragment;
  /** The terms to write for those of a sum. */
  readonly terms: (terms: Fragment[]) => Fragment[];
}

/** The formula of each reference. A value that is used twice is kept, and any other stands where it is used. */
function fragmentsOf(graph: Graph, references: readonly Expr[], given: Given, keeper: Keeper): Fragment[] {
  const nodes = graph.reachable(references, (node) => given(node) !== undefined);
  const uses = new Int32Array(graph.nodes.length);
  for (const x of references) {
    const node = graph.nodeOf(x);
    if (node) uses[node.id]++;
  }
  for (const node of nodes) if (given(node) === undefined) for (const { id } of node.operands) uses[id]++;

  const known = new Map<string, Fragment>();
  const placed = new Array<Fragment>(graph.nodes.length);
  const fragmentOf = (x: Expr): Fragment => {
    if (x.kind === "number") return leaf(x.value.toNumber());
    if (x.kind === "symbol") return placed[graph.nodeOf(x)!.id];
    if (x.kind !== "sum") return combine(x, children(x).map(fragmentOf), known);
    const terms = keeper.terms(x.terms.map(fragmentOf));
    return terms.length === 1 ? terms[0] : combine({ kind: "sum", terms: terms.map(() => HOLE) }, terms, known);
  };
  const place = (node: GraphNode): Fragment => {
    const atHand = given(node);
    if (atHand !== undefined) return leaf(atHand);
    if (node.input) {
      const { array, index } = node.input;
      return keeper.place(node, leaf(array === "t" ? "t" : { array, index }), false);
    }
    const fragment = fragmentOf(node.operation);
    return keeper.place(node, fragment, uses[node.id] > 1 || fragment.operands.length > MOST_OPERANDS);
  };
  for (const node of nodes) placed[node.id] = place(node);
  return references.map(fragmentOf);
}

/** Variables for the values that are shared or that the user named, and then the formula of each reference. */
export function straightLine(
  graph: Graph,
  references: readonly Expr[],
  given = NOTHING_GIVEN,
): { variables: Instruction[]; values: CodeFormula[] } {
  const variables: Instruction[] = [];
  const values = fragmentsOf(graph, references, given, {
    terms: (terms) => terms,
    place(node, fragment, mustKeep) {
      if (!mustKeep && node.label === undefined) return fragment;
      const name = identifier(node);
      variables.push({ kind: "variable", name, value: fragment });
      return leaf(name);
    },
  });
  return { variables, values };
}

function rolledBody(
  graph: Graph,
  references: readonly Expr[],
  targets: readonly ArraySlot<number>[],
  given: Given,
): Body {
  const assignments: Assignment[] = [];
  const keep = (terms: Fragment[]): Fragment => {
    const target = { array: "work", index: assignments.length } as const;
    const level = terms.reduce((highest, term) => Math.max(highest, term.level), 0) + 1;
    assignments.push({ target, terms, level });
    return leaf(target, level);
  };
  const isWorthALoop = (like: Fragment[]): boolean =>
    like.length >= FEWEST_SUMMED && like[0].operands.some((operand) => typeof operand !== "string");
  const values = fragmentsOf(graph, references, given, {
    place: (_, fragment, mustKeep) => (mustKeep && fragment.shape !== HOLE ? keep([fragment]) : fragment),
    terms(terms) {
      if (terms.length < FEWEST_SUMMED) return terms;
      const alike = groupBy(terms, ({ pattern }) => pattern);
      return [...alike.values()].flatMap((like) => (isWorthALoop(like) ? keep(like) : like));
    },
  });
  const workSize = assignments.length;
  // Results are written last, since a caller may pass one array as both `p` and `out`.
  const level = assignments.reduce((highest, each) => Math.max(highest, each.level), 0) + 1;
  values.forEach((value, k) => assignments.push({ target: targets[k], terms: [value], level }));
  return { isRolled: true, workSize, ...rollLoops(assignments) };
}

function accessCount(graph: Graph, references: readonly Expr[], given: Given): number {
  const computed = graph
    .reachable(references, (node) => given(node) !== undefined)
    .filter((node) => given(node) === undefined);
  return computed.reduce((count, node) => count + Math.max(2, node.operands.length), 2 * references.length);
}

/** The statements that write the values of references to `out`: in a straight line if they are few, or else rolled. */
export function bodyOf(graph: Graph, references: readonly Expr[], placement: Placement = {}): Body {
  const { positions, given = NOTHING_GIVEN } = placement;
  const targets = references.map((_, k) => ({ array: "out", index: positions?.[k] ?? k }) as const);
  if (placement.prefersLoops || accessCount(graph, references, given) > MOST_STRAIGHT_ACCESSES) {
    return rolledBody(graph, references, targets, given);
  }
  const { variables, values } = straightLine(graph, references, given);
  const stores = values.map((value, k): Instruction => ({ kind: "store", target: targets[k], value }));
  return { isRolled: false, statements: [...variables, ...stores], tables: [], workSize: 0 };
}
