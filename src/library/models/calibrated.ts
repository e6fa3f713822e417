import { calibrated } from "../../analysis/dynamics/criteria/calibration.ts";
import type { WrittenSettings } from "../../model/indices/notation.ts";
import type { Model } from "../../model/model.ts";
import { withWrittenSettings } from "../../read/model-file/settings.ts";
import { calibratedBy } from "../../read/model-file/uncertain.ts";
import { canonicalName } from "../../model/names.ts";

/** As `withWrittenSettings`, with a rate that R0 sets solved for. A scenario starts from the rate that the baseline has. */
export function withSolvedSettings(model: Model, { set = {}, scenario }: WrittenSettings, origin: string): Model {
  const asks = model.calibration !== undefined || Object.keys(set).some(calibratedBy);
  if (!asks || scenario === undefined) return calibrated(withWrittenSettings(model, { set, scenario }, origin));
  const baseline = calibrated(withWrittenSettings(model, { set }, origin));
  const isDone = (key: string): boolean => Boolean(calibratedBy(key) ?? model.expansion?.sizes.has(canonicalName(key)));
  const others = Object.fromEntries(Object.entries(set).filter(([key]) => !isDone(key)));
  return calibrated(withWrittenSettings(baseline, { set: others, scenario }, origin));
}
