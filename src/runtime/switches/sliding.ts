import { decompose } from "../../floating/lu.ts";
import type { Run } from "../run.ts";
import type { Formulas, StateSwitchCode } from "../system.ts";
import type { Twin } from "./twins.ts";

/** A threshold along which the state slides: a switch, and then its twins. */
export type Surface = readonly Twin[];

export interface Sliding {
  /** Prepares the sides of the surfaces. Order 1 holds their values constant, and order 2 their rates. */
  choose(surfaces: readonly Surface[], order: 1 | 2): void;
  /** How hard each side of a chosen surface pushes the state back to it. The state slides while both are positive. */
  pushes(surface: number, t: number, state: Float64Array): { above: number; below: number };
  /** Whether the effects of the chosen surfaces add up at the current state. Otherwise the slide is not unique. */
  isAdditive(): boolean;
  readonly rhs: Formulas;
  readonly watch: Formulas;
}

/** The equations with some surfaces passed, and the rest not. */
interface Side {
  readonly p: Float64Array;
  /** The state and then `slope`. */
  readonly point: Float64Array;
  readonly slope: Float64Array;
  /** The rate of each surface, or for order 2 its acceleration. */
  readonly drift: number[];
}

/**
 * Where the equations on both sides of a switch push the state back onto it, the state slides along it with the mixture
 * of both that keeps it there (Filippov 1988). That is the limit of ever faster switching, as under a policy that holds
 * prevalence at a threshold. With several surfaces, each is passed for a share of the time, and the shares solve a
 * linear system.
 */
export function sliding(run: Run, { slots, outer, evaluate, accelerations }: StateSwitchCode): Sliding {
  const { system, n, p } = run;
  const out = new Float64Array(3 * slots.length);
  const [watchedBelow, watchedAbove] = [0, 1].map(() => new Float64Array(2 * system.watched.count));
  const push = { above: NaN, below: NaN };
  const newSide = (): Side => {
    const point = new Float64Array(2 * n);
    return { p: new Float64Array(p.length), point, slope: point.subarray(n), drift: [] };
  };
  /** The side below all surfaces, and for each surface the side above it alone. */
  const below = newSide();
  const above: Side[] = [];
  /** `dependent` are the other switches in whose conditions a chosen one stands, inner ones first. */
  let chosen = { surfaces: [] as readonly Surface[], order: 1, dependent: [] as number[] };
  let shares: number[] = [];

  function prepare(side: Side, isAbove: (surface: number) => boolean): void {
    side.p.set(p);
    chosen.surfaces.forEach((twins, surface) => {
      for (const { k, sign } of twins) side.p[slots[k]] = isAbove(surface) ? sign : -sign;
    });
    system.prepare(run.t, run.y, side.p, side.p);
  }

  /** A dependent switch may have another mode on each side. */
  function settleDependent(side: Side, t: number): void {
    let isAnyNew = false;
    for (const k of chosen.dependent) {
      evaluate(t, side.point, side.p, out);
      if (side.p[slots[k]] !== Math.sign(out[k])) isAnyNew = true;
      side.p[slots[k]] = Math.sign(out[k]);
    }
    if (isAnyNew) system.prepare(t, side.point, side.p, side.p);
  }

  function measure(side: Side, t: number, state: Float64Array): void {
    const { surfaces, order } = chosen;
    for (let i = 0; i < n; i++) side.point[i] = state[i];
    settleDependent(side, t);
    system.rhs(t, state, side.p, side.slope);
    if (order === 1) evaluate(t, side.point, side.p, out);
    else accelerations(t, side.point, side.p, out);
    const first = order === 1 ? slots.length : 0;
    for (let s = 0; s < surfaces.length; s++) side.drift[s] = out[first + surfaces[s][0].k];
  }

  /** Measures every side, and finds the shares for which no surface drifts. */
  function mix(t: number, state: Float64Array): void {
    const { surfaces } = chosen;
    measure(below, t, state);
    for (let s = 0; s < surfaces.length; s++) measure(above[s], t, state);
    if (surfaces.length === 1) {
      const gap = below.drift[0] - above[0].drift[0];
      shares[0] = gap === 0 ? 0.5 : below.drift[0] / gap;
    } else {
      const gaps = surfaces.map((_, row) => surfaces.map((_, s) => below.drift[row] - above[s].drift[row]));
      shares = decompose(gaps).solve(below.drift);
    }
  }

  return {
    choose(surfaces, order) {
      const members = surfaces.flat().map(({ k }) => k);
      const dependent = [...new Set(members.flatMap((k) => outer[k]))].filter((k) => !members.includes(k));
      chosen = { surfaces, order, dependent: dependent.sort((a, b) => a - b) };
      prepare(below, () => false);
      for (let s = 0; s < surfaces.length; s++) {
        above[s] ??= newSide();
        prepare(above[s], (surface) => surface === s);
      }
    },

    pushes(surface, t, state) {
      mix(t, state);
      let fromOthers = 0;
      for (let s = 0; s < chosen.surfaces.length; s++) {
        if (s !== surface) fromOthers += shares[s] * (above[s].drift[surface] - below.drift[surface]);
      }
      push.above = -(above[surface].drift[surface] + fromOthers);
      push.below = below.drift[surface] + fromOthers;
      return push;
    },

    isAdditive() {
      const aboveAll = newSide();
      prepare(aboveAll, () => true);
      measure(aboveAll, run.t, run.y);
      mix(run.t, run.y);
      return below.slope.every((base, i) => {
        const effects = chosen.surfaces.map((_, s) => above[s].slope[i] - base);
        const size = effects.reduce((sum, effect) => sum + Math.abs(effect), Math.abs(base));
        return Math.abs(effects.reduce((sum, effect) => sum + effect, base) - aboveAll.slope[i]) <= 1e-9 * size;
      });
    },

    rhs(t, state, _, slope) {
      mix(t, state);
      for (let i = 0; i < n; i++) slope[i] = below.slope[i];
      for (let s = 0; s < chosen.surfaces.length; s++) {
        for (let i = 0; i < n; i++) slope[i] += shares[s] * (above[s].slope[i] - below.slope[i]);
      }
    },

    watch(t, point, _, values) {
      mix(t, point);
      system.watched.evaluate(t, point, below.p, watchedBelow);
      values.set(watchedBelow);
      for (let s = 0; s < chosen.surfaces.length; s++) {
        system.watched.evaluate(t, point, above[s].p, watchedAbove);
        for (let k = 0; k < watchedAbove.length; k++) values[k] += shares[s] * (watchedAbove[k] - watchedBelow[k]);
      }
    },
  };
}
