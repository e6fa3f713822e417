import type { Run } from "../run.ts";

/** A jump comes back one derivative higher after each delay. Beyond this many, a method of order 5 does not feel it. */
const MOST_RETURNS = 5;
/** With many delays fewer returns are followed, so that one jump has about this many echoes at most. */
const MOST_ECHOES = 200;

export interface Echoes {
  start(lags: readonly number[], until: number): void;
  noteJump(): void;
  next(): number;
  /** Passes the echoes that are due, and tells whether one is the first return of a jump. */
  arrive(): boolean;
}

/** The returns that are followed. With m delays, a jump has (m + k choose k) − 1 echoes within k returns. */
function returnsFollowed(lags: number): number {
  let [returns, echoes] = [1, lags + 1];
  for (; returns < MOST_RETURNS; returns++) {
    echoes *= (lags + returns + 1) / (returns + 1);
    if (echoes > MOST_ECHOES) break;
  }
  return returns;
}

/** The times at which delays bring back a jump of the state or of its derivative. A step ends at each. */
export function jumpEchoes(run: Run): Echoes {
  /** The next one last. */
  let pending: { time: number; returns: number }[] = [];
  let setting = { lags: [] as readonly number[], until: 0, returns: 0 };

  function expect(time: number, returns: number): void {
    const rounding = 8 * Number.EPSILON * time;
    let [low, high] = [0, pending.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pending[middle].time > time + rounding) low = middle + 1;
      else high = middle;
    }
    const known = low < pending.length && pending[low].time >= time - rounding;
    if (known) pending[low].returns = Math.min(pending[low].returns, returns);
    else pending.splice(low, 0, { time, returns });
  }

  function passOn(returns: number): void {
    if (returns >= setting.returns) return;
    for (const lag of setting.lags) {
      const time = run.t + lag;
      if (time > run.t && time <= setting.until) expect(time, returns + 1);
    }
  }

  const next = (): number => (pending.length > 0 ? pending[pending.length - 1].time : Infinity);

  return {
    next,
    noteJump: () => passOn(0),

    start(lags, until) {
      pending = [];
      setting = { lags, until, returns: returnsFollowed(lags.length) };
    },

    arrive() {
      let fewest = Infinity;
      while (next() <= run.t) fewest = Math.min(fewest, pending.pop()!.returns);
      passOn(fewest);
      return fewest === 1;
    },
  };
}
