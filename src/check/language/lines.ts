import type { Expr } from "../../algebra/trees/expr.ts";
import { position, type Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { after, refusal, splitAt, textOf } from "../../read/places.ts";
import { namesUsedBy, type Claim, type Freedom, type OtherReading, type Statement } from "./claim.ts";
import { namesOf } from "./expand.ts";
import { CLAUSES, readBinding, readClaimName, readText, splitClauses } from "./clauses.ts";
import { outermostText, slice } from "./scan.ts";
import { LineReader, type LatexReader } from "./statements.ts";

/** The claims of a model's `check` lines. */
export interface CheckLines {
  readonly claims: readonly Claim[];
  readonly spellings: ReadonlyMap<string, string>;
}

type Context = ConstructorParameters<typeof LineReader>[0];

/** What `read` gives, and what it gives under the other reading of each ambiguity. */
function withOtherReadings<T>(context: Context, read: (reader: LineReader) => T): [T, { text: string; other?: T }[]] {
  const reader = new LineReader(context);
  const first = read(reader);
  const others = reader.ambiguities.map(({ message, other }, i) => [message, other && i] as const);
  const distinct = [...new Map(others.map(([text, i]) => [`${text} ${i}`, [text, i] as const])).values()];
  return [
    first,
    distinct.map(([text, i]) => ({ text, other: i === undefined ? i : read(new LineReader(context, i)) })),
  ];
}

interface Shared {
  readonly where: Map<string, Expr>;
  readonly free: Map<string, Freedom>;
  readonly doubts: Map<string, OtherReading[]>;
  readonly context: Context;
}

function readLets(model: Model, places: readonly Place[], base: Context): Shared {
  const known = new Set(base.known);
  const [free, pending] = [new Map<string, Freedom>(), new Map<string, (reader: LineReader) => Expr>()];
  const declare = (name: string, place: Place): string => {
    if (namesOf(model).has(name)) {
      throw refusal(
        `${name} is a name of the model`,
        place,
        `for a special case, add \`where ${name} = …\` to a check`,
      );
    }
    if (known.has(name))
      throw refusal(`${name} has a let line already`, place, "give one claim its own meaning with `where`");
    known.add(name);
    return name;
  };
  const reader = new LineReader(base);
  for (const place of places) {
    const match = /\sbe\s+(real|positive)$/.exec(outermostText(place));
    for (const part of splitAt(slice(place, 0, match?.index), ",")) {
      if (match) free.set(declare(readClaimName(part, reader), part), match[1] as Freedom);
      else {
        const [name, read] = readBinding(part, reader);
        pending.set(declare(name, part), read);
      }
    }
  }
  const shared: Shared = { where: new Map(), free, doubts: new Map(), context: { ...base, known } };
  for (const [name, read] of pending) {
    const [formula, others] = withOtherReadings(shared.context, read);
    shared.where.set(name, formula);
    shared.doubts.set(
      name,
      others.map(({ text, other }) => ({ text, where: other && new Map([[name, other]]) })),
    );
  }
  return shared;
}

function readHead(head: Place, reader: LineReader): { label?: string; statement: Statement } {
  const [labelled = ""] = /^"▒*\s*:?/.exec(outermostText(head)) ?? [];
  if (labelled && !labelled.endsWith(":"))
    throw refusal("a colon is expected after the label", slice(head, 0, labelled.length));
  const label = labelled ? readText(slice(head, 0, labelled.length - 1)) : undefined;
  const bareColon = textOf(head).startsWith(":") ? 1 : 0;
  const body = after(head, labelled ? labelled.length : bareColon);
  if (!/^unchecked\s+"/.test(outermostText(body))) return { label, statement: reader.statement(body) };
  return { label, statement: { kind: "unchecked", reason: readText(after(body, "unchecked".length)) } };
}

function readCheck(model: Model, place: Place, shared: Shared): Claim {
  const { head, clauses } = splitClauses(place);
  const { line } = position(place);
  const scout = new LineReader(shared.context);
  const local = clauses.flatMap(([keyword, rest]) => {
    if (keyword === "where") return splitAt(rest, ",").map((part) => readBinding(part, scout)[0]);
    return keyword.startsWith("for ") ? splitAt(rest, ",").map((part) => readClaimName(part, scout)) : [];
  });
  const known = local.length > 0 ? new Set([...shared.context.known, ...local]) : shared.context.known;
  const [own, others] = withOtherReadings({ ...shared.context, known }, (reader): Claim => {
    const { label = `line ${line}`, statement } = readHead(head, reader);
    let claim: Claim = { label, line, statement };
    for (const [keyword, rest] of clauses) claim = { ...claim, ...CLAUSES[keyword](rest, reader, claim, model) };
    return claim;
  });
  const inherited = [...shared.where].filter(([name]) => !local.includes(name));
  const whole = { ...own, where: new Map([...inherited, ...(own.where ?? [])]) };
  const used = namesUsedBy(whole, own.where?.values());
  return {
    ...whole,
    free: new Map([...[...shared.free].filter(([name]) => !local.includes(name)), ...(own.free ?? [])]),
    otherReadings: [
      ...others.map(({ text, other }) => ({
        text,
        statement: other?.statement,
        given: other?.given,
        where: other?.where,
      })),
      ...inherited.flatMap(([name]) => (used.has(name) ? shared.doubts.get(name)! : [])),
    ],
  };
}

/** Reads a model's `check` and `let` lines. KaTeX is loaded only if they have LaTeX in them. */
export async function readCheckLines(model: Model): Promise<CheckLines> {
  const linesOf = (wanted: string): Place[] =>
    model.directives.flatMap(({ keyword, place }) => (keyword === wanted ? [place] : []));
  const hasLatex = [...linesOf("check"), ...linesOf("let")].some((place) => textOf(place).includes("$"));
  const latex: LatexReader | undefined = hasLatex ? await import("../../read/latex/formula.ts") : undefined;
  const spellings = new Map(model.spellings);
  const shared = readLets(model, linesOf("let"), {
    known: namesOf(model),
    families: model.expansion,
    states: new Set(model.states),
    spellings,
    latex,
  });
  return { claims: linesOf("check").map((place) => readCheck(model, place, shared)), spellings };
}
