import { caveatsOnGrowth, growthFormula, growthRate } from "../../../analysis/dynamics/criteria/growth-rate.ts";
import { hasFeature } from "../../../model/features.ts";
import type { Model } from "../../../model/model.ts";
import { equations, paragraph, rounded, row, section, tex, text, type Blocks } from "../../tree.ts";
import { matrixSign, ownNames } from "../notation.ts";
import { valueStep } from "../prose.ts";

/** The growth rate and the doubling time. A model with a delay has its growth rate on the first page. */
export function growthSection(model: Model): Blocks {
  const [formula, rate] = [growthFormula(model).value, growthRate(model).value];
  if (hasFeature(model, "a delay") || (!formula && rate === null)) return undefined;
  const r = ownNames(model).has("r") ? tex`r_{\mathrm{growth}}` : tex`r`;
  const matrix = tex`${matrixSign(model, "F")} - ${matrixSign(model, "V")}`;
  const time = rate
    ? tex`\ln 2/${rate > 0 ? r : tex`|${r}|`} \approx ${rounded(Math.LN2 / Math.abs(rate))}`
    : undefined;
  return section(
    "The growth rate",
    paragraph(
      text`Near the disease-free state new cases grow as ${tex`e^{${r} t}`}, where ${r} is the leading eigenvalue of
        ${matrix} over the compartments through which infection passes on.`,
      formula || rate === null
        ? ""
        : text` It is computed numerically, and is ${tex`${rounded(rate)}`} at the given values.`,
    ),
    formula ? equations([row(r, "==", formula, ...valueStep(model, formula))]) : undefined,
    paragraph(
      time
        ? text`The ${rate! > 0 ? "doubling" : "halving"} time is ${time}.`
        : text`Where ${tex`${r} > 0`}, the doubling time is ${tex`\ln 2/${r}`}.`,
      caveatsOnGrowth(model).map((caveat) => ` ${caveat}`),
    ),
  );
}
