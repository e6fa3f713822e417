import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { premiseOf } from "../../analysis/workspace/premises.ts";
import type { Inference } from "../../analysis/structure/infected.ts";
import { plainText, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { code, listing, paragraph, rounded, series, text, verdict } from "../tree.ts";
import type { Block, Blocks, Formula, RowSign, Text } from "../tree.ts";
import { typesetPart } from "./message.ts";
import { cleanValue } from "./numbers.ts";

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

/** A step's message, with its formulas set as mathematics and its lines to type, in quotes, as code. */
export function prose(model: Model, message: Message | string): Text {
  if (typeof message !== "string") {
    return message.parts.map((part) => (typeof part === "string" ? prose(model, part) : typesetPart(model, part)));
  }
  return message.split(/"([^"]*)"/).map((part, i) => (i % 2 ? code(part) : part));
}

/** What a proof lists as `use`, as mathematics. One whose structure is unknown is shown as it would be typed. */
export function premiseText(model: Model, use: string): Text {
  const premise = premiseOf(model, use);
  return premise ? prose(model, premise) : code(use);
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
