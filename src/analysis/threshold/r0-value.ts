/** R0 at the model's own values. No step that gives formulas rests on this file. */
import { isZero, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { notation, R0, say, sayList, sayNames, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { numeric } from "../workspace/evaluation.ts";
import { dependencies } from "../workspace/glossary.ts";
import { need, once } from "../workspace/step.ts";
import { needsSearch } from "./disease-free-numbers.ts";
import { diseaseFree } from "./disease-free.ts";
import { nextGeneration, openPowers } from "./next-generation.ts";
import { radiusAtOwnValues } from "./numeric-r0.ts";
import { reproductionNumber } from "./reproduction-number.ts";
import { isAtBalance } from "./growth.ts";
import { residentStrains } from "./residents.ts";
import { populations } from "../structure/flows.ts";
import { hostStates } from "./hosts.ts";
import { hasFeature } from "../../model/features.ts";
import { startText } from "../../model/time/calendar.ts";
import { hasManyGroups } from "../../model/indices/size.ts";

const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * b;

/** The value of R0, or null where it has none. It is the formula's, unless the spectral radius in numbers differs. */
export const valueOfR0 = once((model): number | null => {
  const found = reproductionNumber(model).value;
  if (!found) return null;
  const radius = radiusAtOwnValues(model);
  const fromFormula = found.formula ? numeric(model, found.formula) : NaN;
  const value = Number.isNaN(radius) || isClose(fromFormula, radius) ? fromFormula : radius;
  return Number.isFinite(value) ? value : null;
});

/** Whether the formula gives another number than the spectral radius, as it can where K has a negative entry. */
export function formulaMissesRadius(model: Model): boolean {
  const [formula, value] = [reproductionNumber(model).value?.formula, valueOfR0(model)];
  if (!formula || value === null) return false;
  const fromFormula = numeric(model, formula);
  return Number.isFinite(fromFormula) && !isClose(fromFormula, value);
}

/** The rows of F and V for the states from which an infection can follow. No other state feeds back into these. */
function transmittingRows(model: Model): (readonly Expr[])[] {
  const { F, V } = need(nextGeneration(model));
  const transmitting = new Set([...F.keys()].filter((j) => F.some((row) => !isZero(row[j]))));
  for (const i of transmitting) {
    for (const [j, entry] of V[i].entries()) if (!isZero(entry)) transmitting.add(j);
  }
  return [...transmitting].flatMap((i) => [F[i], V[i]]);
}

function onTime(model: Model): Message[] {
  if (dependencies(model, { kind: "matrix", rows: transmittingRows(model) }).includes(TIME)) {
    const t = sym(TIME);
    return [
      say`The rates vary with time. ${R0} is that of the rates frozen at time ${t}, with its value at ${t} = ${startText(model)}, and is not the threshold of the time-varying model.`,
    ];
  }
  if (hasFeature(model, "a repeating change") || hasFeature(model, "a change on a condition")) {
    return [
      say`The value of ${R0} is that before the first change, and is not the threshold of the model with its changes.`,
    ];
  }
  return model.changes.length > 0 ? [say`The value of ${R0} is that before the first change at a given time.`] : [];
}

function onDelays(model: Model): Message[] {
  if (!hasFeature(model, "a delay")) return [];
  return [
    say`${R0} counts each delayed value as the present one, so a delay enters only through factors such as that of survival. That is valid at the given values, where each delayed term of the spread is a gain or the end of a fixed stay. The disease-free state is taken to be stable without infection.`,
  ];
}

function onLostValues(model: Model): Message[] {
  const isLost = (x: Expr): boolean =>
    !Number.isFinite(numeric(model, x)) && dependencies(model, x).every((name) => model.values.has(name));
  const lost = [...need(diseaseFree(model)).state].flatMap(([state, x]) => (isLost(x) ? [state] : []));
  if (lost.length === 0) return [];
  return [
    say`At the given values the disease-free formula for ${sayNames(lost)} has no value, so the formulas do not describe that case. If rates are 0, take their terms out of the equations.`,
  ];
}

function onGrowth(model: Model): Message[] {
  const { growth } = need(diseaseFree(model));
  if (!growth) return [];
  const rates = growth.populations.map(({ shownRate }) => shownRate);
  const isBalanced = growth.populations.every((population) => isAtBalance(model, population));
  if (!growth.isScaleFree) {
    return [
      say`Births make up for deaths only because of the given values, at which ${sayList(rates)} ${rates.length > 1 ? "are" : "is"} 0. At other values the population changes in size, and ${R0} is then that at its initial size and no threshold.`,
    ];
  }
  const atValues = isBalanced ? ", which is 0 at the given values" : "";
  return [
    say`Without infection the population grows at the rate ${rates[0]}${atValues}. ${R0} is for the count of the infected, which grows where it exceeds 1. Their share has a number of its own.`,
  ];
}

function onResidents(model: Model): Message[] {
  const { state } = need(diseaseFree(model));
  const present = residentStrains(model).states.filter((name) => !isZero(state.get(name)!));
  if (present.length === 0) return [];
  return [
    say`The disease-free state has members in ${sayNames(present)}, and that spreads by contact too. If it is an infection, ${R0} is the invasion number of ${sayNames(need(nextGeneration(model)).infected)} in its presence.`,
  ];
}

function onAbsentHosts(model: Model): Message[] {
  const { state, inference } = need(diseaseFree(model));
  if (inference.given) return [];
  const isAbsent = (population: readonly string[]): boolean =>
    population.length > 1 &&
    population.some((name) => hostStates(model).has(name)) &&
    population.every((name) => isZero(state.get(name)!));
  const absent = populations(model).filter(isAbsent).flat();
  if (absent.length === 0) return [];
  return [
    say`The population of ${sayNames(absent)} is empty at the disease-free state, so ${R0} leaves out all transmission through it.`,
  ];
}

function onNegativeState(model: Model): Message[] {
  const negative = [...need(diseaseFree(model)).state].flatMap(([state, x]) => (numeric(model, x) < 0 ? [state] : []));
  if (negative.length === 0) return [];
  return [
    say`At the given values the disease-free formula for ${sayNames(negative)} is negative, so that state does not exist and ${R0} means nothing there.`,
  ];
}

function onPowers(model: Model): Message[] {
  const powers = openPowers(model, need(nextGeneration(model)).infected, need(diseaseFree(model)).compact);
  return powers
    .slice(0, 1)
    .map(
      (x) =>
        say`The slope of ${x} without infection is taken as 0, which is so only where ${x.exponent} exceeds 1, as it does at the given values.`,
    );
}

/** Sentences on what the formula or the value of R0 does not mean. */
export const caveatsOnR0 = once((model): Message[] => {
  const found = reproductionNumber(model).value;
  if (!found) return [];
  if (found.obstacle && hasManyGroups(model) && !needsSearch(model)) return onTime(model);
  if (found.obstacle) {
    const where = needsSearch(model)
      ? " The value is taken at a disease-free state that is found numerically, and is stable without disease."
      : "";
    return [say`There is no formula, since ${found.obstacle}.${where}`];
  }
  const negative = say`At the given values ${notation("FV⁻¹")} has a negative entry, so the formula is an eigenvalue but not the spectral radius. The value is the spectral radius.`;
  const remarks = [
    onTime,
    onDelays,
    onLostValues,
    onNegativeState,
    onAbsentHosts,
    onGrowth,
    onResidents,
    onPowers,
  ].flatMap((find) => find(model));
  return [...remarks, ...(formulaMissesRadius(model) ? [negative] : [])];
});
