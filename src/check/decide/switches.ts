import { atomOf } from "../../algebra/atoms.ts";
import type { Frac } from "../../algebra/frac.ts";
import { sign, type Sign } from "./logic.ts";

/** The formulas of which an abs, min or max takes one, and how that one compares with the others. */
function choiceIn(variable: string): { options: readonly Frac[]; relation: ">=" | "<=" } | undefined {
  const atom = atomOf(variable);
  if (atom?.name === "abs") return { options: [atom.args[0], atom.args[0].negated()], relation: ">=" };
  if (atom?.name === "max" || atom?.name === "min")
    return { options: atom.args, relation: atom.name === "max" ? ">=" : "<=" };
  return undefined;
}

/**
 * Splits signs at their first abs, min or max. Each case has one branch in its place, and the condition for that branch.
 * Together the cases cover the points that meet the signs. Undefined if there is no such function. Only those with
 * rational arguments are split, since any other argument may be complex.
 */
export function splitAtSwitch(signs: readonly Sign[]): Sign[][] | undefined {
  const isReal = (f: Frac): boolean => f.variables().every((name) => !atomOf(name) || isSwitch(name));
  const isSwitch = (name: string): boolean => choiceIn(name)?.options.every(isReal) ?? false;
  const variable = signs.flatMap(({ value }) => value.variables()).find(isSwitch);
  if (variable === undefined) return undefined;
  const { options, relation } = choiceIn(variable)!;
  return options.map((taken, i) => [
    ...signs.map((old) => sign(old.value.substitute(new Map([[variable, taken]])), old.relation)),
    ...options.toSpliced(i, 1).map((other) => sign(taken.minus(other), relation)),
  ]);
}
