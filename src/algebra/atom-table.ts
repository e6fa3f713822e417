import type { Relation } from "./trees/expr.ts";
import type { Frac } from "./frac.ts";

/**
 * A function value that stands in polynomials as a variable. `name` is one of exp, log, sin, cos, abs, min, max, pi,
 * "power" with a base and an exponent (1/n for a root), and "if" with a difference, a `then` and an `otherwise`.
 */
export interface Atom {
  readonly name: string;
  readonly args: readonly Frac[];
  /** For "if": how the difference compares with zero where `then` is in force. */
  readonly relation?: Relation;
  /** For a root: its `degree`-th power is `value`. */
  readonly root?: { readonly degree: number; readonly value: Frac };
  /** The same function of changed arguments. */
  map(change: (argument: Frac) => Frac): Frac;
  derivative(name: string): Frac;
  toNumber(valueOf: (name: string) => number): number;
}

const atoms = new Map<string, Atom>();

/** An atom's variable is named by its formula, which ends in a bracket as no symbol does. */
export const isAtom = (variable: string): boolean => variable.endsWith(")") && atoms.has(variable);

export const atomOf = (variable: string): Atom | undefined => atoms.get(variable);

export function registerAtom(variable: string, atom: Atom): void {
  if (!atoms.has(variable)) atoms.set(variable, atom);
}
