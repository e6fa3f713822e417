// The periodic threshold for the JSON and the terminal. Its solvers are loaded only for a model that may have one.
import type { Outcome } from "../../analysis/workspace/step.ts";
import { hasFeature } from "../../model/features.ts";
import type { Model } from "../../model/model.ts";
import { isTimeVarying } from "../../model/values.ts";
import type { PeriodicThreshold } from "../../study/seasons/threshold.ts";
import type { JsonWriter } from "../json/writer.ts";
import { digits, type Entry } from "../summary/entry.ts";
import { split } from "../../analysis/structure/new-infections.ts";

/** Undefined where neither time nor a repeating change bears on the threshold. */
export type Seasons = Outcome<PeriodicThreshold> | undefined;

export async function seasonsOf(model: Model): Promise<Seasons> {
  if (!isTimeVarying(model) && !hasFeature(model, "a repeating change")) return undefined;
  // Without new infections there is no threshold of any kind, and R0 says why.
  if (split(model).failure) return undefined;
  const [{ seasonalSystem }, { periodicThreshold }] = await Promise.all([
    import("../../study/seasons/linearised.ts"),
    import("../../study/seasons/threshold.ts"),
  ]);
  return seasonalSystem(model).value === undefined ? undefined : periodicThreshold(model);
}

export interface SeasonsValuesJson {
  /** Only where time or a repeating change bears on the threshold. */
  periodic?: PeriodicThreshold | null;
}

export async function seasonsValuesJson(out: JsonWriter): Promise<SeasonsValuesJson> {
  const seasons = await seasonsOf(out.model);
  return seasons ? { periodic: out.step("values.periodic", seasons, (found) => found) } : {};
}

/** What the threshold means for a few cases. */
export function fateOf({ R0 }: PeriodicThreshold): string {
  if (Math.abs(R0 - 1) < 1e-7) return "a few cases neither spread nor die out";
  return R0 > 1 ? "a few cases spread" : "a few cases die out";
}

export function seasonsEntry(seasons: NonNullable<Seasons>): Entry {
  if (seasons.failure) return ["periodic R0", [`none: ${seasons.reason}`]];
  const { R0, averagedR0, period, growthRate } = seasons.value;
  const growth = growthRate === null ? "" : `; their mean growth rate is ${digits(growthRate)}`;
  const lines = [
    `${digits(R0)}, the threshold over the period ${digits(period)}`,
    `So ${fateOf(seasons.value)}${growth}.`,
  ];
  return [
    "periodic R0",
    averagedR0 === null ? lines : [...lines, `The rates averaged over a period would give ${digits(averagedR0)}.`],
  ];
}
