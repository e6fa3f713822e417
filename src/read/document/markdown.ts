import type { Source } from "../../model/error.ts";
import { ROW_ENVIRONMENTS } from "../latex/prepare.ts";
import { standardMacros } from "../latex/standard.ts";
import { lex, TexStream, type Lexeme } from "../latex/stream.ts";
import { TextBuilder, type DocumentText } from "./text.ts";

/** What starts code, a comment, a macro's definition or mathematics, and an escaped character. */
const OPENER =
  /^ {0,3}(?:```|~~~).*|^\\(?:newcommand|renewcommand|def|DeclareMathOperator)\b.*|`+|<!--|\$\$?|\\begin\{[a-zA-Z]+\*?\}|\\[^\n]/gm;

/** Finds the next occurrence of a text. The last answer for each is kept, so that all searches together are linear. */
function finder(text: string): (wanted: string, from: number) => number {
  const found = new Map<string, number>();
  return (wanted, from) => {
    let at = found.get(wanted) ?? -1;
    if (at < from) {
      at = text.indexOf(wanted, from);
      while (at > 0 && wanted[0] === "$" && text[at - 1] === "\\" && text[at - 2] !== "\\")
        at = text.indexOf(wanted, at + 1);
      found.set(wanted, (at = at < 0 ? Infinity : at));
    }
    return at;
  };
}

/** The prose and mathematics of Markdown: `$…$`, `$$…$$`, `\(…\)`, `\[…\]`, `math` fences and bare environments. */
export function readMarkdown(source: Source): DocumentText {
  const { text } = source;
  const builder = new TextBuilder();
  const stream = new TexStream([].values(), standardMacros());
  const find = finder(text);
  let done = 0;
  const prose = (end: number): void => builder.write(text.slice(done, end).replaceAll("|", "\t"));
  const expand = (start: number, end: number): Lexeme[] => {
    stream.include(lex({ source, span: { start, end } }));
    const lexemes: Lexeme[] = [];
    for (let next = stream.next(); next; next = stream.next()) lexemes.push(next);
    return lexemes;
  };
  const openers = new RegExp(OPENER);
  for (let match = openers.exec(text); match; match = openers.exec(text)) {
    const [opener, start, inside] = [match[0].trim(), match.index, openers.lastIndex];
    const environment = /^\\begin\{([a-zA-Z]+)/.exec(opener)?.[1];
    const fence = /^(?:```|~~~)/.exec(opener)?.[0];
    const isDefinition = /^\\[a-zA-Z]{3}/.test(opener) && !environment;
    if (environment ? !ROW_ENVIRONMENTS.has(environment) : /^\\[^[(]$/.test(opener)) continue;
    const closer = fence
      ? `\n${fence}`
      : isDefinition
        ? ""
        : opener.replace("<!--", "-->").replace("begin", "end").replace("[", "]").replace("(", ")");
    const end = isDefinition ? inside : Math.min(find(closer, inside), fence ? text.length : Infinity);
    const isInline = /^(?:\$|`+|\\\()$/.test(opener) && !fence;
    if (end === Infinity || ((isInline || opener === "\\[") && find("\n\n", inside) < end)) continue;
    // Two prices in one paragraph are no formula.
    if (opener === "$" && /^\d\d$/.test(text[inside] + text[end + 1])) continue;
    prose(start);
    done = openers.lastIndex = end + closer.length;
    const place = { source, span: { start, end: inside } };
    if (isDefinition) expand(start, end);
    else if (environment) builder.math(expand(start, done), true, place);
    else if (fence ? /^.{3}\s*math$/.test(opener) : /^[$\\]/.test(opener))
      builder.math(expand(inside, end), !isInline, place);
  }
  prose(text.length);
  return builder.finish(/^\s*# +(.+)/.exec(text)?.[1].replace(/[*$]/g, "").trim());
}
