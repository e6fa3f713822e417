import { attempt } from "../../algebra/budget.ts";
import { constrained, type Domain, type Point } from "../../algebra/signs/domain.ts";
import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { decidePositive } from "../../algebra/signs/inequality.ts";
import { isNeverNegative, provedSign } from "../../algebra/signs/sign.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import type { Model } from "../../model/model.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { counters, lossesFeeding } from "../structure/flows.ts";
import { exact, numeric, statesIn } from "../workspace/formulas.ts";
import { infected } from "../structure/infected.ts";
import { faceOf } from "../structure/positivity.ts";
import { readable } from "../readable/readable.ts";
import { step, unlessSingular } from "../workspace/step.ts";
import { signedWeight, termsIn, termsLike, type Term } from "../structure/terms.ts";
import { balances, belowCeiling } from "./regions.ts";
import { totalsOf, type NetTerm } from "./totals.ts";

/** One derivative where its own state is zero, and whether it is nonnegative there. */
export interface FaceVerdict {
  readonly state: string;
  readonly rate: Expr;
  readonly verdict: "holds" | "fails" | "undecided";
  /** For one that holds: whether only below the populations' ceilings. */
  readonly belowCeilings: boolean;
  /** For one that holds: denominators that must stay positive. */
  readonly provided: readonly Expr[];
  /** For one that does not hold for all parameters: whether it is proved for the given values. */
  readonly holdsAtValues: boolean;
  readonly point?: Point;
  readonly uses: readonly string[];
}

const FACE_BUDGET = 2_000_000;

const isNonnegative = (f: Frac, domain: Domain): boolean => isNeverNegative(provedSign(f, domain).sign);

/** Whether a change at a given time may make a state negative, which the equations alone do not show. */
export function mayBeOverdrawn(model: Model): boolean {
  const isSafe = (x: Expr): boolean => !!attempt(FACE_BUDGET, () => isNonnegative(exact(model, x), domainOf(model)));
  return model.changes.some(({ assignments }) =>
    [...assignments].some(([name, x]) => model.states.includes(name) && !isSafe(x)),
  );
}

/** The domain with each total below its ceiling. */
function regionOf(model: Model): Domain {
  const ceilings = (balances(model).value ?? []).flatMap(({ states, ceiling, provided }) =>
    ceiling && provided.length === 0 ? [belowCeiling(states, exact(model, ceiling))] : [],
  );
  return ceilings.length > 0 ? constrained(domainOf(model), ...ceilings) : domainOf(model);
}

function atValues(model: Model, f: Frac): Frac {
  const given = f.symbols().flatMap((name): [string, Frac][] => {
    const value = model.values.get(name);
    return value ? [[name, exact(model, value)]] : [];
  });
  return f.substitute(new Map(given));
}

/** The denominators of unknown sign that depend on states, each turned to be positive at the start. */
function openDenominators(model: Model, f: Frac): Frac[] {
  const start = new Map(
    model.states.map((state) => [state, numeric(model, model.initial.get(state) ?? sym(state)) || 0]),
  );
  return f.factors.flatMap(([p, exponent]) => {
    const factor = Frac.fromPoly(p);
    if (exponent > 0 || exponent % 2 === 0 || provedSign(factor, domainOf(model)).sign !== "undecided") return [];
    const shown = readable(model, factor);
    if (statesIn(model, shown).length === 0) return [];
    const value = numeric(model, shown, start);
    return [(Number.isNaN(value) ? shown.kind === "negation" : value < 0) ? factor.negated() : factor];
  });
}

function judgeFace(model: Model, index: number, region: () => Domain): FaceVerdict {
  const face = faceOf(model, index);
  const whole = face.singular || !face.inward ? face.exactly() : undefined;
  const rate = face.singular && whole ? readable(model, whole) : tidy(face.written);
  const proved = {
    state: face.state,
    rate,
    verdict: "holds",
    belowCeilings: false,
    provided: [],
    holdsAtValues: false,
    uses: face.uses,
  } as const;
  if (face.inward) return proved;
  const judged =
    whole &&
    unlessSingular(FACE_BUDGET, (): FaceVerdict => {
      const denominators = openDenominators(model, whole);
      const domain = constrained(region(), ...denominators.map((formula) => ({ formula, strict: true, uses: [] })));
      const { verdict, point, uses } = decidePositive(whole, domain, false);
      const provided = denominators.map((f) => readable(model, f));
      if (verdict === "holds") return { ...proved, uses, provided, belowCeilings: region() !== domainOf(model) };
      const given = {
        ...domain,
        constraints: domain.constraints.map((x) => ({ ...x, formula: atValues(model, x.formula) })),
      };
      const named = point && new Map(whole.symbols().map((name) => [name, point.get(name)!]));
      return {
        ...proved,
        verdict,
        point: named,
        holdsAtValues: model.changes.length === 0 && isNonnegative(atValues(model, whole), given),
      };
    });
  return judged ?? { ...proved, verdict: "undecided" };
}

/** Each derivative on its zero face. If all are nonnegative, no state turns negative (Nagumo 1942). */
export const positivity = step(
  "positivity",
  (model): FaceVerdict[] => {
    let region: Domain | undefined;
    return model.states.map((_, i) => judgeFace(model, i, () => (region ??= regionOf(model))));
  },
  60_000_000,
);

/** A flow whose two ends differ. */
export interface Imbalance {
  /** The compartments that lose it, and those that gain it. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** What arrives less what leaves. */
  readonly excess: Expr;
  /** "either" where the sign depends on the parameters, or is not known. */
  readonly effect: "makes" | "loses" | "either";
}

/** Whether a loss is part of a death rate that grows with the whole population, as kSI is of kNS. It looks like an incidence. */
function isCrowding(model: Model, loss: Term): boolean {
  const square = Frac.variable(loss.state).pow(2).times(loss.weight);
  return !loss.gain && termsIn(model, loss.state).some((other) => !other.gain && other.value.equals(square));
}

/** Whether a gain is the offspring of another compartment, born into a stage that is there without disease and is not infected itself. */
function isLaid(model: Model, gain: Term): boolean {
  const stock = diseaseFree(model).value?.state.get(gain.state);
  const isHost = termsIn(model, gain.state).some(
    (loss) =>
      !loss.gain && loss.linearIn === undefined && termsLike(model, loss).some((x) => x.gain && x.state !== gain.state),
  );
  const isUnmatched = lossesFeeding(model, gain).length === 0 || statesIn(model, gain.origin.tree).length > 1;
  return gain.gain && stock !== undefined && !isZero(stock) && !isHost && isUnmatched;
}

/**
 * Deaths take more from a compartment than others gain, and births are a gain in proportion to several compartments
 * or to the one that they enter. Any other difference between the two ends of a flow is likely a slip.
 */
function imbalanceOf(model: Model, states: readonly string[], { terms, weight, value }: NetTerm): Imbalance[] {
  const { linearIn, shape } = terms[0];
  if (shape === "" || (linearIn !== undefined && !states.includes(linearIn))) return [];
  if (linearIn !== undefined && terms.some((term) => isLaid(model, term))) return [];
  const isBirth = (term: Term): boolean =>
    term.gain &&
    linearIn !== undefined &&
    (term.state === linearIn || statesIn(model, term.origin.tree).includes(term.state));
  const moved = terms.filter(
    (term) => !isBirth(term) && !(term.gain && counters(model).has(term.state) && linearIn === undefined),
  );
  const [from, to] = [false, true].map((gain) => [
    ...new Set(moved.filter((x) => x.gain === gain).map((x) => x.state)),
  ]);
  const excess = Frac.sum(moved.map(signedWeight));
  if (
    from.length === 0 ||
    to.length === 0 ||
    excess.isZero() ||
    (linearIn === undefined && from.every((x) => to.includes(x)))
  )
    return [];
  if (linearIn === undefined && Frac.sum(moved.filter((term) => !isCrowding(model, term)).map(signedWeight)).isZero())
    return [];
  // What a predator gains is a multiple of what its prey loses, and no flow of individuals.
  const isInfection = to.some((state) => infected(model).value?.states.includes(state) ?? true);
  if (linearIn === undefined && !isInfection && moved.length === 2 && excess.factored().factors.length > 1) return [];
  const { sign } = provedSign(excess, domainOf(model));
  const loses = sign === "negative" || sign === "nonpositive";
  const shown = readable(model, value.over(weight).times(excess));
  if (linearIn !== undefined && loses) return [];
  // A share of a flow that is written as a factor of its own, such as fαI of αI, is at most the whole by its values.
  if (
    linearIn !== undefined &&
    sign === "undecided" &&
    excess.factored().factors.length > 1 &&
    !(numeric(model, readable(model, excess)) > 0)
  )
    return [];
  return [{ from, to, excess: shown, effect: loses ? "loses" : sign === "undecided" ? "either" : "makes" }];
}

/** The flows that make or lose individuals on their way between compartments. */
export const imbalances = step(
  "the balance of the flows",
  (model): Imbalance[] =>
    totalsOf(model).flatMap(([{ states, net }]) => net.flatMap((term) => imbalanceOf(model, states, term))),
  20_000_000,
);
