/** What takes integration: the first integral of a single outbreak, and the bound on a total in time. */
import { applyFunction, atomOf } from "../../algebra/atoms.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { add, call, div, isZero, mul, neg, num, sub, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { antiderivative } from "../../algebra/integrate.ts";
import { solve } from "../../algebra/matrices/linear.ts";
import { transpose } from "../../algebra/matrices/matrix.ts";
import { sumOf } from "../../algebra/trees/nest.ts";
import { constrained, POSITIVE, withIntervals } from "../../algebra/signs/domain.ts";
import { provedSign } from "../../algebra/signs/sign.ts";
import { substitute, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { rootBetween } from "../../floating/roots.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { evaluator, exact, nameFormula, stateIndex } from "../workspace/formulas.ts";
import { infected } from "../structure/infected.ts";
import { plainly, readable } from "../readable/readable.ts";
import { failed, need, once, step, Undecided, unlessSingular, type Outcome } from "../workspace/step.ts";
import type { LinearBound } from "./regions.ts";
import { reductionOf, symbolOfTotal, weightedSum } from "./totals.ts";

interface Separation {
  readonly susceptible: string;
  /** Y, a weighted sum of the infected compartments. */
  readonly load: Expr;
  /** −dY/dS, which depends on S alone. */
  readonly slope: Frac;
  /** The S at which Y is largest. That is proved for the values that make it positive. */
  readonly turning: Frac | undefined;
}

const NOT_SEPARABLE = "a first integral is sought only where one susceptible compartment is emptied by infection alone";
const MOST_STATES = 16;

/**
 * Where S′ = −φ(S)·b·x and the infected x otherwise move at constant rates −Vx, the weights w = bV⁻¹ make (w·x)′ a
 * multiple of b·x too, so that the ratio of the two depends on S alone (Arino et al. 2007).
 */
const separation = step(
  "the first integral",
  (model): Separation => {
    const { states } = need(infected(model));
    const { kept, eliminated } = reductionOf(model, states);
    if (kept.length > MOST_STATES || model.changes.length > 0) throw new Undecided(NOT_SEPARABLE);
    const constants = new Map<string, Frac>();
    const sizes: string[] = [];
    for (const { state, total } of eliminated) {
      const symbol = symbolOfTotal(model, total);
      if (symbol.kind !== "symbol" || total.states.length === 1) continue;
      sizes.push(symbol.name);
      constants.set(
        state,
        total.states.reduce(
          (rest, x) => (x === state ? rest : rest.minus(Frac.variable(x))),
          Frac.variable(symbol.name),
        ),
      );
    }
    const rateOf = (state: string): Frac =>
      exact(model, model.equations[stateIndex(model).get(state)!]).substitute(constants);
    const found = unlessSingular(2_000_000, (): Separation | undefined => {
      const rates = states.map(rateOf);
      const varying = (f: Frac): string[] => f.symbols().filter((name) => name === TIME || stateIndex(model).has(name));
      const [susceptible, ...others] = new Set(rates.flatMap(varying).filter((name) => !states.includes(name)));
      if (susceptible === undefined || susceptible === TIME || others.length > 0) return undefined;
      const empty = new Map([[susceptible, Frac.ZERO]]);
      const fall = rateOf(susceptible).negated();
      if (fall.isZero() || !fall.substitute(empty).isZero()) return undefined;
      const pressures = states.map((x) => fall.derivative(x));
      const contact = pressures.find((f) => !f.isZero()) ?? Frac.ONE;
      const V = rates.map((rate) => states.map((x) => rate.substitute(empty).derivative(x).negated()));
      const b = pressures.map((f) => f.over(contact));
      const w = [...b, ...V.flat()].every((f) => varying(f).length === 0) ? solve(transpose(V), b) : undefined;
      const first = w?.find((f) => !f.isZero());
      if (!w || !first) return undefined;
      const weights = w.map((f) => f.over(first));
      const slope = Frac.sum(rates.map((rate, i) => rate.times(weights[i]))).over(fall);
      if (varying(slope).join() !== susceptible) return undefined;
      const domain = withIntervals(domainOf(model), (name) =>
        name === susceptible || sizes.includes(name) ? POSITIVE : undefined,
      );
      const isPositive = (f: Frac): boolean => provedSign(f, domain).sign === "positive";
      const [rest, rise, ...higher] = Frac.fromPoly(slope.numerator()).coefficientsIn(susceptible) ?? [];
      const root = rise && higher.length === 0 ? rest.over(rise).negated() : undefined;
      const above = root && constrained(domain, { formula: root, strict: true, uses: [] });
      const rises = (f: Frac): boolean =>
        provedSign(slope.over(Frac.variable(susceptible).minus(f)), above!).sign === "positive";
      const turns = root && isPositive(contact) && rises(root);
      const load = weightedSum(
        model,
        states,
        weights.map((f) => readable(model, f)),
      );
      return {
        susceptible,
        load,
        slope,
        turning: turns && [...b, ...weights].every((f) => f.isZero() || isPositive(f)) ? root : undefined,
      };
    });
    if (!found) throw new Undecided(NOT_SEPARABLE);
    return found;
  },
  10_000_000,
);

export interface Outbreak {
  readonly susceptible: string;
  readonly load: Expr;
  /** G(S). The first integral is `load` + G, and at the end of the outbreak G alone has its value. */
  readonly potential: Expr;
  readonly integral: Expr;
  /** The load peaks as S falls through `at`, if that is positive, at `height` in terms of any earlier state. */
  readonly peak: { readonly at: Expr; readonly height: Expr } | null;
  /** From the initial values. */
  readonly values: { readonly rises: boolean; readonly peak: number; readonly finalSusceptible: number } | null;
}

/** A sum with a term for each function in it, as an integral is written. A multiple of `known` is written through its name. */
function byAtoms(model: Model, f: Frac, known?: { value: Frac; name: Expr }): Expr {
  const [numerator, denominator] = [f.numerator(), Frac.fromPoly(f.denominator())];
  const parts = numerator
    .collect(numerator.variables.filter(atomOf))
    .toSorted((a, b) => a.powers.length - b.powers.length);
  const terms = parts.map(({ powers, coefficient }) => {
    const weight = Frac.fromPoly(coefficient).over(denominator);
    const ratio = known && weight.over(known.value).constant();
    const factor = plainly(model, Frac.product(powers.map(([name, n]) => Frac.variable(name).pow(n))));
    return mul(ratio ? mul(num(ratio), known.name) : readable(model, weight), factor);
  });
  return sumOf(terms);
}

function valuesOf(model: Model, { susceptible, load, potential, peak }: Omit<Outbreak, "values">): Outbreak["values"] {
  const start = new Map(
    model.states.map((state) => [state, model.initial.has(state) ? evaluator(model)(model.initial.get(state)!) : 0]),
  );
  const value = evaluator(model, start);
  // A conserved total keeps its initial value while S is varied.
  const level = (s: number): number => evaluate(potential, (name) => (name === susceptible ? s : value(sym(name))));
  const [first, turning] = [start.get(susceptible)!, peak ? value(peak.at) : NaN];
  const total = value(load) + level(first);
  if (!peak || !(value(load) > 0 && turning > 0) || !Number.isFinite(total + turning)) return null;
  const excess = (logarithm: number): number => level(Math.exp(logarithm)) - total;
  const high = Math.log(Math.min(first, turning));
  const low = [1, 4, 16, 64, 256, 700].map((drop) => high - drop).find((x) => excess(x) > 0);
  return {
    rises: first > turning,
    peak: first > turning ? total - level(turning) : value(load),
    finalSusceptible: low === undefined ? 0 : Math.exp(rootBetween(excess, low, high)),
  };
}

/** The first integral of an outbreak without births or loss of immunity. Only a model that has one loads the integrator. */
export const outbreak = once(async (model): Promise<Outcome<Outbreak>> => {
  const separated = separation(model);
  if (separated.reason !== undefined) return separated;
  const { susceptible, load, slope, turning } = separated.value;
  const integral = await antiderivative(slope, susceptible);
  if (!integral) return failed("no closed form was found for the first integral", "no formula");
  const at = turning && nameFormula(model, `${susceptible}_c`, readable(model, turning));
  const potential = byAtoms(model, integral, turning && { value: turning, name: at! });
  const whole = sumOf([load, potential]);
  const atPeak = substitute(potential, (name) => (name === susceptible ? at : undefined));
  const peak = at ? { at, height: sumOf([whole, ...termsOfSum(atPeak).map(neg)]) } : null;
  const found = { susceptible, load, potential, integral: whole, peak };
  return { value: { ...found, values: valuesOf(model, found) } };
});

/** The bound on N(t) from N(0) = `start`: the solution of the comparison equation. */
export async function boundInTime(
  model: Model,
  { inflow, decay }: LinearBound,
  start: Expr,
): Promise<Expr | undefined> {
  const [gain, loss] = [exact(model, inflow), exact(model, decay)];
  if (!gain.dependsOn(TIME) && !loss.dependsOn(TIME)) {
    if (isZero(decay)) return add(start, mul(inflow, sym(TIME)));
    const [ceiling, fading] = [div(inflow, decay), call("exp", neg(mul(decay, sym(TIME))))];
    return isZero(inflow) ? mul(start, fading) : add(ceiling, mul(sub(start, ceiling), fading));
  }
  const atStart = (f: Frac): Frac | undefined =>
    unlessSingular(1_000_000, () => f.substitute(new Map([[TIME, Frac.ZERO]])));
  const spent = await antiderivative(loss, TIME);
  const origin = spent && atStart(spent);
  if (!origin) return undefined;
  const factor = applyFunction("exp", [spent.minus(origin)]);
  const gained = await antiderivative(gain.times(factor), TIME);
  const before = gained && atStart(gained);
  if (!before) return undefined;
  const fading = plainly(model, factor.inverse());
  return sumOf(
    [byAtoms(model, gained.over(factor)), mul(sub(start, readable(model, before)), fading)].filter((x) => !isZero(x)),
  );
}
