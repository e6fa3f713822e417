import { add, mul, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { GroupBlock } from "../../analysis/groups/blocks.ts";
import {
  caseDistribution,
  finalSizes,
  generations,
  groupNames,
  reciprocities,
} from "../../analysis/groups/outcomes.ts";
import { groupFormulas } from "../../analysis/groups/verified.ts";
import { element, withElementsSpelt } from "../../model/indices/notation.ts";
import type { JsonWriter } from "./writer.ts";

/** A block of a matrix: the entry in the row of an element such as `E[a]`, and the column of one such as `I[b]`. */
export interface BlockJson {
  row: string;
  column: string;
  formula: string;
}

export interface GroupsJson {
  /** The labels of each index. */
  indices: Record<string, string[]>;
  /** The names of each family's elements, with the last index running fastest. */
  families: Record<string, string[]>;
  /** How each family was read from a file. In a grid, `indices` has that of the rows first. */
  data: { family: string; file: string; layout: "column" | "grid" | "long"; indices: string[] }[];
  /** For each square matrix C, the largest relative difference between N[a]*C[a, b] and N[b]*C[b, a], and that of its transpose. */
  reciprocity: Record<string, { gap: number; gapIfTransposed: number }>;
  /** The blocks that are not zero. Those of K are for the families in which new infections arrive. */
  F: BlockJson[] | null;
  V: BlockJson[] | null;
  K: BlockJson[] | null;
  /** By label, the share of the new cases that falls to each group while the outbreak is young. */
  distribution: Record<string, number> | null;
  /** By label, the share of each group that is ever infected. */
  finalSize: Record<string, number> | null;
  /** The same for all groups together. */
  overallFinalSize: number | null;
}

const spelt = (x: Expr): string => toText(withElementsSpelt(x));

function blockJson({ row, column, rowIndices, columnIndices, terms }: GroupBlock): BlockJson {
  const whereEqual = ([a, b]: readonly [string, string]): Expr => ({
    kind: "if",
    condition: { kind: "comparison", relation: "==", left: sym(b), right: sym(a) },
    then: ONE,
    otherwise: ZERO,
  });
  const named = (family: string, indices: readonly string[]): string =>
    indices.length ? spelt(element(family, ...indices.map(sym))) : family;
  const formula = spelt(add(...terms.map(({ value, ties }) => mul(value, ...ties.map(whereEqual)))));
  return { row: named(row, rowIndices), column: named(column, columnIndices), formula };
}

export function groupsJson(out: JsonWriter): GroupsJson | null {
  const { model } = out;
  if (!model.expansion) return null;
  const { sets, families } = model.expansion;
  const byLabel = (values: readonly number[]): Record<string, number> =>
    Object.fromEntries(groupNames(generations(model).value!.family).map((name, i) => [name, values[i]]));
  const formulas = groupFormulas(model);
  return {
    indices: Object.fromEntries(Array.from(sets, ([name, { labels }]) => [name, [...labels]])),
    families: Object.fromEntries(Array.from(families, ([name, { elements }]) => [name, [...elements]])),
    data: (model.indices?.origins ?? []).map(({ family, file, layout, indices }) => ({
      family,
      file,
      layout,
      indices: [...indices],
    })),
    reciprocity: Object.fromEntries(
      reciprocities(model).map(({ matrix, gap, gapIfTransposed }) => [matrix.name, { gap, gapIfTransposed }]),
    ),
    F: out.step("groups.F", formulas, ({ F }) => F.map(blockJson)),
    V: out.step("groups.V", formulas, ({ V }) => V.map(blockJson)),
    K: out.step(
      "groups.K",
      formulas,
      ({ K }) => K?.map(blockJson) ?? out.none("groups.K", "V⁻¹ has no formula in the indices"),
    ),
    distribution: out.step("groups.distribution", caseDistribution(model), byLabel),
    finalSize: out.step("groups.finalSize", finalSizes(model), ({ shares }) => byLabel(shares)),
    overallFinalSize: finalSizes(model).value?.overall ?? null,
  };
}
