import { spend } from "../budget.ts";
import type { PackedPoly } from "./packed.ts";
import { Terms } from "./terms.ts";

/** The indices of the terms of `p`, grouped by the bits of their monomials under `masks`. */
export function groupTerms(p: PackedPoly, masks: Int32Array): number[][] {
  const { width, count, monomials } = p.packed;
  const words: number[] = [];
  for (let w = 0; w < width; w++) if (masks[w] !== 0) words.push(w);
  const groups = new Map<number | string, number[]>();
  spend(count * (words.length > 1 ? 10 * words.length : 3));
  for (let i = 0; i < count; i++) {
    const key =
      words.length === 1
        ? monomials[i * width + words[0]] & masks[words[0]]
        : words.map((w) => monomials[i * width + w] & masks[w]).join();
    const members = groups.get(key);
    if (members) members.push(i);
    else groups.set(key, [i]);
  }
  return Array.from(groups.values());
}

/** The indices of the terms of `p` that have no bit under `masks`. */
export function termsClearOf(p: PackedPoly, masks: Int32Array): number[] {
  const { width, count, monomials } = p.packed;
  const members: number[] = [];
  spend(count * width);
  for (let i = 0; i < count; i++) {
    let found = 0;
    for (let w = 0; w < width; w++) found |= monomials[i * width + w] & masks[w];
    if (found === 0) members.push(i);
  }
  return members;
}

/** The chosen terms of `p`, in its layout, with the bits under `masks` cleared. */
export function selectTerms(p: PackedPoly, members: readonly number[], masks?: Int32Array): Terms {
  const { width } = p.packed;
  spend(100 + p.variables.length);
  const terms = Terms.empty(width, members.length);
  for (let k = 0; k < members.length; k++) terms.append(p.packed, members[k]);
  for (let w = 0; masks && w < width; w++) {
    if (masks[w] !== 0) for (let at = w; at < terms.monomials.length; at += width) terms.monomials[at] &= ~masks[w];
  }
  return terms;
}
