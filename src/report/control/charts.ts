import { sym } from "../../algebra/trees/expr.ts";
import type { Model } from "../../model/model.ts";
import type { ControlSolution } from "../../study/control/solve.ts";
import { curves, zip } from "../plot/cases.ts";
import type { Chart, Label } from "../plot/chart.ts";
import { linesChart } from "../plot/charts.ts";
import { sharedLabel } from "../plot/labels.ts";
import { tex } from "../tree.ts";

/** The controls and the states against time. */
export function controlCharts(model: Model, { t, controls, states }: ControlSolution): [Chart, Chart] {
  function chart(columns: Record<string, number[]>, label?: Label): Chart {
    const formulas = Object.keys(columns).map(sym);
    const lines = Object.values(columns).map((values) => zip(t, values));
    const x = { label: ["time ", tex`t`], tight: true };
    const y = { label: label ?? sharedLabel(model, formulas), margin: columns === controls };
    return { ...linesChart({ x, y, ...curves(model, formulas, [{ label: [], lines }]) }), aspect: 0.45 };
  }
  return [chart(controls, Object.keys(controls).length > 1 ? ["control"] : undefined), chart(states)];
}
