import { balances } from "../../../analysis/dynamics/regions.ts";
import { ultimateBounds } from "../../../analysis/theorems/bounds.ts";
import type { Model } from "../../../model/model.ts";
import { equations, fragment, paragraph, row, section, tex, type Blocks } from "../../tree.ts";
import { primed, provisoText } from "./common.ts";

/** Where the states end, in a model that has a population whose total alone does not say. */
export function ultimateBoundsPart(model: Model): Blocks {
  const found = ultimateBounds(model).value;
  const areTotalsEnough = balances(model).value?.every((x) => x.conserved || x.neverGrows || x.ceiling);
  if (!found || found.bounds.length === 0 || areTotalsEnough) return undefined;
  const limits = found.bounds.map(({ sum, limit }) =>
    row(tex`\limsup\, ${sum.kind === "sum" ? tex`(${sum})` : sum}`, "<=", limit),
  );
  return section(
    "Bounds in the long run",
    paragraph("Take these sums in turn:"),
    equations(found.bounds.map(({ sum, rate }) => row(primed(sum), "==", rate))),
    paragraph(
      "In each, bound the gains by the sums before it, and compare with the one equation that is left. Then",
      provisoText(model, found.conditions),
      found.conditions.length > 0 ? "," : "",
    ),
    fragment("bounds", equations(limits)),
  );
}
