import { applyFunction } from "../atoms.ts";
import { constrained, type Bound, type Constraint, type Domain, type Interval } from "./domain.ts";
import type { Condition, Expr, Relation } from "../trees/expr.ts";
import type { Frac } from "../frac.ts";
import { conditionToText } from "../trees/text.ts";

type Margin = Omit<Constraint, "uses">;

const OPPOSITE: Readonly<Record<Relation, Relation>> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "==": "!=",
  "!=": "==",
};

/** Formulas that are all nonnegative, or positive, where a condition holds, or where it does not if `denied`. */
function marginsOf(condition: Condition, exact: (x: Expr) => Frac, denied = false): Margin[] {
  if (condition.kind === "not") return marginsOf(condition.operand, exact, !denied);
  if (condition.kind === "comparison") {
    const relation = denied ? OPPOSITE[condition.relation] : condition.relation;
    const excess = exact(condition.left).minus(exact(condition.right));
    if (relation === "!=") return [{ formula: excess.pow(2), strict: true }];
    const sides = relation === "==" ? [excess, excess.negated()] : [relation[0] === ">" ? excess : excess.negated()];
    return sides.map((formula) => ({ formula, strict: relation.length === 1 }));
  }
  const parts = condition.parts.map((part) => marginsOf(part, exact, denied));
  if ((condition.kind === "and") !== denied) return parts.flat();
  const extreme = (name: string, list: Frac[]): Frac => (list.length > 1 ? applyFunction(name, list) : list[0]);
  const least = parts.map((margins) =>
    extreme(
      "min",
      margins.map(({ formula }) => formula),
    ),
  );
  return [{ formula: extreme("max", least), strict: parts.flat().every(({ strict }) => strict) }];
}

/** The interval with one more bound. A bound that was only a default, or that would leave nothing, gives way. */
function bounded(interval: Interval, end: "low" | "high", bound: Bound, text: string): Interval {
  const [other, inward] = end === "low" ? (["high", 1] as const) : (["low", -1] as const);
  const [same, opposite] = [interval[end], interval[other]];
  const gain = same && interval.uses ? inward * bound.value.compare(same.value) : 1;
  const isTighter = bound.strict ? gain >= 0 : gain > 0;
  if (!isTighter) return interval;
  const room = opposite ? inward * opposite.value.compare(bound.value) : 1;
  const isEmpty = bound.strict || opposite?.strict ? room <= 0 : room < 0;
  return { [end]: bound, [other]: isEmpty ? undefined : opposite, uses: [...(interval.uses ?? []), text] };
}

/**
 * The domain where a condition holds too. Proofs that rest on it name it by its text. A bound on a single name takes
 * the place of that name's default sign, so `x > -1` and `x < 0` mean what they say.
 */
export function assuming(domain: Domain, condition: Condition, exact: (x: Expr) => Frac): Domain {
  const text = conditionToText(condition);
  return marginsOf(condition, exact).reduce((outer: Domain, { formula, strict }): Domain => {
    const [name, ...others] = formula.symbols();
    const line = name !== undefined && others.length === 0 ? formula.coefficientsIn(name) : undefined;
    const [offset, slope] = line?.length === 2 ? line.map((c) => c.constant()) : [];
    if (!offset || !slope) return constrained(outer, { formula, strict, uses: [text] });
    const bound = { value: offset.over(slope).negated(), strict };
    const interval = bounded(outer.intervalOf(name), slope.sign() > 0 ? "low" : "high", bound, text);
    return { constraints: outer.constraints, intervalOf: (x) => (x === name ? interval : outer.intervalOf(x)) };
  }, domain);
}
