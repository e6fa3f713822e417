// The value of one state, total or force of infection at each equilibrium, perhaps in terms of the others.
import { call, isOne, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { counters } from "../../../analysis/structure/flows.ts";
import { parseSymbol, raisedLabel, startedState } from "../../../model/symbol.ts";
import { fires } from "../../cues.ts";
import { DISEASE_FREE_CUES, EQUILIBRIUM_CUES, START_CUES } from "../../cues/claims.ts";
import { isTotalName } from "../../systems/equations.ts";
import { areAlike } from "../numbers/matrices.ts";
import { bindNames, markedName, withNamesWritten, type MarkedName } from "../printed/names.ts";
import { equilibriumNamed, firesNear, misnamed } from "../printed/words.ts";
import type { Site } from "../site.ts";
import { isScalarFormula } from "../printed/shape.ts";
import { printedSample, type Implied, type Evidence, type Provider, type Trial } from "./provider.ts";
import { ANY_STATE, type StatePoint } from "./stage.ts";

const nameIn = ({ subject }: Site): string => ("name" in subject ? (subject.name ?? "") : "");

/** The quantity that a chain's name is a value of. A state without a mark is `isBare`. */
function componentIn({ subject, setting: { model }, words }: Site): (MarkedName & { isBare?: boolean }) | undefined {
  if (subject.kind !== "name" && !(subject.kind === "R0" && subject.isPlain)) return undefined;
  const { name } = subject;
  if (model.states.includes(name)) return { base: name, isDiseaseFree: false, isBare: true };
  if (isTotalName(name) && !markedName(model, name) && fires(EQUILIBRIUM_CUES, words))
    return { base: name, isDiseaseFree: false, isBare: true };
  if (subject.kind === "R0" && !firesNear(EQUILIBRIUM_CUES, words)) return undefined;
  return model.definitions.has(name) || startedState(name) ? undefined : markedName(model, name);
}

export function hasRoot(x: Expr): boolean {
  let isFound = false;
  visit(x, (node) => {
    isFound ||= (node.kind === "call" && node.name === "sqrt") || (node.kind === "power" && sizeOf(node.exponent) > 1);
  });
  return isFound;
}

/** Whether the formula is meant without disease: by its mark or its sentence, and because it has no infected state. */
function isMeantAtRest(site: Site, { base, isDiseaseFree }: MarkedName): boolean {
  return isDiseaseFree || (equilibriumNamed(site.words) === "dfe" && !involvesDisease(site, base));
}

function involvesDisease({ setting: { model, infected }, expr }: Site, base: string): boolean {
  return [base, ...symbolsOf(expr)].some((name) => infected.includes(markedName(model, name)?.base ?? name));
}

function evidence(site: Site): Evidence | undefined {
  const { words, expr, setting, subject } = site;
  const component = componentIn(site)!;
  const { base } = component;
  // The e of S_e may mean anything, and the equilibrium of I_2^* may exist only at special values.
  const { indices, marks } = parseSymbol(nameIn(site));
  const isVague = marks.every(raisedLabel) || indices.length > parseSymbol(base).indices.length;
  const isBare = component.isBare || (!component.isDiseaseFree && isVague);
  const isAtRest = isMeantAtRest(site, component);
  // In S^* = S/N the star marks a new variable.
  const isRescaled = symbolsOf(expr).includes(base);
  const isAbout = firesNear(isAtRest ? DISEASE_FREE_CUES : EQUILIBRIUM_CUES, words) && !fires(START_CUES, words);
  const isCounter = counters(setting.model).has(base) || !setting.model.states.includes(base);
  if (!isAbout || isRescaled || isCounter || subject.kind === "R0" || symbolsOf(expr).length === 0) return undefined;
  if (isBare && !fires(EQUILIBRIUM_CUES, words)) return undefined;
  return {
    quantity: isAtRest ? "dfe" : "endemic",
    strength: isBare && !(isAtRest && setting.rest === "growing") ? "hinted" : "named",
  };
}

function* candidates(site: Site, trial: Trial): Generator<Implied> {
  const { setting, words, expr } = site;
  const { stage, names } = trial;
  const component = componentIn(site)!;
  const value = withNamesWritten(sym(component.base), bindNames(site, sym(component.base), {}).where);
  // What is true at every state, such as R = N − S − I, is no claim about an equilibrium.
  const anywhere = printedSample(trial, ANY_STATE)!;
  if (areAlike(anywhere.numberOf(value), anywhere.numberOf(expr))) return;
  const isAtRest = isMeantAtRest(site, component);
  const [rest] = stage.restPoints();
  const reservation = component.isDiseaseFree ? undefined : misnamed("dfe", words);
  const resting = { quantity: "dfe", derived: call("dfe", value), point: rest, reservation, isMeant: isAtRest };
  if (setting.rest === "equilibrium" && isAtRest) yield resting;
  const points = stage.steadyPoints();
  // The text may count fewer states as infected than episym does.
  const isFree = (point: StatePoint): boolean =>
    stage.lacksDisease(point) || (equilibriumNamed(words) === "dfe" && point.values.size > 0);
  const withDisease = points.filter((point) => !isFree(point));
  const doubt = hasRoot(withNamesWritten(expr, names.where))
    ? "it is one root, and may hold of only one steady state"
    : undefined;
  for (const point of component.isDiseaseFree ? [] : withDisease) {
    const isMeant = !isAtRest && !point.values.has(component.base);
    yield {
      quantity: "endemic",
      derived: value,
      point,
      reservation: involvesDisease(site, component.base) ? undefined : misnamed("endemic", words),
      isMeant,
      doubt,
    };
  }
  if (setting.rest === "equilibrium" && !isAtRest) yield resting;
  for (const point of points.filter(isFree)) yield { quantity: "dfe", derived: value, point, reservation };
  // The value is right for the state without disease, but the system does not rest there.
  const there = setting.rest === "growing" && isAtRest ? printedSample(trial, rest) : undefined;
  if (there && areAlike(there.numberOf(value), there.numberOf(expr)))
    yield { quantity: "dfe", derived: call("dfe", call("rate", value)), printed: ZERO, point: rest, isMeant: true };
}

export const COMPONENTS: Provider = {
  fits(site) {
    const { expr, words, setting } = site;
    const component = componentIn(site);
    const names = symbolsOf(expr);
    if (!component || !isScalarFormula(expr) || names.some(startedState)) return false;
    if (setting.model.parameters.includes(component.base) && !firesNear(EQUILIBRIUM_CUES, words)) return false;
    // S = 1 and S = N are as often a start or a case.
    const isShort = sizeOf(expr) === 1 && (component.isBare || component.isDiseaseFree || names.length === 0);
    if (isShort && (!fires(EQUILIBRIUM_CUES, words) || fires(START_CUES, words))) return false;
    return names.length > 0 || isOne(expr);
  },
  evidence,
  candidates,
};
