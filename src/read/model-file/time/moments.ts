// When a change is made: what stands before the colon of `at t = …:`, `every …:` and `when …:`.
import type { Expr } from "../../../algebra/trees/expr.ts";
import type { Place } from "../../../model/error.ts";
import { CHANGE_FLAGS, type Change } from "../../../model/time/changes.ts";
import { decimalComma } from "../../formula/grammar.ts";
import { after, placeIn, refusal, splitAt, textOf, trimmed } from "../../places.ts";

type Flags = Partial<Record<keyof typeof CHANGE_FLAGS, boolean>>;

/** The parts of a head, still unread. Without `times`, a repeating change begins at the start. */
export interface WrittenMoment {
  readonly times?: readonly Place[];
  readonly period?: Place;
  readonly until?: Place;
  readonly condition?: Place;
  readonly wait?: Place;
  readonly priority?: Place;
  readonly flags?: Flags;
}

export const MOMENT_EXAMPLES = {
  at: "at t = 30: beta = 0.1",
  every: "every 7 from t = 30 until 100: S = 0.9*S",
  when: "when I > 100: beta = 0.1",
} as const;

export type MomentWord = keyof typeof MOMENT_EXAMPLES;

const withoutTimeEquals = (place: Place): Place => after(place, /^t\s*=(?!=)/.exec(textOf(place))?.[0].length ?? 0);

/** What stands before and after a word that has white space on both sides. */
function cutAt(place: Place, words: string): [Place, Place?] {
  const match = new RegExp(String.raw`\s(?:${words})\s`).exec(textOf(place));
  if (!match) return [place];
  const { source, span } = place;
  return [trimmed(placeIn(source, span.start, span.start + match.index)), after(place, match.index + match[0].length)];
}

function listedTimes(head: Place): Place[] {
  const list = withoutTimeEquals(head);
  const times = splitAt(list, ",;");
  // 1,5 may be one time or two. 1,2,3 and 1, 5 are lists.
  const comma = times.length === 2 ? decimalComma(list) : undefined;
  if (comma) throw comma;
  return times.map(withoutTimeEquals);
}

function repeating(head: Place): WrittenMoment {
  const [before, last] = cutAt(head, "until|to");
  const [period, first] = cutAt(before, "from");
  const unit = /\d\s*(days?|weeks?|months?|years?)$/.exec(textOf(period))?.[1];
  if (unit) throw refusal("a period has no unit", period, `give it in the model's own unit of time, without ${unit}`);
  return { period, times: first && [withoutTimeEquals(first)], until: last && withoutTimeEquals(last) };
}

function conditional(head: Place): WrittenMoment {
  const [first, ...options] = splitAt(head, ",");
  const [condition, wait] = cutAt(first, "after");
  let moment: WrittenMoment = { condition, wait, flags: {} };
  for (const option of options) {
    const text = textOf(option).replace(/\s+/g, " ");
    const flag = Object.entries(CHANGE_FLAGS).find(([, words]) => words === text)?.[0];
    if (flag) moment = { ...moment, flags: { ...moment.flags, [flag]: true } };
    else if (text.startsWith("after ")) moment = { ...moment, wait: after(option, "after".length) };
    else if (text.startsWith("priority ")) moment = { ...moment, priority: after(option, "priority".length) };
    else {
      const known = ["after 7", "priority 2", ...Object.values(CHANGE_FLAGS)].join("; ");
      const hint = `join conditions by and or by or. The options are: ${known}`;
      throw decimalComma(head) ?? refusal("this is no option of when", option, hint);
    }
  }
  return moment;
}

/** `head` is what follows the word. */
export function readMoment(word: MomentWord, head: Place): WrittenMoment {
  if (word === "at") return { times: listedTimes(head) };
  return word === "every" ? repeating(head) : conditional(head);
}

/** The places of a head's formulas. A condition counts as the formula if(condition, 1, 0). */
export const formulaPlaces = ({ times = [], period, until, condition, wait, priority }: WrittenMoment): Place[] =>
  [...times, period, until, condition, wait, priority].filter((place) => place !== undefined);

/** The changes of one line: one for each listed time. */
export function changesAt(
  moment: WrittenMoment,
  assignments: ReadonlyMap<string, Expr>,
  formulaAt: (place: Place) => Expr,
  start: Expr,
): Change[] {
  const given = (keys: readonly ("period" | "until" | "wait" | "priority")[]): Partial<Record<string, Expr>> =>
    Object.fromEntries(keys.flatMap((key) => (moment[key] ? [[key, formulaAt(moment[key])]] : [])));
  const truth = moment.condition && formulaAt(moment.condition);
  if (truth?.kind === "if") {
    return [{ condition: truth.condition, ...given(["wait", "priority"]), ...moment.flags, assignments }];
  }
  const times = moment.times?.map(formulaAt) ?? [start];
  return times.map((time) => ({ time, ...given(["period", "until"]), assignments }));
}
