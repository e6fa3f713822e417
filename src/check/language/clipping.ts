import { call, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";

/** The other argument of `name(bound, …)` or `name(…, bound)`. */
function beside(x: Expr | undefined, name: string, bound: Expr): Expr | undefined {
  if (x?.kind !== "call" || x.name !== name || x.args.length !== 2) return undefined;
  const place = x.args.findIndex((arg) => toText(arg) === toText(bound));
  return place < 0 ? undefined : children(x)[1 - place];
}

/**
 * The formula with max(a, min(b, x)) as min(b, max(a, x)) where a and b are the bounds of a control. Papers print
 * either, and they are equal since a ≤ b.
 */
export function withUsualClipping(model: Model, x: Expr): Expr {
  if (!model.control) return x;
  const y = mapChildren(x, (child) => withUsualClipping(model, child));
  for (const { low, high } of model.control.controls.values()) {
    const inner = low && high && beside(beside(y, "max", low), "min", high);
    if (inner) return call("min", high, call("max", low, inner));
  }
  return y;
}
