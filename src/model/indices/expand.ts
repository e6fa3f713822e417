// From a spec with families to one of scalars.
import { sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { children, comparedIn, mapChildren, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { InputError, type Place, type Source } from "../error.ts";
import type { Model } from "../model.ts";
import { didYouMean, freshName, initialName } from "../names.ts";
import type { Spec } from "../spec.ts";
import { startedState } from "../symbol.ts";
import { formulasOfData, mapData } from "./data.ts";
import { findFamilies, type Mention } from "./families.ts";
import { expandFlows } from "./flows.ts";
import { Expander } from "./formulas.ts";
import { findLabel, typedElement } from "./labels.ts";
import { expandData, expandLines, expandNames } from "./lines.ts";
import { elementParts, familyOfKey, type Families, type IndexDeclarations } from "./notation.ts";
import { IndexReader } from "./positions.ts";
import { constantsOf, resolveSets } from "./sets.ts";

const originOf = ({ file }: Spec, { sets }: IndexDeclarations): { file: string; source?: Source } => ({
  file,
  source: sets[0]?.place?.source,
});

/** The parts of a spec that hold formulas. */
const statedParts = (spec: Spec): Partial<Spec> => ({ ...spec, indices: undefined, places: undefined });

function mentionsIn(spec: Spec, { targets }: IndexDeclarations, reader: IndexReader): Mention[] {
  const stated = (keys: Iterable<string>, role: Mention["role"]): Mention[] =>
    [...keys].filter((key) => targets.has(key)).map((key) => ({ ...targets.get(key)!, role }));
  const mentions = [
    ...stated(spec.states, "state"),
    ...stated([...spec.values.keys(), ...spec.definitions.keys()], "value"),
  ];
  for (const formula of formulasOfData(statedParts(spec))) {
    visit(formula, (x) => {
      const parts = elementParts(x);
      if (parts) mentions.push({ ...parts, place: reader.where(x).place, role: "use" });
    });
  }
  return [...mentions, ...stated(spec.ranges.keys(), "use")];
}

/** The sets, the families and the sizes of a spec. */
function familiesOf(spec: Spec, indices: IndexDeclarations): Families {
  const named = new Map([...spec.values, ...spec.definitions]);
  const scalars = new Set([...spec.states, ...named.keys()].filter((name) => !indices.targets.has(name)));
  const sizes = new Map<string, number>();
  const fixSize = constantsOf(named, sizes);
  const sets = resolveSets(indices.sets, fixSize, spec.file);
  const taken = [...sets.keys()].find((name) => scalars.has(name));
  if (taken) {
    const where = { file: spec.file, place: spec.places.names.get(taken), hint: "rename one of the two" };
    throw new InputError(`${taken} is an index, and cannot be given another meaning`, where);
  }
  const reader = new IndexReader(sets, constantsOf(named), originOf(spec, indices));
  const mentions = mentionsIn(spec, indices, reader);
  const families = findFamilies(mentions, scalars, reader);
  for (const { family, indices: picks } of [...mentions, ...indices.targets.values()]) {
    for (const [k, x] of picks.entries()) {
      const axis = families.get(family)?.axes[k];
      const isLabel = axis && x.kind === "symbol" && findLabel(axis, x.name, { exactly: true }) !== undefined;
      if (!isLabel) symbolsOf(x).forEach(fixSize);
    }
  }
  return { sets, families, sizes };
}

/** Gives each initial value that a formula uses, such as I_young(0), a name, as a reader does for scalars. */
function withInitialNames(spec: Spec, started: ReadonlySet<string>): Spec {
  if (started.size === 0) return spec;
  const [values, initial, names] = [new Map(spec.values), new Map(spec.initial), new Map(spec.initialNames)];
  const places = new Map(spec.places.names);
  const states = spec.states.filter((state) => started.has(state));
  for (const state of states) {
    const name = freshName(initialName(state), (other) => values.has(other) || places.has(other));
    names.set(state, name);
    values.set(name, initial.get(state) ?? ZERO);
    initial.set(state, sym(name));
    const place = spec.places.initial?.get(state) ?? places.get(state);
    if (place) places.set(name, place);
  }
  function renamed(x: Expr): Expr {
    if (x.kind !== "symbol") return mapChildren(x, renamed);
    const name = names.get(startedState(x.name) ?? "");
    return name ? { ...x, name } : x;
  }
  const usesStart = (x: Expr): boolean =>
    x.kind === "symbol" ? startedState(x.name) !== undefined : children(x).some(usesStart);
  const formula = (x: Expr): Expr => (usesStart(x) ? renamed(x) : x);
  const parts = mapData(statedParts({ ...spec, values, initial, initialNames: names }), { formula });
  return { ...spec, ...parts, indices: spec.indices, places: { ...spec.places, names: places } };
}

/** Refuses an element without an equation, and a range, a change or a scenario of what cannot have one. */
function checkElements(spec: Spec, { families, sizes }: Families): void {
  const { file, places } = spec;
  const moved = new Set(spec.flows.flatMap(({ reactants, products }) => [...reactants.keys(), ...products.keys()]));
  for (const family of [...families.values()].filter(({ isState }) => isState)) {
    const idle = family.elements.findIndex((name) => !spec.equations.has(name) && !moved.has(name));
    if (idle < 0) continue;
    const element = typedElement(family, idle);
    const where = { file, place: places.names.get(family.elements[idle]), hint: `add ${element}' = …, which may be 0` };
    throw new InputError(`${element} has no equation`, where);
  }
  const hasTargets = spec.changes.length + spec.scenarios.size > 0;
  const used = hasTargets ? formulasOfData(statedParts(spec)).flatMap((x) => symbolsOf(x)) : [];
  const known = new Set([...used, ...spec.states, ...spec.values.keys(), ...spec.definitions.keys()]);
  function check(names: Iterable<string>, what: string, place: Place | undefined, mayBeDefined = false): void {
    for (const name of names) {
      const where = { file, place: place ?? places.ranges?.get(name) };
      if (sizes.has(name)) {
        throw new InputError(`${name} fixes the elements, and cannot ${what}`, {
          ...where,
          hint: `use --set ${name}=…`,
        });
      }
      if (!mayBeDefined && spec.definitions.has(name)) {
        throw new InputError(`${name} is defined by a formula, and cannot ${what}`, where);
      }
      if (place && !known.has(name))
        throw new InputError(`the model has no ${name}`, { ...where, hint: didYouMean(name, known) });
    }
  }
  check(spec.ranges.keys(), "have a range", undefined);
  for (const { assignments } of spec.changes) check(assignments.keys(), "change", places.changes);
  for (const [name, { values, changes }] of spec.scenarios) {
    check(values.keys(), "differ in a scenario", places.scenarios?.get(name), true);
    for (const { assignments } of changes) check(assignments.keys(), "change", places.scenarios?.get(name));
  }
}

/** The spec with every family written out, and with `expansion` set. Throws `InputError` where that cannot be done. */
export function expandIndices(spec: Spec): Spec {
  const { indices } = spec;
  if (!indices || spec.expansion) return spec;
  const { targets } = indices;
  const known = familiesOf(spec, indices);
  const expander = new Expander(known, originOf(spec, indices));
  const { states, equations, values, definitions, initial, ranges, flows, assumptions, infected, ...others } = spec;
  const { places, spellings, draws, ...rest } = others;

  const [names, starts, ranged] = [places.names, places.initial, places.ranges].map((map) => new Map(map));
  const spelt = new Map(spellings);
  for (const { family, place } of [...targets.values()].reverse()) if (place) names.set(family, place);
  for (const { name, elements } of known.families.values()) {
    const place = names.get(name);
    if (place) for (const scalar of elements) names.set(scalar, place);
  }
  const warnings = [...spec.warnings];
  const flowsByLine = expandFlows(flows, targets, expander, warnings);
  const named = [...values, ...definitions].filter(([name]) => !known.sizes.has(name));
  // In a `fit:` line, `beta[a]` and the bare `beta` stand for all the elements.
  const listed = (x: Expr): Expr[] =>
    x.kind === "symbol"
      ? expandNames([x.name], targets, expander).map(sym)
      : expander.bindings(expander.freeIndices(x)).map((binding) => expander.formula(x, { binding }));
  const fitting = rest.fitting && { fitting: { ...rest.fitting, fitted: rest.fitting.fitted.flatMap(listed) } };
  const written: Spec = {
    ...expandData({ ...rest, ...fitting, indices: undefined }, targets, expander),
    states: expandNames([...new Set(states.map(familyOfKey))], targets, expander),
    equations: expandLines(equations, targets, expander, names),
    // Only the expanded formula tells a value from a definition.
    values: expandLines(new Map(named), targets, expander, names),
    definitions: new Map(),
    initial: expandLines(initial, targets, expander, starts),
    ranges: expandLines(ranges, targets, expander, ranged),
    ...(draws && { draws: expandLines(draws, targets, expander, new Map()) }),
    flows: flowsByLine.flat(),
    assumptions: assumptions.flatMap((condition) => {
      const free = [...new Set(comparedIn(condition).flatMap((x) => expander.freeIndices(x)))];
      const all = expander.bindings(free).map((binding) => expander.condition(condition, { binding }));
      if (all.includes(false))
        throw new InputError("this assumption is false", { file: spec.file, place: places.assumptions });
      return all.filter((one) => typeof one !== "boolean");
    }),
    infected: infected && expandNames(infected, targets, expander),
    places: { ...places, names, initial: starts, ranges: ranged },
    spellings: spelt,
    indices,
    warnings,
  };
  const scalar = withInitialNames(written, expander.started);
  const isDefinition = ([, x]: [string, Expr]): boolean => x.kind !== "number" && symbolsOf(x).length > 0;
  const entries = [...scalar.values];
  const expanded = {
    ...scalar,
    values: new Map(entries.filter((entry) => !isDefinition(entry))),
    definitions: new Map(entries.filter(isDefinition)),
  };
  checkElements(expanded, known);
  const expansion: Model["expansion"] = { ...known, declared: spec, settings: [] };
  return { ...expanded, expansion };
}
