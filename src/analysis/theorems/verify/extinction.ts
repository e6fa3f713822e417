// The infection dies out where R0 < 1. The argument is made on the limit set of a bounded solution, which is compact
// and invariant: there the totals are at their levels, the caps hold, and a comparison leaves no room for infection.
import { attempt } from "../../../algebra/budget.ts";
import { Frac } from "../../../algebra/frac.ts";
import type { Matrix } from "../../../algebra/matrices/matrix.ts";
import { NONNEGATIVE, POSITIVE, type Constraint, type Domain, type Interval } from "../../../algebra/signs/domain.ts";
import { isNeverNegative, type Sign } from "../../../algebra/signs/sign.ts";
import { notation, say, sayNames } from "../../../model/message.ts";
import type { ExtinctionProof, Stage, States } from "../certificate.ts";
import { atZero, involves, jacobianOfField, sumOfNames, type TheoremSetting, type ThresholdData } from "../setting.ts";
import { demand, givenThat, isNonnegativeOn, isPositiveOn, signOn, substitutedIn, withPositive } from "./demand.ts";
import { SPARE, verifyLimit } from "./limit.ts";
import { faceWhere, verifyBounds, verifyInvariance, withTotalsSettled } from "./region.ts";

/** The equations on a limit set, and what is known there. */
export interface LongRun {
  readonly states: States;
  readonly threshold: ThresholdData;
  /** The model's own rates and the region, which hold at all times. */
  readonly rates: ReadonlyMap<string, Frac>;
  readonly within: Domain;
  readonly field: ReadonlyMap<string, Frac>;
  readonly domain: Domain;
  /** The denominators that may vanish, where no strict inequality can be trusted. */
  readonly vanishing: readonly Frac[];
  readonly hasMargin: boolean;
}

const GLANCE = 200_000;

/** 1 + ζ, for a positive ζ. */
const STRETCH = Frac.ONE.plus(Frac.variable(SPARE));

export const levelOfSum = ({ point }: ThresholdData, states: States): Frac =>
  Frac.sum(states.map((x) => point.get(x)!));

const roomUnder = (threshold: ThresholdData, cap: States, stretch: Frac): Frac =>
  levelOfSum(threshold, cap).times(stretch).minus(sumOfNames(cap));

const stretchedPoint = ({ point }: ThresholdData): Map<string, Frac> =>
  new Map(Array.from(point, ([state, value]) => [state, value.times(STRETCH)]));

const rateOfSum = ({ field }: LongRun, states: States): Frac => Frac.sum(states.map((state) => field.get(state)!));

/**
 * The sign of a formula under linear constraints on the states. First each constraint's slack takes the place, and the
 * name, of one of its states, which usually leaves terms of one sign. Then the prover gets those that touch the formula.
 */
function signUnder({ states, threshold }: LongRun, f: Frac, domain: Domain, isStrict: boolean): Sign {
  const isOnStates = ({ formula }: Constraint): boolean => involves(formula, states);
  const count = (room: Frac): number => states.filter((state) => room.dependsOn(state)).length;
  const sorted = domain.constraints.filter(isOnStates).sort((a, b) => count(a.formula) - count(b.formula));
  const slacks = new Map<string, Interval>();
  let rooms = sorted.map(({ formula }) => formula);
  let [slackened, free] = [f, states.filter((state) => !threshold.infected.includes(state))];
  for (const i of rooms.keys()) {
    const state = free.find((x) => slackened.dependsOn(x) && rooms[i].derivative(x).equals(Frac.of(-1)));
    if (state === undefined) continue;
    const values = new Map([[state, rooms[i]]]); // x = (room + x) − slack
    slackened = slackened.substitute(values);
    rooms = rooms.map((room) => room.substitute(values));
    free = free.filter((x) => x !== state);
    slacks.set(state, sorted[i].strict ? POSITIVE : NONNEGATIVE);
  }
  const plain: Domain = {
    intervalOf: (name) => slacks.get(name) ?? domain.intervalOf(name),
    constraints: domain.constraints.filter((x) => !isOnStates(x)),
  };
  const first = signOn(slackened, plain, GLANCE);
  if (first !== "undecided" && (first !== "nonnegative" || !isStrict)) return first;
  const present = states.filter((state) => f.dependsOn(state));
  const near = domain.constraints.filter((x) => !isOnStates(x) || involves(x.formula, present));
  const second = signOn(attempt(GLANCE, () => f.factored()) ?? f, { ...domain, constraints: near }, GLANCE);
  return second === "undecided" ? first : second;
}

function isStrictlyPositive(run: LongRun, f: Frac, domain: Domain): boolean {
  const isSingular = f.factors.some(([p, e]) => e < 0 && run.vanishing.some((x) => involves(x, p.variables)));
  return !isSingular && signUnder(run, f, domain, true) === "positive";
}

/** Whether a sum falls where its ratio to its disease-free value is above 1, and is the first of the largest of `caps`. */
export function isCapHeld(run: LongRun, cap: States, caps: readonly States[]): boolean {
  const { threshold, states, hasMargin } = run;
  if (!isPositiveOn(levelOfSum(threshold, cap), run.domain)) return false;
  const [rooms, place] = [caps.map((other) => roomUnder(threshold, other, STRETCH)), caps.indexOf(cap)];
  const later = givenThat(withPositive(run.domain, [SPARE]), rooms.slice(place + 1));
  const domain = givenThat(later, rooms.slice(0, place), !hasMargin);
  const [values, face] = faceWhere(roomUnder(threshold, cap, STRETCH), states, domain);
  const fall = rateOfSum(run, cap).substitute(values).negated();
  if (!hasMargin) return isStrictlyPositive(run, fall, face);
  // Without a bound on the other states, the fall must be uniform in them.
  const least = rateOfSum(run, cap).substitute(stretchedPoint(threshold)).negated();
  return isPositiveOn(least, domain) && isNonnegativeOn(fall.minus(least), face);
}

/** F − V, or with a margin the matrix that it becomes as the disease-free state is stretched. */
function comparisonMatrix(run: LongRun): Matrix {
  const { threshold, field, hasMargin } = run;
  if (!hasMargin) return threshold.growth;
  const [stretched, unstretched] = [stretchedPoint(threshold), atZero([SPARE])];
  const matrix = jacobianOfField(field, threshold.infected).map((row) => row.map((x) => x.substitute(stretched)));
  const isRight = (entry: Frac, i: number, j: number): boolean =>
    entry.substitute(unstretched).equals(threshold.growth[i][j]) &&
    (i === j || isNonnegativeOn(entry, withPositive(run.domain, [SPARE])));
  demand(
    matrix.every((row, i) => row.every((entry, j) => isRight(entry, i, j))),
    "the comparison has no margin",
  );
  return matrix;
}

/** (F − V)x − x′ for each state of a stage, with the states `extinct` at zero. */
function shortfallsOf(run: LongRun, { states }: Stage, extinct: States): Frac[] {
  const [{ infected }, matrix] = [run.threshold, comparisonMatrix(run)];
  return states.map((state) => {
    const row = matrix[infected.indexOf(state)];
    const linear = Frac.sum(states.map((x) => row[infected.indexOf(x)].times(Frac.variable(x))));
    return linear.minus(run.field.get(state)!.substitute(atZero(extinct)));
  });
}

export function verifyStage(run: LongRun, caps: readonly States[], stage: Stage, extinct: States): void {
  const rooms = caps.map((cap) => roomUnder(run.threshold, cap, run.hasMargin ? STRETCH : Frac.ONE));
  const domain = substitutedIn(givenThat(withPositive(run.domain, [SPARE]), rooms), atZero(extinct));
  if (stage.falling) {
    // A sum that never grows is constant on the limit set, so nothing that would lower it is left there. One that
    // falls on the limit set unless it is zero can only be zero there.
    const everywhere = Frac.sum(stage.falling.map((state) => run.rates.get(state)!)).negated();
    const fall = everywhere.substitute(atZero(extinct));
    const lowers = (state: string): boolean => isStrictlyPositive(run, fall, withPositive(domain, [state]));
    const isMonotone = stage.falling.every((x) => stage.states.includes(x)) || isNonnegativeOn(everywhere, run.within);
    return demand(!run.hasMargin && isMonotone && stage.states.every(lowers), "no sum is proved to fall");
  }
  demand(
    stage.states.every((state) => run.threshold.infected.includes(state)),
    "an uninfected state is compared",
  );
  for (const [i, gap] of shortfallsOf(run, stage, extinct).entries()) {
    const holds = isNeverNegative(signUnder(run, gap, domain, false));
    const state = sayNames([stage.states[i]]);
    demand(holds, say`the rate of ${state} is not proved to stay below its row of ${notation("F − V")}`);
  }
}

/** Checks the region and the limit system of a proof, and gives what they say of the long run. */
export function longRunOf(
  setting: TheoremSetting,
  threshold: ThresholdData,
  { region, limit, hasMargin }: Pick<ExtinctionProof, "region" | "limit" | "hasMargin">,
): LongRun {
  const { totals } = limit;
  demand(limit.followers.length === 0 && !totals.some((total) => total.eliminated), "a state is left out");
  demand(!hasMargin || totals.length === 0, "the comparison has no margin");
  const { field } = verifyLimit(setting, limit, threshold.domain);
  for (const { states, level } of totals) {
    const isRight = level.equals(levelOfSum(threshold, states)) && isPositiveOn(level, threshold.domain);
    demand(isRight, "a total does not settle at its disease-free value");
  }
  const { within, vanishing } = verifyInvariance(setting, region.walls, totals, threshold.domain);
  const given = hasMargin ? threshold.infected : totals.flatMap(({ states }) => states);
  verifyBounds(setting, region.sums, given, within);
  const domain = withTotalsSettled(within, totals);
  return { states: setting.states, rates: setting.rates, threshold, within, field, domain, vanishing, hasMargin };
}

/** Throws `Rejected` unless the caps and stages prove that the infection dies out. */
export function verifyStages(run: LongRun, { caps, stages }: Pick<ExtinctionProof, "caps" | "stages">): void {
  demand(
    caps.every((cap) => isCapHeld(run, cap, caps)),
    "a sum is not proved to end below its disease-free value",
  );
  demand(!run.hasMargin || stages.length === 1, "the comparison has no margin");
  const extinct: string[] = [];
  for (const stage of stages) {
    verifyStage(run, caps, stage, extinct);
    extinct.push(...stage.states);
  }
  const left = run.threshold.infected.filter((state) => !extinct.includes(state));
  demand(left.length === 0, say`${sayNames(left)} are not proved to die out`);
}

export function verifyExtinction(setting: TheoremSetting, threshold: ThresholdData, proof: ExtinctionProof): void {
  verifyStages(longRunOf(setting, threshold, proof), proof);
}
