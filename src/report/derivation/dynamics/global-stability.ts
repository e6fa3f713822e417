import { sym } from "../../../algebra/trees/expr.ts";
import { lyapunov, type Lyapunov } from "../../../analysis/dynamics/criteria/lyapunov.ts";
import { theorems } from "../../../analysis/theorems/theorems.ts";
import type { Model } from "../../../model/model.ts";
import { OBSTACLES, type Obstacle } from "../../../analysis/dynamics/global-stability.ts";
import { SHUAI_2013 } from "../../references.ts";
import { equations, fragment, paragraph, row, section, series, tex, text, verdict } from "../../tree.ts";
import type { Blocks, Text } from "../../tree.ts";

import { matrixSign, reproductionSign } from "../notation.ts";
import { belowOne, pointText, provisosText, restsOn } from "../proofs.ts";
import type { Headline } from "../results.ts";

function regionText({ region }: Lyapunov): Text {
  if (region.length > 6) return "no state is negative, and no total or uninfected state is above its bound";
  const bounds = region.map(
    ({ formula, bound, isConserved }) => tex`${formula} ${isConserved ? "=" : "\\leq"} ${bound}`,
  );
  return series(["no state is negative", ...bounds]);
}

function obstacleText(obstacle: Obstacle): string {
  if (obstacle === "negative gap") return "an entry is negative in part of the region";
  return obstacle === "open gap" ? "it is not proved that every entry is nonnegative" : OBSTACLES[obstacle];
}

/** The function is not named like a state in it, such as a latent class L. */
const functionLetter = ({ states }: Model): string => ["L", "U", "Y"].find((x) => !states.includes(x)) ?? "L";

/** The linear Lyapunov function, and its derivative. */
export function linearLyapunov(model: Model, found: Lyapunov): [lead: Blocks, formulas: Blocks] {
  const [R0, F, V] = [reproductionSign(model), matrixSign(model, "F"), matrixSign(model, "V")];
  const [x, f, c, L] = ["x", "f", "c", functionLetter(model)].map((letter) => tex`\mathsf{${letter}}`);
  return [
    paragraph(
      text`Let ${c} be a nonnegative left eigenvector of ${tex`${F}${V}^{-1}`} for the eigenvalue ${R0}. For independent strains, add up one such vector for each strain and its own number. Then`,
    ),
    equations([
      row(L, "==", tex`${c}^{\top}${x}`, ...(found.function ? [["==", found.function] as const] : [])),
      row(tex`${L}'`, "<=", tex`(${R0} - 1)\,${c}^{\top}${V}${x} - ${c}^{\top}${f}`),
    ]),
  ];
}

const isReplaced = (model: Model): boolean => theorems(model).dfeGlobal.verdict !== "open";

/** Only where no theorem on the disease-free state is proved or refuted. */
export const lyapunovSection = (model: Model): Blocks => !isReplaced(model) && comparisonSection(model);

/** Where a theorem takes its place in the document, the section still gives its fragments, which papers may `\input`. */
export const replacedLyapunovSection = (model: Model): Blocks => isReplaced(model) && comparisonSection(model);

function comparisonSection(model: Model): Blocks {
  const found = lyapunov(model).value;
  if (!found) return undefined;
  const [lead, formulas] = linearLyapunov(model, found);
  const [R0, F, V] = [reproductionSign(model), matrixSign(model, "F"), matrixSign(model, "V")];
  const [x, f, L] = ["x", "f", functionLetter(model)].map((letter) => tex`\mathsf{${letter}}`);
  const claim =
    found.verdict === "globally stable"
      ? "every solution in it tends to the disease-free state"
      : "the infection dies out in it";
  return section(
    "Global stability of the disease-free state",
    paragraph(
      text`Write the infected equations as ${tex`${x}' = (${F} - ${V})${x} - ${f}`}, as ${SHUAI_2013} do.`,
      found.shortfall.size > 0 ? text` The nonzero entries of ${f} are` : "",
    ),
    found.shortfall.size > 0 &&
      equations(Array.from(found.shortfall, ([state, gap]) => row(tex`${f}_{${sym(state)}}`, "==", gap))),
    lead,
    fragment("lyapunov", formulas),
    found.verdict === "not proved"
      ? verdict(
          "open",
          "Not proved",
          text`${L} is a Lyapunov function for ${belowOne(R0)} only on an invariant region where ${tex`${f} \geq 0`}, and ${obstacleText(found.obstacle!)}`,
          found.point ? text`, as where ${pointText(found.point)}` : "",
          ". This does not show that the state fails to attract.",
        )
      : verdict(
          "good",
          "Proved",
          text`The region where ${regionText(found)} is positively invariant, and ${tex`${f} \geq 0`} there. So if ${belowOne(R0)}, ${claim}.`,
          found.obstacle ? text` That the other states converge is not proved: ${obstacleText(found.obstacle)}.` : "",
          restsOn(model, found.uses),
        ),
  );
}

export function globalFindings(model: Model): Headline[] {
  const found = lyapunov(model).value;
  if (!found || found.verdict === "not proved" || isReplaced(model)) return [];
  const claim = found.verdict === "globally stable" ? "the disease-free state attracts" : "the infection dies out in";
  const sentence = text`If ${belowOne(reproductionSign(model))}, ${claim} the whole invariant region.`;
  return [["Global stability", [sentence, provisosText(model, found.uses)]]];
}
