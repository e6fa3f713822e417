// Fixed delays. A reader writes one as a call, and `lower` gives it a name, such as "S(t - tau)".
import { call, sub, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import { mapFlow } from "../flows.ts";
import type { Delay } from "../model.ts";
import type { Spec } from "../spec.ts";
import { mapChange } from "./changes.ts";

const DELAY = "delay";

/** How a reader writes that a name is taken `lag` ago. Its spec must have `delays`, which may be empty. */
export const delayed = (name: Expr, lag: Expr): Expr => call(DELAY, name, lag);

export const isDelayCall = (x: Expr): boolean => x.kind === "call" && x.name === DELAY;

export const holdsDelay = (x: Expr): boolean => isDelayCall(x) || children(x).some(holdsDelay);

/** The time at which a delayed value is taken: t − lag. */
export const delayedTime = ({ lag }: Delay): Expr => sub(sym(TIME), lag);

/**
 * The spec with a name for each delayed value. That name is also defined as the present value, which it is at any
 * steady state. So whatever concerns steady states alone needs to know nothing of delays, and all else must ask.
 */
export function withDelaysNamed(spec: Spec): Spec {
  if (!spec.delays) return spec;
  const delays = new Map(spec.delays);
  const places = new Map(spec.places.names);
  function named(x: Expr): Expr {
    const inner = mapChildren(x, named);
    if (inner.kind !== "call" || !isDelayCall(inner)) return inner;
    const delay = { of: toText(inner.args[0]), lag: inner.args[1] };
    const name = `${delay.of}(${toText(delayedTime(delay))})`;
    const source = places.get(delay.of)?.source;
    if (!delays.has(name) && source) places.set(name, x.span ? { source, span: x.span } : places.get(delay.of)!);
    delays.set(name, delay);
    return { ...sym(name), span: x.span };
  }
  const all = (formulas: ReadonlyMap<string, Expr>): Map<string, Expr> =>
    new Map([...formulas].map(([name, x]) => [name, named(x)]));
  const parts = {
    equations: all(spec.equations),
    flows: spec.flows.map((flow) => mapFlow(flow, named)),
    initial: all(spec.initial),
    history: spec.history && all(spec.history),
    newInfections: spec.newInfections && all(spec.newInfections),
    diseaseFree: spec.diseaseFree && all(spec.diseaseFree),
    changes: spec.changes.map((change) => mapChange(change, named)),
    scenarios: new Map(
      [...spec.scenarios].map(([name, { values, initial, changes }]) => [
        name,
        { values: all(values), initial: all(initial), changes: changes.map((change) => mapChange(change, named)) },
      ]),
    ),
  };
  const definitions = all(spec.definitions);
  for (const [name, { of }] of delays) definitions.set(name, sym(of));
  const located = { ...spec.places, names: places };
  return { ...spec, ...parts, definitions, delays: delays.size > 0 ? delays : undefined, places: located };
}
