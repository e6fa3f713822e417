import { outbreak, outbreakValues } from "../../analysis/dynamics/integrals.ts";
import { balances } from "../../analysis/dynamics/regions.ts";
import { caveatsOnTotal, positivity } from "../../analysis/dynamics/well-posedness.ts";
import { imbalances } from "../../analysis/dynamics/imbalances.ts";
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
        /** Bounds that a solution must start within, such as "x <= 1". */
        within: string[];
        /** For one that does not hold for all parameters: whether it is proved for the given values. */
        holdsAtValues: boolean;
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
        neverGrows: boolean;
        /** What else the bound, or the constancy, needs. */
        caveats: string[];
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
  const values = outbreakValues(model).value;
  return {
    positivity: out.step("positivity", positivity(model), (faces) =>
      faces.map(({ state, rate, verdict, provided, within, holdsAtValues, point, uses }) => ({
        state,
        rate: formula(rate),
        verdict,
        provided: provided.map(formula),
        within: within.map(({ symbol, ceiling }) => `${formula(symbol)} <= ${formula(ceiling)}`),
        holdsAtValues,
        ...counterexample(point),
        uses: [...uses],
      })),
    ),
    totals: out.step("totals", balances(model), (all) =>
      all.map((balance) => ({
        states: [...balance.states],
        rate: formula(balance.rate),
        conserved: balance.conserved,
        comparison: balance.linear && { inflow: formula(balance.linear.inflow), decay: formula(balance.linear.decay) },
        ceiling: balance.ceiling && formula(balance.ceiling),
        provided: balance.provided.map(formula),
        neverGrows: balance.neverGrows,
        caveats: caveatsOnTotal(model, balance),
        uses: [...balance.uses],
      })),
    ),
    imbalances: out.step("imbalances", imbalances(model), (all) =>
      all.map(({ from, to, excess, effect }) => ({ from: [...from], to: [...to], excess: formula(excess), effect })),
    ),
    outbreak: out.step("outbreak", await outbreak(model), ({ susceptible, integral, load, peak }) => ({
      susceptible,
      integral: formula(integral),
      load: formula(load),
      peak: peak && { at: formula(peak.at), height: formula(peak.height) },
      values: values && { peak: values.peak, finalSusceptible: values.finalSusceptible },
    })),
  };
}
