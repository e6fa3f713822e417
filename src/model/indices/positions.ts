// What an index means: the label that `a`, `j - 1`, `m` or "30-34" picks from a set.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { add, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { InputError, type Place, type Source } from "../error.ts";
import { LIMITS, pastLimit } from "../limits.ts";
import { findLabel, isRange, listLabels, typedLabel } from "./labels.ts";
import { elementParts, quotedLabel, sumParts, type IndexSet } from "./notation.ts";

/** The position that each index has in its set. */
export type Binding = ReadonlyMap<string, number>;

export const NO_BINDING: Binding = new Map();

/** Reads indices. `constant` gives the number that a name stands for, if it is one. */
export class IndexReader {
  private readonly ranges = new Map<IndexSet, boolean>();

  constructor(
    readonly sets: ReadonlyMap<string, IndexSet>,
    readonly constant: (name: string) => number | undefined,
    /** The text that the spans of formulas point into. */
    private readonly origin: { readonly file: string; readonly source?: Source },
  ) {}

  where({ span }: Pick<Expr, "span">): { file: string; place?: Place } {
    const { file, source } = this.origin;
    return { file, place: source && span ? { source, span } : undefined };
  }

  refusal(reason: string, x: Pick<Expr, "span">, hint?: string): InputError {
    return new InputError(reason, { ...this.where(x), hint });
  }

  /** The indices that stand in some formulas, in order. */
  indicesIn(formulas: readonly Expr[]): string[] {
    return symbolsOf(...formulas).filter((name) => this.sets.has(name));
  }

  /** Each way to give positions to the indices, with the last running fastest. */
  bindings(indices: readonly string[], outer: Binding = NO_BINDING, at: Pick<Expr, "span"> = {}): Binding[] {
    const sizes = indices.map((name) => this.sets.get(name)?.labels.length ?? 0);
    if (sizes.reduce((a, b) => a * b, 1) > LIMITS.elements) {
      throw pastLimit("these indices have too many combinations", LIMITS.elements, "", this.where(at));
    }
    let all = [outer];
    for (const [k, name] of indices.entries()) {
      all = all.flatMap((binding) => Array.from({ length: sizes[k] }, (_, i) => new Map(binding).set(name, i)));
    }
    return all;
  }

  /** "a = young, b = old", for messages. */
  describe(binding: Binding): string {
    return Array.from(binding, ([name, i]) => `${name} = ${typedLabel(this.sets.get(name)!.labels[i])}`).join(", ");
  }

  private position(index: string, x: Expr, binding: Binding): number {
    const position = binding.get(index);
    if (position !== undefined) return position;
    const hint = `add over it with sum(${index}, …), or name it on the left side`;
    throw this.refusal(`the index ${index} has no value here`, x, hint);
  }

  /** The number that an index stands for in a formula: its label. */
  numberOf(index: string, x: Expr, binding: Binding): number {
    const set = this.sets.get(index)!;
    const value = Number(set.labels[this.position(index, x, binding)]);
    if (Number.isFinite(value)) return value;
    throw this.refusal(`${index} runs over ${listLabels(set)}, and is no number`, x);
  }

  value(x: Expr, binding: Binding): number {
    visit(x, (part) => {
      if (elementParts(part) || sumParts(part)) throw this.refusal("an index cannot hold an element or a sum", part);
    });
    return evaluate(x, (name) => {
      const value = this.sets.has(name) ? this.numberOf(name, x, binding) : this.constant(name);
      if (value !== undefined) return value;
      throw this.refusal(`${name} is no index, and has no fixed value`, x, `give it one: ${name} = 1`);
    });
  }

  /** Whether an index counts by its labels. In any other set `a + 1` is the label after a. */
  counts(set: IndexSet): boolean {
    if (!this.ranges.has(set)) this.ranges.set(set, isRange(set));
    return this.ranges.get(set)!;
  }

  /** The index and the offset of `a` or `a - 1`. */
  shifted(x: Expr): { index: string; offset: Expr } | undefined {
    const terms = x.kind === "sum" ? x.terms : [x];
    const index = terms.find((term) => term.kind === "symbol" && this.sets.has(term.name));
    const others = terms.filter((term) => term !== index);
    if (index?.kind !== "symbol" || this.indicesIn(others).length > 0) return undefined;
    return { index: index.name, offset: add(...others) };
  }

  /** The label that an index picks. It may lie outside the axis, and then serves a message. */
  label(axis: IndexSet, x: Expr, binding: Binding): string {
    if (x.kind === "symbol") {
      const own = this.sets.get(x.name);
      if (own) return own.labels[this.position(x.name, x, binding)];
      const isLabel = findLabel(axis, x.name, { exactly: true }) !== undefined;
      return quotedLabel(x) ?? (isLabel ? x.name : `${this.constant(x.name) ?? x.name}`);
    }
    const shift = this.shifted(x);
    const set = shift && this.sets.get(shift.index);
    if (!set || this.counts(set)) return `${this.value(x, binding)}`;
    const [from, by] = [this.position(shift.index, x, binding), this.value(shift.offset, binding)];
    return set.labels[from + by] ?? `${set.labels[from]} ${by < 0 ? "-" : "+"} ${Math.abs(by)}`;
  }

  /** The position on an axis that an index picks, if it has one. */
  find(axis: IndexSet, x: Expr, binding: Binding): number | undefined {
    if (x.kind === "symbol" && this.sets.get(x.name) === axis) return this.position(x.name, x, binding);
    return findLabel(axis, this.label(axis, x, binding));
  }
}
