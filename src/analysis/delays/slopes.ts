// The slopes of a formula by a state, apart for each length of delay.
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { add, isZero, mul, ONE, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { groupBy } from "../structure/terms.ts";
import { statesIn } from "../workspace/states.ts";
import { once } from "../workspace/step.ts";

/** The slope by the value that a state had `lag` ago. It is meant for a steady state. */
export interface DelayedSlope {
  readonly lag: Expr;
  readonly slope: Expr;
}

const slopesOfNames = once(() => new Map<string, DelayedSlope[]>());

function slopesOfName(model: Model, name: string, state: string): DelayedSlope[] {
  if (name === state) return [{ lag: ZERO, slope: ONE }];
  const definition = model.definitions.get(name);
  if (!definition) return [];
  const [known, key] = [slopesOfNames(model), `${name} ${state}`];
  const more = model.delays?.get(name)?.lag ?? ZERO;
  const found =
    known.get(key) ?? slopesByLag(model, definition, state).map(({ lag, slope }) => ({ lag: add(lag, more), slope }));
  known.set(key, found);
  return found;
}

export function slopesByLag(model: Model, x: Expr, state: string): DelayedSlope[] {
  if (!statesIn(model, x).includes(state)) return [];
  const parts = symbolsOf(x).flatMap((name) => {
    const inner = slopesOfName(model, name, state);
    const outer = inner.length > 0 ? differentiate(x, (other) => (other === name ? ONE : ZERO)) : ZERO;
    return isZero(outer) ? [] : inner.map(({ lag, slope }) => ({ lag, slope: mul(outer, slope) }));
  });
  const alike = groupBy(parts, ({ lag }) => toText(lag)).values();
  return Array.from(alike, (group) => ({ lag: group[0].lag, slope: add(...group.map(({ slope }) => slope)) }));
}
