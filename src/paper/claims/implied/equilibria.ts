// Each equilibrium as a whole: a tuple or a column of values.
import { call, isZero, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { counters } from "../../../analysis/structure/flows.ts";
import { statesIn } from "../../../analysis/workspace/states.ts";
import { position } from "../../../model/error.ts";
import type { Model } from "../../../model/model.ts";
import { listNames } from "../../../model/names.ts";
import { startedState } from "../../../model/symbol.ts";
import { fires } from "../../cues.ts";
import { DISEASE_FREE_CUES, EQUILIBRIUM_CUES, START_CUES } from "../../cues/claims.ts";
import { areAlike, likenessOf } from "../numbers/matrices.ts";
import { bestOrder } from "../numbers/order.ts";
import { columnOfNames } from "../numbers/sample.ts";
import { markedName, withNamesWritten } from "../printed/names.ts";
import { listsRates, namesListed } from "../printed/notation.ts";
import { equilibriumNamed, firesNear, misnamed } from "../printed/words.ts";
import type { Site } from "../site.ts";
import { hasRoot } from "./components.ts";
import {
  conventionsOf,
  printedSample,
  printedValue,
  type Implied,
  type Evidence,
  type Provider,
  type Trial,
} from "./provider.ts";
import { ANY_STATE, takenAt, type StatePoint } from "./stage.ts";

const entriesIn = ({ expr }: Site): Expr[] => (expr.kind === "matrix" ? expr.rows.flat() : []);

/** The states that a tuple of names lists, if it lists nothing else. */
function statesListed(model: Model, names: readonly string[] | undefined): string[] | undefined {
  const states = names?.map((name) => (model.states.includes(name) ? name : (markedName(model, name)?.base ?? "")));
  const areStates = states?.every((state) => model.states.includes(state)) && new Set(states).size === states.length;
  return areStates ? states : undefined;
}

/** The states of the equations that involve no others, in their order. The rest can be left out of a point. */
function closedStates(model: Model, size: number): string[] | undefined {
  const kept = [...model.states];
  while (kept.length > size) {
    const uses = (user: string, state: string): boolean =>
      user !== state && statesIn(model, model.equations[model.states.indexOf(user)]).includes(state);
    const idle = kept.findLastIndex((state) => !kept.some((user) => uses(user, state)));
    kept.splice(idle, 1);
    if (idle < 0) return undefined;
  }
  return kept.length === size ? kept : undefined;
}

const FURTHEST_LIST = 300;

/** The states that the entries stand for: as the chain lists them, or as the paper last did, or in the system's order. */
function ordersFor(site: Site): string[][] {
  const { setting, subject, chain, stretch } = site;
  const { model, paper } = setting;
  const size = entriesIn(site).length;
  if (subject.kind === "point" && subject.names) {
    const stated = statesListed(model, subject.names);
    return stated?.length === size ? [stated] : [];
  }
  const earlier = paper.chains.slice(Math.max(stretch.start, chain.index - FURTHEST_LIST), chain.index + 1);
  const lists = earlier.flatMap(({ sides }) => sides.map((side) => statesListed(model, namesListed(side))));
  const orders = [lists.findLast((states) => states?.length === size), closedStates(model, size)];
  return [...new Map(orders.flatMap((order) => (order ? [[order.join(), order]] : []))).values()];
}

/**
 * Whether an order differs from each usual one just in where the nonzero entries stand among themselves. Zeros in other
 * places show an order of the author's own, but two values that have changed places are as likely a slip.
 */
function isSwapped(entries: readonly Expr[], order: readonly string[], usual: readonly string[][]): boolean {
  const filled = (states: readonly string[]): string[] => states.filter((_, i) => !isZero(entries[i]));
  return usual.some((other) => filled(other).sort().join() === filled(order).sort().join());
}

function* inOrder(site: Site, trial: Trial, order: readonly string[], isMeant: boolean): Generator<Implied> {
  const { setting, subject, words, chain } = site;
  const { model, infected } = setting;
  const { stage, names } = trial;
  const entries = entriesIn(site);
  const empty = order.filter((_, i) => isZero(entries[i]));
  const lacksDisease =
    infected.length > 0 && infected.every((state) => empty.includes(state) || !order.includes(state));
  const isCalledFree = empty.length > 0 && equilibriumNamed(words) === "dfe";
  const withDisease = empty.length > 0 ? "equilibrium" : "endemic";
  const quantity = lacksDisease || (isCalledFree && infected.length === 0) ? "dfe" : withDisease;
  const values = new Map(order.map((state, i) => [state, withNamesWritten(entries[i], names.where)]));
  const remember = (holds: boolean): void => {
    const line = position(chain.place).line;
    const reservation = holds ? undefined : `it is right only at the point on line ${line}, which is no equilibrium`;
    const note = `It is taken at the point on line ${line}.`;
    const point: StatePoint = { kind: lacksDisease ? "rest" : "general", values, note, reservation };
    conventionsOf(setting).points.unshift({ name: "name" in subject ? subject.name : undefined, point });
  };
  const common = {
    quantity,
    note: order.join() === model.states.join() ? undefined : `Its entries stand for ${listNames(order)}.`,
    reservation: lacksDisease ? misnamed("dfe", words) : undefined,
    remember,
  };
  const row: Expr = { kind: "matrix", rows: [order.map((state) => sym(state))] };
  const hasOwnRest = (lacksDisease || isCalledFree) && setting.rest === "equilibrium";
  if (hasOwnRest)
    yield { ...common, quantity: "dfe", derived: call("dfe", row), point: stage.restPoints()[0], isMeant };

  // The entries may be given in terms of one another, and then only a steady state can be put into them.
  const steady = stage.steadyWithout(empty.filter((state) => !counters(model).has(state)));
  const isRoot = [...values.values()].some(hasRoot);
  const isSolved = !hasOwnRest && !isRoot && stage.sample(steady) !== undefined;
  if (empty.length < order.length) yield { ...common, derived: row, point: steady, isMeant: isMeant && isSolved };

  // A point on a line of equilibria is known by the rates there.
  const point: StatePoint = { kind: "general", values };
  const sample = printedSample(trial, ANY_STATE)!;
  const [once, twice] = [site.expr, takenAt(point, site.expr)].map((x) => sample.valueOf(x));
  const isExplicit = once && twice && likenessOf(once, twice).differing === 0;
  const moving = order.filter((state) => !counters(model).has(state) || order.length === model.states.length);
  const derived = takenAt(point, call("rate", columnOfNames(moving)));
  const isLast = isMeant && !hasOwnRest && !isSolved;
  const needsOthers = closedStates(model, order.length)?.toSorted().join() !== order.toSorted().join();
  const doubt = needsOthers ? "it leaves out states that the equations need" : undefined;
  if (isExplicit) yield { ...common, derived, printed: ZERO, point: ANY_STATE, isMeant: isLast, doubt };
}

/** The orders of the author's own in which the entries are those of an equilibrium. */
function* otherOrders(site: Site, trial: Trial): Generator<string[]> {
  const { model } = site.setting;
  const isFull = !entriesIn(site).some(isZero);
  const point = isFull ? trial.stage.steadyWithout([]) : trial.stage.restPoints()[0];
  const ours = trial.stage.sample(point)?.valueOf(sym("@states"))?.flat();
  const theirs = printedValue(site, trial, point)?.flat();
  if (!ours || !theirs) return;
  const differs = (a: number, b: number, i: number): number => (a === b && !areAlike(theirs[a], ours[i]) ? 1 : 0);
  const { order, cost } = bestOrder(theirs.length, [...ours.keys()], differs, 1);
  if (cost === 0) yield order.map((i) => model.states[i]);
}

function evidence(site: Site): Evidence | undefined {
  const { subject, words, expr } = site;
  const name = "name" in subject ? (subject.name ?? "") : "";
  const isCalled = fires(EQUILIBRIUM_CUES, words) || fires(DISEASE_FREE_CUES, words);
  const isLabelled = /^\\?[A-Za-z]+[_^]/.test(name) && firesNear(EQUILIBRIUM_CUES, words);
  const zeros = entriesIn(site).filter(isZero).length;
  if (!(isCalled || isLabelled) || ordersFor(site).length === 0) return undefined;
  const isColumn = expr.kind === "matrix" && expr.rows.length > 1;
  const isNumbers = symbolsOf(expr).length === 0;
  // (0, 1) in such a sentence may be an interval, and a column an eigenvector.
  const isInterval = isNumbers && subject.kind === "point" && !subject.name && !subject.names;
  if (isInterval || (isColumn && !/^[EPxX]_|^epsilon_/.test(name))) return undefined;
  const isUnnamed = subject.kind === "point" && !subject.name && !subject.names;
  return { quantity: zeros > 0 ? "dfe" : "endemic", strength: isUnnamed && !isCalled ? "hinted" : "named" };
}

export const EQUILIBRIA: Provider = {
  fits(site) {
    const { expr, subject, words, setting } = site;
    const entries = entriesIn(site);
    const isVector = expr.kind === "matrix" && (expr.rows.length === 1 || expr.rows[0].length === 1);
    if (!isVector || entries.length < 2 || entries.length > setting.model.states.length) return false;
    const isStart = fires(START_CUES, words) || (subject.kind === "point" && subject.names?.some(startedState));
    if (isStart || subject.kind === "matrix" || listsRates(site.chain.sides[0])) return false;
    if (symbolsOf(expr).length > 0) return true;
    let areShares = true;
    visit(expr, (x) => {
      areShares &&= x.kind !== "number" || x.value.isZero() || x.value.isOne();
    });
    return areShares && entries.some(isZero) && (fires(EQUILIBRIUM_CUES, words) || fires(DISEASE_FREE_CUES, words));
  },
  evidence,
  *candidates(site, trial) {
    const usual = ordersFor(site);
    for (const [k, order] of usual.entries()) yield* inOrder(site, trial, order, k === 0);
    if (site.subject.kind === "point" && site.subject.names) return;
    for (const order of otherOrders(site, trial)) {
      const entries = entriesIn(site);
      let reservation: string | undefined;
      if (isSwapped(entries, order, usual))
        reservation = `it is right only if its entries stand for ${listNames(order)}`;
      if (order.length < site.setting.model.states.length) reservation = "it does not have an entry for each state";
      for (const candidate of inOrder(site, trial, order, false))
        yield { ...candidate, reservation: candidate.reservation ?? reservation };
    }
  },
};
