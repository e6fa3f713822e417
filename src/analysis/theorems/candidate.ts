// Whether a function that an author proposes for the endemic state has a derivative that is never positive.
import { Frac } from "../../algebra/frac.ts";
import { isNeverNegative, signOf } from "../../algebra/signs/sign.ts";
import { dot } from "../../floating/lu.ts";
import { randomNumbers } from "../../floating/random.ts";
import { say, sayNames, type Message } from "../../model/message.ts";
import { withMarks } from "../../model/symbol.ts";
import type { LimitSystem, SettledTotal, States } from "./certificate.ts";
import { findChart } from "./search/charts.ts";
import { Landscape, type Spot } from "./search/landscape.ts";
import { keptIn, limitSystems, settledTotals } from "./search/limits.ts";
import { volterraCandidates } from "./search/volterra.ts";
import { exactNear, roundedTo, spotsWith, typicalSpot } from "./search/witnesses.ts";
import { involves, isThreshold, rateAlong, sumOfNames, type TheoremSetting } from "./setting.ts";
import { AtEquilibrium } from "./verify/chart.ts";
import { isAccepted, isNonnegativeOn, isPositiveOn, orRejected, Rejected, withPositive } from "./verify/demand.ts";
import { levelOfSum } from "./verify/extinction.ts";
import { onLevels, verifyLimit } from "./verify/limit.ts";
import { verifyDerivative } from "./verify/volterra.ts";
import { verifyWitness } from "./verify/witness.ts";

export type CandidateVerdict =
  /** `totals` are those that the proof takes to be at their levels. */
  | { readonly verdict: "holds"; readonly totals: readonly SettledTotal[] }
  /** The parameters, the starred states of an equilibrium, and states at which the function rises. */
  | { readonly verdict: "fails"; readonly point: ReadonlyMap<string, Frac> }
  | { readonly verdict: "undecided"; readonly reason: Message };

const star = (state: string): string => withMarks(state, "star");

const renaming = (states: States, from: (x: string) => string, to: (x: string) => Frac): Map<string, Frac> =>
  new Map(states.map((state) => [from(state), to(state)]));

/** The weights, if the function is Σ c·(x − x* − x* ln(x/x*)) over these states, up to a constant. */
function volterraWeights(f: Frac, states: States, all: States): Frac[] | undefined {
  const shapeOf = (x: string): Frac => Frac.ONE.minus(Frac.variable(star(x)).over(Frac.variable(x)));
  const weights = states.map((state) => f.derivative(state).over(shapeOf(state)));
  const isWhole = all.every((state) => states.includes(state) || f.derivative(state).isZero());
  if (!isWhole || weights.some((weight) => weight.isZero() || involves(weight, all))) return undefined;
  return weights.map((weight) => weight.substitute(renaming(all, star, (x) => Frac.variable(x))));
}

/** Whether −f′ is a sum of terms of one sign, or else has a sign that the kernel proves at every equilibrium. */
function fallsIn(setting: TheoremSetting, f: Frac, limit: LimitSystem, valueOf: (name: string) => number): boolean {
  const { states, domain } = setting;
  const { kept, field, balances, interior } = verifyLimit(setting, limit, domain);
  const chart = findChart(field, interior, "parameters");
  const weights = volterraWeights(f, kept, states);
  for (const candidate of weights ? volterraCandidates(limit, domain, valueOf, weights) : []) {
    const isSame = candidate.equations.every(
      ({ weight, gauge }, i) => weight.equals(weights![i]) && gauge.every((e, k) => e === (k === i ? 1 : 0)),
    );
    if (isSame && isAccepted(() => verifyDerivative(setting, { ...candidate, chart }, domain))) return true;
  }
  if (states.some((state) => !kept.includes(state) && f.dependsOn(state))) return false;
  // Each state becomes its value at the equilibrium, under its own name, times a ratio.
  const ratioOf = (state: string): string => `ζ${state}`;
  const inRatios = new Map([
    ...renaming(kept, String, (x) => Frac.variable(x).times(Frac.variable(ratioOf(x)))),
    ...renaming(states, star, (x) => Frac.variable(x)),
  ]);
  const known = AtEquilibrium.of(balances, interior, chart);
  const fall = known.image(rateAlong(f, field).substitute(inRatios)).negated();
  return isNeverNegative(signOf(fall, withPositive(known.domain, kept.map(ratioOf))).sign);
}

/**
 * What is not negative at a state that any author's region holds. The states are positive, no population is above its
 * disease-free size, and neither is a state that is below it at the equilibrium.
 */
function roomsAt({ states, populations, threshold, domain }: TheoremSetting, rest: ReadonlyMap<string, Frac>): Frac[] {
  const sums = [...populations, ...states.map((state) => [state])];
  const rooms = isThreshold(threshold)
    ? sums.map((members) => levelOfSum(threshold, members).minus(sumOfNames(members)))
    : [];
  return [
    ...states.map((state) => Frac.variable(state)),
    ...rooms.filter((f) => isNonnegativeOn(f.substitute(rest), domain)),
  ];
}

const [STEPS, NEAREST] = [400, 0.05];

/** Climbs on the rate over the squared distance from an equilibrium, with the totals held at their levels. */
function riseNear(
  landscape: Landscape,
  totals: readonly SettledTotal[],
  rate: Frac,
  spot: Spot,
): Map<string, Frac> | undefined {
  const { setting, conserved } = landscape;
  const witnesses = [...exactNear(landscape, spot, "positive")];
  const witness = witnesses.find((x) => orRejected(() => verifyWitness(setting, conserved, x)) === 1);
  if (!witness) return undefined;
  const fixed = new Map([
    ...witness.parameters,
    ...renaming(setting.states, star, (state) => witness.state.get(state)!),
  ]);
  const levels = onLevels(totals);
  const free = setting.states.filter((state) => !levels.has(state));
  const [slope, ...rooms] = [rate, ...roomsAt(setting, new Map([...fixed, ...witness.state]))].map((f) =>
    f.substitute(levels).substitute(fixed),
  );
  const rest = free.map((state) => witness.state.get(state)!.toNumber(() => NaN));
  const scoreOf = (logs: readonly number[]): number => {
    const valueOf = (name: string): number => rest[free.indexOf(name)] * Math.exp(logs[free.indexOf(name)]);
    const isInside = Math.hypot(...logs) > NEAREST && rooms.every((room) => room.toNumber(valueOf) >= 0);
    return isInside ? slope.toNumber(valueOf) / dot(logs, logs) : -Infinity;
  };
  const random = randomNumbers();
  let best = { logs: free.map(() => 0), score: -Infinity };
  for (let step = 0; step < STEPS && !(best.score > 0 && step > STEPS / 4); step++) {
    const logs = best.logs.map((t) => t + [1, 0.2, 0.04][step % 3] * (2 * random() - 1));
    if (scoreOf(logs) > best.score) best = { logs, score: scoreOf(logs) };
  }
  for (const digits of best.score > 0 ? [2, 3, 5] : []) {
    const values = new Map(free.map((state, i) => [state, roundedTo(rest[i] * Math.exp(best.logs[i]), digits)]));
    const isInside = rooms.every((room) => isNonnegativeOn(room.substitute(values), setting.domain));
    if (!isInside || !isPositiveOn(slope.substitute(values), setting.domain)) continue;
    const others = Array.from(levels, ([state, f]) => [state, f.substitute(fixed).substitute(values)] as const);
    return new Map([...fixed, ...values, ...others]);
  }
  return undefined;
}

/** Decides f′ ≤ 0 at all positive states, where starred states are those of any positive equilibrium. */
export function judgeCandidate(setting: TheoremSetting, f: Frac): CandidateVerdict {
  const { states, counters, rates } = setting;
  const totals = settledTotals(setting);
  const conserved = totals.filter(({ isConserved }) => isConserved);
  const landscape = new Landscape(setting, conserved);
  const strangers = f.symbols().filter((name) => !landscape.names.includes(name) && !states.map(star).includes(name));
  if (strangers.length > 0) {
    const why = strangers.some((name) => counters.includes(name)) ? "only keeps count" : "is not in the equations";
    return { verdict: "undecided", reason: say`${sayNames(strangers.slice(0, 1))} ${why}` };
  }
  const rate = rateAlong(f, rates);
  for (const spot of [...spotsWith(landscape, () => 1, { starts: 8, climbs: 0, steps: 0 })]) {
    const point = orRejected(() => riseNear(landscape, totals, rate, spot));
    if (point && !(point instanceof Rejected)) return { verdict: "fails", point };
  }
  const spot = typicalSpot(landscape);
  for (const limit of spot
    ? [...limitSystems(setting, []), ...(totals.length > 0 ? limitSystems(setting, totals) : [])]
    : []) {
    // A state that the function uses is kept, and so are those that it follows.
    const lastUsed = limit.followers.findLastIndex((block) => involves(f, block));
    const wider = { ...limit, followers: limit.followers.slice(lastUsed + 1) };
    const valueOf = (name: string): number => spot!.values[landscape.names.indexOf(name)];
    const falls = keptIn(wider).length > 0 && orRejected(() => fallsIn(setting, f, wider, valueOf)) === true;
    if (falls) return { verdict: "holds", totals: limit.totals };
  }
  return { verdict: "undecided", reason: say`no proof was found that it never rises, and no point at which it does` };
}
