// What an SBML model says of each quantity, in SBML's own terms. A species stands for its concentration,
// unless it has only substance units or its compartment has no dimensions.
import { add, div, isOne, mul, num, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import type { Rational } from "../../algebra/rational.ts";
import { LIMITS, tooLong } from "../../model/limits.ts";
import { refusal } from "../places.ts";
import { attribute, flag, listOf, unsupported } from "./document.ts";
import type { Event } from "./events.ts";
import { asCondition, MathReader } from "./math.ts";
import { numberIn, Quantities, referencesOf, type Quantity } from "./quantities.ts";
import { childOf, type Element } from "./xml.ts";

export interface System {
  readonly quantities: Quantities;
  /** The derivatives. */
  readonly equations: Map<string, Expr>;
  /** What holds at all times: assignment rules, and the rates of reactions. */
  readonly rules: Map<string, Expr>;
  /** What holds at time 0, for whatever has no such rule. */
  readonly starts: Map<string, Expr>;
  readonly events: readonly Event[];
  /** Formulas that are supported only if they are constant, each with the name of its refusal. */
  readonly mustBeConstant: readonly [formula: Expr, what: string, at: Element][];
}

function plainNumber(x: Expr): Rational | undefined {
  return x.kind === "number" ? x.value : x.kind === "negation" ? plainNumber(x.operand)?.negated() : undefined;
}

/** `x/size`. Kinetic laws mostly have the size as a factor, and then it cancels. */
function perSize(x: Expr, size: Expr): Expr {
  const without = (y: Expr): Expr | undefined => {
    if (y.kind === "symbol") return size.kind === "symbol" && y.name === size.name ? ONE : undefined;
    if (y.kind === "quotient") {
      const numerator = without(y.numerator);
      return numerator && div(numerator, y.denominator);
    }
    if (y.kind !== "product") return undefined;
    const rests = y.factors.map(without);
    const first = rests.findIndex(Boolean);
    return first < 0 ? undefined : mul(...y.factors.map((factor, i) => (i === first && rests[i]) || factor));
  };
  return isOne(size) ? x : (without(x) ?? div(x, size));
}

export function readSystem(model: Element): System {
  const quantities = new Quantities(model);
  const math = new MathReader(new Map(listOf(model, "listOfFunctionDefinitions").map((f) => [attribute(f, "id"), f])));
  const read = (owner: Element): Expr => math.read(owner, quantities.scope());
  const [equations, rules, starts] = [new Map<string, Expr>(), new Map<string, Expr>(), new Map<string, Expr>()];
  const mustBeConstant: [Expr, string, Element][] = [];

  /** The size of a species' compartment, and whether the species stands for its amount. */
  function roomOf(species: Element): [size: Expr, isAmount: boolean] {
    const compartment = quantities.target(species, "compartment");
    const isPoint = Number(compartment.element.attributes.get("spatialDimensions")) === 0;
    return isPoint ? [ONE, true] : [quantities.symbol(compartment), flag(species, "hasOnlySubstanceUnits", false)];
  }

  function given({ element }: Quantity): Expr | undefined {
    if (element.name === "compartment") return numberIn(element, "size");
    if (element.name === "speciesReference") return numberIn(element, "stoichiometry") ?? ONE;
    if (element.name !== "species") return numberIn(element, "value");
    const [size, isAmount] = roomOf(element);
    const [amount, concentration] = [numberIn(element, "initialAmount"), numberIn(element, "initialConcentration")];
    if (amount) return isAmount ? amount : div(amount, size);
    return concentration && (isAmount ? mul(concentration, size) : concentration);
  }

  function stoichiometry(reference: Element): Expr {
    const formula = childOf(reference, "stoichiometryMath");
    const quantity = reference.attributes.has("id") ? quantities.target(reference, "id") : undefined;
    const isAssigned = quantity && (quantity.rule || quantity.initialAssignment || quantity.changed);
    const x = formula ? read(formula) : isAssigned ? sym(quantity.name) : (numberIn(reference, "stoichiometry") ?? ONE);
    mustBeConstant.push([x, "a stoichiometry that varies", reference]);
    return x;
  }

  /** How much of each species a reaction makes, on balance: S + I → 2 I makes one I. Boundary species are left out. */
  function balanceOf(reaction: Element): Map<Quantity, Expr> {
    const balance = new Map<Quantity, Expr>();
    for (const [reference, sign] of referencesOf(reaction)) {
      const species = quantities.target(reference, "species");
      const { element, name, rule } = species;
      if (element.name !== "species") throw refusal(`${name} is not a species`, reference.place);
      const count = mul(num(sign), stoichiometry(reference));
      if (flag(element, "boundaryCondition", false)) continue;
      if (rule || flag(element, "constant", false)) {
        const reason = `${name} ${rule ? "has a rule" : "is constant"}, and a reaction changes it too`;
        throw refusal(reason, reference.place, "make it a boundary species");
      }
      const before = balance.get(species);
      const [a, b] = [before && plainNumber(before), plainNumber(count)];
      balance.set(species, math.use(a && b ? num(a.plus(b)) : add(before ?? ZERO, count), reference));
    }
    return balance;
  }

  const terms = new Map<Quantity, Expr[]>();
  for (const reaction of listOf(model, "listOfReactions")) {
    const law = childOf(reaction, "kineticLaw");
    if (!law) throw unsupported("a reaction without a kinetic law", reaction);
    const rate = math.read(law, quantities.scope(reaction));
    rules.set(quantities.target(reaction, "id").name, rate);
    for (const [species, count] of balanceOf(reaction)) {
      const converting = [species.element, model].find(({ attributes }) => attributes.has("conversionFactor"));
      const factor = converting ? quantities.symbol(quantities.target(converting, "conversionFactor")) : ONE;
      const [size, isAmount] = roomOf(species.element);
      if (!terms.has(species)) terms.set(species, []);
      terms.get(species)?.push(math.use(mul(factor, count, isAmount ? rate : perSize(rate, size)), reaction));
    }
  }

  const locals = [...quantities.locals.values()].flatMap((byId) => [...byId.values()]);
  for (const quantity of [...quantities.byId.values(), ...locals]) {
    const { element, name, rule, initialAssignment, changed } = quantity;
    if (element.name === "reaction") continue;
    if (element.name === "compartment")
      mustBeConstant.push([sym(name), "a compartment whose size varies", rule ?? element]);
    if (rule?.name === "assignmentRule") {
      if (initialAssignment || changed)
        throw refusal(`${name} has an assignment rule, and is assigned elsewhere too`, rule.place);
      rules.set(name, read(rule));
      continue;
    }
    const sum = terms.get(quantity);
    if (sum && sum.length > LIMITS.formulaSize) throw tooLong(element.place);
    if (rule || sum) equations.set(name, rule ? read(rule) : add(...(sum ?? [])));
    const start = initialAssignment ? read(initialAssignment) : given(quantity);
    if (start) starts.set(name, start);
  }

  const events = listOf(model, "listOfEvents").map((element): Event => {
    const [trigger, delay] = [childOf(element, "trigger"), childOf(element, "delay")];
    if (!trigger) throw unsupported("an event without a trigger", element);
    const assignments = listOf(element, "listOfEventAssignments").map((assignment): [string, Expr] => {
      const { name } = quantities.target(assignment, "variable");
      if (rules.has(name)) throw refusal("a reaction cannot be assigned to", assignment.place);
      return [name, read(assignment)];
    });
    return {
      element,
      trigger: asCondition(read(trigger)),
      delay: delay && read(delay),
      assignments: new Map(assignments),
    };
  });
  return { quantities, equations, rules, starts, events, mustBeConstant };
}
