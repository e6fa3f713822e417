import { differentiate } from "../algebra/trees/differentiate.ts";
import { add, call, isZero, mul, neg, ONE, sym, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { foldGraph, reference, WITH_STATE, type Graph, type GraphNode, type Input } from "./graph.ts";

const withSignOf = (x: Expr, value: Expr): Expr => (x.kind === "negation" ? neg(value) : value);

function chainRule(graph: Graph, node: GraphNode, slopeOf: (operand: GraphNode) => Expr): Expr {
  const x = node.operation;
  const known = x.kind === "call" && x.name === "expm1" ? { ...x, name: "exp" } : x;
  return graph.add(differentiate(known, (name) => slopeOf(graph.nodeOf(sym(name))!)));
}

/** The derivatives of references along one direction, given by the slope of the time and of each state. */
export function derivativesAlong(graph: Graph, references: readonly Expr[], seed: (input: Input) => Expr): Expr[] {
  const slope = foldGraph<Expr>(graph, references, (node, of) => {
    if (!node.varies) return ZERO;
    return node.input ? seed(node.input) : chainRule(graph, node, of);
  });
  return references.map((x) => (graph.varies(x) ? withSignOf(x, slope(graph.nodeOf(x)!)) : ZERO));
}

/** An entry of a sparse matrix. */
export interface Entry {
  readonly row: number;
  readonly column: number;
  readonly value: Expr;
}

/** The nonzero derivatives of references by the states, row by row. The work grows with their number, not with n². */
export function sparseJacobian(graph: Graph, references: readonly Expr[]): Entry[] {
  const gradient = foldGraph<Map<number, Expr>>(graph, references, (node, of) => {
    if (!(node.varies & WITH_STATE)) return new Map();
    if (node.input) return new Map([[node.input.index, ONE]]);
    if (node.operation.kind !== "sum") {
      const columns = new Set(node.operands.flatMap((operand) => [...of(operand).keys()]));
      return new Map([...columns].map((j) => [j, chainRule(graph, node, (operand) => of(operand).get(j) ?? ZERO)]));
    }
    const terms = new Map<number, Expr[]>();
    for (const term of node.operation.terms.filter((x) => graph.varies(x))) {
      for (const [j, slope] of of(graph.nodeOf(term)!))
        terms.set(j, [...(terms.get(j) ?? []), withSignOf(term, slope)]);
    }
    return new Map([...terms].map(([j, slopes]) => [j, graph.add(add(...slopes))]));
  });
  return references.flatMap((x, row) =>
    [...(graph.varies(x) ? gradient(graph.nodeOf(x)!) : [])]
      .filter(([, slope]) => !isZero(slope))
      .sort(([a], [b]) => a - b)
      .map(([column, slope]) => ({ row, column, value: withSignOf(x, slope) })),
  );
}

/**
 * For each reference, a magnitude whose product with the machine's precision estimates its rounding error: a
 * first-order running error bound (Higham 2002, section 3.3). It far exceeds the value where terms cancel.
 */
export function roundingMagnitudes(graph: Graph, references: readonly Expr[]): Expr[] {
  // A node in which nothing can cancel has no entry: its magnitude is its absolute value.
  type Lookup = (node: GraphNode) => Expr | undefined;
  const magnitude = (x: Expr, of: Lookup): Expr => {
    if (x.kind === "negation") return magnitude(x.operand, of);
    return x.kind === "number" ? x : (of(graph.nodeOf(x)!) ?? graph.add(call("abs", x)));
  };
  const found = foldGraph<Expr | undefined>(graph, references, (node, of) => {
    const x = node.operation;
    if (node.input || !node.varies) return undefined;
    if (x.kind === "sum") return graph.add(add(...x.terms.map((term) => magnitude(term, of))));
    if (x.kind === "if") return graph.add({ ...x, then: magnitude(x.then, of), otherwise: magnitude(x.otherwise, of) });
    const inexact = node.operands.filter((operand) => (x.kind === "call" ? operand.varies : of(operand)));
    if (inexact.length === 0) return undefined;
    const passedOn = inexact.map((operand) => {
      const slope = chainRule(graph, node, (other) => (other === operand ? ONE : ZERO));
      return mul(call("abs", slope), magnitude(reference(operand), of));
    });
    return graph.add(add(call("abs", reference(node)), ...passedOn));
  });
  return references.map((x) => magnitude(x, found));
}
