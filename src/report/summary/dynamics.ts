import { bifurcation } from "../../analysis/dynamics/bifurcation.ts";
import { balances, type Balance } from "../../analysis/dynamics/regions.ts";
import { imbalances, mayBeOverdrawn, positivity } from "../../analysis/dynamics/well-posedness.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { digits, few, type Entry, type Show } from "./entry.ts";

const MOST_TOTALS = 4;

function signs(model: Model, show: Show): string[] {
  const faces = positivity(model).value ?? [];
  const provisos = [...new Set(faces.flatMap(({ provided }) => provided.map((x) => `${show(x)} > 0`)))];
  const doubts = faces.flatMap(({ state, verdict, point, holdsAtValues }) => {
    if (verdict === "holds") return [];
    const where = point ? `, as at ${Array.from(point, ([name, x]) => `${name} = ${x}`).join(", ")}` : "";
    const finding = verdict === "fails" ? `${state} can turn negative` : `not proved for ${state}`;
    return [
      holdsAtValues ? `${finding} for other parameter values` : finding + (point && point.size <= 6 ? where : ""),
    ];
  });
  if (faces.length === 0 || doubts.length > 0) return doubts;
  const unless = mayBeOverdrawn(model) ? ", unless a change at a given time makes it so" : "";
  return [`no state turns negative${provisos.length > 0 ? ` while ${listNames(provisos)}` : ""}${unless}`];
}

function total({ states, conserved, neverGrows, ceiling, provided, escape }: Balance, show: Show): string {
  const sum = (states.length > 6 ? [...states.slice(0, 3), "…", states.at(-1)] : states).join(" + ");
  if (conserved || neverGrows) return `${sum} ${conserved ? "is constant" : "never grows"}`;
  const proviso = provided.length > 0 ? ` if ${listNames(provided.map((x) => `${show(x)} > 0`))}` : "";
  if (ceiling) return `${sum} <= ${show(ceiling)} is invariant${proviso}`;
  return escape ? `${sum} <= ${show(escape.ceiling)} is not invariant` : `no bound was found for ${sum}`;
}

function totals(model: Model, show: Show): string[] {
  const all = balances(model).value ?? [];
  const more = all.length > MOST_TOTALS ? [`… and ${all.length - 1} more: see --json`] : [];
  return [
    ...all.slice(0, more.length > 0 ? 1 : undefined).map((balance) => total(balance, show)),
    ...more,
    ...(imbalances(model).value ?? []).map(
      ({ from, to, excess }) => `unbalanced flow from ${listNames(from)} to ${listNames(to)}: it adds ${show(excess)}`,
    ),
  ];
}

/** What cannot be told is said only where a parameter was asked for. */
function direction(model: Model, show: Show, wanted: string | undefined): string[] {
  const found = bifurcation(model, wanted);
  if (found.reason !== undefined) return wanted === undefined ? [] : [`undecided: ${found.reason}`];
  const { parameter, values } = found.value;
  if (values.value)
    return [`${values.value.direction} at R0 = 1, where ${parameter} = ${digits(values.value.critical)}`];
  if (wanted === undefined) return [];
  const general = found.value.formulas().value;
  const where = general?.critical ? `, where ${parameter} = ${show(general.critical)}` : "";
  const isAlways = general?.direction === "forward" || general?.direction === "backward";
  return [isAlways ? `${general.direction} at R0 = 1${where}` : `undecided: ${values.reason}`];
}

export function dynamicsEntries(model: Model, show: Show, parameter: string | undefined): Entry[] {
  return [
    ["bifurcation", direction(model, show, parameter)],
    ["positivity", few(signs(model, show))],
    ["total", few(totals(model, show))],
  ];
}
