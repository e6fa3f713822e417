import type { RationalPoint } from "../../algebra/signs/domain.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import type { LiWangValues } from "../../algebra/matrices/li-wang.ts";
import { bifurcation } from "../../analysis/dynamics/bifurcation.ts";
import type { Judgement, Standing } from "../../analysis/dynamics/characteristic.ts";
import { liWangAtValues, liWangInequalities, type Dominance } from "../../analysis/dynamics/criteria/li-wang.ts";
import { lyapunov, type Lyapunov } from "../../analysis/dynamics/criteria/lyapunov.ts";
import { sensitivity, sensitivityAtValues } from "../../analysis/dynamics/sensitivity.ts";
import { diseaseFreeStability, endemicStability, type Stability } from "../../analysis/dynamics/stability.ts";
import { endemic } from "../../analysis/equilibria/endemic.ts";
import { OBSTACLES } from "../../analysis/dynamics/global-stability.ts";
import type { JsonWriter } from "./writer.ts";

/** What is known of an inequality: see docs/derive.md. */
export interface StandingJson {
  standing: Standing;
  /** Exact values at which it is false. */
  counterexample?: Record<string, string>;
}

export interface StabilityJson {
  verdict: Stability["verdict"];
  states: string[];
  /** Here and below, a state stands for its value at the equilibrium. */
  jacobian: string[][] | null;
  /** The number of zero eigenvalues. */
  zeros: number;
  /** The standing is that of being negative. */
  eigenvalues: (StandingJson & { value: string; multiplicity: number })[];
  /** z^n + a_1 z^(n−1) + … + a_n, with what must be positive for its roots to have negative real part. */
  factors: (StandingJson & {
    degree: number;
    coefficients: string[] | null;
    conditions: (StandingJson & { formula: string | null })[];
    discriminant?: string;
  })[];
  uses: string[];
}

export type DominanceJson = StandingJson & { pair: string[]; formula: string };

export interface DynamicsJson {
  /** `endemic` follows the closed forms, and ends with one for any positive equilibrium where some have none. */
  stability: { dfe: StabilityJson | null; endemic: (StabilityJson | null)[] | null };
  /** `at` is "dfe" or an index into `endemic`. The determinant must be positive, and each row or each column negative. */
  liWang:
    | {
        at: "dfe" | number;
        determinant: StandingJson & { formula: string | null };
        rows: DominanceJson[];
        columns: DominanceJson[];
        uses: string[];
      }[]
    | null;
  bifurcation: {
    parameter: string;
    critical: string | null;
    w: Record<string, string>;
    v: Record<string, string>;
    a: string;
    b: string;
    /** For all values that meet `uses`. With several strains, those say which of them leads. */
    direction: "forward" | "backward" | "either" | "undecided";
    uses: string[];
  } | null;
  lyapunov: {
    function: string | null;
    region: string[];
    verdict: Lyapunov["verdict"];
    obstacle: string | null;
    uses: string[];
  } | null;
  /** The elasticities of the reproduction number `of`, and the parameters' values at R0 = 1. */
  sensitivity: {
    of: string | null;
    elasticities: Record<string, string | null>;
    critical: Record<string, string | null>;
  } | null;
}

export interface DynamicsValuesJson {
  bifurcation: "forward" | "backward" | "degenerate" | null;
  centreManifold: { parameter: string; critical: number; a: number; b: number } | null;
  elasticities: Record<string, number | null> | null;
  critical: Record<string, number | null> | null;
  /** `stable` is what the eigenvalues say. */
  liWang: (LiWangValues & { state: Record<string, number>; stable: boolean | null })[] | null;
}

export const counterexample = (point: RationalPoint | undefined): Pick<StandingJson, "counterexample"> =>
  point ? { counterexample: Object.fromEntries(Array.from(point, ([name, x]) => [name, x.toString()])) } : {};

const standingOf = ({ standing, point }: Judgement): StandingJson => ({ standing, ...counterexample(point) });

function stabilityJson(
  out: JsonWriter,
  { verdict, states, jacobian, zeros, eigenvalues, factors, uses }: Stability,
): StabilityJson {
  return {
    verdict,
    states: [...states],
    jacobian: jacobian && out.matrix(jacobian),
    zeros,
    eigenvalues: eigenvalues.map((x) => ({
      value: out.formula(x.value),
      multiplicity: x.multiplicity,
      ...standingOf(x),
    })),
    factors: factors.map(({ degree, coefficients, conditions, overall, cubic }) => ({
      degree,
      coefficients: coefficients && coefficients.map(out.formula),
      ...standingOf(overall),
      conditions: conditions.map((x) => ({ formula: x.formula && out.formula(x.formula), ...standingOf(x) })),
      ...(cubic && { discriminant: out.formula(cubic.discriminant) }),
    })),
    uses: [...uses],
  };
}

export function dynamicsJson(out: JsonWriter, parameter: string | undefined): DynamicsJson {
  const { model, formula } = out;
  const orNull = (x: Expr | null): string | null => x && formula(x);
  const line = (x: Dominance): DominanceJson => ({ pair: [...x.pair], formula: formula(x.formula), ...standingOf(x) });
  return {
    stability: {
      dfe: out.step("stability.dfe", diseaseFreeStability(model), (found) => stabilityJson(out, found)),
      endemic: out.step("stability.endemic", endemicStability(model), (all) =>
        all.map(({ stability }, i) =>
          out.step(`stability.endemic.${i}`, stability, (found) => stabilityJson(out, found)),
        ),
      ),
    },
    liWang: out.step("liWang", liWangInequalities(model), (all) =>
      all.map(({ at, determinant, rows, columns, uses }) => ({
        at: at === "disease-free" ? ("dfe" as const) : endemic(model).value!.closedForms.indexOf(at),
        determinant: { formula: orNull(determinant.formula), ...standingOf(determinant) },
        rows: rows.map(line),
        columns: columns.map(line),
        uses: [...uses],
      })),
    ),
    bifurcation: out.step("bifurcation", bifurcation(model, parameter), (found) =>
      out.step("bifurcation", found.formulas(), ({ critical, w, v, a, b, direction, uses }) => ({
        parameter: found.parameter,
        critical: orNull(critical),
        w: out.formulas(w),
        v: out.formulas(v),
        a: formula(a),
        b: formula(b),
        direction,
        uses: [...uses],
      })),
    ),
    lyapunov: out.step("lyapunov", lyapunov(model), (found) => ({
      function: orNull(found.function),
      region: found.region.map((x) => `${formula(x.formula)} ${x.isConserved ? "=" : "<="} ${formula(x.bound)}`),
      verdict: found.verdict,
      obstacle: found.obstacle && OBSTACLES[found.obstacle],
      uses: [...found.uses],
    })),
    sensitivity: out.step("sensitivity", sensitivity(model), ({ of, parameters }) => ({
      of: orNull(of),
      elasticities: Object.fromEntries(parameters.map((x) => [x.parameter, orNull(x.elasticity)])),
      critical: Object.fromEntries(parameters.map((x) => [x.parameter, orNull(x.critical)])),
    })),
  };
}

export function dynamicsValuesJson(out: JsonWriter, parameter: string | undefined): DynamicsValuesJson {
  const found = out.step("values.bifurcation", bifurcation(out.model, parameter), ({ parameter: name, values }) =>
    out.step("values.bifurcation", values, (numbers) => ({ name, ...numbers })),
  );
  const rows = sensitivityAtValues(out.model).value;
  return {
    bifurcation: found && found.direction,
    centreManifold: found && { parameter: found.name, critical: found.critical, a: found.a, b: found.b },
    elasticities: rows ? Object.fromEntries(rows.map((x) => [x.parameter, x.value])) : null,
    critical: rows ? Object.fromEntries(rows.map((x) => [x.parameter, x.criticalValue])) : null,
    liWang: out.step("values.liWang", liWangAtValues(out.model), (all) =>
      all.map(({ equilibrium, ...values }) => ({
        state: Object.fromEntries(equilibrium.state),
        stable: equilibrium.stable,
        ...values,
      })),
    ),
  };
}
