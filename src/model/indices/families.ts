// The families of a spec: which set each of their indices runs over, and what their elements are called.
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { InputError } from "../error.ts";
import { LIMITS, pastLimit } from "../limits.ts";
import { symbolName } from "../symbol.ts";
import { findLabel, isWholeNumber, listLabels, nameParts, typedElement } from "./labels.ts";
import { targetKey, type IndexedFamily, type IndexSet, type ElementTarget } from "./notation.ts";
import { NO_BINDING, type IndexReader } from "./positions.ts";

/** A place where a family stands with indices. */
export interface Mention extends ElementTarget {
  /** An equation or a flow makes the family a state, and a value declares it too. Anything else only uses it. */
  readonly role: "state" | "value" | "use";
}

const contains = (set: IndexSet, labels: readonly string[]): boolean =>
  labels.every((label) => findLabel(set, label) !== undefined);

/** `E[1]` beside `E[j]` with j in 2..m, or `E[m]` beside j in 1..m - 1, adds a stage at an end of the range. */
function extended(set: IndexSet, fixed: readonly Expr[], reader: IndexReader): IndexSet {
  if (!reader.counts(set)) return set;
  const labels = [...set.labels];
  for (const x of fixed) {
    const label = reader.label(set, x, NO_BINDING);
    if (!isWholeNumber(label)) continue;
    if (labels.length === 0 || Number(label) === Number(labels[0]) - 1) labels.unshift(label);
    else if (x.kind !== "number" && Number(label) === Number(labels.at(-1)) + 1) labels.push(label);
  }
  return labels.length === set.labels.length ? set : { names: [], labels };
}

/** The set of a family's k-th index: the one that its own lines run over, or a wider one that has all they name. */
function axisOf(mentions: readonly Mention[], k: number, reader: IndexReader): IndexSet {
  const setsIn = (some: readonly Mention[]): IndexSet[] =>
    some.flatMap(({ indices }) => reader.indicesIn([indices[k]]).map((name) => reader.sets.get(name)!));
  const declaring = mentions.filter(({ role }) => role !== "use");
  const running = [...new Set(setsIn(setsIn(declaring).length > 0 ? declaring : mentions))];
  const fixed = (declaring.length > 0 ? declaring : mentions)
    .map(({ indices }) => indices[k])
    .filter((x) => reader.indicesIn([x]).length === 0);
  const holdsSets = (set: IndexSet): boolean => running.every(({ labels }) => contains(set, labels));
  const holdsAll = (set: IndexSet): boolean =>
    holdsSets(set) && fixed.every((x) => reader.find(set, x, NO_BINDING) !== undefined);
  const isState = mentions.some(({ role }) => role === "state");
  const own = running.filter(holdsSets).map((set) => (isState ? extended(set, fixed, reader) : set));
  const others = [...new Set(reader.sets.values())].sort((a, b) => a.labels.length - b.labels.length);
  const axis = [...own, ...others].find(holdsAll) ?? own[0];
  if (axis) return axis;

  const [first, second] = [running[0], running.find(({ labels }) => !contains(running[0], labels))];
  const { family, place } = mentions.find((mention) => second && setsIn([mention]).includes(second)) ?? mentions[0];
  const where = { ...reader.where({}), place };
  if (!second) {
    const labels = [...new Set(fixed.map(toText))].join(", ");
    const hint = `if the brackets only group, write ${family}*(…)`;
    throw new InputError(`${family} is taken at ${labels}, and no index runs over that`, { ...where, hint });
  }
  const hint = [first, second].map((set) => `${set.names[0]} runs over ${listLabels(set)}`).join(", and ");
  const reason = `${family} stands with ${first.names[0]} and with ${second.names[0]}, whose labels differ`;
  throw new InputError(reason, { ...where, hint });
}

function familyOf(mentions: readonly Mention[], reader: IndexReader): IndexedFamily {
  const [first] = mentions;
  const where = { ...reader.where({}), place: first.place };
  const odd = mentions.find(({ indices }) => indices.length !== first.indices.length);
  if (odd) {
    const reason = `${targetKey(odd)} and ${targetKey(first)} differ in their number of indices`;
    throw new InputError(reason, { ...where, place: odd.place });
  }
  const axes = first.indices.map((_, k) => axisOf(mentions, k, reader));
  const count = axes.reduce((product, { labels }) => product * labels.length, 1);
  const isState = mentions.some(({ role }) => role === "state");
  if (count === 0 && isState)
    throw new InputError(`${first.family} has no elements: its index runs over nothing`, where);
  if (count > LIMITS.elements) throw pastLimit(`${first.family} is too large`, LIMITS.elements, "elements", where);
  let elements = [first.family];
  for (const parts of axes.map(nameParts)) {
    elements = elements.flatMap((stem) => parts.map((part) => symbolName({ stem, indices: [part] })));
  }
  return { name: first.family, axes, elements, isState };
}

/**
 * The families that the mentions name, of which those that declare come first. `scalars` are the names that are declared
 * without indices, which no element may have.
 */
export function findFamilies(
  mentions: readonly Mention[],
  scalars: ReadonlySet<string>,
  reader: IndexReader,
): Map<string, IndexedFamily> {
  const byFamily = new Map<string, Mention[]>();
  for (const mention of mentions) {
    if (!byFamily.has(mention.family)) byFamily.set(mention.family, []);
    byFamily.get(mention.family)?.push(mention);
  }
  const families = new Map<string, IndexedFamily>();
  const owners = new Map<string, IndexedFamily>();
  for (const [name, own] of byFamily) {
    const where = { ...reader.where({}), place: own[0].place };
    if (scalars.has(name) || reader.sets.has(name)) {
      const hint = `if the brackets only group, write ${name}*(…); otherwise rename one of the two`;
      const other = scalars.has(name) ? "is declared without" : "is an index itself";
      throw new InputError(`${name} has indices here, but ${other}`, { ...where, hint });
    }
    const family = familyOf(own, reader);
    for (const [offset, scalar] of family.elements.entries()) {
      const owner = owners.get(scalar);
      if (owner || scalars.has(scalar) || byFamily.has(scalar)) {
        const other = owner ? typedElement(owner, owner.elements.indexOf(scalar)) : "another name of the model";
        const reason = `${typedElement(family, offset)} is called ${scalar} in results, and so is ${other}`;
        throw new InputError(reason, { ...where, hint: "rename one of them, or change a label" });
      }
      owners.set(scalar, family);
    }
    if (owners.size > LIMITS.elements) throw pastLimit("the model is too large", LIMITS.elements, "elements", where);
    families.set(name, family);
  }
  return families;
}
