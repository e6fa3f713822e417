import { neg, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import type { Model } from "../../model/model.ts";
import { compact } from "../readable/brackets.ts";
import { exact, numeric, statesIn } from "../workspace/formulas.ts";
import { readable } from "../readable/readable.ts";
import { once, step } from "../workspace/step.ts";
import { asWritten, groupBy, signedTree, termsLike, termsOf, totalBehind, type Term } from "./terms.ts";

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

/** Whether a gain can be a share of a loss of the same shape: pσE of σE, or 0.2E of 0.21E, but not ξI of γI. */
function isShareOf(gain: Term, loss: Term): boolean {
  const ratio = gain.weight.over(loss.weight).constant();
  if (ratio) return ratio.sign() > 0 && ratio.numerator <= ratio.denominator;
  const [gained, lost] = [gain.weight.symbols(), loss.weight.symbols()];
  if (lost.every((name) => gained.includes(name))) return true;
  return gained.length > 0 && gained.every((name) => lost.includes(name));
}

/** The losses of other compartments that a gain can be a share of. */
export function lossesFeeding(model: Model, gain: Term): Term[] {
  if (gain.shape === "") return [];
  return termsLike(model, gain).filter(
    (loss) =>
      !loss.gain &&
      loss.state !== gain.state &&
      (gain.linearIn === undefined || gain.linearIn === loss.state) &&
      isShareOf(gain, loss),
  );
}

/** Which loss each gain comes from, and the part of each loss that reaches no compartment. */
export const matching = once((model) => {
  const terms = termsOf(model);
  const sourceOf = new Map<Term, Term>();
  const left = new Map(terms.filter((term) => !term.gain).map((loss) => [loss, loss.weight]));
  // Births in proportion to the whole population are an inflow, though each compartment's deaths would match them.
  const births = new Set(terms.filter((term) => term.gain && term.linearIn === term.state).map((term) => term.origin));
  const gains = terms.filter((term) => term.gain && !term.offset && !births.has(term.origin));
  const isExact = (gain: Term, loss: Term): boolean => left.get(loss)!.equals(gain.weight);
  const isPart = (gain: Term, loss: Term): boolean => {
    const rest = left.get(loss)!;
    if (rest.isZero() || gain.weight.equals(loss.weight)) return false;
    return !(numeric(model, readable(model, gain.weight.over(loss.weight))) > 1 + 1e-12);
  };
  for (const counting of [false, true]) {
    for (const fits of [isExact, isPart]) {
      for (const gain of gains) {
        if (sourceOf.has(gain) || counters(model).has(gain.state) !== counting) continue;
        const loss = lossesFeeding(model, gain).find((candidate) => fits(gain, candidate));
        if (!loss) continue;
        sourceOf.set(gain, loss);
        left.set(loss, left.get(loss)!.minus(gain.weight));
      }
    }
  }
  return { sourceOf, left };
});

/** The signed sum of some terms, as written where they are whole summands. */
export function sumOfTerms(model: Model, terms: readonly Term[]): Expr {
  return asWritten(terms, (part) => readable(model, Frac.sum(part.map((term) => compact(model, signedTree(term))))));
}

/** The flows between compartments, with what enters and leaves the model. Each equation is their signed sum. */
export const flows = step("the flow diagram", (model): Flow[] => {
  const { sourceOf, left } = matching(model);
  return [...groupBy(termsOf(model), (term) => term.state)].flatMap(([state, terms]) => {
    const gains = terms.filter((term) => term.gain && !term.offset);
    const into = Array.from(
      groupBy(gains, (gain) => sourceOf.get(gain)?.state),
      ([from, part]): Flow => {
        return { ...(from === undefined ? {} : { from }), to: state, rate: tidy(sumOfTerms(model, part)) };
      },
    );
    const losses = terms.filter((term) => (term.gain ? term.offset : !left.get(term)!.isZero()));
    const out = [...groupBy(losses, (term) => (term.linearIn ? term.shape : term.origin)).values()].flatMap(
      (part): Flow[] => {
        const whole = part.every((term) => term.gain || left.get(term) === term.weight);
        if (whole && !part[0].linearIn) return [{ from: state, rate: tidy(neg(sumOfTerms(model, part))) }];
        const rest = Frac.sum(
          part.map((term) => (term.gain ? term.value.negated() : term.value.times(left.get(term)!).over(term.weight))),
        );
        return rest.isZero() ? [] : [{ from: state, rate: readable(model, rest) }];
      },
    );
    return [...into, ...out];
  });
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
