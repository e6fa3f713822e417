import { sym } from "../../../algebra/trees/expr.ts";
import type { Certificate } from "../../../algebra/matrices/lozinskii.ts";
import {
  liWangAtValues,
  liWangInequalities,
  type Dominance,
  type LiWangInequalities,
} from "../../../analysis/dynamics/criteria/li-wang.ts";
import type { ClosedForm } from "../../../analysis/equilibria/closed-form.ts";
import { theorems } from "../../../analysis/theorems/theorems.ts";
import { isSettledByTheorem } from "./stability.ts";
import type { Model } from "../../../model/model.ts";
import { LI_WANG_1998 } from "../../references.ts";
import { commas, equations, paragraph, rounded, row, section, table, tex, text, verdict } from "../../tree.ts";
import type { Blocks, Formula, Text } from "../../tree.ts";
import { matrixSign } from "../notation.ts";
import { cleanValue } from "../numbers.ts";
import { filled, restsOn, standingText, valueCell } from "../proofs.ts";
import { starred, titleOf, valuesAt } from "./at-equilibrium.ts";
import { labelsOf, stabilityWord } from "./equilibria.ts";

const measureSign = (norm: Certificate["norm"]): Formula => tex`\mathrm{m}_{${norm === "infinity" ? "\\infty" : norm}}`;

function signRemark(model: Model, determinant: LiWangInequalities["determinant"]): Text {
  const when = standingText(model, determinant);
  return ["proved", "never"].includes(determinant.standing) ? text`(${when} positive)` : text`(positive ${when})`;
}

function inequalities(
  model: Model,
  { at, determinant, rows, columns, certifies, uses }: LiWangInequalities,
  isOnly: boolean,
): Blocks {
  const point = at === "disease-free" ? new Map<string, number>() : valuesAt(model, at);
  const cells = (kind: string, lines: readonly Dominance[]): Text[][] =>
    lines.map((line, i) => [
      i === 0 ? kind : " ",
      commas(line.pair.map(sym)),
      starred(model, at === "disease-free" ? undefined : at, line.formula),
      line.standing === "open" ? "a condition" : standingText(model, line),
      point ? valueCell(model, line.formula, point) : "",
    ]);
  const value = determinant.formula && point ? cleanValue(model, determinant.formula, point) : NaN;
  return section(
    at === "disease-free" ? "At the disease-free state" : titleOf(at, isOnly),
    determinant.formula && paragraph("The determinant, which must be positive, is"),
    determinant.formula &&
      equations([
        {
          ...row(
            tex`\det(-${matrixSign(model, "J")})`,
            "==",
            starred(model, at === "disease-free" ? undefined : at, determinant.formula),
            ...(Number.isFinite(value) && value !== 0 ? [["approx", rounded(value, 4)] as const] : []),
          ),
          remark: determinant.standing === "open" ? undefined : signRemark(model, determinant),
        },
      ]),
    paragraph("Each pair of states has a row and a column in the compound, with these sums."),
    table(
      ...filled(
        ["", "Pair", "Must be negative", "Holds", "Value"],
        [...cells("Rows", rows), ...cells("Columns", columns)],
        "llllr",
      ),
    ),
    certifies &&
      verdict("good", "Proved", "The criterion holds wherever this equilibrium exists.", restsOn(model, uses)),
  );
}

function atValues(model: Model): Blocks {
  const all = liWangAtValues(model).value ?? [];
  if (all.length === 0) return undefined;
  const labels = labelsOf(all.map(({ equilibrium }) => equilibrium));
  const rows = all.map(({ determinant, measures, verdict: found, equilibrium }, i): Text[] => [
    labels[i],
    rounded(determinant, 4),
    ...[measures[1], measures[2], measures.infinity].map((x, _, three) =>
      rounded(Math.abs(x) <= 1e-13 * Math.max(...three.map(Math.abs)) ? 0 : x, 4),
    ),
    found,
    stabilityWord(equilibrium),
  ]);
  const certificates = all.flatMap(({ certificate }, i) => {
    if (!certificate || certificate.scaling.every((x) => x === 1)) return [];
    const { norm, scaling, measure } = certificate;
    const diagonal =
      scaling.length <= 21
        ? text` with the diagonal ${scaling.map((x, k) => [k > 0 ? ", " : "", rounded(x, 15)])}`
        : "";
    return [
      paragraph(
        text`${labels[i]}: a scaling of the compound${diagonal} gives ${tex`${measureSign(norm)} \approx ${rounded(measure, 3)}`}, which proves stability.`,
      ),
    ];
  });
  const hasGap = all.some(({ verdict: found, equilibrium }) => found === "inconclusive" && equilibrium.stable);
  return section(
    "At the given values",
    paragraph(
      "The table gives the three measures of the compound without scaling, and the criterion’s verdict beside that of the eigenvalues.",
    ),
    table(
      [
        "Equilibrium",
        tex`\det(-${matrixSign(model, "J")})`,
        ...(["1", "2", "infinity"] as const).map(measureSign),
        "Criterion",
        "Eigenvalues",
      ],
      rows,
      "lrrrrll",
    ),
    certificates,
    hasGap &&
      paragraph(
        "Where the criterion is inconclusive for a stable equilibrium, no diagonal scaling was found that makes one of the three measures negative.",
      ),
  );
}

export function liWangSection(model: Model): Blocks {
  // The inequalities are only sufficient, and are left out where the stability that they would give is proved.
  const isSettled = ({ at }: { at: ClosedForm | "disease-free" }): boolean =>
    at === "disease-free" ? theorems(model).dfeGlobal.verdict === "proved" : isSettledByTheorem(model, at);
  const general = (liWangInequalities(model).value ?? []).filter((one) => !isSettled(one));
  const numbers = atValues(model);
  const J = matrixSign(model, "J");
  if (general.length === 0 && !numbers) return undefined;
  return section(
    "The Li–Wang criterion",
    paragraph(
      text`A matrix ${J} is stable if and only if ${tex`\det(-${J}) > 0`} and ${tex`\mathrm{m}(${J}^{[2]}) < 0`} for some `,
      text`Lozinskiĭ measure ${tex`\mathrm{m}`}, by ${LI_WANG_1998}. The measures ${measureSign("infinity")} and ${measureSign("1")} are the largest sum, `,
      "over a row or a column, of the diagonal entry and the absolute values of the others. So it is enough that all rows, or all columns, have a negative sum. ",
      "A measure that is not negative says nothing against stability.",
    ),
    numbers,
    general.map((one) => inequalities(model, one, general.length <= 2)),
  );
}
