// Which line gives each element its formula. Where two lines cover an element, the one that covers fewer wins.
import { InputError, position, type Place } from "../error.ts";
import { isFormula, mapData } from "./data.ts";
import type { Expander, IndexScope } from "./formulas.ts";
import { typedElement } from "./labels.ts";
import type { IndexedFamily, ElementTarget } from "./notation.ts";
import { NO_BINDING } from "./positions.ts";

/** A line, with the elements that its left side covers. */
export interface Coverage {
  readonly key: string;
  readonly place?: Place;
  /** The number of indices that run in it. */
  readonly running: number;
  /** By the element's number. */
  readonly scopes: ReadonlyMap<number, IndexScope>;
}

export type Targets = ReadonlyMap<string, ElementTarget>;

/** What a key covers. The bare name of a family covers all of it, and its right side may name others bare too. */
function coverageOf(
  key: string,
  family: IndexedFamily,
  target: ElementTarget | undefined,
  expander: Expander,
): Coverage {
  if (!target)
    return { key, running: Infinity, scopes: new Map(family.elements.map((_, i) => [i, { binding: NO_BINDING }])) };
  const listed = expander.indicesIn(target.indices);
  const scopes = new Map<number, IndexScope>();
  for (const binding of expander.bindings(listed, NO_BINDING, target.indices[0])) {
    const offset = expander.offsetOf(family, target, binding);
    if (scopes.has(offset)) {
      throw expander.refusal(`this line gives ${typedElement(family, offset)} more than once`, target.indices[0]);
    }
    scopes.set(offset, { binding, listed });
  }
  return { key, place: target.place, running: listed.length, scopes };
}

function isMoreSpecific(a: Coverage, b: Coverage): boolean {
  const isNarrower = a.scopes.size < b.scopes.size || (a.scopes.size === b.scopes.size && a.running < b.running);
  return isNarrower && [...a.scopes.keys()].every((offset) => b.scopes.has(offset));
}

/** The line that wins for each element of a family, or undefined where none covers it. */
function winningLines(
  family: IndexedFamily,
  keys: readonly string[],
  targets: Targets,
  expander: Expander,
): (Coverage | undefined)[] {
  const lines = keys.map((key) => coverageOf(key, family, targets.get(key), expander));
  lines.sort((a, b) => a.scopes.size - b.scopes.size || a.running - b.running);
  const winners = new Array<Coverage | undefined>(family.elements.length).fill(undefined);
  for (const line of lines) {
    const compared = new Set<Coverage>();
    for (const offset of line.scopes.keys()) {
      const winner = winners[offset] ?? line;
      winners[offset] = winner;
      if (winner === line || compared.has(winner)) continue;
      compared.add(winner);
      if (isMoreSpecific(winner, line)) continue;
      const where = winner.place ? ` on line ${position(winner.place).line}` : "";
      const element = typedElement(family, offset);
      const reason = `${element} is given by ${line.key}, and by ${winner.key}${where}, which is no more specific`;
      const hint = winner.running > 0 ? `give ${element} a line of its own` : "keep one of the two";
      throw new InputError(reason, { ...expander.where({}), place: line.place, hint });
    }
  }
  return winners;
}

/**
 * A map by name, with an entry for each element in place of those for targets. A family's elements stand where its first
 * line did. `places` collects the line of each element.
 */
export function expandLines<T>(
  map: ReadonlyMap<string, T>,
  targets: Targets,
  expander: Expander,
  places?: Map<string, Place>,
): Map<string, T> {
  const { families } = expander.known;
  function familyUnder(key: string): IndexedFamily | undefined {
    const target = targets.get(key);
    if (target) return expander.familyOf(target, target.place ?? {});
    return isFormula(map.get(key)) ? families.get(key) : undefined;
  }
  const keysOf = new Map<IndexedFamily | string, string[]>();
  for (const key of map.keys()) {
    const owner = familyUnder(key) ?? key;
    if (!keysOf.has(owner)) keysOf.set(owner, []);
    keysOf.get(owner)?.push(key);
  }
  const expanded = new Map<string, T>();
  for (const [owner, keys] of keysOf) {
    if (typeof owner === "string") {
      expanded.set(owner, expandData(map.get(owner)!, targets, expander));
      continue;
    }
    for (const [offset, line] of winningLines(owner, keys, targets, expander).entries()) {
      const name = owner.elements[offset];
      // A line under the element's own name, such as S_young, is the most specific.
      if (!line || map.has(name)) continue;
      expanded.set(name, expandData(map.get(line.key)!, targets, expander, line.scopes.get(offset)));
      if (line.place) places?.set(name, line.place);
    }
  }
  return expanded;
}

/** Any part of a spec, written out. */
export function expandData<T>(data: T, targets: Targets, expander: Expander, scope?: IndexScope): T {
  return mapData(data, {
    formula: (x) => expander.formula(x, scope),
    map: (map) => expandLines(map, targets, expander),
  });
}

/** A list of names, with the elements in place of each target and of each family. */
export function expandNames(names: readonly string[], targets: Targets, expander: Expander): string[] {
  const scalars = names.flatMap((key) => {
    const target = targets.get(key);
    if (!target) return expander.known.families.get(key)?.elements ?? key;
    const family = expander.familyOf(target, target.place ?? {});
    return [...coverageOf(key, family, target, expander).scopes.keys()].map((offset) => family.elements[offset]);
  });
  return [...new Set(scalars)];
}
