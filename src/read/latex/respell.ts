// Commands whose meaning depends on what follows them, so that no plain macro can stand for them.
import { lexemeText, lexText, type Lexeme, type TexStream } from "./stream.ts";

/** The accent that a sign makes when it is set over a letter, as in `\overset{\sim}{\beta}`. */
const SIGNS_ABOVE: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "\\dot": ". \\cdot \\bullet \\centerdot \\boldsymbol\\cdot \\textbf.",
    "\\ddot": ".. \\cdot\\cdot",
    "\\tilde": "\\sim \\thicksim",
    "\\hat": "\\wedge \\land \\frown",
    "\\bar": "- \\_",
    "\\check": "\\vee",
    "\\mathring": "\\circ o 0",
    "\\vec": "\\to \\rightarrow",
  }).flatMap(([accent, signs]) => signs.split(" ").map((sign) => [sign, accent] as const)),
);

const SETS_ABOVE = /^\\(?:overset|stackrel|accentset)$/;
/** The derivatives of the packages physics, derivative, commath, diffcoeff and esdiff. */
const ORDINARY_DERIVATIVE = /^\\(?:dv|odv|[dt]?od|derivative|deriv|diff)$/;
const PARTIAL_DERIVATIVE = /^\\(?:pdv|[dt]?pd|partialderivative|pderiv|diffp)$/;
const TEXT_COMMAND = /\\(?:text[a-z]*|math(?:rm|it|sf|tt)|operatorname) ?\{[^{}]*$/;
const LONGEST_TEXT = 60;

/** Lexemes from texts, which take the place of `at`, and from lexemes, which keep theirs. */
const spelt = (at: Lexeme, ...parts: (string | readonly Lexeme[])[]): Lexeme[] =>
  parts.flatMap((part) => (typeof part === "string" ? lexText(part).map(({ text }) => ({ ...at, text })) : part));

function signAbove(command: Lexeme, stream: TexStream): Lexeme[] {
  const [above, body] = [stream.argument(), stream.argument()];
  const sign = lexemeText(above).replace(/[{} $]|\\(?:mbox|text|large|Large|small|tiny)\b/g, "");
  const isRelation = /^(?:[=<>]|\\(?:le|ge|approx|equiv|to|\w*arrow))/.test(lexemeText(body).trim());
  if (isRelation) return body;
  const accent = SIGNS_ABOVE.get(sign);
  return accent ? spelt(command, `${accent}{`, body, "}") : spelt(command, "{", body, "}^{", above, "}");
}

/** `\dv{S}{t}`, `\dv[2]{S}{t}` and `\dv{t} S`. Without two arguments `\diff` is the letter d. */
function derivative(command: Lexeme, stream: TexStream, d: string): Lexeme[] {
  stream.take("*");
  const order = stream.optionalArgument();
  const power = order ? spelt(command, "^{", order, "}") : [];
  const first = stream.argument();
  const second = stream.take("{") ? stream.until("}") : undefined;
  if (!second && command.text === "\\diff") return spelt(command, "\\mathrm{d}{", first, "}");
  return spelt(command, `\\frac{${d}`, power, " ", second ? first : [], `}{${d} `, second ?? first, power, "}");
}

/** Outside text, `S\_h` is the subscript that Markdown has escaped. */
function isEscapedSubscript({ text }: Lexeme, before: readonly Lexeme[]): boolean {
  return text === "\\_" && before.length > 0 && !TEXT_COMMAND.test(lexemeText(before.slice(-LONGEST_TEXT)));
}

/** Puts a plainer spelling of the command back into the stream, and tells whether it has one. */
export function respell(command: Lexeme, stream: TexStream, before: readonly Lexeme[]): boolean {
  const { text } = command;
  if (text[0] !== "\\") return false;
  if (SETS_ABOVE.test(text)) stream.putBack(signAbove(command, stream));
  else if (ORDINARY_DERIVATIVE.test(text)) stream.putBack(derivative(command, stream, "d"));
  else if (PARTIAL_DERIVATIVE.test(text)) stream.putBack(derivative(command, stream, "\\partial"));
  else if (isEscapedSubscript(command, before)) stream.putBack([{ ...command, text: "_" }]);
  else return false;
  return true;
}
