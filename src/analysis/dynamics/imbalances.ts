/** Flows of which more or less arrives than leaves, which is the commonest slip in a typed model. */
import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { isNeverNegative, provedSign, type Sign } from "../../algebra/signs/sign.ts";
import type { Model } from "../../model/model.ts";
import { Poly } from "../../algebra/polynomials/poly.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { toExpr } from "../../algebra/convert.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { counters, lossesFeeding } from "../structure/flows.ts";
import { numeric } from "../workspace/evaluation.ts";
import { hasStates, statesIn } from "../workspace/states.ts";
import { infected } from "../structure/infected.ts";
import { readable } from "../readable/readable.ts";
import { step } from "../workspace/step.ts";
import { signedWeight, termsIn, termsLike, type Term } from "../structure/terms.ts";
import { byValues } from "../workspace/workspace.ts";
import { totalsOf, type NetTerm } from "./totals.ts";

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

/** The summands of a formula, over its denominator. */
function summandsOf(f: Frac): Frac[] {
  const denominator = Frac.fromPoly(f.denominator());
  const terms = f.numerator().terms();
  return terms.map((term) => Frac.fromPoly(Poly.fromTerms([term])).over(denominator));
}

/** Whether `gain` is `loss` times further factors, as rσ is of σ. */
function isShareOf(gain: Frac, loss: Frac): boolean {
  const share = gain.over(loss);
  return !share.constant() && !loss.variables().some((name) => share.variables().includes(name));
}

/**
 * Whether what is left of a linear flow reads as deaths, though its sign has no proof. The author means a rate that
 * is taken away, such as μ = −log(p), to be positive, and a share of a loss, such as rσ of σ, to be at most the whole.
 * Given values that make the flow add individuals overrule both.
 */
function isOrdinaryLoss(model: Model, terms: readonly Term[], excess: Frac): boolean {
  const signOf = (f: Frac): Sign => provedSign(f, domainOf(model)).sign;
  const shown = toExpr(excess);
  if (isNeverNegative(signOf(excess)) || byValues(model, (valued) => numeric(valued, shown) > 0)) return false;
  const named = terms.filter(({ gain }) => !gain).flatMap(({ tree }) => symbolsOf(tree));
  const rates = named.filter((name) => model.definitions.has(name) && !hasStates(model, sym(name)));
  const withoutRates = terms.filter(({ gain, tree }) => gain || !symbolsOf(tree).some((name) => rates.includes(name)));
  return [excess, Frac.sum(withoutRates.map(signedWeight))].some((f) => {
    const parts = summandsOf(f);
    const gains = parts.filter((part) => isNeverNegative(signOf(part)));
    const losses = parts.filter((part) => !gains.includes(part));
    return gains.every((gain) => losses.some((loss) => isShareOf(gain, loss)));
  });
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
  const staysInPlace = linearIn === undefined && from.every((x) => to.includes(x));
  if (from.length === 0 || to.length === 0 || excess.isZero() || staysInPlace) return [];
  if (linearIn === undefined && Frac.sum(moved.filter((term) => !isCrowding(model, term)).map(signedWeight)).isZero())
    return [];
  // What a predator gains is a multiple of what its prey loses, and no flow of individuals.
  const isInfection = to.some((state) => infected(model).value?.states.includes(state) ?? true);
  if (linearIn === undefined && !isInfection && moved.length === 2 && excess.factored().factors.length > 1) return [];
  const { sign } = provedSign(excess, domainOf(model));
  const loses = sign === "negative" || sign === "nonpositive";

  if (linearIn !== undefined && (loses || isOrdinaryLoss(model, moved, excess))) return [];
  const shown = readable(model, value.over(weight).times(excess));
  if (loses) return [{ from, to, excess: shown, effect: "loses" }];
  return [{ from, to, excess: shown, effect: sign === "undecided" ? "either" : "makes" }];
}

/** The flows that make or lose individuals on their way between compartments. */
export const imbalances = step(
  "the balance of the flows",
  (model): Imbalance[] =>
    totalsOf(model).flatMap(([{ states, net }]) => net.flatMap((term) => imbalanceOf(model, states, term))),
  20_000_000,
);
