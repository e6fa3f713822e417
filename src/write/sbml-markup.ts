// XML elements, and formulas as MathML.
import { TIME, type Condition, type Expr } from "../algebra/trees/expr.ts";
import { functionNamed, modByFloor } from "../algebra/trees/functions.ts";
import { toText } from "../algebra/trees/text.ts";

const OPERATORS = { "<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq" } as const;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** A text inside XML. What XML cannot hold at all becomes a space. */
export const xmlText = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => ENTITIES[character]).replace(/(?![\n\t])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");

export type XmlAttributes = Readonly<Record<string, string | number | boolean | undefined>>;

export function xmlTag(name: string, attributes: XmlAttributes, contents: readonly string[] = []): string[] {
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const head = `<${name}${pairs.map(([key, value]) => ` ${key}="${xmlText(`${value}`)}"`).join("")}`;
  return contents.length ? [`${head}>`, ...contents.map((line) => `  ${line}`), `</${name}>`] : [`${head}/>`];
}

export const xmlList = (name: string, items: readonly string[][]): string[] =>
  items.length ? xmlTag(name, {}, items.flat()) : [];
const apply = (operator: string, args: readonly string[]): string => `<apply><${operator}/>${args.join("")}</apply>`;

export function conditionMarkup(condition: Condition): string {
  if (condition.kind === "not") return apply("not", [conditionMarkup(condition.operand)]);
  if (condition.kind !== "comparison") return apply(condition.kind, condition.parts.map(conditionMarkup));
  return apply(OPERATORS[condition.relation], [condition.left, condition.right].map(mathMarkup));
}

function numberMarkup(text: string): string {
  const [top, bottom] = text.split("/");
  if (bottom) return apply("divide", [top, bottom].map(numberMarkup));
  const [mantissa, exponent] = text.split("e");
  return exponent ? `<cn type="e-notation">${mantissa}<sep/>${Number(exponent)}</cn>` : `<cn>${text}</cn>`;
}

const symbolMarkup = (name: string, text = name): string =>
  `<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/${name}">${text}</csymbol>`;

function callMarkup(name: string, args: readonly Expr[]): string {
  if (name === "pi") return "<pi/>";
  if (name === "delay") return `<apply>${symbolMarkup("delay")}${args.map(mathMarkup).join("")}</apply>`;
  if (name === "mod") return mathMarkup(modByFloor(args[0], args[1]));
  return apply(functionNamed(name)?.mathml ?? name, args.map(mathMarkup));
}

export function mathMarkup(x: Expr): string {
  switch (x.kind) {
    case "number":
      return numberMarkup(toText(x));
    case "symbol":
      return x.name === TIME ? symbolMarkup("time", TIME) : `<ci>${xmlText(x.name)}</ci>`;
    case "sum":
      return apply("plus", x.terms.map(mathMarkup));
    case "negation":
      return apply("minus", [mathMarkup(x.operand)]);
    case "product":
      return apply("times", x.factors.map(mathMarkup));
    case "quotient":
      return apply("divide", [x.numerator, x.denominator].map(mathMarkup));
    case "power":
      return apply("power", [x.base, x.exponent].map(mathMarkup));
    case "call":
      return callMarkup(x.name, x.args);
    case "if": {
      const piece = `<piece>${mathMarkup(x.then)}${conditionMarkup(x.condition)}</piece>`;
      return `<piecewise>${piece}<otherwise>${mathMarkup(x.otherwise)}</otherwise></piecewise>`;
    }
    case "matrix":
      throw new TypeError("a model holds no matrix");
  }
}

export const mathElement = (content: string): string[] =>
  xmlTag("math", { xmlns: "http://www.w3.org/1998/Math/MathML" }, [content]);
