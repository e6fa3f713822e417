// The events of a model's jump process: one for each declared flow, and those that the other terms are read as.
import { add, mul, neg, num, ONE, sub, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { termsOfSum } from "../../algebra/trees/walk.ts";
import { randomForName } from "../../floating/random.ts";
import { addCoefficients, netChanges } from "../../model/flows.ts";
import type { Model } from "../../model/model.ts";
import { readable } from "../readable/readable.ts";
import { counters, inOwnNames, undeclaredFlows } from "../structure/flows.ts";
import { exceedsOne, isShareOf } from "../structure/processes.ts";
import { groupBy } from "../structure/terms.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { stateIndex, statesIn } from "../workspace/states.ts";
import { stepAtAnySize } from "../workspace/step.ts";

/** A kind of event. */
export interface Jump {
  /** What it adds to each state that it alters. */
  readonly changes: ReadonlyMap<string, Expr>;
  readonly rate: Expr;
  readonly isDeclared: boolean;
}

const MINUS_ONE = num(-1);

/** The states that an event takes from. */
export const takenBy = ({ changes }: Jump): string[] =>
  [...changes].filter(([, change]) => change.kind === "negation").map(([state]) => state);

const givenBy = (jump: Jump): string[] => [...jump.changes.keys()].filter((state) => !takenBy(jump).includes(state));

/** The event as a line of a model file, by its net changes: `S -> I: beta*S*I`. */
export function jumpText(jump: Jump): string {
  const member = (state: string, count: Expr): string => (toText(count) === "1" ? state : `${toText(count)} ${state}`);
  const left = takenBy(jump).map((state) => member(state, neg(jump.changes.get(state)!)));
  const right = givenBy(jump).map((state) => member(state, jump.changes.get(state)!));
  return `${`${left.join(" + ")} -> ${right.join(" + ")}`.trim()}: ${toText(jump.rate)}`;
}

function withChange(jump: Jump, state: string, change: Expr): Jump {
  return { ...jump, changes: new Map(jump.changes).set(state, addCoefficients(jump.changes.get(state), change)) };
}

/** The events so far, to which a term is joined if it is a further effect of some of them. */
class Events {
  private readonly probes: ((x: Expr) => number)[];
  private readonly known = new Map<Expr, number[]>();

  constructor(
    private readonly model: Model,
    public list: Jump[],
  ) {
    const at = (seed: number) => (name: string) => randomForName(name, stateIndex(model).has(name) ? seed : 0);
    this.probes = [1, 2].map((seed) => evaluatorWith(model, at(seed)));
  }

  /** A rate at two states. Numbers only rule candidates out, and the algebra confirms the rest. */
  private probed(x: Expr): number[] {
    if (!this.known.has(x))
      this.known.set(
        x,
        this.probes.map((value) => value(x)),
      );
    return this.known.get(x)!;
  }

  /** The constant share, at most 1, that `rate` is of the events' total rate. */
  private shareOf(rate: Expr, some: readonly Jump[]): Expr | undefined {
    const { model } = this;
    const [a, b] = this.probed(rate).map((x, k) => x / some.reduce((sum, jump) => sum + this.probed(jump.rate)[k], 0));
    if (!(Math.abs(a - b) <= 1e-9 * Math.abs(a))) return undefined;
    const [part, whole] = [rate, add(...some.map((jump) => jump.rate))].map((x) => exact(model, x));
    if (part.equals(whole)) return ONE;
    const ratio = part.over(whole);
    // ρσE counts a share of σE. The time spent in I, whose rate is I, counts no share of γI.
    const isProportion = ratio.constant() ? isShareOf(part, whole) : ratio.denominator().variables.length === 0;
    if (!isProportion || ratio.symbols().some((name) => stateIndex(model).has(name))) return undefined;
    return exceedsOne(model, ratio) ? undefined : inOwnNames(model, readable(model, ratio));
  }

  /** Each event alone, all the moves from one compartment, and all those into one. */
  private candidates(without: string): Jump[][] {
    const others = this.list.filter(({ changes }) => !changes.has(without));
    const moves = others.filter((jump) => takenBy(jump).length > 0 && givenBy(jump).length > 0);
    const groups = [takenBy, givenBy].flatMap((side) => [...groupBy(moves, (jump) => side(jump)[0]).values()]);
    return [...[...moves, ...others].map((jump) => [jump]), ...groups.filter((some) => some.length > 1)];
  }

  /** Joins a change of `state` to the events that have this rate, or with `mayBeShare` a multiple of it. */
  join(state: string, change: Expr, rate: Expr, mayBeShare: boolean): boolean {
    const fits = this.candidates(state).flatMap((some) => {
      const share = this.shareOf(rate, some);
      return share ? { some, share } : [];
    });
    const fit = fits.find(({ share }) => share === ONE) ?? (mayBeShare ? fits[0] : undefined);
    if (!fit) return false;
    this.list = this.list.flatMap((jump) => {
      if (!fit.some.includes(jump)) return jump;
      const joined = withChange(jump, state, change);
      if (fit.share === ONE) return joined;
      return [
        { ...joined, rate: mul(fit.share, jump.rate) },
        { ...jump, rate: mul(sub(ONE, fit.share), jump.rate) },
      ];
    });
    return true;
  }
}

/**
 * An inferred flow moves one member. Two kinds of term are part of another event instead: a count of it, as
 * C' = βSI is, and a loss at its very rate, as that of the virion which infects a cell.
 */
export const jumps = stepAtAnySize("the list of events", (model): Jump[] => {
  const declared = model.flows.map((flow) => ({ changes: netChanges(flow), rate: flow.rate, isDeclared: true }));
  const inferred = undeclaredFlows(model).map(({ from, to, rate }): Jump => {
    const changes = new Map<string, Expr>();
    if (from !== undefined) changes.set(from, MINUS_ONE);
    if (to !== undefined) changes.set(to, addCoefficients(changes.get(to), ONE));
    return { changes, rate, isDeclared: false };
  });
  const isAlone = ({ changes }: Jump): boolean => changes.size === 1;
  const isLoss = (jump: Jump): boolean => isAlone(jump) && takenBy(jump).length === 1;
  const isCount = (jump: Jump): boolean => isAlone(jump) && counters(model).has(givenBy(jump)[0]);
  const plain = inferred.filter((jump) => !isLoss(jump) && !isCount(jump));
  const events = new Events(model, [...declared.filter(({ changes }) => changes.size > 0), ...plain]);
  for (const jump of [...inferred.filter(isLoss), ...inferred.filter(isCount)]) {
    const [[state, change]] = jump.changes;
    const isJoined = (rate: Expr): boolean =>
      statesIn(model, rate).some((other) => other !== state) && events.join(state, change, rate, isCount(jump));
    if (isJoined(jump.rate)) continue;
    const terms = termsOfSum(jump.rate);
    const isSplittable = terms.length > 1 && terms.every((term) => term.kind !== "negation");
    const rest = isSplittable ? terms.filter((term) => !isJoined(term)) : terms;
    if (rest.length > 0) events.list.push({ ...jump, rate: add(...rest) });
  }
  return events.list;
});
