import type { Condition, Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import type { Formula, RowSign } from "../tree.ts";
import { symbolToLatex, type Spellings } from "./symbol.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";
import { elementParts, quotedLabel, sumParts } from "../../model/indices/notation.ts";
import { labelToLatex, withSubscripts } from "./indices.ts";

export interface MathStyle {
  readonly spellings?: Spellings;
  /** Quotients take a slash, as in running text and in exponents. */
  readonly inline?: boolean;
}

export const SIGNS: Readonly<Record<RowSign, string>> = {
  "==": "=",
  "!=": "\\neq",
  "<": "<",
  "<=": "\\leq",
  ">": ">",
  ">=": "\\geq",
  approx: "\\approx",
  iff: "\\iff",
  in: "\\in",
  to: "\\to",
};

/** The same formula, to be printed highlighted. It may stand anywhere inside another, or as a matrix entry. */
export const mark = (x: Expr): Expr => Object.assign({ marked: true }, x);

export const isMarked = (x: Expr): boolean => "marked" in x;

/** Highlights the outermost subformulas that pass the test. */
export function markWhere(x: Expr, test: (node: Expr) => boolean): Expr {
  return test(x) ? mark(x) : mapChildren(x, (child) => markWhere(child, test));
}

/** Colour and a rule, so that the highlight also shows in black and white. */
export const highlighted = (latex: string): string => `\\textcolor{purple}{\\underline{${latex}}}`;

export const isTall = (latex: string): boolean => /\\(?:frac|begin|sqrt|sum)/.test(latex);

const enclose = (latex: string): string => (isTall(latex) ? `\\left(${latex}\\right)` : `(${latex})`);

export const isRatio = (x: Expr): boolean =>
  x.kind === "quotient" || (x.kind === "number" && x.numeral === undefined && !x.value.isInteger());

const isScientific = (x: Expr): boolean => x.kind === "number" && /e/i.test(x.numeral ?? "");

/** Whether `x` needs brackets after a minus sign, or as a later term of a sum. */
export const isSigned = (x: Expr): boolean => x.kind === "sum" || x.kind === "negation";

function numberToLatex(x: Extract<Expr, { kind: "number" }>, style: MathStyle): string {
  if (x.numeral === undefined) {
    const { numerator, denominator } = x.value;
    if (denominator === 1n) return `${numerator}`;
    return style.inline ? `${numerator}/${denominator}` : `\\frac{${numerator}}{${denominator}}`;
  }
  const [digits, exponent] = x.numeral.toLowerCase().split("e");
  const mantissa = digits.replace(/^\./, "0.").replace(/\.0?$/, "");
  if (exponent === undefined) return mantissa;
  return `${mantissa === "1" ? "" : `${mantissa} \\times `}10^{${Number(exponent)}}`;
}

/** What stands between two factors: a dot before a numeral or between words, and a thin space beside a word. */
export function productSign(left: string, right: string): string {
  const start = right.replace(/^(?:\\textcolor\{\w+\}\{\\underline\{)+/, "");
  if (/^(?:\d|\\frac\{\d+\})/.test(start) || (/\d$/.test(left) && start.startsWith("\\frac"))) return " \\cdot ";
  const isWord = /^\\(?:mathit|textit|mathrm|text)\b/;
  if (isWord.test(left) && isWord.test(start)) return " \\cdot ";
  return isWord.test(left) || isWord.test(start) ? "\\, " : " ";
}

function productToLatex(factors: readonly Expr[], style: MathStyle): string {
  const parts = factors.map((factor, i) => {
    // A summation sign reaches to the end of its product.
    const bracket =
      isSigned(factor) ||
      (i < factors.length - 1 && sumParts(factor) !== undefined) ||
      (style.inline && isRatio(factor));
    return bracket ? enclose(toLatex(factor, style)) : toLatex(factor, style);
  });
  return parts.map((part, i) => (i === 0 ? part : productSign(parts[i - 1], part) + part)).join("");
}

const hasRatio = (x: Expr): boolean => isRatio(x) || children(x).some(hasRatio);

function quotientToLatex(numerator: Expr, denominator: Expr, style: MathStyle): string {
  if (!style.inline) {
    // A small fraction inside a fraction takes a slash, which keeps its letters at full size.
    const part = (x: Expr): string => {
      const nested = hasRatio(x) && !isRatio(x) && !children(x).some((child) => children(child).some(hasRatio));
      const latex = toLatex(x, { ...style, inline: nested });
      return latex.includes("\\frac") ? `\\displaystyle ${latex}` : latex;
    };
    return `\\frac{${part(numerator)}}{${part(denominator)}}`;
  }
  const [top, bottom] = [toLatex(numerator, style), toLatex(denominator, style)];
  const loose = (x: Expr): boolean => isSigned(x) || isRatio(x) || sumParts(x) !== undefined;
  const wide = loose(denominator) || denominator.kind === "product" || isScientific(denominator);
  return `${loose(numerator) ? enclose(top) : top}/${wide ? enclose(bottom) : bottom}`;
}

function powerToLatex(base: Expr, exponent: Expr, style: MathStyle): string {
  const latex = toLatex(base, style);
  const bare =
    (base.kind === "symbol" || base.kind === "number" || elementParts(base)) && !isRatio(base) && !/[\^']/.test(latex);
  return `${bare ? latex : enclose(latex)}^{${toLatex(exponent, { ...style, inline: true })}}`;
}

/** The LaTeX that names a function. */
export function operatorToLatex(name: string): string {
  const latex = name === "det" ? "\\det" : functionNamed(name)?.latex;
  if (typeof latex === "string") return latex;
  return `\\operatorname{${name.replace(/[^A-Za-z0-9_]/g, "").replaceAll("_", "\\_")}}`;
}

function callToLatex(name: string, args: readonly Expr[], style: MathStyle): string {
  const inside = args.map((arg) => toLatex(arg, style)).join(", ");
  if (name === "pi") return "\\pi";
  const latex = functionNamed(name)?.latex;
  if (typeof latex === "object") return latex[0] + inside + latex[1];
  return operatorToLatex(name) + (args.length === 1 && args[0].kind === "matrix" ? inside : enclose(inside));
}

/** An element of a family, or a sum over indices. Undefined for any other formula. */
function indexedToLatex(x: Expr, style: MathStyle): string | undefined {
  const [target, sum] = [elementParts(x), sumParts(x)];
  const subscript = (index: Expr): string => {
    const isLabel =
      index.kind === "symbol" &&
      (index.name.length > 1 || quotedLabel(index) !== undefined) &&
      !/_|^[a-z]\d+$/.test(index.name);
    return isLabel ? labelToLatex(quotedLabel(index) ?? index.name) : toLatex(index, { ...style, inline: true });
  };
  if (target) {
    const latex = withSubscripts(symbolToLatex(target.family, style.spellings), target.indices.map(subscript));
    return target.isInitial ? `${latex}(0)` : latex;
  }
  if (!sum) return undefined;
  const body = toLatex(sum.body, style);
  return `${summationSign(sum.indices, style)} ${isSigned(sum.body) ? enclose(body) : body}`;
}

export const summationSign = (indices: readonly Expr[], style: MathStyle): string =>
  indices.length > 0 ? `\\sum_{${indices.map((index) => toLatex(index, style)).join(",")}}` : "\\sum";

export function conditionToLatex(condition: Condition, style: MathStyle = {}): string {
  const inline = { ...style, inline: true };
  if (condition.kind === "comparison") {
    return `${toLatex(condition.left, inline)} ${SIGNS[condition.relation]} ${toLatex(condition.right, inline)}`;
  }
  if (condition.kind === "not") return `\\text{not } ${enclose(conditionToLatex(condition.operand, style))}`;
  return condition.parts
    .map((part) => (part.kind === "comparison" ? conditionToLatex(part, style) : `(${conditionToLatex(part, style)})`))
    .join(` \\text{ ${condition.kind} } `);
}

/** The branches of nested `if`s, each with the LaTeX of its condition. */
export function branchesOf(x: Expr, style: MathStyle): [Expr, string][] {
  if (x.kind !== "if") return [[x, "\\text{otherwise}"]];
  return [[x.then, `\\text{if } ${conditionToLatex(x.condition, style)}`], ...branchesOf(x.otherwise, style)];
}

/** A term of a sum: its sign, what follows the sign, and whether that needs brackets. */
export function signedTerm(term: Expr, first: boolean): { sign: string; operand: Expr; bracket: boolean } {
  if (term.kind !== "negation") {
    return { sign: first ? "" : "+", operand: term, bracket: !first && term.kind === "sum" };
  }
  return { sign: "-", operand: isMarked(term) ? mark(term.operand) : term.operand, bracket: isSigned(term.operand) };
}

function sumToLatex(terms: readonly Expr[], style: MathStyle): string {
  return terms
    .map((term, i) => {
      const { sign, operand, bracket } = signedTerm(term, i === 0);
      const latex = bracket ? enclose(toLatex(operand, style)) : toLatex(operand, style);
      return i === 0 ? sign + latex : ` ${sign} ${latex}`;
    })
    .join("");
}

function nodeToLatex(x: Expr, style: MathStyle): string {
  switch (x.kind) {
    case "number":
      return numberToLatex(x, style);
    case "symbol":
      return quotedLabel(x) === undefined ? symbolToLatex(x.name, style.spellings) : labelToLatex(quotedLabel(x)!);
    case "sum":
      return sumToLatex(x.terms, style);
    case "negation":
      return sumToLatex([{ kind: "negation", operand: x.operand }], style);
    case "product":
      return productToLatex(x.factors, style);
    case "quotient":
      return quotientToLatex(x.numerator, x.denominator, style);
    case "power":
      return powerToLatex(x.base, x.exponent, style);
    case "call":
      return indexedToLatex(x, style) ?? callToLatex(x.name, x.args, style);
    case "if": {
      const rows = branchesOf(x, style).map(([y, when]) => `${toLatex(y, { ...style, inline: true })} & ${when}`);
      return `\\begin{cases} ${rows.join(" \\\\ ")} \\end{cases}`;
    }
    case "matrix": {
      const rows = x.rows.map((row) => row.map((entry) => toLatex(entry, style)).join(" & "));
      return `\\begin{pmatrix} ${rows.join(" \\\\ ")} \\end{pmatrix}`;
    }
  }
}

/** A formula as one line of LaTeX, which both KaTeX and pdflatex with amsmath accept. */
export function toLatex(x: Formula, style: MathStyle = {}): string {
  if (x.kind === "tex") {
    const parts = x.parts.map((part) => (typeof part === "string" ? part : toLatex(part, style)));
    return parts.reduce(
      (all, part) => all + (/\\[A-Za-z]+$/.test(all) && /^[A-Za-z]/.test(part) ? " " : "") + part,
      "",
    );
  }
  return isMarked(x) ? highlighted(nodeToLatex(x, style)) : nodeToLatex(x, style);
}
