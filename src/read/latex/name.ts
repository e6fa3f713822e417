import { LAYOUT, markOf, outline, type Token, type Tokens } from "./tokens.ts";

/** A name as it stands in a formula. */
export interface Name {
  /** The ASCII spelling, with decorations as suffixes: `S_h_hat_star`. */
  readonly name: string;
  /** The index of the first token after it. */
  readonly next: number;
  /** What is left of its superscript, as of `S^{*2}`. */
  readonly exponent?: Tokens;
  /** Whether `(t)` followed it. */
  readonly isOfTime: boolean;
  /** The author's LaTeX, where the name has a variant letter or a calligraphic one and no decoration. */
  readonly spelling?: string;
}

/** The names that a formula may use. It decides where letters join into one name, and which superscripts are labels. */
export class Vocabulary {
  private readonly byLetters = new Map<string, string | undefined>();
  private readonly stems = new Set<string>();

  constructor(private readonly known: ReadonlySet<string>) {
    for (const name of known) {
      const letters = name.replaceAll("_", "");
      this.byLetters.set(letters, this.byLetters.has(letters) ? undefined : name);
      this.stems.add(name.split("_")[0]);
    }
  }

  /** The known name that is meant. Underscores may differ where only one fits: `\beta_1` can be `beta1`. */
  find(name: string): string | undefined {
    return this.known.has(name) ? name : name.includes("_") ? this.byLetters.get(name.replaceAll("_", "")) : undefined;
  }

  /** Whether the name is known, with or without its decorations. */
  knows(name: string): boolean {
    return this.find(name) !== undefined || this.find(name.replace(DECORATIONS, "")) !== undefined;
  }

  hasStem(stem: string): boolean {
    return this.stems.has(stem);
  }
}

/** The suffixes that accents and superscripts add to a name. */
export const DECORATIONS =
  /(?:_(?:star|hat|bar|tilde|check|breve|vec|dot|ddot|prime|dagger|plus|minus|sup[A-Za-z\d]+))+$/;

const SUFFIXES: ReadonlyMap<string, string> = new Map(
  Object.entries({ "*": "star", "'": "prime", "\\dagger": "dagger", "\\dag": "dagger", "\\circ": "sup0" }),
);
const LONGEST_NAME = 24;

/** The text of a label such as a subscript: `{1,2}` is `1_2`. Undefined where it is a formula, such as `i+1`. */
function labelOf(tokens: Tokens): string | undefined {
  const pieces = tokens.map((token): string | undefined => {
    if (token.kind === "letter") return token.text;
    if (token.kind === "word") return token.text.replace(/[ ,-]+/g, "_").replaceAll(".", "");
    if (token.kind === "accent") return `${labelOf(token.body)}_${token.accent}`;
    if (token.kind === "scripts") {
      const above = token.sup && (SUFFIXES.get(outline(token.sup)) ?? `sup${labelOf(token.sup) ?? "?"}`);
      return (token.sub ? `_${labelOf(token.sub) ?? "?"}` : "") + (above ? `_${above}` : "");
    }
    const mark = markOf(token);
    if (LAYOUT.has(mark)) return "";
    return /^\d$/.test(mark) ? mark : [",", "{,}", "\\_"].includes(mark) ? "_" : mark === "\\infty" ? "inf" : "?";
  });
  return /^\w+$/.test(pieces.join("")) ? pieces.join("") : undefined;
}

const isArgument = (tokens: Tokens, at: number, text: string): boolean =>
  markOf(tokens[at]) === "(" && markOf(tokens[at + 2]) === ")" && outline([tokens[at + 1]]) === text;

interface Parts {
  stem: string;
  below: string[];
  above: string[];
}

const join = ({ stem, below, above }: Parts): string => [stem, ...below, ...above].join("_");

/** Moves what is a label from a superscript into the name, and returns the rest. */
function takeLabels(parts: Parts, sup: Tokens, isLabel: (name: string) => boolean): Tokens {
  let [start, end] = [0, sup.length];
  const suffix = (token: Token): string | undefined => SUFFIXES.get(markOf(token));
  for (; start < end && suffix(sup[start]); start++) parts.above.push(suffix(sup[start]) as string);
  while (start < end && suffix(sup[end - 1])) end--;
  const rest = sup.slice(start, end);
  const text = outline(rest);
  const label = labelOf(/^\(\w{1,3}\)$/.test(text) ? rest.slice(1, -1) : rest)?.replaceAll("_", "");
  const isWord = rest.length === 1 && rest[0].kind === "word" && rest[0].role !== "name";
  const isNoPower = text === "0" || /^\(\d\)$/.test(text) || isWord || end < sup.length;
  if (text === "+" || text === "-") parts.above.push(text === "+" ? "plus" : "minus");
  else if (label && (isNoPower || isLabel(`${join(parts)}_sup${label}`))) parts.above.push(`sup${label}`);
  else return sup.slice(start);
  parts.above.push(...sup.slice(end).map((token) => suffix(token) as string));
  return [];
}

/** Adds the scripts from `next` on to a stem. */
function withScripts(parts: Parts, tokens: Tokens, next: number, isLabel: (name: string) => boolean): Name | undefined {
  let isOfTime = false;
  let exponent: Tokens = [];
  let isInitial = false;
  while (exponent.length === 0) {
    const token = tokens[next];
    if (!isOfTime && isArgument(tokens, next, "t")) [isOfTime, next] = [true, next + 3];
    else if (!isInitial && isArgument(tokens, next, "0")) [isInitial, next] = [true, next + 3];
    else if (markOf(token) === "'") parts.above.push(SUFFIXES.get(markOf(tokens[next++])) as string);
    else if (token?.kind !== "scripts") break;
    else {
      const below = token.sub && outline(token.sub);
      if (below === "(0)") isInitial = true;
      else if (below === "(t)") isOfTime = true;
      else if (below === "*") parts.above.push("star");
      else if (token.sub) {
        const label = labelOf(token.sub);
        if (label === undefined) return undefined;
        parts.below.push(label);
      }
      if (token.sup) exponent = takeLabels(parts, token.sup, isLabel);
      next++;
    }
  }
  const name = join(parts) + (isInitial ? "(0)" : "");
  return { name, next, isOfTime, exponent: exponent.length > 0 ? exponent : undefined };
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

function spellingOf(token: Token, { stem, below, above }: Parts): string | undefined {
  if (token.kind !== "letter" || token.text !== stem || above.length > 0) return undefined;
  const isVariant = /^\\var|^[εϑϰϖϱςφ]$/.test(token.latex);
  const isOrnate = /^math(?:cal|scr|frak|bb)$/.test(token.font ?? "") && stem.length === 1;
  if ((!isVariant && !isOrnate) || !below.every((part) => /^[A-Za-z\d]{1,2}$/.test(part))) return undefined;
  return (isVariant ? `\\var${stem}` : `\\${token.font}{${stem}}`) + (below.length > 0 ? `_{${below.join(",")}}` : "");
}

/**
 * The name that starts at `start`, if one does. Letters join only into a name that the vocabulary has, the longest
 * first. Without a vocabulary all of them join and every superscript is a label, as on the left of an equation.
 */
export function readName(tokens: Tokens, start: number, vocabulary?: Vocabulary): Name | undefined {
  const first: Token | undefined = tokens[start];
  const isLabel = (name: string): boolean => !vocabulary || vocabulary.find(name) !== undefined;
  const read = (parts: Parts, next: number): Name | undefined => {
    const name = withScripts(parts, tokens, next, isLabel);
    return name && { ...name, name: vocabulary?.find(name.name) ?? name.name, spelling: spellingOf(first, parts) };
  };
  if (first?.kind === "accent") {
    const inner = readName(first.body, 0);
    if (!inner || inner.next < first.body.length) return undefined;
    const above = DECORATIONS.exec(inner.name)?.[0].slice(1).split("_") ?? [];
    const name = read(
      { stem: inner.name.replace(DECORATIONS, ""), below: [], above: [...above, first.accent] },
      start + 1,
    );
    return name && { ...name, isOfTime: name.isOfTime || inner.isOfTime };
  }
  if (first?.kind === "word") {
    return /^[A-Za-z_]\w*$/.test(first.text) ? read({ stem: first.text, below: [], above: [] }, start + 1) : undefined;
  }
  if (first?.kind !== "letter") return undefined;
  for (let length = runLength(tokens, start); length > 1; length--) {
    const stem = outline(tokens.slice(start, start + length));
    if (vocabulary && !vocabulary.hasStem(stem)) continue;
    const name = read({ stem, below: [], above: [] }, start + length);
    if (name && (vocabulary?.knows(name.name.replace("(0)", "")) ?? true)) return name;
  }
  return read({ stem: first.text, below: [], above: [] }, start + 1);
}

/** The name that the tokens are, if they are one name and nothing more. */
export function wholeName(tokens: Tokens, vocabulary?: Vocabulary): Name | undefined {
  const seen = tokens.filter((token) => !LAYOUT.has(markOf(token)));
  const name = readName(seen, 0, vocabulary);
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
