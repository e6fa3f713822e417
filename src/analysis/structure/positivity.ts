import { REAL, withIntervals } from "../../algebra/signs/domain.ts";
import { add, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { isNeverNegative, provedSign } from "../../algebra/signs/sign.ts";
import { substitute, termsOfSum } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { domainOf } from "../workspace/assumptions.ts";
import { exact } from "../workspace/exact.ts";
import { step, unlessSingular } from "../workspace/step.ts";
import { mayBeNegative, mayBeSingular, SignReader } from "./tree-signs.ts";

// A compartment stays nonnegative if its derivative is nonnegative on the face where it is zero (Nagumo 1942).
// Most faces are settled on the formula as it is written.

const PROOF_BUDGET = 300_000;

/** One derivative where its own state is zero. */
export interface Face {
  readonly state: string;
  /** The terms that are left, as they are written. A definition in them is meant on the face too. */
  readonly written: Expr;
  /** Whether `written` may have a pole on the face, so that only `exactly` tells its value. */
  readonly singular: boolean;
  /** The canonical form, unless it is too large or has no value. */
  readonly exactly: () => Frac | undefined;
  /** Whether it is proved nonnegative throughout the domain. */
  readonly inward: boolean;
  readonly uses: readonly string[];
}

export function faceOf(model: Model, index: number, domain = domainOf(model)): Face {
  const [state, equation] = [model.states[index], model.equations[index]];
  const reader = new SignReader(model, domain, state);
  const terms = termsOfSum(equation).filter((term) => !reader.isZero(term));
  const signs = reader.signsOfSum(terms);
  const left = add(...terms);
  const exactly = (): Frac | undefined =>
    unlessSingular(PROOF_BUDGET, () => exact(model, left).substitute(new Map([[state, Frac.ZERO]])));
  const singular = mayBeSingular(signs);
  const written = singular ? left : substitute(left, (name) => (name === state ? ZERO : undefined));
  const face = { state, written, singular, exactly };
  if (!mayBeNegative(signs) && !singular) return { ...face, inward: true, uses: [...reader.uses] };
  const rate = exactly();
  const proved = rate && provedSign(rate, domain);
  const inward = proved !== undefined && isNeverNegative(proved.sign);
  return { ...face, inward, uses: inward ? proved.uses : [] };
}

const largestInvariantSet = step(
  "positivity",
  (model): ReadonlySet<string> => {
    const kept = new Set(model.states);
    const lost = new Set<string>();
    let domain = domainOf(model);
    for (let before = -1; before < lost.size;) {
      before = lost.size;
      model.states.forEach((state, i) => {
        if (!kept.has(state) || faceOf(model, i, domain).inward) return;
        kept.delete(state);
        lost.add(state);
        domain = withIntervals(domainOf(model), (name) => (lost.has(name) ? REAL : undefined));
      });
    }
    return kept;
  },
  30_000_000,
);

/**
 * The compartments that are proved to stay nonnegative for as long as the rates are defined, if they all start so and
 * the parameters meet the assumptions (`assumptionsHold`). The proof does not rest on the sign of any other compartment.
 */
export function nonnegativeStates(model: Model): ReadonlySet<string> {
  return largestInvariantSet(model).value ?? new Set();
}
