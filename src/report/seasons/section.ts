// The periodic threshold in the document.
import { hasFeature } from "../../model/features.ts";
import type { Model } from "../../model/model.ts";
import { matrixSign, reproductionSign } from "../derivation/notation.ts";
import { missing } from "../derivation/prose.ts";
import { reference } from "../references.ts";
import { equation, equations, fragment, paragraph, rounded, row, section, table, tex, text } from "../tree.ts";
import type { Blocks, Formula, Text } from "../tree.ts";
import { fateOf, seasonsOf, type Seasons } from "./seasons.ts";

const BACAER_2006 = reference(
  "Bacaër and Guernaoui",
  2006,
  "Bacaër, N. and Guernaoui, S.",
  "The epidemic threshold of vector-borne diseases with seasonality. Journal of Mathematical Biology 53, 421–436.",
);
const WANG_ZHAO_2008 = reference(
  "Wang and Zhao",
  2008,
  "Wang, W. and Zhao, X.-Q.",
  "Threshold dynamics for compartmental epidemic models in periodic environments. Journal of Dynamics and " +
    "Differential Equations 20, 699–717.",
);

const PERIODIC = tex`\mathcal{R}_{\mathrm{per}}`;

/** What leads the first page. */
export function seasonsHeadline(model: Model, seasons: Seasons): Blocks {
  if (!seasons?.value) return undefined;
  const { R0, period, averagedR0 } = seasons.value;
  const averaged =
    averagedR0 === null ? "" : text`The rates averaged over a period would give ${rounded(averagedR0)}. `;
  return [
    paragraph(
      text`The model repeats with the period ${rounded(period)}. Its threshold is the periodic reproduction number`,
    ),
    equations([row(PERIODIC, "approx", rounded(R0))]),
    paragraph(
      text`So ${fateOf(seasons.value)}. ${averaged}What follows on ${reproductionSign(model)} is for rates that are held constant.`,
    ),
  ];
}

export async function seasonsSection(model: Model): Promise<Blocks> {
  const seasons = await seasonsOf(model);
  if (!seasons) return undefined;
  if (seasons.failure) return missing(model, "periodic reproduction number", seasons.failure.message);
  const { R0, period, averagedR0, growthRate } = seasons.value;
  const [F, V] = [matrixSign(model, "F"), matrixSign(model, "V")];
  const [z, divisor] = [tex`\mathsf{z}`, tex`\mathsf{r}`];
  const pulses = hasFeature(model, "a repeating change")
    ? text` At each pulse ${z} is multiplied by the Jacobian of the change.`
    : "";
  const numbers: [Text, number | null][] = [
    ["Period", period],
    [text`Periodic reproduction number ${PERIODIC}`, R0],
    [text`Spectral radius of ${tex`${F}${V}^{-1}`} for the mean ${F} and ${V}`, averagedR0],
    ["Mean growth rate of a few cases", growthRate],
  ];
  const rows = numbers.flatMap(([label, value]): [Text, Formula][] =>
    value === null ? [] : [[label, rounded(value)]],
  );
  return section(
    "The periodic reproduction number",
    paragraph(
      text`Along the periodic solution without infection, the matrices of new infections and of transitions are periodic
      functions ${tex`${F}(t)`} and ${tex`${V}(t)`}. For a divisor ${tex`${divisor} > 0`}, consider the linear system`,
    ),
    equation(tex`${z}'`, tex`\left(\frac{${F}(t)}{${divisor}} - ${V}(t)\right) ${z}`),
    paragraph(
      text`for the infected.${pulses} The periodic reproduction number of ${BACAER_2006} is the divisor for which the
      largest Floquet multiplier of this system is 1, and the solution without infection is locally stable where it is
      below 1 and unstable where it is above, as ${WANG_ZHAO_2008} show for continuous rates. The numbers come from
      numerical integration over one period. The growth rate is the logarithm of the multiplier at
      ${tex`${divisor} = 1`}, over the period.`,
    ),
    fragment("periodic", table([], rows, "lr")),
  );
}
