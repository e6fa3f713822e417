import { remarksOnMatrices } from "../../analysis/groups/data-remarks.ts";
import { caseDistribution, finalSizes, generations, groupNames } from "../../analysis/groups/outcomes.ts";
import { listLabels } from "../../model/indices/labels.ts";
import type { Model } from "../../model/model.ts";
import type { Entry } from "./entry.ts";
import { add, isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { groupFormulas } from "../../analysis/groups/verified.ts";
import { uniformModel } from "../../analysis/groups/uniform.ts";
import { element, elementParts, withElementsSpelt } from "../../model/indices/notation.ts";

const MOST_GROUPS_LISTED = 24;

/** The names, with `S[a]` in place of all the elements of a family. */
export function familyNames({ expansion }: Model, names: readonly string[]): string[] {
  const [given, shown] = [new Set(names), new Map<string, string>()];
  for (const { name, axes, elements } of expansion?.families.values() ?? []) {
    if (!elements.every((one) => given.has(one))) continue;
    const indices = axes.map(
      (axis, k) => axis.names[axes.slice(0, k).filter((other) => other === axis).length] ?? listLabels(axis),
    );
    for (const one of elements) shown.set(one, `${name}[${indices.join(", ")}]`);
  }
  return [...new Set(names.map((name) => shown.get(name) ?? name))];
}

const spelt = (x: Expr): string => toText(withElementsSpelt(x));
const member = (family: string, indices: readonly string[]): string =>
  indices.length > 0 ? spelt(element(family, ...indices.map(sym))) : family;

/** The disease-free state and the new infections with a line for each family, where each has one formula. */
export function choicesInIndices(model: Model): Record<"state" | "newInfections", string[] | undefined> | undefined {
  const formulas = model.expansion && groupFormulas(model).value;
  if (!formulas) return undefined;
  const { equations, known } = uniformModel(model)!;
  const occupied = [...formulas.diseaseFree].filter(([, x]) => !isZero(x));
  const hasFormula = ([family, x]: [string, Expr]): boolean => known.families.has(elementParts(x)?.family ?? family);
  const state = occupied.map(([family, x]) => `${member(family, equations.get(family)!.indices)} = ${spelt(x)}`);
  const arrivals = formulas.infected.filter(({ gained }) => !isZero(gained));
  return {
    state: occupied.length > 0 && occupied.every(hasFormula) ? [...state, "the others 0"] : undefined,
    newInfections: arrivals.map(({ family, indices, gained }) => `${member(family, indices)} = ${spelt(gained)}`),
  };
}

function linesOfK(model: Model): string[] {
  const blocks = (groupFormulas(model).value?.K ?? []).filter(({ terms }) =>
    terms.every(({ ties }) => ties.length === 0),
  );
  if (blocks.length !== groupFormulas(model).value?.K?.length) return [];
  return blocks.map(({ row, column, rowIndices, columnIndices, terms }) => {
    const entry = spelt(add(...terms.map(({ value }) => value)));
    return `${member(row, rowIndices)} from ${member(column, columnIndices)}: ${entry}`;
  });
}

function outcomeLines(model: Model): string[] {
  const [found, cases, sizes] = [generations(model).value, caseDistribution(model).value, finalSizes(model).value];
  if (!found || (!cases && !sizes)) return [];
  const percent = (share: number | undefined): string => (share === undefined ? "" : `${(100 * share).toFixed(2)}%`);
  const names = groupNames(found.family).map((name) => name.replace(/\p{Cc}/gu, " "));
  const rows = [
    ["", cases ? "early cases" : "", sizes ? "final size" : ""],
    ...names.slice(0, MOST_GROUPS_LISTED).map((name, i) => [name, percent(cases?.[i]), percent(sizes?.shares[i])]),
    ...(names.length > MOST_GROUPS_LISTED ? [["…", "", ""]] : []),
    ...(sizes ? [["all", "", percent(sizes.overall)]] : []),
  ];
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  return rows.map(([name, ...cells]) =>
    [name.padEnd(widths[0]), ...cells.map((cell, k) => cell.padStart(widths[k + 1]))].join("  ").trimEnd(),
  );
}

/** How the matrices were read, and what an outbreak does to each group. */
export function groupEntries(model: Model): Entry[] {
  if (!model.expansion) return [];
  return [
    ["K", linesOfK(model)],
    ["matrices", remarksOnMatrices(model)],
    ["groups", outcomeLines(model)],
  ];
}
