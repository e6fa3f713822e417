import { bifurcation } from "../../analysis/dynamics/bifurcation.ts";
import { balances, type Balance } from "../../analysis/dynamics/regions.ts";
import {
  caveatsOnTotal,
  mayBeOverdrawn,
  positivity,
  provisosOfFaces,
  startsAbove,
  valueAtStart,
  type Ceilinged,
  type FaceVerdict,
} from "../../analysis/dynamics/well-posedness.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { assumptionsOf } from "../../analysis/workspace/assumptions.ts";
import { imbalances } from "../../analysis/dynamics/imbalances.ts";
import { massActionOutbreak, outbreakValues, separation } from "../../analysis/dynamics/integrals.ts";
import { sym } from "../../algebra/trees/expr.ts";
import { digits, few, type Entry, type Show } from "./entry.ts";
import { provisoOf, stabilityLines } from "./stability.ts";

const MOST_TOTALS = 4;

/** "S + I + R". A long sum loses its middle. */
const sumText = (states: readonly string[]): string =>
  (states.length > 6 ? [...states.slice(0, 3), "…", states.at(-1)] : states).join(" + ");

function doubt({ state, verdict, point, holdsAtValues }: FaceVerdict): string {
  const finding = verdict === "fails" ? `${state} can turn negative` : `not proved for ${state}`;
  if (holdsAtValues) return `${finding} for other parameter values`;
  const values = point && point.size <= 6 ? Array.from(point, ([name, x]) => `${name} = ${x}`) : [];
  return values.length > 0 ? `${finding}, as at ${values.join(", ")}` : finding;
}

function signs(model: Model, show: Show): string[] {
  const faces = positivity(model).value ?? [];
  const doubts = faces.filter(({ verdict }) => verdict !== "holds").map(doubt);
  if (faces.length === 0 || doubts.length > 0) return doubts;
  const { provided, within } = provisosOfFaces(faces);
  const bounds = (totals: readonly Ceilinged[]): string =>
    listNames(totals.map(({ states, ceiling }) => `${sumText(states)} <= ${show(ceiling)}`));
  const broken = within.filter((total) => startsAbove(model, total));
  const clauses = [
    "no state turns negative",
    within.length > 0 ? ` from a start with ${bounds(within)}` : "",
    provided.length > 0 ? ` while ${listNames(provided.map((x) => `${show(x)} > 0`))}` : "",
    mayBeOverdrawn(model) ? ", unless a change at a given time makes it so" : "",
  ];
  return [clauses.join(""), ...(broken.length > 0 ? [`the initial values break ${bounds(broken)}`] : [])];
}

function total(model: Model, balance: Balance, show: Show): string {
  const { states, conserved, neverGrows, ceiling, provided, escape } = balance;
  const sum = sumText(states);
  const proviso = provided.length > 0 ? [`if ${listNames(provided.map((x) => `${show(x)} > 0`))}`] : [];
  const qualified = (claim: string): string =>
    `${claim} ${[...proviso, ...caveatsOnTotal(model, balance)].join(", ")}`.trim();
  if (conserved || neverGrows) return qualified(`${sum} ${conserved ? "is constant" : "never grows"}`);
  if (ceiling) return qualified(`${sum} <= ${show(ceiling)} is invariant`);
  return escape ? `${sum} <= ${show(escape.ceiling)} is not invariant` : `no bound was found for ${sum}`;
}

function totals(model: Model, show: Show): string[] {
  const all = balances(model).value ?? [];
  const more = all.length > MOST_TOTALS ? [`… and ${all.length - 1} more: see --json`] : [];
  return [
    ...all.slice(0, more.length > 0 ? 1 : undefined).map((balance) => total(model, balance, show)),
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
  return [
    isAlways
      ? `${general.direction} at R0 = 1${where}${provisoOf(model, general.uses)}`
      : `undecided: ${values.reason}`,
  ];
}

function finalSize(model: Model, show: Show): string[] {
  const separated = separation(model).value;
  if (!separated) return [];
  const [found, values] = [massActionOutbreak(model).value, outbreakValues(model).value];
  const lines = found ? [`${show(found.integral)} is constant`] : [];
  if (!values) return lines;
  const { susceptible, load } = separated;
  const first = valueAtStart(model, sym(susceptible));
  const share = Number((100 * (1 - values.finalSusceptible / first)).toPrecision(4));
  return [
    `${susceptible} falls from ${digits(first)} to ${digits(values.finalSusceptible)}, by ${share}%`,
    values.rises ? `${show(load)} peaks at ${digits(values.peak)}` : `${show(load)} falls from the start`,
    ...lines,
  ];
}

/** The conditions on the parameters that every result takes for granted. */
function assumed(model: Model): string[] {
  const { conditions } = assumptionsOf(model);
  const named = conditions.filter(({ origin }) => origin !== "range").map(({ text }) => text);
  const ranged = [...model.ranges.keys()];
  const ranges = ranged.length > 0 ? [`the range${ranged.length > 1 ? "s" : ""} of ${listNames(ranged)}`] : [];
  return [...(named.length > 0 ? [listNames(named)] : []), ...ranges];
}

export function dynamicsEntries(model: Model, show: Show, parameter: string | undefined): Entry[] {
  return [
    ["stability", few(stabilityLines(model, show))],
    ["final size", finalSize(model, show)],
    ["bifurcation", direction(model, show, parameter)],
    ["positivity", few(signs(model, show))],
    ["total", few(totals(model, show))],
    ["assumed", assumed(model)],
  ];
}
