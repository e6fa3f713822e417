// A counterexample, confirmed in exact arithmetic.
import { atomOf, Frac } from "../../../algebra/frac.ts";
import { characteristicPolynomial, determinant } from "../../../algebra/matrices/linear.ts";
import { mapMatrix, submatrix, subtractMatrices, type Matrix } from "../../../algebra/matrices/matrix.ts";
import { hurwitzDeterminant } from "../../../algebra/roots/hurwitz.ts";
import type { Bound } from "../../../algebra/signs/domain.ts";
import type { Condition, Relation } from "../../../algebra/trees/expr.ts";
import { comparedIn } from "../../../algebra/trees/walk.ts";
import type { SettledTotal, Witness } from "../certificate.ts";
import {
  involves,
  isThreshold,
  jacobianOfField,
  sumOfNames,
  type TheoremSetting,
  type ThresholdData,
} from "../setting.ts";
import { demand, signOn } from "./demand.ts";
import { onLevels, ownRateOf, SPARE } from "./limit.ts";

type Values = ReadonlyMap<string, Frac>;

/** The sign of a formula at exact values. It is NaN, which meets no comparison, where it is not proved. */
function signAt({ domain }: TheoremSetting, f: Frac, values: Values): number {
  const value = f.substitute(values);
  if (value.symbols().length > 0) return NaN;
  const signs: Partial<Record<string, number>> = { positive: 1, zero: 0, negative: -1 };
  return value.constant()?.sign() ?? signs[signOn(value, domain)] ?? NaN;
}

const SIGNS_OF: Readonly<Record<Relation, readonly number[]>> = {
  "<": [-1],
  "<=": [-1, 0],
  ">": [1],
  ">=": [0, 1],
  "==": [0],
  "!=": [-1, 1],
};

/** Whether a condition is proved to have the wanted truth value. */
function isProvedAt(setting: TheoremSetting, condition: Condition, values: Values, wanted = true): boolean {
  if (condition.kind === "not") return isProvedAt(setting, condition.operand, values, !wanted);
  if (condition.kind === "comparison") {
    const sign = signAt(setting, setting.valueOf(condition.left).minus(setting.valueOf(condition.right)), values);
    return !Number.isNaN(sign) && SIGNS_OF[condition.relation].includes(sign) === wanted;
  }
  const isProved = (part: Condition): boolean => isProvedAt(setting, part, values, wanted);
  return (condition.kind === "and") === wanted ? condition.parts.every(isProved) : condition.parts.some(isProved);
}

function verifyAdmissible(setting: TheoremSetting, { parameters, state }: Witness): void {
  const values = new Map([...parameters, ...state]);
  const passes = (margin: Frac, { strict }: Pick<Bound, "strict">): boolean =>
    SIGNS_OF[strict ? ">" : ">="].includes(signAt(setting, margin, values));
  const isWithin = ([name, value]: readonly [string, Frac]): boolean => {
    const { low, high } = setting.domain.intervalOf(name);
    return (
      (!low || passes(value.minus(Frac.of(low.value)), low)) &&
      (!high || passes(Frac.of(high.value).minus(value), high))
    );
  };
  const isAboutStates = (condition: Condition): boolean =>
    comparedIn(condition).some((x) => involves(setting.valueOf(x), [...setting.states, ...setting.counters]));
  const assumptions = setting.assumptions.filter((x) => state.size > 0 || !isAboutStates(x));
  const isAdmissible = [...values].every(isWithin) && assumptions.every((x) => isProvedAt(setting, x, values));
  demand(isAdmissible, "the values are not admissible");
}

/** The sign of R0 − 1. Where F ≥ 0 and V is an M-matrix, R0 < 1 just where V − F is one too. */
function sideOfThreshold(setting: TheoremSetting, { F, V, point, provisos }: ThresholdData, values: Values): number {
  const sign = (f: Frac): number => signAt(setting, f, values);
  const minorsOf = (m: Matrix): number[] => {
    const numbers = mapMatrix(m, (entry) => entry.substitute(values));
    return m
      .map((_, k) => [...m.keys()].slice(0, k + 1))
      .map((part) => sign(determinant(submatrix(numbers, part, part))));
  };
  const isRegular =
    provisos.every((x) => sign(setting.valueOf(x)) > 0) &&
    [...point.values(), ...F.flat()].every((f) => sign(f) >= 0) &&
    V.every((row, i) => row.every((entry, j) => i === j || sign(entry) <= 0)) &&
    minorsOf(V).every((minor) => minor > 0);
  demand(isRegular, "the next-generation method does not apply at the values");
  const minors = minorsOf(subtractMatrices(V, F));
  if (minors.every((minor) => minor > 0)) return -1;
  return minors.some((minor) => minor < 0) ? 1 : NaN;
}

/** Whether a rate has no corner or jump at the values, so that its slopes decide stability there. */
function isSmoothAt(setting: TheoremSetting, f: Frac, values: Values): boolean {
  return f.variables().every((name) => {
    const atom = atomOf(name);
    if (!atom || !involves(Frac.variable(name), setting.states)) return true;
    const { args } = atom;
    const isChoice = atom.name === "min" || atom.name === "max";
    const margins = isChoice ? args.flatMap((a, i) => args.slice(0, i).map((b) => a.minus(b))) : [args[0]];
    const isEntire = ["exp", "sin", "cos"].includes(atom.name);
    const isClear =
      isEntire || (atom.name !== "floor" && margins.every((x) => Math.abs(signAt(setting, x, values)) > 0));
    return isClear && args.every((argument) => isSmoothAt(setting, argument, values));
  });
}

/** 1 where an eigenvalue has positive real part, −1 where all have negative, and otherwise NaN. */
function instabilityAt(setting: TheoremSetting, conserved: readonly SettledTotal[], values: Values): number {
  if (!setting.states.every((state) => isSmoothAt(setting, setting.rates.get(state)!, values))) return NaN;
  const levels = onLevels(conserved);
  const free = setting.states.filter((state) => !levels.has(state));
  const parameters = new Map([...values].filter(([name]) => !setting.states.includes(name)));
  const field = new Map(free.map((x) => [x, setting.rates.get(x)!.substitute(levels).substitute(parameters)]));
  const J = mapMatrix(jacobianOfField(field), (entry) => entry.substitute(values));
  const monic = characteristicPolynomial(J, SPARE).coefficientsIn(SPARE)!;
  // The Hurwitz determinants and the coefficients are positive for a stable matrix, and so not negative in its closure.
  const signs = [...monic, ...free.map((_, k) => hurwitzDeterminant(monic, k + 1))].map((f) =>
    signAt(setting, f, values),
  );
  if (signs.some((sign) => sign < 0)) return 1;
  return signs.every((sign) => sign > 0) ? -1 : NaN;
}

/** Throws `Rejected` unless the values are what their kind says. Gives the sign of R0 − 1 there, or NaN. */
export function verifyWitness(setting: TheoremSetting, conserved: readonly SettledTotal[], witness: Witness): number {
  const { states, rates, threshold } = setting;
  const { kind, parameters, state } = witness;
  verifyAdmissible(setting, witness);
  const values = new Map([...parameters, ...state]);
  const side = isThreshold(threshold) ? sideOfThreshold(setting, threshold, parameters) : NaN;
  if (kind === "none" || kind === "several") return side;
  const sign = (f: Frac): number => signAt(setting, f, values);
  const isOnLevel = ({ states: members, level }: SettledTotal): boolean =>
    ownRateOf(setting, members)?.isZero() === true && sign(sumOfNames(members).minus(level)) === 0;
  demand(states.every((x) => sign(rates.get(x)!) === 0) && conserved.every(isOnLevel), "the state is no equilibrium");
  const isPositive = states.every((x) => sign(Frac.variable(x)) > 0);
  if (kind === "positive") demand(isPositive, "the equilibrium is not positive");
  else if (kind === "subthreshold") demand(isPositive && side < 0, "the equilibrium is not below the threshold");
  else if (kind === "unstable")
    demand(isPositive && instabilityAt(setting, conserved, values) > 0, "the equilibrium is not unstable");
  else
    demand(!isPositive && side > 0 && instabilityAt(setting, conserved, values) < 0, "the boundary does not attract");
  return side;
}
