import { GREEK_NAMES, isName } from "../../model/names.ts";
import {
  bareName,
  baseAndRole,
  isAccent,
  markWord,
  parseSymbol,
  symbolName,
  withoutUnderscores,
  type SymbolMark,
  type ModelSymbol,
} from "../../model/symbol.ts";
import { LAYOUT, markOf, outline, type Token, type Tokens } from "./tokens.ts";

/** A name as it stands in a formula. */
export interface PrintedName {
  /** Its structure, as it is printed. */
  readonly symbol: ModelSymbol;
  /** The ASCII name of that symbol, or the known name that it stands for: `S_h_hat_star`. */
  readonly name: string;
  /** The index of the first token after it. */
  readonly next: number;
  /** What is left of its superscript, as of `S^{*2}`. */
  readonly exponent?: Tokens;
  /** Whether `(t)` followed it. */
  readonly isOfTime: boolean;
  /** The author's LaTeX, where the name has a variant letter or a calligraphic one and no mark. */
  readonly spelling?: string;
}

/** The names that a formula may use. It decides where letters join into one name, and which superscripts are labels. */
export class Vocabulary {
  private readonly byLetters = new Map<string, string | undefined>();
  private readonly stems = new Set<string>();

  constructor(private readonly known: ReadonlySet<string>) {
    for (const name of known) {
      const letters = withoutUnderscores(name);
      this.byLetters.set(letters, this.byLetters.has(letters) ? undefined : name);
      this.stems.add(parseSymbol(name).stem);
    }
  }

  /** The known name that is meant. Underscores may differ where only one fits: `\beta_1` can be `beta1`. */
  find(name: string): string | undefined {
    if (this.known.has(name)) return name;
    const letters = withoutUnderscores(name);
    return letters === name ? undefined : this.byLetters.get(letters);
  }

  /** Whether the name is known, with or without its marks and its role. */
  knows(name: string): boolean {
    return [name, baseAndRole(name).base, bareName(name)].some((form) => this.find(form) !== undefined);
  }

  hasStem(stem: string): boolean {
    return this.stems.has(stem);
  }
}

const RAISED_SIGNS = new Map<string, SymbolMark>([
  ["*", "star"],
  ["'", "prime"],
  ["\\dagger", "dagger"],
  ["\\dag", "dagger"],
  ["\\circ", { raised: "0" }],
  ["\\bullet", { raised: "bullet" }],
  ["\\diamond", { raised: "diamond" }],
  ["\\ddagger", { raised: "ddagger" }],
  ["\\sharp", { raised: "sharp" }],
  ["\\#", { raised: "sharp" }],
]);
const LONGEST_NAME = 24;

/** How a label spells the marks that it may hold. */
const LABEL_MARKS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...Object.fromEntries([",", "{,}", ";", ":", "|", "/", "\\_", "\\to", "\\rightarrow"].map((mark) => [mark, "_"])),
    "\\infty": "inf",
    "\\bullet": "bullet",
    "\\circ": "0",
  }),
);

const unwrapped = (tokens: Tokens): Tokens =>
  /^(?:\([^()]+\)|\[[^[\]]+\])$/.test(outline(tokens)) ? tokens.slice(1, -1) : tokens;

/** What a token adds to a label. "?" stands for whatever no label can hold. */
function labelPiece(token: Token): string {
  if (token.kind === "letter") return token.text;
  if (token.kind === "word") return token.text.replace(/[ ,-]+/g, "_").replaceAll(".", "");
  if (token.kind === "accent") return `${labelOf(token.body) ?? "?"}_${token.accent}`;
  if (token.kind === "scripts") {
    const above =
      token.sup && (RAISED_SIGNS.get(outline(token.sup)) ?? { raised: labelOf(unwrapped(token.sup)) ?? "?" });
    return (token.sub ? `_${labelOf(token.sub) ?? "?"}` : "") + (above ? `_${markWord(above)}` : "");
  }
  const mark = markOf(token);
  if (LAYOUT.has(mark)) return "";
  return /^[-+\d]$/.test(mark) ? mark : (LABEL_MARKS.get(mark) ?? "?");
}

/**
 * The text of a label such as a subscript: `{1,2}` and `{1-2}` are `1_2`, `{-1}` is `m1`, and `{65+}` is `65p`.
 * Undefined where it is a formula, such as `i+1`.
 */
function labelOf(tokens: Tokens): string | undefined {
  const text = tokens
    .map(labelPiece)
    .join("")
    .replace(/(?<=\d)-(?=\d)|(?<=[A-Za-z])-(?=[A-Za-z])/g, "_")
    .replace(/(?<=^|_)[-+]|[-+]$/g, (sign) => (sign === "-" ? "m" : "p"));
  return /^\w+$/.test(text) ? text : undefined;
}

const isArgument = (tokens: Tokens, at: number, text: string): boolean =>
  markOf(tokens[at]) === "(" && markOf(tokens[at + 2]) === ")" && outline([tokens[at + 1]]) === text;

/** A symbol while it is being read. */
interface Parts {
  readonly stem: string;
  readonly indices: string[];
  readonly marks: SymbolMark[];
  isInitial: boolean;
}

const partsOn = (stem: string): Parts => ({ stem, indices: [], marks: [], isInitial: false });

/** The finished symbol. A dot that is the outermost mark makes it a derivative. */
function finished({ stem, indices, marks, isInitial }: Parts): ModelSymbol {
  if (isInitial) return { stem, indices, marks, role: "initial" };
  if (marks.at(-1) === "dot") return { stem, indices, marks: marks.slice(0, -1), role: "derivative" };
  return { stem, indices, marks, role: "value" };
}

/** The parts of a symbol that stands under an accent. */
function partsUnder(accent: string, { stem, indices, marks, role }: ModelSymbol): Parts {
  const inner: readonly SymbolMark[] = role === "derivative" ? [...marks, "dot"] : marks;
  const outer = isAccent(accent) ? accent : { rareAccent: accent };
  return { stem, indices: [...indices], marks: [...inner, outer], isInitial: role === "initial" };
}

/** Moves the signs and the label of a superscript into the name, and returns the rest, which is a power. */
function takeLabels(parts: Parts, sup: Tokens, isLabel: (name: string) => boolean): Tokens {
  const signs = sup.map((token) => RAISED_SIGNS.get(markOf(token)));
  const signsBetween = (from: number, to?: number): SymbolMark[] => signs.slice(from, to).filter((sign) => !!sign);
  let [start, end] = [0, sup.length];
  while (start < end && signs[start]) start++;
  while (start < end && signs[end - 1]) end--;
  for (const sign of signsBetween(0, start)) parts.marks.push(sign);

  const rest = sup.slice(start, end);
  const text = outline(rest);
  const raised = /^[-+]|[-+/]./.test(text) ? undefined : labelOf(unwrapped(rest))?.replaceAll("_", "");
  const isWord = rest.length === 1 && rest[0].kind === "word" && rest[0].role !== "name";
  // Nobody writes the powers S^0, S^{(1)}, S^{[h]}, S^{\text{new}} or S^{2*}.
  const isNoPower = text === "0" || /^(?:\(\d\)|\[\D+\]|\\infty|max|min)$/.test(text) || isWord || end < sup.length;
  if (text === "+" || text === "-") parts.marks.push(text === "+" ? "plus" : "minus");
  else if (raised && (isNoPower || isLabel(symbolName({ ...parts, marks: [...parts.marks, { raised }] })))) {
    parts.marks.push({ raised });
  } else return sup.slice(start);
  for (const sign of signsBetween(end)) parts.marks.push(sign);
  return [];
}

/** Adds the scripts, primes and arguments from `next` on to a stem. */
function withScripts(
  parts: Parts,
  tokens: Tokens,
  next: number,
  isLabel: (name: string) => boolean,
): Omit<PrintedName, "name"> | undefined {
  let isOfTime = false;
  let exponent: Tokens = [];
  while (exponent.length === 0) {
    const token = tokens[next];
    if (!isOfTime && isArgument(tokens, next, "t")) {
      isOfTime = true;
      next += 3;
    } else if (!parts.isInitial && isArgument(tokens, next, "0")) {
      parts.isInitial = true;
      next += 3;
    } else if (markOf(token) === "'") {
      parts.marks.push("prime");
      next++;
    } else if (token?.kind === "scripts") {
      const below = token.sub && outline(token.sub);
      if (below === "(0)") parts.isInitial = true;
      else if (below === "(t)") isOfTime = true;
      else if (below === "*") parts.marks.push("star");
      else if (token.sub) {
        const label = labelOf(unwrapped(token.sub));
        if (label === undefined) return undefined;
        for (const index of label.split("_")) parts.indices.push(index);
      }
      if (token.sup) exponent = takeLabels(parts, token.sup, isLabel);
      next++;
    } else break;
  }
  return { symbol: finished(parts), next, isOfTime, exponent: exponent.length > 0 ? exponent : undefined };
}

const isPlain = (token: Token | undefined): boolean =>
  token?.kind === "letter" ? token.text.length === 1 : /^\d$/.test(markOf(token));

/** The number of Latin letters and digits from `start` on that are written without a blank between them. */
export function runLength(tokens: Tokens, start: number): number {
  let end = start + 1;
  const touches = (a: Token, b: Token): boolean => b.place.span.start <= a.place.span.end;
  while (end - start < LONGEST_NAME && isPlain(tokens[end - 1]) && isPlain(tokens[end])) {
    if (!touches(tokens[end - 1], tokens[end])) break;
    end++;
  }
  return end - start;
}

/** Whether a token is the second shape of a Greek letter, such as φ beside ϕ. */
export const isVariantLetter = (token: Token): boolean =>
  token.kind === "letter" && /^\\var[a-z]|^[εϑϰϖϱςφ]$/.test(token.latex);

function spellingOf(token: Token, { stem, indices, marks }: Parts): string | undefined {
  if (token.kind !== "letter" || token.text !== stem || marks.length > 0) return undefined;
  const isVariant = isVariantLetter(token);
  const isOrnate = /^math(?:cal|scr|frak|bb)$/.test(token.font ?? "") && stem.length === 1;
  if ((!isVariant && !isOrnate) || !indices.every((part) => /^[A-Za-z\d]{1,2}$/.test(part))) return undefined;
  return (
    (isVariant ? `\\var${stem.replace(/^var/, "")}` : `\\${token.font}{${stem}}`) +
    (indices.length > 0 ? `_{${indices.join(",")}}` : "")
  );
}

/**
 * The name that starts at `start`, if one does. Letters join only into a name that the vocabulary has, the longest
 * first. Without a vocabulary all of them join and every superscript is a label, as on the left of an equation.
 */
export function readPrintedName(tokens: Tokens, start: number, vocabulary?: Vocabulary): PrintedName | undefined {
  const first: Token | undefined = tokens[start];
  const isLabel = (name: string): boolean => !vocabulary || vocabulary.find(name) !== undefined;
  const read = (parts: Parts, next: number): PrintedName | undefined => {
    const found = withScripts(parts, tokens, next, isLabel);
    if (!found) return undefined;
    const name = symbolName(found.symbol);
    return { ...found, name: vocabulary?.find(name) ?? name, spelling: spellingOf(first, parts) };
  };
  if (first?.kind === "accent") {
    const inner = readPrintedName(first.body, 0);
    if (!inner || inner.next < first.body.length || inner.exponent) return undefined;
    const name = read(partsUnder(first.accent, inner.symbol), start + 1);
    return name && { ...name, isOfTime: name.isOfTime || inner.isOfTime };
  }
  if (first?.kind === "word") {
    return isName(first.text) ? read(partsOn(first.text), start + 1) : undefined;
  }
  if (first?.kind !== "letter") return undefined;
  const run = outline(tokens.slice(start, start + runLength(tokens, start)));
  // A Greek letter that has lost its backslash. Two letters, as in "mu", show it only beside a star.
  const isStarred = [tokens[start - 1], tokens[start + run.length]].some((token) => markOf(token) === "*");
  const isGreek =
    (run.length > 2 || isStarred) && GREEK_NAMES.has(run) && ![...run].every((letter) => vocabulary?.knows(letter));
  if (isGreek) return read(partsOn(run), start + run.length);
  for (let length = runLength(tokens, start); length > 1; length--) {
    const stem = outline(tokens.slice(start, start + length));
    if (vocabulary && !vocabulary.hasStem(stem)) continue;
    const name = read(partsOn(stem), start + length);
    if (name && (vocabulary?.knows(name.name) ?? true)) return name;
  }
  return read(partsOn(first.text), start + 1);
}

/** The name that the tokens are, if they are one name and nothing more. */
export function wholeName(tokens: Tokens, vocabulary?: Vocabulary): PrintedName | undefined {
  const seen = tokens.filter((token) => !LAYOUT.has(markOf(token)));
  const name = readPrintedName(seen, 0, vocabulary);
  return name?.next === seen.length && !name.exponent ? name : undefined;
}

/** The tokens after a leading differential `d`, `\mathrm{d}` or `\partial`. */
function afterDifferential([first, ...rest]: Tokens): Tokens | undefined {
  if (first?.kind === "word" && /^d[A-Za-z]/.test(first.text))
    return [{ ...first, text: first.text.slice(1) }, ...rest];
  return first && ["d", "\\partial"].includes(outline([first])) ? rest : undefined;
}

/** For a fraction `dx/dt`: the tokens of x, which are none in `d/dt`, and the name of the independent variable. */
export function differential(numerator: Tokens, denominator: Tokens): { of: Tokens; by: string } | undefined {
  const [of, by] = [afterDifferential(numerator), wholeName(afterDifferential(denominator) ?? [])?.name];
  return of && by !== undefined ? { of, by } : undefined;
}
