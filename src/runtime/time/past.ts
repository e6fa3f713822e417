import { RunFailure } from "../failure.ts";
import type { Run, Stepper } from "../run.ts";
import type { DelayCode } from "../system.ts";
import { jumpEchoes } from "./echoes.ts";

/** A step is iterated at most this often, and until its polynomial moves by this share of the tolerance. */
const MOST_ROUNDS = 10;
const SETTLED = 0.1;
/** A step that needs iteration costs about this many that do not. */
const COST_OF_ITERATION = 4;
/** A stored step has its start, its length, and then five coefficients for each source. */
const [HEAD, TERMS] = [2, 5];

export interface Past {
  /** Call with the initial state in place. */
  start(until: number): void;
  /** Call where the state or the equations jump. */
  noteJump(): void;
  /** The next time at which an earlier jump comes back. */
  nextEcho(): number;
  /** Call at each stop. Tells whether a delayed value jumps here. */
  arrive(): boolean;
  /** The step to take in place of one of this length. */
  stepFor(wanted: number, isImplicit: boolean): number;
  /** As `stepper.attempt`, for a step of any length. */
  attempt(stepper: Stepper): void;
  /** Keeps the step that is accepted. Call before the state moves. */
  store(): void;
}

/**
 * The method of steps with dense output (Bellen and Zennaro 2003): delayed values are read off the polynomials of earlier
 * steps. A step that is longer than a delay reads its own polynomial, and is repeated until that stands still.
 */
export function pastValues(run: Run, { reader, sources, lags }: DelayCode): Past {
  const { system, n, p, y, floor, slope } = run;
  const width = HEAD + TERMS * sources.length;
  const offsets = new Int32Array(n + system.parameterCount);
  sources.forEach((source, k) => {
    offsets[source] = HEAD + TERMS * k;
  });
  const atStart = new Float64Array(offsets.length);
  const coefficients = new Float64Array(4 * n);
  const lengths = new Float64Array(lags.count);
  const echoes = jumpEchoes(run);
  let steps = new Float64Array(256 * width);
  /** `count` steps are kept. `readable` is one more while the current step is read too. */
  const memory = { count: 0, readable: 0, shortest: NaN, longest: NaN, followsJump: true };

  /** The last step that starts at or before a time. */
  function stepAt(time: number): number {
    let [low, high] = [0, memory.readable - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (steps[middle * width] <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  // A step starts after a jump and ends before one, wherever rounding has put the delayed time.
  reader.value = (source, time, order, now) => {
    const side = time + (now <= run.t ? 32 : -32) * Number.EPSILON * (now + Math.abs(time));
    if (side < 0 || memory.readable === 0) return order === 0 ? atStart[source] : 0;
    const at = stepAt(side) * width;
    const h = steps[at + 1];
    const x = (time - steps[at]) / h;
    const a = at + offsets[source];
    if (order === 0) return steps[a] + x * (steps[a + 1] + x * (steps[a + 2] + x * (steps[a + 3] + x * steps[a + 4])));
    if (order === 1) return (steps[a + 1] + x * (2 * steps[a + 2] + x * (3 * steps[a + 3] + x * 4 * steps[a + 4]))) / h;
    return (2 * steps[a + 2] + x * (6 * steps[a + 3] + x * 12 * steps[a + 4])) / (h * h);
  };

  /** Forgets the steps that no delay reaches any more, and grows the store if that leaves it over half full. */
  function makeRoom(): void {
    if ((memory.count + 2) * width <= steps.length) return;
    const first = Math.max(0, stepAt(run.t - memory.longest) - 1);
    const kept = steps.slice(first * width, memory.count * width);
    if (2 * kept.length > steps.length) steps = new Float64Array(2 * steps.length);
    steps.set(kept);
    memory.count -= first;
    memory.readable = memory.count;
  }

  /** Writes the current step from `coefficients`, and gives how far it has moved, as a share of the tolerance. */
  function writeCurrent(): number {
    const at = memory.count * width;
    steps[at] = run.t;
    steps[at + 1] = run.h;
    let most = 0;
    for (const source of sources) {
      const a = at + offsets[source];
      const isState = source < n;
      steps[a] = isState ? y[source] : p[source - n];
      let [atMiddle, atEnd] = [0, 0];
      for (let power = 1; power < TERMS; power++) {
        const term = isState ? coefficients[4 * source + power - 1] : 0;
        atMiddle += (term - steps[a + power]) / (1 << power);
        atEnd += term - steps[a + power];
        steps[a + power] = term;
      }
      if (!isState) continue;
      const allowed = floor[source] + run.rtol * Math.max(Math.abs(y[source]), Math.abs(run.next[source]));
      most = Math.max(most, Math.abs(atMiddle) / allowed, Math.abs(atEnd) / allowed);
    }
    memory.readable = memory.count + 1;
    return most;
  }

  function settles(stepper: Stepper): boolean {
    // The first guess continues the last step, or after a jump the tangent.
    if (memory.followsJump) {
      coefficients.fill(0);
      for (let i = 0; i < n; i++) coefficients[4 * i] = run.h * slope[i];
      writeCurrent();
    }
    for (let round = 0; round < MOST_ROUNDS; round++) {
      stepper.attempt();
      stepper.interpolate(coefficients);
      const moved = writeCurrent();
      if (round > 0 && moved <= SETTLED) return true;
      if (round > 0 && !Number.isFinite(moved)) return false;
    }
    return false;
  }

  return {
    nextEcho: echoes.next,
    arrive: echoes.arrive,

    start(until) {
      lags.evaluate(0, y, p, lengths);
      if (!lengths.every((lag) => lag >= 0 && lag < Infinity)) throw new RunFailure("a delay is negative or no number");
      const positive = [...new Set(lengths)].filter((lag) => lag > 0);
      const [shortest, longest] = [Math.min(...positive), Math.max(0, ...positive)];
      Object.assign(memory, { count: 0, readable: 0, shortest, longest });
      atStart.set(y);
      atStart.set(p.subarray(0, system.parameterCount), n);
      echoes.start(positive, until);
    },

    noteJump() {
      memory.followsJump = true;
      echoes.noteJump();
    },

    // The Jacobian of an implicit step has no delayed terms, so that step stays within the delay.
    stepFor(wanted, isImplicit) {
      const { shortest } = memory;
      return isImplicit || wanted < COST_OF_ITERATION * shortest ? Math.min(wanted, 0.99 * shortest) : wanted;
    },

    attempt(stepper) {
      makeRoom();
      if (run.h <= memory.shortest) stepper.attempt();
      else if (!settles(stepper)) {
        run.error = Infinity;
        run.proposal = run.h / 2;
      }
      if (!(run.error <= 1)) memory.readable = memory.count;
    },

    store() {
      run.stepper.interpolate(coefficients);
      writeCurrent();
      memory.count++;
      memory.followsJump = false;
    },
  };
}
