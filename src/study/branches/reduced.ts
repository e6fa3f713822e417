// A model's equations without the directions in which nothing can rest or change: counters and conserved sums.
import { toExpr } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import { nullSpace } from "../../algebra/matrices/linear.ts";
import { add, div, isZero, mul, ONE, sub, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { conservationLaws, restingStates, type Values } from "../../analysis/equilibria/system.ts";
import { groupBy, signedWeight, termsIn } from "../../analysis/structure/terms.ts";
import { abbreviationsInAll } from "../../analysis/workspace/glossary.ts";
import { stateIndex } from "../../analysis/workspace/states.ts";
import { unlessSingular } from "../../analysis/workspace/step.ts";
import { derivativesAlong, directionalDerivatives, sparseJacobian } from "../../codegen/derivatives.ts";
import { Graph, replaceInputs } from "../../codegen/graph.ts";
import { functionSource, instantiate } from "../../codegen/javascript.ts";
import type { Model } from "../../model/model.ts";
import { parameterVector } from "../../model/values.ts";
import type { Formulas } from "../../runtime/system.ts";

/** A weighted sum of states that never changes. */
export interface ConservedSum {
  readonly weights: ReadonlyMap<string, Expr>;
  readonly total: Expr;
  /** Whether it is no population's plain sum, so that the initial values give it. */
  readonly isWeighted: boolean;
}

const MOST_STATES_FOR_WEIGHTS = 30;

/** The conserved populations, and then any weighted sum of the other states that is conserved, as A + 2B is in 2A ⇌ B. */
export function conservedSums(model: Model, valueOf: Values): ConservedSum[] {
  const plain = conservationLaws(model, valueOf).map(({ states, total }) => {
    return { weights: new Map(states.map((state) => [state, ONE])), total, isWeighted: false };
  });
  const others = restingStates(model).filter((state) => !plain.some(({ weights }) => weights.has(state)));
  if (others.length === 0 || others.length > MOST_STATES_FOR_WEIGHTS) return plain;
  const vectors = unlessSingular(5e6, () => {
    const shapes = [
      ...groupBy(
        others.flatMap((state) => termsIn(model, state)),
        (term) => term.shape,
      ).values(),
    ];
    const rows = shapes.map((terms) =>
      others.map((x) => Frac.sum(terms.filter(({ state }) => state === x).map(signedWeight))),
    );
    return nullSpace([...rows, others.map(() => Frac.ZERO)]);
  });
  const weighted = (vectors ?? []).map((vector) => {
    const weights = new Map(
      others.flatMap((state, i) => (vector[i].isZero() ? [] : [[state, toExpr(vector[i])] as const])),
    );
    const total = add(...Array.from(weights, ([state, weight]) => mul(weight, model.initial.get(state) ?? ZERO)));
    return { weights, total, isWeighted: true };
  });
  return [...plain, ...weighted];
}

/** The values of the kept states, and then that of the parameter. */
export type Position = readonly number[];

export interface ReducedSystem {
  /** The states that are left. */
  readonly kept: readonly string[];
  /** These, and those that the conserved sums give. */
  readonly resting: readonly string[];
  /** The value of each resting state. */
  whole(z: Position): number[];
  rates(z: Position): number[];
  /** The Jacobian, with the derivatives by the parameter as a last column. */
  slopes(z: Position): number[][];
  /** The second or third derivative of the rates, applied to as many vectors. */
  form(z: Position, ...vectors: (readonly number[])[]): number[];
}

/**
 * Compiles the equations, with one state of each conserved sum written by the others. That is the one of the greatest
 * `size`, in which the subtraction loses least, among those that no other sum has.
 */
export function reducedSystem(
  model: Model,
  parameter: string,
  sums: readonly ConservedSum[],
  size: (state: string) => number,
): ReducedSystem {
  const eliminated = new Map(
    sums.map((sum): [string, Expr] => {
      const isOwn = (state: string): boolean => sums.every((other) => other === sum || !other.weights.has(state));
      const state = [...sum.weights.keys()].filter(isOwn).reduce((a, b) => (size(b) > size(a) ? b : a));
      const rest = [...sum.weights].flatMap(([name, weight]) => (name === state ? [] : mul(weight, sym(name))));
      return [state, div(sub(sum.total, add(...rest)), sum.weights.get(state)!)];
    }),
  );
  const resting = restingStates(model);
  const kept = resting.filter((state) => !eliminated.has(state));
  const n = kept.length;
  const states = [...kept, ...model.states.filter((state) => !kept.includes(state))];
  const graph = new Graph({ ...model, states });
  graph.define(abbreviationsInAll(model, [...eliminated.values()]));
  const givenBy = new Map(Array.from(eliminated, ([state, x]) => [states.indexOf(state), graph.add(x)]));
  const references = (formulas: readonly Expr[]): Expr[] =>
    replaceInputs(
      graph,
      formulas.map((x) => graph.add(x)),
      ({ array, index }) => (array === "y" ? givenBy.get(index) : undefined),
    );

  const [p, slot] = [parameterVector(model), model.parameters.indexOf(parameter)];
  const y = new Float64Array(states.length + 3 * n);
  function compile(formulas: readonly Expr[]): (z: Position) => number[] {
    const [compute, out] = [instantiate<Formulas>(functionSource(graph, formulas)), new Float64Array(formulas.length)];
    return (z) => {
      for (let i = 0; i < n; i++) y[i] = z[i];
      p[slot] = z[n];
      compute(0, y, p, out);
      return Array.from(out);
    };
  }
  const equations = references(kept.map((state) => model.equations[stateIndex(model).get(state)!]));
  const byParameter = directionalDerivatives(graph, equations, ({ array, index }) =>
    array === "p" && index === slot ? ONE : ZERO,
  );
  const entries = [
    ...sparseJacobian(graph, equations),
    ...byParameter.flatMap((value, row) => (isZero(value) ? [] : [{ row, column: n, value }])),
  ];
  const entryValues = compile(entries.map(({ value }) => value));

  // The k-th vector of a form lies in `y` after the states. Only Hopf points need the forms, so they are compiled late.
  const along = (formulas: readonly Expr[], k: number): Expr[] =>
    derivativesAlong(graph, formulas, ({ array, index }) =>
      array === "y" && index < n ? graph.input("y", states.length + k * n + index) : ZERO,
    );
  const forms = new Map<number, (z: Position) => number[]>();
  return {
    kept,
    resting,
    whole: compile(references(resting.map(sym))),
    rates: compile(equations),
    slopes(z) {
      const matrix = kept.map(() => new Array<number>(n + 1).fill(0));
      entryValues(z).forEach((value, k) => {
        matrix[entries[k].row][entries[k].column] = value;
      });
      return matrix;
    },
    form(z, ...vectors) {
      if (!forms.has(vectors.length))
        forms.set(vectors.length, compile(vectors.reduce<Expr[]>((x, _, k) => along(x, k), equations)));
      y.set(vectors.flat(), states.length);
      return forms.get(vectors.length)!(z);
    },
  };
}
