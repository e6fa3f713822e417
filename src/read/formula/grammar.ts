// Checks the order of a formula's tokens, and writes it out for the precedence parser: every product explicit,
// every operand a placeholder, and every pair of brackets a call, so that each node leads back to its tokens.
import type { Span } from "../../algebra/trees/expr.ts";
import type { InputError, Place } from "../../model/error.ts";
import { LIMITS, tooDeep } from "../../model/limits.ts";
import { CLOSING, OPENING, placeIn, refusal, textOf } from "../places.ts";
import { parseSyntax, placeholder, type SyntaxNode } from "./precedence.ts";
import type { PlainToken } from "./tokens.ts";
import { FIRST_TIME } from "../../model/studies/outputs.ts";

/** `S[a]`, `S[a](0)`, or `S[a](t - tau)`, whose time follows its indices as a last argument. */
type ElementRole = "element" | "initial element" | "delayed element";

/** An operand, a pair of brackets, or a call, by its first token. */
export interface OperandSlot {
  readonly token: PlainToken;
  kind: "operand" | "initial value" | "call" | "delayed" | "brackets" | ElementRole;
  span: Span;
}

export interface Grammar {
  isFunction(name: string, beforeBracket: boolean): boolean;
  /** What a name is that stands right before a round bracket, with `inside` the first two tokens there. */
  beforeBracket(
    name: PlainToken,
    inside: readonly PlainToken[],
  ): "factor" | "function of time" | "initial value" | "delayed";
  warn(reason: string, place: Place, hint: string): void;
  /** Whether a square bracket that touches a name holds indices. */
  readonly indexed: boolean;
  /** Whether the whole is a condition. */
  readonly condition: boolean;
}

interface Level {
  readonly open?: PlainToken;
  readonly slot?: OperandSlot;
  readonly condition: boolean;
  /** How deep the parser is at this level's start, and how many signs and powers have piled up since. */
  readonly depth: number;
  pending: number;
  afterDivision: boolean;
}

/** The refusal of a comma that stands between digits, where `place` has one. */
export function decimalComma(place: Place): InputError | undefined {
  const match = /(?<![\w.])\d+,\d+/.exec(textOf(place));
  if (!match) return undefined;
  const [written, start] = [match[0], place.span.start + match.index];
  const thousands = /^[1-9]\d{0,2},\d{3}$/.test(written);
  return refusal(
    `${written} has a decimal comma${thousands ? " or a thousands separator" : ""}`,
    placeIn(place.source, start, start + written.length),
    `write ${written.replace(",", ".")}${thousands ? ` or ${written.replace(",", "")}` : ""}`,
  );
}

/** The syntax tree of the tokens, and the slots that its leaves and calls refer to. */
export function parseTokens(
  tokens: readonly PlainToken[],
  place: Place,
  grammar: Grammar,
): [SyntaxNode, OperandSlot[]] {
  const at = (token: PlainToken): Place => ({ source: place.source, span: token.span });
  const refuse = (token: PlainToken, reason: string, hint?: string): InputError => refusal(reason, at(token), hint);
  const [slots, pieces] = [[] as OperandSlot[], [] as string[]];
  const levels: Level[] = [{ condition: grammar.condition, depth: 0, pending: 0, afterDivision: false }];
  let level = levels[0];
  let wantsOperand = true;

  function addSlot(token: PlainToken, kind: OperandSlot["kind"], last = token): OperandSlot {
    pieces.push(placeholder(slots.length));
    slots.push({ token, kind, span: { start: token.span.start, end: last.span.end } });
    return slots[slots.length - 1];
  }

  function open(bracket: PlainToken, slot: OperandSlot): void {
    const [condition, depth] = [
      level.condition || slot.token.text === "if" || (slot.kind === "call" && slot.token.text === FIRST_TIME),
      level.depth + level.pending + 1,
    ];
    level = { open: bracket, slot, condition, depth, pending: 0, afterDivision: false };
    levels.push(level);
    pieces.push("(");
  }

  function close(bracket: PlainToken): void {
    if (!level.open || !level.slot) throw refuse(bracket, "this bracket was never opened");
    if (OPENING.indexOf(level.open.text) !== CLOSING.indexOf(bracket.text)) {
      throw refuse(bracket, `the bracket ${level.open.text} is closed by ${bracket.text}`);
    }
    level.slot.span = { start: level.slot.span.start, end: bracket.span.end };
    levels.pop();
    level = levels[levels.length - 1];
    pieces.push(")");
  }

  function operator(text: string): void {
    if (text === "^") level.pending++;
    else [level.pending, level.afterDivision] = [0, text === "/"];
    pieces.push(text);
    wantsOperand = true;
  }

  /** Closes the indices of an element at `i`, and gives the number of further tokens that belong to it. */
  function closeElement(i: number, slot: OperandSlot): number {
    const name = { ...slot.token, span: { start: slot.span.start, end: tokens[i].span.end } };
    const role = tokens[i + 1]?.text === "(" ? grammar.beforeBracket(name, tokens.slice(i + 2, i + 4)) : "factor";
    if (role === "delayed") {
      slot.kind = "delayed element";
      level = { ...level, open: tokens[i + 1] };
      levels[levels.length - 1] = level;
      operator(",");
      return 1;
    }
    close(tokens[i]);
    if (role === "factor") return 0;
    if (role === "initial value") slot.kind = "initial element";
    slot.span = { start: slot.span.start, end: tokens[i + 3].span.end };
    return 3;
  }

  /** Takes what starts an operand at `i`, and gives the number of further tokens that it took. */
  function operand(i: number): number {
    const [token, next] = [tokens[i], tokens[i + 1]];
    const called = token.kind === "name" && next?.text === "(";
    const negates = token.text === "not" && level.condition && ["open", "name", "number"].includes(next?.kind);
    if (token.kind === "open") open(token, addSlot(token, "brackets"));
    else if (token.text === "-" || token.text === "+") {
      pieces.push(token.text);
      level.pending++;
    } else if (["operator", "close", "comma"].includes(token.kind)) {
      throw refuse(token, `a name or a number is missing before ${textOf(at(token)) || "this power"}`);
    } else if (negates || grammar.isFunction(token.text, called)) {
      if (next?.kind !== "open") throw refuse(token, `${token.text} needs brackets`, `write ${token.text}(…)`);
      open(next, addSlot(token, "call"));
      return 1;
    } else if (grammar.indexed && token.kind === "name" && next?.text === "[" && next.span.start === token.span.end) {
      open(next, addSlot(token, "element"));
      return 1;
    } else {
      const role = called ? grammar.beforeBracket(token, tokens.slice(i + 2, i + 4)) : "factor";
      if (role === "delayed") {
        open(next, addSlot(token, role));
        return 1;
      }
      const further = role === "factor" ? 0 : 3;
      addSlot(token, role === "initial value" ? role : "operand", tokens[i + further]);
      wantsOperand = false;
      return further;
    }
    return 0;
  }

  function implicitProduct(token: PlainToken, before: PlainToken): void {
    if (token.kind === "number") {
      const hint = before.kind === "number" ? "write a number without spaces, and with one point" : "write * or ^";
      throw refuse(token, `an operator is missing before ${token.text}`, hint);
    }
    if (level.afterDivision) {
      grammar.warn("this factor multiplies the quotient before it", at(token), "write * or brackets to say which");
    }
    operator("*");
  }

  function strayComma(i: number): InputError {
    const around = placeIn(place.source, tokens[i - 1].span.start, (tokens[i + 1] ?? tokens[i]).span.end);
    const callee = level.open && tokens[tokens.indexOf(level.open) - 1];
    if (callee?.text === "steps" || callee?.text === "linear") {
      return refuse(callee, "a table stands alone on the right side", `write u(t) = ${callee.text}(…), and use u here`);
    }
    if (callee?.kind === "name") return decimalComma(around) ?? refuse(callee, `${callee.text} is not a function`);
    return decimalComma(around) ?? refuse(tokens[i], "a comma cannot stand here");
  }

  if (!tokens.length) throw refusal("a formula is missing", place);
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    if (wantsOperand) i += operand(i);
    else if (token.text === "]" && level.slot?.kind === "element") i += closeElement(i, level.slot);
    else if (token.kind === "close") close(token);
    else if (token.kind === "comma") {
      if (level.slot?.kind !== "call" && level.open?.text !== "[") throw strayComma(i);
      operator(",");
    } else if (token.kind === "operator" || (level.condition && ["and", "or"].includes(token.text))) {
      if (!level.condition && !"+-*/^".includes(token.text)) {
        const hint = "a comparison stands only in a condition, as in if(t < 30, a, b); each equation has its own line";
        throw refuse(token, `${textOf(at(token))} cannot stand here`, hint);
      }
      operator(token.text);
    } else {
      implicitProduct(token, tokens[i - 1]);
      i += operand(i);
    }
    if (level.depth + level.pending > LIMITS.nesting) throw tooDeep(at(token));
  }
  if (level.open) throw refuse(level.open, "this bracket is never closed");
  const last = tokens[tokens.length - 1];
  if (wantsOperand) throw refuse(last, `a name or a number is missing after ${textOf(at(last))}`);
  return [parseSyntax(pieces.join(" ")), slots];
}
