import type { Expr } from "../../algebra/trees/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import { InputError } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { markOf, outline, placeOf, type Tokens } from "./tokens.ts";

export function startsNumber(tokens: Tokens, at: number): boolean {
  const firstDigit = markOf(tokens[at]) === "." ? at + 1 : at;
  return /^\d$/.test(markOf(tokens[firstDigit]));
}

/**
 * The number at `start` with its printed digits: `0.30`, `12{,}000`, `0{,}25`, `5\%`. With `timesTen`, `2.5 \times 10^{-3}` is
 * one number too, and with `letterE` so is `2.5e-3`.
 */
export function readLatexNumber(
  tokens: Tokens,
  start: number,
  { timesTen, letterE }: { timesTen: boolean; letterE: boolean },
): { expr: Expr; next: number } {
  let next = start;
  const digits = (): string => {
    let text = "";
    while (/^\d$/.test(markOf(tokens[next]))) text += markOf(tokens[next++]);
    return text;
  };
  let numeral = digits();
  for (let commas = 0; markOf(tokens[next]) === "{,}"; commas++) {
    next++;
    const group = digits();
    const isThousands = group.length === 3 && /^[1-9]\d*$/.test(numeral) && (commas > 0 || numeral.length <= 3);
    if (!isThousands && (commas > 0 || group === "")) {
      const place = placeOf(tokens.slice(start, next));
      throw new InputError("a comma stands in this number", { place, hint: "write a decimal with a point" });
    }
    numeral += isThousands ? group : `.${group}`;
  }
  if (!numeral.includes(".") && markOf(tokens[next]) === "." && startsNumber(tokens, next)) {
    next++;
    numeral += `.${digits()}`;
  }
  const ahead = tokens.slice(next, next + 4);
  const power = timesTen && /^(?:\\cdot|\*)10\^\{([-+]?\d+)\}$/.exec(outline(ahead))?.[1];
  const sign = letterE && /^e([-+]?)\d/.exec(outline(ahead));
  const touches = ahead.slice(0, 3).every((token, i) => tokens[next + i - 1].place.span.end >= token.place.span.start);
  let exponent = "";
  if (power) [exponent, next] = [power, next + 4];
  else if (sign && (touches || !sign[1])) {
    next += 1 + sign[1].length;
    exponent = sign[1] + digits();
  } else if (markOf(tokens[next]) === "\\%") [exponent, next] = ["-2", next + 1];
  const place = placeOf(tokens.slice(start, next));
  if (Math.abs(Number(exponent)) > LIMITS.digits || numeral.length > LIMITS.digits) {
    throw pastLimit("this number is too long", LIMITS.digits, "digits", { place });
  }
  if (exponent) numeral += `e${exponent}`;
  return { expr: { kind: "number", value: Rational.parse(numeral), numeral, span: place.span }, next };
}
