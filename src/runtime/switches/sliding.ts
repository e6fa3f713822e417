import type { Run } from "../run.ts";
import type { Formulas, StateSwitchCode } from "../system.ts";

export interface Sliding {
  /** Prepares both sides of switch k. Order 1 holds its value constant, and order 2 its rate. */
  choose(k: number, order: 1 | 2): void;
  /** How hard each side pushes the state back to the switch. The state slides while both are positive. */
  pushes(t: number, state: Float64Array): { above: number; below: number };
  readonly rhs: Formulas;
  readonly watch: Formulas;
}

/**
 * Where the equations on both sides of a switch push the state back onto it, the state slides along it with the mixture
 * of both that keeps it there (Filippov 1988). That is the limit of ever faster switching, as under a policy that holds
 * prevalence at a threshold.
 */
export function sliding(run: Run, { slots, outer, evaluate, accelerations }: StateSwitchCode): Sliding {
  const { system, n, p } = run;
  const out = new Float64Array(3 * slots.length);
  const watchedBelow = new Float64Array(2 * system.watched.count);
  const sides = [1, -1].map((mode) => {
    const point = new Float64Array(2 * n);
    return { mode, p: new Float64Array(p.length), point, slope: point.subarray(n) };
  });
  const [above, below] = sides;
  const push = { above: NaN, below: NaN };
  let chosen = { k: 0, order: 1 };

  /** The switches in whose conditions the chosen one stands may have another mode on each side. */
  function settleOuter(t: number, side: typeof above): void {
    let isAnyNew = false;
    for (const j of outer[chosen.k]) {
      evaluate(t, side.point, side.p, out);
      if (side.p[slots[j]] !== Math.sign(out[j])) isAnyNew = true;
      side.p[slots[j]] = Math.sign(out[j]);
    }
    if (isAnyNew) system.prepare(t, side.point, side.p, side.p);
  }

  function pushFrom(side: typeof above, t: number, state: Float64Array): number {
    const { k, order } = chosen;
    for (let i = 0; i < n; i++) side.point[i] = state[i];
    settleOuter(t, side);
    system.rhs(t, state, side.p, side.slope);
    if (order === 1) evaluate(t, side.point, side.p, out);
    else accelerations(t, side.point, side.p, out);
    return -side.mode * out[order === 1 ? slots.length + k : k];
  }

  function pushes(t: number, state: Float64Array): typeof push {
    push.above = pushFrom(above, t, state);
    push.below = pushFrom(below, t, state);
    return push;
  }

  function shareAbove(t: number, state: Float64Array): number {
    pushes(t, state);
    return push.above + push.below === 0 ? 0.5 : push.below / (push.above + push.below);
  }

  return {
    pushes,

    choose(k, order) {
      chosen = { k, order };
      for (const side of sides) {
        side.p.set(p);
        side.p[slots[k]] = side.mode;
        system.prepare(run.t, run.y, side.p, side.p);
      }
    },

    rhs(t, state, _, slope) {
      const share = shareAbove(t, state);
      for (let i = 0; i < n; i++) slope[i] = below.slope[i] + share * (above.slope[i] - below.slope[i]);
    },

    watch(t, point, _, values) {
      const share = shareAbove(t, point);
      system.watched.evaluate(t, point, above.p, values);
      system.watched.evaluate(t, point, below.p, watchedBelow);
      for (let k = 0; k < watchedBelow.length; k++) values[k] = watchedBelow[k] + share * (values[k] - watchedBelow[k]);
    },
  };
}
