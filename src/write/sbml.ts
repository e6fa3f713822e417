// SBML Level 3 Version 2. Flows are reactions. Any other state has a rate rule, so that its equation stays as written.
import { evaluate } from "../algebra/trees/evaluate.ts";
import { isZero, neg, num, ONE, sym, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { toText } from "../algebra/trees/text.ts";
import { mapChildren, symbolsOf, termsOfSum } from "../algebra/trees/walk.ts";
import { InputError } from "../model/error.ts";
import type { Delay, Model } from "../model/model.ts";
import { freshName, withVariantLetter } from "../model/names.ts";
import { analysisLines, noteLines } from "./model-file.ts";
import { refuseFeatures } from "../model/features.ts";
import { mapChange } from "../model/time/changes.ts";
import { mapFlow, plainNumber, type DeclaredFlow } from "../model/flows.ts";
import { statedScalars } from "./stated.ts";
import { pastLimit } from "../model/limits.ts";
import { delayed } from "../model/time/delays.ts";
import { piecewiseFormula, type TimeTable } from "../model/time/tables.ts";
import { eventsOf } from "./sbml-events.ts";
import { mathElement, mathMarkup, xmlList, xmlTag, xmlText, type XmlAttributes } from "./sbml-markup.ts";
import { startLines } from "./time-lines.ts";

/** The namespace of the annotation that holds the lines for which SBML has no place. */
export const ANNOTATION = "urn:episym:model-file:1";

const isNumeral = (x: Expr): boolean => /^-?[\d.]+(e[-+]?\d+)?$/.test(toText(x));

/** What stands in a `value` attribute. A formula is given by an initial assignment as well, and that prevails. */
function numeral(x: Expr | undefined): string | undefined {
  if (!x || symbolsOf(x).length) return undefined;
  if (isNumeral(x)) return toText(x);
  const value = evaluate(x, () => NaN);
  return Number.isFinite(value) ? `${value}` : undefined;
}

/** In SBML a name such as I_0 copies the state at time 0, where in a model the state starts from the name. */
function withStartsCopied(model: Model): Model {
  const [values, definitions, initial] = [new Map(model.values), new Map(model.definitions), new Map(model.initial)];
  const parameters = new Set(model.parameters);
  for (const [state, name] of model.initialNames ?? []) {
    const formula = values.get(name) ?? definitions.get(name);
    if (!formula) continue;
    initial.set(state, formula);
    values.set(name, sym(state));
    definitions.delete(name);
    parameters.add(name);
  }
  return { ...model, parameters: [...parameters], values, definitions, initial };
}

/** A species cannot have both reactions and a rate rule, so each further term of its equation is a flow in or out. */
function flowsOfTerms(state: string, equation: Expr): DeclaredFlow[] {
  const [one, none] = [new Map([[state, ONE]]), new Map<string, Expr>()];
  return (isZero(equation) ? [] : termsOfSum(equation)).map((term) =>
    term.kind === "negation"
      ? { reactants: one, products: none, rate: neg(term) }
      : { reactants: none, products: one, rate: term },
  );
}

/** The reactions, and a rule for each coefficient that is a formula. */
function reactionsOf(
  flows: readonly DeclaredFlow[],
  states: ReadonlySet<string>,
  names: ReadonlySet<string>,
): { reactions: string[][]; coefficients: [string, Expr][] } {
  const coefficients: [string, Expr][] = [];
  const fresh = (id: string): string => freshName(id, (name) => names.has(name));
  function reference([species, count]: [string, Expr]): string[] {
    if (plainNumber(count) && isNumeral(count))
      return xmlTag("speciesReference", { species, stoichiometry: toText(count), constant: true });
    const id = fresh(`share${coefficients.length + 1}`);
    coefficients.push([id, count]);
    return xmlTag("speciesReference", { id, species, constant: false });
  }
  const reactions = flows.map(({ reactants, products, rate }, i) => {
    const modifiers = symbolsOf(rate).filter((name) => states.has(name) && !reactants.has(name) && !products.has(name));
    return xmlTag("reaction", { id: fresh(`flow${i + 1}`), reversible: false }, [
      ...xmlList("listOfReactants", Array.from(reactants, reference)),
      ...xmlList("listOfProducts", Array.from(products, reference)),
      ...xmlList(
        "listOfModifiers",
        modifiers.map((species) => xmlTag("modifierSpeciesReference", { species })),
      ),
      ...xmlTag("kineticLaw", {}, mathElement(mathMarkup(rate))),
    ]);
  });
  return { reactions, coefficients };
}

/** A table of more rows gives a formula that is too long to read back. */
const MOST_ROWS = 3_000;

/** The model with each table as a definition, and each delayed value as the call that SBML has for it. */
function inTermsOfSbml(model: Model): Model {
  refuseFeatures(model, "SBML, whose time starts at 0,", ["a start other than 0"]);
  refuseFeatures(model, "the SBML that episym reads", ["a change after a wait"]);
  const { file, places, tables = new Map<string, TimeTable>(), delays = new Map<string, Delay>() } = model;
  if (model.history && delays.size > 0) {
    throw new InputError("SBML cannot hold a history apart from the initial values", { file, place: places.history });
  }
  if (tables.size + delays.size === 0) return model;
  const called = (x: Expr): Expr => {
    const delay = x.kind === "symbol" ? delays.get(x.name) : undefined;
    return delay ? delayed(sym(delay.of), delay.lag) : mapChildren(x, called);
  };
  const definitions = new Map(
    [...model.definitions].flatMap(([name, x]) => (delays.has(name) ? [] : [[name, called(x)] as const])),
  );
  for (const [name, { shape, times, values }] of tables) {
    if (times.length > MOST_ROWS)
      throw pastLimit(`the table of ${name} is too long for SBML`, MOST_ROWS, "rows", { file });
    definitions.set(name, piecewiseFormula(shape, times.map(num), values.map(num)));
  }
  return {
    ...model,
    definitions,
    parameters: model.parameters.filter((name) => !tables.has(name)),
    values: new Map([...model.values].filter(([name]) => !tables.has(name))),
    equations: model.equations.map(called),
    flows: model.flows.map((flow) => mapFlow(flow, called)),
    changes: model.changes.map((change) => mapChange(change, called)),
  };
}

/** A model as an SBML document. What SBML has no place for goes into an annotation, which episym reads back. */
export function writeSbml(given: Model, extraLines: readonly string[] = []): string {
  const model = inTermsOfSbml(given);
  const { states } = model;
  const { parameters, definitions, values, initial } = withStartsCopied(model);
  const names = new Set([...states, ...parameters, ...definitions.keys()]);
  const [compartment, modelId] = ["population", "model"].map((id) => freshName(id, (name) => names.has(name)));
  const changed = new Set(model.changes.flatMap(({ assignments }) => [...assignments.keys()]));
  const named = (id: string): XmlAttributes => ({ id, name: withVariantLetter(id, model.spellings.get(id)) });
  const species = { compartment, hasOnlySubstanceUnits: true, boundaryCondition: false, constant: false };
  const formulas = (name: string, key: string, entries: readonly [string, Expr][]): string[][] =>
    entries.map(([id, x]) => xmlTag(name, { [key]: id }, mathElement(mathMarkup(x))));
  const notes = model.notes.map((note) => `<p>${xmlText(note)}</p>`);
  // Plots and checks may use indices, which SBML has not.
  const stated = { ...statedScalars(model), directives: model.expansion ? [] : model.directives };
  const declared = model.flows.filter(({ reactants, products }) => reactants.size + products.size > 0);
  const moved = new Set(declared.flatMap(({ reactants, products }) => [...reactants.keys(), ...products.keys()]));
  const further = [...stated.equations].flatMap(([state, x]) => (moved.has(state) ? flowsOfTerms(state, x) : []));
  const { reactions, coefficients } = reactionsOf([...declared, ...further], new Set(states), names);
  const lines = [
    ...noteLines(model),
    ...startLines(model),
    ...analysisLines({ ...stated, delays: given.delays }),
    ...extraLines,
  ];
  const annotation = `<episym:lines xmlns:episym="${ANNOTATION}">\n${xmlText(lines.join("\n"))}\n</episym:lines>`;
  const contents = [
    ...(notes.length ? xmlTag("notes", {}, xmlTag("body", { xmlns: "http://www.w3.org/1999/xhtml" }, notes)) : []),
    ...(lines.length ? xmlTag("annotation", {}, [annotation]) : []),
    ...xmlList("listOfCompartments", [
      xmlTag("compartment", { id: compartment, spatialDimensions: 3, size: 1, constant: true }),
    ]),
    ...xmlList(
      "listOfSpecies",
      states.map((id) =>
        xmlTag("species", { ...named(id), initialAmount: numeral(initial.get(id) ?? ZERO), ...species }),
      ),
    ),
    ...xmlList("listOfParameters", [
      ...parameters.map((id) =>
        xmlTag("parameter", { ...named(id), value: numeral(values.get(id)), constant: !changed.has(id) }),
      ),
      ...[...definitions.keys()].map((id) => xmlTag("parameter", { ...named(id), constant: false })),
    ]),
    ...xmlList(
      "listOfInitialAssignments",
      formulas(
        "initialAssignment",
        "symbol",
        [...values, ...initial].filter(([, x]) => !isNumeral(x)),
      ),
    ),
    ...xmlList("listOfRules", [
      ...formulas("assignmentRule", "variable", [...definitions, ...coefficients]),
      ...formulas(
        "rateRule",
        "variable",
        [...stated.equations].filter(([state]) => !moved.has(state)),
      ),
    ]),
    ...xmlList("listOfReactions", reactions),
    ...xmlList("listOfEvents", eventsOf(model)),
  ];
  const root = { xmlns: "http://www.sbml.org/sbml/level3/version2/core", level: 3, version: 2 };
  const document = xmlTag("sbml", root, xmlTag("model", { id: modelId, name: model.title }, contents));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${document.join("\n")}\n`;
}
