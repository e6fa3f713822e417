// MathML to formulas. A truth value is the formula if(condition, 1, 0), so that functions can pass it like any other.
import {
  add,
  call,
  div,
  isOne,
  isZero,
  mul,
  neg,
  num,
  ONE,
  PI,
  pow,
  sub,
  sym,
  TIME,
  ZERO,
  type Condition,
  type Expr,
  type Relation,
} from "../../algebra/trees/expr.ts";
import { children } from "../../algebra/trees/walk.ts";
import { LIMITS, pastLimit, tooDeep, tooLong } from "../../model/limits.ts";
import { decimalComma } from "../formula/grammar.ts";
import { refusal, wholeText } from "../places.ts";
import { MINUSES, readNumeral } from "../formula/tokens.ts";
import { unsupported } from "./document.ts";
import { childOf, contentOf, type Element } from "./xml.ts";
import type { FunctionsOfTime } from "./through-time.ts";

export type IdScope = (id: string, at: Element) => Expr;

const truth = (condition: Condition): Expr => ({ kind: "if", condition, then: ONE, otherwise: ZERO });
const not = (operand: Condition): Condition => ({ kind: "not", operand });

const eitherOr = (a: Condition, b: Condition): Condition => ({
  kind: "and",
  parts: [{ kind: "or", parts: [a, b] }, not({ kind: "and", parts: [a, b] })],
});

export function asCondition(x: Expr): Condition {
  if (x.kind === "if" && isOne(x.then) && isZero(x.otherwise)) return x.condition;
  return { kind: "comparison", relation: "!=", left: x, right: ZERO };
}

function joined(kind: "and" | "or", parts: Condition[]): Expr {
  if (parts.length === 0) return kind === "and" ? ONE : ZERO;
  return truth(parts.length > 1 ? { kind, parts } : parts[0]);
}

const RELATIONS: ReadonlyMap<string, Relation> = new Map(
  Object.entries({ lt: "<", leq: "<=", gt: ">", geq: ">=", eq: "==", neq: "!=" } as const),
);

const [log, sqrt, sin, cos] = ["log", "sqrt", "sin", "cos"].map((name) => (x: Expr) => call(name, x));
const TWO = num(2);
const even = (x: Expr): Expr => add(call("exp", x), call("exp", neg(x)));
const odd = (x: Expr): Expr => sub(call("exp", x), call("exp", neg(x)));
const tanh = (x: Expr): Expr => sub(ONE, div(TWO, add(call("exp", mul(TWO, x)), ONE)));

/** The whole part, which is rounded towards zero. */
const truncated = (x: Expr): Expr => ({
  kind: "if",
  condition: { kind: "comparison", relation: ">=", left: x, right: ZERO },
  then: call("floor", x),
  otherwise: call("ceil", x),
});

const UNARY: ReadonlyMap<string, (x: Expr) => Expr> = new Map(
  Object.entries<(x: Expr) => Expr>({
    abs: (x) => call("abs", x),
    floor: (x) => call("floor", x),
    ceiling: (x) => call("ceil", x),
    exp: (x) => call("exp", x),
    ln: log,
    sin,
    cos,
    tan: (x) => div(sin(x), cos(x)),
    cot: (x) => div(cos(x), sin(x)),
    sec: (x) => div(ONE, cos(x)),
    csc: (x) => div(ONE, sin(x)),
    sinh: (x) => div(odd(x), TWO),
    cosh: (x) => div(even(x), TWO),
    tanh,
    coth: (x) => div(ONE, tanh(x)),
    sech: (x) => div(TWO, even(x)),
    csch: (x) => div(TWO, odd(x)),
    arcsinh: (x) => log(add(x, sqrt(add(pow(x, 2), ONE)))),
    arccosh: (x) => log(add(x, sqrt(sub(pow(x, 2), ONE)))),
    arctanh: (x) => div(log(div(add(ONE, x), sub(ONE, x))), TWO),
    not: (x) => truth(not(asCondition(x))),
  }),
);

/** The element that gives a root its degree, and a logarithm its base. */
const QUALIFIERS: ReadonlyMap<string, string> = new Map(Object.entries({ root: "degree", log: "logbase" }));

const EULER = call("exp", ONE);
const CONSTANTS: ReadonlyMap<string, Expr> = new Map(
  Object.entries({ pi: PI, exponentiale: EULER, true: ONE, false: ZERO }),
);
/** The value that SBML Level 3 fixes. */
const AVOGADRO = num(6.02214179e23);
/** What a piecewise formula is where no piece applies: not a number. */
const UNDEFINED = sqrt(neg(ONE));

/** A number as XML writes it. */
export function readXmlNumber(text: string, at: Element): Expr {
  const plain = text.replace(new RegExp(`[${MINUSES}]`, "g"), "-").trim();
  const [, sign, numeral] = /^([-+]?)((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)$/.exec(plain) ?? [];
  if (numeral) {
    const x = { ...readNumeral(numeral, at.place), span: undefined };
    return sign === "-" ? neg(x) : x;
  }
  const comma = decimalComma(wholeText(text, ""));
  throw refusal(comma?.reason ?? `"${text.slice(0, 40)}" is not a finite number`, at.place, comma?.hint);
}

function numberOf(cn: Element): Expr {
  const [type = "real", base = "10"] = [cn.attributes.get("type"), cn.attributes.get("base")];
  const parts = cn.texts.map((text) => text.trim());
  if (base !== "10") throw unsupported(`a number in base ${base}`, cn);
  if (type === "e-notation" && parts.length === 2) return readXmlNumber(parts.join("e"), cn);
  if (type === "rational" && parts.length === 2) return div(readXmlNumber(parts[0], cn), readXmlNumber(parts[1], cn));
  if (["real", "integer", "double"].includes(type) && parts.length === 1) return readXmlNumber(parts[0], cn);
  throw unsupported(`a number of type ${type} in ${parts.length} part${parts.length > 1 ? "s" : ""}`, cn);
}

const symbolName = (csymbol: Element): string | undefined => csymbol.attributes.get("definitionURL")?.split("/").at(-1);

function symbolOf(csymbol: Element): Expr {
  const name = symbolName(csymbol);
  if (name === "time" || name === "avogadro") return name === "time" ? sym(TIME) : AVOGADRO;
  throw unsupported(`the symbol ${name ?? contentOf(csymbol)} in this place`, csymbol);
}

function operation(operator: Element, args: Expr[], qualifier: Expr | undefined): Expr {
  const { name } = operator;
  const [a, b] = args;
  const taking = (count: number, result: () => Expr): Expr => {
    if (args.length === count) return result();
    throw refusal(`${name} takes ${count === 1 ? "one argument" : "two arguments"}`, operator.place);
  };
  const [unary, relation] = [UNARY.get(name), RELATIONS.get(name)];
  if (unary) return taking(1, () => unary(a));
  if (relation) {
    if (args.length < 2) throw refusal(`${name} takes two arguments`, operator.place);
    return joined(
      "and",
      args.slice(1).map((right, i) => ({ kind: "comparison", relation, left: args[i], right })),
    );
  }
  switch (name) {
    case "plus":
      return add(...args);
    case "times":
      return mul(...args);
    case "minus":
      return args.length === 1 ? neg(a) : taking(2, () => sub(a, b));
    case "divide":
      return taking(2, () => div(a, b));
    case "quotient":
      return taking(2, () => truncated(div(a, b)));
    case "rem":
      return taking(2, () => sub(a, mul(b, truncated(div(a, b)))));
    case "power":
      return taking(2, () => (a === EULER ? call("exp", b) : pow(a, b)));
    case "root": {
      const isSquare = !qualifier || (qualifier.kind === "number" && qualifier.value.toNumber() === 2);
      return taking(1, () => (isSquare ? sqrt(a) : pow(a, div(ONE, qualifier))));
    }
    case "log":
      return taking(1, () => div(log(a), log(qualifier ?? num(10))));
    case "min":
    case "max":
      return args.length > 1 ? call(name, ...args) : taking(1, () => a);
    case "and":
    case "or":
      return joined(name, args.map(asCondition));
    case "implies":
      return taking(2, () => joined("or", [not(asCondition(a)), asCondition(b)]));
    case "xor":
      if (args.length > LIMITS.nesting) throw tooDeep(operator.place);
      return args.length ? truth(args.map(asCondition).reduce(eitherOr)) : ZERO;
    default:
      throw unsupported(`the MathML function ${name}`, operator);
  }
}

function partsOf(node: Expr | Condition): readonly (Expr | Condition)[] {
  if (node.kind === "comparison") return [node.left, node.right];
  if (node.kind === "not") return [node.operand];
  if ("parts" in node) return node.parts;
  return node.kind === "if" ? [node.condition, node.then, node.otherwise] : children(node);
}

/** Reads the formulas of one document, with its function definitions written out, and within the limits. */
export class MathReader {
  private readonly measures = new WeakMap<Expr | Condition, { size: number; depth: number }>();
  private readonly calling = new Set<string>();
  private total = 0;
  private depth = 0;

  constructor(
    private readonly functions: ReadonlyMap<string, Element>,
    private readonly throughTime: FunctionsOfTime,
  ) {}

  private measure(node: Expr | Condition): { size: number; depth: number } {
    let found = this.measures.get(node);
    if (!found) {
      const parts = partsOf(node).map((part) => this.measure(part));
      const depth = parts.reduce((most, part) => Math.max(most, part.depth), 0) + 1;
      const size = parts.reduce((sum, part) => sum + part.size, 0);
      found = { size: Math.max(1, size), depth };
      this.measures.set(node, found);
    }
    return found;
  }

  private spend(units: number, { place }: Element): void {
    this.total += units;
    if (this.total <= LIMITS.sbmlSize) return;
    const cause = "with its functions and reactions written out, this model is too large";
    throw pastLimit(cause, LIMITS.sbmlSize, "names and numbers", { place });
  }

  private checkLength(size: number, { place }: Element): void {
    if (size > LIMITS.formulaSize) throw tooLong(place);
  }

  /** Counts one more use of a formula against the size of the whole. */
  use(x: Expr, at: Element): Expr {
    this.spend(this.measure(x).size, at);
    return x;
  }

  /** The formula in the `math` of a rule, a kinetic law or the like. */
  read(owner: Element, scope: IdScope): Expr {
    return this.use(this.formula(this.only(childOf(owner, "math"), owner), scope), owner);
  }

  private only(parent: Element | undefined, owner: Element): Element {
    if (parent?.children.length === 1) return parent.children[0];
    throw refusal(`this ${owner.name} must hold one formula`, owner.place);
  }

  private formula(element: Element, scope: IdScope): Expr {
    this.spend(1, element);
    this.checkLength(element.children.length, element);
    this.depth++;
    if (this.depth > LIMITS.xmlNesting) {
      throw pastLimit("functions are nested too deeply", LIMITS.xmlNesting, "levels", { place: element.place });
    }
    const x = this.translated(element, scope);
    this.depth--;
    this.checkLength(this.measure(x).size, element);
    if (this.measure(x).depth > LIMITS.nesting) throw tooDeep(element.place);
    return x;
  }

  private translated(element: Element, scope: IdScope): Expr {
    const { name } = element;
    if (name === "cn") return numberOf(element);
    if (name === "ci") return scope(contentOf(element), element);
    if (name === "csymbol") return symbolOf(element);
    if (name === "piecewise") return this.piecewise(element, scope);
    if (name === "semantics" && element.children.length) return this.formula(element.children[0], scope);
    if (name === "apply" && element.children.length) return this.applied(element, scope);
    const constant = CONSTANTS.get(name);
    if (!constant) throw unsupported(`the MathML element ${name} in this place`, element);
    return constant;
  }

  private applied({ children: [operator, ...rest] }: Element, scope: IdScope): Expr {
    const qualifier = rest.find(({ name }) => name === QUALIFIERS.get(operator.name));
    const args = rest.filter((child) => child !== qualifier).map((child) => this.formula(child, scope));
    if (operator.name === "ci") return this.called(operator, args);
    if (operator.name === "csymbol") return this.overTime(operator, args);
    this.checkLength(
      args.reduce((sum, x) => sum + this.measure(x).size, 0),
      operator,
    );
    return operation(operator, args, qualifier && this.formula(this.only(qualifier, qualifier), scope));
  }

  private overTime(csymbol: Element, args: readonly Expr[]): Expr {
    const name = symbolName(csymbol);
    if (name !== "delay" && name !== "rateOf") throw unsupported(`the function ${name ?? contentOf(csymbol)}`, csymbol);
    if (args.length !== (name === "delay" ? 2 : 1)) {
      throw refusal(`${name} takes ${name === "delay" ? "two arguments" : "one argument"}`, csymbol.place);
    }
    return name === "delay" ? this.throughTime.delay(args[0], args[1]) : this.throughTime.rateOf(args[0], csymbol);
  }

  private called(ci: Element, args: readonly Expr[]): Expr {
    const id = contentOf(ci);
    const math = childOf(this.functions.get(id), "math");
    const lambda = childOf(childOf(math, "semantics") ?? math, "lambda");
    const body = lambda?.children.at(-1);
    if (!lambda || !body) throw refusal(`the function ${id} is not defined`, ci.place);
    const names = lambda.children.slice(0, -1).map((bvar) => contentOf(this.only(bvar, bvar)));
    if (names.length !== args.length)
      throw refusal(`${id} takes ${names.length} arguments, not ${args.length}`, ci.place);
    if (this.calling.has(id)) throw refusal(`the function ${id} calls itself`, ci.place);
    const bound = new Map(names.map((name, i) => [name, args[i]]));
    this.calling.add(id);
    const result = this.formula(body, (name, at) => {
      const value = bound.get(name);
      if (!value) throw refusal(`${name} is not an argument of the function ${id}`, at.place);
      return value;
    });
    this.calling.delete(id);
    return result;
  }

  private piecewise(element: Element, scope: IdScope): Expr {
    if (element.children.length > LIMITS.nesting) throw tooDeep(element.place);
    return element.children.reduceRight((otherwise: Expr, piece, i): Expr => {
      const [then, test] = piece.children.map((child) => this.formula(child, scope));
      const isLast = i === element.children.length - 1;
      if (piece.name === "otherwise" && isLast && piece.children.length === 1) return then;
      if (piece.name !== "piece" || piece.children.length !== 2) {
        throw refusal("a piecewise holds pieces of a formula and a condition, and then one otherwise", piece.place);
      }
      if (test.kind === "number") return isZero(test) ? otherwise : then;
      return { kind: "if", condition: asCondition(test), then, otherwise };
    }, UNDEFINED);
  }
}
