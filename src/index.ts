// The library. Every name here is promised for good, and docs/library.md describes each function.

// Models
export { InputError, type Source } from "./model/error.ts";
export type { Model } from "./model/model.ts";
export { readModel, type ReadOptions } from "./library/models/read.ts";
export type { Content } from "./library/models/paper.ts";
export { withSettings, type Settings } from "./library/models/settings.ts";
export { convert, type Conversion, type ConvertOptions } from "./library/models/convert.ts";

// Derivations
export { derive, type Derivation, type DeriveOptions } from "./library/derivation/derive.ts";
export { documents, type DocumentOptions, type Documents } from "./library/derivation/documents.ts";
export { preview, type Preview, type PreviewParameter } from "./library/derivation/preview.ts";
export type { InferenceJson as Inference } from "./report/json/threshold.ts";
export type { Standing } from "./analysis/dynamics/characteristic.ts";
export type { DominanceJson, StabilityJson } from "./report/json/dynamics.ts";
export type { TheoremJson } from "./report/json/theorems.ts";
export type { PointJson } from "./report/json/equilibria.ts";
export type { BlockJson, GroupsJson } from "./report/json/groups.ts";

// Claims
export { check, type CheckedClaim, type CheckedValues, type CheckResult } from "./library/claims/check.ts";
export { checkPaper, convertPaper } from "./library/claims/paper-claims.ts";
export type { PaperSystem } from "./library/claims/check.ts";
export type { FormulaCount } from "./check/audit.ts";

// Simulation and generated code
export { simulate, type SimulateOptions, type Simulation, type SolveOptions } from "./library/simulation/simulate.ts";
export { compile, exportCode, type CompiledModel } from "./library/simulation/compile.ts";
export type { EquilibriumList } from "./library/simulation/equilibria.ts";
export { plotStochastic, simulateStochastic, type StochasticOptions } from "./library/simulation/stochastic.ts";
export type { RunSeries, StochasticResult } from "./study/stochastic/statistics.ts";
export type { Peak, StepCounts } from "./runtime/public-types.ts";
export type { Formulas as CompiledFormulas } from "./runtime/system.ts";

// Studies and plots
export type { StudyOptions } from "./library/studies/study.ts";
export { compare, type CompareOptions } from "./library/studies/compare.ts";
export type { Comparison } from "./study/varying/scenarios.ts";
export { scan, type ScanOptions } from "./library/studies/scan.ts";
export type { GridAxis, ScanResult } from "./study/varying/scan.ts";
export {
  sweep,
  sweepCourses,
  sweepRows,
  type SweepCoursesOptions,
  type SweepOptions,
} from "./library/studies/sweep.ts";
export type { SweptCourse, SweptCourses } from "./study/sweep/courses.ts";
export type { OutputStatistics, SweepResult } from "./study/sweep/tally.ts";
export { merge } from "./library/studies/merge.ts";
export { plot, type Picture } from "./library/studies/plot.ts";
export { branches, type BranchesOptions } from "./library/studies/branches.ts";
export type { PointKind } from "./study/branches/events.ts";
export type { BranchEnd } from "./study/branches/trace.ts";
export type { SweepRecord } from "./study/control/descent.ts";
export type { ControlKind } from "./analysis/control/pontryagin.ts";
export type { FoldValues } from "./analysis/equilibria/fold.ts";
export type { PeriodicThreshold } from "./study/seasons/threshold.ts";
export type { BifurcationDiagram, BifurcationPoint, EquilibriumBranch } from "./study/branches/diagram.ts";
export { control } from "./library/studies/control.ts";
export type { ControlSolution } from "./study/control/solve.ts";

// Fitting
export { fit, plotFit, type FitOptions } from "./library/studies/fit.ts";
export type { FitEstimate } from "./study/fit/estimates.ts";
export type { FitResult } from "./study/fit/fit.ts";
export type { FittedSeries } from "./study/fit/series.ts";
export type { Observations } from "./runtime/public-types.ts";

// Signs, polynomials and matrices
export type { FormulaInput, Inequality, MatrixInput, SignOptions, Verdict } from "./library/mathematics/formulas.ts";
export { classifyMatrix, compoundMatrix, liWang, lozinskiiMeasure } from "./library/mathematics/matrices.ts";
export type { LiWang, MatrixClasses, ScalingOptions } from "./library/mathematics/matrices.ts";
export { proveSign, routhHurwitz, solveCubic } from "./library/mathematics/polynomials.ts";
export type { CubicSolution, PolynomialInput, RouthHurwitz, SignProof } from "./library/mathematics/polynomials.ts";
export type { Lines as DominanceLines } from "./algebra/matrices/dominance.ts";
export type { LiWangValues } from "./algebra/matrices/li-wang.ts";
export type { Certificate as ScalingCertificate, Norm } from "./algebra/matrices/lozinskii.ts";
export type { Sign } from "./algebra/signs/sign.ts";
export type { Complex } from "./floating/eigenvalues.ts";
