/** The settings that the loops of all languages share. */
export const PIECE_SETTINGS = {
  rtol: 1e-9,
  /** Where a state decides a switch, each crossing magnifies the error before it. */
  switchedRtol: 1e-12,
  /** The absolute error allowed in a state. An epidemic returns from a trough at a time that depends on its depth. */
  floor: 1e-290,
  /** A state rises from nothing if it would double within this share of the piece. */
  risingTime: 1e-6,
  /** Such a state has no digits yet. For a lead-in of this share of the piece, … */
  leadIn: 1e-3,
  /** … its floor is this share of the largest state. */
  risingFloor: 1e-20,
  /** The share for all states, with a warning, where rounding hides their digits. */
  coarseFloor: 1e-14,
  /** Evaluations of the equations in one piece, before the coarse floor is tried, and before that is given up. */
  mostCalls: 400_000,
  mostCoarseCalls: 10_000_000,
  /** Pieces that switches on the state may end before the next stop. */
  mostFlips: 4_000,
  /** Changes on a condition that may follow each other at one time. */
  longestCascade: 10_000,
  /** Intervals of a piece in which `forcingSigns` is searched, and the share of the time that is left out at its ends. */
  samples: 64,
  searchMargin: 1e-12,
};

/** The code of the size of a time, which its rounding error scales with. All the languages call it `abs`. */
export const sizeOfTime = (time: string, start: number): string =>
  start === 0 ? time : `(abs(${time}) + ${Math.abs(start)})`;

/** What those loops say. A message that ends in "time" is followed by one. None holds a quote or a percent sign. */
export const SOLVER_WORDS = {
  digits: `Each state is followed to its own digits down to ${PIECE_SETTINGS.floor}. A return from below that is lost.`,
  leadIn: "A state that rises from nothing has no digits yet, so it gets a higher floor for a short lead-in.",
  times: (start: number) => `the times must ascend from ${start} or later`,
  cascade: "changes on a condition set each other off without end, at time",
  conditions: "Makes the changes whose conditions have turned true, in the order of their turning.",
  notFinite: "a derivative is not a finite number, as when a parameter has no value, at time",
  coarse: "small states cannot be followed to their own digits, so a deep trough may be lost after time",
  flips: "a switch on the state flips back and forth too often to follow, near time",
};
