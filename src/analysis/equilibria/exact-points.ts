import { TooLarge } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import { num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { nonnegativeSolutions, sampleOfContinuum } from "../../algebra/roots/isolate.ts";
import { Rational } from "../../algebra/rational.ts";
import { triangulate } from "../../algebra/roots/triangulate.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { evaluatorWith, hasStates, meaningOf, numeric, stateIndex } from "../workspace/formulas.ts";
import { infectionCycles } from "../structure/infected.ts";
import { Undecided } from "../workspace/step.ts";
import { equilibriumSystem, infectionMarkers, type Point, type Values } from "./system.ts";

/** For each strain. Resultants in more unknowns are out of reach. */
const MOST_FORCES = 4;

/** Converts trees to `Frac`s with numbers for the parameters. An irrational constant is rounded to a double. */
function withNumbers(model: Model, valueOf: Values): (x: Expr) => Frac {
  const value = evaluatorWith(model, valueOf);
  const known = new Map<string, Frac>();
  const round = (x: Expr): Expr => {
    const isRational =
      x.kind !== "call" && x.kind !== "if" && (x.kind !== "power" || Number.isInteger(value(x.exponent)));
    if (isRational || hasStates(model, x)) return mapChildren(x, round);
    if (!Number.isFinite(value(x)))
      throw new Undecided("a constant of the equations is not a real number at the given values");
    return num(value(x));
  };
  const lookUp = (name: string): Frac | undefined => {
    if (stateIndex(model).has(name)) return undefined;
    if (!known.has(name)) {
      // A value such as 1/7 is taken as written, unless the caller has put another in its place.
      const written =
        meaningOf(model, name) ?? (numeric(model, sym(name)) === valueOf(name) ? model.values.get(name) : undefined);
      known.set(name, written ? convert(written) : Frac.of(Rational.fromNumber(valueOf(name))));
    }
    return known.get(name);
  };
  const convert = (x: Expr): Frac => toFrac(round(x), lookUp);
  return convert;
}

/** The equilibria by exact elimination. `complete` is false where a part of the solution set was out of reach. */
export function exactPoints(model: Model, valueOf: Values): { points: Point[]; complete: boolean; remarks: string[] } {
  const isNonnegative = (f: Frac): boolean =>
    f.coefficient.sign() > 0 &&
    !f.hasAtoms() &&
    f.factors.every(([p]) => p.terms().every((term) => term.coefficient > 0n));
  const system = equilibriumSystem(model, withNumbers(model, valueOf), isNonnegative, valueOf);
  if (system.kept.size > MOST_FORCES * (infectionCycles(model).value?.strains.length ?? 1)) throw new TooLarge();
  const result = { points: [] as Point[], complete: true, remarks: [] as string[] };
  for (const branch of triangulate({ ...system, isPositive: () => false })) {
    const found = nonnegativeSolutions(branch);
    const sample = found ? undefined : sampleOfContinuum(branch);
    result.points.push(...(found ?? []));
    const hasInfection = infectionMarkers(model).some((state) => sample?.get(state));
    if (sample)
      result.remarks.push(`There is a continuum of equilibria ${hasInfection ? "with" : "without"} infection.`);
    // Every point of a branch without equations lies on a curve of solutions, and so is not isolated.
    else if (!found && branch.remaining.length > 0) result.complete = false;
  }
  return result;
}
