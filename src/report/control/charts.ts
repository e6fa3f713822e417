import { sym } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { ControlSolution } from "../../study/control/solve.ts";
import { curves, zip } from "../plot/cases.ts";
import type { Chart, Label } from "../plot/chart.ts";
import { linesChart } from "../plot/charts.ts";
import { sharedLabel } from "../plot/labels.ts";
import { tex } from "../tree.ts";
import { counters } from "../../analysis/structure/flows.ts";
import { infected } from "../../analysis/structure/infected.ts";

/** The controls and the states against time, and then the infected alone where the other states dwarf them. */
export function controlCharts(model: Model, { t, controls, states }: ControlSolution): Chart[] {
  function chart(columns: Record<string, number[]>, label?: Label): Chart {
    const formulas = Object.keys(columns).map(sym);
    const lines = Object.values(columns).map((values) => zip(t, values));
    const x = { label: ["time ", tex`t`], tight: true };
    const y = { label: label ?? sharedLabel(model, formulas), margin: columns === controls };
    return { ...linesChart({ x, y, ...curves(model, formulas, [{ label: [], lines }]) }), aspect: 0.45 };
  }
  const peakOf = (names: readonly string[]): number => Math.max(0, ...names.map((name) => Math.max(...states[name])));
  const cases = (infected(model).value?.states ?? []).filter((name) => !counters(model).has(name));
  const areDwarfed = peakOf(cases) > 0 && peakOf(cases) < 0.2 * peakOf(model.states);
  const closer = areDwarfed ? [chart(Object.fromEntries(cases.map((name) => [name, states[name]])))] : [];
  return [chart(controls, Object.keys(controls).length > 1 ? ["control"] : undefined), chart(states), ...closer];
}
