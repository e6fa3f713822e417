// Susceptibles that have no equation, and stand as what is left of a total that has one: N − I − R.
import { Frac } from "../../algebra/frac.ts";
import { once } from "../workspace/step.ts";
import { soleState } from "./monomials.ts";
import { hasRemainder, processesOf } from "./processes.ts";

/** The states that a gain takes for totals, each with the members that it subtracts. */
export const subtractedMembers = once((model): ReadonlyMap<string, readonly string[]> => {
  const totals = new Map<string, string[]>();
  for (const { monomials, unit, rate } of processesOf(model).filter((x) => x.gain && hasRemainder(x))) {
    for (const monomial of monomials.filter(({ weight }) => weight.equals(rate.negated()))) {
      const share = monomial.unit.over(unit);
      const above = Frac.fromPoly(share.numerator());
      const [member, total] = [soleState(model, above), soleState(model, above.over(share))];
      if (member === undefined || total === undefined) continue;
      totals.set(total, [...new Set([...(totals.get(total) ?? []), member])]);
    }
  }
  return totals;
});
