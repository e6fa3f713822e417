/** A switch's value and its rate times the length of a piece of a step, at both ends and at `PROBE`. */
export interface PieceSamples {
  first: number;
  firstRise: number;
  probed: number;
  probedRise: number;
  last: number;
  lastRise: number;
  /** A size of the value that the solver's error could explain. */
  noise: number;
}

/** Where a piece is probed. No period that divides the piece also divides this share of it. */
export const PROBE = 0.381966;

/**
 * Whether the ends of a piece show all that a switch does in it. The steps suit the state, and a formula of the state
 * such as sin(x) may swing many times in one. So the switch must follow the cubic through both ends, and that must
 * turn at most once, unless it stays far from zero. A value that is NaN counts as plain.
 */
export function isPlain({ first, firstRise, probed, probedRise, last, lastRise, noise }: PieceSamples): boolean {
  const x = PROBE;
  const rise = last - first;
  const second = 3 * rise - 2 * firstRise - lastRise;
  const third = firstRise + lastRise - 2 * rise;
  const valueMisfit = probed - (first + x * (firstRise + x * (second + x * third)));
  const riseMisfit = probedRise - (firstRise + x * (2 * second + 3 * x * third));
  const misfit = Math.max(Math.abs(valueMisfit), Math.abs(riseMisfit) / 4);
  const distance = Math.min(Math.abs(first), Math.abs(probed), Math.abs(last));
  const spread = Math.max(first, probed, last) - Math.min(first, probed, last);
  if (misfit > Math.max(0.01 * distance, 0.003 * spread, noise)) return false;
  // A cubic is monotone if neither end is over three times as steep as the chord (Fritsch and Carlson 1980).
  const steepest = Math.max(Math.abs(firstRise), Math.abs(lastRise));
  const mayTurnTwice = firstRise * lastRise > 0 && steepest > 3 * Math.sign(firstRise) * rise;
  return !(mayTurnTwice && steepest > Math.max(distance, noise));
}
