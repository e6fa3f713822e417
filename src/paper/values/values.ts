// Gives each system of a document the values of its parameters and its initial state.
import { div, num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { InputError, position } from "../../model/error.ts";
import { revise } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { initialValueName, startedState } from "../../model/symbol.ts";
import type { DocumentTree } from "../../read/document/tree.ts";
import type { Chain } from "../systems/chains.ts";
import type { Definitions } from "../systems/definitions.ts";
import { shapeNamer } from "../systems/shapes.ts";
import type { Passage, System } from "../systems/systems.ts";
import type { Entry } from "./names.ts";
import { decimalMarkOf, isRange, numberAtStart, valueOf, type DecimalMark, type PrintedNumber } from "./number.ts";
import { proseEntries } from "./prose.ts";
import { tableEntries } from "./tables.ts";

/** One without a number is printed as a range. */
interface Value extends Entry {
  readonly number?: PrintedNumber;
}

/** Values that are printed together, and so belong to one system. */
interface Listing {
  readonly values: Value[];
  readonly offset: number;
  readonly isTable: boolean;
}

/** In characters. Values in prose that are further apart are not of one listing. */
const LONGEST_GAP = 300;

function valuesOf(entries: readonly Entry[], mark: DecimalMark): Value[] {
  return entries.flatMap((entry) => {
    const number = numberAtStart(entry.text, mark);
    if (!number) return isRange(entry.text) ? [entry] : [];
    if (!entry.isInverse) return [{ ...entry, number }];
    if (valueOf(number.formula) === 0) return [];
    return [{ ...entry, number: { ...number, formula: div(num(1), number.formula), isDuration: false } }];
  });
}

function listingsOf({ tables, formulas }: DocumentTree, chains: readonly Chain[]): Listing[] {
  const nameAt = shapeNamer(chains);
  const shaped = (entries: Entry[]): Entry[] => entries.map((x) => ({ ...x, name: nameAt(x.name, x.place) }));
  const [tabled, written] = [tables.map(tableEntries).map(shaped), shaped(proseEntries(formulas))];
  const mark = decimalMarkOf([...tabled.flat(), ...written].map(({ text }) => text));
  const runs: Listing[] = [];
  for (const value of valuesOf(written, mark)) {
    const last = runs.at(-1)?.values;
    if (last && value.offset - last[last.length - 1].offset <= LONGEST_GAP) last.push(value);
    else runs.push({ values: [value], offset: value.offset, isTable: false });
  }
  const listed = tabled.map((entries, i) => ({
    values: valuesOf(entries, mark),
    offset: tables[i].offset,
    isTable: true,
  }));
  return [...listed, ...runs].sort((a, b) => a.offset - b.offset);
}

/** The key in `values` or `initial` that a printed name stands for: `S(0)` for `S(0)` and for `S_0`. */
function keyOf(model: Model, name: string): string | undefined {
  if (model.parameters.includes(name)) return name;
  const state = /^(.*?)(?:\(0\)|_0|(?<=_\w+)0)$/.exec(name)?.[1];
  return state !== undefined && model.states.includes(state) ? initialValueName(state) : undefined;
}

/** The names that a model divides by or takes a function of, which may be lengths of time. */
function divisorsOf(model: Model): Set<string> {
  const divisors = new Set<string>();
  for (const x of [...model.equations, ...model.definitions.values()]) {
    visit(x, (node) => {
      if (node.kind === "quotient") symbolsOf(node.denominator).forEach((name) => divisors.add(name));
      if (["call", "power", "if"].includes(node.kind)) symbolsOf(node).forEach((name) => divisors.add(name));
    });
  }
  return divisors;
}

/** The values of each key, the one to use first: a table's before those in prose, and a sure one before one in doubt. */
function candidatesOf(model: Model, listings: readonly Listing[]): Map<string, Value[]> {
  const candidates = new Map<string, Value[]>();
  const isOwnName = (name = ""): boolean => model.parameters.includes(name) || model.states.includes(name);
  for (const { values, isTable } of listings.toSorted((a, b) => Number(b.isTable) - Number(a.isTable))) {
    const isRealistic = isTable || values.some(({ number }) => number && ![0, 1].includes(valueOf(number.formula)));
    const starts = values.filter(({ name }) => startedState(keyOf(model, name) ?? "") && keyOf(model, name) !== name);
    const hasStart = new Set(starts.map(({ name }) => name)).size > 1;
    for (const value of values) {
      const key = keyOf(model, value.name);
      if (!key || isOwnName(value.number?.unitLetter)) continue;
      // A lone 0 or 1 sets up a special case, and a lone R_0 is a reproduction number.
      const isMeant = startedState(key) ? key === value.name || hasStart : isRealistic;
      if (isMeant && !candidates.get(key)?.push(value)) candidates.set(key, [value]);
    }
  }
  const rank = ({ number, doubt }: Value): number => (number ? Number(doubt !== undefined) : 2);
  for (const values of candidates.values()) values.sort((a, b) => rank(a) - rank(b));
  return candidates;
}

/** What a user must know of the value that is used for a key. */
function warningOn(key: string, [value, ...others]: readonly Value[], divisors: ReadonlySet<string>): string[] {
  const at = ({ place }: Value): string => `${place.source.name}:${position(place).line}`;
  const { number } = value;
  if (!number) return [`${at(value)}: ${key} is printed as a range, so it is given no value`];
  const used = valueOf(number.formula);
  const rival = others.find((other) => other.number && valueOf(other.number.formula) !== used);
  const isMisused = number.isDuration && !divisors.has(key);
  return [
    ...[number.doubt, value.doubt].flatMap((doubt) => (doubt ? `${at(value)}: for ${key}, ${doubt}` : [])),
    ...(isMisused
      ? [`${at(value)}: ${key} is printed as a length of time but multiplies like a rate; it is not inverted`]
      : []),
    ...(rival ? [`${at(rival)}: ${key} is given another value here; ${used} is used`] : []),
  ];
}

function withValues(model: Model, listings: readonly Listing[], symbolic: ReadonlyMap<string, Expr>): Model {
  const [candidates, divisors] = [candidatesOf(model, listings), divisorsOf(model)];
  const numbers = [...candidates].flatMap(([key, [{ number }]]) => (number ? [[key, number] as const] : []));
  const given = new Map(numbers.map(([key, { formula }]) => [key, formula]));
  const warnings = [...candidates].flatMap(([key, values]) => warningOn(key, values, divisors));
  const times = [...new Set(numbers.flatMap(([, { time }]) => time ?? []))];
  if (times.length > 1) {
    warnings.push(
      `${model.file}: the values are printed in ${listNames(times.map((time) => `${time}s`))}, and are not converted`,
    );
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
    warnings.push(`${model.file}: no initial value was read for ${listNames(unread)}, so 0 is used`);
  }
  return revise(model, { values, initial, warnings: [...model.warnings, ...warnings] });
}

/** For a system without values of its own, the first table that has all its parameters. */
function borrowed({ parameters }: Model, listings: readonly Listing[]): Listing[] {
  const hasAll = ({ values }: Listing): boolean =>
    parameters.every((name) => values.some((value) => value.name === name));
  const table = parameters.length > 2 ? listings.find((listing) => listing.isTable && hasAll(listing)) : undefined;
  return table ? [table] : [];
}

/** Gives each system's model the values that belong to it. A listing belongs to the system whose names fit it best. */
export function addValues(
  document: DocumentTree,
  chains: readonly Chain[],
  definitions: Definitions,
  passages: readonly Passage[],
): void {
  const listings = new Map<System, Listing[]>(passages.map(({ system }) => [system, []]));
  let current = 0;
  const all = passages.length === 0 ? [] : listingsOf(document, chains);
  for (const listing of all) {
    while (current + 1 < passages.length && chains[passages[current + 1].start].piece.offset <= listing.offset)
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
    system.model = withValues(system.model, own.length > 0 ? own : borrowed(system.model, all), symbolic);
  }
}
