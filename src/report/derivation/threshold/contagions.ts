import { infectedLine } from "../../../analysis/structure/infected.ts";
import { contagionsOf, type Contagion } from "../../../analysis/threshold/rival-contagions.ts";
import type { Model } from "../../../model/model.ts";
import { code, equation, paragraph, rounded, tex, text, type Blocks, type Text } from "../../tree.ts";
import { counted, names, prose } from "../prose.ts";

function invasion(model: Model, { infected, taken, formula, value, failure }: Contagion): Blocks {
  const choice = taken ? "which is taken here" : text`which the line ${code(infectedLine(infected))} chooses`;
  const opening = text`For ${names(infected)}, ${choice}, the number`;
  if (failure) return paragraph(opening, " is undecided: ", prose(model, failure.message), ".");
  const number = value === null ? "" : text` is ${tex`${rounded(value)}`} at the given values, and`;
  if (!formula) return paragraph(opening, number, " has no closed form that was found.");
  return [paragraph(opening, number, " has the formula"), equation(tex`\mathcal{R}_{\mathrm{inv}}`, formula)];
}

/** A sentence on each contagion that is not taken, for the table of results. */
export function contagionFindings(model: Model): Text[] {
  const rivals = contagionsOf(model).filter(({ taken }) => !taken);
  return rivals.map(({ infected, value }) => [
    text`The equations allow ${names(infected)} as the infection too.`,
    value === null ? "" : text` Its invasion number is ${tex`${rounded(value)}`}.`,
  ]);
}

/** The invasion number of each possible contagion, where there are several. */
export function contagionBlocks(model: Model): Blocks {
  const all = contagionsOf(model);
  if (all.length === 0) return undefined;
  return [
    paragraph(
      text`The equations allow ${counted(all.length, "contagion")}. Each has an invasion number, which is its reproduction
        number at the state where the rest of the model settles without it.`,
    ),
    all.map((contagion) => invasion(model, contagion)),
  ];
}
