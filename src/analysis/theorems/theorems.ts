// The four theorems, each for all admissible parameters: proved, refuted, or open with a reason.
import type { Frac } from "../../algebra/frac.ts";
import { unlessPole } from "../../algebra/attempt.ts";
import { ZERO, type Condition } from "../../algebra/trees/expr.ts";
import { say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { readable } from "../readable/readable.ts";
import { comparisonOf } from "../workspace/assumptions.ts";
import { need, once, stepWithDelays } from "../workspace/step.ts";
import type { DulacProof, ExtinctionProof, IndexProof, PersistenceProof, SettledTotal } from "./certificate.ts";
import type { DiagonalProof, LimitSystem, SpectralProof, VolterraProof, Witness } from "./certificate.ts";
import { GLANCE, Refutations, THEOREM_NAMES, THOROUGH, type TheoremName } from "./refutations.ts";
import { EndemicSearch } from "./search/endemic.ts";
import { findExtinction } from "./search/extinction.ts";
import { Landscape } from "./search/landscape.ts";
import { limitSystems, settledTotals } from "./search/limits.ts";
import { typicalSpot } from "./search/witnesses.ts";
import { atZero, isThreshold, theoremSetting, sumOfNames, type TheoremSetting } from "./setting.ts";
import { isAccepted, orRejected, Rejected } from "./verify/demand.ts";
import { ownRateOf, SPARE, verifyLimit } from "./verify/limit.ts";
import { verifyFace } from "./verify/persistence.ts";

/** The certificates that a theorem rests on. */
export interface Grounds {
  readonly extinction?: ExtinctionProof;
  readonly persistence?: PersistenceProof;
  /** What holds at every positive equilibrium. */
  readonly local?: VolterraProof | SpectralProof | IndexProof;
  readonly dulac?: DulacProof;
  readonly diagonal?: DiagonalProof;
}

export interface Proved {
  readonly verdict: "proved";
  readonly grounds: Grounds;
  /** What the proof needs beyond the model's assumptions, of the parameters and of the start. */
  readonly conditions: readonly Condition[];
}

export type Theorem =
  | Proved
  | { readonly verdict: "refuted"; readonly witness: Witness }
  | { readonly verdict: "open"; readonly reason: Message };

export const isProvedOutright = (theorem: Theorem): boolean =>
  theorem.verdict === "proved" && theorem.conditions.length === 0;

export type Theorems = Readonly<Record<TheoremName, Theorem>>;

type Attempts = Record<TheoremName, Grounds | Rejected>;

const METHOD_BUDGET = 14_000_000;

const tried = <T>(task: () => T): T | Rejected => orRejected(task, METHOD_BUDGET);

const endsAnyway = (grounds: Grounds | Rejected): boolean =>
  !(grounds instanceof Rejected) && grounds.extinction!.stages.every((stage) => stage.falling);

function proveEndemic(
  landscape: Landscape,
  totals: readonly SettledTotal[],
  refuted: Refutations["found"],
): Omit<Attempts, "dfeGlobal"> {
  const { names } = landscape;
  const { threshold } = landscape.setting;
  // Stages settle only where their population exists, so the local theorem then has the provisos too.
  const isStaged = isThreshold(threshold) && totals.some(({ isCoupled }) => isCoupled);
  const setting = isStaged ? { ...landscape.setting, domain: threshold.domain } : landscape.setting;
  const spot = tried(() => typicalSpot(landscape)) ?? new Rejected("no positive equilibrium was found");
  const limits = spot instanceof Rejected ? spot : tried(() => limitSystems(setting, totals));
  if (spot instanceof Rejected || limits instanceof Rejected) {
    const refusal = limits as Rejected;
    return { endemicUnique: refusal, endemicLocal: refusal, endemicGlobal: refusal };
  }
  const search = new EndemicSearch(setting, limits);
  const unlessRefuted = <T>(task: () => T): T | Rejected =>
    refuted.has("endemicLocal") ? new Rejected("a positive equilibrium can be unstable") : tried(task);
  const volterra = unlessRefuted(() => search.volterra((name) => spot.values[names.indexOf(name)]));
  const local = volterra instanceof Rejected ? unlessRefuted(() => search.spectral()) : volterra;
  const endemicLocal = local instanceof Rejected ? local : { local };

  const without = (refusal: Rejected): Omit<Attempts, "dfeGlobal"> => ({
    endemicLocal,
    endemicUnique: refusal,
    endemicGlobal: refusal,
  });
  if (!isThreshold(threshold)) return without(new Rejected(threshold));
  const persistence = tried(() => search.persistence(threshold, local instanceof Rejected ? undefined : local.limit));
  if (persistence instanceof Rejected) return without(persistence);
  const single = local instanceof Rejected ? tried(() => search.index(threshold)) : local;
  if (single instanceof Rejected) return without(single);
  const endemicUnique = { persistence, local: single };
  if (!(volterra instanceof Rejected)) return { endemicLocal, endemicUnique, endemicGlobal: endemicUnique };
  const dulac = search.dulac(threshold);
  const diagonal = dulac ? undefined : search.diagonal(threshold);
  return {
    endemicLocal,
    endemicUnique,
    endemicGlobal: dulac || diagonal ? { ...endemicUnique, dulac, diagonal } : volterra,
  };
}

/** That a wall is not negative, with its constant on the right: E + I <= 1. */
function wallCondition(model: Model, wall: Frac): Condition {
  const level = unlessPole(() => wall.substitute(atZero(model.states)));
  return level && !level.isZero()
    ? comparisonOf(readable(model, level.minus(wall)), "<=", readable(model, level))
    : comparisonOf(readable(model, wall), ">=", ZERO);
}

function conditionsOf(model: Model, setting: TheoremSetting, { extinction, persistence, local }: Grounds): Condition[] {
  const course = extinction ?? persistence;
  const isStaged = (course ?? local!).limit.totals.some(({ isCoupled }) => isCoupled);
  const provisos = (course || isStaged) && isThreshold(setting.threshold) ? setting.threshold.provisos : [];
  const totals = (course ?? local!).limit.totals.filter(({ isConserved }) => isConserved);
  const staysEmpty = ({ states, isConserved, isCoupled }: SettledTotal): boolean => {
    if (isConserved || isCoupled) return !isConserved;
    const inflow = unlessPole(() => ownRateOf(setting, states)!.substitute(atZero([SPARE])));
    return !inflow || inflow.isZero();
  };
  const alive = extinction?.limit.totals.filter(staysEmpty) ?? [];
  return [
    ...setting.openEnds,
    ...provisos.map((x) => comparisonOf(x, ">", ZERO)),
    ...totals.map(({ states, level }) =>
      comparisonOf(readable(model, sumOfNames(states)), "==", readable(model, level)),
    ),
    ...alive.map(({ states }) => comparisonOf(readable(model, sumOfNames(states)), ">", ZERO)),
    ...(course?.region.walls ?? []).map((wall) => wallCondition(model, wall)),
  ];
}

const decided = stepWithDelays(
  "the search for theorems",
  (model): Theorems => {
    const setting = need(theoremSetting(model));
    const { threshold } = setting;
    const totals = settledTotals(setting);
    const conserved = totals.filter(({ isConserved }) => isConserved);
    const landscape = new Landscape(setting, conserved);
    const refutations = new Refutations(model, landscape);
    refutations.search(THEOREM_NAMES, GLANCE);

    const extinction = tried(() => {
      if (!isThreshold(threshold)) throw new Rejected(threshold);
      return refutations.found.has("dfeGlobal") ? new Rejected("") : findExtinction(setting, threshold, totals);
    });
    const dfeGlobal = extinction instanceof Rejected ? extinction : { extinction };
    const none = new Rejected("the infection always ends, so there is no positive equilibrium");
    const attempts: Attempts = endsAnyway(dfeGlobal)
      ? { dfeGlobal, endemicUnique: none, endemicLocal: none, endemicGlobal: none }
      : { dfeGlobal, ...proveEndemic(landscape, totals, refutations.found) };
    const open = THEOREM_NAMES.filter((name) => attempts[name] instanceof Rejected);
    if (endsAnyway(dfeGlobal)) refutations.withoutEndemicState();
    else refutations.search(open, THOROUGH);

    const theoremOf = (name: TheoremName): Theorem => {
      const [witness, grounds] = [refutations.found.get(name), attempts[name]];
      if (witness) return { verdict: "refuted", witness };
      if (grounds instanceof Rejected) return { verdict: "open", reason: grounds.reason };
      return { verdict: "proved", grounds, conditions: conditionsOf(model, setting, grounds) };
    };
    return eachTheorem(theoremOf);
  },
  400_000_000,
);

/** Whether, once the infection has died out, the other states are proved to tend to the disease-free state. */
export function attractsWithoutInfection(model: Model, { grounds }: Proved): boolean {
  const setting = need(theoremSetting(model));
  const { threshold } = setting;
  const attracts = (limit: LimitSystem): boolean =>
    isThreshold(threshold) &&
    isAccepted(() => verifyFace(verifyLimit(setting, limit, threshold.domain).field, threshold, threshold.infected));
  return limitSystems(setting, grounds.extinction!.limit.totals).some(attracts);
}

export function eachTheorem<T>(make: (name: TheoremName) => T): Record<TheoremName, T> {
  return Object.fromEntries(THEOREM_NAMES.map((name) => [name, make(name)])) as Record<TheoremName, T>;
}

/** Where the search cannot be made at all, every theorem is open for that reason. */
export const theorems = once((model): Theorems => {
  const { value, failure } = decided(model);
  return value ?? eachTheorem(() => ({ verdict: "open", reason: say`${failure.message}` }));
});
