import type { Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import { operatorOf, type Graph, type GraphNode } from "../graph.ts";
import { groupBy, rollLoops, type Assignment, type Piece } from "./loops.ts";
import { HOLE, type Body, type Operand, type Slot, type Statement, type Value } from "./program.ts";

/** Where a value is already at hand, so that it is not computed. */
export type Given = (node: GraphNode) => Operand | undefined;

/** Which entries of `out` a body writes, and what it need not compute. */
export interface Placement {
  /** The entry for each value. By default they follow each other from 0. */
  readonly positions?: readonly number[];
  readonly given?: Given;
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

function leaf(operand: Operand, level = 0): Piece {
  if (typeof operand === "number") return { shape: HOLE, operands: [operand], pattern: "#", level };
  return { shape: HOLE, operands: [operand], pattern: typeof operand === "string" ? operand : operand.array, level };
}

/** The operation `x` on pieces, one for each of its children. */
function combine(x: Expr, parts: readonly Piece[]): Piece {
  let next = 0;
  const shape = mapChildren(x, () => parts[next++].shape);
  const operands: Operand[] = [];
  let pattern = `${operatorOf(x)}(`;
  let level = 0;
  for (const part of parts) {
    operands.push(...part.operands);
    pattern += `${part.pattern},`;
    level = Math.max(level, part.level);
  }
  return { shape, operands, pattern: `${pattern})`, level };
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
  readonly place: (node: GraphNode, piece: Piece, mustKeep: boolean) => Piece;
  /** The terms to write for those of a sum. */
  readonly terms: (terms: Piece[]) => Piece[];
}

/** The formula of each reference. A value that is used twice is kept, and any other stands where it is used. */
function piecesOf(graph: Graph, references: readonly Expr[], given: Given, keeper: Keeper): Piece[] {
  const nodes = graph.reachable(references, (node) => given(node) !== undefined);
  const uses = new Int32Array(graph.nodes.length);
  for (const x of references) {
    const node = graph.nodeOf(x);
    if (node) uses[node.id]++;
  }
  for (const node of nodes) if (given(node) === undefined) for (const { id } of node.operands) uses[id]++;

  const placed = new Array<Piece>(graph.nodes.length);
  const pieceOf = (x: Expr): Piece => {
    if (x.kind === "number") return leaf(x.value.toNumber());
    if (x.kind === "symbol") return placed[graph.nodeOf(x)!.id];
    if (x.kind !== "sum") return combine(x, children(x).map(pieceOf));
    const terms = keeper.terms(x.terms.map(pieceOf));
    return terms.length === 1 ? terms[0] : combine({ kind: "sum", terms: terms.map(() => HOLE) }, terms);
  };
  const place = (node: GraphNode): Piece => {
    const atHand = given(node);
    if (atHand !== undefined) return leaf(atHand);
    if (node.input) {
      const { array, index } = node.input;
      return keeper.place(node, leaf(array === "t" ? "t" : { array, index }), false);
    }
    const piece = pieceOf(node.operation);
    return keeper.place(node, piece, uses[node.id] > 1 || piece.operands.length > MOST_OPERANDS);
  };
  for (const node of nodes) placed[node.id] = place(node);
  return references.map(pieceOf);
}

/** Variables for the values that are shared or that the user named, and then the formula of each reference. */
export function straightLine(
  graph: Graph,
  references: readonly Expr[],
  given = NOTHING_GIVEN,
): { variables: Statement[]; values: Value[] } {
  const variables: Statement[] = [];
  const values = piecesOf(graph, references, given, {
    terms: (terms) => terms,
    place(node, piece, mustKeep) {
      if (!mustKeep && node.label === undefined) return piece;
      const name = identifier(node);
      variables.push({ kind: "variable", name, value: piece });
      return leaf(name);
    },
  });
  return { variables, values };
}

function rolledBody(graph: Graph, references: readonly Expr[], targets: readonly Slot<number>[], given: Given): Body {
  const assignments: Assignment[] = [];
  const keep = (terms: Piece[]): Piece => {
    const target = { array: "work", index: assignments.length } as const;
    const level = terms.reduce((highest, term) => Math.max(highest, term.level), 0) + 1;
    assignments.push({ target, terms, level });
    return leaf(target, level);
  };
  const isWorthALoop = (like: Piece[]): boolean =>
    like.length >= FEWEST_SUMMED && like[0].operands.some((operand) => typeof operand !== "string");
  const values = piecesOf(graph, references, given, {
    place: (_, piece, mustKeep) => (mustKeep && piece.shape !== HOLE ? keep([piece]) : piece),
    terms(terms) {
      if (terms.length < FEWEST_SUMMED) return terms;
      return groupBy(terms, ({ pattern }) => pattern).flatMap((like) => (isWorthALoop(like) ? keep(like) : like));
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
  if (accessCount(graph, references, given) > MOST_STRAIGHT_ACCESSES) {
    return rolledBody(graph, references, targets, given);
  }
  const { variables, values } = straightLine(graph, references, given);
  const stores = values.map((value, k): Statement => ({ kind: "store", target: targets[k], value }));
  return { isRolled: false, statements: [...variables, ...stores], tables: [], workSize: 0 };
}
