// SBML Level 3 Version 2. Flows are reactions. Any other state has a rate rule, so that its equation stays as written.
import { evaluate } from "../algebra/trees/evaluate.ts";
import { isZero, neg, ONE, sym, TIME, ZERO, type Condition, type Expr } from "../algebra/trees/expr.ts";
import { functionNamed, modByFloor } from "../algebra/trees/functions.ts";
import { toText } from "../algebra/trees/text.ts";
import { symbolsOf, termsOfSum } from "../algebra/trees/walk.ts";
import { InputError } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { freshName, withVariantLetter } from "../model/names.ts";
import { constantValues, namesBehind } from "../model/values.ts";
import { analysisLines, noteLines } from "./model-file.ts";
import { refuseFeatures } from "../model/features.ts";
import { isScheduled, type ScheduledChange } from "../model/time/changes.ts";
import { plainNumber, type DeclaredFlow } from "../model/flows.ts";
import { statedScalars } from "./stated.ts";

/** The namespace of the annotation that holds the lines for which SBML has no place. */
export const ANNOTATION = "urn:episym:model-file:1";

const OPERATORS = { "<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq" } as const;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** A text inside XML. What XML cannot hold at all becomes a space. */
const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => ENTITIES[character]).replace(/(?![\n\t])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");

type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

function tag(name: string, attributes: Attributes, contents: readonly string[] = []): string[] {
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const head = `<${name}${pairs.map(([key, value]) => ` ${key}="${escaped(`${value}`)}"`).join("")}`;
  return contents.length ? [`${head}>`, ...contents.map((line) => `  ${line}`), `</${name}>`] : [`${head}/>`];
}

const list = (name: string, items: readonly string[][]): string[] => (items.length ? tag(name, {}, items.flat()) : []);
const apply = (operator: string, args: readonly string[]): string => `<apply><${operator}/>${args.join("")}</apply>`;

function conditionMarkup(condition: Condition): string {
  if (condition.kind === "not") return apply("not", [conditionMarkup(condition.operand)]);
  if (condition.kind !== "comparison") return apply(condition.kind, condition.parts.map(conditionMarkup));
  return apply(OPERATORS[condition.relation], [condition.left, condition.right].map(markup));
}

function numberMarkup(text: string): string {
  const [top, bottom] = text.split("/");
  if (bottom) return apply("divide", [top, bottom].map(numberMarkup));
  const [mantissa, exponent] = text.split("e");
  return exponent ? `<cn type="e-notation">${mantissa}<sep/>${Number(exponent)}</cn>` : `<cn>${text}</cn>`;
}

function callMarkup(name: string, args: readonly Expr[]): string {
  if (name === "pi") return "<pi/>";
  if (name === "mod") return markup(modByFloor(args[0], args[1]));
  return apply(functionNamed(name)?.mathml ?? name, args.map(markup));
}

function markup(x: Expr): string {
  switch (x.kind) {
    case "number":
      return numberMarkup(toText(x));
    case "symbol":
      return x.name === TIME
        ? '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'
        : `<ci>${escaped(x.name)}</ci>`;
    case "sum":
      return apply("plus", x.terms.map(markup));
    case "negation":
      return apply("minus", [markup(x.operand)]);
    case "product":
      return apply("times", x.factors.map(markup));
    case "quotient":
      return apply("divide", [x.numerator, x.denominator].map(markup));
    case "power":
      return apply("power", [x.base, x.exponent].map(markup));
    case "call":
      return callMarkup(x.name, x.args);
    case "if": {
      const piece = `<piece>${markup(x.then)}${conditionMarkup(x.condition)}</piece>`;
      return `<piecewise>${piece}<otherwise>${markup(x.otherwise)}</otherwise></piecewise>`;
    }
    case "matrix":
      throw new TypeError("a model holds no matrix");
  }
}

const math = (content: string): string[] => tag("math", { xmlns: "http://www.w3.org/1998/Math/MathML" }, [content]);
const isNumeral = (x: Expr): boolean => /^-?[\d.]+(e[-+]?\d+)?$/.test(toText(x));

/** What stands in a `value` attribute. A formula is given by an initial assignment as well, and that prevails. */
function numeral(x: Expr | undefined): string | undefined {
  if (!x || symbolsOf(x).length) return undefined;
  if (isNumeral(x)) return toText(x);
  const value = evaluate(x, () => NaN);
  return Number.isFinite(value) ? `${value}` : undefined;
}

/** The changes, with those at one time made one. SBML leaves the order of such events open. */
function separateChanges(model: Model, changed: ReadonlySet<string>): ScheduledChange[] {
  const refuse = (reason: string): InputError =>
    new InputError(`SBML cannot hold ${reason}`, { place: model.places.changes, file: model.file });
  const valueOf = constantValues(model);
  const byTime = new Map<string, ScheduledChange>();
  const written = new Map<number | string, Map<string, string>>();
  for (const { time, assignments } of model.changes.filter(isScheduled)) {
    const moved = [...namesBehind(model, [time])].find((name) => changed.has(name));
    if (moved) throw refuse(`a change whose time depends on ${moved}, which changes too`);
    const [text, value] = [toText(time), evaluate(time, valueOf)];
    const moment = Number.isNaN(value) ? text : value;
    const earlier = written.get(moment) ?? new Map<string, string>();
    const clash =
      [...namesBehind(model, assignments.values())].find((name) => earlier.has(name)) ??
      [...assignments.keys()].find((name) => (earlier.get(name) ?? text) !== text);
    if (clash) throw refuse(`two changes at one time of which the second depends on the first, through ${clash}`);
    for (const name of assignments.keys()) earlier.set(name, text);
    written.set(moment, earlier);
    byTime.set(text, { time, assignments: new Map([...(byTime.get(text)?.assignments ?? []), ...assignments]) });
  }
  return [...byTime.values()];
}

function event({ time, assignments }: ScheduledChange): string[] {
  const trigger = conditionMarkup({ kind: "comparison", relation: ">=", left: sym(TIME), right: time });
  const items = [...assignments].map(([variable, x]) => tag("eventAssignment", { variable }, math(markup(x))));
  return tag("event", { useValuesFromTriggerTime: true }, [
    ...tag("trigger", { initialValue: false, persistent: true }, math(trigger)),
    ...list("listOfEventAssignments", items),
  ]);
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
      return tag("speciesReference", { species, stoichiometry: toText(count), constant: true });
    const id = fresh(`share${coefficients.length + 1}`);
    coefficients.push([id, count]);
    return tag("speciesReference", { id, species, constant: false });
  }
  const reactions = flows.map(({ reactants, products, rate }, i) => {
    const modifiers = symbolsOf(rate).filter((name) => states.has(name) && !reactants.has(name) && !products.has(name));
    return tag("reaction", { id: fresh(`flow${i + 1}`), reversible: false }, [
      ...list("listOfReactants", Array.from(reactants, reference)),
      ...list("listOfProducts", Array.from(products, reference)),
      ...list(
        "listOfModifiers",
        modifiers.map((species) => tag("modifierSpeciesReference", { species })),
      ),
      ...tag("kineticLaw", {}, math(markup(rate))),
    ]);
  });
  return { reactions, coefficients };
}

/** A model as an SBML document. What SBML has no place for goes into an annotation, which episym reads back. */
export function writeSbml(model: Model, extraLines: readonly string[] = []): string {
  refuseFeatures(model, "writing SBML", [
    "a start other than 0",
    "a rate from a table",
    "a repeating change",
    "a change on a condition",
    "a delay",
  ]);
  const { states } = model;
  const { parameters, definitions, values, initial } = withStartsCopied(model);
  const names = new Set([...states, ...parameters, ...definitions.keys()]);
  const [compartment, modelId] = ["population", "model"].map((id) => freshName(id, (name) => names.has(name)));
  const changed = new Set(model.changes.flatMap(({ assignments }) => [...assignments.keys()]));
  const named = (id: string): Attributes => ({ id, name: withVariantLetter(id, model.spellings.get(id)) });
  const species = { compartment, hasOnlySubstanceUnits: true, boundaryCondition: false, constant: false };
  const formulas = (name: string, key: string, entries: readonly [string, Expr][]): string[][] =>
    entries.map(([id, x]) => tag(name, { [key]: id }, math(markup(x))));
  const notes = model.notes.map((note) => `<p>${escaped(note)}</p>`);
  // Plots and checks may use indices, which SBML has not.
  const stated = { ...statedScalars(model), directives: model.expansion ? [] : model.directives };
  const declared = model.flows.filter(({ reactants, products }) => reactants.size + products.size > 0);
  const moved = new Set(declared.flatMap(({ reactants, products }) => [...reactants.keys(), ...products.keys()]));
  const further = [...stated.equations].flatMap(([state, x]) => (moved.has(state) ? flowsOfTerms(state, x) : []));
  const { reactions, coefficients } = reactionsOf([...declared, ...further], new Set(states), names);
  const lines = [...noteLines(model), ...analysisLines(stated), ...extraLines];
  const annotation = `<episym:lines xmlns:episym="${ANNOTATION}">\n${escaped(lines.join("\n"))}\n</episym:lines>`;
  const contents = [
    ...(notes.length ? tag("notes", {}, tag("body", { xmlns: "http://www.w3.org/1999/xhtml" }, notes)) : []),
    ...(lines.length ? tag("annotation", {}, [annotation]) : []),
    ...list("listOfCompartments", [
      tag("compartment", { id: compartment, spatialDimensions: 3, size: 1, constant: true }),
    ]),
    ...list(
      "listOfSpecies",
      states.map((id) => tag("species", { ...named(id), initialAmount: numeral(initial.get(id) ?? ZERO), ...species })),
    ),
    ...list("listOfParameters", [
      ...parameters.map((id) =>
        tag("parameter", { ...named(id), value: numeral(values.get(id)), constant: !changed.has(id) }),
      ),
      ...[...definitions.keys()].map((id) => tag("parameter", { ...named(id), constant: false })),
    ]),
    ...list(
      "listOfInitialAssignments",
      formulas(
        "initialAssignment",
        "symbol",
        [...values, ...initial].filter(([, x]) => !isNumeral(x)),
      ),
    ),
    ...list("listOfRules", [
      ...formulas("assignmentRule", "variable", [...definitions, ...coefficients]),
      ...formulas(
        "rateRule",
        "variable",
        [...stated.equations].filter(([state]) => !moved.has(state)),
      ),
    ]),
    ...list("listOfReactions", reactions),
    ...list("listOfEvents", separateChanges(model, changed).map(event)),
  ];
  const root = { xmlns: "http://www.sbml.org/sbml/level3/version2/core", level: 3, version: 2 };
  const document = tag("sbml", root, tag("model", { id: modelId, name: model.title }, contents));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${document.join("\n")}\n`;
}
