// Proposes the caps and stages by which the infection dies out.
import { Frac } from "../../../algebra/frac.ts";
import { blockIndices } from "../../../algebra/matrices/matrix.ts";
import type { ExtinctionProof, SettledTotal, Stage, States } from "../certificate.ts";
import type { TheoremSetting, ThresholdData } from "../setting.ts";
import { isAccepted, orRejected, Rejected } from "../verify/demand.ts";
import { isCapHeld, levelOfSum, longRunOf, verifyStage, verifyStages, type LongRun } from "../verify/extinction.ts";
import { termsOnLevels } from "./limits.ts";
import { boundingSums, wallsFor } from "./regions.ts";

/** The largest part of some caps that holds together, in an order in which it does. */
function heldAmong(run: LongRun, candidates: readonly States[]): States[] {
  let caps = [...new Map(candidates.map((cap) => [String(cap), cap])).values()];
  for (let before = Infinity; caps.length < before;) {
    before = caps.length;
    const held: States[] = [];
    const holdsNext = (cap: States): boolean => {
      const later = caps.filter((other) => other !== cap && !held.includes(other));
      return orRejected(() => isCapHeld(run, cap, [...held, cap, ...later])) === true;
    };
    for (let count = -1; held.length > count;) {
      count = held.length;
      for (const cap of caps) if (!held.includes(cap) && holdsNext(cap)) held.push(cap);
    }
    caps = held;
  }
  return caps;
}

/** Sets of caps, the plainest first: none, single states, populations, both, and a host with its infected. */
function* capChoices(setting: TheoremSetting, run: LongRun, totals: readonly SettledTotal[]): Generator<States[]> {
  const { infected } = run.threshold;
  const isFilled = (states: States): boolean => !levelOfSum(run.threshold, states).isZero();
  const singles = setting.states.map((state) => [state]).filter(isFilled);
  const groups = setting.populations.filter((x) => isFilled(x) && !totals.some(({ states }) => states === x));
  const withInfected = setting.populations.flatMap((members) =>
    singles.flatMap(([host]) =>
      members.includes(host) ? [members.filter((x) => x === host || infected.includes(x))] : [],
    ),
  );
  yield [];
  const seen = new Set([""]);
  for (const candidates of [singles, groups, [...singles, ...groups], [...singles, ...groups, ...withInfected]]) {
    const caps = heldAmong(run, candidates);
    if (!seen.has(caps.join(";"))) yield caps;
    seen.add(caps.join(";"));
  }
}

/** Stages for as many infected states as can be, from proposals that may depend on those that are left. */
function stagesFrom(run: LongRun, caps: readonly States[], propose: (left: States) => Stage[]): Stage[] {
  const [stages, extinct] = [[] as Stage[], [] as string[]];
  for (;;) {
    const left = run.threshold.infected.filter((state) => !extinct.includes(state));
    const holds = (stage: Stage): boolean => isAccepted(() => verifyStage(run, caps, stage, extinct));
    const next = left.length > 0 ? propose(left).find((stage) => stage.states.length > 0 && holds(stage)) : undefined;
    if (!next) return stages;
    stages.push(next);
    extinct.push(...next.states);
  }
}

/** All the infected states together, and then each strain. */
function comparisons({ threshold: { infected, growth }, hasMargin }: LongRun, left: States): Stage[] {
  const blocks = hasMargin ? [] : blockIndices(growth).map((block) => block.map((i) => infected[i]));
  return [left, ...blocks.filter((block) => block.length < left.length && left.includes(block[0]))].map((states) => ({
    states,
  }));
}

/** Without inflow: the infected states with all that can still reach them. */
function exhaustions(setting: TheoremSetting, run: LongRun, left: States): Stage[] {
  const { infected } = run.threshold;
  const rateOf = (states: States): Frac => Frac.sum(states.map((state) => setting.rates.get(state)!));
  const isDrained = (state: string): boolean => setting.terms.get(state)!.some((term) => term.coefficient.sign() < 0);
  const upstream = setting.populations.map((members) => members.filter((x) => infected.includes(x) || isDrained(x)));
  const falling = upstream.flatMap((states) => {
    const lowering = left.filter((state) => states.includes(state) && rateOf(states).dependsOn(state));
    return [{ states: lowering, falling: states }];
  });
  return [...falling, ...[left, ...left.map((state) => [state])].map((states) => ({ states, falling: states }))];
}

/** A proof that the infection dies out, which the verifier has accepted. Throws `Rejected` without one. */
export function findExtinction(
  setting: TheoremSetting,
  threshold: ThresholdData,
  settled: readonly SettledTotal[],
): ExtinctionProof {
  const whole = settled.map((total) => ({ ...total, eliminated: undefined }));
  const attemptWith = (totals: readonly SettledTotal[], hasMargin: boolean): ExtinctionProof => {
    const walls = wallsFor(setting, totals, threshold.domain);
    const given = hasMargin ? threshold.infected : totals.flatMap(({ states }) => states);
    const region = { walls, sums: boundingSums(setting, walls, given, threshold.domain) };
    const frame = { region, limit: { totals, terms: termsOnLevels(setting, totals), followers: [] }, hasMargin };
    const run = longRunOf(setting, threshold, frame);
    const isWhole = (stages: readonly Stage[]): boolean =>
      stages.flatMap(({ states }) => states).length === threshold.infected.length;
    const accepted = (caps: States[], stages: Stage[]): ExtinctionProof => {
      verifyStages(run, { caps, stages });
      return { ...frame, caps, stages };
    };
    if (region.sums.some(({ reason }) => reason === "falling" || reason === "confined")) {
      const stages = stagesFrom(run, [], (left) => exhaustions(setting, run, left));
      if (isWhole(stages)) return accepted([], stages);
    }
    let last: States[] = [];
    for (const caps of capChoices(setting, run, totals)) {
      const stages = stagesFrom(run, caps, (left) => comparisons(run, left));
      if (isWhole(stages)) return accepted(caps, stages);
      last = caps;
    }
    return accepted(last, [{ states: threshold.infected }]);
  };
  const isStaged = settled.some(({ isCoupled }) => isCoupled);
  const first = orRejected(() => attemptWith(isStaged ? whole : [], false));
  if (!(first instanceof Rejected)) return first;
  const second = whole.length > 0 ? orRejected(() => attemptWith(isStaged ? [] : whole, false)) : first;
  if (!(second instanceof Rejected)) return second;
  const third = orRejected(() => attemptWith([], true));
  if (third instanceof Rejected) throw second;
  return third;
}
