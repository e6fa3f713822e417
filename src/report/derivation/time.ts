// What a derivation says of a model's start, tables, changes and delays.
import { num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { hasFeature } from "../../model/features.ts";
import type { Model } from "../../model/model.ts";
import { dateAt, startOf } from "../../model/time/calendar.ts";
import { CHANGE_FLAGS, isScheduled, type Change, type ConditionalChange } from "../../model/time/changes.ts";
import { tableExtremes, type TimeTable } from "../../model/time/tables.ts";
import { conditionToLatex } from "../math/formula.ts";
import { list, paragraph, rounded, series, table, tex, text, type Blocks, type Text } from "../tree.ts";
import { spellingsOf } from "./notation.ts";
import { delayedGrowth } from "../../analysis/delays/growth.ts";
import type { Headline } from "./results.ts";
import { NOT_WITH_DELAYS } from "../../analysis/delays/conditions.ts";
import { toText } from "../../algebra/trees/text.ts";

/** A longer table is described, and not printed. */
const MOST_ROWS_SHOWN = 8;

/** `t = 30`, with its date where the model has dates. */
function moment({ startDay }: Model, time: Expr): Text {
  const date = startDay !== undefined && time.kind === "number" ? ` (${dateAt(startDay, time.value.toNumber())})` : "";
  return [tex`t = ${time}`, date];
}

function onCondition(model: Model, change: ConditionalChange): Text {
  const { condition, wait, priority } = change;
  const flags = Object.entries(CHANGE_FLAGS).filter(([flag]) => change[flag as keyof typeof CHANGE_FLAGS]);
  const options: Text[] = [...(priority ? [text`with priority ${priority}`] : []), ...flags.map(([, words]) => words)];
  return [
    wait ? text`a time ${wait} after ` : "",
    text`each time that ${tex`${conditionToLatex(condition, { spellings: spellingsOf(model) })}`} turns true`,
    options.length > 0 ? text` (${series(options)})` : "",
  ];
}

function whenMade(model: Model, changes: readonly Change[]): Text {
  const [first] = changes;
  if (!isScheduled(first)) return onCondition(model, first);
  const { time, period, until } = first;
  if (!period) return text`at ${series(changes.filter(isScheduled).map((each) => moment(model, each.time)))}`;
  return text`at intervals of ${period} from ${moment(model, time)}${until ? text` until ${moment(model, until)}` : ""}`;
}

/** Equal for changes that are made once each, and assign alike. */
function keyOfListed(change: Change): string | undefined {
  if (!isScheduled(change) || change.period) return undefined;
  return Array.from(change.assignments, ([name, x]) => `${name}=${toText(x)}`).join();
}

/** A phrase for each change. One that is made at several times in a row has one phrase. */
export function changePhrases(model: Model, changes: readonly Change[]): Text[] {
  const lines: Change[][] = [];
  for (const change of changes) {
    const last = lines.at(-1);
    if (last && keyOfListed(change) !== undefined && keyOfListed(change) === keyOfListed(last[0])) last.push(change);
    else lines.push([change]);
  }
  return lines.map((listed) => {
    const made = [...listed[0].assignments].map(([name, x]) => tex`${sym(name)} \gets ${x}`);
    return text`${whenMade(model, listed)}, ${series(made)}`;
  });
}

function tableBlocks(name: string, rates: TimeTable): Blocks {
  const { shape, times, values } = rates;
  const rule = shape === "steps" ? "Each value holds from its own time on" : "Straight lines join its values";
  const opening = text`The rate ${sym(name)} follows a table in time. ${rule}, and the end values hold outside it.`;
  if (times.length <= MOST_ROWS_SHOWN) {
    const cells = (numbers: readonly number[]): Text[] => numbers.map((x) => rounded(x));
    return [paragraph(opening), table([tex`t`, ...cells(times)], [[sym(name), ...cells(values)]])];
  }
  const [least, greatest] = tableExtremes(rates).map((x) => rounded(x));
  const span = text`from ${tex`t = ${rounded(times[0])}`} to ${rounded(times[times.length - 1])}`;
  return paragraph(opening, text` It has ${times.length} rows, ${span}, with values between ${least} and ${greatest}.`);
}

function historyParagraph(model: Model): Blocks {
  if (!hasFeature(model, "a delay")) return undefined;
  const given = [...(model.history ?? [])].map(([state, x]) => tex`${sym(state)}(t) = ${x}`);
  const before = text`The equations have a delay. Before ${tex`t = ${num(startOf(model))}`}`;
  if (given.length === 0) return paragraph(text`${before}, each state has its initial value.`);
  const rest = given.length < model.states.length ? " Any other state has its initial value then." : "";
  return paragraph(text`${before}, ${series(given)}.${rest}`);
}

/** The lines of the first page for a model with a delay. */
export function delayFindings(model: Model): Headline[] {
  if (!hasFeature(model, "a delay")) return [];
  const [rate, limits]: [number | null, Headline] = [delayedGrowth(model).value, ["Delay", NOT_WITH_DELAYS]];
  if (rate === null) return [limits];
  const method = "the leading root of the characteristic equation with its delays, found numerically";
  return [["Growth rate", text`A few cases change at the rate ${rounded(rate)}: ${method}.`], limits];
}

export function timeBlocks(model: Model): Blocks {
  const { start, startDay, tables = new Map<string, TimeTable>(), changes } = model;
  return [
    start !== undefined && paragraph(text`Time starts at ${tex`t = ${num(start)}`}.`),
    startDay !== undefined && paragraph(`Time counts days from ${dateAt(startDay, 0)}.`),
    historyParagraph(model),
    [...tables].map(([name, rates]) => tableBlocks(name, rates)),
    tables.size > 0 && paragraph("The numbers in this document take each table at the start."),
    changes.length > 0 && [
      paragraph("A simulation makes these changes. The analysis is for the values before them."),
      list(changePhrases(model, changes)),
    ],
  ];
}
