/**
 * A model in which every group obeys the same equations, as age groups and patches do. Each family then has one
 * equation, in indices, and can be treated as a whole. A chain of stages is not of this kind.
 */
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { mapChildren, symbolsOf, termsOfSum } from "../../algebra/trees/walk.ts";
import { scaledRate, netChanges } from "../../model/flows.ts";
import { Expander } from "../../model/indices/formulas.ts";
import { element, elementParts, familyOfKey, sumOver, sumParts } from "../../model/indices/notation.ts";
import type { Families, IndexSet } from "../../model/indices/notation.ts";
import type { Expansion, Model } from "../../model/model.ts";
import { once } from "../workspace/workspace.ts";

/** The equation of a family, or of a state without indices. */
export interface FamilyEquation {
  readonly family: string;
  readonly indices: readonly string[];
  /** As the author wrote them, with the terms of the flows last. */
  readonly terms: readonly Expr[];
}

/** Thrown where a line treats some groups otherwise than the rest. */
class NotUniform extends Error {}

type Renaming = ReadonlyMap<string, string>;

const SPARE_LETTERS = [..."abcdijklmnpqrsuvw"];
const SPARES_FOR_EACH_SET = 4;

/** The families, with further index names for each set, from the letters that follow its own. */
function withSpareIndices({ sets, families, sizes, declared }: Expansion): {
  known: Families;
  pools: Map<IndexSet, string[]>;
} {
  const formulas = [
    ...declared.equations.values(),
    ...declared.definitions.values(),
    ...declared.flows.map(({ rate }) => rate),
  ];
  const taken = new Set([
    ...sets.keys(),
    ...declared.states,
    ...declared.values.keys(),
    ...formulas.flatMap((x) => symbolsOf(x)),
  ]);
  const [all, pools] = [new Map(sets), new Map<IndexSet, string[]>()];
  for (const set of new Set(sets.values())) {
    const from = SPARE_LETTERS.indexOf(set.names[0]) + 1;
    const candidates = [
      ...SPARE_LETTERS.slice(from),
      ...SPARE_LETTERS,
      ...[2, 3, 4, 5].map((n) => `${set.names[0]}_${n}`),
    ];
    const spares = [...new Set(candidates)].filter((name) => !taken.has(name)).slice(0, SPARES_FOR_EACH_SET);
    for (const name of spares) {
      taken.add(name);
      all.set(name, set);
    }
    pools.set(set, [...set.names, ...spares]);
  }
  return { known: { sets: all, families, sizes }, pools };
}

export class UniformModel {
  readonly known: Families;
  readonly equations: ReadonlyMap<string, FamilyEquation>;
  /** The definitions that depend on a state, by family, each with the key of its one line. */
  readonly varying = new Map<string, string>();
  private readonly pools: Map<IndexSet, string[]>;
  private readonly reader: Expander;
  private readonly states: ReadonlySet<string>;

  constructor(private readonly expansion: Expansion) {
    const { declared } = expansion;
    ({ known: this.known, pools: this.pools } = withSpareIndices(expansion));
    this.reader = new Expander(this.known, declared);
    this.states = new Set(declared.states.map(familyOfKey));
    this.findVarying();
    this.equations = new Map([...this.states].map((family) => [family, this.equationOf(family)]));
  }

  axesOf(family: string): readonly IndexSet[] {
    return this.known.families.get(family)?.axes ?? [];
  }

  /** An index for each of the sets, none of which is in use. */
  freshIndices(axes: readonly IndexSet[], inUse: readonly string[]): string[] {
    const chosen: string[] = [];
    for (const axis of axes) {
      const name = this.pools.get(axis)?.find((one) => !inUse.includes(one) && !chosen.includes(one));
      if (name === undefined) throw new NotUniform();
      chosen.push(name);
    }
    return chosen;
  }

  private moves(name: string): boolean {
    return this.states.has(name) || this.varying.has(name);
  }

  private findVarying(): void {
    const { definitions, values } = this.expansion.declared;
    const keys = [...definitions.keys(), ...values.keys()];
    for (let count = -1; count < this.varying.size;) {
      count = this.varying.size;
      for (const [key, x] of definitions)
        if (symbolsOf(x).some((name) => this.moves(name))) this.varying.set(familyOfKey(key), key);
    }
    if (keys.some((key) => (this.varying.get(familyOfKey(key)) ?? key) !== key)) throw new NotUniform();
  }

  /** The indices of a left side or of an element, which must each run over a whole axis. */
  private plainIndices(family: string, indices: readonly Expr[]): string[] {
    return indices.map((x, k) => {
      if (x.kind !== "symbol" || this.known.sets.get(x.name) !== this.axesOf(family)[k]) throw new NotUniform();
      return x.name;
    });
  }

  private indicesOfKey(key: string): string[] {
    const names = this.plainIndices(familyOfKey(key), this.expansion.declared.indices?.targets.get(key)?.indices ?? []);
    if (new Set(names).size < names.length) throw new NotUniform();
    return names;
  }

  private equationOf(family: string): FamilyEquation {
    const { equations, flows } = this.expansion.declared;
    const indices = this.freshIndices(this.axesOf(family), []);
    const inOwnIndices = (key: string, x: Expr): Expr =>
      this.renamed(x, new Map(this.indicesOfKey(key).map((name, k) => [name, indices[k]])), indices);
    const own = [...equations].filter(([key]) => familyOfKey(key) === family).map(([key, x]) => inOwnIndices(key, x));
    const moved = flows.flatMap((flow) => {
      const changes = [...netChanges(flow)];
      const running = new Set(changes.flatMap(([key]) => this.indicesOfKey(key)));
      return changes.flatMap(([key, count]) => {
        if (familyOfKey(key) !== family) return [];
        const others = [...running].filter((name) => !this.indicesOfKey(key).includes(name));
        return inOwnIndices(
          key,
          others.length ? scaledRate(count, sumOver(others, flow.rate)) : scaledRate(count, flow.rate),
        );
      });
    });
    return { family, indices, terms: [...own.flatMap(termsOfSum), ...moved] };
  }

  /**
   * A formula with its free indices renamed, and with each sum over indices of its own that are not `inUse`. With
   * `isOpened`, the definitions that depend on a state are written out.
   */
  renamed(x: Expr, renaming: Renaming, inUse: readonly string[], isOpened = false, bare: readonly string[] = []): Expr {
    const sum = sumParts(x);
    if (sum) {
      const own = this.reader.indicesIn(sum.indices);
      const axes = own.length
        ? own.map((name) => this.known.sets.get(name)!)
        : this.reader.commonFamily(sum.body)!.axes;
      const fresh = this.freshIndices(axes, inUse);
      const inner = new Map([...renaming, ...own.map((name, k) => [name, fresh[k]] as const)]);
      return sumOver(fresh, this.renamed(sum.body, inner, [...inUse, ...fresh], isOpened, own.length ? bare : fresh));
    }
    if (x.kind === "matrix") throw new NotUniform();
    const parts = elementParts(x);
    if (!parts && x.kind !== "symbol")
      return mapChildren(x, (child) => this.renamed(child, renaming, inUse, isOpened, bare));
    const name = parts?.family ?? (x.kind === "symbol" ? x.name : "");
    if (renaming.has(name)) return sym(renaming.get(name)!);
    const indices =
      parts?.indices.map((index) => this.renamed(index, renaming, inUse)) ??
      (this.known.families.has(name) ? bare.map(sym) : []);
    if (parts?.isInitial) return element(`${name}(0)`, ...indices);
    const plain = this.moves(name) ? this.plainIndices(name, indices) : [];
    const key = isOpened ? this.varying.get(name) : undefined;
    if (key === undefined) return indices.length ? element(name, ...indices) : sym(name);
    const inner = new Map(this.indicesOfKey(key).map((index, k) => [index, plain[k]]));
    return this.renamed(this.expansion.declared.definitions.get(key)!, inner, inUse, true);
  }
}

/** The result of a task, or undefined where the model turns out not to be uniform. */
export function ifUniform<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error instanceof NotUniform) return undefined;
    throw error;
  }
}

/** Whether each formula of the states is still the one that was declared. A setting may have replaced one. */
function isAsDeclared(model: Model, uniform: UniformModel, { settings, families }: Expansion): boolean {
  if (settings.length === 0) return true;
  const varying = new Set([...uniform.varying.keys()].flatMap((name) => families.get(name)?.elements ?? name));
  const states = new Set(model.states);
  // A formula from a setting has no place in the file.
  const isDeclared = (name: string): boolean => model.definitions.get(name)?.span !== undefined;
  const isConstant = (x: Expr): boolean => symbolsOf(x).every((name) => !states.has(name) && !varying.has(name));
  return (
    [...varying].every(isDeclared) && [...model.definitions].every(([name, x]) => varying.has(name) || isConstant(x))
  );
}

export const uniformModel = once((model): UniformModel | undefined => {
  const { expansion } = model;
  if (!expansion || model.delays || ![...expansion.families.values()].some(({ isState }) => isState)) return undefined;
  const keys = [...expansion.declared.equations.keys()].map(familyOfKey);
  if (new Set(keys).size < keys.length) return undefined;
  const uniform = ifUniform(() => new UniformModel(expansion));
  return uniform && isAsDeclared(model, uniform, expansion) ? uniform : undefined;
});
