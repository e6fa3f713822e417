// Maximum likelihood: the search, the estimates, and what must be said about them.
import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { maximise, type Summit } from "../../floating/maximise.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { toDigits } from "../../runtime/failure.ts";
import { caveatsOn } from "../outputs/outputs.ts";
import { curvatureAt } from "./curvature.ts";
import {
  assess,
  limitSide,
  outputTarget,
  parameterTargets,
  type Assessment,
  type FitEstimate,
  type Optimum,
} from "./estimates.ts";
import { fitProblem, type FitData, type FitProblem } from "./problem.ts";
import { fittedSeries, type FittedSeries } from "./series.ts";
import { climbFromStarts, SAME_HEIGHT } from "./starts.ts";
import { scalingSymmetries, type Symmetries } from "./symmetries.ts";

export interface FitResult {
  /** With all its constants. */
  logLikelihood: number;
  /** It counts the parameters that the data can tell apart, and each standard deviation that was estimated. */
  AIC: number;
  converged: boolean;
  /** How many searches were started, and how many of them ended at this optimum. */
  starts: { tried: number; agreeing: number };
  gradients: "sensitivities" | "differences";
  estimates: Record<string, FitEstimate>;
  outputs: Record<string, FitEstimate>;
  /** Where the model has a scaling symmetry: the products of parameters that it leaves alone. */
  combinations: Record<string, FitEstimate>;
  /** The times of the data. */
  t: number[];
  series: Record<string, FittedSeries>;
  warnings: string[];
}

export interface FitSettings {
  readonly outputs: readonly Expr[];
  readonly until?: number;
  readonly starts: number;
  readonly seed: number;
  readonly intervals: boolean;
  readonly onProgress?: (doing: string) => void;
}

/** How often the search starts again from a better point that a profile has found. */
const MOST_RESTARTS = 3;

type Assessed = ReadonlyMap<string, Assessment>;

interface Findings {
  readonly optimum: Optimum;
  readonly parameters: Assessed;
  readonly outputs: Assessed;
  readonly combinations: Assessed;
}

function findingsAt(
  problem: FitProblem,
  top: Summit,
  symmetries: Symmetries | undefined,
  settings: FitSettings,
): Findings {
  const targets = parameterTargets(problem);
  const isScaled = (i: number): boolean => symmetries?.scaled.includes(targets[i].name) ?? false;
  // A symmetry can carry a parameter away from its bound, so that is no property of the fit.
  const sides = targets.map((_, i) => (isScaled(i) ? undefined : limitSide(problem, top, i)));
  const [held, free] = [true, false].map((isHeld) =>
    [...sides.keys()].filter((i) => (sides[i] !== undefined) === isHeld),
  );
  const optimum = { problem, top, held, curvature: curvatureAt(problem, top, free) };
  const assessed = (some: typeof targets, limits: typeof sides = []): Assessed =>
    new Map(
      some.map((target, i) => {
        settings.onProgress?.(`the profile of ${target.name}`);
        return [target.name, assess(optimum, target, settings.intervals, limits[i])];
      }),
    );
  const until = settings.until ?? problem.data.times.at(-1)!;
  const ofFormulas = (formulas: readonly Expr[]): Assessed =>
    assessed(formulas.map((x) => outputTarget(problem, x, top.x, until)));
  return {
    optimum,
    parameters: assessed(targets, sides),
    outputs: ofFormulas(settings.outputs),
    combinations: ofFormulas(symmetries?.invariants ?? []),
  };
}

const allOf = ({ parameters, outputs, combinations }: Findings): [string, Assessment][] => [
  ...parameters,
  ...outputs,
  ...combinations,
];

function warningsOnEstimates(findings: Findings, symmetries: Symmetries | undefined): string[] {
  const { scaled = [], invariants = [] } = symmetries ?? {};
  const having = (test: (found: Assessment) => boolean): string[] =>
    allOf(findings).flatMap(([name, found]) => (test(found) ? name : []));
  const unseen = having(({ estimate }) => !estimate.identifiable).filter((name) => !scaled.includes(name));
  const left =
    invariants.length > 0
      ? `only ${listNames(invariants.map(toText))} can be estimated`
      : "no data of this kind can estimate it";
  return [
    ...(scaled.length > 0 ? [`rescaling ${listNames(scaled)} leaves every observation as it is: ${left}`] : []),
    ...(unseen.length > 0 ? [`these data do not determine ${listNames(unseen)}: other values fit just as well`] : []),
    ...having(({ estimate }) => estimate.limit === "bound").map(
      (name) => `the best fit has ${name} at a bound, so it has no standard error`,
    ),
    ...having(({ estimate }) => estimate.limit === "infinity").map(
      (name) => `the fit improves without end as ${name} runs off, so its value is only where the search stopped`,
    ),
    ...having(({ isLost }) => isLost === true).map(
      (name) => `the profile of ${name} could not be followed to both ends of its interval`,
    ),
  ];
}

/** Counts that scatter far more than their distribution allows make every interval too narrow. */
function warningsOnScatter(series: Record<string, FittedSeries>, parameterCount: number): string[] {
  return Object.entries(series).flatMap(([column, { distribution, residuals }]) => {
    const known = residuals.filter((x) => x !== null);
    const freedom = known.length - parameterCount;
    const ratio = known.reduce((sum, x) => sum + x * x, 0) / freedom;
    const isBeyondChance = freedom > 0 && ratio > Math.max(2, 1 + 4 * Math.sqrt(2 / freedom));
    if (!isBeyondChance || (distribution !== "poisson" && distribution !== "binomial")) return [];
    return `the variance of ${column} about the fit is ${toDigits(ratio, 2)} times what ${distribution} allows, so the intervals are too narrow: try negative_binomial`;
  });
}

const estimatesOf = (assessed: Assessed): Record<string, FitEstimate> =>
  Object.fromEntries(Array.from(assessed, ([name, { estimate }]) => [name, estimate]));

export function fitModel(model: Model, data: FitData, settings: FitSettings): FitResult {
  const problem = fitProblem(model, data);
  const symmetries = scalingSymmetries(model, model.fitting!);
  const { starts, seed, onProgress } = settings;
  const summits = climbFromStarts(problem, starts, seed, (done) => onProgress?.(`start ${done + 1} of ${starts}`));
  let findings = findingsAt(problem, summits[0], symmetries, settings);
  for (let round = 0; round <= MOST_RESTARTS; round++) {
    const better = allOf(findings).find(([, found]) => found.better)?.[1].better;
    if (!better) break;
    const top = maximise(problem.landscape, better, problem.box)!;
    findings = findingsAt(problem, { ...top, converged: top.converged && round < MOST_RESTARTS }, symmetries, settings);
  }

  const { top, curvature, held } = findings.optimum;
  const best = problem.parametersAt(top.x);
  const atData = problem.predict(best, data.times, true);
  const series = fittedSeries(findings.optimum, atData);
  const counted = curvature.rank + held.length + problem.series.filter(({ estimatesSd }) => estimatesSd).length;
  const agreeing = summits.filter(({ value }) => value > top.value - SAME_HEIGHT).length;
  const isLonely =
    agreeing <= 1 && summits.some((summit) => summit.converged && summit.value <= top.value - SAME_HEIGHT);
  return {
    logLikelihood: top.value,
    AIC: 2 * counted - 2 * top.value,
    converged: top.converged,
    starts: { tried: starts, agreeing },
    gradients: atData.byDifferences ? "differences" : "sensitivities",
    estimates: estimatesOf(findings.parameters),
    outputs: estimatesOf(findings.outputs),
    combinations: estimatesOf(findings.combinations),
    t: [...data.times],
    series,
    warnings: [
      ...(top.converged
        ? []
        : ["the search did not converge, so these are no estimates: try other first values, or ranges"]),
      ...(isLonely
        ? ["the other starts ended at worse optima, so there may be a better one still: try more starts"]
        : []),
      ...warningsOnEstimates(findings, symmetries),
      ...warningsOnScatter(series, counted),
      ...problem.predict(best, data.times, false).warnings.map(({ message }) => message),
      ...caveatsOn(model, settings.outputs),
    ],
  };
}
