// Compares a printed number with a formula, as far as the printed digits of both allow.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { num, type Expr } from "../../algebra/trees/expr.ts";
import { visit } from "../../algebra/trees/walk.ts";
import { replaceOutermost, type ClaimVerdict } from "../../check/language/claim.ts";
import { isWhole, numeralOf } from "../../check/language/numerals.ts";
import type { World } from "./world.ts";

/** One unit of the last digit that a numeral vouches for. The zeros that end 1200 may be rounding. */
function lastUnit(numeral: string): number {
  const [, whole = "", decimals, exponent = "0"] = /(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(numeral) ?? [];
  const zeros = /[1-9](0*)$/.exec(whole)?.[1].length ?? 0;
  return 10 ** (Number(exponent) + (decimals === undefined ? zeros : -decimals.length));
}

/** How far a formula's value moves where each of its decimals was rounded in its last digit. */
function roundingIn(x: Expr, valueOf: (name: string) => number): number {
  let spread = 0;
  visit(x, (node) => {
    if (node.kind !== "number" || node.numeral === undefined || isWhole(node.numeral)) return;
    const [value, unit] = [node.value.toNumber(), lastUnit(node.numeral)];
    // A single digit, as in 0.5, is taken to be exact.
    if (value < 9.5 * unit) return;
    const moved = replaceOutermost(x, (other) => (other === node ? num(value + unit) : undefined));
    spread += Math.abs(evaluate(moved, valueOf) - evaluate(x, valueOf));
  });
  return spread;
}

/** The values that a text prints may be rounded from those that it computed with. */
const LEEWAY_OF_VALUES = 0.05;
/** A per cent sign, or a separator of thousands, may have been misread. */
const SCALES = [1, 1e2, 1e-2, 1e3, 1e-3, 1e6, 1e-6];

/**
 * A number holds to half a unit of its last digit, and fails only beyond all that rounding explains. `general` leaves
 * the parameters free, and `valued` gives them the text's values. Undefined where a value is missing.
 */
export function compareNumber(
  general: World,
  valued: World,
  derived: Expr,
  printed: Expr,
): { verdict: ClaimVerdict; needsValues: boolean } | undefined {
  const [first, second] = [0, 1].map((seed) => evaluate(derived, general.valuesAt(seed)));
  const needsValues = !(Math.abs(first - second) <= 1e-10 * Math.abs(first));
  const valueOf = valued.valuesAt(0);
  const [value, claimed] = [evaluate(derived, valueOf), evaluate(printed, valueOf)];
  const isComplete = Math.abs(value - evaluate(derived, valued.valuesAt(1))) <= 1e-10 * Math.abs(value);
  if (!isComplete || claimed === 0) return undefined;
  const numeral = numeralOf(printed) ?? "";
  const unit = lastUnit(numeral);
  // A 1 or a 2 is more often a condition than a rounded value.
  const isRounded = !isWhole(numeral) || Math.abs(claimed) >= 10;
  const precision = isRounded ? Math.min(unit, 1) / 2 : 0;
  if (Math.abs(value - claimed) <= precision + 1e-12 * Math.abs(value)) return { verdict: "holds", needsValues };
  const leeway = roundingIn(derived, valueOf) + (needsValues ? LEEWAY_OF_VALUES * Math.abs(value) : 0);
  const isNear = SCALES.some((scale) => Math.abs(value * scale - claimed) < unit + leeway * scale);
  return { verdict: isNear ? "undecided" : "fails", needsValues };
}
