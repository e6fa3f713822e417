import { attempt, TooLarge } from "../../algebra/budget.ts";
import { toFrac } from "../../algebra/convert.ts";
import { num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { atomOf, Frac } from "../../algebra/frac.ts";
import { nonnegativeSolutions, sampleOfContinuum } from "../../algebra/roots/isolate.ts";
import { Rational } from "../../algebra/rational.ts";
import { triangulate, type Branch } from "../../algebra/roots/triangulate.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { say, type Message } from "../../model/message.ts";
import { enclosedSolutions } from "../../algebra/roots/transcendental.ts";
import { Poly } from "../../algebra/polynomials/poly.ts";
import { evaluatorWith, numeric } from "../workspace/evaluation.ts";
import { meaningOf } from "../workspace/glossary.ts";
import { hasStates, stateIndex } from "../workspace/states.ts";
import { infectionCycles } from "../structure/infected.ts";
import { Undecided } from "../workspace/step.ts";
import { equilibriumSystem, infectionMarkers, type EquilibriumSystem, type Point, type Values } from "./system.ts";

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
      throw new Undecided("a constant of the equations is not a real number at the given values", "singular");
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

interface Found {
  readonly points: Point[];
  /** False where a part of the solution set was out of reach. */
  complete: boolean;
  readonly remarks: Message[];
}

const isExponential = (variable: string): boolean => atomOf(variable)?.name === "exp";

const hasFunctions = ({ steps, remaining, nonzero }: Branch): boolean =>
  [...steps.map(([, f]) => f), ...[...remaining, ...nonzero].map((p) => Frac.fromPoly(p))].some((f) => f.hasAtoms());

/** One nonnegative solution on a branch without equations, if trying equal powers of ten finds one. */
function sampleInFloats({ open, steps, remaining, nonzero }: Branch): Point | undefined {
  for (let power = 12; power >= -12 && remaining.length === 0; power--) {
    const point = new Map(open.map((name) => [name, 10 ** power]));
    const valueOf = (f: Frac): number => f.toNumber((name) => point.get(name)!);
    for (const [name, f] of steps.toReversed()) point.set(name, valueOf(f));
    const isFeasible = [...point.values()].every((x) => x >= 0 && x < Infinity);
    if (isFeasible && nonzero.every((p) => Math.abs(valueOf(Frac.fromPoly(p))) > 0)) return point;
  }
  return undefined;
}

function isolatedSolutions(branch: Branch): ReturnType<typeof enclosedSolutions> {
  if (hasFunctions(branch)) return attempt(20e6, () => enclosedSolutions(branch));
  const solutions = nonnegativeSolutions(branch);
  return solutions && { solutions, complete: true };
}

function solveAll(model: Model, system: EquilibriumSystem): Found {
  const found: Found = { points: [], complete: true, remarks: [] };
  for (const branch of triangulate({ ...system, isPositive: isExponential })) {
    const isolated = isolatedSolutions(branch);
    if (isolated) {
      found.points.push(...isolated.solutions);
      found.complete &&= isolated.complete;
      continue;
    }
    // Every point of a branch with open unknowns and no equations lies on a curve of solutions, and so is not isolated.
    if (branch.remaining.length > 0 || branch.open.length === 0) found.complete = false;
    const sample = hasFunctions(branch) ? sampleInFloats(branch) : sampleOfContinuum(branch);
    const hasInfection = infectionMarkers(model).some((state) => sample?.get(state));
    if (sample)
      found.remarks.push(say`There is a continuum of equilibria ${hasInfection ? "with" : "without"} infection.`);
  }
  return found;
}

/** The summands that hold a function, with one for each product of functions. */
function partsWithFunctions(f: Frac): Frac[] {
  const [numerator, denominator] = [f.numerator(), Frac.fromPoly(f.denominator())];
  const parts = numerator.collect(numerator.variables.filter((variable) => atomOf(variable)));
  return parts
    .map(({ powers, coefficient }) => coefficient.times(Poly.fromTerms([{ coefficient: 1n, powers }])))
    .map((p) => Frac.fromPoly(p).over(denominator))
    .filter((part) => part.hasAtoms());
}

/**
 * The same system with each pair of equations that hold one function added up so that it cancels, as S^p·I^q does
 * between S and I. That often leaves an equation that is linear in a state.
 */
function withFunctionsCancelled(system: EquilibriumSystem): EquilibriumSystem {
  const equations = [...system.equations];
  for (let pivot = equations.length - 1; pivot >= 0; pivot--) {
    const [part] = partsWithFunctions(equations[pivot]);
    for (let i = 0; part && i < pivot; i++) {
      const ratios = partsWithFunctions(equations[i]).map((other) => other.over(part));
      const ratio = ratios.find((f) => f.constant());
      if (ratio) equations[i] = equations[i].minus(ratio.times(equations[pivot]));
    }
  }
  return { ...system, equations };
}

/** The equilibria by exact elimination, and isolation of the roots of what that leaves. */
export function exactPoints(model: Model, valueOf: Values): Found {
  const isPlainlyPositive = (f: Frac): boolean =>
    f.coefficient.sign() > 0 &&
    !f.hasAtoms() &&
    f.factors.every(([p]) => p.terms().every((term) => term.coefficient > 0n));
  const system = equilibriumSystem(model, withNumbers(model, valueOf), isPlainlyPositive, valueOf);
  if (system.kept.size > MOST_FORCES * (infectionCycles(model).value?.strains.length ?? 1)) throw new TooLarge();
  if (!system.equations.some((f) => f.hasAtoms())) return solveAll(model, system);
  const cancelled = attempt(25e6, () => solveAll(model, withFunctionsCancelled(system)));
  return cancelled?.complete ? cancelled : solveAll(model, system);
}
