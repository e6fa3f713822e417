// The solution of a control problem for the terminal and as CSV.
import { optimality } from "../../analysis/control/pontryagin.ts";
import { need } from "../../analysis/workspace/step.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Model } from "../../model/model.ts";
import type { ControlSolution } from "../../study/control/solve.ts";
import { csvLine } from "../csv.ts";
import { aligned } from "../study/tables.ts";
import { digits } from "../summary/entry.ts";

const SWEEPS_SHOWN = 8;
const TIMES_SHOWN = 10;

export function controlCsv(model: Model, { t, controls, states, adjoints }: ControlSolution): string {
  const header = ["t", ...Object.keys(controls), ...Object.keys(states), ...need(optimality(model)).names.values()];
  const columns = [t, ...[controls, states, adjoints].flatMap((part) => Object.values(part))];
  return csvLine(header) + t.map((_, row) => csvLine(columns.map((column) => column[row]))).join("");
}

function convergenceTable({ history }: ControlSolution): string {
  const stride = Math.ceil(history.length / SWEEPS_SHOWN);
  const rows = history.flatMap(({ steps, cost, change }, i) => {
    const endsMesh = history[i + 1]?.steps !== steps;
    return endsMesh || i % stride === 0 ? [[`${i}`, steps, cost.toPrecision(10), change.toExponential(1)]] : [];
  });
  return aligned([["sweep", "steps", "cost", "change in the controls"], ...rows]);
}

function courseTable({ t, controls, states }: ControlSolution): string {
  const columns = Object.entries({ ...controls, ...(Object.keys(states).length <= 8 && states) });
  const rows = Array.from({ length: TIMES_SHOWN + 1 }, (_, k) => (k * (t.length - 1)) / TIMES_SHOWN);
  const line = (row: number): number[] => [t[row], ...columns.map(([, values]) => values[row])];
  return aligned([["t", ...columns.map(([name]) => name)], ...rows.map(line)]);
}

export function controlReport(model: Model, solution: ControlSolution): string {
  const { cost, costAtLowerBounds, converged, meshError, switching } = solution;
  const idle = costAtLowerBounds === null ? "" : `, against ${digits(costAtLowerBounds)} at the lower bounds`;
  const mesh = meshError
    ? `; halving the steps changed the result by ${Math.max(meshError.cost, meshError.controls).toExponential(0)}`
    : "";
  const laws = need(optimality(model)).laws.flatMap(({ name, kind, slope, optimal }) => {
    if (optimal) return `${name} = ${toText(optimal)}`;
    if (kind !== "linear") return [];
    const { times } = switching[name];
    const jumps =
      times.length > 0
        ? `; it jumps at t = ${times
            .slice(0, 12)
            .map((time) => Number(time.toPrecision(4)))
            .join(", ")}`
        : "";
    return `${name} has the switching function ${toText(slope)}${jumps}`;
  });
  const heading = [
    converged ? `converged${mesh}` : "NOT SOLVED: see the warnings",
    `cost ${digits(cost)}${idle}`,
    ...laws,
  ];
  return [`${heading.join("\n")}\n`, convergenceTable(solution), courseTable(solution)].join("\n");
}
