import { atomOf, type Atom } from "../../algebra/atoms.ts";
import type { Frac } from "../../algebra/frac.ts";
import { branchesOfAtom } from "../../algebra/signs/branches.ts";
import { sign, type SignTest } from "./logic.ts";

/** Whether a variable is an abs, min, max or if whose arguments are surely real. Any other argument may be complex. */
function isSwitch(variable: string): boolean {
  const atom = atomOf(variable);
  const isReal = (f: Frac): boolean => f.variables().every((name) => !atomOf(name) || isSwitch(name));
  return !!atom && branchesOfAtom(atom).length > 0 && atom.args.every(isReal);
}

/** The first variable of the formulas that can be replaced by each of its branches in turn. */
export function firstSwitch(formulas: readonly Frac[]): { variable: string; atom: Atom } | undefined {
  const variable = formulas.flatMap((f) => f.variables()).find(isSwitch);
  return variable === undefined ? undefined : { variable, atom: atomOf(variable)! };
}

/**
 * Splits signs at their first switch. Each case has one branch in its place, and the condition for that branch.
 * Together the cases cover the points that meet the signs. Undefined if there is no switch.
 */
export function splitAtSwitch(signs: readonly SignTest[]): SignTest[][] | undefined {
  const found = firstSwitch(signs.map(({ value }) => value));
  if (!found) return undefined;
  return branchesOfAtom(found.atom).map(({ value, where }) => [
    ...signs.map((old) => sign(old.value.substitute(new Map([[found.variable, value]])), old.relation)),
    ...where.map(({ margin, strict }) => sign(margin, strict ? ">" : ">=")),
  ]);
}
