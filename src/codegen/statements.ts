import type { Condition, Expr, Relation } from "../algebra/trees/expr.ts";
import type { Graph, GraphNode, Input } from "./graph.ts";

/** How a language writes formulas. */
export interface Syntax {
  /** From JavaScript's spelling of a finite number that is not negative. */
  readonly number: (numeral: string) => string;
  readonly pi: string;
  /** `min` and `max` get two arguments. */
  readonly call: (name: string, args: string[]) => string;
  /** Both arguments come bracketed where they need it, and the result binds tighter than a product. */
  readonly power: (base: string, exponent: string) => string;
  readonly choose: (condition: string, then: string, otherwise: string) => string;
  readonly operators: Readonly<Record<"and" | "or" | "not", string> & Partial<Record<Relation, string>>>;
  readonly element: (array: string, index: number) => string;
  readonly declare: (name: string, value: string) => string;
}

/** Where values are kept. By default each is a local variable. */
export interface Storage {
  /** The code of a value that is already at hand. */
  readonly given?: (node: GraphNode) => string | undefined;
  /** An array that holds the shared values in place of local variables. */
  readonly scratch?: string;
}

/** Statements that compute shared values, and then the code of each wanted value. */
export interface Statements {
  readonly lines: string[];
  readonly values: string[];
}

interface Code {
  readonly text: string;
  readonly binds: number;
}

const [SUM, PRODUCT, ATOM] = [1, 2, 3];
/** A longer piece of code gets a variable, which keeps lines readable and nesting within what parsers take. */
const LONGEST_PIECE = 160;
/** MATLAB reads 63 characters of a name. */
const LONGEST_LABEL = 40;

const atom = (text: string): Code => ({ text, binds: ATOM });
const bracket = (code: Code, least: number): string => (code.binds < least ? `(${code.text})` : code.text);

/** A double as code. Every language here reads 1e999 as infinity. */
export function numberCode(value: number, syntax: Syntax): string {
  return (value < 0 ? "-" : "") + syntax.number(Number.isFinite(value) ? `${Math.abs(value)}` : "1e999");
}

/** A user's name is only ever the tail of an identifier, cut down to letters, digits and underscores. */
function identifier({ id, input, label }: GraphNode): string {
  if (label === undefined) return `v${id}`;
  const tail = label.replace(/\W/g, "_").slice(0, LONGEST_LABEL);
  return `${input?.array ?? "d"}${tail === label ? "" : id}_${tail}`;
}

function operationCode(x: Expr, syntax: Syntax, codeOf: (reference: Expr) => Code): Code {
  const code = (y: Expr): Code => operationCode(y, syntax, codeOf);
  const condition = (c: Condition): string => {
    if (c.kind === "comparison") {
      return `${code(c.left).text} ${syntax.operators[c.relation] ?? c.relation} ${code(c.right).text}`;
    }
    if (c.kind === "not") return `${syntax.operators.not}(${condition(c.operand)})`;
    return c.parts.map((part) => `(${condition(part)})`).join(` ${syntax.operators[c.kind]} `);
  };
  switch (x.kind) {
    case "number":
      return atom(numberCode(x.value.toNumber(), syntax));
    case "symbol":
      return codeOf(x);
    case "negation":
      return { text: `-${bracket(code(x.operand), PRODUCT)}`, binds: SUM };
    case "sum": {
      const later = (term: Expr): string =>
        term.kind === "negation" ? ` - ${bracket(code(term.operand), PRODUCT)}` : ` + ${bracket(code(term), PRODUCT)}`;
      return { text: code(x.terms[0]).text + x.terms.slice(1).map(later).join(""), binds: SUM };
    }
    case "product":
      return { text: x.factors.map((y, i) => bracket(code(y), i ? ATOM : PRODUCT)).join(" * "), binds: PRODUCT };
    case "quotient":
      return { text: `${bracket(code(x.numerator), PRODUCT)} / ${bracket(code(x.denominator), ATOM)}`, binds: PRODUCT };
    case "power":
      return { text: syntax.power(bracket(code(x.base), ATOM), bracket(code(x.exponent), ATOM)), binds: PRODUCT };
    case "call": {
      const args = x.args.map((y) => code(y).text);
      if (x.name === "min" || x.name === "max") {
        return args.length === 1 ? code(x.args[0]) : atom(args.reduce((a, b) => syntax.call(x.name, [a, b])));
      }
      return atom(x.name === "pi" ? syntax.pi : syntax.call(x.name, args));
    }
    case "if":
      return atom(syntax.choose(condition(x.condition), code(x.then).text, code(x.otherwise).text));
    case "matrix":
      throw new RangeError("a graph holds no matrix");
  }
}

/** Straight-line code for references, over `t`, `y` and `p`. A value that is used twice is computed once. */
export function statements(
  graph: Graph,
  references: readonly Expr[],
  syntax: Syntax,
  { given = () => undefined, scratch }: Storage = {},
): Statements {
  const nodes = graph.reachable(references, (node) => given(node) !== undefined);
  const uses = new Map<GraphNode | undefined, number>();
  const count = (node: GraphNode | undefined): unknown => uses.set(node, (uses.get(node) ?? 0) + 1);
  for (const x of references) count(graph.nodeOf(x));
  for (const node of nodes) if (given(node) === undefined) node.operands.forEach(count);

  const lines: string[] = [];
  const codes = new Map<GraphNode | undefined, Code>();
  const codeOf = (x: Expr): Code => codes.get(graph.nodeOf(x))!;
  const inputCode = ({ array, index }: Input): string => (array === "t" ? "t" : syntax.element(array, index));
  const place = (node: GraphNode): Code => {
    const atHand = given(node);
    if (atHand !== undefined) return atom(atHand);
    const code = node.input ? atom(inputCode(node.input)) : operationCode(node.operation, syntax, codeOf);
    const shared = !node.input && (uses.get(node)! > 1 || code.text.length > LONGEST_PIECE);
    if (!shared && (scratch || node.label === undefined)) return code;
    const name = scratch ? syntax.element(scratch, lines.length) : identifier(node);
    lines.push(scratch ? `${name} = ${code.text};` : syntax.declare(name, code.text));
    return atom(name);
  };
  for (const node of nodes) codes.set(node, place(node));
  return { lines, values: references.map((x) => operationCode(x, syntax, codeOf).text) };
}
