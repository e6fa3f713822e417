// How sensitivities jump at a change or a switch. If y becomes g(t, y) at a time τ that depends on the parameter, and the
// right side goes from f⁻ to f⁺, then s = ∂y/∂θ becomes g_θ + g_y s + (g_t + g_y f⁻ − f⁺) ∂τ/∂θ.
import { differentiate } from "../../algebra/trees/differentiate.ts";
import {
  add,
  call,
  div,
  mul,
  neg,
  num,
  ONE,
  sub,
  sym,
  TIME,
  ZERO,
  type Condition,
  type Expr,
} from "../../algebra/trees/expr.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";
import { toText } from "../../algebra/trees/text.ts";
import { comparedIn, mapChildren, substitute, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { changedNames, isConditional, isScheduled, timingOf, type Change } from "../../model/time/changes.ts";
import { chosen, compared } from "../pieces/formulas.ts";

/** Differentiation by one fitted parameter. */
export interface Direction {
  /** The name of the derivative of each state, of each parameter that changes, and of some definitions. */
  readonly names: ReadonlyMap<string, string>;
  readonly slope: (x: Expr) => Expr;
}

type Comparison = Condition & { kind: "comparison" };

const sidesOf = ({ left, right }: Comparison): string => `${toText(left)} ${toText(right)}`;
const reversed = (x: Comparison): Comparison => ({ ...x, left: x.right, right: x.left });

function mapComparisons(condition: Condition, change: (x: Comparison) => Comparison): Condition {
  if (condition.kind === "comparison") return change(condition);
  if (condition.kind === "not") return { ...condition, operand: mapComparisons(condition.operand, change) };
  return { ...condition, parts: condition.parts.map((part) => mapComparisons(part, change)) };
}

/** A formula as it is where the left side of a comparison is above its right side (1) or below it (−1). */
function onSide(x: Expr, comparison: Comparison, side: 1 | -1): Expr {
  const inner = mapChildren(x, (child) => onSide(child, comparison, side));
  if (x.kind !== "if" || inner.kind !== "if") return inner;
  const condition = mapComparisons(x.condition, (other) => {
    if (sidesOf(other) === sidesOf(comparison)) return { ...other, left: num(side), right: ZERO };
    return sidesOf(other) === sidesOf(reversed(comparison)) ? { ...other, left: ZERO, right: num(side) } : other;
  });
  return { ...inner, condition };
}

class Jumps {
  /** With the definitions written out, as is every formula here. */
  readonly equations: readonly Expr[];
  private readonly written = new Map<string, Expr>();
  private readonly moving: ReadonlySet<string>;

  constructor(
    readonly model: Model,
    fitted: readonly string[],
    readonly directions: readonly Direction[],
  ) {
    for (const [name, x] of model.definitions) this.written.set(name, this.writtenOut(x));
    this.equations = model.equations.map(this.writtenOut);
    this.moving = new Set([...fitted, ...model.states, ...changedNames(model.changes)]);
  }

  readonly writtenOut = (x: Expr): Expr => substitute(x, (name) => this.written.get(name));
  readonly namesIn = (formulas: readonly Expr[]): string[] => symbolsOf(...formulas.map(this.writtenOut));
  /** Whether the formulas depend on the fitted parameters. */
  readonly moves = (formulas: readonly Expr[]): boolean => this.namesIn(formulas).some((name) => this.moving.has(name));
  readonly varies = (formulas: readonly Expr[]): boolean =>
    this.namesIn(formulas).some((name) => name === TIME || this.model.states.includes(name));
  readonly readsTable = (formulas: readonly Expr[]): boolean =>
    this.namesIn(formulas).some((name) => this.model.tables?.has(name));

  /** The derivative by time, where the states have the given rates. */
  private along(x: Expr, rates: readonly Expr[]): Expr {
    const rateOf = (name: string): Expr => (name === TIME ? ONE : (rates[this.model.states.indexOf(name)] ?? ZERO));
    return differentiate(this.writtenOut(x), rateOf);
  }

  /** ∂τ/∂θ at a crossing. It is 0 where the two sides did not meet, since a change carried one past the other. */
  private shiftOfCrossing({ left, right }: Comparison, rates: readonly Expr[], { slope }: Direction): Expr {
    const gap = sub(left, right);
    const near = add(mul(num(1e-7), add(call("abs", left), call("abs", right))), num(1e-10));
    return chosen(compared(call("abs", gap), "<=", near), neg(div(slope(gap), this.along(gap, rates))), ZERO);
  }

  private shiftOfChange(change: Change, direction: Direction): Expr {
    if (!this.moves(timingOf(change))) return ZERO;
    if (!isScheduled(change)) return this.shiftOfCrossing(change.condition as Comparison, this.equations, direction);
    const { time, period } = change;
    return add(direction.slope(time), period ? mul(div(sub(sym(TIME), time), period), direction.slope(period)) : ZERO);
  }

  /** The change, with new values for the sensitivities too. */
  extended(change: Change): Change {
    const { states } = this.model;
    const after = this.equations.map((x) => substitute(x, (name) => change.assignments.get(name)));
    const assignments = new Map(change.assignments);
    for (const direction of this.directions) {
      const shift = this.shiftOfChange(change, direction);
      for (const name of new Set([...change.assignments.keys(), ...states])) {
        const value = change.assignments.get(name) ?? sym(name);
        const drift = sub(this.along(value, this.equations), after[states.indexOf(name)] ?? ZERO);
        assignments.set(direction.names.get(name)!, add(direction.slope(value), mul(drift, shift)));
      }
    }
    return { ...change, assignments };
  }

  /** The two changes that move the sensitivities as a switch is crossed upwards and downwards. */
  atSwitch(comparison: Comparison): Change[] {
    return ([1, -1] as const).map((side) => {
      const [before, after] = [side === 1 ? -1 : 1, side].map((sign) =>
        this.equations.map((x) => onSide(x, comparison, sign as 1 | -1)),
      );
      const jumps = this.directions.flatMap((direction) => {
        const shift = this.shiftOfCrossing(comparison, before, direction);
        return this.model.states.map((state, i) => {
          const name = direction.names.get(state)!;
          return [name, add(sym(name), mul(sub(before[i], after[i]), shift))] as const;
        });
      });
      return { condition: { ...comparison, relation: side === 1 ? ">" : "<" }, assignments: new Map(jumps) };
    });
  }
}

/** The comparisons in the equations whose crossing depends on the fitted parameters, and whether a staircase's steps do. */
function movingSwitches(jumps: Jumps): { comparisons: Comparison[]; hasStaircase: boolean } {
  const found = new Map<string, Comparison>();
  let hasStaircase = false;
  const isCrossed = (formulas: readonly Expr[]): boolean => jumps.moves(formulas) && jumps.varies(formulas);
  for (const equation of jumps.equations) {
    visit(equation, (x) => {
      if (x.kind === "call" && functionNamed(x.name)?.shape === "jump" && isCrossed(x.args)) hasStaircase = true;
      if (x.kind !== "if") return;
      mapComparisons(x.condition, (part) => {
        if (isCrossed(comparedIn(part)) && !found.has(sidesOf(reversed(part)))) found.set(sidesOf(part), part);
        return part;
      });
    });
  }
  return { comparisons: [...found.values()], hasStaircase };
}

/** The changes of the model with sensitivities. Undefined where the rule above is not enough. */
export function changesWithJumps(
  model: Model,
  fitted: readonly string[],
  directions: readonly Direction[],
): Change[] | undefined {
  const jumps = new Jumps(model, fitted, directions);
  const { comparisons, hasStaircase } = movingSwitches(jumps);
  const moving = model.changes.filter((change) => jumps.moves(timingOf(change)));
  const conditional = model.changes.filter(isConditional);
  const hasPlainTrigger = (change: Change): boolean =>
    isScheduled(change) || (change.condition.kind === "comparison" && !change.wait && !change.countsAtStart);
  const setsOffAnother = (change: Change): boolean =>
    conditional.some(
      (other) => other !== change && jumps.namesIn(timingOf(other)).some((x) => change.assignments.has(x)),
    );
  const needsSlopeOfTable = jumps.readsTable([
    ...comparisons.flatMap(comparedIn),
    ...moving.flatMap((change) => [...timingOf(change), ...change.assignments.values()]),
  ]);
  const mayCoincide = moving.some(setsOffAnother) || (moving.length > 0 && comparisons.length > 0);
  if (hasStaircase || needsSlopeOfTable || mayCoincide || !moving.every(hasPlainTrigger)) return undefined;
  return [...model.changes.map((change) => jumps.extended(change)), ...comparisons.flatMap((x) => jumps.atSwitch(x))];
}
