import type { Model } from "../../model/model.ts";
import { PERIODIC_OUTPUTS } from "../../model/outputs.ts";
import type { Gauge, Measure } from "../outputs/gauges.ts";
import { parameterLookUp } from "../outputs/point.ts";
import { thresholdFinder } from "./threshold.ts";

/** The outputs of a periodic model. */
export function periodicGauge(model: Model, measures: readonly Measure[]): Gauge {
  const [find, lookUp] = [thresholdFinder(model), parameterLookUp(model)];
  return (p, measured) => {
    const found = find(lookUp(p));
    for (const { slot, kind } of measures) measured[slot] = found[PERIODIC_OUTPUTS.get(kind)!] ?? NaN;
  };
}
