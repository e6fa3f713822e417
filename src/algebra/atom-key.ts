// An atom stands in polynomials under a key, such as `exp((mu)/(a + 1))`, that is the same for equal arguments and
// determines the atom. So no table of atoms has to be kept, and what an atom is cannot depend on what came before.
import type { Power, PolyTerm } from "./polynomials/poly.ts";
import { Poly } from "./polynomials/poly.ts";

/** An argument as its numerator and denominator, multiplied out. */
export type Quotient = readonly [Poly, Poly];

export interface AtomKey {
  /** The function's name, followed for `if` by its relation. */
  readonly head: string;
  readonly args: readonly Quotient[];
}

export const quotientToText = ([above, below]: Quotient): string =>
  below.isOne() ? `${above}` : `(${above})/(${below})`;

export const writeAtomKey = ({ head, args }: AtomKey): string => `${head}(${args.map(quotientToText).join(", ")})`;

/** The pieces between those separators that stand outside all brackets. */
function splitOutsideBrackets(text: string, separator: string): string[] {
  const pieces: string[] = [];
  let depth = 0;
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "(") depth++;
    else if (text[i] === ")") depth--;
    else if (depth === 0 && text.startsWith(separator, i)) {
      pieces.push(text.slice(start, i));
      start = i + separator.length;
    }
  }
  return [...pieces, text.slice(start)];
}

function readPower(text: string): Power {
  const [variable, exponent = "1"] = splitOutsideBrackets(text, "^");
  return [variable, Number(exponent)];
}

function readTerm(text: string, sign: bigint): PolyTerm {
  const factors = splitOutsideBrackets(text, "*");
  const size = /^\d+$/.test(factors[0]) ? BigInt(factors.shift()!) : 1n;
  return { coefficient: sign * size, powers: factors.map(readPower) };
}

/** The inverse of `Poly.toString`. */
function readPoly(text: string): Poly {
  const terms = splitOutsideBrackets(text, " + ").flatMap((run) => {
    const [first, ...subtracted] = splitOutsideBrackets(run, " - ");
    const leading = first.startsWith("-") ? readTerm(first.slice(1), -1n) : readTerm(first, 1n);
    return [leading, ...subtracted.map((term) => readTerm(term, -1n))];
  });
  return Poly.fromTerms(terms);
}

function readQuotient(text: string): Quotient {
  const [above, below] = splitOutsideBrackets(text, "/");
  return below === undefined
    ? [readPoly(above), Poly.ONE]
    : [readPoly(above.slice(1, -1)), readPoly(below.slice(1, -1))];
}

export const headOfKey = (key: string): string => key.slice(0, key.indexOf("("));

/** The inverse of `writeAtomKey`. */
export function readAtomKey(key: string): AtomKey {
  const head = headOfKey(key);
  const inside = key.slice(head.length + 1, -1);
  return { head, args: inside === "" ? [] : splitOutsideBrackets(inside, ", ").map(readQuotient) };
}
