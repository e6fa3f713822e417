import { hashOfText, scramble } from "../../floating/random.ts";

/** One coordinate of a Latin hypercube of `size` samples. Any sample can be had without the others. */
export interface Coordinate {
  /** Which of the `size` equal strata of (0, 1) holds sample `index`. Each holds exactly one. */
  stratum(index: number): number;
  /** The sample's place in (0, 1): uniform within its stratum. */
  position(index: number): number;
}

const ROUNDS = 6;
/** A Feistel network on fewer bits than twice this favours some permutations. */
const LEAST_HALF_WIDTH = 4;

/**
 * The coordinate that belongs to a seed and a name, so that adding a parameter to a sweep leaves the samples of the
 * others as they were. The strata are shuffled by a keyed Feistel network, applied again until its result is below
 * `size`. That is a permutation which needs no table, and only integer arithmetic: the bits are the same everywhere.
 */
export function coordinate(size: number, seed: number, name: string): Coordinate {
  const keys = Int32Array.from({ length: ROUNDS + 1 }, (_, round) => hashOfText(`${round} ${seed} ${name}`));
  const half = Math.max(LEAST_HALF_WIDTH, Math.ceil((32 - Math.clz32(size - 1)) / 2));
  const mask = (1 << half) - 1;

  function stratum(index: number): number {
    do {
      let left = index >>> half;
      let right = index & mask;
      for (let round = 0; round < ROUNDS; round++) {
        const mixed = left ^ (scramble(right ^ keys[round]) & mask);
        left = right;
        right = mixed;
      }
      index = (left << half) | right;
    } while (index >= size);
    return index;
  }

  // 28 bits of offset and 24 of stratum fit a double, so that no sum rounds into the next stratum.
  const offset = (index: number): number => ((scramble(scramble(index) ^ keys[ROUNDS]) >>> 4) + 0.5) / 2 ** 28;
  return { stratum, position: (index) => (stratum(index) + offset(index)) / size };
}
