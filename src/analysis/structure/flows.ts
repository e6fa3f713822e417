import { Frac } from "../../algebra/frac.ts";
import { add, mul, neg, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { substitute, termsOfSum } from "../../algebra/trees/walk.ts";
import { netChanges, type DeclaredFlow } from "../../model/flows.ts";
import type { Model } from "../../model/model.ts";
import { readable } from "../readable/readable.ts";
import { exact } from "../workspace/exact.ts";
import { meaningOf } from "../workspace/glossary.ts";
import { statesIn } from "../workspace/states.ts";
import { byValues, once, step } from "../workspace/step.ts";
import { inAuthorsTerms, netValues, opposite, type Monomial } from "./monomials.ts";
import { exceedsOne, isOwnRate, processesIn, processesOf, weightOf, type Process } from "./processes.ts";
import { groupBy, termsOf, totalBehind, type Term } from "./terms.ts";
import { sourcesOf } from "./transfers.ts";

/** Individuals moving from one compartment to another, or into or out of the model. */
export interface Flow {
  readonly from?: string;
  readonly to?: string;
  readonly rate: Expr;
}

/** The states on which no equation depends, such as cumulative cases or deaths. They only keep count. */
export const counters = once((model): ReadonlySet<string> => {
  const used = new Set(model.equations.flatMap((equation) => statesIn(model, equation)));
  return new Set(model.states.filter((state) => !used.has(state)));
});

/** The losses of other compartments that a written gain can be a share of. */
export function lossesFeeding(model: Model, { state, shape }: Term): Process[] {
  const gains = processesIn(model, state).filter((process) => process.gain && process.shape === shape);
  return gains.flatMap((gain) => sourcesOf(model, gain));
}

/** Which loss each gain comes from. Exact matches come first, and counters take only what no compartment does. */
export const matching = once((model): { sourceOf: ReadonlyMap<Process, Process> } => {
  const sourceOf = new Map<Process, Process>();
  const left = new Map(processesOf(model).map((process) => [process, weightOf(process)]));
  const isExact = (gain: Process, loss: Process): boolean => left.get(loss)!.equals(weightOf(gain));
  const isPart = (gain: Process, loss: Process): boolean => {
    const [part, whole] = [weightOf(gain), weightOf(loss)];
    return !left.get(loss)!.isZero() && !whole.isZero() && !part.equals(whole) && !exceedsOne(model, part.over(whole));
  };
  for (const counting of [false, true]) {
    const gains = processesOf(model).filter(({ gain, state }) => gain && counters(model).has(state) === counting);
    for (const fits of [isExact, isPart]) {
      for (const gain of gains.filter((unmatched) => !sourceOf.has(unmatched))) {
        const loss = sourcesOf(model, gain).find((candidate) => fits(gain, candidate));
        if (!loss) continue;
        sourceOf.set(gain, loss);
        left.set(loss, left.get(loss)!.minus(weightOf(gain)));
      }
    }
  }
  return { sourceOf };
});

const monomialsOf = (processes: readonly Process[]): Monomial[] => processes.flatMap(({ monomials }) => monomials);

/** What some losses of one compartment take that reaches no other. */
function outflow(model: Model, losses: readonly Process[], arrivals: ReadonlyMap<Process, Process[]>): Flow[] {
  const from = losses[0].state;
  const arriving = monomialsOf(losses.flatMap((loss) => arrivals.get(loss) ?? []));
  if (arriving.length === 0 && !isOwnRate(losses[0])) {
    return [{ from, rate: tidy(neg(inAuthorsTerms(model, from, monomialsOf(losses)).sum)) }];
  }
  const rest = Frac.sum(netValues([...monomialsOf(losses), ...arriving].map(opposite)));
  return rest.isZero() ? [] : [{ from, rate: readable(model, rest) }];
}

function inferredFlows(model: Model): Flow[] {
  const { sourceOf } = matching(model);
  const arrivals = groupBy(sourceOf.keys(), (gain) => sourceOf.get(gain)!);
  return model.states.flatMap((to) => {
    const gains = processesIn(model, to).filter(({ gain }) => gain);
    const into = [...groupBy(gains, (gain) => sourceOf.get(gain)?.state)].map(([from, some]): Flow => {
      const rate = tidy(inAuthorsTerms(model, to, monomialsOf(some)).sum);
      return from === undefined ? { to, rate } : { from, to, rate };
    });
    const losses = processesIn(model, to).filter(({ gain }) => !gain);
    const kinds = groupBy(losses, (loss) => (isOwnRate(loss) ? "constant" : arrivals.has(loss)));
    return [...into, ...[...kinds.values()].flatMap((some) => outflow(model, some, arrivals))];
  });
}

/** A declared flow as arrows. It leads from one compartment to others where they gain just what it loses. */
function arrowsOf(model: Model, flow: DeclaredFlow): Flow[] {
  const changes = Array.from(netChanges(flow), ([state, count]) => ({ state, count }));
  const losers = changes.filter(({ count }) => count.kind === "negation");
  const gainers = changes.filter(({ count }) => count.kind !== "negation");
  const into = ({ state, count }: (typeof changes)[number]): Flow => ({ to: state, rate: mul(count, flow.rate) });
  const outOf = ({ state, count }: (typeof changes)[number]): Flow => ({
    from: state,
    rate: mul(neg(count), flow.rate),
  });
  const balances = (...some: typeof changes): boolean => exact(model, add(...some.map(({ count }) => count))).isZero();
  if (losers.length === 1 && balances(...changes)) return gainers.map((x) => ({ from: losers[0].state, ...into(x) }));

  // One member moves, and the rest is made or used up beside it, as a count of cases or a virion is.
  const living = gainers.filter(({ state }) => !counters(model).has(state));
  const [pair] = losers.flatMap((a) => [...living, ...gainers].filter((b) => balances(a, b)).map((b) => [a, b]));
  const isOther = (change: (typeof changes)[number]): boolean => !pair?.includes(change);
  const moved = pair ? [{ from: pair[0].state, ...into(pair[1]) }] : [];
  return [...moved, ...losers.filter(isOther).map(outOf), ...gainers.filter(isOther).map(into)];
}

/** The equations without the terms of the declared flows. */
function undeclared(model: Model): Expr[] {
  return model.states.map((state, i) => {
    const declared = model.flows.flatMap((flow) => {
      const count = netChanges(flow).get(state);
      return count ? [mul(count, flow.rate)] : [];
    });
    const rest = exact(model, add(model.equations[i], ...declared.map(neg)));
    if (rest.isZero()) return add();
    const texts = new Set(declared.flatMap(termsOfSum).map((term) => toText(term)));
    const written = add(...termsOfSum(model.equations[i]).filter((term) => !texts.has(toText(term))));
    return exact(model, written).equals(rest) ? written : inOwnNames(model, readable(model, rest));
  });
}

/** A formula with the steps' abbreviations written out. */
export function inOwnNames(model: Model, x: Expr): Expr {
  return substitute(x, (name) => {
    const meaning = model.definitions.has(name) ? undefined : meaningOf(model, name);
    return meaning ? inOwnNames(model, meaning) : sym(name);
  });
}

/** The flows of what the equations hold beside the declared ones. */
function flowsBesideDeclared(model: Model): Flow[] {
  const equations = undeclared(model);
  const inferredAt = (valued: Model): Flow[] => {
    const rest: Model = { ...valued, equations, flows: [] };
    return inferredFlows(rest).map((flow) => ({ ...flow, rate: inOwnNames(rest, flow.rate) }));
  };
  return byValues(model, inferredAt, (list) => list.map(({ from, to, rate }) => [from, to, toText(rate)]).join(";"));
}

/** The flows that are inferred, in the model's own names: all of them, or those beside the declared ones. */
export function undeclaredFlows(model: Model): Flow[] {
  if (model.flows.length > 0) return flowsBesideDeclared(model);
  return inferredFlows(model).map((flow) => ({ ...flow, rate: inOwnNames(model, flow.rate) }));
}

/** The flows between compartments, with what enters and leaves the model. Each equation is their signed sum. */
export const flows = step("the flow diagram", (model): Flow[] => {
  if (model.flows.length === 0) return inferredFlows(model);
  const all = [...model.flows.flatMap((flow) => arrowsOf(model, flow)), ...flowsBesideDeclared(model)];
  const parallel = groupBy(all, ({ from, to }) => `${from ?? ""} ${to ?? ""}`);
  return Array.from(parallel.values(), (some) => ({ ...some[0], rate: tidy(add(...some.map(({ rate }) => rate))) }));
});

/** The sets of compartments that flows connect, each in the order of the equations. */
export const populations = once((model): string[][] => {
  const leader = new Map(model.states.map((state) => [state, state]));
  const find = (state: string): string => {
    while (leader.get(state) !== state) state = leader.get(state)!;
    return state;
  };
  for (const [gain, loss] of matching(model).sourceOf) leader.set(find(gain.state), find(loss.state));
  // Gains from one remainder, such as N − I − R, come from the same compartment, though it has no equation.
  const draws = termsOf(model).flatMap(({ gain, state, carriers }) =>
    carriers.filter((x) => gain && totalBehind(model, x)).map((x) => ({ state, pool: `${exact(model, x)}` })),
  );
  for (const [first, ...others] of groupBy(draws, ({ pool }) => pool).values()) {
    for (const { state } of others) leader.set(find(state), find(first.state));
  }
  return [...groupBy(model.states, find).values()];
});
