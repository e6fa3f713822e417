import type { Expr } from "../../../algebra/trees/expr.ts";
import { ONE } from "../../../algebra/trees/expr.ts";
import { mapChildren } from "../../../algebra/trees/walk.ts";
import { mapData } from "../../../model/indices/data.ts";
import { elementParts, familyOfKey } from "../../../model/indices/notation.ts";
import type { Spec } from "../../../model/spec.ts";

/** The spec with each family as one name, which is how a slip of the keyboard shows. It has no other use. */
export function collapsed(spec: Spec): Spec {
  if (!spec.indices) return spec;
  const indices = new Set(spec.indices.sets.flatMap(({ names }) => names));
  function formula(x: Expr): Expr {
    const family = elementParts(x)?.family;
    if (family !== undefined) return { kind: "symbol", name: family, span: x.span };
    if (x.kind === "matrix" || (x.kind === "symbol" && indices.has(x.name))) return ONE;
    return mapChildren(x, formula);
  }
  const plain = mapData(spec, { formula });
  const byFamily = <T>(map: ReadonlyMap<string, T>): Map<string, T> =>
    new Map(Array.from(map, ([key, value]) => [familyOfKey(key), value]));
  return {
    ...plain,
    states: [...new Set(spec.states.map(familyOfKey))],
    values: byFamily(plain.values),
    definitions: new Map([...byFamily(plain.definitions), ...plain.definitions]),
    initial: byFamily(plain.initial),
    ranges: byFamily(plain.ranges),
  };
}
