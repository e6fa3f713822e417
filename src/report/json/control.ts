import { optimality, type ControlKind, type ControlLaw } from "../../analysis/control/pontryagin.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import type { JsonWriter } from "./writer.ts";

export interface ControlJson {
  /** Only a model with a `control` line has it. */
  control?: {
    sense: "minimise" | "maximise";
    /** The name of each state's adjoint. */
    names: Record<string, string>;
    hamiltonian: string;
    /** The rate of each state's adjoint. */
    adjoints: Record<string, string>;
    /** The value of each state's adjoint at the end. */
    endConditions: Record<string, string>;
    /** The optimal value of each control that has a formula. */
    controls: Record<string, string>;
    /** ∂H/∂u of each control in which H is linear. */
    switchingFunctions: Record<string, string>;
    /** For each control, ∂H/∂u and how H depends on it. Its formula holds where `provided` is positive. */
    conditions: Record<
      string,
      { kind: ControlKind; slope: string; provided: string | null; coupledWith: readonly string[] }
    >;
  } | null;
}

export function controlJson(out: JsonWriter): ControlJson {
  if (!out.model.control) return {};
  const control = out.step(
    "control",
    optimality(out.model),
    ({ objective, names, hamiltonian, adjoints, ends, laws }) => {
      const each = (pick: (law: ControlLaw) => Expr | undefined): Record<string, string> =>
        out.formulas(laws.flatMap((law) => (pick(law) ? [[law.name, pick(law)!] as const] : [])));
      const conditions = laws.map(({ name, kind, slope, provided, coupledWith }) => {
        const condition = { kind, slope: out.formula(slope), provided: provided ? out.formula(provided) : null };
        return [name, { ...condition, coupledWith: [...coupledWith] }] as const;
      });
      return {
        sense: objective.sense,
        names: Object.fromEntries(names),
        hamiltonian: out.formula(hamiltonian),
        adjoints: out.formulas(adjoints),
        endConditions: out.formulas(ends),
        controls: each(({ optimal }) => optimal),
        switchingFunctions: each(({ kind, slope }) => (kind === "linear" ? slope : undefined)),
        conditions: Object.fromEntries(conditions),
      };
    },
  );
  return { control };
}
