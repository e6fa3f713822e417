// What a printed equilibrium or one of its components claims.
import { add, call, isZero, num, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { counters } from "../../analysis/structure/flows.ts";
import { evaluatorWith } from "../../analysis/workspace/evaluation.ts";
import { hasStates } from "../../analysis/workspace/states.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { once } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { startedState } from "../../model/symbol.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { namesListed } from "../systems/subjects.ts";
import { holds } from "../../check/decide/decide.ts";
import { formulaOf } from "./formula.ts";
import { bestOrder } from "./order.ts";
import {
  agree,
  columnOf,
  equality,
  samplePrinted,
  sampler,
  sampleValue,
  steadyState,
  type Proposer,
  type Reading,
} from "./reading.ts";
import { markedName, type Site } from "./setting.ts";

const DISEASE_FREE = /(?<!endemic|endemic[- –])[- –]free|\bDFE\b|uninfected|absence of (?:the )?(?:disease|infection)/i;
const EQUILIBRIUM = /equilibri|steady|stationary|fixed point|critical point|\bDFE\b|\bEE\b/i;

/** Whether the name of a point, or else the last such word of its sentence, says that it has no disease. */
export function isNamedDiseaseFree(name: string | undefined, words: string): boolean {
  if (/dfe|(?:[_^]|^)[0of]$|\\circ$/i.test(name ?? "")) return true;
  return DISEASE_FREE.test(words.split(/endemic(?:.free)?/i).at(-1) ?? "");
}

/** Why a formula that is right only without disease cannot be said to hold, if its sentence puts it at an endemic state. */
export function endemicReservation(words: string): string | undefined {
  const isEndemic =
    /(?<!non[- ]?|no )endemic (?:equilibri|steady|state|point)/i.test(words) && !DISEASE_FREE.test(words);
  return isEndemic
    ? "it is right at the disease-free state, but not at the endemic one that the text names"
    : undefined;
}

/** The same for one that is right only at an endemic state. */
function restingReservation(words: string): string | undefined {
  const isResting = /free (?:equilibri|steady|state|point)|\bDFE\b/i.test(words) && !/endemic/i.test(words);
  return isResting ? "it is right at an endemic state, but not at the disease-free one that the text names" : undefined;
}

/** The largest set of states without `state` that stays empty once it is empty. */
function emptiable(model: Model, state: string | undefined): Set<string> {
  const empty = new Set(model.states.filter((other) => other !== state));
  for (let size = -1; size !== empty.size;) {
    size = empty.size;
    const value = evaluatorWith(model, (name) => (empty.has(name) ? 0 : sampleValue(name, 0)));
    for (const fed of model.states.filter((other, i) => empty.has(other) && Math.abs(value(model.equations[i])) > 0))
      empty.delete(fed);
  }
  return empty;
}

const hasBoundary = once(
  (model) =>
    !!infected(model).value?.states.some((state) => [...emptiable(model, state)].some((x) => !counters(model).has(x))),
);

/** Whether infection can persist while some state is empty, or with `orEmpty` whether a whole population can be. */
export function hasOtherEquilibria(model: Model, orEmpty = false): boolean {
  if (hasBoundary(model)) return true;
  const found = orEmpty ? diseaseFree(model).value : undefined;
  return (
    !!found &&
    !model.diseaseFree &&
    [...emptiable(model, undefined)].some((state) => !isZero(found.state.get(state) ?? ZERO))
  );
}

/** Where no steady state has every state positive, anything at all would hold of one. */
export const hasEndemicState = once((model) => {
  const state = sym(infected(model).value?.states[0] ?? model.states[0]);
  return !holds(model, { label: "", line: 0, statement: equality(state, add(state, num(1))), ...steadyState(model) });
});

function endemicDoubt({ setting: { model } }: Site, { expr }: LatexReading): string | undefined {
  let hasRoot = false;
  visit(expr, (x) => (hasRoot ||= x.kind === "call" && x.name === "sqrt"));
  if (hasRoot) return "it is one root, and may hold of only one of several steady states";
  return hasOtherEquilibria(model) ? "it may belong to an equilibrium at which some compartments are empty" : undefined;
}

const wordsAround = ({ setting: { paper }, chain }: Site): string =>
  `${paper.prose.heading(chain)} ${paper.prose.before(chain, 600)} ${paper.prose.after(chain)}`;

/** `S^* = …` and `S_0 = …`. A bare `S = …` may be a step towards an equilibrium. */
export const proposeComponent: Proposer = (site, printed) => {
  const { subject, setting, chain } = site;
  const { model, paper } = setting;
  if (subject.kind !== "name" || model.parameters.includes(subject.name) || startedState(subject.name))
    return undefined;
  const isBare = model.states.includes(subject.name);
  const marked = isBare ? { base: subject.name, isDiseaseFree: false } : markedName(model, subject.name);
  const isAbout = EQUILIBRIUM.test(wordsAround(site));
  const names = symbolsOf(printed.expr);
  if (
    !marked ||
    names.length === 0 ||
    printed.expr.kind === "matrix" ||
    (isBare && !isAbout) ||
    names.some(startedState)
  )
    return undefined;
  const { where } = formulaOf(site, { expr: sym(marked.base), ambiguities: [] }, "general");
  const reservation = marked.isDiseaseFree ? undefined : endemicReservation(paper.prose.sentence(chain));
  const resting: Reading = {
    quantity: "dfe",
    derived: call("dfe", sym(marked.base)),
    point: "dfe",
    where,
    reservation,
  };
  const steady: Reading = { quantity: "endemic", derived: sym(marked.base), point: "steady", where, mustFail: true };
  const isResting = marked.isDiseaseFree || isNamedDiseaseFree(undefined, paper.prose.sentence(chain));
  const { states, unknown } = formulaOf(site, printed, "general");
  const sick = infected(model).value?.states ?? [];
  // In `S^* = S/N` the star marks a new variable.
  const isRescaled = names.includes(marked.base) || !hasStates(model, sym(marked.base));
  const isGuess = isBare || !isAbout || isRescaled || counters(model).has(marked.base);
  const isEmpty = printed.expr.kind === "symbol" && states.has(marked.base);
  if (isEmpty || (isGuess && unknown.length > 0)) return undefined;
  // Without infection any relation between infected states is true, and says nothing.
  const mayRest =
    ![marked.base, ...states].some((state) => sick.includes(state)) && (isResting || (!isBare && states.size === 0));
  const mayPersist = !marked.isDiseaseFree && hasEndemicState(model);
  if (mayRest && (isResting || !mayPersist)) {
    const isNamed = isResting && DISEASE_FREE.test(wordsAround(site));
    return {
      readings: [
        resting,
        ...(mayPersist ? [{ ...steady, reservation: restingReservation(paper.prose.sentence(chain)) }] : []),
      ],
      isGuess: isGuess || !isNamed,
    };
  }
  return mayPersist
    ? { readings: [steady, ...(mayRest ? [resting] : [])], doubt: endemicDoubt(site, printed), isGuess }
    : undefined;
};

/** The states that a tuple of names lists, if it lists nothing else. */
function statesListed(model: Model, names: readonly string[] | undefined): string[] | undefined {
  const states = names?.map((name) => (model.states.includes(name) ? name : (markedName(model, name)?.base ?? "")));
  return states?.every((state) => model.states.includes(state)) && new Set(states).size === states.length
    ? states
    : undefined;
}

/** The order in which the paper last listed as many states. */
function listedOrder({ setting: { model, paper }, chain, stretch }: Site, size: number): string[] | undefined {
  for (let i = chain.index; i >= Math.max(stretch.start, chain.index - 300); i--) {
    const found = paper.chains[i].sides
      .map((side) => statesListed(model, namesListed(side)))
      .find((states) => states?.length === size);
    if (found) return found;
  }
  return undefined;
}

/**
 * Whether a tuple's order differs from each usual one just in where its nonzero entries stand among themselves. Zeros in
 * other places show an order of the author's own, but two values that have changed places are as likely a slip.
 */
function isSwapped(entries: readonly Expr[], order: readonly string[], usual: readonly (readonly string[])[]): boolean {
  const filled = (states: readonly string[]): string[] => states.filter((_, i) => entries[i] && !isZero(entries[i]));
  const [own, others] = [filled(order), usual.map(filled)];
  return (
    others.every((other) => other.join() !== own.join()) &&
    others.some((other) => other.toSorted().join() === own.toSorted().join())
  );
}

export const proposePoint: Proposer = (site, printed) => {
  const { subject, setting, chain } = site;
  const { model, paper } = setting;
  const entries = printed.expr.kind === "matrix" ? printed.expr.rows.flat() : [];
  if (subject.kind !== "point" || entries.length < 2 || subject.names?.some(startedState)) return undefined;
  const stated = statesListed(model, subject.names);
  const listed = stated ?? listedOrder(site, entries.length) ?? model.states;
  if (listed.length !== entries.length || (subject.names && !stated)) return undefined;
  const words = `${paper.prose.sentence(chain)} ${paper.prose.after(chain)}`;
  const isAbout =
    EQUILIBRIUM.test(words) ||
    DISEASE_FREE.test(words) ||
    (/^\\?[A-Za-z]+[_^]/.test(subject.name ?? "") && EQUILIBRIUM.test(wordsAround(site)));
  const zeros = entries.filter(isZero).length;
  const isNumbers = symbolsOf(printed.expr).length === 0;
  if ((isNumbers && (zeros === 0 || !isAbout)) || zeros === entries.length || /initial/i.test(words)) return undefined;

  const row = (states: readonly string[]): Expr => ({ kind: "matrix", rows: [states.map((state) => sym(state))] });
  const noted = (states: readonly string[]): string | undefined =>
    states.join() === model.states.join() ? undefined : `Its entries stand for ${listNames(states)}.`;
  if (zeros === 0) {
    if (!hasEndemicState(model)) return undefined;
    const readings = [listed, ...(stated || entries.length < model.states.length ? [] : [model.states])].map(
      (states): Reading => ({ quantity: "endemic", derived: row(states), point: "steady", note: noted(states) }),
    );
    return { readings, doubt: endemicDoubt(site, printed), isGuess: !isAbout };
  }

  const [ours, theirs] = [
    sampler(model, call("dfe", sym("@states")))?.(0),
    samplePrinted(site, printed, "dfe")?.(0).flat(),
  ];
  const preferred = [...new Set([...listed, ...model.states])].map((state) => model.states.indexOf(state));
  const best =
    ours && theirs && bestOrder(entries.length, preferred, (a, b, i) => +(a === b && !agree(theirs[a], ours[i][0])));
  const order = best && best.cost === 0 && !stated ? best.order.map((i) => model.states[i]) : listed;
  const isDiseaseFree = !!infected(model).value?.states.every(
    (state) => !order.includes(state) || isZero(entries[order.indexOf(state)]),
  );
  const values =
    order.length === model.states.length
      ? columnOf(model.states.map((state) => entries[order.indexOf(state)]))
      : undefined;
  const { where, unknown, states } = formulaOf(site, printed, "general");
  const isPlain = states.size === 0 && unknown.length === 0;
  const writtenOut = (x: Expr): Expr => substitute(x, (name) => where.get(name) && writtenOut(where.get(name) as Expr));
  if (subject.name)
    setting.points.set(subject.name, {
      isDiseaseFree: best ? best.cost === 0 || (isDiseaseFree && !hasOtherEquilibria(model, true)) : isDiseaseFree,
      values: isPlain && values ? writtenOut(values) : undefined,
    });
  const isClaimed = isDiseaseFree || isNamedDiseaseFree(subject.name, words);
  const rates = values && call("subs", call("rate", sym("@states")), sym("@states"), values);
  const misnamed = isDiseaseFree ? endemicReservation(paper.prose.sentence(chain)) : undefined;
  const swapped = isSwapped(entries, order, [listed, model.states])
    ? `it is right only if its entries stand for ${listNames(order)}`
    : undefined;
  const reservation = misnamed ?? swapped;
  const resting: Reading[] = isClaimed
    ? [{ quantity: "dfe", derived: call("dfe", row(order)), point: "dfe", note: noted(order), reservation }]
    : [];
  const anywhere: Reading[] = rates
    ? [
        {
          quantity: isDiseaseFree ? "dfe" : "equilibrium",
          derived: rates,
          printed: ZERO,
          point: "general",
          reservation,
        },
      ]
    : [];
  if (resting.length + anywhere.length === 0) return undefined;
  const doubt = !isClaimed && !isPlain ? "its entries are given in terms of one another" : undefined;
  return { readings: [...resting, ...anywhere], doubt, isGuess: !isAbout };
};
