// The necessary conditions of Pontryagin's principle, for a fixed end time and a free end state.
import { spend } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import type { Frac } from "../../algebra/frac.ts";
import { provedSign } from "../../algebra/signs/sign.ts";
import { REAL, withIntervals } from "../../algebra/signs/domain.ts";
import { differentiate } from "../../algebra/trees/differentiate.ts";
import {
  add,
  call,
  div,
  isZero,
  mul,
  neg,
  num,
  ONE,
  pow,
  sym,
  TIME,
  ZERO,
  type Expr,
} from "../../algebra/trees/expr.ts";
import { tidy, type Rank } from "../../algebra/trees/tidy.ts";
import { comparedIn, sizeOf, substitute, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { modelNames } from "../../model/contents.ts";
import { adjointNames, type ControlBounds, type ControlProblem, type Objective } from "../../model/studies/control.ts";
import { say, typed } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { hasStates } from "../workspace/states.ts";
import { stepWithDelays, Undecided, unlessSingular } from "../workspace/step.ts";
import { weightedByAdjoints } from "./weighted.ts";
import { firstFeature } from "../../model/features.ts";
import { functionNamed } from "../../algebra/trees/functions.ts";

/**
 * How the Hamiltonian depends on a control.
 * - "explicit": `optimal` is its best value.
 * - "linear": `slope` is the switching function, whose sign chooses a bound.
 * - "concave": the best value is a bound, whatever the slope.
 * - "implicit": `slope` = 0 has not been solved for it.
 * - "idle": it has no effect.
 */
export type ControlKind = "explicit" | "linear" | "concave" | "implicit" | "idle";

export interface ControlLaw extends ControlBounds {
  readonly name: string;
  readonly kind: ControlKind;
  /** ∂H/∂u. */
  readonly slope: Expr;
  /** ∂²H/∂u². */
  readonly curvature: Expr;
  /** The root of `slope`. */
  readonly stationary?: Expr;
  /** The same, held within the bounds. */
  readonly optimal?: Expr;
  /** `optimal` is the best value only where this is positive, which was not proved. */
  readonly provided?: Expr;
  /** The other controls that `slope` depends on. Their conditions hold together, as one system. */
  readonly coupledWith: readonly string[];
}

export interface OptimalitySystem {
  readonly objective: Objective;
  /** The name of each state's adjoint. */
  readonly names: ReadonlyMap<string, string>;
  /** The integrand plus Σ λ_x x′. */
  readonly hamiltonian: Expr;
  /** The rate −∂H/∂x of each state's adjoint. */
  readonly adjoints: ReadonlyMap<string, Expr>;
  /** The value of each state's adjoint at the end. */
  readonly ends: ReadonlyMap<string, Expr>;
  readonly laws: readonly ControlLaw[];
}

/** The model's formulas with the controls as free variables, whatever values they have outside the problem. */
class Calculus {
  private readonly slopes = new Map<string, Expr>();
  private readonly opened = new Map<string, Expr>();
  private readonly values = new Map<string, Frac>();

  constructor(
    readonly model: Model,
    readonly controls: ReadonlyMap<string, ControlBounds>,
  ) {}

  private definition(name: string): Expr | undefined {
    return this.controls.has(name) ? undefined : this.model.definitions.get(name);
  }

  /** Every name that the formulas rest on. */
  namesBehind(...formulas: Expr[]): Set<string> {
    const names = new Set(symbolsOf(...formulas));
    for (const name of names) for (const used of symbolsOf(this.definition(name) ?? ZERO)) names.add(used);
    return names;
  }

  slope(x: Expr, by: string): Expr {
    spend(20 * sizeOf(x));
    return differentiate(x, (name) => {
      const definition = this.definition(name);
      if (!definition) return name === by ? ONE : ZERO;
      const key = `${name} ${by}`;
      if (!this.slopes.has(key)) this.slopes.set(key, this.slope(definition, by));
      return this.slopes.get(key)!;
    });
  }

  /** The formula with those definitions written out that hide a control. */
  open(x: Expr): Expr {
    return substitute(x, (name) => {
      const definition = this.definition(name);
      if (!definition || ![...this.namesBehind(definition)].some((used) => this.controls.has(used))) return undefined;
      if (!this.opened.has(name)) this.opened.set(name, this.open(definition));
      return this.opened.get(name);
    });
  }

  exact(x: Expr): Frac {
    return toFrac(x, (name) => {
      const definition = this.definition(name);
      if (definition && !this.values.has(name)) this.values.set(name, this.exact(definition));
      return this.values.get(name);
    });
  }

  /** Parameters, then controls, then states, then brackets. */
  readonly rank: Rank = (factor) => {
    if (factor.kind === "symbol" && this.controls.has(factor.name)) return 1;
    if (!hasStates(this.model, factor)) return 0;
    return factor.kind === "symbol" ? 2 : 3;
  };
}

/** Refuses what the principle in this form does not cover. */
function requireSmooth(calculus: Calculus, { running, terminal, until }: Objective): void {
  const { model, controls } = calculus;
  const feature = firstFeature(model, ["a delay", "a change on a condition", "a repeating change"]);
  if (feature) throw new Undecided(`optimal control does not treat ${feature}`);
  if (model.changes.length > 0) {
    throw new Undecided(
      say`optimal control does not treat a model with changes at given times; write a rate that changes as ${typed("if(t < 30, a, b)")}`,
    );
  }
  const isUnknown = (name: string): boolean => controls.has(name) || model.states.includes(name);
  const used = [...model.equations, running, terminal];
  const definitions = [...calculus.namesBehind(...used)].flatMap((name) =>
    controls.has(name) ? [] : (model.definitions.get(name) ?? []),
  );
  for (const formula of [...used, ...definitions]) {
    visit(formula, (x) => {
      const isStep = x.kind === "call" && functionNamed(x.name)?.shape === "jump";
      const deciding = x.kind === "if" ? comparedIn(x.condition) : [isStep ? x : ZERO];
      const cause = [...calculus.namesBehind(...deciding)].find(isUnknown);
      if (cause)
        throw new Undecided(say`optimal control does not treat a rate or a cost that jumps with ${sym(cause)}`);
    });
  }
  const fixed = [until, ...[...controls.values()].flatMap(({ low = ZERO, high = ZERO }) => [low, high])];
  const moving =
    [...calculus.namesBehind(...fixed)].find(isUnknown) ?? [...calculus.namesBehind(until)].find((x) => x === TIME);
  if (moving) throw new Undecided(say`the end time and the bounds of a control cannot depend on ${sym(moving)}`);
  const late = [...calculus.namesBehind(terminal, ...model.initial.values())].find((name) => controls.has(name));
  if (late)
    throw new Undecided(say`the initial values and the cost at the end cannot depend on the control ${sym(late)}`);
}

const within = (x: Expr, { low, high }: ControlBounds): Expr => {
  const above = low ? call("max", low, x) : x;
  return high ? call("min", high, above) : above;
};

/** The m for which a polynomial, lowest power first, is b + a·u^m. */
function binomialDegree(coefficients: readonly Frac[] | undefined): number | undefined {
  if (!coefficients || coefficients.length < 2) return undefined;
  return coefficients.slice(1, -1).every((c) => c.isZero()) ? coefficients.length - 1 : undefined;
}

function lawOf(calculus: Calculus, objective: Objective, adjoints: readonly Expr[], name: string): ControlLaw {
  const { model, controls, rank } = calculus;
  const bounds = controls.get(name)!;
  const slopes = [objective.running, ...model.equations].map((x) => calculus.slope(calculus.open(x), name));
  const combined = (change: (x: Expr) => Expr): Expr => {
    const [own, ...parts] = slopes.map(change);
    return weightedByAdjoints(own, parts, adjoints, rank);
  };
  const [slope, curvature] = [combined((x) => x), combined((x) => calculus.slope(x, name))];
  const value = unlessSingular(5e6, () => calculus.exact(slope));
  const dependsOn = (other: string): boolean => value?.dependsOn(other) ?? symbolsOf(slope).includes(other);
  const law = {
    name,
    ...bounds,
    slope,
    curvature,
    coupledWith: [...controls.keys()].filter((x) => x !== name && dependsOn(x)),
  };
  if (value?.isZero()) return { ...law, kind: "idle" };
  // The slope of abs(u) or max(u, c) is constant in pieces, which the kernel knows as a dependence.
  if (!dependsOn(name)) return { ...law, kind: "linear" };
  const degree = binomialDegree(value?.coefficientsIn(name));
  if (degree === undefined) return { ...law, kind: "implicit" };

  const at = (point: Expr) => (x: Expr) => substitute(x, (other) => (other === name ? point : undefined));
  const leading = tidy(div(at(ONE)(curvature), num(degree)), rank);
  const bending = objective.sense === "minimise" ? leading : neg(leading);
  const adjointSet = new Set(symbolsOf(...adjoints));
  const domain = withIntervals(domainOf(model), (x) => (adjointSet.has(x) ? REAL : undefined));
  const signOf = (x: Expr): string | undefined => unlessSingular(1e6, () => provedSign(calculus.exact(x), domain).sign);
  const isNonnegative = (x?: Expr): boolean => !!x && ["zero", "positive", "nonnegative"].includes(signOf(x) ?? "");
  if (degree > 1 && !isNonnegative(bounds.low)) return { ...law, kind: "implicit" };
  const sign = signOf(bending);
  if (sign === "negative" || sign === "nonpositive") return { ...law, kind: "concave" };

  const isTurned = leading.kind === "negation";
  const pull = combined((x) => (isTurned ? at(ZERO)(x) : neg(at(ZERO)(x))));
  const ratio = tidy(div(pull, isTurned ? neg(leading) : leading), (x) =>
    symbolsOf(x).some((y) => adjointSet.has(y)) ? 4 : rank(x),
  );
  const root = (x: Expr): Expr => (degree === 2 ? call("sqrt", x) : pow(x, div(ONE, num(degree))));
  const [stationary, feasible] = degree === 1 ? [ratio, ratio] : [root(ratio), root(call("max", ZERO, ratio))];
  const needsNoFloor = degree > 1 && isZero(bounds.low!);
  const optimal = within(feasible, needsNoFloor ? { high: bounds.high } : bounds);
  return { ...law, kind: "explicit", stationary, optimal, provided: sign === "positive" ? undefined : bending };
}

/**
 * The Hamiltonian H = cost + Σ λ_x x′, the adjoint equations λ_x′ = −∂H/∂x, their end values, and the condition on each
 * control (Pontryagin et al. 1962; Lenhart and Workman 2007). A problem that maximises has the same formulas, and its
 * controls maximise H. `problem` need not be the model's own, and `names` may give the adjoints a paper's names.
 * Throws `Undecided` for a problem that is not covered.
 */
function optimalitySystem(
  model: Model,
  { controls, objective }: ControlProblem,
  names: ReadonlyMap<string, string> = adjointNames(model.states, modelNames(model)),
): OptimalitySystem {
  if (!objective) throw new Undecided(say`there is no cost: add a line like ${typed("minimise: I + u^2 until 20")}`);
  const calculus = new Calculus(model, controls);
  requireSmooth(calculus, objective);
  const adjoints = model.states.map((state) => sym(names.get(state)!));
  const behind = model.equations.map((x) => calculus.namesBehind(x));
  const rateOf = (state: string): Expr => {
    const parts = model.equations.map((x, i) => (behind[i].has(state) ? neg(calculus.slope(x, state)) : ZERO));
    return weightedByAdjoints(neg(calculus.slope(objective.running, state)), parts, adjoints, calculus.rank);
  };
  return {
    objective,
    names,
    hamiltonian: add(objective.running, ...model.equations.map((x, i) => mul(adjoints[i], x))),
    adjoints: new Map(model.states.map((state) => [state, rateOf(state)])),
    ends: new Map(model.states.map((state) => [state, tidy(calculus.slope(objective.terminal, state))])),
    laws: [...controls.keys()].map((name) => lawOf(calculus, objective, adjoints, name)),
  };
}

/** The optimality system of the model's own problem. It refuses a delay in its own words. */
export const optimality = stepWithDelays("the optimality system", (model): OptimalitySystem => {
  if (model.control) return optimalitySystem(model, model.control);
  throw new Undecided(say`the model has no control: add a line like ${typed("control u in [0, 1]")}`);
});
