// Names have one spelling inside episym, in ASCII: β₁, β_1 and \beta_{1} are all beta_1.
import { splitIndex, withoutUnderscores } from "./symbol.ts";

const ALPHABET =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega";

/** The name of each Greek letter: β is `beta`, Λ is `Lambda`. Capitals that look Latin, such as Β, are Latin. */
const GREEK_LETTERS: ReadonlyMap<string, string> = new Map([
  ...ALPHABET.split(" ").flatMap((name, i): [string, string][] => [
    [String.fromCharCode(0x3b1 + i), name],
    [String.fromCharCode(0x3b1 + i).toUpperCase(), name[0].toUpperCase() + name.slice(1)],
  ]),
  ...[..."ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο"].map((letter, i): [string, string] => [letter, "ABEZHIKMNOPTYXo"[i]]),
]);

/** The names that LaTeX has a Greek letter for: `\beta` and `\Lambda`, but no `\Beta`. */
export const GREEK_NAMES: ReadonlySet<string> = new Set([...GREEK_LETTERS.values()].filter((name) => name.length > 1));

/** Characters that LaTeX prints with a `\var…` command. */
const VARIANT_LETTERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ε: "epsilon",
    ϑ: "theta",
    ϰ: "kappa",
    ϖ: "pi",
    ϱ: "rho",
    ς: "sigma",
    φ: "phi",
    𝜀: "epsilon",
    𝜑: "phi",
  }),
);

/** A character class of the digits and letters that Unicode has as subscripts. */
export const SUBSCRIPT = "[₀-₉ₐ-ₓₕ-ₜᵢ-ᵪⱼ]";
const SUBSCRIPTS = new RegExp(`_?(${SUBSCRIPT}+)`, "gu");

/** The name that a LaTeX command stands for, if it is a Greek letter: `\varepsilon` is `epsilon`. */
export function greekCommand(command: string): string | undefined {
  const name = command.replace(/^\\?(var|up(?!silon))?/, "");
  return GREEK_NAMES.has(name) ? name : undefined;
}

/** Whether a text is a name in its ASCII spelling. */
export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text);

/** The ASCII spelling of a name as it was typed. What has none is left as it is, and fails `isName`. */
export function canonicalName(written: string): string {
  if (isName(written)) return written;
  return written
    .replace(SUBSCRIPTS, "_$1")
    .normalize("NFKC")
    .replace(/\\[A-Za-z]+/g, (command) => greekCommand(command) ?? command)
    .replace(/_\{([^{}]*)\}/g, (_, inside: string) => `_${inside.replace(/\s/g, "").replaceAll(",", "_")}`)
    .replace(/\p{Script=Greek}/gu, (letter) => GREEK_LETTERS.get(letter) ?? letter);
}

/** A name's stem, and each word after it, be that an index or a mark: `beta_1_star` is `beta` with `1` and `star`. */
export function stemAndSubscripts(name: string): { stem: string; subscripts: string[] } {
  const { stem, index } = splitIndex(name);
  return { stem, subscripts: index === "" ? [] : index.split("_") };
}

/** The LaTeX of a name that was typed with a variant letter, such as ε₁. Undefined for any other name. */
export function variantSpelling(written: string): string | undefined {
  const variant = /^\\var([A-Za-z]+)/.exec(written)?.[1] ?? VARIANT_LETTERS.get([...written][0]);
  const { stem, subscripts } = stemAndSubscripts(canonicalName(written));
  if (variant !== stem) return undefined;
  const below = subscripts.map((part) => (GREEK_NAMES.has(part) ? `\\${part}` : part)).join(",");
  return `\\var${stem}${below && `_{${below}}`}`;
}

/** The name as it is typed to get that spelling: `epsilon_1` with `\varepsilon_{1}` is ε_1. */
export function withVariantLetter(name: string, spelling: string | undefined): string {
  const { stem } = stemAndSubscripts(name);
  if (!spelling?.startsWith(`\\var${stem}`)) return name;
  const [letter] = [...VARIANT_LETTERS].find(([, base]) => base === stem) ?? [];
  return letter ? letter + name.slice(stem.length) : name;
}

/** The usual name of a state's initial value: `I_0` for I, but `R_init` for R, since `R_0` is the reproduction number. */
export const initialName = (state: string): string => (state === "R" ? "R_init" : `${state}_0`);

/** `wanted`, or else the first of wanted_2, wanted_3… that is free. */
export function freshName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let i = 2; isTaken(name); i++) name = `${wanted}_${i}`;
  return name;
}

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  let [older, last] = [[] as number[], Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replacement = a[i - 1] === b[j - 1] ? 0 : 1;
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + replacement);
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, last] = [last, row];
  }
  return last[b.length];
}

/** The candidate that `name` is most likely a slip for, if any is near. Case and underscores count for little. */
export function suggestName(name: string, candidates: Iterable<string>): string | undefined {
  const bare = (text: string): string => withoutUnderscores(text.toLowerCase());
  const wanted = bare(name);
  const allowed = Math.min(2, Math.floor(wanted.length / 2));
  let best: { name: string; distance: number } | undefined;
  for (const candidate of candidates) {
    const other = bare(candidate);
    if (candidate === name || Math.abs(other.length - wanted.length) > allowed) continue;
    const edits = editDistance(wanted, other);
    if (edits > allowed || 2 * edits > Math.max(wanted.length, other.length)) continue;
    const distance = edits + editDistance(name, candidate) / 100;
    if (!best || distance < best.distance) best = { name: candidate, distance };
  }
  return best?.name;
}

/** "did you mean …?" for the hint of a refusal, where a candidate is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const near = suggestName(name, candidates);
  return near && `did you mean ${near}?`;
}

/** Names in a sentence: "S, E and I". A long list is cut short. */
export function listNames(names: readonly string[], most = 12): string {
  if (names.length > most) return `${names.slice(0, most).join(", ")} and ${names.length - most} more`;
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join("");
}
