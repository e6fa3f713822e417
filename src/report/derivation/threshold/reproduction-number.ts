import { sym, type Expr } from "../../../algebra/trees/expr.ts";
import { numeric } from "../../../analysis/workspace/evaluation.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import { reproductionNumber, type InfectionBlock as Strain } from "../../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../../model/model.ts";
import { DIEKMANN_1990 } from "../../references.ts";
import {
  displayed,
  equations,
  fragment,
  paragraph,
  rounded,
  row,
  section,
  table,
  tex,
  text,
  verdict,
} from "../../tree.ts";
import type { Blocks, Formula, Row, Text } from "../../tree.ts";
import { matrixSign, ownNames, reproductionSign } from "../notation.ts";
import { counted, missing, names, prose, valueStep } from "../prose.ts";
import { caveatsOnR0, formulaMissesRadius, valueOfR0 } from "../../../analysis/threshold/r0-value.ts";
import { relatedNumbers, valueOfRelated, type RelatedNumber } from "../../../analysis/threshold/related-numbers.ts";
import { notableInitialRt } from "../../../analysis/threshold/effective-number.ts";

const MOST_STRAINS_WITH_ROUTES = 4;

const stated = (model: Model, symbol: Expr, formula: Expr): Row =>
  row(symbol, "==", formula, ...valueStep(model, formula));

/** R0 and the numbers of its strains, each with its formula and, where that is the same, its value. */
export function reproductionRows(model: Model): Row[] {
  const found = reproductionNumber(model).value;
  if (!found) return [];
  const { symbol, formula, blocks } = found;
  const strains =
    blocks.length > 1 ? blocks.flatMap((b) => (b.formula ? [stated(model, b.symbol, b.formula)] : [])) : [];
  if (!formula) return strains;
  return [formulaMissesRadius(model) ? row(symbol, "==", formula) : stated(model, symbol, formula), ...strains];
}

function routesOf(model: Model, { routes, symbol }: Strain): Blocks {
  if (routes.length < 2) return undefined;
  const values = routes.map(({ term }) => numeric(model, term));
  const total = values.reduce((sum, value) => sum + value, 0);
  const hasShares = total > 0 && Number.isFinite(total) && values.every((value) => value >= 0);
  const rows = routes.map(({ state, term }, i): Text[] => [
    sym(state),
    routes.length > 12 ? term : displayed(term),
    ...(hasShares ? [rounded(values[i], 4), `${(Number((values[i] / total).toPrecision(10)) * 100).toFixed(1)}%`] : []),
  ]);
  return [
    paragraph(
      text`${symbol} is a sum over ${counted(routes.length, "route")} of infection. Each term counts the infections that a
        case causes while in one compartment.`,
    ),
    table(["Route", "Term", ...(hasShares ? ["Value", "Share"] : [])], rows, "lllr"),
  ];
}

function shape(model: Model, blocks: readonly Strain[]): Text {
  const K = matrixSign(model, "K");
  if (blocks.length > 1) {
    return text`${K} splits into ${counted(blocks.length, "part")} that spread on their own, through
      ${blocks.slice(0, 6).map(({ states }, i) => [i > 0 ? " and through " : "", names(states)])}${blocks.length > 6 ? ", and so on" : ""}.
      The largest of their numbers decides.`;
  }
  const order = blocks[0]?.radius?.order ?? 1;
  if (order === 1) return "";
  return text`Infection returns to where it began only after ${counted(order, "generation")}, which gives the root.
    Some authors count the whole cycle and report ${tex`${reproductionSign(model)}^{${order}}`}, which has the same threshold.`;
}

/** The number at the start, where it is worth saying. */
export function startSentence(model: Model): Text | undefined {
  const start = notableInitialRt(model);
  if (start === undefined) return undefined;
  const contrast = valueOfR0(model) === null ? "" : " They are far from the disease-free state.";
  return text`The reproduction number at the initial values is ${tex`${rounded(start)}`}.${contrast}`;
}

function atStart(model: Model): Blocks {
  const sentence = startSentence(model);
  const how = " It is the spectral radius of the same matrix, with the rates for each head as they are at the start.";
  if (!sentence) return undefined;
  return paragraph(sentence, how, " Whether the outbreak grows at first depends on this number.");
}

export const RELATED_TITLES: Record<RelatedNumber["kind"], string> = {
  share: "For the share",
  otherSplit: "Other split",
  invasion: "Invasion",
};

const RELATED_SIGNS: Record<RelatedNumber["kind"], Formula> = {
  share: tex`\mathcal{R}_{\mathrm{share}}`,
  otherSplit: tex`\mathcal{R}_{\mathrm{alt}}`,
  invasion: tex`\mathcal{R}_{\mathrm{inv}}`,
};

function related(model: Model, one: RelatedNumber): Blocks {
  const opening = text`The number ${prose(model, one.meaning)}`;
  if (one.formula) {
    const stating = row(RELATED_SIGNS[one.kind], "==", one.formula, ...valueStep(model, one.formula));
    return [paragraph(opening, " is"), equations([stating])];
  }
  const value = valueOfRelated(model, one);
  const number = value === null ? "" : text` At the given values it is ${tex`${rounded(value)}`}.`;
  return paragraph(opening, " has no closed form that was found.", number);
}

export function reproductionSection(model: Model): Blocks {
  if (!infected(model).value) return undefined;
  const title = "The basic reproduction number";
  const found = reproductionNumber(model);
  const others = [atStart(model), relatedNumbers(model).map((one) => related(model, one))];
  if (found.failure) return section(title, missing(model, "reproduction number", found.failure.message), others);
  const { formula, blocks } = found.value;
  const [value, caveats] = [valueOfR0(model), caveatsOnR0(model)];
  const R0 = reproductionSign(model);
  const number = value === null ? "" : text` At the given values, ${tex`${R0} \approx ${rounded(value)}`}.`;
  const rows = reproductionRows(model);
  return section(
    title,
    paragraph(
      text`${R0} is the spectral radius of the next-generation matrix, after ${DIEKMANN_1990}. `,
      ownNames(model).has("R_0") ? text`It is not written ${tex`R_0`}, which the model uses. ` : "",
      shape(model, blocks),
      formula ? "" : [" No closed form for it was found, so it is computed numerically.", number],
    ),
    fragment("R0", equations(rows)),
    formula && rows[0].steps.length === 1 && value !== null && paragraph(number),
    model.calibration &&
      paragraph(
        text`The value of ${sym(model.calibration.parameter)} was solved for so that ${R0} is ${model.calibration.target}${model.calibration.baseline ? " without the scenario" : ""}.`,
      ),
    caveats.map((caveat) => verdict("open", "Caution", prose(model, caveat))),
    blocks.length <= MOST_STRAINS_WITH_ROUTES && blocks.map((block) => routesOf(model, block)),
    others,
  );
}
