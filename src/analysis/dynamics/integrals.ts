/** What takes integration: the first integral of a single outbreak, and the bound on a total in time. */
import { applyFunction, atomOf } from "../../algebra/atoms.ts";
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
import { definiteIntegral } from "../../floating/quadrature.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { exact } from "../workspace/exact.ts";
import { nameFormula } from "../workspace/glossary.ts";
import { stateIndex } from "../workspace/states.ts";
import { infected } from "../structure/infected.ts";
import { plainly, readable } from "../readable/readable.ts";
import { failed, need, once, step, Undecided, unlessSingular, type Outcome } from "../workspace/step.ts";
import type { LinearBound } from "./regions.ts";
import { reductionOf, symbolOfTotal, weightedSum } from "./totals.ts";
import { valueAtStart } from "./well-posedness.ts";
import { startOf } from "../../model/time/calendar.ts";
import { hasFeature } from "../../model/features.ts";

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
export const separation = step(
  "the first integral",
  (model): Separation => {
    const { states } = need(infected(model));
    const { kept, eliminated } = reductionOf(model, states);
    if (kept.length > MOST_STATES || model.changes.length > 0 || hasFeature(model, "a rate from a table"))
      throw new Undecided(NOT_SEPARABLE);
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

export interface OutbreakValues {
  /** Whether the load grows at first. If not, its peak is where it starts. */
  readonly rises: boolean;
  readonly peak: number;
  readonly finalSusceptible: number;
}

/** The peak and the final size from the initial values. They are found by quadrature, and need no closed form. */
export const outbreakValues = step("the final size", (model): OutbreakValues => {
  const { susceptible, load, slope, turning } = need(separation(model));
  const atStart = (x: Expr): number => valueAtStart(model, x);
  // A conserved total keeps its initial value while S is varied.
  const held = new Map(slope.symbols().map((name) => [name, atStart(sym(name))]));
  const [first, start, summit] = [
    atStart(sym(susceptible)),
    atStart(load),
    turning?.toNumber((name) => atStart(sym(name))),
  ];
  const isKnown = [...held.values()].every(Number.isFinite);
  if (summit === undefined || !isKnown || !(first > 0 && start > 0 && summit > 0))
    throw new Undecided("the final size needs values, and a start with some susceptible and some infected");

  // In the logarithm of S, the integrand of mass action has no pole.
  const integrand = (u: number): number =>
    Math.exp(u) * slope.toNumber((name) => (name === susceptible ? Math.exp(u) : held.get(name)!));
  const loadAt = (u: number): number => start + definiteIntegral(integrand, u, Math.log(first));
  const high = Math.log(Math.min(first, summit));
  const low = [1, 4, 16, 64, 256, 680].map((drop) => high - drop).find((u) => loadAt(u) < 0);
  return {
    rises: first > summit,
    peak: loadAt(high),
    finalSusceptible: low === undefined ? 0 : Math.exp(rootBetween(loadAt, low, high)),
  };
});

function outbreakFrom(model: Model, { susceptible, load, turning }: Separation, integral: Frac): Outbreak {
  const at = turning && nameFormula(model, `${susceptible}_c`, readable(model, turning));
  const potential = byAtoms(model, integral, turning && { value: turning, name: at! });
  const whole = sumOf([load, potential]);
  const atPeak = substitute(potential, (name) => (name === susceptible ? at : undefined));
  const peak = at ? { at, height: sumOf([whole, ...termsOfSum(atPeak).map(neg)]) } : null;
  return { susceptible, load, potential, integral: whole, peak };
}

const NO_INTEGRAL = "no closed form was found for the first integral";

/** The first integral where it is a + b/S that must be integrated, as under mass action. That needs no integrator. */
export const massActionOutbreak = step("the first integral", (model): Outbreak => {
  const separated = need(separation(model));
  const S = Frac.variable(separated.susceptible);
  const [b, a = Frac.ZERO, ...higher] = separated.slope.times(S).coefficientsIn(separated.susceptible) ?? [];
  if (!b || higher.length > 0) throw new Undecided(NO_INTEGRAL, "no formula");
  return outbreakFrom(model, separated, a.times(S).plus(b.times(applyFunction("log", [S]))));
});

/** The first integral of an outbreak without births or loss of immunity. */
export const outbreak = once(async (model): Promise<Outcome<Outbreak>> => {
  const [plain, separated] = [massActionOutbreak(model), separation(model)];
  if (plain.value || separated.failure) return plain;
  const integral = await antiderivative(separated.value.slope, separated.value.susceptible);
  return integral ? { value: outbreakFrom(model, separated.value, integral) } : failed(NO_INTEGRAL, "no formula");
});

/** The bound on N(t) from N(0) = `start`: the solution of the comparison equation. */
export async function boundInTime(
  model: Model,
  { inflow, decay }: LinearBound,
  start: Expr,
): Promise<Expr | undefined> {
  if (startOf(model) !== 0) return undefined;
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
