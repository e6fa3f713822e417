// The library. Every name here is promised for good, and docs/library.md describes each function.

// Models
export { InputError, type Source } from "./model/error.ts";
export type { Model } from "./model/model.ts";
export { readModel, type ReadOptions } from "./library/read.ts";
export { withSettings, type Settings } from "./library/settings.ts";
export { convert, type Conversion, type ConvertOptions } from "./library/convert.ts";

// Derivations
export { derive, type Derivation, type DeriveOptions } from "./library/derive.ts";
export { documents, type Documents } from "./library/documents.ts";
export type { Inference } from "./analysis/structure/infected.ts";
export type { Standing } from "./analysis/dynamics/characteristic.ts";
export type { DominanceJson, StabilityJson } from "./report/json/dynamics.ts";
export type { PointJson } from "./report/json/equilibria.ts";

// Claims
export { check, type CheckedClaim, type CheckedValues, type CheckResult } from "./library/check.ts";
export { checkPaper, convertPaper } from "./library/paper-claims.ts";
export type { FormulaCount } from "./check/audit.ts";

// Simulation and generated code
export { simulate, type SimulateOptions, type Simulation, type SolveOptions } from "./library/simulate.ts";
export { compile, exportCode, type CompiledModel } from "./library/compile.ts";
export type { Peak, StepCounts } from "./runtime/public-types.ts";
export type { Formulas as CompiledFormulas } from "./runtime/system.ts";

// Studies and plots
export type { StudyOptions } from "./library/study.ts";
export { compare, type CompareOptions } from "./library/compare.ts";
export type { Comparison } from "./study/scenarios.ts";
export { scan, type ScanOptions } from "./library/scan.ts";
export type { GridAxis, ScanResult } from "./study/scan.ts";
export { sweep, sweepRows, type SweepOptions } from "./library/sweep.ts";
export type { OutputStatistics, SweepResult } from "./study/tally.ts";
export { merge } from "./library/merge.ts";
export { plot, type Picture } from "./library/plot.ts";

// Signs, polynomials and matrices
export type { FormulaInput, Inequality, MatrixInput, SignOptions, Verdict } from "./library/formulas.ts";
export { classifyMatrix, compoundMatrix, liWang, lozinskiiMeasure } from "./library/matrices.ts";
export type { LiWang, MatrixClasses, ScalingOptions } from "./library/matrices.ts";
export { proveSign, routhHurwitz, solveCubic } from "./library/polynomials.ts";
export type { CubicSolution, PolynomialInput, RouthHurwitz, SignProof } from "./library/polynomials.ts";
export type { Lines as DominanceLines } from "./algebra/matrices/dominance.ts";
export type { LiWangValues } from "./algebra/matrices/li-wang.ts";
export type { Certificate as ScalingCertificate, Norm } from "./algebra/matrices/lozinskii.ts";
export type { Sign } from "./algebra/signs/sign.ts";
export type { Complex } from "./floating/eigenvalues.ts";
