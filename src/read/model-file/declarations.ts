// The left sides of a model file, checked against each other. The formulas on the right are still unread.
import { position, type Place } from "../../model/error.ts";
import { didYouMean } from "../../model/names.ts";
import { declaredName, readAssignments, type WrittenAssignment, type NameReader } from "./assignments.ts";
import { decimalComma } from "../formula/grammar.ts";
import { after, placeIn, QUOTES, refusal, splitAt, textOf } from "../places.ts";
import type { LineKind, ModelLine } from "./statements.ts";
import { MOMENT_EXAMPLES, readMoment, type MomentWord, type WrittenMoment } from "./time/moments.ts";
import { checkInitialTime, readCalendar, hasLaterLines } from "./time/setting.ts";
import { familyOfKey } from "../../model/indices/notation.ts";
import { endsOf, readFlow, type WrittenFlow } from "./flows.ts";

export type Assignments = ReadonlyMap<string, WrittenAssignment>;

/** A line `at t = …:`, `every …:` or `when …:`, alone or in a scenario, or a line `scenario NAME:`. */
export interface SettingLine {
  readonly keyword: Place;
  readonly scenario?: string;
  readonly time?: WrittenMoment;
  readonly assignments: readonly WrittenAssignment[];
}

export interface Declarations {
  /** Where each state, or each key such as `S[a]`, first stands in an equation or a flow. They are in that order. */
  readonly states: ReadonlyMap<string, Place>;
  readonly equations: Assignments;
  readonly flows: readonly WrittenFlow[];
  /** Values and definitions. Only the right side tells which is which. */
  readonly values: Assignments;
  readonly initial: Assignments;
  readonly ranges: Assignments;
  readonly infected?: readonly string[];
  readonly newInfections?: Assignments;
  readonly diseaseFree?: Assignments;
  readonly history?: Assignments;
  readonly blocks: readonly SettingLine[];
}

export const linesOfKind = (statements: readonly ModelLine[], ...kinds: LineKind[]): ModelLine[] =>
  statements.filter(({ kind }) => kinds.includes(kind));

/** The assignments of one kind, by name. A name may have only one. */
export function byName(
  assignments: readonly WrittenAssignment[],
  kind: WrittenAssignment["kind"],
  what: string,
): Assignments {
  const found = new Map<string, WrittenAssignment>();
  for (const assignment of assignments.filter((one) => one.kind === kind)) {
    const { name, place } = assignment;
    const first = found.get(name);
    if (first)
      throw refusal(`${name} has a second ${what}`, place, `the first is on line ${position(first.place).line}`);
    found.set(name, assignment);
  }
  return found;
}

export function rangeEnds({ right }: Pick<WrittenAssignment, "right">): Place[] {
  const inside = placeIn(right.source, right.span.start + 1, right.span.end - 1);
  const ends = splitAt(inside, ",");
  if (ends.length === 2 && /[)\]]$/.test(textOf(right)) && !textOf(right).includes(";")) return ends;
  throw decimalComma(inside) ?? refusal("a range has two ends", right, "write [low, high]");
}

const QUOTED_NAME = String.raw`[${QUOTES}](?<quoted>[^\n]+)[${QUOTES}]`;
const BARE_NAME = String.raw`(?<bare>[^\s${QUOTES}][^\n${QUOTES}]*?)`;
const FIRST_MOMENT = String.raw`\s(?<word>at)\s+(?<head>t\s*=.*)`;
const ANY_MOMENT = String.raw`\s(?<word>at(?=\s+(?:t\s*=|\d{4}-\d))|every(?=\s.*\sfrom\s|\s+\d[\d./]*$)|when(?=\s.*[<>=≤≥]))\s+(?<head>.*)`;
/** In format 1 a bare name may hold any words. */
const SCENARIO_HEADS = {
  quoted: new RegExp(`^${QUOTED_NAME}(?:${ANY_MOMENT})?$`, "s"),
  first: new RegExp(`^${BARE_NAME}(?:${FIRST_MOMENT})?$`, "s"),
  later: new RegExp(`^${BARE_NAME}(?:${ANY_MOMENT})?$`, "s"),
};
const LONGEST_HEAD = 2000;

type HeadParts = Partial<Record<"quoted" | "bare" | "word" | "head", string>>;

/** What stands before the colon: a scenario's name, quoted or bare, and the word and the text of a moment. */
function partsOfHead(kind: LineKind, text: string, isFormat2: boolean): HeadParts | undefined {
  if (kind !== "scenario") return { word: kind, head: text };
  if (text.length >= LONGEST_HEAD) return undefined;
  return (SCENARIO_HEADS.quoted.exec(text) ?? SCENARIO_HEADS[isFormat2 ? "later" : "first"].exec(text))?.groups;
}

function readBlock({ kind, keyword, body }: ModelLine, latexName: NameReader, isFormat2: boolean): SettingLine {
  const [before, rest] = splitAt(body, ":");
  const text = textOf(before);
  const parts = partsOfHead(kind, text, isFormat2);
  if (!rest || !parts) {
    const example = kind === "scenario" ? "scenario lockdown: beta = 0.1" : MOMENT_EXAMPLES[kind as MomentWord];
    throw refusal(`this line lacks ${rest ? "a name" : "its colon"}`, keyword, `write it like this: ${example}`);
  }
  const { quoted, bare, word, head } = parts;
  const list = placeIn(body.source, rest.span.start, body.span.end);
  return {
    keyword,
    scenario: quoted ?? bare?.trim(),
    time: head === undefined ? undefined : readMoment(word as MomentWord, after(before, text.length - head.length)),
    assignments: head === undefined && !textOf(list) ? [] : readAssignments(list, latexName),
  };
}

export function readDeclarations(statements: readonly ModelLine[], latexName: NameReader): Declarations {
  const assignmentsOf = (kind: LineKind): WrittenAssignment[] =>
    linesOfKind(statements, kind).flatMap(({ body }) => readAssignments(body, latexName));
  const all = assignmentsOf("assignment");
  const equations = byName(all, "equation", "equation");
  const flows = linesOfKind(statements, "flow").map((line) => readFlow(line, latexName));
  const moved = [...equations.values(), ...flows.flatMap(endsOf)].sort(
    (a, b) => a.place.span.start - b.place.span.start,
  );
  const states = new Map<string, Place>();
  for (const { name, place } of moved) if (!states.has(name)) states.set(name, place);
  const stateNames = new Set([...states.keys()].map(familyOfKey));
  const isState = (key: string): boolean => stateNames.has(familyOfKey(key));
  // S_young names an element of S, whose labels are not known yet.
  const families = [...states.keys()].filter((key) => key !== familyOfKey(key)).map(familyOfKey);
  const mayBeElement = (name: string): boolean => families.some((family) => name.startsWith(`${family}_`));

  function requireState(name: string, place: Place): void {
    if (isState(name) || mayBeElement(name)) return;
    throw refusal(
      `${name} is not a state`,
      place,
      didYouMean(familyOfKey(name), stateNames) ?? `there is no equation ${name}' = …`,
    );
  }

  function checkTarget({ kind, name, place, at }: WrittenAssignment): void {
    if (at) checkInitialTime(at, readCalendar(statements));
    if (kind === "initial" && states.size) requireState(name, place);
    else if (kind !== "equation" && isState(name)) {
      throw refusal(`${name} is a state`, place, `for its initial value, write ${name}(0) = …`);
    }
  }

  function perState(line: LineKind): Assignments | undefined {
    const assignments = assignmentsOf(line);
    for (const { kind, name, place } of assignments) {
      if (kind !== "value") throw refusal(`only state = formula can follow ${line}:`, place);
      requireState(name, place);
    }
    return assignments.length ? byName(assignments, "value", `entry under ${line}`) : undefined;
  }

  function infected(): string[] | undefined {
    const [lines, named] = [linesOfKind(statements, "infected"), new Set<string>()];
    for (const place of lines.flatMap(({ body }) => splitAt(body, ",; \t\u00a0\n")).filter(textOf)) {
      const name = declaredName(place, latexName);
      requireState(name, place);
      if (named.has(name)) throw refusal(`${name} is named twice`, place);
      named.add(name);
    }
    if (lines.length && !named.size) throw refusal("no state is named", lines[0].keyword, "write infected: E, I");
    return lines.length ? [...named] : undefined;
  }

  all.forEach(checkTarget);
  const isFormat2 = hasLaterLines(statements);
  const blocks = linesOfKind(statements, "at", "every", "when", "scenario").map((line) =>
    readBlock(line, latexName, isFormat2),
  );
  for (const { time, assignments } of blocks) {
    const stray = assignments.find(({ kind }) => kind !== "value" && (time || kind !== "initial"));
    if (stray) throw refusal(`only name = formula ${time ? "" : "or state(0) = formula "}can stand here`, stray.place);
    if (!time) assignments.forEach(checkTarget);
  }
  return {
    states,
    equations,
    flows,
    values: byName(all, "value", "value or definition"),
    initial: byName(all, "initial", "initial value"),
    ranges: byName(all, "range", "range"),
    infected: infected(),
    newInfections: perState("new infections"),
    diseaseFree: perState("disease-free"),
    history: perState("history"),
    blocks,
  };
}
