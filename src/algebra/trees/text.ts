import type { Condition, Expr } from "./expr.ts";

const [SUM, PRODUCT, POWER, ATOM] = [1, 2, 3, 4];

function precedence(x: Expr): number {
  if (x.kind === "sum" || x.kind === "negation") return SUM;
  if (x.kind === "product" || x.kind === "quotient") return PRODUCT;
  if (x.kind === "number") return x.numeral !== undefined || x.value.isInteger() ? ATOM : PRODUCT;
  return x.kind === "power" ? POWER : ATOM;
}

const operand = (x: Expr, least: number): string => (precedence(x) < least ? `(${toText(x)})` : toText(x));

export function conditionToText(condition: Condition): string {
  if (condition.kind === "comparison") {
    return `${toText(condition.left)} ${condition.relation} ${toText(condition.right)}`;
  }
  if (condition.kind === "not") return `not (${conditionToText(condition.operand)})`;
  return condition.parts
    .map((part) => (part.kind === "comparison" ? conditionToText(part) : `(${conditionToText(part)})`))
    .join(` ${condition.kind} `);
}

/** A formula in the model file's syntax, with explicit `*` and `^`. */
export function toText(x: Expr): string {
  switch (x.kind) {
    case "number":
      return x.numeral?.replace(/^\./, "0.").replace("E", "e") ?? x.value.toString();
    case "symbol":
      return x.name;
    case "sum":
      return x.terms
        .map((term, i) => {
          if (i === 0) return toText(term);
          return term.kind === "negation" ? ` - ${operand(term.operand, PRODUCT)}` : ` + ${operand(term, PRODUCT)}`;
        })
        .join("");
    case "negation":
      return `-${operand(x.operand, PRODUCT)}`;
    case "product":
      return x.factors.map((factor) => operand(factor, PRODUCT)).join("*");
    case "quotient":
      return `${operand(x.numerator, PRODUCT)}/${operand(x.denominator, POWER)}`;
    case "power":
      return `${operand(x.base, ATOM)}^${operand(x.exponent, ATOM)}`;
    case "call":
      return x.name === "pi" ? "pi" : `${x.name}(${x.args.map(toText).join(", ")})`;
    case "if":
      return `if(${conditionToText(x.condition)}, ${toText(x.then)}, ${toText(x.otherwise)})`;
    case "matrix":
      return `[${x.rows.map((row) => `[${row.map(toText).join(", ")}]`).join(", ")}]`;
  }
}
