import { Undecided } from "../../analysis/workspace/step.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { readStretch } from "../../read/model-file/outputs.ts";
import { trimmed, wholeText } from "../../read/places.ts";
import { bifurcationDiagram, type BifurcationDiagram } from "../../study/branches/diagram.ts";
import { withSettings, type Settings } from "../models/settings.ts";

export interface BranchesOptions extends Settings {
  /** `beta in [3, 12]`, or `beta` for its range in the model. */
  readonly vary: string;
}

/** The branches of equilibria over a range of one parameter, with their stability, branch points, folds and Hopf points. */
export function branches(original: Model, options: BranchesOptions): BifurcationDiagram {
  const vary = options?.vary;
  if (typeof vary !== "string") {
    throw new InputError("branches are followed in one parameter", { hint: 'pass --vary "beta in [3, 12]"' });
  }
  // A copy has a workspace of its own.
  const model = { ...withSettings(original, options) };
  try {
    return bifurcationDiagram(model, readStretch(model, trimmed(wholeText(vary, "vary"))));
  } catch (error) {
    throw error instanceof Undecided ? new InputError(error.message, { file: model.file }) : error;
  }
}
