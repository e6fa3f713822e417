/**
 * Which compartments are infected, which terms are new infections and where the disease-free state lies are the same
 * for one group as for a hundred. With many groups they are therefore inferred for one, and carried over.
 */
import { add, isZero, neg, num, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren, substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { hasManyGroups } from "../../model/indices/size.ts";
import { Expander } from "../../model/indices/formulas.ts";
import { element, elementParts, familyOfKey, sumParts } from "../../model/indices/notation.ts";
import { lower } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { emptySpec } from "../../model/spec.ts";
import { withIndices } from "../../model/symbol.ts";
import { evaluator, evaluatorWith } from "../workspace/evaluation.ts";
import { once } from "../workspace/workspace.ts";
import { ifUniform, uniformModel, type FamilyEquation, type UniformModel } from "./uniform.ts";

/** The names of a family's elements. A name without indices is its own only one. */
export const elementsOf = (model: Model, family: string): readonly string[] =>
  model.expansion?.families.get(family)?.elements ?? [family];

const startName = (family: string): string => withIndices(family, "start");

/** A formula for one group: each family is a name, and each sum its only term. */
function forOneGroup(x: Expr, uniform: UniformModel): Expr {
  const parts = elementParts(x);
  if (parts) return sym(parts.isInitial ? startName(parts.family) : parts.family);
  const size = x.kind === "symbol" ? uniform.known.sizes.get(x.name) : undefined;
  if (size !== undefined) return num(size);
  const sum = sumParts(x);
  return sum ? forOneGroup(sum.body, uniform) : mapChildren(x, (child) => forOneGroup(child, uniform));
}

/** The terms of a family's equation for one group, with the definitions of states written out. */
const termsForOneGroup = (uniform: UniformModel, { indices, terms }: FamilyEquation): Expr[] =>
  terms.map((term) => forOneGroup(uniform.renamed(term, new Map(), indices, true), uniform));

const isPlain = (x: Expr): boolean => x.kind !== "matrix" && !sumParts(x) && children(x).every(isPlain);

function oneGroupOf(model: Model, uniform: UniformModel): Model {
  const declared = model.expansion!.declared;
  const equations = new Map(
    Array.from(uniform.equations, ([family, one]) => [family, add(...termsForOneGroup(uniform, one))]),
  );
  const value = evaluator(model);
  const mean = (formulas: readonly Expr[]): number => formulas.reduce((sum, x) => sum + value(x), 0) / formulas.length;
  const [initial, numbers] = [new Map<string, Expr>(), new Map<string, number>()];
  for (const family of equations.keys()) {
    const lines = [...declared.initial].filter(([key]) => familyOfKey(key) === family);
    const isFormula = lines.length === 1 && isPlain(lines[0][1]) && symbolsOf(lines[0][1]).length > 0;
    numbers.set(startName(family), mean(elementsOf(model, family).map((state) => model.initial.get(state) ?? ZERO)));
    if (lines.length > 0) initial.set(family, isFormula ? forOneGroup(lines[0][1], uniform) : sym(startName(family)));
  }
  const values = new Map<string, Expr>();
  for (const name of symbolsOf(...equations.values(), ...initial.values()).filter(
    (one) => !equations.has(one) && one !== "t",
  )) {
    const number = numbers.get(name) ?? mean(elementsOf(model, name).map(sym));
    if (Number.isFinite(number)) values.set(name, num(number));
  }
  const isInfected = (family: string): boolean => !!model.infected?.includes(elementsOf(model, family)[0]);
  const states = [...equations.keys()];
  return lower({
    ...emptySpec(model.file),
    states,
    equations,
    initial,
    values,
    infected: model.infected && states.filter(isInfected),
  });
}

/** The model as it would be with one group, where the groups are uniform. */
export const oneGroup = once((model): Model | undefined => {
  const uniform = uniformModel(model);
  return uniform && ifUniform(() => oneGroupOf(model, uniform));
});

/** The same, where the groups are too many for the inferences to be made on all of them. */
export const oneForMany = (model: Model): Model | undefined => (hasManyGroups(model) ? oneGroup(model) : undefined);

/** A formula in the indices of a family's equation, for each element of the family. */
export function forEachElement(model: Model, { indices }: Pick<FamilyEquation, "indices">, x: Expr): Expr[] {
  const expander = new Expander(uniformModel(model)!.known, model);
  const names = new Map(Array.from(model.initialNames ?? [], ([state, name]) => [`${state}(0)`, sym(name)]));
  const written = expander.bindings(indices).map((binding) => expander.formula(x, { binding }));
  return symbolsOf(x).some((name) => name.endsWith("(0)"))
    ? written.map((y) => substitute(y, (name) => names.get(name)))
    : written;
}

/** A value between 0.5 and 1.5 that is the same for the same name. */
export function genericValue(name: string): number {
  let hash = 2166136261;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 16777619);
  return 0.5 + (Math.imul(hash ^ (hash >>> 15), 2654435761) >>> 0) / 2 ** 32;
}

export const areClose = (a: number, b: number, scale = Math.abs(a) + Math.abs(b)): boolean =>
  Math.abs(a - b) <= 1e-9 * scale;

const MOST_TERMS = 14;

/** For each of some terms, whether it is among the fewest that add up to `whole` at a generic point of `model`. */
export function termsAddingTo(model: Model, terms: readonly Expr[], whole: Expr): boolean[] | undefined {
  const value = evaluatorWith(model, genericValue);
  const [parts, wanted] = [terms.map(value), value(whole)];
  if (isZero(whole)) return terms.map(() => false);
  if (terms.length > MOST_TERMS) return undefined;
  const subsets = Array.from({ length: 2 ** terms.length }, (_, bits) => terms.map((_, i) => ((bits >> i) & 1) === 1));
  const count = (subset: readonly boolean[]): number => subset.filter(Boolean).length;
  const fits = (subset: readonly boolean[]): boolean =>
    areClose(
      parts.reduce((sum, x, i) => (subset[i] ? sum + x : sum), 0),
      wanted,
    );
  return subsets.filter(fits).sort((a, b) => count(a) - count(b))[0];
}

/** The new infections and the transitions of each infected element, given the new infections of one group. */
export function splitForAllGroups(
  model: Model,
  infected: readonly string[],
  newInfections: readonly Expr[],
): Map<string, { newTerms: Expr[]; transitionTerms: Expr[] }> | undefined {
  const [uniform, one] = [uniformModel(model)!, oneGroup(model)!];
  const rows = new Map<string, { newTerms: Expr[]; transitionTerms: Expr[] }>();
  for (const [k, family] of infected.entries()) {
    const equation = uniform.equations.get(family)!;
    const isNew = termsAddingTo(one, termsForOneGroup(uniform, equation), newInfections[k]);
    if (!isNew) return undefined;
    const terms = equation.terms.map((term) => forEachElement(model, equation, term));
    for (const [i, state] of elementsOf(model, family).entries()) {
      const taken = (wanted: boolean): Expr[] => terms.flatMap((each, j) => (isNew[j] === wanted ? each[i] : []));
      rows.set(state, { newTerms: taken(true), transitionTerms: taken(false).map(neg) });
    }
  }
  return rows;
}

/** A formula of one group, in the indices of a family. Undefined where a name in it has other indices, or is not the model's. */
export function inIndicesOf(model: Model, { family, indices }: FamilyEquation, x: Expr): Expr | undefined {
  const uniform = uniformModel(model)!;
  const own = uniform.axesOf(family);
  const scalars = new Set([...model.parameters, ...model.definitions.keys()]);
  const placesOf = (name: string): number[] =>
    uniform.axesOf(name).map((axis) => (own.lastIndexOf(axis) === own.indexOf(axis) ? own.indexOf(axis) : -1));
  const fits = (name: string): boolean =>
    uniform.known.families.has(name) ? !placesOf(name).includes(-1) : scalars.has(name);
  if (!symbolsOf(x).every(fits)) return undefined;
  return substitute(x, (name) =>
    scalars.has(name) ? undefined : element(name, ...placesOf(name).map((k) => sym(indices[k]))),
  );
}

/** Initial values that add up to within this share of a named size are taken to mean that size. */
const NEAR_THE_SIZE = 0.01;

/**
 * The disease-free state of all groups, from that of one. In a closed population, where `closed` lists the families of
 * each, a group keeps its total. Undefined where the result is no equilibrium, as when people move between groups.
 */
export function diseaseFreeForAllGroups(
  model: Model,
  ofOneGroup: ReadonlyMap<string, Expr>,
  closed: readonly (readonly string[])[],
): Map<string, Expr> | undefined {
  const uniform = uniformModel(model)!;
  const [state, value] = [new Map<string, Expr>(), evaluator(model)];
  for (const [family, x] of ofOneGroup) {
    const equation = uniform.equations.get(family)!;
    const indexed = inIndicesOf(model, equation, x);
    let formulas = indexed && forEachElement(model, equation, indexed);
    const members = closed.find((population) => population.includes(family)) ?? [];
    const isOnlyHost = members.filter((member) => !isZero(ofOneGroup.get(member)!)).join() === family;
    const elements = elementsOf(model, family);
    if (isOnlyHost && elements.some((name) => model.initial.has(name))) {
      if (members.some((member) => elementsOf(model, member).length !== elements.length)) return undefined;
      const totals = elements.map((_, i) =>
        add(...members.map((member) => model.initial.get(elementsOf(model, member)[i]) ?? ZERO)),
      );
      const isFar = (size: Expr, i: number): boolean =>
        Math.abs(value(size) - value(totals[i])) > NEAR_THE_SIZE * value(size);
      if (!formulas || formulas.some(isFar)) formulas = totals;
    }
    if (!formulas) return undefined;
    for (const [i, name] of elements.entries()) state.set(name, formulas[i]);
  }
  const generic = evaluatorWith(model, genericValue);
  const atState = evaluatorWith(model, (name) => (state.has(name) ? generic(state.get(name)!) : genericValue(name)));
  const rests = (x: Expr): boolean =>
    areClose(atState(x), 0, x.kind === "sum" ? x.terms.reduce((sum, term) => sum + Math.abs(atState(term)), 0) : 0);
  return model.equations.every(rests) ? new Map(model.states.map((name) => [name, state.get(name)!])) : undefined;
}
