import { afresh } from "../../analysis/workspace/workspace.ts";
import type { Model } from "../../model/model.ts";
import { withWrittenSettings } from "../../read/model-file/settings.ts";

export interface Settings {
  /** New values by name, as numbers or as formulas: `{ beta: 0.3, gamma: "1/7", "I(0)": 5 }`. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** A scenario of the model. It applies first, and `set` after it. */
  readonly scenario?: string;
}

/** The model under a scenario and with new values. The model itself is left as it is. */
export function withSettings(model: Model, { set, scenario }: Settings): Model {
  return afresh(withWrittenSettings(model, { set, scenario }, "set"));
}
