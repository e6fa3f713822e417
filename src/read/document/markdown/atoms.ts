// The pieces of a line of plain text, each with the LaTeX that it would be in a formula.
import type { Span } from "../../../algebra/trees/expr.ts";
import { greekCommand } from "../../../model/names.ts";

export interface PlainAtom extends Span {
  /** A "script" follows its base. "dollars" is mathematics that is marked as such, and "prose" is no part of a formula. */
  readonly kind: "operand" | "operator" | "relation" | "open" | "close" | "script" | "comma" | "dollars" | "prose";
  readonly written: string;
  readonly latex: string;
  /** What stands between the dollar signs. */
  readonly content?: Span;
}

const SUBSCRIPTS = "₀-₎ₐ-ₜᵢ-ᵪⱼ";
const SUPERSCRIPTS = "²³¹⁰-ⁿʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻᶿ";
const LETTER = String.raw`(?:(?![${SUBSCRIPTS}${SUPERSCRIPTS}])\p{L}\p{M}*)`;

const ATOM = new RegExp(
  [
    String.raw`(?<tagged><su[bp]>[^<>]{1,30}</su[bp]>|~[\p{L}\d]{1,4}~|\^[-−\p{L}\d]{1,4}\^)`,
    String.raw`(?<ignored><br ?/?>|&nbsp;|\\[,;! ]|\\(?:left|right|[bB]igg?[lr]?|q?quad)\b)`,
    String.raw`(?<prose></?[a-zA-Z][^<>]*>|\]\([^()\s]*\)|\w+://\S+|<-(?=[ a-z])|--+|&\w+;)`,
    String.raw`(?<italic>(?<![\p{L}\d)\]])(?<emphasis>\*\*?|_)\p{L}{1,3}\k<emphasis>(?!\p{L}|\d))`,
    String.raw`(?<command>\\(?:text|mathrm|operatorname)\{[^{}]*\}|\\[a-zA-Z]+)`,
    String.raw`(?<lowered>[${SUBSCRIPTS}]+|_(?:\d+|[a-z]+\d*|\p{L}|\*))`,
    String.raw`(?<raised>[${SUPERSCRIPTS}]+|(?:\^|(?<=[\w)])\*\*)(?:[-−+]?\d+(?:\.\d+)?))`,
    String.raw`(?<letters>${LETTER}+\d{0,2})`,
    String.raw`(?<number>\d+(?:[.,]\d+)*(?:[eE][-+−]?\d+)?|\.\d+)`,
    String.raw`<=|>=|:=|!=|\\[{}*]|\S`,
  ].join("|"),
  "gu",
);

const FUNCTIONS = /^(?:exp|ln|log|sin|cos|tan|det|max|min|lim|sqrt|tr|diag)$/;
/** Short words of the languages that are read. Other runs of two or three letters are products where they follow a sign. */
const SHORT_WORDS = new Set(
  `an and are as at be but by can for has if in is it its let no not of on one or our per see so the to two was we yes day
   al con de del el en es la las los por que se si un una ao com da do dos em na um uma dan di ini itu ke`.split(/\s+/),
);
const ACCENTS = new Map(
  Object.entries({
    "\u0307": "dot",
    "\u0304": "bar",
    "\u0305": "bar",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0308": "ddot",
  }),
);
const MARKS: readonly (readonly [PlainAtom["kind"], RegExp])[] = [
  ["relation", /^(?:[=<>≤≥≈≠≡≃⩽⩾≔⇒⟹⇔]|[<>:!]=|\\(?:[lg]eq?|approx|neq?|equiv|Rightarrow|implies))$/],
  ["operator", /^(?:[-−–+±*∗/×·⋅÷^_]|\\(?:times|cdot|pm|\*))$/],
  ["open", /^(?:[([{]|\\\{)$/],
  ["close", /^(?:[)\]}]|\\\})$/],
  ["script", /^['′’″%]$/],
  ["comma", /^[,;]$/],
  ["operand", /^(?:[√∂∞∫∑∈→…]|\\[a-zA-Z][^]*)$/],
];

/** 𝛽 is β, but ϕ and ϵ stay apart from φ and ε. */
const plainLetters = (text: string): string => text.replace(/[^ϕϵϑϱϰ]+/gu, (run) => run.normalize("NFKD"));

function lettersToLatex(written: string): string {
  const [, letters, digits] = /^(.*?)(\d*)$/su.exec(plainLetters(written))!;
  const index = digits ? `_{${digits}}` : "";
  if (FUNCTIONS.test(letters))
    return /^(?:tr|diag)$/.test(letters) ? `\\operatorname{${letters}}` : `\\${letters} ${digits}`;
  if (/^[a-zA-Z]{2,}$/.test(letters) && greekCommand(`\\${letters}`)) return `\\${letters} ${index}`;
  const accented = (_: string, base: string, mark: string): string => `\\${ACCENTS.get(mark) ?? "acute"}{${base}}`;
  return letters.replace(/(\p{L})(\p{M})/gu, accented) + index;
}

/** Whether a run of letters is a word, and no product of symbols. */
function isWord(written: string, line: string, at: number, before: PlainAtom | undefined): boolean {
  const letters = written.replace(/\d+$/, "");
  if (/[^\p{sc=Latin}\p{sc=Greek}\p{sc=Common}\p{M}]/u.test(letters) || /^\p{sc=Greek}{5}/u.test(letters)) return true;
  if (FUNCTIONS.test(letters) || (letters.length > 1 && greekCommand(`\\${letters}`))) return false;
  const after = line.slice(at + written.length, at + written.length + 12);
  const isDifferential = /^d\p{L}$/u.test(letters) && (/^(?:\(t\))? ?\//.test(after) || before?.written === "/");
  if (isDifferential) return false;
  // "β = 0,3 y γ = 0,1"
  const isConjunction =
    /^[yeo]$/.test(written) && /\d $/.test(line.slice(Math.max(0, at - 2), at)) && /^ \S+ ?=/.test(after);
  if (isConjunction || SHORT_WORDS.has(letters.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase())))
    return true;
  const isLatin = /^\p{sc=Latin}+$/u.test(letters);
  if (!isLatin || letters.length === 1 || !/\p{Ll}{2}/u.test(letters))
    return isLatin && (letters.length > 5 || /^[àáéèóú]$/.test(letters));
  const followsSign = before?.kind === "operator" || before?.kind === "relation";
  return !followsSign || /\p{Ll}{4}/u.test(letters);
}

function scriptToLatex(mark: "_" | "^", content: string): string {
  const letters = plainLetters(content).replaceAll("−", "-");
  return `${mark}{${letters.length > 1 && greekCommand(`\\${letters}`) ? `\\${letters}` : letters}}`;
}

function classified(match: RegExpMatchArray, line: string, before: PlainAtom | undefined): [PlainAtom["kind"], string] {
  const [written, groups] = [match[0], match.groups!];
  if (groups.prose) return ["prose", ""];
  if (groups.tagged) {
    const content = written.replace(/<\/?su[bp]>|[~^]|[*_](?=\p{L})|(?<=\p{L})[*_]/gu, "");
    return ["script", scriptToLatex(/^(?:<sub|~)/.test(written) ? "_" : "^", content)];
  }
  if (groups.lowered) return ["script", scriptToLatex("_", written.replace("_", ""))];
  if (groups.raised) return ["script", scriptToLatex("^", written.replace(/^(?:\^|\*\*)/, ""))];
  if (groups.number) return ["operand", written];
  if (groups.italic || groups.letters) {
    const letters = written.replace(/[*_]/g, "");
    return isWord(letters, line, match.index!, before) ? ["prose", ""] : ["operand", lettersToLatex(letters)];
  }
  const kind = MARKS.find(([, pattern]) => pattern.test(written))?.[0] ?? "prose";
  const spelled = { "%": "\\%", "√": "\\sqrt", "\\*": "*", "<=": "≤", ">=": "≥", "!=": "≠" }[written];
  return [kind, spelled ?? written];
}

/** Adds the atoms of a stretch of text to those that come before it. */
export function addAtoms(text: string, { start, end }: Span, atoms: PlainAtom[]): void {
  const line = text.slice(start, end);
  for (const match of line.matchAll(ATOM)) {
    if (match.groups!.ignored) continue;
    const [kind, latex] = classified(match, line, atoms.at(-1));
    const at = start + match.index;
    atoms.push({ kind, latex, written: match[0], start: at, end: at + match[0].length });
  }
}
