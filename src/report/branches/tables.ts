// A bifurcation diagram for the terminal and as CSV.
import type { BifurcationDiagram, BifurcationPoint, EquilibriumBranch } from "../../study/branches/diagram.ts";
import { csvLine } from "../csv.ts";
import { aligned } from "../study/tables.ts";
import { digits } from "../summary/entry.ts";
import { stabilityWord } from "../derivation/dynamics/equilibria.ts";

/** A stretch of a branch with one stability, by its first and last row. Neighbours share the row between them. */
export interface BranchStretch {
  readonly stable: boolean | null;
  readonly from: number;
  to: number;
}

export function stretchesOf({ stable }: EquilibriumBranch): BranchStretch[] {
  const pieces: BranchStretch[] = [];
  for (let i = 1; i < stable.length; i++) {
    const [own, last] = [stable[i] ?? stable[i - 1], pieces.at(-1)];
    if (last?.stable === own) last.to = i;
    else pieces.push({ stable: own, from: i - 1, to: i });
  }
  return pieces;
}

export function pointTitle({ kind, criticality }: Pick<BifurcationPoint, "kind" | "criticality">): string {
  if (kind === "hopf") return `Hopf, ${criticality ?? "degenerate"}`;
  return kind === "fold" ? "fold" : "branch point";
}

export function branchesCsv({ parameter, branches, points }: BifurcationDiagram): string {
  const header = [
    "branch",
    parameter,
    ...Object.keys(branches[0].states),
    "stability",
    "point",
    "period",
    "criticality",
  ];
  const rows = branches.flatMap(({ values, states, stable }, b) =>
    values.map((value, i) => {
      const point = stable[i] === null ? points.find((one) => one.branch === b && one.value === value) : undefined;
      const about = [
        point ? "" : stabilityWord({ stable: stable[i] }),
        point?.kind ?? "",
        point?.period ?? null,
        point?.criticality ?? "",
      ];
      return [b, value, ...Object.values(states).map((column) => column[i]), ...about];
    }),
  );
  return [header, ...rows].map(csvLine).join("");
}

const MOST_COLUMNS = 6;

export function branchesReport({ parameter, range, branches, points }: BifurcationDiagram): string {
  // A branch reaches an end at 0 only up to rounding.
  const shown = (value: number): string =>
    digits(range.includes(0) && Math.abs(value) < 1e-15 * (range[1] - range[0]) ? 0 : value);
  const lines = branches.map((branch, b) => {
    const stretches = stretchesOf(branch).map(({ stable, from, to }) => {
      const inside = branch.values.slice(from + 1, to);
      const turns = points.filter(({ kind, value }) => kind === "fold" && inside.includes(value));
      const through = turns.length > 0 ? ` by way of ${turns.map(({ value }) => digits(value)).join(" and ")}` : "";
      return `${stabilityWord({ stable })} from ${shown(branch.values[from])}${through} to ${shown(branch.values[to])}`;
    });
    const shape = branch.ends[0] === "closed" ? ", a closed curve" : "";
    return `branch ${b}, ${branch.infected ? "with" : "without"} infection${shape}: ${stretches.join(", ")}\n`;
  });
  if (points.length === 0) return `${lines.join("")}\nThere is no branch point, fold or Hopf point in this range.\n`;
  const states = Object.keys(points[0].state).slice(0, MOST_COLUMNS);
  const hasPeriod = points.some(({ period }) => period !== null);
  const rows = points.map((point) => [
    pointTitle(point),
    `${Number(point.value.toPrecision(9))}`,
    point.branch,
    ...(hasPeriod ? [point.period] : []),
    ...states.map((state) => point.state[state]),
  ]);
  return `${lines.join("")}\n${aligned([["point", parameter, "branch", ...(hasPeriod ? ["period"] : []), ...states], ...rows])}`;
}
