/** Threshold numbers that stand beside R0, or in its place: each the spectral radius of another pair F and V. */
import { attempt } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { call, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { say, sayList, sayNames, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { exitBracket, expand } from "../readable/brackets.ts";
import { plainly, readable } from "../readable/readable.ts";
import { split } from "../structure/new-infections.ts";
import { numeric } from "../workspace/evaluation.ts";
import { need, step, Undecided } from "../workspace/step.ts";
import { diseaseFree, lacksDiseaseFree, stateWithoutInfected } from "./disease-free.ts";
import { columnsOfInverse, linearisation, linearisedAt } from "./next-generation.ts";
import { radiusAt } from "./numeric-r0.ts";
import { residentStrains } from "./residents.ts";
import { largeDomainOf, radiusOf, spreadingBlocks } from "./spectral-radius.ts";

export interface RelatedNumber {
  readonly kind: "share" | "otherSplit" | "invasion";
  /** Completes "The number …". */
  readonly meaning: Message;
  readonly formula: Expr | null;
  readonly F: Expr[][];
  readonly V: Expr[][];
}

/** The spectral radius of FV⁻¹ for any pair, with the pair in writing. */
export function numberOfPair(model: Model, pair: { F: Matrix; V: Matrix }): Pick<RelatedNumber, "formula" | "F" | "V"> {
  const formula = attempt(20_000_000, () => {
    const times = columnsOfInverse(pair.F, pair.V);
    if (!times) throw new Undecided("nothing leaves the infected compartments", "singular");
    const { K } = largeDomainOf(pair.F, times);
    const radii = spreadingBlocks(K).map((block) => radiusOf(model, submatrix(K, block, block))?.formula);
    if (!radii.every((radius) => radius !== undefined)) return undefined;
    return radii.length > 1 ? call("max", ...radii) : (radii[0] ?? ZERO);
  });
  const [F, V] = [pair.F, pair.V].map((m) => mapMatrix(m, (entry) => plainly(model, entry)) as Expr[][]);
  return { formula: formula ?? null, F, V };
}

/** The share x/N obeys the same linear equations as x, with the growth rate of N as one more exit. */
const numberForShare = step("the number for the infected share", (model): RelatedNumber => {
  const { growth } = need(diseaseFree(model));
  if (!growth?.isScaleFree) throw new Undecided("the population does not grow");
  const { F, V } = need(linearisation(model));
  const diluted = (exit: Frac): Frac => {
    const rate = expand(model, exit).plus(growth.populations[0].rate);
    return exitBracket(model, rate, () => readable(model, rate));
  };
  return {
    kind: "share",
    meaning: say`that decides whether the infected share of the population grows`,
    ...numberOfPair(model, { F, V: V.map((row, i) => row.with(i, diluted(row[i]))) }),
  };
});

const numberOfOtherSplit = step("the number of the other split", (model): RelatedNumber => {
  const { infected, alternative } = need(split(model));
  if (!alternative) throw new Undecided("there is one usual split");
  return {
    kind: "otherSplit",
    meaning: say`with ${sayList(alternative.production, "and", 4)} counted as a transition and not as new infection`,
    ...numberOfPair(model, linearisedAt(model, { infected, ...alternative }, need(diseaseFree(model)).compact)),
  };
});

const invasionNumber = step("the invasion number", (model): RelatedNumber => {
  if (!lacksDiseaseFree(model)) throw new Undecided("no strain is always present");
  const vectors = need(split(model));
  return {
    kind: "invasion",
    meaning: say`that decides whether ${sayNames(vectors.infected)} can invade in the presence of ${sayNames(residentStrains(model).states)}`,
    ...numberOfPair(model, linearisedAt(model, vectors, need(stateWithoutInfected(model)).compact)),
  };
});

/** Those that the model has. */
export const relatedNumbers = (model: Model): RelatedNumber[] =>
  [numberForShare, numberOfOtherSplit, invasionNumber].flatMap((find) => find(model).value ?? []);

/** Its value, or null where a parameter has none. */
export function valueOfRelated(model: Model, related: RelatedNumber): number | null {
  const value = radiusAt(model, related, (name) => numeric(model, sym(name)));
  return Number.isFinite(value) ? value : null;
}
