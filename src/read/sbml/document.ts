// The parts of an SBML document. Whatever could bear on the dynamics and is not supported is refused here, by name.
import type { InputError } from "../../model/error.ts";
import { refusal } from "../places.ts";
import { childOf, type Element } from "./xml.ts";

export const unsupported = (what: string, { place }: Element, hint?: string): InputError =>
  refusal(`${what} is not supported`, place, hint);

const REFERENCES = "speciesReference";

/** The elements that each may hold, besides notes and annotations. Those that hold none are left out. */
const CONTENTS: ReadonlyMap<string, string[]> = new Map(
  Object.entries({
    sbml: "model",
    model:
      "listOfFunctionDefinitions listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments " +
      "listOfRules listOfConstraints listOfReactions listOfEvents",
    listOfFunctionDefinitions: "functionDefinition",
    listOfCompartments: "compartment",
    listOfSpecies: "species",
    listOfParameters: "parameter",
    listOfLocalParameters: "localParameter",
    listOfInitialAssignments: "initialAssignment",
    listOfRules: "assignmentRule rateRule",
    listOfReactions: "reaction",
    reaction: "listOfReactants listOfProducts listOfModifiers kineticLaw",
    listOfReactants: REFERENCES,
    listOfProducts: REFERENCES,
    listOfModifiers: "modifierSpeciesReference",
    speciesReference: "stoichiometryMath",
    kineticLaw: "math listOfParameters listOfLocalParameters",
    listOfEvents: "event",
    event: "trigger delay priority listOfEventAssignments",
    listOfEventAssignments: "eventAssignment",
    ...Object.fromEntries(
      "functionDefinition initialAssignment assignmentRule rateRule stoichiometryMath trigger delay priority eventAssignment"
        .split(" ")
        .map((name) => [name, "math"]),
    ),
  }).map(([name, contents]) => [name, contents.split(" ")]),
);

/** What has no bearing on any number. SBML's units describe quantities, and never convert them. */
const DESCRIPTIVE = new Set([
  "notes",
  "annotation",
  "listOfUnitDefinitions",
  "listOfCompartmentTypes",
  "listOfSpeciesTypes",
]);

const IN_WORDS = new Map([
  ["algebraicRule", "an algebraic rule"],
  ["constraint", "a constraint"],
]);

export function flag(element: Element, name: string, otherwise: boolean): boolean {
  const value = element.attributes.get(name);
  if (value === undefined) return otherwise;
  if (/^(true|false|0|1)$/.test(value)) return value === "true" || value === "1";
  throw refusal(`${name} must be true or false`, element.place);
}

export function attribute(element: Element, name: string): string {
  const value = element.attributes.get(name);
  if (!value) throw refusal(`this ${element.name} has no ${name}`, element.place);
  return value;
}

/** The element, if it holds a formula. In Level 3 Version 2 one without a formula has no effect. */
export const withMath = (element: Element | undefined): Element | undefined =>
  childOf(element, "math")?.children.length ? element : undefined;

/** The items of a list such as `listOfSpecies`. */
export const listOf = (element: Element | undefined, list: string): Element[] =>
  childOf(element, list)?.children.filter(({ name }) => CONTENTS.get(list)?.includes(name)) ?? [];

function checkContents(element: Element, optional: ReadonlySet<string>): void {
  const seen = new Set<string>();
  for (const child of element.children) {
    if (DESCRIPTIVE.has(child.name) || optional.has(child.namespace)) continue;
    if (!CONTENTS.get(element.name)?.includes(child.name)) {
      throw unsupported(IN_WORDS.get(child.name) ?? `the element ${child.name} inside ${element.name}`, child);
    }
    if (seen.has(child.name) && !element.name.startsWith("listOf"))
      throw refusal(`this is a second ${child.name}`, child.place);
    seen.add(child.name);
    if (child.name === "reaction" && flag(child, "fast", false)) throw unsupported("a fast reaction", child);
    if (child.name !== "math") checkContents(child, optional);
  }
}

/** The `model` element of a document that has only what episym supports. */
export function modelElement(root: Element): Element {
  if (root.name !== "sbml") throw refusal(`this is not SBML: its root element is ${root.name}`, root.place);
  const level = attribute(root, "level");
  if (level !== "2" && level !== "3") throw unsupported(`SBML Level ${level}`, root, "convert it to Level 2 or 3");
  const optional = new Set<string>();
  for (const name of root.attributes.keys()) {
    const prefix = /^(.+):required$/.exec(name)?.[1];
    if (!prefix) continue;
    const namespace = root.attributes.get(`xmlns:${prefix}`) ?? "";
    const title = /level3\/version\d\/(\w+)\//.exec(namespace)?.[1] ?? prefix;
    if (flag(root, name, true) || title === "fbc") throw unsupported(`the SBML package ${title}`, root);
    optional.add(namespace);
  }
  checkContents(root, optional);
  const model = childOf(root, "model");
  if (!model) throw refusal("this SBML document has no model", root.place);
  return model;
}
