// Formulas that stand in Markdown without dollar signs, as converters leave them: dS/dt = Λ − βSI − μS, R₀ = β/γ.
// A formula is a run of symbols with a relation. One that seems to go on in words is left as text, as a part would be wrong.
import type { Span } from "../../../algebra/trees/expr.ts";
import { addAtoms, type PlainAtom } from "./atoms.ts";
import type { Island } from "./islands.ts";

/** Indentation, and the marks of quotations, headings and lists. */
const LINE_START = /^[ \t>]*(?:#+ +)?/;
const BULLET = /^(?:[-*+]|\d\d?[.)]) +/;
const EQUATION_NUMBER = /[ \t]+\(([A-Z]?\.?\d{1,2}(?:\.\d{1,2})*[a-z]?)\)[ \t.,]*$/;
/** The bar of a fraction that was set over several lines. */
const BAR = /^[ \t]*[-─—_]{2,}/;

const isSign = (atom: PlainAtom | undefined): boolean => atom?.kind === "operator" || atom?.kind === "relation";
const hasRelation = (atoms: readonly PlainAtom[]): boolean => atoms.some(({ kind }) => kind === "relation");

/** Tells the star of S* from that of a product. Where one is certain, one that follows a capital is a star too. */
function withStars(atoms: readonly PlainAtom[]): PlainAtom[] {
  const mayBeStar = (atom: PlainAtom, i: number): boolean =>
    /^[*∗]$/.test(atom.latex) && atoms[i - 1]?.end === atom.start && /[\p{L}}^]$/u.test(atoms[i - 1].latex.trim());
  const isCertain = (atom: PlainAtom, i: number): boolean =>
    mayBeStar(atom, i) && (!/^(?:operand|open|dollars)$/.test(atoms[i + 1]?.kind) || atoms[i + 1].start > atom.end);
  if (!atoms.some(isCertain)) return [...atoms];
  return atoms.map((atom, i) => {
    const isStar = isCertain(atom, i) || (mayBeStar(atom, i) && /\p{Lu}|\}$/u.test(atoms[i - 1].latex));
    return isStar ? { ...atom, kind: "script", latex: atoms[i - 1].latex === "^" ? "*" : "^{*}" } : atom;
  });
}

/** Makes groups of the brackets after ^, _ and √, and brackets of the braces that group nothing. Undefined if unbalanced. */
function withGroups(atoms: readonly PlainAtom[]): PlainAtom[] | undefined {
  const closers: string[] = [];
  const result: PlainAtom[] = [];
  let commands = 0;
  for (const atom of atoms) {
    const before = result.at(-1)?.latex.trim() ?? "";
    if (/^\\[dt]?frac$/.test(atom.latex)) commands++;
    if (atom.kind === "open") {
      const takesArgument =
        /^\\(?:[dt]?frac|bar|hat|dot|tilde|overline|math\w+|begin|end)$/.test(before) ||
        (before === "}" && commands > 0);
      const isGroup = /^(?:[_^]|\\sqrt)$/.test(before) || (atom.latex === "{" && takesArgument);
      closers.push(isGroup ? "}" : ({ "[": "]" }[atom.latex] ?? ")"));
      result.push({ ...atom, latex: { "}": "{", "]": "[", ")": "(" }[closers.at(-1)!]! });
    } else if (atom.kind !== "close") result.push(atom);
    else if (closers.length === 0) return undefined;
    else result.push({ ...atom, latex: closers.pop()! });
  }
  return closers.length === 0 ? result : undefined;
}

/** A run without the punctuation, brackets and one-letter words of the sentence around it. */
function trimmed(run: readonly PlainAtom[], isAfterWord: boolean, isBeforeWord: boolean): PlainAtom[] {
  const atoms = [...run];
  const excess = (): number =>
    atoms.filter(({ kind }) => kind === "open").length - atoms.filter(({ kind }) => kind === "close").length;
  const isArticle = (atom: PlainAtom | undefined, neighbour: PlainAtom | undefined): boolean =>
    /^[aAIyeo]$/.test(atom?.written ?? "") &&
    neighbour !== undefined &&
    !isSign(neighbour) &&
    Math.max(neighbour.start - atom!.end, atom!.start - neighbour.end) > 0;
  if (isBeforeWord && isArticle(atoms.at(-1), atoms.at(-2))) atoms.pop();
  if (isAfterWord && isArticle(atoms[0], atoms[1])) atoms.shift();
  for (let left = 6; left > 0 && atoms.length > 0; left--) {
    const [first, last] = [atoms[0].kind, atoms[atoms.length - 1].kind];
    if (last === "comma" || last === "open" || (last === "close" && excess() < 0)) atoms.pop();
    else if (first === "comma" || first === "close" || (first === "open" && excess() > 0)) atoms.shift();
  }
  return atoms;
}

/** Whether the reach of a power or a root is not shown, as in e^αM and √4ac, or a function has lost its argument. */
function isUnclear(atoms: readonly PlainAtom[]): boolean {
  const isOpenEnded = (atom: PlainAtom, i: number): boolean => {
    const [first, second] = [atoms[i + 1], atoms[i + 2]];
    if (!/^(?:\^|\\sqrt)$/.test(atom.latex) || first?.kind === "open" || first?.latex[0] === "*") return false;
    const touchesNext = second?.start === first?.end && /^(?:operand|open|script)$/.test(second?.kind);
    return first?.kind !== "operand" || /^\p{L}{2}/u.test(first.written) || touchesNext;
  };
  return atoms.some(isOpenEnded) || /^(?:exp|ln|log|det|max|min|lim)$/.test(atoms[atoms.length - 1].written);
}

function island(
  atoms: readonly PlainAtom[],
  isDisplay: boolean,
  end = atoms[atoms.length - 1].end,
  tag?: string,
): Island[] {
  const grouped = withGroups(atoms);
  return grouped && !isUnclear(atoms)
    ? [{ kind: "plain", atoms: grouped, isDisplay, tag, start: atoms[0].start, end }]
    : [];
}

/** The formulas within a sentence, and the symbols that are plainly such, as β and R₀ are. The last one may go on in the next line. */
function inlineFormulas(atoms: readonly PlainAtom[], goesOn: boolean): Island[] {
  const found: Island[] = [];
  for (let start = 0, end = 0; start < atoms.length; start = end + 1) {
    for (end = start; end < atoms.length && atoms[end].kind !== "prose";) end++;
    let run = atoms.slice(start, end);
    // The marks of emphasis around a formula are no stars.
    while (run[0]?.latex === "*") run = run.slice(1, run.at(-1)?.latex === "*" ? -1 : undefined);
    run = trimmed(withStars(run), start > 0, end < atoms.length);
    if (run.length === 0 || isSign(run.at(-1)) || run[0].kind === "script") continue;
    const touchesUnknown =
      atoms[end]?.start === run[run.length - 1].end && !/^(?:[.:?!|"”*_—<\\]|$)/.test(atoms[end].written);
    const isCutOff =
      touchesUnknown ||
      (isSign(run[0]) && (start > 0 || run[0].kind === "relation")) ||
      (goesOn && end === atoms.length);
    const isSymbol =
      run.slice(1).every(({ kind }) => kind === "script") &&
      /^\p{L}/u.test(run[0].written) &&
      /[\p{sc=Greek}_]/u.test(run.map(({ latex }) => latex).join(""));
    if (!isCutOff && (hasRelation(run) || isSymbol)) found.push(...island(run, false));
  }
  return found;
}

interface Line extends Span {
  readonly atoms: readonly PlainAtom[];
  /** The same without a bullet or a closing stop, if there are no words among them. */
  readonly formula?: readonly PlainAtom[];
  readonly hasBullet: boolean;
  readonly tag?: string;
}

function readLine(text: string, { start, end }: Span, within: readonly Island[]): Line {
  const written = text.slice(start, end);
  const number = EQUATION_NUMBER.exec(written.slice(-30));
  const indent = LINE_START.exec(written)![0];
  const bullet = BULLET.exec(written.slice(indent.length))?.[0] ?? "";
  const atoms: PlainAtom[] = [];
  let done = start + indent.length;
  for (const other of within) {
    addAtoms(text, { start: done, end: other.start }, atoms);
    const span = other.kind === "inline" ? other.content : other;
    const latex = other.kind === "inline" ? text.slice(span.start, span.end) : "";
    atoms.push({
      kind: other.kind === "inline" ? "dollars" : "prose",
      start: other.start,
      end: other.end,
      written: "",
      latex,
      content: span,
    });
    done = other.end;
  }
  addAtoms(text, { start: done, end }, atoms);
  const own = atoms.filter((atom) => atom.start < end - (number?.[0].length ?? 0));
  while (/^[.,;\\]$/.test(own.at(-1)?.written ?? "")) own.pop();
  const isFormula = own.length > 0 && !indent.includes("#") && own.every(({ kind }) => kind !== "prose");
  const afterBullet = atoms.filter((atom) => atom.start >= start + indent.length + bullet.length);
  return {
    start,
    end,
    atoms: afterBullet,
    formula: isFormula ? withStars(own) : undefined,
    hasBullet: bullet !== "",
    tag: number?.[1],
  };
}

function readLines(text: string, { start: from, end: to }: Span, islands: readonly Island[]): Line[] {
  const lines: Line[] = [];
  for (let start = from, next = 0; start < to;) {
    const lineEnd = (at: number): number => Math.min(to, (text.indexOf("\n", at) + 1 || Infinity) - 1);
    const first = next;
    let end = lineEnd(start);
    for (; islands[next]?.start < end; next++) end = Math.max(end, lineEnd(islands[next].end));
    lines.push(readLine(text, { start, end }, islands.slice(first, next)));
    start = end + 1;
  }
  return lines;
}

const isContinuation = (line: Line | undefined): boolean =>
  line?.formula?.[0].kind === "operator" && !hasRelation(line.formula);

/** The plain formulas of a stretch of text. They take in those of the islands that are a part of them. */
export function plainFormulas(text: string, stretch: Span, islands: readonly Island[]): Island[] {
  const lines = readLines(text, stretch, islands);
  const isBar = (line: Line | undefined): boolean =>
    line !== undefined && BAR.test(text.slice(line.start, line.start + 80));
  const found: Island[] = [];
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i];
    if (!line.formula || line.hasBullet || !hasRelation(line.formula)) {
      if (!isBar(line)) found.push(...inlineFormulas(line.atoms, isContinuation(lines[i + 1])));
      continue;
    }
    const atoms = [...line.formula];
    const goesOn = (next: Line): boolean =>
      next.formula !== undefined && (isSign(atoms.at(-1)) || !withGroups(atoms) || isContinuation(next));
    for (const first = i; i + 1 < lines.length && i < first + 20 && goesOn(lines[i + 1]); i++)
      atoms.push(...lines[i + 1].formula!);
    const isWhole = !isSign(atoms.at(-1)) && !isBar(lines[i + 1]) && lines[i + 1]?.atoms[0]?.written !== "+";
    if (isWhole) found.push(...island(atoms, true, lines[i].tag ? lines[i].end : undefined, lines[i].tag));
  }
  return found;
}
