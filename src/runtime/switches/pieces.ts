/** A switch's value and its rate times the length of a piece of a step, at both ends, and its value at `PROBE`. */
export interface PieceSamples {
  first: number;
  firstRise: number;
  probed: number;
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
export function isPlain({ first, firstRise, probed, last, lastRise, noise }: PieceSamples): boolean {
  const x = PROBE;
  const rise = last - first;
  const cubic =
    first + x * (firstRise + x * (3 * rise - 2 * firstRise - lastRise + x * (firstRise + lastRise - 2 * rise)));
  const distance = Math.min(Math.abs(first), Math.abs(probed), Math.abs(last));
  const spread = Math.max(first, probed, last) - Math.min(first, probed, last);
  if (Math.abs(probed - cubic) > Math.max(0.01 * distance, 0.003 * spread, noise)) return false;
  // A cubic is monotone if neither end is over three times as steep as the chord (Fritsch and Carlson 1980).
  const steepest = Math.max(Math.abs(firstRise), Math.abs(lastRise));
  const mayTurnTwice = firstRise * lastRise > 0 && steepest > 3 * Math.sign(firstRise) * rise;
  return !(mayTurnTwice && steepest > Math.max(distance, noise));
}
