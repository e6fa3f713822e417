import { toExpr } from "../../algebra/convert.ts";
import type { Frac } from "../../algebra/frac.ts";
import { conditionToText, toText } from "../../algebra/trees/text.ts";
import type { Witness } from "../../analysis/theorems/certificate.ts";
import { eachTheorem, theorems, type Theorem } from "../../analysis/theorems/theorems.ts";
import { methodOf, WITNESS_SHOWS } from "../../analysis/theorems/wording.ts";
import { writtenVolterra } from "../../analysis/theorems/written.ts";
import { comparedIn } from "../../algebra/trees/walk.ts";
import type { Condition } from "../../algebra/trees/expr.ts";
import { invasionNumbers, valueOfInvasion } from "../../analysis/dynamics/criteria/invasion.ts";
import { ultimateBounds } from "../../analysis/theorems/bounds.ts";
import { plainText } from "../../model/message.ts";
import type { JsonWriter } from "./writer.ts";

/** One statement about all admissible values of the parameters: see docs/theorems.md. */
export interface TheoremJson {
  verdict: "proved" | "refuted" | "open";
  /** For one that is proved. */
  method?: string;
  /** What the proof needs beyond the model's assumptions. Those with states are about the start. */
  conditions?: string[];
  /** The Lyapunov function, where the proof has one in closed form. `S_star` is S at the equilibrium. */
  function?: string;
  /** Exact values of the parameters, and of the states at an equilibrium, for one that is refuted. */
  counterexample?: Record<string, string>;
  /** What the counterexample shows, or why the statement is open. */
  reason?: string;
}

export interface TheoremsJson {
  /** Each strain's number at each closed-form equilibrium that lacks it. `at` is an index into `endemic`. */
  invasion: { at: number; strain: string[]; formula: string | null; value: number | null }[] | null;
  /** Sums of states, each with a number that it ends below, in an order in which each may rest on those before. */
  bounds: { sum: string; limit: string; conditions: string[] }[] | null;
  theorems: Record<"dfeGlobal" | "endemicUnique" | "endemicLocal" | "endemicGlobal", TheoremJson>;
}

function valuesOf({ parameters, state }: Witness): Record<string, string> {
  const show = (f: Frac): string => f.constant()?.toString() ?? toText(toExpr(f));
  return Object.fromEntries([...parameters, ...state].map(([name, value]) => [name, show(value)]));
}

function conditionsJson(out: JsonWriter, conditions: readonly Condition[]): string[] {
  for (const side of conditions.flatMap(comparedIn)) out.formula(side); // Notes the abbreviations.
  return conditions.map(conditionToText);
}

function theoremJson(out: JsonWriter, theorem: Theorem): TheoremJson {
  const { verdict } = theorem;
  if (theorem.verdict === "open") return { verdict, reason: plainText(theorem.reason) };
  if (theorem.verdict === "refuted") {
    const { witness } = theorem;
    return { verdict, counterexample: valuesOf(witness), reason: plainText(WITNESS_SHOWS[witness.kind]) };
  }
  const { grounds, conditions } = theorem;
  const formula = grounds.local?.kind === "volterra" ? writtenVolterra(out.model, grounds.local).formula : undefined;
  return {
    verdict,
    method: methodOf(grounds),
    conditions: conditionsJson(out, conditions),
    ...(formula && { function: out.formula(formula) }),
  };
}

export const theoremsJson = (out: JsonWriter): TheoremsJson => ({
  theorems: eachTheorem((name) => theoremJson(out, theorems(out.model)[name])),
  invasion: out.step("invasion", invasionNumbers(out.model), (all) =>
    all.map((one) => ({
      at: one.at,
      strain: [...one.strain],
      formula: one.formula && out.formula(one.formula),
      value: valueOfInvasion(out.model, one),
    })),
  ),
  bounds: out.step("bounds", ultimateBounds(out.model), ({ bounds, conditions }) =>
    bounds.map(({ sum, limit }) => ({
      sum: out.formula(sum),
      limit: out.formula(limit),
      conditions: conditionsJson(out, conditions),
    })),
  ),
});
