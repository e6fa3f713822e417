// One period of a seasonal system, followed by the generated solver from pulse to pulse.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { add, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { substitute } from "../../algebra/trees/walk.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { simulator } from "../../codegen/solver/simulator.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { emptySpec } from "../../model/spec.ts";
import { formulasOfSystem, type Pulse, type SeasonalSystem } from "./linearised.ts";
import { commonPeriod } from "./period.ts";

type Lookup = (name: string) => number;

/** One period at some values of the parameters. */
export interface SeasonalCycle {
  readonly valueOf: Lookup;
  readonly start: number;
  readonly period: number;
  /** In order of time. */
  readonly pulses: readonly { readonly time: number; readonly pulse: Pulse }[];
}

/** The solver's own time starts at 0, and this parameter is added to it. No user's name starts with `@`. */
const ORIGIN = "@origin";
/** The period starts at this share of itself, where no pulse and no step of a rate is likely to fall. */
const PHASE = 0.0381966011;
const MOST_PULSES = 2000;

export function cycleOf(system: SeasonalSystem, given: Lookup): SeasonalCycle {
  const valueOf: Lookup = (name) => (name === TIME || system.free.includes(name) ? NaN : given(name));
  const periods = system.pulses.map(({ period }) => evaluate(period, valueOf));
  const period = commonPeriod(formulasOfSystem(system), periods, valueOf);
  const start = PHASE * period;
  const pulses = system.pulses.flatMap((pulse, k) => {
    const [first, count] = [evaluate(pulse.time, valueOf), Math.round(period / periods[k])];
    if (count > MOST_PULSES) throw new Undecided(`a period has more than ${MOST_PULSES} pulses`);
    const skipped = Math.ceil((start - first) / periods[k]);
    // Rounding keeps pulses that coincide in the order of their lines.
    return Array.from({ length: count }, (_, i) => ({
      time: Number((first + (skipped + i) * periods[k]).toPrecision(13)),
      pulse,
    }));
  });
  return { valueOf: given, start, period, pulses: pulses.sort((a, b) => a.time - b.time) };
}

/** Further unknowns that are carried along the disease-free solution. */
export interface Passengers {
  readonly names: readonly string[];
  readonly rates: readonly Expr[];
  /** Their own definitions, in order, and their own parameters. */
  readonly definitions?: ReadonlyMap<string, Expr>;
  readonly parameters?: readonly string[];
}

/** What a pulse does to the passengers. `value` evaluates formulas just before it. */
type AtPulse = (passengers: number[], pulse: Pulse, value: (x: Expr) => number) => number[];

/** Gives the free unknowns and then the passengers one period later. */
export type PeriodMap = (
  cycle: SeasonalCycle,
  start: readonly number[],
  own?: readonly number[],
  atPulse?: AtPulse,
) => number[];

export function periodMap(model: Model, { free, rates }: SeasonalSystem, passengers: Passengers): PeriodMap {
  const { names, definitions = new Map<string, Expr>(), parameters: own = [] } = passengers;
  const shifted = (x: Expr): Expr => substitute(x, (name) => (name === TIME ? add(sym(TIME), sym(ORIGIN)) : undefined));
  const parameters = model.parameters.filter((name) => !free.includes(name));
  const run = simulator({
    ...emptySpec(model.file),
    states: [...free, ...names],
    equations: [...rates, ...passengers.rates].map(shifted),
    definitions: new Map(Array.from(definitions, ([name, x]) => [name, shifted(x)])),
    parameters: [...parameters, ...own, ORIGIN],
    values: model.values,
  });
  return ({ valueOf, start, period, pulses }, initial, ownValues = [], atPulse = (same) => same) => {
    let [y, now] = [[...initial], start];
    function advance(to: number): void {
      const until = to - now;
      if (until <= 0) return;
      try {
        const p = [...parameters.map(valueOf), ...ownValues, now];
        y = run(p, { until, times: [until], initial: y, rtol: 1e-11, maxSteps: 300_000 }).final;
      } catch (error) {
        throw error instanceof InputError
          ? new Undecided("the linearised equations could not be solved over one period")
          : error;
      }
      now = to;
    }
    for (const { time, pulse } of pulses) {
      advance(time);
      const before = new Map([[TIME, time], ...free.map((name, i): [string, number] => [name, y[i]])]);
      const value = (x: Expr): number => evaluate(x, (name) => before.get(name) ?? valueOf(name));
      if (pulse.seeded.some((x) => value(x) !== 0))
        throw new Undecided("a pulse brings in cases, so there is no disease-free solution");
      y = [...pulse.free.map(value), ...atPulse(y.slice(free.length), pulse, value)];
    }
    advance(start + period);
    return y;
  };
}
