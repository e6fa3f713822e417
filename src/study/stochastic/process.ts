// A model as a jump process with whole numbers, or the reason why it is none.
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { factorsAbove } from "../../algebra/trees/walk.ts";
import { jumps, jumpText, takenBy, type Jump } from "../../analysis/chance/jumps.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { totalStates } from "../../analysis/threshold/hosts.ts";
import { numeric } from "../../analysis/workspace/evaluation.ts";
import { stateIndex, statesIn } from "../../analysis/workspace/states.ts";
import { stepAtAnySize } from "../../analysis/workspace/step.ts";
import type { Effect } from "../../codegen/jumps/direct.ts";
import { InputError } from "../../model/error.ts";
import { refuseFeatures } from "../../model/features.ts";
import type { Model } from "../../model/model.ts";
import { changedNames } from "../../model/time/changes.ts";
import { initialState, namesBehind } from "../../model/values.ts";

/** A kind of event, in numbers. */
export interface CountedJump extends Effect {
  readonly rate: Expr;
  /** Its line in a model file. */
  readonly text: string;
  /** The places of its sources and of the states that are factors of its rate. With one empty, 0/0 counts as 0. */
  readonly needs: readonly number[];
}

export interface JumpProcess {
  /** An event that is an infection adds to one further place, after the states. */
  readonly events: readonly CountedJump[];
  /** Empty where the model has no infection. */
  readonly infected: readonly string[];
}

/** The whole number that `x` is but for rounding, as 0.29 × 100 is 29. Undefined where it is none. */
export function wholeNumber(x: number): number | undefined {
  const nearest = Math.round(x) + 0;
  const isWhole = Math.abs(x - nearest) <= Math.max(1e-9, 4 * Number.EPSILON * Math.abs(x));
  return isWhole && Number.isSafeInteger(nearest) ? nearest : undefined;
}

function requireWholeStart(model: Model): void {
  initialState(model).forEach((value, i) => {
    if ((wholeNumber(value) ?? -1) >= 0) return;
    const state = model.states[i];
    throw new InputError(`${state}(0) is ${value}, and a stochastic run needs a whole number from 0 to 2^53`, {
      place: model.places.initial?.get(state),
      file: model.file,
      hint: "count individuals, not shares of the population; floor(…) rounds a formula down",
    });
  });
}

const totals = stepAtAnySize("the totals", totalStates);

/** Refuses an equation for a total such as N, whose events would be drawn apart from those of its members. */
function refuseTotals(model: Model, list: readonly Jump[]): void {
  for (const [total, members] of totals(model).value ?? []) {
    if (!list.some(({ changes, isDeclared }) => !isDeclared && changes.has(total))) continue;
    throw new InputError(`the terms of ${total}' are no flows: ${total} is a total of other compartments`, {
      place: model.places.names.get(total),
      file: model.file,
      hint: `give each compartment an equation, and define the total, as in ${total} = ${members.join(" + ")}`,
    });
  }
}

/** Refuses a loss that cannot stop when its source is empty. Any other that does not is caught when it happens. */
function requireSource(model: Model, jump: Jump): void {
  const read = statesIn(model, jump.rate);
  const source = takenBy(jump).find((state) => (jump.isDeclared ? read.length === 0 : !read.includes(state)));
  if (source === undefined || (numeric(model, jump.rate) === 0 && read.length === 0)) return;
  const rate = toText(jump.rate);
  const subject = jump.isDeclared
    ? `the flow ${jumpText(jump)} cannot be run`
    : `the term ${rate} of ${source}' is no flow`;
  throw new InputError(`${subject}: its rate does not vanish when ${source} is empty`, {
    place: model.places.names.get(source),
    file: model.file,
    hint: `write the rate as if(${source} > 0, ${rate}, 0), or make it proportional to ${source}`,
  });
}

function amountOf(model: Model, jump: Jump, state: string, change: Expr): number {
  const changed = changedNames(model.changes);
  const isFixed = ![...namesBehind(model, [change])].some((name) => changed.has(name) || name === "t");
  const amount = isFixed ? wholeNumber(numeric(model, change)) : undefined;
  if (amount !== undefined) return amount;
  throw new InputError(
    `the flow ${jumpText(jump)} changes ${state} by ${toText(change)}, which is no fixed whole number`,
    {
      place: model.places.names.get(state),
      file: model.file,
      hint: "write one flow for each outcome, with its share in the rate",
    },
  );
}

/**
 * How many infections each event is. An infection moves a member of an uninfected compartment into an infected one.
 * Where no event does, as in a model of the infected alone, every gain of the infected is one.
 */
function infectionsBy(effects: readonly Effect[], isInfected: (place: number) => boolean): number[] {
  const sumOf = ({ places, amounts }: Effect, counts: (place: number, amount: number) => boolean): number =>
    amounts.reduce((sum, amount, j) => (counts(places[j], amount) ? sum + amount : sum), 0);
  const moved = effects.map((effect) => {
    const taken = -sumOf(effect, (place, amount) => !isInfected(place) && amount < 0);
    return Math.min(
      taken,
      sumOf(effect, (place, amount) => isInfected(place) && amount > 0),
    );
  });
  return moved.some((count) => count > 0) ? moved : effects.map((effect) => Math.max(0, sumOf(effect, isInfected)));
}

export function jumpProcess(model: Model): JumpProcess {
  refuseFeatures(model, "a stochastic run", ["a delay"], "write the delay as a chain of compartments");
  const { value: list, reason } = jumps(model);
  if (!list) throw new InputError(reason, { file: model.file, hint: "declare the flows, as in S -> I: beta*S*I/N" });
  refuseTotals(model, list);
  for (const jump of list) requireSource(model, jump);
  requireWholeStart(model);

  const placeOf = (state: string): number => stateIndex(model).get(state)!;
  const effects = list.map((jump) => ({
    places: [...jump.changes.keys()].map(placeOf),
    amounts: Array.from(jump.changes, ([state, change]) => amountOf(model, jump, state, change)),
  }));
  const infectedStates = infected(model).value?.states ?? [];
  const infections = infectionsBy(effects, (place) => infectedStates.includes(model.states[place]));
  const events = list.map((jump, k): CountedJump => {
    const { places, amounts } = effects[k];
    const factors = factorsAbove(jump.rate).flatMap((x) =>
      x.kind === "symbol" ? (stateIndex(model).get(x.name) ?? []) : [],
    );
    return {
      ...(infections[k] > 0
        ? { places: [...places, model.states.length], amounts: [...amounts, infections[k]] }
        : effects[k]),
      rate: jump.rate,
      text: jumpText(jump),
      needs: [...takenBy(jump).map(placeOf), ...factors],
    };
  });
  return { events, infected: infectedStates };
}
