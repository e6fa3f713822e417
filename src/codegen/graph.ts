import {
  add,
  div,
  isOne,
  isZero,
  mul,
  neg,
  num,
  ONE,
  sub,
  sym,
  TIME,
  ZERO,
  type Condition,
  type Expr,
} from "../algebra/trees/expr.ts";
import { modByFloor } from "../algebra/trees/functions.ts";
import { children, mapChildren, symbolsOf } from "../algebra/trees/walk.ts";
import { InputError } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { changedNames } from "../model/time/changes.ts";
import { chosen, compared } from "./pieces/formulas.ts";
import { partsOfPast, pastValue, tableFormula, type TableColumn } from "./time/lookups.ts";
import { refuseOpenFunction } from "../model/open-function.ts";

/** What a value varies with, as bits. A value with neither is made of parameters alone. */
export const [WITH_TIME, WITH_STATE] = [1, 2];

/** Where generated code finds a value: the time, or an entry of the state or of the parameters. */
export interface Input {
  readonly array: "t" | "y" | "p";
  readonly index: number;
}

export interface GraphNode {
  /** Greater than the id of each operand. */
  readonly id: number;
  readonly reference: Expr;
  /** One operation on references, or for an input its own reference. */
  readonly operation: Expr;
  readonly operands: readonly GraphNode[];
  readonly varies: number;
  readonly input?: Input;
  /** The user's name for the value. */
  label?: string;
}

/** The names that formulas may use, and whatever else a model says of them, such as its tables and delays. */
export interface GraphScope extends Partial<Model> {
  readonly states: readonly string[];
  readonly parameters: readonly string[];
  /** In dependency order. */
  readonly definitions: ReadonlyMap<string, Expr>;
}

/** Longer sums are split, since compilers recurse over them. */
const LONGEST_SUM = 64;
/** Whole powers up to this one become products, which are many times faster than a call of pow. */
const HIGHEST_PRODUCT = 4;

const VARIATION = { t: WITH_TIME, y: WITH_STATE, p: 0 };

function logicOf(condition: Condition): string {
  if (condition.kind === "comparison") return condition.relation;
  const parts = condition.kind === "not" ? [condition.operand] : condition.parts;
  return `${condition.kind}(${parts.map(logicOf).join()})`;
}

/** What tells an operation from others with the same children. */
export function operatorOf(x: Expr): string {
  if (x.kind === "call") return x.name;
  return x.kind === "if" ? `if ${logicOf(x.condition)}` : x.kind;
}

/** Equal for equal references, and for equal operations on them. */
export function referenceKey(x: Expr): string {
  if (x.kind === "symbol") return x.name;
  if (x.kind === "number") return x.value.toString();
  return `${operatorOf(x)}(${children(x).map(referenceKey).join()})`;
}

/** The definitions that rest on no delayed value. */
function withoutDelays({ definitions, delays }: GraphScope): Map<string, Expr> {
  const delayed = new Set(delays?.keys());
  for (const [name, x] of definitions) if (symbolsOf(x).some((used) => delayed.has(used))) delayed.add(name);
  return new Map([...definitions].filter(([name]) => !delayed.has(name)));
}

export const referenceTo = (node: GraphNode): Expr => node.reference;

/**
 * Formulas as one graph in which equal parts are one node. A formula is known by its reference: a number, the
 * symbol `#id`, or the negation of either. References may stand in further formulas. The parameters of a sum or
 * product are gathered in a node of their own, so that they can be computed outside a time loop.
 */
export class Graph {
  readonly nodes: GraphNode[] = [];
  /** The data of the tables. */
  readonly columns: TableColumn[] = [];
  private readonly byName = new Map<string, Expr>();
  private readonly byKey = new Map<string, Expr>();

  /** In code `forSolver`, the input `t` is the time since the start, and delayed values can be read. */
  constructor(
    readonly scope: GraphScope,
    readonly forSolver = false,
  ) {
    refuseOpenFunction(scope);
    const t = this.input("t", 0);
    this.byName.set(TIME, forSolver && scope.start ? this.add(add(t, num(scope.start))) : t);
    scope.parameters.forEach((name, i) => this.byName.set(name, this.input("p", i, name)));
    scope.states.forEach((name, i) => this.byName.set(name, this.input("y", i, name)));
    for (const [name, table] of scope.tables ?? []) {
      this.byName.delete(name);
      this.define(new Map([[name, tableFormula(table, sym(TIME), this.columns)]]));
    }
    // The length of a delay and the history may use any definition that has no delay in it.
    if (scope.delays) this.define(withoutDelays(scope));
    this.define(scope.definitions);
  }

  /** A reference as it was `lag` ago, when the states had their history or the values that the solver has kept. */
  private delayed(present: Expr, lag: Expr): Expr {
    const { states, parameters, history, changes = [] } = this.scope;
    const changed = changedNames(changes);
    const time = this.add(sub(this.input("t", 0), lag));
    const earlier = (x: Expr): Expr => replaceInputs(this, [x], pastOf)[0];
    const pastOf = ({ array, index }: Input): Expr | undefined => {
      if (array === "t") return time;
      if (array === "p") return changed.has(parameters[index]) ? pastValue(states.length + index, time) : undefined;
      const given = history?.get(states[index]);
      const kept = pastValue(index, time);
      return given ? chosen(compared(time, "<", ZERO), earlier(this.add(given)), kept) : kept;
    };
    if (isZero(lag)) return present;
    return lag.kind === "number"
      ? earlier(present)
      : this.add(chosen(compared(lag, "==", ZERO), present, earlier(present)));
  }

  /** Adds definitions, in dependency order. Names that are known keep their meaning. */
  define(definitions: ReadonlyMap<string, Expr>): void {
    for (const [name, formula] of definitions) {
      if (this.byName.has(name)) continue;
      const delay = this.scope.delays?.get(name);
      const value = delay ? this.delayed(this.add(formula), this.add(delay.lag)) : this.add(formula);
      this.byName.set(name, value);
      if (value.kind === "symbol") this.nodeOf(value)!.label ??= name;
    }
  }

  input(array: Input["array"], index: number, label?: string): Expr {
    return this.intern(`${array}[${index}]`, (id, reference) => {
      return {
        id,
        reference,
        operation: reference,
        operands: [],
        varies: VARIATION[array],
        input: { array, index },
        label,
      };
    });
  }

  /** The node behind a reference. A number has none. */
  nodeOf(x: Expr): GraphNode | undefined {
    if (x.kind === "negation") return this.nodeOf(x.operand);
    return x.kind === "symbol" ? this.nodes[Number(x.name.slice(1))] : undefined;
  }

  varies(x: Expr): number {
    return this.nodeOf(x)?.varies ?? 0;
  }

  /** The nodes that the references need, operands first. The search does not go below a node that `isLeaf`. */
  reachable(references: readonly Expr[], isLeaf: (node: GraphNode) => boolean = () => false): GraphNode[] {
    const isFound = new Uint8Array(this.nodes.length);
    const ids: number[] = [];
    const visit = (node: GraphNode | undefined): void => {
      if (!node || isFound[node.id]) return;
      isFound[node.id] = 1;
      ids.push(node.id);
    };
    for (const x of references) visit(this.nodeOf(x));
    // The list grows while it is read.
    for (const id of ids) if (!isLeaf(this.nodes[id])) this.nodes[id].operands.forEach(visit);
    const found: GraphNode[] = [];
    for (const id of Int32Array.from(ids).sort()) found.push(this.nodes[id]);
    return found;
  }

  /** The reference of a formula. */
  add(x: Expr): Expr {
    switch (x.kind) {
      case "number":
        return x;
      case "symbol": {
        const known = x.name.startsWith("#") ? x : this.byName.get(x.name);
        if (!known) throw new InputError(`${x.name} is no state, parameter or definition of the model`);
        return known;
      }
      case "negation":
        return neg(this.add(x.operand));
      case "sum":
        return this.sum(x.terms.map((term) => this.add(term)));
      case "product":
      case "quotient":
        return this.fraction(x);
      case "power": {
        const [base, exponent] = [this.add(x.base), this.add(x.exponent)];
        const count = exponent.kind === "number" && exponent.value.isInteger() ? exponent.value.toNumber() : Infinity;
        if (count <= HIGHEST_PRODUCT) return this.product(Array<Expr>(count).fill(base));
        return this.operation({ kind: "power", base, exponent });
      }
      case "matrix":
        throw new InputError("a matrix cannot stand where a number is needed");
      default:
        if (x.kind === "call" && x.name === "mod") return this.add(modByFloor(x.args[0], x.args[1]));
        return this.operation(mapChildren(x, (child) => this.add(child)));
    }
  }

  private intern(key: string, create: (id: number, reference: Expr) => GraphNode): Expr {
    const known = this.byKey.get(key);
    if (known) return known;
    const id = this.nodes.length;
    const node = create(id, sym(`#${id}`));
    this.nodes.push(node);
    this.byKey.set(key, node.reference);
    return node.reference;
  }

  private operation(x: Expr): Expr {
    if (x.kind === "number" || x.kind === "symbol") return x;
    if (x.kind === "negation") return neg(this.operation(x.operand));
    return this.intern(referenceKey(x), (id, reference) => {
      const operands = children(x)
        .map((child) => this.nodeOf(child))
        .filter((node) => node !== undefined);
      const varies = operands.reduce((bits, operand) => bits | operand.varies, partsOfPast(x) ? WITH_STATE : 0);
      return { id, reference, operation: x, operands, varies, input: undefined, label: undefined };
    });
  }

  /** `1 - exp(-x)`, a common force of infection, loses its digits for small x unless it is computed as one function. */
  private exponentialLessOne([a, b]: Expr[]): Expr | undefined {
    if ((a.kind === "negation") === (b.kind === "negation")) return undefined;
    const [plus, minus] = a.kind === "negation" ? [b, neg(a)] : [a, neg(b)];
    if (!isOne(plus) && !isOne(minus)) return undefined;
    const other = this.nodeOf(isOne(plus) ? minus : plus)?.operation;
    if (other?.kind !== "call" || other.name !== "exp") return undefined;
    const value = this.operation({ ...other, name: "expm1" });
    return isOne(plus) ? neg(value) : value;
  }

  private sum(terms: Expr[]): Expr {
    const special = terms.length === 2 && this.exponentialLessOne(terms);
    if (special) return special;
    const fixed = terms.filter((term) => !this.varies(term));
    if (fixed.length > 1 && fixed.length < terms.length) {
      return this.sum([this.sum(fixed), ...terms.filter((term) => this.varies(term))]);
    }
    if (terms.length <= LONGEST_SUM) return this.operation(add(...terms));
    const parts = Array.from({ length: Math.ceil(terms.length / LONGEST_SUM) }, (_, i) =>
      this.sum(terms.slice(i * LONGEST_SUM, (i + 1) * LONGEST_SUM)),
    );
    return this.sum(parts);
  }

  /** Multiplies two at a time in a fixed order, so that `beta*S*I` and `I*beta*S` are one node. */
  private product(factors: Expr[]): Expr {
    if (factors.length <= 1) return factors[0] ?? ONE;
    const id = (x: Expr): number => this.nodeOf(x)?.id ?? -1;
    return factors
      .toSorted((a, b) => this.varies(a) - this.varies(b) || id(a) - id(b))
      .reduce((total, factor) => this.operation(mul(total, factor)));
  }

  /**
   * `beta*S*I/N` becomes `(beta/N)*S*I` where N is fixed. A lone `S/N` stays a division, and so is 1 at S = N.
   * Where N varies, `c*I/N` becomes `c*(I/N)`, so that all rows of a contact matrix share the quotient.
   */
  private fraction(x: Expr): Expr {
    const above: Expr[] = [];
    const below: Expr[] = [];
    const collect = (part: Expr): void => {
      if (part.kind === "product") part.factors.forEach(collect);
      else if (part.kind !== "quotient") above.push(this.add(part));
      else {
        collect(part.numerator);
        below.push(this.add(part.denominator));
      }
    };
    collect(x);
    if (below.length === 0 && above.length === 2) return this.product(above);
    const divide = (top: Expr, divisors: Expr[]): Expr =>
      divisors.reduce((quotient, divisor) => this.operation(div(quotient, divisor)), top);
    const isFixed = (factor: Expr): boolean => !this.varies(factor);
    const varies = (factor: Expr): boolean => !isFixed(factor);
    if (!above.some(isFixed)) return divide(this.product(above), below);
    const coefficient = divide(this.product(above.filter(isFixed)), below.filter(isFixed));
    const [factors, divisors] = [above.filter(varies), below.filter(varies)];
    if (factors.length === 1) return this.product([coefficient, divide(factors[0], divisors)]);
    return divide(this.product([coefficient, ...factors]), divisors);
  }
}

/** Computes something for each node that the references need, operands first, and returns the look-up. */
export function foldGraph<T>(
  graph: Graph,
  references: readonly Expr[],
  compute: (node: GraphNode, of: (operand: GraphNode) => T) => T,
): (node: GraphNode) => T {
  const results = new Array<T>(graph.nodes.length);
  const of = (node: GraphNode): T => results[node.id];
  for (const node of graph.reachable(references)) results[node.id] = compute(node, of);
  return of;
}

/** The references with each operation passed through `change`, whose operands are already changed. */
export function rewriteGraph(
  graph: Graph,
  references: readonly Expr[],
  change: (operation: Expr, node: GraphNode) => Expr,
): Expr[] {
  const renew = (x: Expr, of: (node: GraphNode) => Expr): Expr => {
    if (x.kind === "negation") return neg(renew(x.operand, of));
    return x.kind === "symbol" ? of(graph.nodeOf(x)!) : x;
  };
  const changed = foldGraph<Expr>(graph, references, (node, of) => {
    const keepsOperands = node.operands.every((operand) => of(operand) === operand.reference);
    const operation = keepsOperands ? node.operation : mapChildren(node.operation, (child) => renew(child, of));
    const result = change(operation, node);
    return result === node.operation ? node.reference : graph.add(result);
  });
  return references.map((x) => renew(x, changed));
}

/** The references with other references in place of some inputs. */
export function replaceInputs(
  graph: Graph,
  references: readonly Expr[],
  replacement: (input: Input) => Expr | undefined,
): Expr[] {
  return rewriteGraph(graph, references, (x, { input }) => (input && replacement(input)) ?? x);
}
