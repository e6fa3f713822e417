// The labels of index sets: how they are matched, shown, and spelt in the names of elements.
import { canonicalName, isName, listNames } from "../names.ts";
import type { IndexedFamily, IndexSet } from "./notation.ts";

/** What labels share that differ only in case, in spacing, in the kind of dash, or in idle zeros. */
export const labelKey = (label: string): string =>
  label
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s*[-−–—‐‑‒]\s*/g, "-")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^0*(\d+)([.,]0+)?$/, "$1");

interface Lookup {
  readonly exact: Map<string, number>;
  /** Undefined for a key that two labels share, as AA and Aa do. */
  readonly loose: Map<string, number | undefined>;
}

const lookups = new WeakMap<readonly string[], Lookup>();

/** The position of a label: that of the same text, or else of the only one with the same `labelKey`. */
export function findLabel({ labels }: IndexSet, text: string, { exactly = false } = {}): number | undefined {
  let lookup = lookups.get(labels);
  if (!lookup) {
    lookup = { exact: new Map(labels.map((label, i) => [label, i])), loose: new Map() };
    for (const [i, key] of labels.map(labelKey).entries()) lookup.loose.set(key, lookup.loose.has(key) ? undefined : i);
    lookups.set(labels, lookup);
  }
  return lookup.exact.get(text) ?? (exactly ? undefined : lookup.loose.get(labelKey(text)));
}

export const isWholeNumber = (label: string): boolean => /^-?\d{1,15}$/.test(label);

/** Whether the labels are whole numbers that count up by one. */
export const isRange = ({ labels }: IndexSet): boolean =>
  labels.every((label, i) => isWholeNumber(label) && Number(label) === Number(labels[0]) + i);

/** A label as it is typed between brackets. */
export const typedLabel = (label: string): string => (isName(label) || isWholeNumber(label) ? label : `"${label}"`);

/** The labels in a sentence: "1..3", or "young, adult and old". */
export function listLabels(set: IndexSet): string {
  const { labels } = set;
  if (labels.length === 0) return "nothing";
  return labels.length > 2 && isRange(set) ? `${labels[0]}..${labels.at(-1)}` : listNames(labels.map(typedLabel), 8);
}

const SIGN_WORDS: Readonly<Record<string, string>> = { "+": "plus", "-": "minus", "<": "under", ">": "over" };

/** What stands for each label in a name: `30_34` for 30-34. Signs are spelt where only they tell two labels apart. */
export function nameParts({ labels }: IndexSet): string[] {
  const words = (label: string): string =>
    canonicalName(label.normalize("NFD").replace(/\p{M}/gu, ""))
      .split(/[^A-Za-z\d]+/)
      .filter(Boolean)
      .join("_");
  const plain = labels.map((label, i) => words(label) || `${i + 1}`);
  const counts = new Map<string, number>();
  for (const part of plain) counts.set(part, (counts.get(part) ?? 0) + 1);
  const withSigns = (label: string): string => label.replace(/[-+<>]/g, (sign) => ` ${SIGN_WORDS[sign]} `);
  return plain.map((part, i) => (counts.get(part) === 1 ? part : words(withSigns(labels[i])) || part));
}

/** The position on each axis of a family's element, by its number in `elements`. */
function positionsOf({ axes }: Pick<IndexedFamily, "axes">, offset: number): number[] {
  const positions: number[] = [];
  let rest = offset;
  for (const { labels } of [...axes].reverse()) {
    positions.unshift(rest % labels.length);
    rest = Math.floor(rest / labels.length);
  }
  return positions;
}

export const elementLabels = (family: Pick<IndexedFamily, "axes">, offset: number): string[] =>
  positionsOf(family, offset).map((position, k) => family.axes[k].labels[position]);

/** An element as it is typed: `C[young, "75+"]`. */
export const typedElement = (family: Pick<IndexedFamily, "name" | "axes">, offset: number): string =>
  `${family.name}[${elementLabels(family, offset).map(typedLabel).join(", ")}]`;
