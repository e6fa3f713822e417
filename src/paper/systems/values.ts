// Finds the values of parameters and the initial state: in tables, and in formulas such as `\beta = 0.3`.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { div, mul, num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { revise } from "../../model/lower.ts";
import { InputError, position, type Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName, isName, listNames } from "../../model/names.ts";
import { initialValueName, startedState } from "../../model/symbol.ts";
import { readFormula } from "../../read/formula/formula.ts";
import { readTokens } from "../../read/latex/formula.ts";
import { wholeName } from "../../read/latex/name.ts";
import { closerOf, markOf, outline, splitTokens, type Token, type Tokens } from "../../read/latex/tokens.ts";
import { wholeText } from "../../read/places.ts";
import type { Chain } from "./chains.ts";
import type { Definitions } from "./definitions.ts";
import type { Passage, System } from "./systems.ts";
import { MATH } from "../../read/document/around.ts";
import type { DocumentText } from "../../read/document/text.ts";

interface Value {
  readonly name: string;
  readonly formula: Expr;
  readonly place?: Place;
}

/** Values that are printed together, and so belong to one system. */
interface Listing {
  readonly values: Value[];
  readonly offset: number;
  readonly isTable: boolean;
}

const known = new Set<string>();
const valueOf = (x: Expr): number => evaluate(x, () => NaN);

function attempt(read: () => { expr: Expr; ambiguities: readonly unknown[] }): Expr | undefined {
  try {
    const { expr, ambiguities } = read();
    return ambiguities.length === 0 && Number.isFinite(valueOf(expr)) ? expr : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const SCALES = new Map([
  ["thousand", 1e3],
  ["million", 1e6],
  ["billion", 1e9],
]);
const GROUPED = String.raw`\d{1,3}(?:[, \u00a0\u2009\u202f]\d{3})+`;
const PER = new RegExp(String.raw`^\s*per\s+(${GROUPED}|\d+|thousand|million)`);

/** The numbers that are printed as lengths of time: `7 days`, but not `7 days⁻¹`. */
const durations = new WeakSet<Expr>();

/** A number with the scale that the words after it give: `2.5 million`, `5%`, `12 per 1000`. */
function scaled(number: Expr | undefined, words: string): Expr | undefined {
  if (!number) return undefined;
  if (/^[\s(]*(?:hour|day|week|month|year)s?\s*(?:[),.;]|$)/.test(words)) durations.add(number);
  if (/^\s*(?:\\?%|per ?cent\b)/.test(words)) return div(number, num(100));
  const per = PER.exec(words)?.[1];
  if (per) return div(number, num(SCALES.get(per) ?? Number(per.replace(/\D/g, ""))));
  const scale = SCALES.get(/^\s*([a-z]+?)s?\b/.exec(words)?.[1] ?? "");
  return scale ? mul(number, num(scale)) : number;
}

/** The number that the tokens are, before any unit. `after` is the text that follows them. */
function numberIn(tokens: Tokens, after = ""): Expr | undefined {
  const unit = tokens.findIndex((token) => token.kind === "word" && token.role !== "operator");
  let number = unit < 0 ? tokens : tokens.slice(0, unit);
  while (unit >= 0 && ["(", "/"].includes(markOf(number.at(-1)))) number = number.slice(0, -1);
  if (number.length === 0) return undefined;
  const value = attempt(() => readTokens(number, number[0].place, { known }));
  return scaled(value, unit < 0 ? after : outline(tokens.slice(unit)));
}

const IN_TEXT = new RegExp(
  String.raw`^\s*((?:${GROUPED}|\d*\.?\d+(?:[eE][-+]?\d+)?)(?:\s*\/\s*\d*\.?\d+|\s*×\s*10⁻?[⁰¹²³⁴-⁹]+)?)(?=\s*$|\s*\\?%|\s*\/?[ (]*[a-zA-Z](?!o\b))`,
);

/** The number in a cell of plain text: `0.25`, `1/14 per day`, `1,000`, `3 × 10⁻⁴`. A list or a range is none. */
function numberInText(cell: string): Expr | undefined {
  const [whole, written] = IN_TEXT.exec(cell) ?? [];
  if (!whole) return undefined;
  const place = wholeText(written.replace(/[,\s]/g, ""), "");
  return scaled(
    attempt(() => ({ expr: readFormula(place), ambiguities: [] })),
    cell.slice(whole.length),
  );
}

/** Tables with a name in one column and its number in another: the one headed "value", or else the only one. */
function tablesOf({ prose }: DocumentText, chainsAt: ReadonlyMap<number, Chain[]>): Listing[] {
  const listings: Listing[] = [];
  let [offset, column, isOpen] = [0, -1, false];
  for (const line of prose.split("\n")) {
    let start = offset;
    offset += line.length + 1;
    if (!line.includes("\t")) {
      if (line.trim() !== "") [column, isOpen] = [-1, false];
      continue;
    }
    const cells = line.split("\t").map((text) => {
      const chains = text.trimStart().startsWith(MATH) ? chainsAt.get(start + text.indexOf(MATH)) : undefined;
      start += text.length + 1;
      const tokens =
        chains?.[0].relations.length === 0 && !chains[1]?.words.trim() === !chains[1] ? chains[0].sides[0] : undefined;
      const isAlone = /^\s*\S\s*(?:\([^()]*\)\s*)?$/.test(text) && chains?.length === 1;
      const bare = canonicalName(text.trim());
      const name = tokens ? isAlone && wholeName(tokens)?.name : bare.length < 12 && isName(bare) && bare;
      const isList = text.trimStart().slice(1).trimStart().startsWith(MATH) || /^\s*\S\s*[-–,]/.test(text);
      return {
        name,
        number: tokens ? (isList ? undefined : numberIn(tokens, text.trimStart().slice(1))) : numberInText(text),
        place: chains?.[0].place,
        text,
      };
    });
    const header = cells.findIndex(({ text }) => text.length < 40 && /\b(?:values?|baseline|estimates?)\b/i.test(text));
    const numbers = cells.filter(({ number }) => number);
    if (header >= 0 && numbers.length === 0) [column, isOpen] = [header, false];
    const formula = column >= 0 ? cells[column]?.number : numbers.length === 1 ? numbers[0].number : undefined;
    const named = cells.find(({ name, place }) => name && place) ?? cells.find(({ name }) => name);
    if (!formula || !named?.name) continue;
    if (!isOpen) listings.push({ values: [], offset, isTable: (isOpen = true) });
    listings[listings.length - 1].values.push({ name: named.name, formula, place: named.place });
  }
  return listings;
}

/** The entries of a side that is a tuple. */
export function tupleOf(side: Tokens): Tokens[] | undefined {
  const end = closerOf(side, 0);
  const isComma = (token: Token): boolean => [",", ";"].includes(markOf(token));
  const parts = end > 0 && end >= side.length - 2 ? splitTokens(side.slice(1, end), isComma).parts : [];
  return parts.length > 1 ? parts : undefined;
}

/** The text that follows a formula within its display, as in `2.5 \text{ million}`. */
const wordsAfter = ({ source, span }: Place): string | undefined =>
  /^(?:[\s~]|\\[,;: ])*\\(?:text\w*|mbox)\{([^{}]*)/.exec(source.text.slice(span.end, span.end + 60))?.[1];

/** Whether a number goes on outside its formula, as in `$1$,000` and `$3$ $\times 10^{-4}$`. It is then not read. */
function goesOn(after: string, next: Chain | undefined): boolean {
  const isFactor = after.trimStart().startsWith(MATH) && markOf(next?.sides[0]?.[0]) === "\\cdot";
  return isFactor || /^(?:[,.]\d|\s*×)/.test(after);
}

/** `name = number`, and `(a, b) = (1, 2)`, in runs with little prose between them. */
function runsOf({ prose, offsets }: DocumentText, chains: readonly Chain[], definitions: Definitions): Listing[] {
  const isOrnate = ({ sides: [[first]] }: Chain): boolean =>
    first?.kind === "letter" && /cal|scr|frak/.test(first.font ?? "");
  const found = definitions.all
    .filter(({ name, chain }) => name !== "R_0" || !isOrnate(chain))
    .map(({ name, body, chain }) => ({ name, body, chain }));
  for (const chain of chains) {
    const [names, numbers] = chain.relations[0] === "=" ? chain.sides.slice(0, 2).map(tupleOf) : [];
    if (!names || names.length !== numbers?.length) continue;
    names.forEach((tokens, i) => found.push({ name: wholeName(tokens)?.name ?? "", body: numbers[i], chain }));
  }
  const listings: Listing[] = [];
  let end = -Infinity;
  for (const { name, body, chain } of found.sort((a, b) => a.chain.index - b.chain.index)) {
    const next = chains[chain.index + 1];
    const after =
      next?.piece === chain.piece ? "" : prose.slice(offsets.get(chain.piece)! + 1, offsets.get(chain.piece)! + 30);
    const formula =
      name &&
      !goesOn(after, next) &&
      !chain.relations.slice(1).some((relation) => relation !== "=") &&
      numberIn(body, wordsAfter(chain.place) ?? after);
    if (!formula) continue;
    if (offsets.get(chain.piece)! - end > 300)
      listings.push({ values: [], offset: offsets.get(chain.piece)!, isTable: false });
    listings[listings.length - 1].values.push({ name, formula, place: chain.place });
    end = offsets.get(chain.piece)!;
  }
  return listings;
}

/** The key in `values` or `initial` that a printed name stands for: `S(0)` for `S(0)` and for `S_0`. */
function keyOf(model: Model, name: string): string | undefined {
  if (model.parameters.includes(name)) return name;
  const state = /^(.*?)(?:\(0\)|_0|(?<=_\w+)0)$/.exec(name)?.[1];
  return state !== undefined && model.states.includes(state) ? initialValueName(state) : undefined;
}

function withValues(model: Model, listings: readonly Listing[], symbolic: ReadonlyMap<string, Expr>): Model {
  const [given, warnings] = [new Map<string, Expr>(), new Map<string, string>()];
  const divisors = new Set<string>();
  for (const x of [...model.equations, ...model.definitions.values()]) {
    visit(x, (node) => {
      const inner =
        node.kind === "quotient" ? [node.denominator] : ["call", "power", "if"].includes(node.kind) ? [node] : [];
      for (const name of symbolsOf(...inner)) divisors.add(name);
    });
  }
  for (const { values, isTable } of listings.toSorted((a, b) => +b.isTable - +a.isTable)) {
    const isRealistic = isTable || values.some(({ formula }) => ![0, 1].includes(valueOf(formula)));
    const hasStart = values.filter(({ name }) => startedState(keyOf(model, name) ?? "")).length > 1;
    for (const { name, formula, place } of values) {
      const key = keyOf(model, name);
      // A lone 0 or 1 sets up a special case, and a lone R_0 is a reproduction number.
      if (!key || (startedState(key) ? key !== name && !hasStart : !isRealistic)) continue;
      const first = given.get(key) ?? formula;
      given.set(key, first);
      const at = place ? `${place.source.name}:${position(place).line}` : model.file;
      if (durations.has(formula) && !divisors.has(key))
        warnings.set(
          key,
          `${at}: ${key} is printed as a length of time but multiplies like a rate; it is not inverted`,
        );
      if (valueOf(first) !== valueOf(formula))
        warnings.set(key, `${at}: ${key} is given another value here; ${valueOf(first)} is used`);
    }
  }
  const values = new Map([...given].filter(([key]) => !startedState(key)));
  const initial = new Map<string, Expr>();
  const start = (key: string, depth: number): Expr | undefined => {
    const formula = given.get(key) ?? symbolic.get(key);
    return formula && depth < 4
      ? substitute(formula, (name) => (values.has(name) ? sym(name) : start(keyOf(model, name) ?? "", depth + 1)))
      : undefined;
  };
  for (const state of model.states) {
    const formula = start(initialValueName(state), 0);
    if (formula && symbolsOf(formula).every((name) => model.parameters.includes(name))) initial.set(state, formula);
  }
  const unread = model.states.filter((state) => !initial.has(state));
  if (initial.size > 0 && unread.length > 0) {
    warnings.set("(0)", `${model.file}: no initial value was read for ${listNames(unread)}, so 0 is used`);
  }
  return revise(model, { values, initial, warnings: [...model.warnings, ...warnings.values()] });
}

/** Gives each system's model the values that belong to it. A listing belongs to the system whose names fit it best. */
export function addValues(
  text: DocumentText,
  chains: readonly Chain[],
  definitions: Definitions,
  passages: readonly Passage[],
): void {
  const chainsAt = new Map<number, Chain[]>();
  for (const chain of chains) {
    if (!chainsAt.get(text.offsets.get(chain.piece)!)?.push(chain))
      chainsAt.set(text.offsets.get(chain.piece)!, [chain]);
  }
  const listings = new Map<System, Listing[]>(passages.map(({ system }) => [system, []]));
  let current = 0;
  for (const listing of [...tablesOf(text, chainsAt), ...runsOf(text, chains, definitions)].sort(
    (a, b) => a.offset - b.offset,
  )) {
    while (
      current + 1 < passages.length &&
      text.offsets.get(chains[passages[current + 1].start].piece)! < listing.offset
    )
      current++;
    const near = [
      ...passages.slice(Math.max(0, current - 8), current + 1).reverse(),
      ...passages.slice(current + 1, current + 2),
    ];
    const fit = ({ model }: System): number =>
      model instanceof InputError ? 0 : listing.values.filter(({ name }) => keyOf(model, name)).length;
    const best = Math.max(...near.map(({ system }) => fit(system)));
    const owner = near.find(({ system }) => fit(system) === best)?.system;
    for (let system = best > 0 ? owner : undefined; system; system = system.parent) listings.get(system)?.push(listing);
  }
  for (const [system, own] of listings) {
    if (system.model instanceof InputError) continue;
    const symbolic = new Map<string, Expr>();
    for (const key of system.states.map((state) => initialValueName(state))) {
      const [definition] = definitions.near(key, system.chains[0], system.stretch);
      const reading = definition && definitions.read(definition.body, definition.chain, system.known, system.stretch);
      if (reading && !(reading instanceof InputError) && symbolsOf(reading.expr).length > 0)
        symbolic.set(key, reading.expr);
    }
    system.model = withValues(system.model, own, symbolic);
  }
}
