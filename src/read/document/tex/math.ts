// Finds the end of a formula, also in a draft that TeX would stop at.
import { lexemeText, type Lexeme } from "../../latex/stream.ts";
import { HEADING_LEVELS } from "./commands.ts";
import type { TexInput } from "./input.ts";

/** The text of the lexeme that marks the end of an argument whose content is being read. */
export const END_OF_ARGUMENT = "\\end of argument";

/** Environments that cannot stand within a formula. */
const OUTSIDE_MATH =
  /^(?:(?:equation|align|alignat|eqnarray|gather|multline|table|figure)\*?|document|frame|itemize|enumerate)$/;

function nameAhead(input: TexInput, command: Lexeme): string {
  const name = input.stream.argument();
  input.stream.putBack([{ ...command, text: "{" }, ...name, { ...command, text: "}" }]);
  return lexemeText(name).trim();
}

export interface ReadMath {
  readonly lexemes: Lexeme[];
  /** Its closer. Without one, the formula is taken to end with its paragraph, and the rest is put back. */
  readonly closer?: Lexeme;
}

/** Reads up to `closer`, which is `$`, `$$`, `\)`, `\]` or `\end`. */
export function readMath(input: TexInput, closer: string): ReadMath {
  const lexemes: Lexeme[] = [];
  const hasDollars = closer[0] === "$";
  let [braces, environments] = [0, 0];
  for (let next = input.next(); next; next = input.next()) {
    const { text } = next;
    const isCloser = hasDollars
      ? text === "$" && braces <= 0
      : text === closer && (text !== "\\end" || environments === 0);
    const name = text === "\\begin" || text === "\\end" ? nameAhead(input, next) : "";
    if (isCloser && name !== "document") {
      if (closer === "\\end") input.stream.argument();
      if (closer === "$$") input.stream.take("$");
      return { lexemes, closer: next };
    }
    lexemes.push(next);
    if (text === "{") braces++;
    if (text === "}") braces--;
    if (text === "\\begin") environments++;
    if (text === "\\end") environments--;
    const endsParagraph =
      text === "\\par" && environments === 0 && (closer === "$" || closer === "\\)" || isProseAhead(input));
    const isMisplaced = text === "\\begin" && OUTSIDE_MATH.test(name) && lexemes.some((x) => x.text === "\\par");
    const cannotBeMath = text === END_OF_ARGUMENT || text === "\\[" || text === "\\item" || HEADING_LEVELS.has(text);
    if (endsParagraph || isMisplaced || cannotBeMath || environments < 0 || name === "document") {
      const paragraphEnd = lexemes.findIndex((x) => x.text === "\\par");
      input.stream.putBack(lexemes.splice(paragraphEnd));
      break;
    }
  }
  return { lexemes };
}

/** Whether three words of plain letters come next. */
function isProseAhead({ stream }: TexInput): boolean {
  const ahead: Lexeme[] = [];
  for (let next = stream.raw(); next; next = ahead.length < 30 ? stream.raw() : undefined) ahead.push(next);
  stream.putBack(ahead);
  return /^\p{L}{2,},? \p{L}+,? \p{Ll}{2}/u.test(lexemeText(ahead));
}
