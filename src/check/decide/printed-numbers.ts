import { neg, num } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { Rational } from "../../algebra/rational.ts";
import { realRoots } from "../../algebra/roots/roots.ts";
import { undecided, type Decision } from "./decision.ts";
import { amountAt, amountToExpr, realPart, shortNumber } from "./points.ts";
import type { Scope } from "../scope.ts";
import { asScalar, entriesOf, ROOT, Roots, type Value } from "../value.ts";
import { say, sayNames } from "../../model/message.ts";

/** One unit of a numeral's last digit. */
function lastDigit(numeral: string): Rational {
  const [, decimals = "", exponent = "0"] = /(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(numeral) ?? [];
  return Rational.of(10).pow(Number(exponent) - decimals.length);
}

/** What a simulation may be off by. */
const SIMULATION_ERROR = Rational.parse("1e-6");

function asRational(f: Frac): Rational | undefined {
  const amount = amountAt(f, new Map());
  if (!amount || amount instanceof Rational) return amount;
  return Number.isFinite(realPart(amount)) ? Rational.fromNumber(amount.re) : undefined;
}

/** Compares two numbers: within the claim's tolerance, or to the digits of the printed `numeral`. */
export function compareNumbers(scope: Scope, derived: Frac, printed: Frac, numeral: string | undefined): Decision {
  const lacking = [...new Set([...derived.symbols(), ...printed.symbols()])];
  if (lacking.length > 0) return undecided(say`there is no value for ${sayNames(lacking)}`);
  const [a, b] = [asRational(derived), asRational(printed)];
  if (!a || !b) return undecided("a side is no real number");
  const { within } = scope.claim;
  const noise = scope.approximations > 0 ? a.abs().times(SIMULATION_ERROR) : Rational.ZERO;
  const unit = !within && numeral !== undefined ? lastDigit(numeral) : undefined;
  const allowed = within
    ? Rational.fromNumber(within.amount).times(within.relative ? b.abs() : Rational.ONE)
    : (unit?.over(Rational.of(2)) ?? Rational.ZERO);
  const gap = a.minus(b).abs();
  const byDigits = unit ? "printed digits" : "floating point";
  const method = within ? "tolerance" : byDigits;
  const written = numeral === undefined ? undefined : { ...num(b.abs()), numeral };
  const signed = written && b.sign() < 0 ? neg(written) : written;
  const shown = signed ?? amountToExpr(b);
  const sides = { derived: shortNumber(a), printed: shown };
  if (gap.compare(allowed.plus(noise)) <= 0) return { verdict: "holds", method, sides };
  if (!within && !unit && b.isZero())
    return undecided("a computed number is never exactly 0: add a clause such as “within 1e-6”");
  const isCutOff = unit && gap.compare(unit) < 0 && a.abs().compare(b.abs()) > 0;
  const difference = gap.compare(a.abs().times(SIMULATION_ERROR)) < 0 ? amountToExpr(b.minus(a)) : undefined;
  const reason = isCutOff ? say`the printed digits are cut off, not rounded` : undefined;
  return { verdict: "fails", method, sides: { ...sides, difference }, reason };
}

/** Looks for a printed number, to its digits, among the real members of a set. */
export function findNumber(scope: Scope, set: Value, printed: Value, numeral: string): Decision {
  let members = entriesOf(set).map((f) => scope.atValues(f));
  if (set instanceof Roots) {
    const lacking = members[0].symbols().filter((name) => name !== ROOT);
    if (lacking.length > 0) return undecided(say`there is no value for ${sayNames(lacking)}`);
    if (members[0].hasAtoms()) return undecided("the polynomial's coefficients are not rational");
    members = realRoots(members[0].numerator()).map((root) => Frac.of(root.refine(100)));
  }
  const decisions = members.map((member) => compareNumbers(scope, member, asScalar(printed), numeral));
  return decisions.find(({ verdict }) => verdict !== "fails") ?? { verdict: "fails", method: "printed digits" };
}
