// From SBML to a model. SBML's formulas hold at time 0 or at all times; a model's hold at all times, so a quantity
// that varies gets a second name, such as S_0, wherever its value at time 0 is needed.
import { num, ONE, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { comparedIn, mapCondition, sizeOf, substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { statedFormulas } from "../../model/contents.ts";
import { InputError, type Place, type Source } from "../../model/error.ts";
import { mapFlow } from "../../model/flows.ts";
import { lower } from "../../model/lower.ts";
import type { Change, Model } from "../../model/model.ts";
import { canonicalName, initialName, listNames, variantSpelling } from "../../model/names.ts";
import { emptySpec, type Spec } from "../../model/spec.ts";
import { constantValues, namesBehind } from "../../model/values.ts";
import { modelFileSpec } from "../model-file/model-file.ts";
import { refusal } from "../places.ts";
import { dynamicLines } from "../../write/model-file.ts";
import { ANNOTATION } from "../../write/sbml.ts";
import { modelElement, unsupported } from "./document.ts";
import { changesOf, isAtGivenTimes, type Constants, type SbmlEvent } from "./events.ts";
import { MADE_UP, type Quantity } from "./quantities.ts";
import { readSbmlSystem, type SbmlSystem } from "./system.ts";
import { childOf, contentOf, readXml, type Element } from "./xml.ts";
import { statedScalars } from "../../write/stated.ts";
import { formatNeeded } from "../../model/format.ts";
import { holdsDelay } from "../../model/time/delays.ts";
import { conditionalChanges } from "./conditional.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";

/** The given names, and every name whose rule leads to one of them. */
function dependents(rules: ReadonlyMap<string, Expr>, names: Iterable<string>): Set<string> {
  const users = new Map<string, string[]>();
  for (const [name, formula] of rules) {
    for (const used of symbolsOf(formula)) {
      if (!users.has(used)) users.set(used, []);
      users.get(used)?.push(name);
    }
  }
  const found = new Set(names);
  for (const name of found) for (const user of users.get(name) ?? []) found.add(user);
  return found;
}

interface Formulas {
  /** Values and definitions. */
  readonly named: Map<string, Expr>;
  readonly initial: Map<string, Expr>;
  /** The name of each value at time 0 that has one. */
  readonly startNames: Map<string, string>;
  /** Parameters that events change and that start from a formula. Each starts from the number that it comes to. */
  readonly frozen: string[];
}

function formulasAtStart(system: SbmlSystem, changed: ReadonlySet<string>, varying: ReadonlySet<string>): Formulas {
  const { quantities, states, rules, starts } = system;
  const moving = dependents(rules, [TIME, ...states]);
  const [named, initial, startNames] = [new Map(rules), new Map<string, Expr>(), new Map<string, string>()];
  function startOf(name: string): Expr {
    if (name === TIME) return ZERO;
    if (!startNames.has(name)) startNames.set(name, quantities.fresh(initialName(name)));
    return sym(startNames.get(name)!);
  }
  const atStart = (x: Expr, unsteady: ReadonlySet<string>): Expr =>
    symbolsOf(x).some((name) => unsteady.has(name))
      ? substitute(x, (name) => (unsteady.has(name) ? startOf(name) : undefined))
      : x;

  const frozen: string[] = [];
  for (const [name, formula] of starts) {
    const isStartOfState =
      formula.kind === "symbol" && states.has(formula.name) && name.startsWith(initialName(formula.name));
    if (isStartOfState && !varying.has(name) && !startNames.has(formula.name)) startNames.set(formula.name, name);
  }
  const given = new Set(startNames.values());
  for (const [name, formula] of starts) {
    if (given.has(name)) continue;
    if (states.has(name)) initial.set(name, atStart(formula, moving));
    else if (changed.has(name) && symbolsOf(formula).length) frozen.push(name);
    else named.set(name, atStart(formula, varying));
  }
  for (const name of [...frozen, ...[...states].filter((state) => !starts.has(state))]) startOf(name);
  for (const [name, startName] of startNames) {
    const formula = rules.get(name) ?? starts.get(name);
    if (formula) named.set(startName, atStart(formula, varying));
    if (states.has(name)) initial.set(name, sym(startName));
  }
  return { named, initial, startNames, frozen };
}

/** COPASI refers to a constant through a copy, such as ModelValue_3. The copies give way to what they copy. */
function copiesIn(named: ReadonlyMap<string, Expr>, all: readonly Quantity[]): Map<string, Expr> {
  const isCopy = ({ element, initialAssignment, changed, rule }: Quantity): boolean =>
    MADE_UP.test(element.attributes.get("id") ?? "") && !!initialAssignment && !changed && !rule;
  const candidates = new Set(all.filter(isCopy).map(({ name }) => name));
  const copies = new Map<string, Expr>();
  for (const name of candidates) {
    const formula = named.get(name);
    if (formula?.kind === "symbol" && !candidates.has(formula.name)) copies.set(name, formula);
  }
  return copies;
}

function split(named: Iterable<[string, Expr]>): Pick<Model, "values" | "definitions"> {
  const [values, definitions] = [new Map<string, Expr>(), new Map<string, Expr>()];
  for (const [name, formula] of named) (symbolsOf(formula).length ? definitions : values).set(name, formula);
  return { values, definitions };
}

/** The spec without those of the `spare` values and definitions that nothing else rests on. */
function pruned(spec: Spec, spare: ReadonlySet<string>): Spec {
  const definitions = new Map([...spec.definitions].filter(([name]) => !spare.has(name)));
  const kept = statedFormulas({ ...spec, definitions }).map(({ formula }) => formula);
  const needed = namesBehind(spec, kept);
  const named = [...spec.values, ...spec.definitions].filter(([name]) => needed.has(name) || !spare.has(name));
  return { ...spec, ...split(named) };
}

/** The short definitions that depend on time, such as `day = t + 1`, each written out. A trigger may use them. */
function clocksOf({ definitions, delays }: Model): Map<string, Expr> {
  const clocks = new Map<string, Expr>();
  for (const [name, formula] of definitions) {
    if (delays?.has(name)) continue;
    const x = withClocksWrittenOut(formula, clocks);
    if (sizeOf(x) <= LONGEST_CLOCK && symbolsOf(x).includes(TIME)) clocks.set(name, x);
  }
  return clocks;
}

const LONGEST_CLOCK = 20;
const withClocksWrittenOut = (x: Expr, clocks: ReadonlyMap<string, Expr>): Expr =>
  sizeOf(x) > LONGEST_CLOCK ? x : substitute(x, (name) => clocks.get(name));

/** Changes at given times, if that is all that the events are. Otherwise each event is a change on a condition. */
function changesOfEvents(
  written: readonly SbmlEvent[],
  direct: (x: Expr) => Expr,
  clocks: ReadonlyMap<string, Expr>,
  constants: Constants,
): Change[] {
  const late = written.find(({ delay }) => delay && evaluate(direct(delay), () => NaN) !== 0);
  if (late) throw unsupported("an event with a delay", childOf(late.element, "delay") ?? late.element);
  const events = written.map(({ element, trigger, priority, assignments }) => ({
    element,
    trigger: mapCondition(trigger, direct),
    priority: priority && direct(priority),
    assignments: new Map([...assignments].map(([name, x]) => [name, direct(x)])),
  }));
  const timed = events.map((event) => ({
    ...event,
    trigger: mapCondition(event.trigger, (x) => withClocksWrittenOut(x, clocks)),
  }));
  const areTimed = timed.every(
    (event) => isAtGivenTimes(event, constants) && !comparedIn(event.trigger).some(holdsDelay),
  );
  return areTimed ? changesOf(timed, constants) : conditionalChanges(events, constants);
}

/** In SBML an initial assignment holds before time 0 too, so one that depends on time is a history. */
function historyOf({ states, rules, starts }: SbmlSystem, model: Element): Map<string, Expr> | undefined {
  const before = new Map([...rules, ...starts]);
  const [timed, ofStates] = [dependents(before, [TIME]), dependents(rules, states)];
  const delaying = dependents(
    rules,
    [...rules].flatMap(([name, x]) => (holdsDelay(x) ? name : [])),
  );
  const history = new Map<string, Expr>();
  for (const [name, x] of starts) {
    const uses = (names: ReadonlySet<string>): boolean => symbolsOf(x).some((used) => names.has(used));
    if (holdsDelay(x) || uses(delaying)) throw unsupported(`a delay in the initial assignment of ${name}`, model);
    if (!timed.has(name)) continue;
    if (!states.has(name) || uses(ofStates))
      throw unsupported(`a delay beside the initial assignment of ${name}, which depends on time,`, model);
    history.set(name, x);
  }
  return history.size > 0 ? history : undefined;
}

function describe(all: readonly Quantity[]): Pick<Model, "notes" | "spellings"> {
  const [glosses, spellings] = [[] as string[], new Map<string, string>()];
  for (const { element, name } of all) {
    const title = element.attributes.get("name");
    const spelling = title && canonicalName(title) === name && variantSpelling(title);
    if (spelling) spellings.set(name, spelling);
    if (title && title !== name && element.name === "species" && MADE_UP.test(name))
      glosses.push(`${name} is ${title}`);
  }
  return { notes: glosses.length ? [`${glosses.join("; ")}.`] : [], spellings };
}

function specOf(element: Element, file: string): Spec {
  const system = readSbmlSystem(element);
  const { quantities, states, equations, flows, rules, mustBeConstant } = system;
  const { all } = quantities;
  const changed = new Set(all.filter((quantity) => quantity.changed).map(({ name }) => name));
  const varying = dependents(rules, [TIME, ...states, ...changed]);
  for (const [formula, what, at] of mustBeConstant) {
    if (symbolsOf(formula).some((name) => varying.has(name))) throw unsupported(what, at);
  }

  const { named, initial, startNames, frozen } = formulasAtStart(system, changed, varying);
  const copies = copiesIn(named, all);
  const direct = (x: Expr): Expr => (copies.size ? substitute(x, (name) => copies.get(name)) : x);
  const allDirect = (map: ReadonlyMap<string, Expr>): Map<string, Expr> =>
    new Map([...map].filter(([name]) => !copies.has(name)).map(([name, x]) => [name, direct(x)]));
  const places = new Map<string, Place>(all.map(({ name, rule, element: { place } }) => [name, rule?.place ?? place]));
  for (const [name, startName] of startNames) places.set(startName, places.get(name)!);
  const draft: Spec = {
    ...emptySpec(file),
    title: element.attributes.get("name")?.replace(/\s+/g, " ") || undefined,
    states: [...states],
    equations: allDirect(equations),
    flows: flows.map((flow) => mapFlow(flow, direct)),
    ...split(allDirect(named)),
    initial: allDirect(initial),
    initialNames: new Map([...startNames].filter(([name]) => states.has(name))),
    places: { names: places, changes: system.events[0]?.element.place },
    ...(system.hasDelays && { delays: new Map(), history: historyOf(system, element) }),
    ...describe(all),
  };

  const unchanging = lower(draft);
  const valueOf = constantValues(unchanging);
  const values = new Map(draft.values);
  for (const name of frozen) {
    const value = valueOf(startNames.get(name)!);
    if (Number.isFinite(value)) values.set(name, num(value));
  }
  const constants = { varies: (name: string) => varying.has(name), valueOf, definitions: draft.definitions };
  const changes = changesOfEvents(system.events, direct, clocksOf(unchanging), constants);
  if (states.size === 0 && changes.length === 0 && rules.size === 0) {
    throw refusal("nothing in this model changes: it has no reaction, rule or event", element.place);
  }
  // A model needs a state, so one whose rules and events do all the work gets a clock.
  const clock = states.size === 0 ? quantities.fresh("clock") : undefined;
  const ticking = clock === undefined ? {} : { states: [clock], equations: new Map([[clock, ONE]]) };

  const isSpare = ({ element: { name } }: Quantity): boolean =>
    ["reaction", "speciesReference", "compartment"].includes(name);
  const spare = new Set([...all.filter(isSpare).map(({ name }) => name), ...startNames.values()]);
  const spec = pruned({ ...draft, ...ticking, values, changes }, spare);
  const apart = [...startNames.keys()].filter((name) => changed.has(name) && !states.has(name));
  const reason = `the starting value of ${listNames(apart)} is fixed as the file is read, because events change it`;
  const hint = "--set does not carry over between it and the initial assignments that it takes part in";
  return { ...spec, warnings: apart.length ? [new InputError(reason, { file, hint }).message] : [] };
}

/** What an SBML document of Level 2 or 3 states. Lines of a model file in episym's own annotation are added to it. */
export function sbmlSpec(source: Source): Spec {
  const element = modelElement(readXml(source));
  const spec = specOf(element, source.name);
  const annotation = childOf(element, "annotation")?.children.find(({ namespace }) => namespace === ANNOTATION);
  if (!annotation) return spec;
  const scalars = lower(spec);
  const text = [
    contentOf(annotation),
    `format: ${formatNeeded(scalars)}`,
    ...dynamicLines(statedScalars(scalars)),
  ].join("\n");
  const whole = modelFileSpec({ name: `${source.name} (annotation)`, text });
  return { ...whole, file: spec.file, title: spec.title, warnings: [...spec.warnings, ...whole.warnings] };
}

export const readSbml = (source: Source): Model => lower(sbmlSpec(source));
