// floor, ceil and the rows of tables, as switches.
import { add, call, div, mul, neg, num, ONE, sub, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { chosen, compared } from "../pieces/formulas.ts";
import { entryOf, lookupNamed } from "./lookups.ts";

const [TWO, HALF, QUARTER] = [num(2), num(0.5), num(0.25)];

/** The two formulas that vanish where a staircase of `x` leaves the step that it is held at. */
export function edgesOfStep(name: string, x: Expr, step: Expr): Expr[] {
  const lookup = lookupNamed(name);
  const other = name === "ceil" ? sub(step, ONE) : add(step, ONE);
  return [step, other].map((edge) => sub(x, lookup ? entryOf(lookup.column, edge) : edge));
}

/**
 * floor or ceil of a formula of the state, as a choice on one switch: a triangular wave that is positive just where
 * floor(x) is even. Each branch stays constant for half a unit beyond the switch, so a step sees no jump, and the
 * solver locates the switch, or slides along it, as it does any other. The calls inside the result are not to be held.
 */
export function staircaseOfState(name: string, x: Expr): Expr {
  if (name === "ceil") return neg(staircaseOfState("floor", neg(x)));
  const even = mul(TWO, call("floor", add(div(x, TWO), QUARTER)));
  const odd = add(mul(TWO, call("floor", sub(div(x, TWO), QUARTER))), ONE);
  const wave = call("min", sub(x, even), sub(add(even, ONE), x));
  return chosen(compared(wave, ">", ZERO), even, chosen(compared(wave, "<", ZERO), odd, call("floor", add(x, HALF))));
}
