// Writes an indexed formula out for given labels: elements become names, and sums become their terms.
import { add, div, mul, neg, num, pow, sym, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { Rational } from "../../algebra/rational.ts";
import { toText } from "../../algebra/trees/text.ts";
import { children, mapChildren, mapCondition, symbolsOf } from "../../algebra/trees/walk.ts";
import type { InputError, Source } from "../error.ts";
import { plainNumber } from "../flows.ts";
import { LIMITS, pastLimit } from "../limits.ts";
import { didYouMean } from "../names.ts";
import { baseAndRole, initialValueName } from "../symbol.ts";
import { findLabel, listLabels, typedLabel } from "./labels.ts";
import { elementParts, quotedLabel, sumParts, targetKey } from "./notation.ts";
import type { Families, IndexedFamily, ElementTarget } from "./notation.ts";
import { IndexReader, NO_BINDING, type Binding } from "./positions.ts";

/** Where a formula is written out. */
export interface IndexScope {
  readonly binding: Binding;
  /** The indices of the left side, by which a list such as [1, 2, 3] gives its entry. */
  readonly listed?: readonly string[];
  /** Inside `sum(I)`, the element that each bare family stands for. */
  readonly offset?: number;
}

/** The entries of a list or of a list of lists, row by row, and its length at each level. */
function entriesOf(x: Expr): { entries: Expr[]; shape: number[] } {
  if (x.kind !== "matrix") return { entries: [x], shape: [] };
  const inner = x.rows.flat().map(entriesOf);
  return {
    entries: inner.flatMap(({ entries }) => entries),
    shape: [x.rows.length, x.rows[0].length, ...inner[0].shape],
  };
}

/** The node with its zeros and ones folded. Where indices have left only numbers in a sum, as in j - 1, it is worked out. */
function folded(x: Expr, before: Expr): Expr {
  if (x.kind === "negation") return neg(x.operand);
  if (x.kind === "product") return mul(...x.factors);
  if (x.kind === "quotient") return div(x.numerator, x.denominator);
  if (x.kind === "power") return pow(x.base, x.exponent);
  if (x.kind !== "sum") return x;
  const areNumbers = x.terms.every(plainNumber) && symbolsOf(before).length > 0;
  return areNumbers ? num(x.terms.reduce((sum, term) => sum.plus(plainNumber(term)!), Rational.ZERO)) : add(...x.terms);
}

const mayFold = ({ kind }: Expr): boolean =>
  kind === "number" || kind === "negation" || kind === "sum" || kind === "product";

const hasSum = (x: Expr): boolean => sumParts(x) !== undefined || children(x).some(hasSum);

export class Expander extends IndexReader {
  /** The states whose initial values the formulas have used. */
  readonly started = new Set<string>();
  private written = 0;
  private readonly lists = new Map<Expr, Expr[]>();

  constructor(
    readonly known: Families,
    origin: { readonly file: string; readonly source?: Source },
    /** Whether a matrix or a text may stand as it is, as in a check. */
    private readonly isRequest = false,
  ) {
    super(known.sets, (name) => known.sizes.get(name), origin);
  }

  /** The number in `elements` of what a target picks, if the family has that element. */
  offsetIfAny(family: IndexedFamily, { indices }: ElementTarget, binding: Binding): number | undefined {
    let offset = 0;
    for (const [k, axis] of family.axes.entries()) {
      const position = this.find(axis, indices[k], binding);
      if (position === undefined) return undefined;
      offset = offset * axis.labels.length + position;
    }
    return offset;
  }

  /** The refusal of a target that picks no element. `remedy` says what to do where an offset leads past an end. */
  outOfRange(family: IndexedFamily, { indices }: ElementTarget, binding: Binding, remedy?: string): InputError {
    const labels = family.axes.map((axis, k) => this.label(axis, indices[k], binding));
    const k = family.axes.findIndex((axis, i) => findLabel(axis, labels[i]) === undefined);
    const [axis, index] = [family.axes[k], indices[k]];
    const asTyped = toText(index).replaceAll(" ", "");
    const runs = this.indicesIn([index]).length > 0;
    const range = `${family.axes.length > 1 ? `index ${k + 1} of ` : ""}${family.name} runs over ${listLabels(axis)}`;
    let advice = runs ? undefined : didYouMean(labels[k], axis.labels.map(typedLabel));
    if (findLabel(axis, asTyped) !== undefined) advice = `write the label in quotes: "${asTyped}"`;
    else if (runs && index.kind !== "symbol") advice = remedy ?? "give the element at the end a line of its own";
    const when = runs ? `, which this line needs for ${this.describe(binding)}` : "";
    const reason = `there is no ${family.name}[${labels.join(", ")}]${when}`;
    return this.refusal(reason, index, advice ? `${range}; ${advice}` : range);
  }

  familyOf(target: ElementTarget, at: Pick<Expr, "span">): IndexedFamily {
    const { families } = this.known;
    const family = families.get(target.family);
    if (!family) {
      const hint =
        didYouMean(target.family, families.keys()) ?? `if the brackets only group, write ${target.family}*(…)`;
      throw this.refusal(`the model has no ${target.family} with indices`, at, hint);
    }
    const count = family.axes.length;
    if (count === target.indices.length) return family;
    throw this.refusal(`${targetKey(target)} must have ${count} ${count === 1 ? "index" : "indices"}`, at);
  }

  offsetOf(family: IndexedFamily, target: ElementTarget, binding: Binding): number {
    const offset = this.offsetIfAny(family, target, binding);
    if (offset === undefined) throw this.outOfRange(family, target, binding);
    return offset;
  }

  /** The family that a bare name such as I or I(0) stands for. */
  private bareFamily(name: string): IndexedFamily | undefined {
    const { base, role } = baseAndRole(name);
    return this.known.families.get(role === "initial" ? base : name);
  }

  private named(family: IndexedFamily, offset: number, isInitial: boolean, x: Expr): Expr {
    if (isInitial && !family.isState) throw this.refusal(`${family.name} is not a state, and has no initial value`, x);
    const name = family.elements[offset];
    if (isInitial) this.started.add(name);
    return { kind: "symbol", name: isInitial ? initialValueName(name) : name, span: x.span };
  }

  private symbol(x: Expr & { kind: "symbol" }, { binding, offset }: IndexScope): Expr {
    const value = this.sets.has(x.name) ? this.numberOf(x.name, x, binding) : this.constant(x.name);
    if (value !== undefined) return { ...num(value), span: x.span };
    if (quotedLabel(x) !== undefined && !this.isRequest) throw this.refusal("a text cannot stand in this formula", x);
    const family = this.bareFamily(x.name);
    if (!family) return x;
    if (offset !== undefined) return this.named(family, offset, family.name !== x.name, x);
    const example = family.axes.map(({ names, labels }) => names[0] ?? labels[0]).join(", ");
    const hint = `write ${family.name}[${example}] for an element, or sum(${family.name}) for the total`;
    throw this.refusal(`${family.name} needs its indices here`, x, hint);
  }

  /** The families that stand without indices, outside any sum. */
  bareFamilies(x: Expr): IndexedFamily[] {
    if (x.kind === "symbol") return [this.bareFamily(x.name) ?? []].flat();
    return elementParts(x) || sumParts(x) ? [] : children(x).flatMap((child) => this.bareFamilies(child));
  }

  /** The indices of a formula that no sum in it runs over. */
  freeIndices(x: Expr): string[] {
    if (x.kind === "symbol") return this.sets.has(x.name) ? [x.name] : [];
    const summed = this.indicesIn(sumParts(x)?.indices ?? []);
    return [...new Set(children(x).flatMap((child) => this.freeIndices(child)))].filter(
      (name) => !summed.includes(name),
    );
  }

  /** The one shape of the bare families of a formula. */
  commonFamily(x: Expr): IndexedFamily | undefined {
    const [first, ...others] = this.bareFamilies(x);
    const shape = ({ axes }: IndexedFamily): string => JSON.stringify(axes.map(({ labels }) => labels));
    const odd = others.find((family) => shape(family) !== shape(first));
    if (!odd) return first;
    throw this.refusal(`the labels of ${first.name} and ${odd.name} differ`, x, "give each a sum of its own");
  }

  private terms(x: Expr, indices: readonly Expr[], body: Expr, scope: IndexScope): Expr[] {
    if (indices.length === 0) {
      const family = this.commonFamily(body);
      if (family) return family.elements.map((_, offset) => this.formula(body, { ...scope, offset }));
      const [index = [...this.sets.keys()][0]] = this.freeIndices(body);
      throw this.refusal("this sum does not say what it runs over", x, `name the index first: sum(${index}, …)`);
    }
    const names = indices.map((index, k) => {
      const name = toText(index);
      if (!this.sets.has(name)) throw this.refusal(`${name} is not an index`, index, "write sum(index, formula)");
      if (!scope.binding.has(name) && !indices.slice(0, k).map(toText).includes(name)) return name;
      const hint = `give the set a second index, as in index ${name}, ${name}2: …, and add over that`;
      throw this.refusal(`the index ${name} is in use here, so a sum cannot run over it`, index, hint);
    });
    return this.bindings(names, scope.binding, x).map((binding) => this.formula(body, { ...scope, binding }));
  }

  private entry(x: Expr, { binding, listed = [] }: IndexScope): Expr {
    const sizes = listed.map((name) => this.sets.get(name)!.labels.length);
    if (!this.lists.has(x)) {
      if (listed.length === 0) throw this.refusal("a list needs an index on the left side", x, "write N[a] = [1, 2]");
      const { entries, shape } = entriesOf(x);
      const [has, wants] = [shape, sizes].map((lengths) => lengths.filter((n) => n !== 1).join(" by ") || "1");
      if (has !== wants || entries.length !== sizes.reduce((a, b) => a * b)) {
        throw this.refusal(`this has ${has} entries, but needs ${wants}, for ${listed.join(" and ")}`, x);
      }
      this.lists.set(x, entries);
    }
    return this.lists.get(x)![listed.reduce((offset, name, k) => offset * sizes[k] + binding.get(name)!, 0)];
  }

  /** Whether a comparison of indices holds. Undefined for one that is about anything else. */
  private truth({ relation, left, right }: Condition & { kind: "comparison" }, binding: Binding): boolean | undefined {
    const labelled = [left, right].map((side) => this.sets.get(this.shifted(side)?.index ?? ""));
    const set = labelled.find((one) => one && one.labels.some((label) => Number.isNaN(Number(label))));
    const names = symbolsOf(left, right);
    const isFixed = (name: string): boolean => this.sets.has(name) || this.constant(name) !== undefined;
    if (!set && (names.length === 0 || [left, right].some(hasSum) || !names.every(isFixed))) return undefined;
    const [a, b] = [left, right].map((side) => {
      if (!set) return this.value(side, binding);
      const shift = this.shifted(side);
      const position = this.find(set, shift ? { ...sym(shift.index), span: side.span } : side, binding);
      if (position !== undefined) return position + (shift ? this.value(shift.offset, binding) : 0);
      if (shift && (relation === "==" || relation === "!=")) return NaN;
      throw this.refusal(`${toText(side)} is not one of the labels ${listLabels(set)}`, side);
    });
    return { "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b, "==": a === b, "!=": a !== b }[relation];
  }

  /** A condition written out, or its truth where the indices settle it. */
  condition(condition: Condition, scope: IndexScope): Condition | boolean {
    if (condition.kind === "comparison") {
      return this.truth(condition, scope.binding) ?? mapCondition(condition, (x) => this.formula(x, scope));
    }
    if (condition.kind === "not") {
      const operand = this.condition(condition.operand, scope);
      return typeof operand === "boolean" ? !operand : { kind: "not", operand };
    }
    const decisive = condition.kind === "or";
    const parts: Condition[] = [];
    for (const written of condition.parts) {
      const part = this.condition(written, scope);
      if (part === decisive) return decisive;
      if (typeof part !== "boolean") parts.push(part);
    }
    return parts.length > 1 ? { kind: condition.kind, parts } : (parts[0] ?? !decisive);
  }

  formula(x: Expr, scope: IndexScope = { binding: NO_BINDING }): Expr {
    if (++this.written > LIMITS.indexedSize) {
      throw pastLimit("with its sums written out, the model is too large", LIMITS.indexedSize, "terms", this.where(x));
    }
    if (x.kind === "number") return x;
    if (x.kind === "symbol") return this.symbol(x, scope);
    if (x.kind === "matrix" && !this.isRequest) return this.formula(this.entry(x, scope), { binding: scope.binding });
    if (x.kind === "if") {
      const condition = this.condition(x.condition, scope);
      // The branch that is not taken may name an element that does not exist.
      if (typeof condition === "boolean") return this.formula(condition ? x.then : x.otherwise, scope);
      return { ...x, condition, then: this.formula(x.then, scope), otherwise: this.formula(x.otherwise, scope) };
    }
    const target = elementParts(x);
    if (target) {
      const family = this.familyOf(target, x);
      return this.named(family, this.offsetOf(family, target, scope.binding), target.isInitial, x);
    }
    const sum = sumParts(x);
    if (sum) {
      const terms = this.terms(x, sum.indices, sum.body, scope);
      if (terms.length <= LIMITS.formulaSize) return { ...add(...terms), span: x.span };
      throw pastLimit("this sum is too long", LIMITS.formulaSize, "terms", this.where(x));
    }
    const written = mapChildren(x, (child) => this.formula(child, scope));
    return children(written).some(mayFold) ? { ...folded(written, x), span: x.span } : written;
  }
}
