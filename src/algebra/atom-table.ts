import { headOfKey } from "./atom-key.ts";
import { BoundedCache } from "./bounded-cache.ts";
import type { Relation } from "./trees/expr.ts";

/**
 * A function value that stands in polynomials as a variable. `name` is that of a function, or "pi", or "power" with a
 * base and an exponent (1/n for a root), or "if" with a difference, a `then` and an `otherwise`. `F` is `Frac`.
 */
export interface AtomOver<F> {
  readonly name: string;
  readonly args: readonly F[];
  /** For "if": how the difference compares with zero where `then` is in force. */
  readonly relation?: Relation;
  /** For a root: its `degree`-th power is `value`. */
  readonly root?: { readonly degree: number; readonly value: F };
  /** The same function of changed arguments. */
  map(change: (argument: F) => F): F;
  derivative(name: string): F;
  toNumber(valueOf: (name: string) => number): number;
}

const REMEMBERED_ATOMS = 512;

/** The atom of each variable. Fractions are made of atoms and atoms of fractions, so atoms.ts says how to build one. */
export class AtomTable<F> {
  private readonly built = new BoundedCache<AtomOver<F>>(REMEMBERED_ATOMS);
  private heads: ReadonlySet<string> = new Set();
  private build!: (key: string) => AtomOver<F>;

  define(heads: Iterable<string>, build: (key: string) => AtomOver<F>): void {
    this.heads = new Set(heads);
    this.build = build;
  }

  has(variable: string): boolean {
    return variable.endsWith(")") && this.heads.has(headOfKey(variable));
  }

  get(variable: string): AtomOver<F> | undefined {
    return this.has(variable) ? this.built.get(variable, this.build) : undefined;
  }
}
