export { InputError } from "./model/error.ts";
export { readModel, type ReadOptions } from "./library/read.ts";
export { withSettings, type Settings } from "./library/settings.ts";
export type { Model } from "./model/model.ts";
export { simulate, type SimulateOptions, type Simulation, type SolveOptions } from "./library/simulate.ts";
export { derive, type Derivation, type DeriveOptions } from "./library/derive.ts";
export { convert, type Conversion, type ConvertOptions } from "./library/convert.ts";
