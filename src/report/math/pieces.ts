import { call, div, isOne, mul, num, ONE, type Expr } from "../../algebra/trees/expr.ts";
import type { Formula, Tex } from "../tree.ts";
import {
  productSign,
  branchesOf,
  conditionToLatex,
  highlighted,
  isMarked,
  isRatio,
  isSigned,
  isTall,
  operatorToLatex,
  signedTerm,
  summationSign,
  toLatex,
  type MathStyle,
} from "./formula.ts";
import { widthOf } from "./width.ts";
import { elementParts, sumParts } from "../../model/indices/notation.ts";

/** A stretch of a formula that is never broken. A line may break before it. */
export interface MathPiece {
  readonly latex: string;
  /** How bad a break before it is. */
  readonly penalty: number;
  /** What stands before it where the line does not break, and where it does. */
  readonly joined: string;
  readonly broken: string;
}

/** Where a subformula stands: how wide a piece may be, and how deep in brackets it is. */
interface Setting {
  readonly style: MathStyle;
  readonly limit: number;
  readonly depth: number;
}

const piece = (latex: string): MathPiece => ({ latex, penalty: 0, joined: "", broken: "" });

/** The pieces, with the given way of breaking before the first. */
export function startingWith([first, ...rest]: readonly MathPiece[], gap: Omit<MathPiece, "latex">): MathPiece[] {
  return [{ ...gap, latex: first.latex }, ...rest];
}

function wrapped(before: string, pieces: readonly MathPiece[], after: string): MathPiece[] {
  const last = pieces.length - 1;
  return pieces.map((p, i) => ({ ...p, latex: (i === 0 ? before : "") + p.latex + (i === last ? after : "") }));
}

/** Brackets of a fixed size, which unlike `\left` and `\right` may open and close on different lines. */
function bracketed(inside: (setting: Setting) => MathPiece[], setting: Setting, before = "", after = ""): MathPiece[] {
  const limit = setting.limit - 1 - widthOf(before + after);
  const pieces = inside({ ...setting, limit, depth: setting.depth + 1 });
  const tall = pieces.some(({ latex }) => isTall(latex));
  const outer = pieces.length > 1 && setting.depth === 0 && !setting.style.inline;
  const flatSize = outer ? "\\big" : "";
  const size = tall ? "\\bigg" : flatSize;
  const [open, close] = outer && !before ? "[]" : "()";
  return wrapped(`${before}${size && `${size}l`}${open}`, pieces, `${size && `${size}r`}${close}${after}`);
}

const group = (x: Expr, setting: Setting, before?: string, after?: string): MathPiece[] =>
  bracketed((inner) => split(x, inner), setting, before, after);

function splitSum(terms: readonly Expr[], setting: Setting): MathPiece[] {
  const inner = { ...setting, limit: setting.limit - 1.2 };
  return terms.flatMap((term, i) => {
    const { sign, operand, bracket } = signedTerm(term, i === 0);
    const pieces = bracket ? group(operand, inner) : split(operand, inner);
    if (i === 0) return wrapped(sign, pieces, "");
    return startingWith(pieces, { penalty: 2 * setting.depth, joined: ` ${sign} `, broken: `${sign} ` });
  });
}

function multiplied(factors: readonly MathPiece[][], { depth }: Setting): MathPiece[] {
  return factors.flatMap((pieces, i) => {
    if (i === 0) return pieces;
    const joined = productSign(factors[i - 1].at(-1)?.latex ?? "", pieces[0].latex);
    return startingWith(pieces, { penalty: 2 * depth + 3, joined, broken: "\\times " });
  });
}

function splitFactor(x: Expr, setting: Setting): MathPiece[] {
  return isSigned(x) || (setting.style.inline && isRatio(x)) ? group(x, setting) : split(x, setting);
}

/** A fraction that is too wide becomes a product: what fits over the denominator, times the rest. */
function splitQuotient(numerator: Expr, denominator: Expr, setting: Setting): MathPiece[] {
  const fits = (x: Expr, share: number): boolean => widthOf(toLatex(x, setting.style)) <= share * setting.limit;
  if (setting.style.inline) {
    const below =
      denominator.kind === "symbol" || /^[\d.]+$/.test(toLatex(denominator))
        ? split(denominator, setting)
        : group(denominator, setting);
    const slash = { penalty: 2 * setting.depth + 1, joined: "/", broken: "/" };
    return [...splitFactor(numerator, setting), ...startingWith(below, slash)];
  }
  const factors = numerator.kind === "product" && !isMarked(numerator) ? numerator.factors : [numerator];
  if (!fits(div(ONE, denominator), 0.97)) {
    const above = isOne(numerator) ? [] : factors.map((factor) => splitFactor(factor, setting));
    return multiplied([...above, group(denominator, setting, "", "^{-1}")], setting);
  }
  const short = factors.filter((factor) => fits(factor, 0.25));
  const above = fits(div(mul(...short), num(2)), 0.6) ? short : [];
  const fraction = piece(toLatex(div(above.length > 0 ? mul(...above) : ONE, denominator), setting.style));
  const rest = factors.filter((factor) => !above.includes(factor));
  return multiplied([[fraction], ...rest.map((factor) => splitFactor(factor, setting))], setting);
}

function splitList(items: readonly Expr[], setting: Setting): MathPiece[] {
  return items.flatMap((item, i) => {
    const pieces = wrapped("", split(item, setting), i < items.length - 1 ? "," : "");
    return startingWith(pieces, { penalty: 2 * setting.depth - 2, joined: "\\, ", broken: "" });
  });
}

function splitCall(name: string, args: readonly Expr[], setting: Setting): MathPiece[] {
  const [whole, sum] = [call(name, ...args), sumParts(call(name, ...args))];
  if (sum) return group(sum.body, setting, summationSign(sum.indices, setting.style));
  if (elementParts(whole)) return [piece(toLatex(whole, setting.style))];
  if (name === "sqrt") return group(args[0], setting, "", "^{1/2}");
  if (args.length === 1 && args[0].kind === "matrix")
    return wrapped(operatorToLatex(name), split(args[0], setting), "");
  if (name === "abs") return wrapped("\\bigl|", split(args[0], setting), "\\bigr|");
  return bracketed((inner) => splitList(args, inner), setting, operatorToLatex(name));
}

/** A condition, cut before each "and" and "or". */
function splitCondition(latex: string, depth: number): MathPiece[] {
  return latex
    .split(/ (?=\\text\{ (?:and|or) \})/)
    .map((part) => ({ latex: part, penalty: 2 * depth, joined: " ", broken: "" }));
}

/** Wide cases: each branch is broken by itself, and its condition goes on a line below it. */
function stackedCases(x: Expr, { style, limit }: Setting): string {
  const inline = { ...style, inline: true };
  const rows = branchesOf(x, style).flatMap(([branch, condition]) => [
    ...fillLines(piecesOf(branch, inline, limit - 3), limit - 3).map((line, i) => (i > 0 ? `\\quad ${line}` : line)),
    ...fillLines(splitCondition(condition, 0), limit - 4).map((line) => `\\qquad ${line}`),
  ]);
  return `\\begin{cases} ${rows.join(" \\\\ ")} \\end{cases}`;
}

/** In running text, wide cases are written as in a model file, so that the line can break inside them. */
function splitChoice({ condition, then, otherwise }: Extract<Expr, { kind: "if" }>, setting: Setting): MathPiece[] {
  const inside = (inner: Setting): MathPiece[] => [
    ...wrapped("", splitCondition(conditionToLatex(condition, inner.style), inner.depth), ","),
    ...splitList([then, otherwise], inner),
  ];
  return bracketed(inside, setting, operatorToLatex("if"));
}

function splitNode(x: Expr, setting: Setting): MathPiece[] {
  switch (x.kind) {
    case "sum":
      return splitSum(x.terms, setting);
    case "negation":
      return splitSum([{ kind: "negation", operand: x.operand }], setting);
    case "product":
      return multiplied(
        x.factors.map((factor) => splitFactor(factor, setting)),
        setting,
      );
    case "quotient":
      return splitQuotient(x.numerator, x.denominator, setting);
    case "power":
      return group(x.base, setting, "", `^{${toLatex(x.exponent, { ...setting.style, inline: true })}}`);
    case "call":
      return splitCall(x.name, x.args, setting);
    case "if":
      return setting.style.inline ? splitChoice(x, setting) : [piece(stackedCases(x, setting))];
    default:
      return [piece(toLatex(x, setting.style))];
  }
}

function split(x: Expr, setting: Setting): MathPiece[] {
  const latex = toLatex(x, setting.style);
  const isLeaf = x.kind === "symbol" || x.kind === "number" || (x.kind === "call" && x.args.length === 0);
  if (isLeaf || widthOf(latex) <= Math.max(setting.limit, 4)) return [piece(latex)];
  const pieces = splitNode(x, setting);
  return isMarked(x) ? pieces.map((p) => ({ ...p, latex: highlighted(p.latex) })) : pieces;
}

const OPENS = /^(?:\{|\\left|\\begin)$/;
const CLOSES = /^(?:\}|\\right|\\end)$/;
const BREAKS_BEFORE = /^(?:[-+=<>]|\\(?:[lgn]eq?|approx|iff|implies|quad|qquad))$/;

/** Our own LaTeX breaks at signs and after commas outside any group, and inside the formulas that stand there. */
function splitTex(x: Tex, setting: Setting): MathPiece[] {
  const pieces = [piece("")];
  const extend = (latex: string): void => {
    const last = pieces[pieces.length - 1];
    const space = /\\[A-Za-z]+$/.test(last.latex) && /^[A-Za-z]/.test(latex) ? " " : "";
    pieces[pieces.length - 1] = { ...last, latex: last.latex + space + latex };
  };
  let [groups, brackets, previous] = [0, 0, ""];
  for (const part of x.parts) {
    if (typeof part !== "string") {
      const [first, ...rest] = split(part, { ...setting, limit: groups > 0 ? Infinity : setting.limit - 3 });
      if (groups === 0 && previous === ",") pieces.push({ ...piece(""), penalty: brackets });
      extend(first.latex);
      pieces.push(...rest);
      previous = "x";
      continue;
    }
    for (const token of part.match(/\\[A-Za-z]+|\\[^]|[^]/gu) ?? []) {
      if (token === " " || token === "\\,") {
        extend(token);
        continue;
      }
      const follows = previous !== "" && !BREAKS_BEFORE.test(previous) && !"(^_".includes(previous);
      if (groups === 0 && follows && (BREAKS_BEFORE.test(token) || previous === ",")) {
        pieces.push({ ...piece(""), penalty: 2 * brackets + (/^[-+]$/.test(token) ? 0 : -1) });
      }
      if (OPENS.test(token)) groups++;
      else if (CLOSES.test(token)) groups--;
      if (token === "(") brackets++;
      else if (token === ")") brackets--;
      extend(token);
      previous = token;
    }
  }
  return pieces;
}

/** A formula cut at its outermost signs, until no piece is wider than `limit` ems. */
export function piecesOf(x: Formula, style: MathStyle, limit: number): MathPiece[] {
  const setting = { style, limit, depth: 0 };
  if (x.kind !== "tex") return split(x, setting);
  const latex = toLatex(x, style);
  return widthOf(latex) <= limit ? [piece(latex)] : splitTex(x, setting);
}

/** Sets pieces in lines of at most `width` ems: few lines, of even length, broken outside brackets where possible. */
export function fillLines(pieces: readonly MathPiece[], width: number): string[] {
  const sizes = pieces.map(({ latex, joined, broken }) => ({
    first: widthOf(`{}${broken}${latex}`),
    later: widthOf(`{}${joined}${latex}`),
  }));
  // The least cost of setting the pieces from each one on, and where its first line then ends.
  const best = new Array<{ cost: number; end: number }>(pieces.length + 1).fill({ cost: 0, end: 0 });
  for (let start = pieces.length - 1; start >= 0; start--) {
    best[start] = { cost: Infinity, end: start + 1 };
    let used = sizes[start].first;
    for (let end = start + 1; end <= pieces.length && (used <= width || end === start + 1); end++) {
      const slack = (1 - Math.min(1, used / width)) ** 2;
      const cost = 3 + (end < pieces.length ? 2 * slack + pieces[end].penalty : slack) + best[end].cost;
      if (cost < best[start].cost) best[start] = { cost, end };
      used += sizes[end]?.later ?? 0;
    }
  }
  const lines: string[] = [];
  for (let start = 0; start < pieces.length; start = best[start].end) {
    const line = pieces.slice(start, best[start].end);
    lines.push(line.map(({ latex, joined, broken }, i) => (i === 0 ? broken : joined) + latex).join(""));
  }
  return lines;
}
