// What must be known of time before any formula is read: the start, and which names can be delayed.
import { TIME } from "../../../algebra/trees/expr.ts";
import type { Place } from "../../../model/error.ts";
import { canonicalName } from "../../../model/names.ts";
import type { Calendar } from "../../../model/time/calendar.ts";
import { decimalComma } from "../../formula/grammar.ts";
import { MINUSES, NAME } from "../../formula/tokens.ts";
import { QUOTES, refusal, textOf } from "../../places.ts";
import { isoDay } from "../../table/dates.ts";
import type { WrittenAssignment } from "../assignments.ts";
import type { LineKind, ModelLine } from "../statements.ts";
import { familyOfKey } from "../../../model/indices/notation.ts";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** Beyond this size a double no longer tells the moments of a day apart. */
const LATEST_START = 1e12;

/** A number, or the day of an ISO date. */
function timeOrDay(written: string): Calendar | undefined {
  const text = written.replace(new RegExp(`[${QUOTES}]`, "g"), "").replace(new RegExp(`[${MINUSES}]`, "g"), "-");
  if (NUMBER.test(text)) return { start: Number(text) || undefined };
  const startDay = isoDay(text);
  return startDay === undefined ? undefined : { startDay };
}

export function readCalendar(statements: readonly ModelLine[]): Calendar {
  const [line, second] = statements.filter(({ kind }) => kind === "start");
  if (!line) return {};
  if (second) throw refusal("this is a second start", second.keyword);
  const calendar = timeOrDay(textOf(line.body).replace(/^t\s*=\s*/, ""));
  if (calendar && Math.abs(calendar.start ?? 0) <= LATEST_START) return calendar;
  const hint = "write start: 1980, or start: 2020-03-01";
  throw decimalComma(line.body) ?? refusal("the start must be a number, or a day of the calendar", line.body, hint);
}

/** Refuses an initial value such as `S(5)`, whose time is neither 0 nor the start. */
export function checkInitialTime(at: Place, { start, startDay }: Calendar): void {
  const given = timeOrDay(textOf(at));
  const isZero = given !== undefined && given.start === undefined && given.startDay === undefined;
  if (isZero || (given && given.start === start && given.startDay === startDay)) return;
  const hint = `write start: ${textOf(at)} to begin there, or at t = ${textOf(at)}: … for a later change`;
  throw refusal("initial values are at time 0, or at the start that the file gives", at, hint);
}

const TABLE_CALL = new RegExp(String.raw`^(steps|linear)\s*\(\s*(?:[${QUOTES}]|\[[^]*\]\s*,\s*\[)`);

/** The kind of table that a right side is, if it is one. */
export const tableShapeAt = (right: Place): string | undefined => TABLE_CALL.exec(textOf(right))?.[1];

/** The kinds of line that format 1 has. */
const FIRST_LINES: readonly LineKind[] = [
  "assignment",
  "title",
  "note",
  "format",
  "infected",
  "new infections",
  "disease-free",
  "assume",
  "at",
  "scenario",
  "check",
  "let",
  "plot",
];
const LATEX = /\$+[^$]*\$+/g;
const EARLIER_TIME = new RegExp(String.raw`(${NAME})(?:\[[^\n()]{0,300}?\])?\(\s*t\s*[-${MINUSES}]`, "gu");

/** Whether the file says that it is of format 2, or has a kind of line that format 1 refuses. */
export function hasLaterLines(statements: readonly ModelLine[]): boolean {
  return statements.some(
    ({ kind, body }) => !FIRST_LINES.includes(kind) || (kind === "format" && textOf(body) !== "1"),
  );
}

/** The names that some plain formula of the model puts before `(t - …)`. */
export function namesTakenEarlier(rights: readonly Place[]): Set<string> {
  const matches = rights.flatMap((right) => [...textOf(right).replace(LATEX, " ").matchAll(EARLIER_TIME)]);
  return new Set(matches.map(([, name]) => canonicalName(name)));
}

/** The given names that vary, the tables, and the definitions whose text leads to one of those or to time. */
export function varyingNames(given: Iterable<string>, values: readonly WrittenAssignment[]): Set<string> {
  const users = new Map<string, string[]>();
  for (const { name, right } of values) {
    for (const [word] of textOf(right).matchAll(new RegExp(NAME, "gu"))) {
      const used = canonicalName(word);
      if (!users.has(used)) users.set(used, []);
      users.get(used)?.push(familyOfKey(name));
    }
  }
  const tables = values.filter(({ right }) => tableShapeAt(right)).map(({ name }) => name);
  const names = new Set([TIME, ...given, ...tables].map(familyOfKey));
  for (const name of names) for (const user of users.get(name) ?? []) names.add(user);
  names.delete(TIME);
  return names;
}
