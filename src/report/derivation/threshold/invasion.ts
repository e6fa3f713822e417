import { sym } from "../../../algebra/trees/expr.ts";
import { invasionNumbers, valueOfInvasion, type Invasion } from "../../../analysis/dynamics/criteria/invasion.ts";
import type { Model } from "../../../model/model.ts";
import { equations, fragment, matrix, paragraph, rounded, row, section, tex, text, type Blocks } from "../../tree.ts";
import { matrixSign } from "../notation.ts";
import { names } from "../prose.ts";

function invasionPart(model: Model, invasion: Invasion): Blocks {
  const { form, strain, formula } = invasion;
  const value = valueOfInvasion(model, invasion);
  const sign = tex`\mathcal{R}^{\mathrm{inv}}_{${sym(strain[0])}}`;
  const number = value === null ? [] : [["approx", rounded(value)] as const];
  const [F, V] = [matrixSign(model, "F"), matrixSign(model, "V")];
  return [
    paragraph(text`For ${names(strain)}, at the equilibrium without ${names(form.absent, "or")},`),
    !formula && [matrix(F, invasion.F), matrix(V, invasion.V)],
    fragment("invasion", equations([row(sign, "==", formula ?? tex`\rho(${F}${V}^{-1})`, ...number)])),
  ];
}

export function invasionSection(model: Model): Blocks {
  const all = invasionNumbers(model).value ?? [];
  if (all.length === 0) return undefined;
  return section(
    "Invasion numbers",
    paragraph(
      "The invasion number of a strain is its reproduction number at an equilibrium that lacks it. ",
      "Where that equilibrium exists, the strain grows from a few cases if its number is above 1, and declines if it is below.",
    ),
    all.map((invasion) => invasionPart(model, invasion)),
  );
}
