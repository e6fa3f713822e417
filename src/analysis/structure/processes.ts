// The monomials of each equation, gathered into gains and losses. Only the equations' value enters, and no name.
import { toExpr } from "../../algebra/convert.ts";
import { atomOf, Frac } from "../../algebra/frac.ts";
import type { Factor } from "../../algebra/polynomials/poly.ts";
import type { Model } from "../../model/model.ts";
import { numeric } from "../workspace/evaluation.ts";
import { stateIndex } from "../workspace/states.ts";
import { byValues, once } from "../workspace/step.ts";
import { monomialsIn, soleState, withoutNumber, type Monomial } from "./monomials.ts";
import { groupBy } from "./terms.ts";

/** One gain or loss of a compartment: a leading monomial, and those that lessen it, as in βSI − pβSI or βIN − βI². */
export interface Process {
  readonly state: string;
  readonly gain: boolean;
  /** The shape and the unit of the leading monomial. */
  readonly shape: string;
  readonly unit: Frac;
  /** The weight of the leading monomial, without its sign. */
  readonly rate: Frac;
  /** The states that are factors of `unit`, and those inside its functions. */
  readonly factors: readonly string[];
  readonly inside: readonly string[];
  /** The state, where `unit` is that state alone. */
  readonly linearIn: string | undefined;
  readonly monomials: readonly Monomial[];
}

/** Processes while they are gathered. One that lessens another hands over its monomials. */
type Draft = Process & { monomials: Monomial[]; lessens?: Draft };

/** S for a power such as S^q, and else the factor itself. */
function baseOf(factor: Frac): Frac {
  const [variable, ...others] = factor.variables();
  const atom = others.length === 0 && factor.termCount === 1 ? atomOf(variable) : undefined;
  return atom?.name === "power" ? atom.args[0] : factor;
}

function draftOf(model: Model, state: string, monomial: Monomial): Draft {
  const { gain, shape, unit, weight } = monomial;
  const isState = (name: string): boolean => stateIndex(model).has(name);
  const above = unit.factors.filter(([, exponent]) => exponent > 0).map(([p]) => Frac.fromPoly(p));
  return {
    state,
    gain,
    shape,
    unit,
    rate: gain ? weight : weight.negated(),
    factors: [...new Set(above.flatMap((f) => soleState(model, baseOf(f)) ?? []))],
    inside: above.flatMap((f) => (f.hasAtoms() ? f.symbols().filter(isState) : [])),
    linearIn: soleState(model, unit),
    monomials: [monomial],
  };
}

export const isNonlinear = ({ shape, linearIn }: Process): boolean => shape !== "" && linearIn === undefined;
export const isOwnRate = ({ state, linearIn }: Process): boolean => linearIn === state;

/** Whether a process depends on its own compartment, as every true outflow does. */
const involvesOwn = ({ state, factors, inside }: Process): boolean => factors.includes(state) || inside.includes(state);

/** The factor of a process's unit, without its sign: β(1 − p) for βSI − pβSI. */
export function weightOf({ monomials, shape, gain }: Process): Frac {
  const weight = Frac.sum(monomials.filter((monomial) => monomial.shape === shape).map((like) => like.weight));
  return gain ? weight : weight.negated();
}

/** Whether the given values make a ratio of rates greater than 1. Without values they do not. */
export function exceedsOne(model: Model, ratio: Frac): boolean {
  const tree = toExpr(ratio);
  return byValues(model, (valued) => numeric(valued, tree) > 1 + 1e-12);
}

/** Whether one rate can be a share of another: pσ of σ, or 0.2 of 0.21, but not ξ of γ. */
export function isShareOf(part: Frac, whole: Frac): boolean {
  const ratio = part.over(whole).constant();
  if (ratio) return ratio.sign() > 0 && ratio.numerator <= ratio.denominator;
  const [inPart, inWhole] = [part.variables(), whole.variables()];
  if (inWhole.every((name) => inPart.includes(name))) return true;
  return inPart.length > 0 && inPart.every((name) => inWhole.includes(name));
}

/** Whether a rate is another one, which is no mere number, times further parameters. */
function isMultipleOf(multiple: Frac, base: Frac): boolean {
  const hasBase = !base.constant() && base.variables().every((name) => multiple.variables().includes(name));
  // The chance of surviving, exp(−μτ), is held as one over an exponential.
  const isAbove = ([p, exponent]: Factor): boolean => exponent > 0 || atomOf(p.variables[0])?.name === "exp";
  return hasBase && multiple.over(base).factors.every(isAbove);
}

const isProperMultiple = (multiple: Frac, base: Frac): boolean =>
  isMultipleOf(multiple, base) && !multiple.equals(base);

const degreeOf = ({ rate }: Process): number => rate.factors.reduce((sum, [, exponent]) => sum + exponent, 0);

function lessen(main: Draft, by: Draft): void {
  main.monomials.push(...by.monomials);
  by.lessens = main;
}

const standing = (drafts: readonly Draft[]): Draft[] => drafts.filter((draft) => !draft.lessens);

/** Gathers β − pβ − qβ + pqβ, all of one shape and one equation. Growth beside decay is left for `joinFailures`. */
function joinProportions(like: readonly Draft[]): void {
  const sorted = like.toSorted((a, b) => degreeOf(a) - degreeOf(b));
  for (const [i, draft] of sorted.entries()) {
    const base = sorted.slice(0, i).find((other) => {
      const isGrowth = draft.gain ? !other.lessens : draft.rate.equals(other.rate);
      if (other.gain === draft.gain || (isOwnRate(draft) && isGrowth)) return false;
      return isMultipleOf(draft.rate, other.rate);
    });
    if (base) lessen(base.lessens ?? base, draft);
  }
}

type Lookup = (draft: Process) => readonly Draft[];

const sharedParameters = (a: Process, b: Process): number =>
  a.rate.variables().filter((name) => b.rate.variables().includes(name)).length;

interface Survey {
  readonly like: Lookup;
  /** The states, with those first that look most like susceptibles. */
  readonly order: readonly string[];
}

/** Whether something arrives in the compartment that a contact draws on, as β₂SI does in S' = −(β₁ − β₂)SI. */
function isHandedBack(arrival: Draft, contact: Draft, { like, order }: Survey): boolean {
  const { state } = arrival;
  const isDrawnOn = contact.factors.includes(state) && like(contact).some((x) => !x.gain && x.state === state);
  // Where the two have one shape, each could be said to lessen the other.
  const isForward = arrival.shape !== contact.shape || order.indexOf(state) < order.indexOf(contact.state);
  // Saturated treatment is nonlinear too, but it takes no second party.
  const isMeeting = [...contact.factors, ...contact.inside].some((other) => other !== state);
  return isMeeting && isDrawnOn && isForward;
}

/** The states that are recruited come first, and then those with the fewest ways out. */
function bySusceptibility(equations: readonly (readonly Draft[])[]): string[] {
  const rank = (equation: readonly Draft[]): number =>
    equation.some((x) => x.gain && x.shape === "") ? -1 : equation.filter((x) => !x.gain && isOwnRate(x)).length;
  return equations.toSorted((a, b) => rank(a) - rank(b)).flatMap(([first]) => first?.state ?? []);
}

/** Whether a monomial has all the states of another above its bar, and more: SI² beside SI. */
function isOfHigherOrder(higher: Process, lower: Process): boolean {
  const ratio = Frac.fromPoly(higher.unit.numerator()).over(Frac.fromPoly(lower.unit.numerator()));
  return !ratio.constant() && ratio.factors.every(([, exponent]) => exponent > 0);
}

/** How well a loss reads as lessening a gain of the same equation. 0 where it does not. */
function fitAsLessening(loss: Draft, gain: Draft, survey: Survey): number {
  const { like } = survey;
  const shared = sharedParameters(loss, gain);
  const hasItsFactors = gain.factors.length > 0 && gain.factors.every((state) => loss.factors.includes(state));
  const sharesFactor = gain.factors.some((state) => loss.factors.includes(state));
  const fit = 1 + shared + (hasItsFactors ? 2 : 0) + (gain.shape === loss.shape ? 10 : 0);
  // What does not vanish with its compartment is no outflow: −β₂SIM in the equation of E.
  if (!involvesOwn(loss)) return shared > 0 || hasItsFactors ? fit : 0;
  if (!isNonlinear(loss) || !sharesFactor) return 0;
  // In S' = −βSI(1 − cI/(m + I)) it is the gain that corrects the loss.
  if (isOfHigherOrder(gain, loss)) return 0;
  const arrivals = like(loss).filter((x) => x.gain && x.state !== loss.state && isShareOf(x.rate, loss.rate));
  if (arrivals.length > 0) return hasItsFactors && arrivals.some((x) => isHandedBack(x, gain, survey)) ? fit : 0;
  // It is part of what is left of a total, as in βI(N − I).
  const areNumbers = loss.rate.constant() && gain.rate.constant();
  const isRemainder = areNumbers ? gain.linearIn !== undefined && isRemainderOfNumbers(gain, like) : shared > 0;
  const hasFellow = gain.monomials.some(({ weight }) => weight.equals(loss.rate.negated()));
  return (isRemainder || hasFellow) && gain.shape !== loss.shape ? fit : 0;
}

/** With numbers for the rates, a linear gain is a contact with a remainder unless another compartment loses it. */
function isRemainderOfNumbers(gain: Draft, like: Lookup): boolean {
  return isOwnRate(gain) || !like(gain).some((x) => isOwnRate(x) && !x.gain && isShareOf(gain.rate, x.rate));
}

/** Gathers the crowding −(b − d)NI/K, whose gain comes from nowhere. */
function joinCrowding(equation: readonly Draft[], like: Lookup): void {
  for (const gain of equation.filter((draft) => draft.gain && isNonlinear(draft) && involvesOwn(draft))) {
    const others = like(gain).filter(({ state }) => state !== gain.state);
    if (others.some((x) => !x.gain && isShareOf(gain.rate, x.rate))) continue;
    const isCommon = others.some((x) => x.gain && involvesOwn(x) && x.rate.equals(gain.rate));
    const own = like(gain).filter((x) => x.state === gain.state && !x.gain);
    const isEverywhere = (x: Draft): boolean => others.some((other) => !other.gain && other.rate.equals(x.rate));
    const loss = own.find((x) => sharedParameters(x, gain) > 0) ?? own.find((x) => isCommon && isEverywhere(x));
    if (loss) lessen(loss, gain);
  }
}

function joinLessenings(equation: readonly Draft[], survey: Survey): void {
  const gains = standing(equation).filter((draft) => draft.gain);
  const losses = equation.filter((draft) => !draft.gain);
  for (const loss of [...losses.filter((x) => !involvesOwn(x)), ...losses.filter(involvesOwn)]) {
    const fits = gains.map((gain) => fitAsLessening(loss, gain, survey));
    const best = Math.max(0, ...fits);
    if (best > 0) lessen(gains[fits.indexOf(best)], loss);
  }
}

/** Where a gain is lessened, so is the loss that it comes from, and the decay in (a − b)H(1 − H/K) or −αi(1 − i). */
function joinMirrors(equation: readonly Draft[], like: Lookup): void {
  const losses = standing(equation).filter((draft) => !draft.gain && involvesOwn(draft));
  for (const gain of standing(equation).filter((draft) => draft.gain && (isNonlinear(draft) || isOwnRate(draft)))) {
    const mirrors = like(gain).filter((other) => other.lessens && !other.gain);
    const isMirrored = (loss: Draft): boolean =>
      mirrors.some(({ state, rate, lessens }) => {
        if (lessens!.shape !== loss.shape) return false;
        if (state === gain.state) return isNonlinear(gain) && sharedParameters(gain, loss) > 0;
        return isShareOf(rate, gain.rate) && isShareOf(lessens!.rate, loss.rate);
      });
    const isSquare = gain.unit.equals(Frac.variable(gain.state).pow(2));
    const loss = losses.find(isMirrored) ?? losses.find((x) => isSquare && isOwnRate(x) && x.rate.equals(gain.rate));
    if (loss) lessen(loss, gain);
  }
}

/** The linear gains that are births: no compartment's members move, though a death rate may match them. */
function birthsAmong(drafts: readonly Draft[], like: Lookup): Set<Process> {
  const infectable = new Set(drafts.filter((x) => x.gain && isNonlinear(x)).map(({ state }) => state));
  const converted = new Set(drafts.filter((x) => !x.gain && isNonlinear(x)).map(({ state }) => state));
  const linear = drafts.filter((x) => x.gain && x.linearIn !== undefined);
  // In proportion to the whole population, as in μ(S + I + R), whether or not μS has been cancelled.
  const ofAll = [...groupBy(linear, ({ state, rate }) => `${state} ${rate}`).values()].filter((group) => {
    if (group.length < 2) return false;
    const own = group.find(isOwnRate);
    if (own) return !like(own).some((x) => isOwnRate(x) && !x.gain && isProperMultiple(own.rate, x.rate));
    const parents = group.map(({ linearIn }) => infectable.has(linearIn!));
    return converted.has(group[0].state) && parents.includes(true) && parents.includes(false);
  });
  const births = new Set<Process>(ofAll.flat());
  // Infected births are taken from the other births. Failed treatment is taken from those who recover.
  const isTakenFromBirths = (gain: Draft): boolean =>
    like(gain).some((other) => {
      if (other.state === gain.state || isOwnRate(other)) return false;
      const isBirths = other.gain ? births.has(other) : other.lessens?.shape !== other.shape;
      return isBirths && other.monomials.some(({ weight }) => weight.equals(gain.rate.negated()));
    });
  return new Set([...births, ...linear.filter(isTakenFromBirths)]);
}

/** Gathers −rI + prI, where a share of those who would leave stay. */
function joinFailures(model: Model, equation: readonly Draft[], births: ReadonlySet<Process>): void {
  const own = standing(equation).filter(isOwnRate);
  for (const gain of own.filter((draft) => draft.gain && !births.has(draft) && !hasRemainder(draft))) {
    const isLeft = (loss: Draft): boolean =>
      !loss.gain && isMultipleOf(gain.rate, loss.rate) && !exceedsOne(model, gain.rate.over(loss.rate));
    const loss = own.find(isLeft);
    if (loss) lessen(loss, gain);
  }
}

/** Whether a process is lessened by monomials of another shape, as βI(N − I) and rS(1 − S/K) are. */
export const hasRemainder = ({ monomials, shape }: Process): boolean => monomials.some((x) => x.shape !== shape);

const gathered = once((model) => {
  const all = model.states.map((state) => monomialsIn(model, state).map((x) => draftOf(model, state, x)));
  for (const equation of all) groupBy(equation, ({ shape }) => shape).forEach(joinProportions);
  const equations = all.map(standing);
  const drafts = groupBy(equations.flat(), ({ shape }) => shape);
  const like: Lookup = ({ shape }) => drafts.get(shape)!;
  for (const equation of equations) joinCrowding(equation, like);
  const order = bySusceptibility(equations);
  for (const equation of equations) joinLessenings(equation, { like, order });
  for (const equation of equations) joinMirrors(equation, like);
  const births = birthsAmong(standing(equations.flat()), like);
  for (const equation of equations) joinFailures(model, equation, births);
  const processes: Process[] = standing(equations.flat()).filter(
    (draft) => hasRemainder(draft) || !weightOf(draft).isZero(),
  );
  return {
    processes,
    births,
    byState: groupBy(processes, ({ state }) => state),
    byShape: groupBy(processes, ({ shape }) => shape),
  };
});

/** The gains and losses of all equations. */
export const processesOf = (model: Model): readonly Process[] => gathered(model).processes;

/** The gains and losses of one equation, which is their sum. */
export const processesIn = (model: Model, state: string): readonly Process[] =>
  gathered(model).byState.get(state) ?? [];

/** The processes of all equations that have the shape of this one, itself included. */
export const processesLike = (model: Model, { shape }: Process): readonly Process[] =>
  gathered(model).byShape.get(shape)!;

export const isBirth = (model: Model, process: Process): boolean => gathered(model).births.has(process);

/** Whether a rate is one parameter, or one over a parameter. */
export const isOneParameter = (rate: Frac): boolean => withoutNumber(rate).variables().length === 1;
