import { InputError } from "../../model/error.ts";
import { LIMITS, tooDeep } from "../../model/limits.ts";
import { greekCommand } from "../../model/names.ts";
import { STROKE, STRUCK_RELATIONS } from "./negation.ts";
import { respell } from "./respell.ts";
import { lexemeText, TexStream, type Lexeme } from "./stream.ts";

/** Environments that only set formulas in rows, each with its number of arguments. */
export const ROW_ENVIRONMENTS: ReadonlyMap<string, number> = new Map([
  ..."equation displaymath math align aligned flalign eqnarray gather gathered multline multlined split dmath subequations"
    .split(" ")
    .map((name) => [name, 0] as const),
  ..."alignat alignedat IEEEeqnarray empheq numcases subnumcases".split(" ").map((name) => [name, 1] as const),
]);

/** Characters and commands that are read as others. */
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "′": "'",
    "’": "'",
    "″": "''",
    "–": "-",
    "‐": "-",
    "‑": "-",
    "·": "\\cdot",
    µ: "\\mu",
    "∆": "\\Delta",
    "⁄": "/",
    "∕": "/",
    "≔": ":=",
    "\\*": "*",
    "\\centernot": "\\not",
    "\\coloneqq": ":=",
    "\\coloneq": ":=",
    "\\eqqcolon": "=:",
    "\\vcentcolon": ":",
    "\\colon": ":",
    "\\cr": "\\\\",
    "\\newline": "\\\\",
    "\\par": " ",
    "\\nonumber": "",
    "\\notag": "",
    "\u200b": "",
    "\u00ad": "",
    "\u2061": "",
    "\u2062": "",
  }),
);

/** KaTeX would run these, and they could loop or write to the terminal. */
const PROGRAMMING =
  /^\\(?:[gex]?def|let|futurelet|global|long|\w+command|expandafter|noexpand|message|errmessage|show|char|verb)$/;

/** A character or a command in the spelling that KaTeX knows: 𝛽 and `\upbeta` are β. */
function plainSpelling(text: string): string {
  if (/^[\u{1d400}-\u{1d7ff}]$/u.test(text)) return text.normalize("NFKC");
  const upright = text.startsWith("\\up") ? greekCommand(text) : undefined;
  return upright ? `\\${upright}` : (SYNONYMS.get(text) ?? text);
}

/**
 * Rewrites an expanded formula into the part of LaTeX that KaTeX reads. Rows become plain `\\` and `\&` marks, arrays
 * become matrices, and labels and tags are dropped. Each token keeps its place.
 */
export function prepare(lexemes: readonly Lexeme[]): Lexeme[] {
  const stream = new TexStream(lexemes.values());
  const result: Lexeme[] = [];
  const isTable: boolean[] = [];
  let depth = 0;
  for (let next = stream.raw(); next; next = stream.raw()) {
    const lexeme = next;
    const put = (text: string): number => result.push({ ...lexeme, text });
    const text = lexeme.text === "\\ " ? " " : lexeme.text.trim() || " ";
    if (respell({ ...lexeme, text }, stream, result)) continue;
    if (text === "\\begin" || text === "\\end") {
      const name = lexemeText(stream.argument()).trim().replace(/\*$/, "");
      const isArray = /^(?:[dt]?array|subarray|tabular)$/.test(name);
      if (text === "\\end") isTable.pop();
      else {
        isTable.push(!ROW_ENVIRONMENTS.has(name));
        const count = isArray ? 1 : (ROW_ENVIRONMENTS.get(name) ?? 0);
        if (count > 0) stream.optionalArgument();
        else skipOption(stream, /^[tbclr]$/);
        if (count > 0) stream.argument();
      }
      const plain = name
        .replace(/^[dr]+cases$/, "cases")
        .replace(/small|Nice/, "")
        .replace("Matrix", "matrix");
      if (!ROW_ENVIRONMENTS.has(name)) put(`${text}{${isArray ? "matrix" : plain}}`);
    } else if (["\\label", "\\tag", "\\vspace", "\\eqno"].includes(text)) {
      stream.take("*");
      if (text === "\\eqno") break;
      stream.argument();
    } else if (text === "\\intertext" || text === "\\shortintertext") {
      stream.argument();
      put("\\\\\\text{ and }\\\\");
    } else if (text === "\\\\") {
      stream.take("*");
      skipOption(stream, /^-?[\d. ]*(?:[a-z]{2}|\\[a-z]+)$/);
      put("\\\\{}");
    } else if (text === "&" && !isTable.at(-1)) put("\\&");
    else if (PROGRAMMING.test(text)) throw new InputError(`${text} cannot stand in a formula`, { place: lexeme });
    else if (text === STROKE) result.splice(-1, 0, { ...lexeme, text: "\\not" });
    else if (STRUCK_RELATIONS.has(text)) {
      put("\\not");
      put(STRUCK_RELATIONS.get(text)!);
    } else {
      if (text === "{" || text === "\\left") depth++;
      if (text === "}" || text === "\\right") depth--;
      put(plainSpelling(text));
    }
    if (depth + isTable.length > LIMITS.nesting) throw tooDeep(lexeme);
  }
  return result;
}

/** Skips a bracketed option that fits `pattern`. Any other bracket is part of the formula. */
function skipOption(stream: TexStream, pattern: RegExp): void {
  const taken: Lexeme[] = [];
  for (let next = stream.raw(); next; next = stream.raw()) {
    taken.push(next);
    const text = lexemeText(taken).trim();
    if (text.endsWith("]") && text[0] === "[" && pattern.test(text.slice(1, -1).trim())) return;
    if (taken.length > 12 || (text !== "" && text[0] !== "[")) break;
  }
  stream.putBack(taken);
}
