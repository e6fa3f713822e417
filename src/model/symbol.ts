// A symbol's structure, and the one place where its ASCII name is taken apart or put together.
// The name is the kernel's key: Ŝ_h* is `S_h_hat_star`, its derivative `S_h_hat_star_dot`, and I(0) is `I(0)`.

const ACCENTS = ["hat", "bar", "tilde", "check", "breve", "vec", "dot", "ddot"] as const;
const SIGNS = ["star", "prime", "dagger", "plus", "minus"] as const;

/** What stands over a letter. */
export type Accent = (typeof ACCENTS)[number];

/**
 * An accent, a raised sign, or a raised label that is no power: the 0 of S⁰ is `{ raised: "0" }`. Only LaTeX gives a
 * `rareAccent`, since a name cannot show one: `I_acute` has an index.
 */
export type SymbolMark =
  Accent | (typeof SIGNS)[number] | { readonly raised: string } | { readonly rareAccent: string };

/** Whether a symbol is a quantity itself, its derivative by time, or its value at the start. */
export type SymbolRole = "value" | "derivative" | "initial";

export interface ModelSymbol {
  /** `beta` in β₁₂*. Digits that were typed with no underscore belong to it: `beta1`. */
  readonly stem: string;
  readonly indices: readonly string[];
  /** From the innermost to the outermost. */
  readonly marks: readonly SymbolMark[];
  readonly role: SymbolRole;
}

const ROLE_ENDINGS: Readonly<Record<SymbolRole, string>> = { value: "", derivative: "_dot", initial: "(0)" };

/** `sup` and a label, but not the words super, supply, support and suppress. */
const RAISED_LABEL = /^sup(?!er|pl[iy]|port|press)([A-Za-z\d]+)$/;

export const isAccent = (mark: unknown): mark is Accent => ACCENTS.some((accent) => accent === mark);

function markSpelt(word: string): SymbolMark | undefined {
  const raised = RAISED_LABEL.exec(word)?.[1];
  return raised === undefined ? [...ACCENTS, ...SIGNS].find((mark) => mark === word) : { raised };
}

/** How a name spells a mark. */
export function markWord(mark: SymbolMark): string {
  if (typeof mark === "string") return mark;
  return "raised" in mark ? `sup${mark.raised}` : mark.rareAccent;
}

/** The text of a mark that is a raised label. */
export const raisedLabel = (mark: SymbolMark): string | undefined =>
  typeof mark === "object" && "raised" in mark ? mark.raised : undefined;

function roleIn(name: string): SymbolRole {
  const endsAs = (role: SymbolRole): boolean => name.endsWith(ROLE_ENDINGS[role]) && name !== ROLE_ENDINGS[role];
  if (endsAs("initial")) return "initial";
  return endsAs("derivative") ? "derivative" : "value";
}

/**
 * The structure of any name, such that `symbolName` gives the name back. It goes by the spelling alone, so a caller
 * that knows a model asks first whether the name is the model's own: a parameter may be called `m_dot`.
 */
export function parseSymbol(name: string): ModelSymbol {
  const role = roleIn(name);
  const words = name.slice(0, name.length - ROLE_ENDINGS[role].length).split("_");
  const marks: SymbolMark[] = [];
  while (words.length > 2 || (words.length === 2 && words[0] !== "")) {
    const mark = markSpelt(words[words.length - 1]);
    if (mark === undefined) break;
    marks.unshift(mark);
    words.pop();
  }
  // `_x` and `a__b` have no indices.
  if (words.includes("")) return { stem: words.join("_"), indices: [], marks, role };
  return { stem: words[0], indices: words.slice(1), marks, role };
}

/** The ASCII name of a symbol. What is left out is empty, and the role is "value". */
export function symbolName(symbol: Pick<ModelSymbol, "stem"> & Partial<ModelSymbol>): string {
  const { stem, indices = [], marks = [], role = "value" } = symbol;
  return [stem, ...indices, ...marks.map(markWord)].join("_") + ROLE_ENDINGS[role];
}

/** `S(0)` for `S`. */
export const initialValueName = (name: string): string => name + ROLE_ENDINGS.initial;

/** `S_dot` for `S`. */
export const derivativeName = (name: string): string => name + ROLE_ENDINGS.derivative;

/** The quantity that a name is about, and its role: `S_h(0)` is the initial value of the base `S_h`. */
export function baseAndRole(name: string): { base: string; role: SymbolRole } {
  const role = roleIn(name);
  return { base: name.slice(0, name.length - ROLE_ENDINGS[role].length), role };
}

/** `S` for `S(0)`, and undefined for a name that is no initial value. */
export function startedState(name: string): string | undefined {
  const { base, role } = baseAndRole(name);
  return role === "initial" ? base : undefined;
}

/** The name with further marks: `S_h_star` for `S_h` and a star. */
export function withMarks(name: string, ...marks: SymbolMark[]): string {
  const symbol = parseSymbol(name);
  return symbolName({ ...symbol, marks: [...symbol.marks, ...marks] });
}

/** The name without its outer marks, for as long as they pass the test: `S_h` for `S_h_hat_star`. */
export function withoutMarks(name: string, isDropped: (mark: SymbolMark) => boolean = () => true): string {
  const symbol = parseSymbol(name);
  const marks = [...symbol.marks];
  while (marks.length > 0 && isDropped(marks[marks.length - 1])) marks.pop();
  return symbolName({ ...symbol, marks });
}

/** The stem and the indices alone: `S_h` for `S_h_star`, `S_h_dot` and `S_h(0)`. */
export const bareName = (name: string): string => symbolName({ ...parseSymbol(name), marks: [], role: "value" });

/** What names share that differ only in their underscores, such as `beta_1` and `beta1`. */
export const withoutUnderscores = (name: string): string => name.replaceAll("_", "");

/** The name with further indices, which go before its marks: `K_1_2` for `K`, 1 and 2. */
export function withIndices(name: string, ...indices: (string | number)[]): string {
  const symbol = parseSymbol(name);
  return symbolName({ ...symbol, indices: [...symbol.indices, ...indices.map(String)] });
}

/** A name's stem, and all that follows as one index, which may be a name itself: `w_I_1` is w with the index `I_1`. */
export function splitIndex(name: string): { stem: string; index: string } {
  const { stem } = parseSymbol(name);
  const rest = name.slice(stem.length);
  return { stem, index: rest.startsWith("_") ? rest.slice(1) : "" };
}

/** The symbol with the digits that end its stem as a first index: `beta1_h` is read as `beta_1_h`. */
export function digitsAsIndex(symbol: ModelSymbol): ModelSymbol {
  const [, stem, digits] = /^(.*\D)(\d+)$/.exec(symbol.stem) ?? [];
  return digits === undefined ? symbol : { ...symbol, stem, indices: [digits, ...symbol.indices] };
}

/** The letter or word that a name is built on: `beta` for `beta_h`, `beta1` and `beta_star`. */
export const letterOf = (name: string): string => digitsAsIndex(parseSymbol(name)).stem;

/** The group that a name belongs to: h for `S_h`, `N_h` and `Nh`. It is empty for a name without one. */
export const groupOf = (name: string): string =>
  parseSymbol(name).indices.join("_") || (/^[A-Z]([a-z])$/.exec(name)?.[1] ?? "");

/** The name without the star and the numbers that mark a value at an equilibrium: `S_h` for `S_h_1_star`. */
export function withoutEquilibriumMarks(name: string): string {
  const symbol = parseSymbol(name);
  const indices = symbol.indices.filter((index) => !/^\d+$/.test(index));
  return symbolName({ ...symbol, indices, marks: symbol.marks.filter((mark) => mark !== "star") });
}
