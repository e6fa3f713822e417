import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import type { Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName, didYouMean, isName, listNames } from "../../model/names.ts";
import { startedState } from "../../model/symbol.ts";
import { after, refusal, splitAt, textOf } from "../../read/places.ts";
import type { Claim, Freedom, ClaimVerdict } from "./claim.ts";
import { insideOf, slice, splitOutermost } from "./scan.ts";
import type { LineReader } from "./statements.ts";

/** A name, in plain text or LaTeX. */
export function readClaimName(place: Place, reader: LineReader): string {
  const [first] = reader.chain(place)?.sides ?? [];
  const firstName = first?.kind === "symbol" ? first.name : "";
  const name = first ? firstName : canonicalName(textOf(place));
  if (!isName(startedState(name) ?? name)) throw refusal("a name is expected here", place);
  return name;
}

/** `name = formula`, which may be one LaTeX formula. The formula is read on demand, once all names are known. */
export function readBinding(place: Place, reader: LineReader): [name: string, read: (reader: LineReader) => Expr] {
  const { pieces } = splitOutermost(place, /=/g);
  if (pieces.length === 2) return [readClaimName(pieces[0], reader), (later) => later.formula(pieces[1])];
  const { sides, relations } = (pieces.length === 1 && reader.chain(place)) || { sides: [], relations: [] };
  if (relations.join() === "==" && sides[0].kind === "symbol")
    return [sides[0].name, (later) => later.chain(place)!.sides[1]];
  throw refusal("a name and its formula are expected here", place, "write name = formula");
}

export function readText(place: Place): string {
  const inside = insideOf(place, '"');
  if (!inside) throw refusal("a text between double quotes is expected here", place);
  return textOf(inside);
}

function readPositive(place: Place, reader: LineReader): number {
  const value = evaluate(reader.formula(place), () => NaN);
  if (!(value > 0 && value < Infinity)) throw refusal("a positive number is expected here", place);
  return value;
}

function readScenario(place: Place, model: Model): string {
  const name = textOf(insideOf(place, '"') ?? place);
  if (model.scenarios.has(name)) return name;
  const names = [...model.scenarios.keys()];
  throw refusal(
    `there is no scenario ${name}`,
    place,
    didYouMean(name, names) ?? `the model has ${listNames(names) || "none"}`,
  );
}

function alone(rest: Place, part: Partial<Claim>): Partial<Claim> {
  if (textOf(rest)) throw refusal("nothing more is expected here", rest, "put ; or a new line between clauses");
  return part;
}

type Clause = (rest: Place, reader: LineReader, claim: Claim, model: Model) => Partial<Claim>;

const declaring =
  (freedom: Freedom): Clause =>
  (rest, reader, { free = [] }) => ({
    free: new Map([...free, ...splitAt(rest, ",").map((name) => [readClaimName(name, reader), freedom] as const)]),
  });

/** What each clause adds to a claim, by its first words. */
export const CLAUSES: Readonly<Record<string, Clause>> = {
  from: (rest) => ({ from: readText(rest) }),
  where: (rest, reader, { where = [] }) => {
    const bindings = splitAt(rest, ",").map((place) => readBinding(place, reader));
    return { where: new Map([...where, ...bindings.map(([name, read]) => [name, read(reader)] as const)]) };
  },
  given: (rest, reader, { given = [] }) => ({
    given: [...given, ...splitAt(rest, ",").map((x) => reader.statement(x))],
  }),
  "for real": declaring("real"),
  "for positive": declaring("positive"),
  "at steady state": (rest) => alone(rest, { atSteadyState: true }),
  "at values": (rest) => alone(rest, { atValues: true }),
  "in scenario": (rest, _, __, model) => ({ scenario: readScenario(rest, model) }),
  until: (rest, reader) => ({ until: readPositive(rest, reader) }),
  within: (rest, reader) => {
    const relative = textOf(rest).endsWith("%");
    const amount = readPositive(relative ? slice(rest, 0, textOf(rest).length - 1) : rest, reader);
    return { within: { amount: relative ? amount / 100 : amount, relative } };
  },
  expect: (rest) => {
    const expected = ["holds", "fails", "undecided"].find((verdict) => verdict === textOf(rest));
    if (!expected)
      throw refusal("a verdict is expected here", rest, "write expect holds, expect fails or expect undecided");
    return { expected: expected as ClaimVerdict };
  },
  note: (rest, _, { note }) => ({ note: [note, readText(rest)].filter(Boolean).join(" ") }),
  finding: (rest, _, { finding }) => ({ finding: [finding, readText(rest)].filter(Boolean).join(" ") }),
};

const KEYWORD = `(?:${Object.keys(CLAUSES)
  .join("|")
  .replaceAll(" ", String.raw`[^\S\n]+`)})\\b`;
const SEPARATOR = new RegExp(String.raw`;|(?<=[^-+*/^=<>,;\s])[^\S\n]*\n(?=\s*${KEYWORD})`, "g");

/** A line's first part, and each of its clauses as its keyword and what follows that. */
export function splitClauses(place: Place): { head: Place; clauses: [keyword: string, rest: Place][] } {
  const [head, ...parts] = splitOutermost(place, SEPARATOR).pieces;
  const clauses = parts.filter(textOf).map((part): [string, Place] => {
    const [keyword] = new RegExp(`^${KEYWORD}`).exec(textOf(part)) ?? [];
    if (!keyword) throw refusal("this is no clause", part, `a clause starts with ${Object.keys(CLAUSES).join(", ")}`);
    return [keyword.replace(/\s+/g, " "), after(part, keyword.length)];
  });
  return { head, clauses };
}
