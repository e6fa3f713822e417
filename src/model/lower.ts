// From what a reader gives to the scalar model that everything else works on.
import { add, ZERO, type Expr } from "../algebra/trees/expr.ts";
import { symbolsOf } from "../algebra/trees/walk.ts";
import { findParameters } from "./contents.ts";
import { InputError } from "./error.ts";
import { flowTerms } from "./flows.ts";
import { LIMITS, pastLimit } from "./limits.ts";
import type { Model } from "./model.ts";
import { checkRules, whereNamed } from "./rules.ts";
import { restoreRationals, type Spec } from "./spec.ts";
import { withDelaysNamed } from "./time/delays.ts";
import { expandIndices } from "./indices/expand.ts";

/** Each state's own right side, and then the term of each flow that changes it. */
function equationsOf(spec: Spec): Expr[] {
  const termsByState = flowTerms(spec.flows);
  return spec.states.map((state) => {
    const [own, terms] = [spec.equations.get(state) ?? ZERO, termsByState.get(state)];
    if (!terms) return own;
    if (terms.length > LIMITS.formulaSize) {
      throw pastLimit(`the equation of ${state} is too long`, LIMITS.formulaSize, "flows", whereNamed(spec, state));
    }
    return add(own, ...terms);
  });
}

const LONGEST_CIRCLE_SHOWN = 8;

/** The refusal of definitions of which each uses the next, and the last the first. */
function circular(model: Model, circle: readonly string[]): InputError {
  const [name] = circle;
  const shown = circle.length > LONGEST_CIRCLE_SHOWN ? [...circle.slice(0, LONGEST_CIRCLE_SHOWN), "…"] : circle;
  const hint = circle.length > 1 ? [...shown, name].join(" uses ") : `for an equation, write ${name}' = …`;
  return new InputError(`${name} is defined by itself`, { ...whereNamed(model, name), hint });
}

/**
 * The definitions, each after those that it uses and otherwise as they came: the same map, if it is in that order.
 * The search is depth-first with a path of its own, so that a long chain takes no stack.
 */
function orderedDefinitions(model: Model): ReadonlyMap<string, Expr> {
  const { definitions } = model;
  const ordered = new Map<string, Expr>();
  const path: { name: string; formula: Expr; uses: string[] }[] = [];
  const onPath = new Set<string>();
  function enter(name: string): void {
    const formula = definitions.get(name);
    if (!formula || ordered.has(name)) return;
    if (onPath.has(name)) throw circular(model, [...onPath].slice([...onPath].indexOf(name)));
    onPath.add(name);
    path.push({ name, formula, uses: symbolsOf(formula).reverse() });
  }
  for (const name of definitions.keys()) {
    enter(name);
    while (path.length > 0) {
      const top = path[path.length - 1];
      const next = top.uses.pop();
      if (next !== undefined) enter(next);
      else {
        ordered.set(top.name, top.formula);
        onPath.delete(top.name);
        path.pop();
      }
    }
  }
  const order = [...ordered.keys()];
  return [...definitions.keys()].every((name, i) => name === order[i]) ? definitions : ordered;
}

/**
 * The model with some parts replaced, its parameters found again, and its rules checked again.
 * Each field that comes out the same is the same object.
 */
export function revise(model: Model, parts: Partial<Omit<Model, "parameters" | "flows">>): Model {
  const unordered = { ...model, ...parts };
  const found = findParameters(unordered);
  const isSame = found.length === model.parameters.length && found.every((name, i) => name === model.parameters[i]);
  const revised = {
    ...unordered,
    definitions: orderedDefinitions(unordered),
    parameters: isSame ? model.parameters : found,
  };
  checkRules(revised);
  return revised;
}

/** The model of a spec. Throws `InputError` where the spec breaks a rule or a limit. */
export function lower(stated: Spec): Model {
  restoreRationals(stated);
  const spec = expandIndices(stated);
  if (spec.states.length > LIMITS.states) {
    throw pastLimit("the model is too large", LIMITS.states, "states", whereNamed(spec, spec.states[LIMITS.states]));
  }
  const named = withDelaysNamed(spec);
  return revise({ ...named, equations: equationsOf(named), parameters: [] }, {});
}
