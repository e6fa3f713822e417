// The formulas in indices, once they have been held against the scalar model.
import { isZero, type Expr } from "../../algebra/trees/expr.ts";
import { mapMatrix } from "../../algebra/matrices/matrix.ts";
import { decompose, dot } from "../../floating/lu.ts";
import { hasManyGroups } from "../../model/indices/size.ts";
import type { Model } from "../../model/model.ts";
import { split } from "../structure/new-infections.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { nextGeneration } from "../threshold/next-generation.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { need, stepAtAnySize, Undecided, unlessSingular } from "../workspace/step.ts";
import { blocksOfK, groupBlocks, writtenOut, type GroupBlock, type GroupBlocks } from "./blocks.ts";
import { areClose, elementsOf, genericValue } from "./one-group.ts";

export interface GroupFormulas extends GroupBlocks {
  /** Undefined where V⁻¹ has no formula in the indices. */
  readonly K: readonly GroupBlock[] | undefined;
}

const SMALL_OUTBREAK = 1e-9;
const SLOPE_TOLERANCE = 1e-5;

/** Whether F and V are the slopes of the scalar equations, along a generic direction from the disease-free state. */
function areSlopes(model: Model, F: readonly number[][], V: readonly number[][]): boolean {
  const [{ infected, newInfections, transitions }, { state }] = [need(split(model)), need(diseaseFree(model))];
  const generic = evaluatorWith(model, genericValue);
  const direction = infected.map(genericValue);
  const point = new Map(Array.from(state, ([name, x]) => [name, generic(x)]));
  for (const [i, name] of infected.entries()) point.set(name, SMALL_OUTBREAK * direction[i]);
  const value = evaluatorWith(model, (name) => point.get(name) ?? genericValue(name));
  const agree = (vector: readonly Expr[], matrix: readonly number[][]): boolean =>
    vector.every((x, i) => {
      const gap = value(x) / SMALL_OUTBREAK - dot(matrix[i], direction);
      return Math.abs(gap) <= SLOPE_TOLERANCE * dot(matrix[i].map(Math.abs), direction) + 1e3 * SMALL_OUTBREAK;
    });
  return agree(newInfections, F) && agree(transitions, V);
}

/** F, V and K in indices. Each is compared, at generic values, with what the model gives once it is written out. */
export const groupFormulas = stepAtAnySize("the blocks of F and V", (model): GroupFormulas => {
  const [blocks, scalar] = [need(groupBlocks(model)), need(nextGeneration(model))];
  const value = evaluatorWith(model, genericValue);
  const numbers = (matrix: readonly (readonly Expr[])[]): number[][] =>
    mapMatrix(matrix, (x) => (isZero(x) ? 0 : value(x)));
  const [F, V] = [numbers(scalar.F), numbers(scalar.V)];
  const equals = (some: readonly GroupBlock[], matrix: readonly number[][]): boolean =>
    numbers(writtenOut(model, some)).every((row, i) => row.every((entry, j) => areClose(entry, matrix[i][j])));
  // With many groups, the scalar F and V are themselves the blocks written out.
  const areRight = hasManyGroups(model) ? areSlopes(model, F, V) : equals(blocks.F, F) && equals(blocks.V, V);
  if (!areRight) throw new Undecided("the formulas in indices could not be confirmed");

  const K = unlessSingular(20e6, () => blocksOfK(blocks));
  if (!K) return { ...blocks, K: undefined };
  const arrivals = new Set(
    K.flatMap(({ row, column }) => [row, column]).flatMap((family) => elementsOf(model, family)),
  );
  const cases = scalar.infected.map((state) => (arrivals.has(state) ? genericValue(state) : 0));
  const times = decompose(V).solve(cases);
  const written = numbers(writtenOut(model, K, { names: hasManyGroups(model) }));
  const isK = scalar.infected.every(
    (state, i) => !arrivals.has(state) || areClose(dot(written[i], cases), dot(F[i], times)),
  );
  return { ...blocks, K: isK ? K : undefined };
});
