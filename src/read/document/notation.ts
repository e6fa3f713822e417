// Commands of siunitx and Beamer within a formula, put in the terms of plain LaTeX.
import { standardMacros } from "../latex/standard.ts";
import { lexemeText, lexText, TexStream, type Lexeme, type Macro } from "../latex/stream.ts";

/** Commands that make mathematics of their arguments wherever they stand, each with the number of those. */
export const QUANTITY_COMMANDS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    "\\ensuremath": 1,
    "\\num": 1,
    "\\numprint": 1,
    "\\si": 1,
    "\\unit": 1,
    "\\SI": 2,
    "\\qty": 2,
    "\\numrange": 2,
    "\\SIrange": 3,
    "\\qtyrange": 3,
  }),
);

/** Journals' styles redefine these to change their look, which must not hide what they mean. */
const STRUCTURAL =
  /^\\(?:part|chapter|(?:sub)*section|(?:sub)?paragraph|caption|item|title|maketitle|begin|end|label|(?:eq)?ref|cite[pt]?|footnote|appendix|input|include|emph|par|if|frametitle|[[\]()\\])$/;

class DocumentMacros extends Map<string, Macro> {
  override set(name: string, macro: Macro): this {
    return STRUCTURAL.test(name) ? this : super.set(name, macro);
  }
}

/** The standard macros, less those that mean more in a document than in a formula. */
export function documentMacros(): Map<string, Macro> {
  const macros = new DocumentMacros(standardMacros());
  for (const name of QUANTITY_COMMANDS.keys()) macros.delete(name);
  return macros;
}

/** siunitx takes a comma for a decimal mark, and `e` or `d` for a power of ten. */
function plainNumber(written: string): string {
  const digits = written.replace(/\s|\\,/g, "").replace(/(?<=\d),(?=\d)/, ".");
  const [, mantissa, exponent] = /^([-+]?[\d.]*)[eEdD]([-+]?\d+)$/.exec(digits) ?? [];
  if (exponent === undefined) return digits;
  return mantissa === "" ? `10^{${Number(exponent)}}` : `${mantissa}\\times10^{${Number(exponent)}}`;
}

function plainUnit(written: string): string {
  if (/^\s*\\(?:percent|%)\s*$/.test(written)) return "\\%";
  const words = written.replace(/\\(?:text|math)\w+|[$]/g, "").replace(/\^\{?-1\}?/g, "⁻¹");
  return `\\text{ ${words.replace(/[\\{}~^_ ]+/g, " ").trim()}}`;
}

/** The overlay specification that comes next, as in `\only<2->`, if any. */
export function takeOverlay(stream: TexStream): string | undefined {
  const taken: Lexeme[] = [];
  for (let next = stream.raw(); next; next = stream.raw()) {
    taken.push(next);
    if (taken[0].text !== "<" || taken.length > 40) break;
    if (next.text !== ">") continue;
    const specification = lexemeText(taken.slice(1, -1));
    if (/^(?:[-+.,|:@()\d ]|alert|handout|beamer|presentation|article|uncover|only)+$/.test(specification))
      return specification;
    break;
  }
  stream.putBack(taken);
  return undefined;
}

function showsOn(specification: string, slide: number): boolean {
  return specification.split(",").some((range) => {
    const [from, to = from] = range.split("-").map((end) => end.trim());
    if (/\D/.test(from + to)) return true;
    return Number(from) <= slide && (to === "" || slide <= Number(to));
  });
}

export const OVERLAYS = /^\\(?:only|uncover|visible|invisible|onslide|alert|structure|action|alt|temporal|pause)$/;

/** What an overlay command leaves of its arguments. Without a slide, all that is ever shown. */
export function overlaid(stream: TexStream, command: string, slide?: number): Lexeme[] {
  if (command === "\\pause") return [];
  const specification = takeOverlay(stream) ?? "-";
  const isShown = slide === undefined || showsOn(specification, slide);
  if (command === "\\temporal") stream.argument();
  if (command === "\\alt" || command === "\\temporal") {
    const [shown, otherwise] = [stream.argument(), stream.argument()];
    return isShown ? shown : otherwise;
  }
  const argument = stream.take("{") ? stream.until("}") : [];
  return command === "\\only" && !isShown ? [] : argument;
}

function quantity(stream: TexStream, use: Lexeme): Lexeme[] {
  // The physics package has a \qty of its own, which only sizes brackets.
  if (use.text === "\\qty") {
    if (!stream.take("{")) return [];
    stream.putBack([{ ...use, text: "{" }]);
  }
  stream.optionalArgument();
  const first = stream.argument();
  if (use.text === "\\ensuremath") return first;
  if (use.text === "\\qty" && !/^[-+\d., eE]+$/.test(lexemeText(first))) {
    return [{ ...use, text: "(" }, ...first, { ...use, text: ")" }];
  }
  const rest = Array.from({ length: QUANTITY_COMMANDS.get(use.text)! - 1 }, () => stream.argument());
  const parts = [first, ...rest].map(lexemeText);
  const unit = use.text.startsWith("\\num") ? "" : plainUnit(parts.pop()!);
  return lexText(parts.map(plainNumber).join("\\text{ to }") + unit).map(({ text }) => ({ ...use, text }));
}

/** A formula as it stands on the last slide that changes it, with its quantities written out. */
export function plainNotation(lexemes: readonly Lexeme[]): readonly Lexeme[] {
  if (!lexemes.some(({ text }) => QUANTITY_COMMANDS.has(text) || OVERLAYS.test(text))) return lexemes;
  const specifications = lexemeText(lexemes).match(/(?<=\\[a-z]{3,9}<)[-\d, ]+(?=>)/g) ?? [];
  const slides = specifications.flatMap((text) => text.match(/\d+/g) ?? []).map(Number);
  const lastSlide = slides.reduce((a, b) => Math.max(a, b), 1);
  const stream = new TexStream(lexemes.values());
  const result: Lexeme[] = [];
  for (let next = stream.raw(); next; next = stream.raw()) {
    if (QUANTITY_COMMANDS.has(next.text)) stream.putBack(quantity(stream, next));
    else if (OVERLAYS.test(next.text)) stream.putBack(overlaid(stream, next.text, lastSlide));
    else result.push(next);
  }
  return result;
}
