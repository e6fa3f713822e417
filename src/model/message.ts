// Our own sentences about a model. Words and formulas stay apart, so that each view can set them in its own way.
import type { Condition, Expr } from "../algebra/trees/expr.ts";
import { conditionToText, toText } from "../algebra/trees/text.ts";

/** A line or a flag for the user to type, such as `infected: E, I`. */
export interface Typed {
  readonly kind: "typed";
  readonly text: string;
}

/** One of the method's own signs, which no model names. Its `name` is how plain text writes it. */
export interface Notation {
  readonly kind: "notation";
  readonly name: "R0" | "F" | "V" | "K" | "J" | "FV⁻¹" | "V⁻¹" | "F − V";
}

/** A string is always plain words, whatever characters it holds. */
export type MessagePart = string | Expr | Condition | Typed | Notation;

export interface Message {
  readonly kind: "message";
  readonly parts: readonly MessagePart[];
}

type Insertion = MessagePart | Message | number;

function partsOf(insertion: Insertion): readonly MessagePart[] {
  if (typeof insertion === "number") return [String(insertion)];
  return typeof insertion !== "string" && insertion.kind === "message" ? insertion.parts : [insertion];
}

const messageOf = (insertions: readonly Insertion[]): Message => ({
  kind: "message",
  parts: insertions.flatMap(partsOf).filter((part) => part !== ""),
});

/** A message from a template: say`${R0} is not defined where ${sym("N")} is 0`. */
export function say(words: TemplateStringsArray, ...insertions: Insertion[]): Message {
  return messageOf(words.flatMap((stretch, i) => (i < insertions.length ? [stretch, insertions[i]] : [stretch])));
}

export const typed = (text: string): Typed => ({ kind: "typed", text });
export const notation = (name: Notation["name"]): Notation => ({ kind: "notation", name });
export const R0 = notation("R0");

/** The items, with a separator between each two. */
export function joinMessages(items: readonly Insertion[], separator: string): Message {
  return messageOf(items.flatMap((item, i) => (i === 0 ? [item] : [separator, item])));
}

/** "S, E and I". A long list is cut short. */
export function sayList(items: readonly Insertion[], conjunction = "and", most = 12): Message {
  if (items.length > most) return say`${joinMessages(items.slice(0, most), ", ")} and ${items.length - most} more`;
  if (items.length < 2) return messageOf(items);
  return say`${joinMessages(items.slice(0, -1), ", ")} ${conjunction} ${items[items.length - 1]}`;
}

/** The same of names, each as a symbol. */
export function sayNames(names: readonly string[], conjunction = "and"): Message {
  const symbols = names.map((name): Expr => ({ kind: "symbol", name }));
  return sayList(symbols, conjunction);
}

export function isCondition(part: Exclude<MessagePart, string>): part is Condition {
  return part.kind === "comparison" || part.kind === "and" || part.kind === "or" || part.kind === "not";
}

function partToText(part: MessagePart): string {
  if (typeof part === "string") return part;
  if (part.kind === "typed") return `"${part.text}"`;
  if (part.kind === "notation") return part.name;
  return isCondition(part) ? conditionToText(part) : toText(part);
}

/** The message for a terminal or for JSON, with its formulas in the model file's syntax. */
export const plainText = (message: Message | string): string =>
  typeof message === "string" ? message : message.parts.map(partToText).join("");
