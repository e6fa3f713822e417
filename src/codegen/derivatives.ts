import { differentiate } from "../algebra/trees/differentiate.ts";
import { add, call, isZero, mul, neg, ONE, pow, sub, sym, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { foldGraph, referenceTo, type Graph, type GraphNode, type Input } from "./graph.ts";
import { lookupNamed, partsOfPast, pastValue } from "./time/lookups.ts";

const withSignOf = (x: Expr, value: Expr): Expr => (x.kind === "negation" ? neg(value) : value);

function chainRule(graph: Graph, node: GraphNode, slopeOf: (operand: GraphNode) => Expr): Expr {
  const x = node.operation;
  const slopeOfSymbol = (name: string): Expr => slopeOf(graph.nodeOf(sym(name))!);
  if (x.kind === "product" && x.factors.length === 2 && node.operands.length === 2) {
    // Nearly every node of a contact matrix is such a product, of which one factor is fixed.
    const [a, b] = node.operands;
    if (isZero(slopeOf(a))) return graph.add(mul(a.reference, slopeOf(b)));
  }
  if (x.kind === "power" && !isZero(differentiate(x.exponent, slopeOfSymbol))) {
    // At I = 0 the derivative of I^a by a is 0, where its formula I^a log(I) gives no number.
    const condition = { kind: "comparison", relation: "==", left: x.base, right: ZERO } as const;
    const logarithm: Expr = { kind: "if", condition, then: ZERO, otherwise: call("log", x.base) };
    const byExponent = mul(referenceTo(node), logarithm, differentiate(x.exponent, slopeOfSymbol));
    const byBase = mul(x.exponent, pow(x.base, sub(x.exponent, ONE)), differentiate(x.base, slopeOfSymbol));
    return graph.add(add(byBase, byExponent));
  }
  if (x.kind === "call" && lookupNamed(x.name)) return ZERO;
  const past = partsOfPast(x);
  if (past) {
    const rate = pastValue(past.source, past.time, past.order + 1);
    return graph.add(mul(rate, differentiate(past.time, slopeOfSymbol)));
  }
  const known = x.kind === "call" && x.name === "expm1" ? { ...x, name: "exp" } : x;
  return graph.add(differentiate(known, slopeOfSymbol));
}

/**
 * The derivatives of references along one direction, given by the slope of each input: the time, the states and the
 * parameters. With slope 1 for one parameter and the sensitivities for the states, these are the sensitivity equations.
 */
export function directionalDerivatives(
  graph: Graph,
  references: readonly Expr[],
  seed: (input: Input) => Expr,
): Expr[] {
  const slope = foldGraph<Expr>(graph, references, (node, of) => {
    if (node.input) return seed(node.input);
    return node.operands.every((operand) => isZero(of(operand))) ? ZERO : chainRule(graph, node, of);
  });
  return references.map((x) => {
    const node = graph.nodeOf(x);
    return node ? withSignOf(x, slope(node)) : ZERO;
  });
}

/** The same with the parameters fixed, so that `seed` is asked only for the time and the states. */
export function derivativesAlong(graph: Graph, references: readonly Expr[], seed: (input: Input) => Expr): Expr[] {
  return directionalDerivatives(graph, references, (input) => (input.array === "p" ? ZERO : seed(input)));
}

/** An entry of a sparse matrix. */
export interface SparseEntry {
  readonly row: number;
  readonly column: number;
  readonly value: Expr;
}

/** The nonzero derivatives of a node, by their columns. */
type Gradient = ReadonlyMap<number, Expr>;

const NO_GRADIENT: Gradient = new Map();

function gradientOfSum(graph: Graph, terms: readonly Expr[], of: (node: GraphNode) => Gradient): Gradient {
  const slopes = new Map<number, Expr[]>();
  for (const term of terms) {
    const node = graph.nodeOf(term);
    for (const [column, slope] of node ? of(node) : NO_GRADIENT) {
      if (!slopes.has(column)) slopes.set(column, []);
      slopes.get(column)!.push(withSignOf(term, slope));
    }
  }
  const gradient = new Map<number, Expr>();
  for (const [column, parts] of slopes) gradient.set(column, parts.length === 1 ? parts[0] : graph.add(add(...parts)));
  return gradient;
}

function gradientOf(graph: Graph, node: GraphNode, of: (node: GraphNode) => Gradient): Gradient {
  const x = node.operation;
  if (x.kind === "sum") return gradientOfSum(graph, x.terms, of);
  const gradient = new Map<number, Expr>();
  for (const operand of node.operands) {
    for (const column of of(operand).keys()) {
      if (gradient.has(column)) continue;
      const slopeOf = (other: GraphNode): Expr => of(other).get(column) ?? ZERO;
      gradient.set(column, chainRule(graph, node, slopeOf));
    }
  }
  return gradient;
}

/**
 * The nonzero derivatives of references by the states, or by the parameters, row by row. The work grows with their
 * number, and not with the size of the matrix.
 */
export function sparseJacobian(graph: Graph, references: readonly Expr[], by: "y" | "p" = "y"): SparseEntry[] {
  const gradient = foldGraph<Gradient>(graph, references, (node, of) => {
    if (node.input) return node.input.array === by ? new Map([[node.input.index, ONE]]) : NO_GRADIENT;
    return node.operands.some((operand) => of(operand).size > 0) ? gradientOf(graph, node, of) : NO_GRADIENT;
  });
  return references.flatMap((x, row) => {
    const node = graph.nodeOf(x);
    return [...(node ? gradient(node) : NO_GRADIENT)]
      .filter(([, slope]) => !isZero(slope))
      .sort((a, b) => a[0] - b[0])
      .map(([column, slope]) => ({ row, column, value: withSignOf(x, slope) }));
  });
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
      return mul(call("abs", slope), magnitude(referenceTo(operand), of));
    });
    return graph.add(add(call("abs", referenceTo(node)), ...passedOn));
  });
  return references.map((x) => magnitude(x, found));
}
