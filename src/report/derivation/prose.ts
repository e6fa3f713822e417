import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { meaningOf } from "../../analysis/workspace/glossary.ts";
import type { Inference } from "../../analysis/structure/infected.ts";
import { plainText, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { parseSymbol } from "../../model/symbol.ts";
import { operatorToLatex } from "../math/formula.ts";
import { isLetter } from "../math/symbol.ts";
import { code, listing, paragraph, rounded, series, tex, text, verdict } from "../tree.ts";
import type { Block, Blocks, Formula, RowSign, Tex, Text } from "../tree.ts";
import { typesetPart } from "./message.ts";
import { matrixSign, ownNames, reproductionSign } from "./notation.ts";
import { cleanValue } from "./numbers.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";

const NUMBERS = "no one two three four five six seven eight nine ten eleven twelve".split(" ");
const MOST_NAMES = 14;

export const ELSEWHERE = text`The command ${code("episym derive --json")} gives every formula in full.`;

/** "three states". */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${NUMBERS[count] ?? count} ${count === 1 ? noun : plural}`;

export const capitalised = (words: string): string => words.charAt(0).toUpperCase() + words.slice(1);

/** "S, E and I". A long list loses its middle. */
export function names(all: readonly string[], conjunction = "and"): Text {
  if (all.length <= MOST_NAMES) return series(all.map(sym), conjunction);
  return [all.slice(0, 6).map((name) => [sym(name), ", "]), "…, ", sym(all[all.length - 1])];
}

/** The step `≈ value` for a row, where the formula has a value and is not itself a plain number. */
export function valueStep(model: Model, x: Expr): (readonly [RowSign, Formula])[] {
  const value = cleanValue(model, x);
  if (!Number.isFinite(value) || x.kind === "number") return [];
  const isRound = Math.abs(Number(value.toPrecision(4)) - value) <= 1e-14 * Math.abs(value);
  return [[isRound ? "==" : "approx", rounded(value)]];
}

const OPERATORS: Readonly<Record<string, string>> = {
  "≥": " \\geq ",
  "≤": " \\leq ",
  ">=": " \\geq ",
  "<=": " \\leq ",
  "!=": " \\neq ",
  "≠": " \\neq ",
  "==": "=",
  "−": "-",
  "⁻¹": "^{-1}",
  "{": "\\{",
  "}": "\\}",
};
const TOKEN = /[A-Za-z_]\w*|\d+(?:\.\d+)?(?:e[-+]?\d+)?|[<>=!]=|⁻¹|\^\d+(?![.\d])|[^]/gu;
const IS_OPERATOR = /^(?:[-+−=<>≥≤≠]|[<>=!]=)$/;

/** A word of a sentence as mathematics, if all of it is names of the model, numbers and signs. */
function wordAsMath(model: Model, word: string): Tex["parts"] | undefined {
  const tokens: string[] = word.match(TOKEN) ?? [];
  const parts = tokens.map((token, i): Tex["parts"] | undefined => {
    if (token === "R0" && !ownNames(model).has(token)) return reproductionSign(model).parts;
    if (token === "FV") return tex`${matrixSign(model, "F")}${matrixSign(model, "V")}`.parts;
    if (ownNames(model).has(token) || meaningOf(model, token) || isLetter(parseSymbol(token).stem)) return [sym(token)];
    if (isFunctionName(token) && tokens[i + 1] === "(") return [operatorToLatex(token)];
    if (token === "*")
      return [/^\d/.test(tokens[i + 1] ?? "") || tokens.slice(0, i).includes("/") ? " \\cdot " : "\\,"];
    if (/^\^\d/.test(token)) return [`^{${token.slice(1)}}`];
    if (/^\d/.test(token)) return [token.replace(/e\+?(.*)/, " \\times 10^{$1}")];
    return Object.hasOwn(OPERATORS, token) ? [OPERATORS[token]] : /^[-+/(),=<>]$/.test(token) ? [token] : undefined;
  });
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

function typeset(model: Model, sentences: string): Text {
  const words = sentences.split(" ").map((word) => /^(.*?)([.,;:]*)$/s.exec(word)?.slice(1) ?? [word, ""]);
  const result: (string | Tex)[] = [];
  for (const [i, [word, stop]] of words.entries()) {
    const last = result.at(-2);
    const goesOn = typeof last === "object" && result.at(-1) === " ";
    const inFormula = IS_OPERATOR.test(words[i + 1]?.[0] ?? "") || IS_OPERATOR.test(words[i - 1]?.[0] ?? "");
    const opens = i === 0 || /[.:]/.test(words[i - 1][1]);
    const isArticle =
      !stop && (word === "a" || (word === "A" && opens)) && !/^(?:is|and|or|would)$/.test(words[i + 1]?.[0] ?? "");
    const isEnglish =
      isArticle || !/[A-Za-z]/.test(word) || (/^[A-Za-z]+$/.test(word) && !isLetter(word) && word !== "FV");
    const parts = word && (inFormula || IS_OPERATOR.test(word) || !isEnglish) ? wordAsMath(model, word) : undefined;
    if (parts && goesOn) result.splice(-2, 2, { kind: "tex", parts: [...last.parts, " ", ...parts] });
    else result.push(parts ? { kind: "tex", parts } : word);
    result.push(stop + (i < words.length - 1 ? " " : ""));
  }
  return result;
}

/** A step's message, with its formulas set as mathematics and its lines to type as code. */
export function prose(model: Model, message: Message | string): Text {
  if (typeof message !== "string") {
    return message.parts.map((part) => (typeof part === "string" ? prose(model, part) : typesetPart(model, part)));
  }
  return message.split(/"([^"]*)"/).map((part, i) => (i % 2 ? code(part) : typeset(model, part)));
}

/** Says that a step gave nothing, and why. `subject` completes "No …". */
export function missing(model: Model, subject: string, reason: Message | string): Block {
  const stop = plainText(reason).endsWith(".") ? "" : ".";
  return verdict("open", `No ${subject}`, text`The reason: ${prose(model, reason)}${stop}`);
}

/** The line of the model file that overrides what was inferred. */
export function override({ given, override: lines }: Inference): Blocks {
  if (given) return undefined;
  return [
    paragraph("That was inferred. To choose otherwise, edit this and add it to the model file:"),
    listing(...lines.split("\n")),
  ];
}
