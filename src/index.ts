export { InputError } from "./model/error.ts";
export { readModel, withSettings, type ReadOptions, type Settings } from "./library/read.ts";
export type { Model } from "./model/model.ts";
