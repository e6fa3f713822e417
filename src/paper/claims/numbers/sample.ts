// The checker's formulas in floating point at one point. The numbers choose among readings, and the checker decides.
import { spend } from "../../../algebra/budget.ts";
import { additiveCompoundOfNumbers } from "../../../algebra/matrices/compound.ts";
import { differentiate } from "../../../algebra/trees/differentiate.ts";
import { evaluate } from "../../../algebra/trees/evaluate.ts";
import { add, mul, ONE, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { functionNamed } from "../../../algebra/trees/functions.ts";
import { mapChildren, symbolsOf } from "../../../algebra/trees/walk.ts";
import { diseaseFree } from "../../../analysis/threshold/disease-free.ts";
import { nextGeneration } from "../../../analysis/threshold/next-generation.ts";
import { evaluatorWith } from "../../../analysis/workspace/evaluation.ts";
import { once } from "../../../analysis/workspace/step.ts";
import { spectralRadius } from "../../../floating/eigenvalues.ts";
import { randomForName } from "../../../floating/random.ts";
import type { Model } from "../../../model/model.ts";
import {
  blockOf,
  countedRadius,
  determinantOfNumbers,
  inverseOfNumbers,
  isSingle,
  isSquareOfNumbers,
  NoValue,
  productOfNumbers,
  scaledNumbers,
  sumOfNumbers,
  unitNumbers,
  type Numbers,
} from "./matrices.ts";

export type Leaves = (name: string) => number;
export type NameMeanings = ReadonlyMap<string, Expr>;

export const NO_MEANINGS: NameMeanings = new Map();

/** A value for each name that keeps shares such as p, and sums of two of them, below 1. */
export const randomLeaves =
  (seed: number): Leaves =>
  (name) =>
    (0.2 + randomForName(name, seed)) / 2.5;

/** Gives the names of `cases` the values of their formulas. Along a circle a name keeps its own value. */
export function leavesWith(model: Model, cases: NameMeanings, base: Leaves): Leaves {
  const known = new Map<string, number>();
  const leaves: Leaves = (name) => {
    if (!known.has(name)) {
      known.set(name, base(name));
      const x = cases.get(name);
      // Nothing that is computed half way round a circle may be kept for the point itself.
      if (x) known.set(name, new Sample(model, (other) => leaves(other)).valueOf(x)?.[0][0] ?? NaN);
    }
    return known.get(name)!;
  };
  return leaves;
}

export const columnOfFormulas = (entries: readonly Expr[]): Expr => ({
  kind: "matrix",
  rows: entries.map((x) => [x]),
});
export const columnOfNames = (names: readonly string[]): Expr => columnOfFormulas(names.map((name) => sym(name)));

/** The derivatives of formulas in the model's own names, by formula and name. */
const slopes = once(() => new WeakMap<Expr, Map<string, Expr>>());

function ownSlope(model: Model, x: Expr, name: string): Expr {
  const known = slopes(model).get(x) ?? new Map<string, Expr>();
  slopes(model).set(x, known);
  if (!known.has(name)) {
    const slopeOf = (other: string): Expr => {
      const definition = model.definitions.get(other);
      if (other === name) return ONE;
      return definition ? ownSlope(model, definition, name) : ZERO;
    };
    known.set(name, differentiate(x, slopeOf));
  }
  return known.get(name)!;
}

/** What all formulas share at one point: the derived quantities, and the disease-free state that goes with it. */
const shared = new WeakMap<Leaves, { quantities: Map<string, Numbers>; atRest?: Leaves }>();

function sharedAt(leaves: Leaves): NonNullable<ReturnType<typeof shared.get>> {
  if (!shared.has(leaves)) shared.set(leaves, { quantities: new Map() });
  return shared.get(leaves)!;
}

/** The work of one node, in the units of the budget. */
const NODE_COST = 40;

export class Sample {
  private readonly known = new Map<string, Numbers>();

  /** `abbreviations` are written out before anything is computed, as those of a claim are. */
  constructor(
    readonly model: Model,
    readonly leaves: Leaves,
    private readonly abbreviations = NO_MEANINGS,
  ) {}

  /** The same point with a printed formula's abbreviations. */
  with(abbreviations: NameMeanings): Sample {
    return new Sample(this.model, this.leaves, abbreviations);
  }

  /** Undefined where the formula has no value. An entry may be NaN. */
  valueOf(x: Expr): Numbers | undefined {
    try {
      return this.value(x);
    } catch (error) {
      // A range error is a function without a known derivative.
      if (error instanceof NoValue || error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** NaN unless the formula is a scalar. */
  numberOf(x: Expr): number {
    const value = this.valueOf(x);
    return value && isSingle(value) ? value[0][0] : NaN;
  }

  private scalar = (x: Expr): number => {
    const value = this.value(x);
    if (!isSingle(value)) throw new NoValue();
    return value[0][0];
  };

  private value = (x: Expr): Numbers => {
    spend(NODE_COST);
    switch (x.kind) {
      case "number":
        return [[x.value.toNumber()]];
      case "symbol":
        if (!this.known.has(x.name)) this.known.set(x.name, this.symbol(x.name));
        return this.known.get(x.name)!;
      case "sum":
        return x.terms.map(this.value).reduce(sumOfNumbers);
      case "negation":
        return scaledNumbers(this.value(x.operand), -1);
      case "product":
        return x.factors.map(this.value).reduce(productOfNumbers);
      case "quotient":
        return scaledNumbers(this.value(x.numerator), 1 / this.scalar(x.denominator));
      case "power":
        return [[this.scalar(x.base) ** this.scalar(x.exponent)]];
      case "matrix":
        return x.rows.map((row) => row.map(this.scalar));
      case "call":
        return x.name === "pi" || functionNamed(x.name) ? this.elementary(x) : this.call(x.name, x.args);
      case "if":
        return this.elementary(x);
    }
  };

  private elementary(x: Expr): Numbers {
    const parts: Expr[] = [];
    const shell = mapChildren(x, (child) => sym(`${parts.push(child) - 1}`));
    return [[evaluate(shell, (index) => this.scalar(parts[Number(index)]))]];
  }

  private symbol(name: string): Numbers {
    const { model } = this;
    const meaning = this.abbreviations.get(name) ?? model.definitions.get(name);
    if (meaning) return this.value(meaning);
    if (!name.startsWith("@")) return [[this.leaves(name)]];
    const { quantities } = sharedAt(this.leaves);
    if (!quantities.has(name)) quantities.set(name, this.quantity(name));
    return quantities.get(name)!;
  }

  private quantity(name: string): Numbers {
    const { model } = this;
    if (name === "@states") return this.value(columnOfNames(model.states));
    if (name === "@J") return this.jacobian(model.equations, model.states);
    const found = nextGeneration(model).value;
    if (!found) throw new NoValue();
    const number = evaluatorWith(model, this.leaves);
    spend(10 * NODE_COST * found.F.length ** 2);
    const [F, V] = [found.F, found.V].map((m) => m.map((row) => row.map(number)));
    if (name === "@R0") return [[countedRadius(F, V)]];
    if (name === "@K") return productOfNumbers(F, inverseOfNumbers(V));
    return name === "@F" ? F : V;
  }

  private jacobian(formulas: readonly Expr[], names: readonly string[]): Numbers {
    return formulas.map((x) => names.map((name) => this.scalar(ownSlope(this.model, x, name))));
  }

  private writtenOut = (x: Expr): Expr => {
    const meaning = x.kind === "symbol" ? this.abbreviations.get(x.name) : undefined;
    return meaning ? this.writtenOut(meaning) : mapChildren(x, this.writtenOut);
  };

  /** The entries of a vector as formulas in the model's own names, where they can be had without computing. */
  private formulasIn(x: Expr): readonly Expr[] {
    const { states, equations } = this.model;
    if (x.kind === "symbol" && x.name === "@states") return states.map((state) => sym(state));
    if (x.kind === "matrix") return x.rows.flat().flatMap((entry) => this.formulasIn(entry));
    if (x.kind === "call" && x.name === "rate") {
      const alongFlow = (y: Expr): Expr =>
        add(...states.map((state, i) => mul(ownSlope(this.model, y, state), equations[i])));
      return this.formulasIn(x.args[0]).map(alongFlow);
    }
    return [symbolsOf(x).some((name) => this.abbreviations.has(name)) ? this.writtenOut(x) : x];
  }

  private namesIn(x: Expr): string[] {
    return symbolsOf(...this.formulasIn(x));
  }

  private leavesAt(names: readonly string[], values: readonly number[]): Leaves {
    const given = new Map(names.map((name, i) => [name, values[i]]));
    return (name) => given.get(name) ?? this.leaves(name);
  }

  private at(x: Expr, leaves: Leaves): Numbers {
    return new Sample(this.model, leaves, this.abbreviations).value(x);
  }

  private call(name: string, args: readonly Expr[]): Numbers {
    const [x, second, third] = args;
    if (name === "rate") return this.formulasIn({ kind: "call", name, args }).map((y) => [this.scalar(y)]);
    if (name === "jacobian") return this.jacobian(this.formulasIn(x), this.namesIn(second));
    if (name === "subs") return this.at(x, this.leavesAt(this.namesIn(second), this.value(third).flat()));
    if (name !== "dfe") return matrixFunction(name, args.map(this.value));
    const state = diseaseFree(this.model).value?.state;
    if (!state) throw new NoValue();
    const here = sharedAt(this.leaves);
    here.atRest ??= this.leavesAt([...state.keys()], [...state.values()].map(evaluatorWith(this.model, this.leaves)));
    return this.at(x, here.atRest);
  }
}

function matrixFunction(name: string, [m, second, third = second]: readonly Numbers[]): Numbers {
  const positions = (list: Numbers): number[] => list.flat().map((i) => i - 1);
  if (name === "submatrix" || name === "entry") return blockOf(m, positions(second), positions(third));
  if (name === "identity") return unitNumbers(m[0][0]);
  if (!isSquareOfNumbers(m) || !m.flat().every(Number.isFinite)) throw new NoValue();
  if (name === "inv") return inverseOfNumbers(m);
  if (name === "det") return [[determinantOfNumbers(m)]];
  if (name === "trace") return [[m.reduce((sum, row, i) => sum + row[i], 0)]];
  if (name === "radius") return [[spectralRadius(m)]];
  if (name === "compound" && second[0][0] <= m.length) return additiveCompoundOfNumbers(m, second[0][0]);
  throw new NoValue();
}
