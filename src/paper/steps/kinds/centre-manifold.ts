// The theorem of Castillo-Chavez and Song (2004) at R0 = 1: the null vectors w and v of the Jacobian, and the
// coefficients a = Σ v_k w_i w_j ∂²f_k/∂x_i∂x_j and b = Σ v_k w_i ∂²f_k/∂x_i∂φ.
import { toExpr } from "../../../algebra/convert.ts";
import { Frac } from "../../../algebra/frac.ts";
import { nullSpace } from "../../../algebra/matrices/linear.ts";
import { mapMatrix, transpose, type Matrix } from "../../../algebra/matrices/matrix.ts";
import { div, mul, num, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf } from "../../../algebra/trees/walk.ts";
import { exact } from "../../../analysis/workspace/exact.ts";
import type { Model } from "../../../model/model.ts";
import { letterOf, withIndices } from "../../../model/symbol.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { derivedR0, jacobianAt, jacobianOfRates, partOf, restWithoutInfection } from "../dynamics.ts";
import type { Reference, Slip } from "../lookup.ts";
import type { Site } from "../site.ts";
import type { Kind } from "../subject.ts";
import { solveFor, type World } from "../world.ts";
import { asFormulas } from "../worlds.ts";

const [LEAST_BLAMED, REACH] = [4, 60];

/** All at the disease-free state, with one parameter put such that R0 is 1. */
const atThreshold = partOf((model: Model) => {
  const [rest, R0, general] = [restWithoutInfection(model), derivedR0(model), jacobianOfRates(model)];
  const J = rest && jacobianAt(model, rest);
  const number = R0 && exact(model, R0);
  const critical = number && solveFor((number.hasAtoms() ? number.pow(2) : number).minus(Frac.ONE));
  if (!J || !general || !critical) return undefined;
  const tuned = (m: Matrix): Matrix => mapMatrix(m, (f) => f.substitute(new Map([critical])));
  const [[w, ...more], [v]] = [tuned(J), transpose(tuned(J))].map(nullSpace);
  if (!w || more.length > 0) return undefined;
  /** v·(∂J/∂name)·w. */
  const along = (name: string): Frac => {
    const slopes = tuned(mapMatrix(general, (f) => f.derivative(name).substitute(rest)));
    return Frac.sum(slopes.flatMap((row, k) => row.map((f, i) => Frac.product([v[k], f, w[i]]))));
  };
  const a = Frac.sum(model.states.map((state, j) => along(state).times(w[j])));
  return { critical, rest, w, v, a, along };
});

/** The name of the free factor of the vector with this letter, and the formulas of its components. */
function componentsOf(site: Site, letter: string, vector: readonly Frac[]): { scale: Expr; values: [string, Expr][] } {
  const names = vector.map((_, i) => withIndices(letter, i + 1));
  const isNumber = (x: Expr | undefined): boolean => !!x && symbolsOf(x).length === 0;
  const given = names.map((name) => site.definitionsOf(name)[0]);
  const nonzero = [...vector.keys()].filter((i) => !vector[i].isZero());
  // The text sets one component to a number, or leaves one free.
  const fixed = nonzero.find((i) => isNumber(given[i]));
  const at = fixed ?? nonzero.find((i) => !given[i] && names[i] !== site.sides[0].name) ?? nonzero[0];
  const scale = div(given[at] ?? sym(names[at]), toExpr(vector[at]));
  const isFree = (i: number): boolean => i === at && !given[i];
  return { scale, values: names.map((name, i) => [name, isFree(i) ? sym(name) : mul(toExpr(vector[i]), scale)]) };
}

const isComponent = (site: Site, name: string): boolean => /^[uvw]_\d+$/.test(name) && !site.stretch.own.has(name);

/** The letters of the right and the left vector: w and v, unless the text has u for one of them. */
function lettersAt(site: Site): [string, string] {
  const heads = [site, ...site.neighbours(-REACH, REACH)].flatMap(({ sides }) => sides[0]?.name ?? []);
  const letters = new Set(heads.filter((name) => isComponent(site, name)).map(letterOf));
  if (!letters.has("u")) return ["w", "v"];
  return letters.has("w") ? ["w", letters.has("v") ? "v" : "u"] : ["u", "v"];
}

/** The parameters that the text has given a critical value, as in `\beta = \beta^*`. */
function variedAt(site: Site): string[] {
  const chains = site.neighbours(-REACH, 0).filter(({ sides }) => sides.length > 1);
  const sides = chains.filter(({ sides }) => symbolsOf(...sides[1].formulas).length > 0).flatMap(({ sides }) => sides);
  return [...new Set(sides.flatMap(({ name }) => site.stretch.parameterIn(name ?? "") ?? []))];
}

export const centreManifold: Kind = (stretch) => ({
  subjectsOf({ site, head, side, at }) {
    const { model, isSound } = stretch;
    const name = at > 0 && side.name === undefined ? (head.name ?? "") : "";
    const isCoefficient = name === "a" || name === "b";
    const isFormula = symbolsOf(...side.formulas).length > 0;
    if (!model || !(isComponent(site, name) || isCoefficient) || !isFormula) return [];
    const found = site.says(STEP_CUES.centreManifold) ? atThreshold(model) : undefined;
    if (!found) return [];
    const [right, left] = lettersAt(site);
    const [w, v] = [componentsOf(site, right, found.w), componentsOf(site, left, found.v)];
    const point = new Map([...w.values, ...v.values, ...asFormulas(new Map([found.critical, ...found.rest]))]);
    // The states may have been renamed x_1, x_2, …
    const valueOf = (other: string): Expr | undefined => {
      const numbered = model.states[Number(/^x_(\d+)(?:_star|_sup0)?$/.exec(other)?.[1]) - 1];
      const base = numbered ?? stretch.marked(other)?.base ?? stretch.parameterIn(other);
      return point.get(other) ?? (base === undefined || base === other ? undefined : sym(base));
    };
    const a = mul(toExpr(found.a), v.scale, w.scale, w.scale);
    const b = (parameter: string): Expr => mul(toExpr(found.along(parameter)), v.scale, w.scale);
    // Some authors halve a.
    const meant = { a: () => [a, div(a, num(2))], b: () => variedAt(site).map(b) };
    const exprs = isCoefficient ? meant[name]() : [point.get(name) ?? []].flat();
    const references = exprs.map((expr): Reference => ({ expr, quantity: "bifurcation" }));
    const worlds = (plain: World): World[] => [
      plain.at(valueOf, { note: "It is read at the disease-free state where R0 is 1." }),
    ];
    const isEnough = ({ isOneEdit, printed }: Slip): boolean => isSound && isOneEdit && sizeOf(printed) >= LEAST_BLAMED;
    return [{ references, worlds, isEnough, claimed: isCoefficient ? "bifurcation" : undefined }];
  },
});
