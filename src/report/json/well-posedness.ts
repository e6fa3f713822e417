import { outbreak } from "../../analysis/dynamics/integrals.ts";
import { balances } from "../../analysis/dynamics/regions.ts";
import { imbalances, positivity } from "../../analysis/dynamics/well-posedness.ts";
import { counterexample } from "./dynamics.ts";
import type { JsonWriter } from "./writer.ts";

export interface WellPosednessJson {
  /** Each derivative where its own state is zero, and whether it is nonnegative there. */
  positivity:
    | {
        state: string;
        rate: string;
        verdict: "holds" | "fails" | "undecided";
        /** Formulas of states that must stay positive. */
        provided: string[];
        counterexample?: Record<string, string>;
        uses: string[];
      }[]
    | null;
  /** The sum of each population's equations. */
  totals:
    | {
        states: string[];
        rate: string;
        conserved: boolean;
        /** The rate is at most inflow − decay × total. */
        comparison: { inflow: string; decay: string } | null;
        /** A total that starts at most this stays so, where each of `provided` is positive. */
        ceiling: string | null;
        provided: string[];
        uses: string[];
      }[]
    | null;
  /** Flows of which more or less arrives than leaves. */
  imbalances: { from: string[]; to: string[]; excess: string; effect: "makes" | "loses" | "either" }[] | null;
  /** For a single outbreak: `integral` is constant, and `load` peaks at `peak.height` as `susceptible` passes `peak.at`. */
  outbreak: {
    susceptible: string;
    integral: string;
    load: string;
    peak: { at: string; height: string } | null;
    values: { peak: number; finalSusceptible: number } | null;
  } | null;
}

export async function wellPosednessJson(out: JsonWriter): Promise<WellPosednessJson> {
  const { model, formula } = out;
  return {
    positivity: out.step("positivity", positivity(model), (faces) =>
      faces.map(({ state, rate, verdict, provided, point, uses }) => ({
        state,
        rate: formula(rate),
        verdict,
        provided: provided.map(formula),
        ...counterexample(point),
        uses: [...uses],
      })),
    ),
    totals: out.step("totals", balances(model), (all) =>
      all.map(({ states, rate, conserved, linear, ceiling, provided, uses }) => ({
        states: [...states],
        rate: formula(rate),
        conserved,
        comparison: linear && { inflow: formula(linear.inflow), decay: formula(linear.decay) },
        ceiling: ceiling && formula(ceiling),
        provided: provided.map(formula),
        uses: [...uses],
      })),
    ),
    imbalances: out.step("imbalances", imbalances(model), (all) =>
      all.map(({ from, to, excess, effect }) => ({ from: [...from], to: [...to], excess: formula(excess), effect })),
    ),
    outbreak: out.step("outbreak", await outbreak(model), ({ susceptible, integral, load, peak, values }) => ({
      susceptible,
      integral: formula(integral),
      load: formula(load),
      peak: peak && { at: formula(peak.at), height: formula(peak.height) },
      values: values && { peak: values.peak, finalSusceptible: values.finalSusceptible },
    })),
  };
}
