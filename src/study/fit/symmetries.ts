// Scaling symmetries: powers of one factor for the states and the fitted parameters, under which no observation changes.
// Each name has an unknown exponent, every formula must be homogeneous, and that is a linear system, solved exactly.
import { attempt } from "../../algebra/budget.ts";
import { Frac } from "../../algebra/frac.ts";
import { nullSpace } from "../../algebra/matrices/linear.ts";
import { Rational } from "../../algebra/rational.ts";
import { div, isZero, mul, num, pow, sym, type Expr } from "../../algebra/trees/expr.ts";
import { children, comparedIn } from "../../algebra/trees/walk.ts";
import { fittedNames, INCREASE, observedFormulas, type Fitting } from "../../model/studies/fitting.ts";
import type { Model } from "../../model/model.ts";
import { timingOf, isScheduled } from "../../model/time/changes.ts";

export interface Symmetries {
  /** The fitted parameters that some symmetry moves. */
  readonly scaled: readonly string[];
  /** The products of their powers that none moves, such as ρN. */
  readonly invariants: readonly Expr[];
}

/** The exponent of a formula, as a multiple of each name's. Zero has any exponent. */
type Weight = ReadonlyMap<string, Rational> | "any";

const NONE: Weight = new Map();
const HALF = Rational.of(1n, 2n);
/** The functions that scale as their arguments do. */
const HOMOGENEOUS = new Set(["abs", "min", "max", "mod", INCREASE]);

function combined(parts: readonly (readonly [Weight, Rational])[]): Weight {
  const total = new Map<string, Rational>();
  for (const [weight, factor] of parts) {
    if (weight === "any") return "any";
    for (const [name, x] of weight) total.set(name, (total.get(name) ?? Rational.ZERO).plus(x.times(factor)));
  }
  return total;
}

const difference = (a: Weight, b: Weight): Weight =>
  combined([
    [a, Rational.ONE],
    [b, Rational.ONE.negated()],
  ]);

class Homogeneity {
  /** Each of these must be zero. */
  readonly conditions: ReadonlyMap<string, Rational>[] = [];
  private readonly weights = new Map<string, Weight>();

  constructor(
    private readonly model: Model,
    private readonly fitted: readonly string[],
  ) {}

  /** The common weight of formulas that are added or compared. */
  same(weights: readonly Weight[]): Weight {
    const [first = "any", ...others] = weights.filter((weight) => weight !== "any") as Weight[];
    for (const other of others) this.conditions.push(difference(first, other) as Map<string, Rational>);
    return first;
  }

  fixed(formulas: readonly Expr[]): Weight {
    return this.same([NONE, ...formulas.map(this.of)]);
  }

  /** The first use of a name brings in all that gives it its value, so states that nobody observes play no part. */
  private ofName(name: string): Weight {
    const { states, equations, definitions, initial, history, delays, changes } = this.model;
    if (this.weights.has(name)) return this.weights.get(name)!;
    const definition = definitions.get(name);
    const isUnknown = states.includes(name) || this.fitted.includes(name);
    const own = isUnknown ? new Map([[name, Rational.ONE]]) : NONE;
    const weight = definition ? this.of(definition) : own;
    this.weights.set(name, weight);
    const assigning = changes.filter(({ assignments }) => assignments.has(name));
    const values = [
      equations[states.indexOf(name)],
      initial.get(name),
      history?.get(name),
      ...assigning.map((x) => x.assignments.get(name)),
    ];
    this.same([weight, ...values.flatMap((x) => (x ? [this.of(x)] : []))]);
    this.fixed(delays?.has(name) ? [delays.get(name)!.lag] : []);
    for (const change of assigning) {
      if (isScheduled(change)) this.fixed(timingOf(change));
      else {
        this.same(comparedIn(change.condition).map(this.of));
        this.fixed(change.wait ? [change.wait] : []);
      }
    }
    return weight;
  }

  readonly of = (x: Expr): Weight => {
    switch (x.kind) {
      case "number":
        return isZero(x) ? "any" : NONE;
      case "symbol":
        return this.ofName(x.name);
      case "product":
        return combined(x.factors.map((factor) => [this.of(factor), Rational.ONE]));
      case "quotient":
        return difference(this.of(x.numerator), this.of(x.denominator));
      case "power":
        return x.exponent.kind === "number" ? combined([[this.of(x.base), x.exponent.value]]) : this.fixed(children(x));
      case "call":
        if (x.name === "sqrt") return combined([[this.of(x.args[0]), HALF]]);
        return HOMOGENEOUS.has(x.name) ? this.same(x.args.map(this.of)) : this.fixed(x.args);
      case "if": {
        const sides = comparedIn(x.condition).map(this.of);
        for (let k = 0; k < sides.length; k += 2) this.same(sides.slice(k, k + 2));
        return this.same([x.then, x.otherwise].map(this.of));
      }
      default:
        return this.same(children(x).map(this.of));
    }
  };
}

function monomial(names: readonly string[], exponents: readonly Frac[]): Expr {
  const part = (sign: number): Expr =>
    mul(
      ...names.flatMap((name, i) => {
        const exponent = exponents[i].constant()!;
        return exponent.sign() === sign ? pow(sym(name), num(exponent.abs())) : [];
      }),
    );
  return div(part(1), part(-1));
}

/** Undefined for a model that is too large. A symmetry that rests on a cancellation is not found. */
export function scalingSymmetries(model: Model, fitting: Fitting): Symmetries | undefined {
  return attempt(50_000_000, () => {
    const fitted = fittedNames(fitting);
    const homogeneity = new Homogeneity(model, fitted);
    homogeneity.fixed(observedFormulas(fitting));
    const unknowns = [...fitted, ...model.states];
    const rows = [new Map<string, Rational>(), ...homogeneity.conditions].map((condition) =>
      unknowns.map((name) => Frac.of(condition.get(name) ?? Rational.ZERO)),
    );
    const generators = nullSpace([...new Map(rows.map((row) => [row.join(), row])).values()]);
    const places = [...fitted.keys()].filter((i) => generators.some((generator) => !generator[i].isZero()));
    const scaled = places.map((i) => fitted[i]);
    const invariants =
      scaled.length > 0 ? nullSpace(generators.map((generator) => places.map((i) => generator[i]))) : [];
    return { scaled, invariants: invariants.map((exponents) => monomial(scaled, exponents)) };
  });
}
