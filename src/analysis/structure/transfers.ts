// Which loss each gain can come from.
import { toExpr } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import type { Model } from "../../model/model.ts";
import { numeric } from "../workspace/evaluation.ts";
import { byValues, once } from "../workspace/step.ts";
import {
  exceedsOne,
  hasRemainder,
  isBirth,
  isNonlinear,
  isOneParameter,
  isOwnRate,
  isShareOf,
  processesIn,
  processesLike,
  processesOf,
  weightOf,
  type Process,
} from "./processes.ts";
import { groupBy } from "./terms.ts";

/** The losses of other compartments whose rate shows that a gain is a share of them. */
function evidentSources(model: Model, gain: Process): Process[] {
  if (gain.shape === "" || isBirth(model, gain)) return [];
  return processesLike(model, gain).filter((loss) => {
    if (loss.gain || loss.state === gain.state) return false;
    if (gain.linearIn !== undefined && gain.linearIn !== loss.state) return false;
    // βI(N − E − I) is a contact, even where β has a parameter in common with an exit rate of I.
    if (gain.linearIn !== undefined && isContactWithRest(model, gain) && !hasRemainder(loss)) return false;
    // Any rate could be a share of a number, so there the values must tell.
    if (loss.rate.constant() && !gain.rate.constant()) return !exceedsOne(model, gain.rate.over(loss.rate));
    return isShareOf(gain.rate, loss.rate);
  });
}

/** Whether a linear gain is lessened as its own compartment fills. With a seasonal rate, it is in several pieces. */
function isContactWithRest(model: Model, { state, shape }: Process): boolean {
  const pieces = processesIn(model, state).filter((process) => process.gain && process.shape === shape);
  return pieces.some(({ monomials }) => monomials.some((x) => x.shape !== shape && x.unit.dependsOn(state)));
}

/**
 * The gains that come out of a lumped exit rate, as σE does in E' = … − k₁E, each with that exit. A lumped rate is a
 * compartment's only one, and a parameter that stands nowhere else. Shedding has the same form, so the values must
 * leave room for the gains. Without values, the model must have the form in two compartments.
 */
export const lumpedExits = once((model): ReadonlyMap<Process, Process> => {
  const all = processesOf(model);
  const uses = groupBy(
    all.flatMap(({ rate }) => rate.symbols()),
    (name) => name,
  );
  const hasContacts = all.some((process) => process.gain && isNonlinear(process));
  const isUnexplained = (gain: Process): boolean => {
    const isOtherwise = isOwnRate(gain) || hasRemainder(gain) || isBirth(model, gain) || isContactWithRest(model, gain);
    return gain.gain && !isOtherwise && evidentSources(model, gain).length === 0;
  };
  const lumps = model.states.flatMap((state) => {
    const [exit, ...others] = processesIn(model, state).filter(isOwnRate);
    if (!exit || exit.gain || others.length > 0 || !isOneParameter(exit.rate)) return [];
    if (exit.rate.symbols().some((name) => uses.get(name)!.length > 1)) return [];
    // Where the susceptibles are held fixed, contacts are linear too, and their rates are products such as βS.
    const gains = processesLike(model, exit).filter((x) => isUnexplained(x) && (hasContacts || isOneParameter(x.rate)));
    return gains.length > 0 ? [{ exit, gains }] : [];
  });
  const fitting = lumps.filter(({ exit, gains }) => {
    const share = Frac.sum(gains.map(weightOf)).over(exit.rate);
    const hasValue = byValues(model, (valued) => Number.isFinite(numeric(valued, toExpr(share))));
    return hasValue ? !exceedsOne(model, share) : lumps.length > 1;
  });
  const exits = new Map(fitting.flatMap(({ exit, gains }) => gains.map((gain) => [gain, exit] as const)));
  const isGrowth = (x: Process): boolean => x.gain && x.shape !== "" && !exits.has(x) && !evidentSources(model, x)[0];
  return hasContacts || all.some(isGrowth) ? exits : new Map();
});

/** Whether a compartment gains only in proportion to others, and not by births, as free virions do. */
export function isReleased(model: Model, state: string): boolean {
  const gains = processesIn(model, state).filter(({ gain }) => gain);
  return gains.length > 0 && gains.every((x) => x.linearIn !== undefined && !isOwnRate(x) && !isBirth(model, x));
}

/** The losses of other compartments that a gain can be a share of: a cell's before that of the virion that enters it. */
export function sourcesOf(model: Model, gain: Process): Process[] {
  const lumped = lumpedExits(model).get(gain);
  if (lumped) return [lumped];
  const sources = evidentSources(model, gain);
  const released = sources.filter(({ state }) => isReleased(model, state));
  return [...sources.filter((loss) => !released.includes(loss)), ...released];
}

/** The factors of a nonlinear gain that lose something of its shape: S for βSI, and the prey for a predator's growth. */
export function consumedBy(model: Model, gain: Process): string[] {
  if (!isNonlinear(gain)) return [];
  const losses = processesLike(model, gain).filter((loss) => !loss.gain && loss.state !== gain.state);
  const matched = losses.filter((loss) => gain.factors.includes(loss.state) && isShareOf(gain.rate, loss.rate));
  return gain.factors.filter((state) => (matched.length > 0 ? matched : losses).some((loss) => loss.state === state));
}
