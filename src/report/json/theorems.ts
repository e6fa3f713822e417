import { toExpr } from "../../algebra/convert.ts";
import type { Frac } from "../../algebra/frac.ts";
import { conditionToText, toText } from "../../algebra/trees/text.ts";
import type { Witness } from "../../analysis/theorems/certificate.ts";
import { eachTheorem, theorems, type Theorem } from "../../analysis/theorems/theorems.ts";
import { methodOf, WITNESS_SHOWS } from "../../analysis/theorems/wording.ts";
import { writtenVolterra } from "../../analysis/theorems/written.ts";
import { comparedIn } from "../../algebra/trees/walk.ts";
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
  theorems: Record<"dfeGlobal" | "endemicUnique" | "endemicLocal" | "endemicGlobal", TheoremJson>;
}

function valuesOf({ parameters, state }: Witness): Record<string, string> {
  const show = (f: Frac): string => f.constant()?.toString() ?? toText(toExpr(f));
  return Object.fromEntries([...parameters, ...state].map(([name, value]) => [name, show(value)]));
}

function theoremJson(out: JsonWriter, theorem: Theorem): TheoremJson {
  const { verdict } = theorem;
  if (theorem.verdict === "open") return { verdict, reason: plainText(theorem.reason) };
  if (theorem.verdict === "refuted") {
    const { witness } = theorem;
    return { verdict, counterexample: valuesOf(witness), reason: plainText(WITNESS_SHOWS[witness.kind]) };
  }
  const { grounds, conditions } = theorem;
  for (const side of conditions.flatMap(comparedIn)) out.formula(side); // Notes the abbreviations.
  const formula = grounds.local?.kind === "volterra" ? writtenVolterra(out.model, grounds.local).formula : undefined;
  return {
    verdict,
    method: methodOf(grounds),
    conditions: conditions.map(conditionToText),
    ...(formula && { function: out.formula(formula) }),
  };
}

export const theoremsJson = (out: JsonWriter): TheoremsJson => ({
  theorems: eachTheorem((name) => theoremJson(out, theorems(out.model)[name])),
});
