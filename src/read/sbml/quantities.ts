// Everything that has a value in an SBML model, with the name that it takes in episym.
import { div, isOne, ONE, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { LIMITS } from "../../model/limits.ts";
import { canonicalName, didYouMean, freshName, isName } from "../../model/names.ts";
import { isBuiltIn } from "../formula/formula.ts";
import { refusal } from "../places.ts";
import { asciiName } from "../formula/tokens.ts";
import { attribute, flag, listOf, withMath } from "./document.ts";
import { readXmlNumber, type IdScope } from "./math.ts";
import { childOf, type Element } from "./xml.ts";

export interface Quantity {
  /** A compartment, a species, a parameter, a reaction or a species reference. */
  readonly element: Element;
  readonly name: string;
  rule?: Element;
  initialAssignment?: Element;
  /** Whether an event assigns to it. */
  changed?: boolean;
}

/** Ids that a program made up. A parameter with such an id goes by its `name` instead. */
export const MADE_UP = /^((parameter|species|ModelValue|Metabolite|Compartment)_\d+|mw[\da-f_]{20,})$/;

const referencesOf = (reaction: Element): Element[] => [
  ...listOf(reaction, "listOfReactants"),
  ...listOf(reaction, "listOfProducts"),
];

/** The number in an attribute. NaN is how some programs write that there is none. */
export function numberAttribute(element: Element, name: string): Expr | undefined {
  const text = element.attributes.get(name);
  return text === undefined || text === "NaN" ? undefined : readXmlNumber(text, element);
}

/** Whether a compartment has no dimensions. Its species stand for their amounts. */
export const isPoint = ({ element }: Quantity): boolean => Number(element.attributes.get("spatialDimensions")) === 0;

export class Quantities {
  private readonly byId = new Map<string, Quantity>();
  /** The local parameters of each reaction, by id. */
  private readonly locals = new Map<Element, Map<string, Quantity>>();
  private readonly taken = new Set<string>();

  constructor(model: Element) {
    const reactions = listOf(model, "listOfReactions");
    const references = reactions.flatMap(referencesOf).filter(({ attributes }) => attributes.has("id"));
    const lists = ["listOfSpecies", "listOfParameters", "listOfCompartments"].flatMap((list) => listOf(model, list));
    const elements = [...lists, ...reactions, ...references];
    const rules = listOf(model, "listOfRules").filter(withMath);
    const rated = new Set(rules.filter(({ name }) => name === "rateRule").map((rule) => attribute(rule, "variable")));
    for (const element of elements) {
      const id = attribute(element, "id");
      if (this.taken.has(id)) throw refusal(`the id ${id} is used twice`, element.place);
      this.taken.add(id);
    }
    for (const element of elements) {
      const id = attribute(element, "id");
      const wanted =
        element.name === "parameter" && !rated.has(id) ? this.readable(element) : asciiName(id, element.place);
      this.byId.set(id, { element, name: wanted === id && !isReserved(id) ? id : this.fresh(wanted) });
    }
    this.nameLocals(reactions);
    for (const rule of rules) this.govern(rule, "variable", "rule");
    for (const assignment of listOf(model, "listOfInitialAssignments").filter(withMath))
      this.govern(assignment, "symbol", "initialAssignment");
    for (const assignment of listOf(model, "listOfEvents").flatMap((event) =>
      listOf(event, "listOfEventAssignments"),
    )) {
      this.target(assignment, "variable").changed = true;
    }
  }

  /** Those of the model, and then the local parameters. */
  get all(): Quantity[] {
    return [this.byId, ...this.locals.values()].flatMap((byId) => [...byId.values()]);
  }

  private readable(element: Element): string {
    const [id, title] = [attribute(element, "id"), element.attributes.get("name") ?? ""];
    const words = canonicalName(title).replace(/\W+/g, "_").replace(/^_|_$/g, "");
    return MADE_UP.test(id) && isName(words) && words.length <= LIMITS.nameLength / 4
      ? words
      : asciiName(id, element.place);
  }

  /** A local parameter keeps its id where nothing else has it, and otherwise takes its reaction's as a subscript. */
  private nameLocals(reactions: readonly Element[]): void {
    const localsOf = (reaction: Element): Element[] =>
      ["listOfParameters", "listOfLocalParameters"].flatMap((list) => listOf(childOf(reaction, "kineticLaw"), list));
    const counts = new Map<string, number>();
    for (const id of reactions.flatMap(localsOf).map((local) => attribute(local, "id")))
      counts.set(id, (counts.get(id) ?? 0) + 1);
    for (const reaction of reactions) {
      const named = localsOf(reaction).map((element): [string, Quantity] => {
        const [id, wanted] = [attribute(element, "id"), this.readable(element)];
        const isUnique = counts.get(id) === 1 && !this.taken.has(wanted);
        return [id, { element, name: this.fresh(isUnique ? wanted : `${wanted}_${this.target(reaction, "id").name}`) }];
      });
      this.locals.set(reaction, new Map(named));
    }
  }

  private govern(element: Element, key: string, role: "rule" | "initialAssignment"): void {
    const quantity = this.target(element, key);
    if (quantity[role]) throw refusal(`${quantity.name} has a second ${role}`, element.place);
    if (quantity.element.name === "reaction") throw refusal("a reaction cannot be assigned to", element.place);
    quantity[role] = element;
  }

  fresh(wanted: string): string {
    const name = freshName(wanted, (other) => this.taken.has(other) || isReserved(other));
    this.taken.add(name);
    return name;
  }

  private find(id: string, at: Element): Quantity {
    const quantity = this.byId.get(id);
    if (quantity) return quantity;
    const near = id.length > LIMITS.nameLength ? undefined : didYouMean(id, this.byId.keys());
    throw refusal(`${id.slice(0, LIMITS.nameLength)} is not defined`, at.place, near);
  }

  /** The quantity that an attribute names. */
  target(element: Element, key: string): Quantity {
    return this.find(attribute(element, key), element);
  }

  /** A quantity in a formula. A compartment of size 1 is left out, since it would only clutter every rate. */
  symbol({ element, name, rule, initialAssignment, changed }: Quantity): Expr {
    const size =
      element.name === "compartment" && !rule && !initialAssignment && !changed && numberAttribute(element, "size");
    return size && isOne(size) ? ONE : sym(name);
  }

  /** A compartment without dimensions has no size in Level 2. In Level 3 a size that is given counts. */
  sizeOf(compartment: Quantity): Expr {
    const { element, rule, initialAssignment } = compartment;
    const hasSize = (numberAttribute(element, "size") ?? rule ?? initialAssignment) !== undefined;
    return isPoint(compartment) && (!hasSize || element.namespace.includes("/level2")) ? ONE : this.symbol(compartment);
  }

  /** The model's value of a quantity over that in SBML's formulas. They differ where those take a concentration at a point. */
  scaleOf({ element }: Quantity): Expr {
    if (element.name !== "species" || flag(element, "hasOnlySubstanceUnits", false)) return ONE;
    const compartment = this.target(element, "compartment");
    return isPoint(compartment) ? this.sizeOf(compartment) : ONE;
  }

  /** The ids that a formula sees: those of the model, and in a kinetic law first those of its reaction. */
  scope(reaction?: Element): IdScope {
    return (id, at) => {
      const quantity = (reaction && this.locals.get(reaction)?.get(id)) ?? this.find(id, at);
      return div(this.symbol(quantity), this.scaleOf(quantity));
    };
  }
}

const isReserved = (name: string): boolean => name === TIME || isBuiltIn(name);
