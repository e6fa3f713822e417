import type { Atom } from "../atoms.ts";
import type { Frac } from "../frac.ts";

/** `margin > 0`, or `margin >= 0` where it is not strict. */
export interface Margin {
  readonly margin: Frac;
  readonly strict: boolean;
}

/** One of the values that an abs, min, max or if takes, and where it does. */
export interface AtomBranch {
  readonly value: Frac;
  readonly where: readonly Margin[];
}

const atLeastZero = (margin: Frac): Margin => ({ margin, strict: false });

/** The branches of a piecewise atom, which together cover the points where its arguments are real. Others have none. */
export function branchesOfAtom({ name, args, relation }: Atom): AtomBranch[] {
  const [u, then, otherwise] = args;
  if (name === "abs") return [u, u.negated()].map((value) => ({ value, where: [atLeastZero(value)] }));
  if (relation === "==") {
    return [
      { value: then, where: [u, u.negated()].map(atLeastZero) },
      { value: otherwise, where: [{ margin: u.pow(2), strict: true }] },
    ];
  }
  if (relation) {
    return [
      { value: then, where: [{ margin: u, strict: relation === ">" }] },
      { value: otherwise, where: [{ margin: u.negated(), strict: relation !== ">" }] },
    ];
  }
  if (name !== "min" && name !== "max") return [];
  const lead = (a: Frac, b: Frac): Margin => atLeastZero(name === "max" ? a.minus(b) : b.minus(a));
  return args.map((value, i) => ({ value, where: args.toSpliced(i, 1).map((other) => lead(value, other)) }));
}
