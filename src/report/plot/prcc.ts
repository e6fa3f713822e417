import type { Expr } from "../../algebra/trees/expr.ts";
import type { OutputStatistics } from "../../study/sweep/tally.ts";
import type { Chart } from "./chart.ts";
import { correlationChart } from "./charts.ts";
import { outputLabel, quantityLabel, type Spelt } from "./labels.ts";

const MOST_BARS = 36;

/** The PRCC of one output as bars, the strongest first. A parameter that has none gets an empty row. */
export function prccChart(model: Spelt, output: Expr, { prcc, intervals }: OutputStatistics): Chart {
  const bars = Object.entries(prcc).map(([name, value]) => ({
    label: [quantityLabel(model, name)],
    value: value ?? 0,
    interval: intervals[name],
  }));
  bars.sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const cut = bars.length > MOST_BARS ? [` (the strongest ${MOST_BARS} of ${bars.length})`] : [];
  return correlationChart(["PRCC with ", ...outputLabel(model, output), ...cut], bars.slice(0, MOST_BARS));
}
