import { afresh } from "../../analysis/workspace/workspace.ts";
import type { Model } from "../../model/model.ts";
import { withSolvedSettings } from "./calibrated.ts";

export interface Settings {
  /** New values by name, as numbers or as formulas: `{ beta: 0.3, gamma: "1/7", "I(0)": 5 }`. The key `"beta such that R0"` solves for beta. */
  readonly set?: Readonly<Record<string, number | string>>;
  /** A scenario of the model. It applies first, and `set` after it. */
  readonly scenario?: string;
}

/** The model under a scenario and with new values. The model itself is left as it is. */
export function withSettings(model: Model, { set, scenario }: Settings): Model {
  return afresh(withSolvedSettings(model, { set, scenario }, "set"));
}
