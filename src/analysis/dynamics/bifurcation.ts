/** The direction of the bifurcation at R0 = 1, by the centre manifold (Castillo-Chavez and Song 2004, theorem 4.1). */
import { attempt } from "../../algebra/budget.ts";
import { decompose, dot } from "../../floating/lu.ts";
import { mapMatrix, transpose } from "../../algebra/matrices/matrix.ts";
import { eigenvalues, type NumberMatrix } from "../../floating/eigenvalues.ts";
import { termsOfSum } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { didYouMean, listNames, canonicalName } from "../../model/names.ts";
import { R0, say, sayNames } from "../../model/message.ts";
import { letterOf } from "../../model/symbol.ts";
import { sym } from "../../algebra/trees/expr.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { dependencies } from "../workspace/glossary.ts";
import { stateIndex } from "../workspace/states.ts";
import { infected } from "../structure/infected.ts";
import { nextGeneration } from "../threshold/next-generation.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { failed, need, step, Undecided, type Failed, type Outcome } from "../workspace/step.ts";
import { byValues, memo } from "../workspace/workspace.ts";
import { curvatureAlong } from "./along.ts";
import { AT_THRESHOLD, centreManifold, REPEATED_ZERO, type CentreManifold } from "./centre-manifold.ts";
import { parametersOfR0 } from "./critical.ts";
import { jacobianAt, jacobianAtDiseaseFree, reduction } from "./linearised.ts";
import { valueOfR0 } from "../threshold/r0-value.ts";
import { criticalValue } from "./critical-value.ts";

export interface BifurcationValues {
  /** The parameter's value at R0 = 1. */
  readonly critical: number;
  /** Both null vectors are 1 at this infected state. */
  readonly pivot: string;
  readonly a: number;
  readonly b: number;
  /** "degenerate" where a or b is zero, so that terms of higher order decide. */
  readonly direction: "forward" | "backward" | "degenerate";
  /** Whether the other eigenvalues have negative real part, as the theorem needs for the branch's stability. */
  readonly othersDecay: boolean;
}

export interface Bifurcation {
  readonly parameter: string;
  /** Derived on demand, since the numbers alone are much cheaper. */
  readonly formulas: () => Outcome<CentreManifold>;
  readonly values: Outcome<BifurcationValues>;
}

/** The null vector of a nearly singular matrix, by inverse iteration with a shift far below the next eigenvalue. */
function nullVector(m: NumberMatrix, gap: number): number[] {
  const { solve } = decompose(mapMatrix(m, (x, i, j) => (i === j ? 1e-6 * gap - x : -x)));
  let x = m.map((_, i) => 1 / Math.sqrt(i + 1));
  for (let count = 0; count < 4; count++) {
    const y = solve(x);
    const size = Math.max(...y.map(Math.abs));
    x = y.map((entry) => entry / size);
  }
  return x;
}

function atCritical(model: Model, parameter: string): BifurcationValues {
  need(reproductionNumber(model));
  if (valueOfR0(model) === null) {
    const lacking = parametersOfR0(model).filter((name) => name !== parameter && !model.values.has(name));
    if (lacking.length > 0) throw new Undecided(say`no value is given for ${sayNames(lacking)}`);
  }
  const critical = criticalValue(model, parameter);
  if (Number.isNaN(critical))
    throw new Undecided(say`no value of ${sym(parameter)} was found that makes ${R0} equal to 1`);
  const pointAt = (x: number): Map<string, number> => {
    const value = evaluator(model, new Map([[parameter, x]]));
    return new Map([
      [parameter, x],
      ...Array.from(need(diseaseFree(model)).state, ([state, y]) => [state, value(y)] as const),
    ]);
  };
  const J = jacobianAt(model, pointAt(critical));
  if (!J.flat().every(Number.isFinite))
    throw new Undecided(say`the Jacobian has no value where ${AT_THRESHOLD}`, "singular");
  const h = 1e-5 * critical;
  const [above, below] = [critical + h, critical - h].map((x) => jacobianAt(model, pointAt(x)));
  const scale = Math.max(
    ...[J, above].flatMap((m) => m.map((row, i) => Math.abs(row[i]))),
    1e5 * Math.abs(above[0][0] - below[0][0]),
  );
  const modulus = ({ re, im }: { re: number; im: number }): number => Math.hypot(re, im);
  const [zero, ...others] = eigenvalues(J).sort((x, y) => modulus(x) - modulus(y));
  const gap = others.length > 0 ? modulus(others[0]) : scale;
  if (!(gap > 1e-10 * scale)) throw new Undecided(REPEATED_ZERO, "singular");
  if (modulus(zero) > 1e-5 * gap)
    throw new Undecided(say`the Jacobian has no zero eigenvalue where ${AT_THRESHOLD}, so ${R0} is not the threshold`);

  const { kept, eliminated } = reduction(model);
  const [right, left] = [J, transpose(J)].map((m) => nullVector(m, gap));
  const shares = kept.map((state, i) =>
    need(infected(model)).states.includes(state) ? Math.abs(right[i] * left[i]) : 0,
  );
  const place = shares.findIndex((share) => share > 1e-9 * Math.max(...shares));
  if (place < 0)
    throw new Undecided(say`the zero eigenvalue where ${AT_THRESHOLD} does not belong to the infected compartments`);
  const [w, v] = [right, left].map((vector) => vector.map((x) => x / vector[place]));
  const direction = new Map(kept.map((state, i) => [state, w[i]]));
  for (const { state, total } of eliminated)
    direction.set(state, -total.states.reduce((sum, x) => sum + (direction.get(x) ?? 0), 0));

  const terms = kept.flatMap((state, k) => {
    const equation = model.equations[stateIndex(model).get(state)!];
    return Math.abs(v[k]) > 1e-15 ? termsOfSum(equation).map((term) => ({ term, weight: v[k] })) : [];
  });
  const parts = curvatureAlong(
    model,
    terms.map(({ term }) => term),
    pointAt(critical),
    direction,
  ).map((x, i) => x * terms[i].weight);
  const a = parts.reduce((sum, x) => sum + x, 0);
  const b =
    dot(
      v,
      above.map((row, i) => dot(row, w) - dot(below[i], w)),
    ) /
    (2 * h);
  if (!Number.isFinite(a + b))
    throw new Undecided("the equations have no second derivative at the disease-free state", "singular");
  const isFlat =
    Math.abs(a) <= 1e-9 * parts.reduce((sum, x) => sum + Math.abs(x), 0) || Math.abs(b * critical) <= 1e-9 * gap;
  const bend = a * dot(v, w) < 0 ? "forward" : "backward";
  return {
    critical,
    pivot: kept[place],
    a,
    b: Number(b.toPrecision(8)),
    direction: isFlat ? "degenerate" : bend,
    othersDecay: others.every(({ re }) => re < 0),
  };
}

/** The parameter that a user names, in its ASCII spelling. One that the model does not have is refused. */
export function bifurcationParameter(model: Model, written: string): string {
  const name = canonicalName(String(written));
  if (model.parameters.includes(name)) return name;
  throw new InputError(`the bifurcation parameter ${name} is not a parameter of the model`, {
    file: model.file,
    hint: didYouMean(name, model.parameters) ?? `its parameters are ${listNames(model.parameters)}`,
  });
}

/** A parameter of transmission: in F alone, with a critical value if any has one, and by preference a beta. */
export const defaultParameter = step("the bifurcation", (model): string => {
  need(jacobianAtDiseaseFree(model));
  const { F, V } = need(nextGeneration(model));
  const [inF, inV, inState] = [F, V, [[...need(diseaseFree(model)).state.values()]]].map(
    (rows) => new Set(dependencies(model, { kind: "matrix", rows })),
  );
  const rank = (name: string): number => {
    if (!inF.has(name) || inState.has(name)) return 3;
    if (inV.has(name)) return 2;
    return letterOf(name) === "beta" ? 0 : 1;
  };
  const ranked = parametersOfR0(model).toSorted((a, b) => rank(a) - rank(b));
  if (ranked.length === 0) throw new Undecided(say`${R0} depends on no parameter`);
  const firstCritical = (valued: Model): string | undefined =>
    attempt(10_000_000, () => ranked.find((name) => !Number.isNaN(criticalValue(valued, name))));
  return byValues(model, firstCritical) ?? ranked[0];
});

const inNumbers = memo((model, parameter: string) =>
  step("the bifurcation", (own) => atCritical(own, parameter))(model),
);

const inFormulas = memo((model, parameter: string) => {
  const pivot = byValues(model, (valued) => inNumbers(valued, parameter).value?.pivot);
  return step("the centre manifold", (own) => centreManifold(own, parameter, pivot), 12_000_000)(model);
});

/** The bifurcation as `parameter` moves R0 through 1. Without one, a parameter of transmission is taken. */
export function bifurcation(model: Model, parameter?: string): Outcome<Bifurcation> {
  const chosen = parameter === undefined ? defaultParameter(model) : { value: bifurcationParameter(model, parameter) };
  if (chosen.value === null) return chosen as Failed;
  const name = chosen.value;
  const linearised = jacobianAtDiseaseFree(model);
  if (linearised.failure) return linearised;
  const r0 = reproductionNumber(model);
  if (r0.failure) return r0;
  if (!parametersOfR0(model).includes(name)) return failed(say`${R0} does not depend on ${sym(name)}`);
  return { value: { parameter: name, values: inNumbers(model, name), formulas: () => inFormulas(model, name) } };
}

/** The formulas alone, for the parameter that is taken where none is given. */
export function usualCentreManifold(model: Model): Outcome<CentreManifold> {
  const chosen = defaultParameter(model);
  return chosen.failure ? chosen : inFormulas(model, chosen.value);
}
