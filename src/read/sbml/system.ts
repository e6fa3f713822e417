// What an SBML model says of each quantity, in SBML's own terms. A species stands for its concentration,
// unless it has only substance units or its compartment has no dimensions.
import { div, isZero, mul, ONE, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { addCoefficients, netChanges, scaledRate, type DeclaredFlow } from "../../model/flows.ts";
import { refusal } from "../places.ts";
import { attribute, flag, listOf, unsupported, withMath } from "./document.ts";
import type { SbmlEvent } from "./events.ts";
import { asCondition, MathReader } from "./math.ts";
import { isPoint, numberAttribute, Quantities, type Quantity } from "./quantities.ts";
import { childOf, type Element } from "./xml.ts";
import { FunctionsOfTime } from "./through-time.ts";

export interface SbmlSystem {
  readonly quantities: Quantities;
  /** Whatever a reaction or a rate rule acts on. */
  readonly states: ReadonlySet<string>;
  /** The rate rules. */
  readonly equations: Map<string, Expr>;
  /** The reactions that change some state. */
  readonly flows: readonly DeclaredFlow[];
  /** What holds at all times: assignment rules, and the rates of reactions. */
  readonly rules: Map<string, Expr>;
  /** What holds at time 0, for whatever has no such rule. */
  readonly starts: Map<string, Expr>;
  readonly events: readonly SbmlEvent[];
  readonly hasDelays: boolean;
  /** Formulas that are supported only if they are constant, each with the name of its refusal. */
  readonly mustBeConstant: readonly [formula: Expr, what: string, at: Element][];
}

/** The species on one side of a reaction, each with its stoichiometry. */
type Side = ReadonlyMap<Quantity, Expr>;

/**
 * A reaction as a flow. `unitOf` is by how much one unit of reaction changes a species, such as 1/V for a
 * concentration. Where all its species agree on that, it goes into the rate, and the coefficients stay as they are.
 */
function flowOf(reactants: Side, products: Side, rate: Expr, unitOf: (species: Quantity) => Expr): DeclaredFlow {
  const units = [...reactants.keys(), ...products.keys()].map(unitOf);
  const shared = new Set(units.map(toText)).size === 1 ? units[0] : undefined;
  const coefficients = (side: Side): Map<string, Expr> =>
    new Map(
      [...side]
        .filter(([, count]) => !isZero(count))
        .map(([species, count]) => [species.name, shared ? count : inUnits(count, unitOf(species))]),
    );
  return {
    reactants: coefficients(reactants),
    products: coefficients(products),
    rate: shared ? scaledRate(shared, rate) : rate,
  };
}

const inUnits = (count: Expr, unit: Expr): Expr =>
  unit.kind === "quotient" ? div(mul(unit.numerator, count), unit.denominator) : mul(unit, count);

export function readSbmlSystem(model: Element): SbmlSystem {
  const quantities = new Quantities(model);
  const [equations, rules, starts] = [new Map<string, Expr>(), new Map<string, Expr>(), new Map<string, Expr>()];
  const throughTime = new FunctionsOfTime((wanted) => quantities.fresh(wanted), rules);
  const functions = new Map(listOf(model, "listOfFunctionDefinitions").map((f) => [attribute(f, "id"), f]));
  const math = new MathReader(functions, throughTime);
  const read = (owner: Element): Expr => math.read(owner, quantities.scope());
  /** What a rule or an assignment gives to a quantity, in the unit that the model has for it. */
  const readFor = (quantity: Quantity, owner: Element): Expr => mul(quantities.scaleOf(quantity), read(owner));
  const mustBeConstant: [Expr, string, Element][] = [];

  /** The size of a species' compartment, and whether the species stands for its amount. */
  function roomOf(species: Element): [size: Expr, isAmount: boolean] {
    const compartment = quantities.target(species, "compartment");
    return [quantities.sizeOf(compartment), isPoint(compartment) || flag(species, "hasOnlySubstanceUnits", false)];
  }

  function given({ element }: Quantity): Expr | undefined {
    if (element.name === "compartment") return numberAttribute(element, "size");
    if (element.name === "speciesReference") return numberAttribute(element, "stoichiometry") ?? ONE;
    if (element.name !== "species") return numberAttribute(element, "value");
    const [size, isAmount] = roomOf(element);
    const [amount, concentration] = [
      numberAttribute(element, "initialAmount"),
      numberAttribute(element, "initialConcentration"),
    ];
    if (amount) return isAmount ? amount : div(amount, size);
    return concentration && (isAmount ? mul(concentration, size) : concentration);
  }

  function stoichiometry(reference: Element): Expr {
    const formula = childOf(reference, "stoichiometryMath");
    const quantity = reference.attributes.has("id") ? quantities.target(reference, "id") : undefined;
    const isAssigned = quantity && (quantity.rule || quantity.initialAssignment || quantity.changed);
    const stated = isAssigned ? sym(quantity.name) : undefined;
    const x = formula ? read(formula) : (stated ?? numberAttribute(reference, "stoichiometry") ?? ONE);
    mustBeConstant.push([x, "a stoichiometry that varies", reference]);
    return x;
  }

  /** The reactants or the products of a reaction. Boundary species are left out. */
  function sideOf(reaction: Element, list: "listOfReactants" | "listOfProducts"): Side {
    const side = new Map<Quantity, Expr>();
    for (const reference of listOf(reaction, list)) {
      const species = quantities.target(reference, "species");
      const { element, name, rule } = species;
      if (element.name !== "species") throw refusal(`${name} is not a species`, reference.place);
      const count = stoichiometry(reference);
      if (flag(element, "boundaryCondition", false)) continue;
      if (rule || flag(element, "constant", false)) {
        const reason = `${name} ${rule ? "has a rule" : "is constant"}, and a reaction changes it too`;
        throw refusal(reason, reference.place, "make it a boundary species");
      }
      side.set(species, math.use(addCoefficients(side.get(species), count), reference));
    }
    return side;
  }

  function unitOf({ element }: Quantity): Expr {
    const converting = [element, model].find(({ attributes }) => attributes.has("conversionFactor"));
    const factor = converting ? quantities.symbol(quantities.target(converting, "conversionFactor")) : ONE;
    const [size, isAmount] = roomOf(element);
    return isAmount ? factor : div(factor, size);
  }

  const flows: DeclaredFlow[] = [];
  const reacting = new Set<Quantity>();
  for (const reaction of listOf(model, "listOfReactions")) {
    const law = childOf(reaction, "kineticLaw");
    if (!law) throw unsupported("a reaction without a kinetic law", reaction);
    const rate = math.read(law, quantities.scope(reaction));
    rules.set(quantities.target(reaction, "id").name, rate);
    const [reactants, products] = [sideOf(reaction, "listOfReactants"), sideOf(reaction, "listOfProducts")];
    for (const species of [...reactants.keys(), ...products.keys()]) reacting.add(species);
    const flow = flowOf(reactants, products, rate, unitOf);
    const changes = netChanges(flow);
    // Each equation gets a copy of the rate, and each copy counts towards the limit on the model's size.
    for (const change of changes.values()) math.use(mul(change, flow.rate), reaction);
    if (changes.size > 0) flows.push(flow);
  }

  const states = new Set<string>();
  for (const quantity of quantities.all) {
    const { element, name, rule, initialAssignment, changed } = quantity;
    if (element.name === "reaction") continue;
    if (element.name === "compartment")
      mustBeConstant.push([sym(name), "a compartment whose size varies", rule ?? element]);
    if (rule?.name === "assignmentRule") {
      if (initialAssignment || changed)
        throw refusal(`${name} has an assignment rule, and is assigned elsewhere too`, rule.place);
      rules.set(name, readFor(quantity, rule));
      continue;
    }
    if (rule || reacting.has(quantity)) states.add(name);
    if (rule) equations.set(name, readFor(quantity, rule));
    const start = initialAssignment ? readFor(quantity, initialAssignment) : given(quantity);
    if (start) starts.set(name, start);
  }

  const events = listOf(model, "listOfEvents").flatMap((element): SbmlEvent[] => {
    const [trigger, delay, priority] = ["trigger", "delay", "priority"].map((name) => withMath(childOf(element, name)));
    if (!trigger) return [];
    const made = listOf(element, "listOfEventAssignments").filter(withMath);
    const assignments = made.map((assignment): [string, Expr] => {
      const target = quantities.target(assignment, "variable");
      const { name } = target;
      if (rules.has(name)) throw refusal("a reaction cannot be assigned to", assignment.place);
      return [name, readFor(target, assignment)];
    });
    const timing = {
      trigger: asCondition(read(trigger)),
      delay: delay && read(delay),
      priority: priority && read(priority),
    };
    return [{ element, ...timing, assignments: new Map(assignments) }];
  });
  throughTime.defineRates(equations, flows);
  const { hasDelays } = throughTime;
  return { quantities, states, equations, flows, rules, starts, events, mustBeConstant, hasDelays };
}
