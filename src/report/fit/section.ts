// The document's section on a fit.
import { OBSERVED_AS, type Observation } from "../../model/studies/fitting.ts";
import type { Model } from "../../model/model.ts";
import type { FitResult } from "../../study/fit/fit.ts";
import { chartToPgf } from "../plot/pgf.ts";
import {
  code,
  figure,
  fragment,
  list,
  paragraph,
  rounded,
  section,
  series,
  table,
  text,
  verdict,
  type Blocks,
  type Text,
} from "../tree.ts";
import { estimateLabel, fitCharts, type ShownFit } from "./charts.ts";
import { allEstimates, remarkOn } from "./tables.ts";

const DISTRIBUTIONS: Record<Observation["distribution"], string> = {
  normal: "normal",
  lognormal: "lognormal",
  poisson: "Poisson",
  negative_binomial: "negative binomial",
  binomial: "binomial",
};
const ARGUMENTS = {
  mean: "mean",
  median: "median",
  sd: "standard deviation",
  k: "dispersion",
  trials: "number of trials",
  chance: "probability",
};

function observationText({ column, distribution, args }: Observation, { series: fitted }: FitResult): Text {
  const { sd, observed } = fitted[column];
  const given = [...args, ...(sd === undefined ? [] : [rounded(sd, 4)])].map(
    (x, i) => text`${ARGUMENTS[OBSERVED_AS[distribution][i]]} ${x}`,
  );
  const count = observed.filter((y) => y !== null).length;
  return text`The ${count} values of ${code(column)} are taken as independent and ${DISTRIBUTIONS[distribution]}, with ${series(given)}.`;
}

function estimatesTable(model: Model, result: ShownFit): Blocks {
  const end = (x: number | null): Text => (x === null ? "no limit found" : rounded(x, 4));
  const rows = allEstimates(result).map(([name, estimate]) => {
    const { value, standardError, interval } = estimate;
    const error = standardError === undefined ? remarkOn(estimate) : rounded(standardError, 2);
    return [
      estimateLabel(model, result, name),
      rounded(value, 4),
      error,
      interval ? text`${end(interval[0])} to ${end(interval[1])}` : "",
    ];
  });
  return fragment("estimates", table(["", "Estimate", "Standard error", "95% interval"], rows, "lrrr"));
}

export function fitSection(model: Model, { fit }: { readonly fit?: ShownFit }): Blocks {
  if (!fit || !model.fitting) return [];
  const figures = fitCharts(model, fit).map(({ chart, caption }, i) => {
    const svg = async (): Promise<string> => (await import("../plot/svg.ts")).chartToSvg(chart);
    return fragment(`fit-plot-${i + 1}`, figure({ svg, tikz: chartToPgf(chart), caption }));
  });
  return section(
    "The fit to data",
    paragraph("The values in this document were fitted by maximum likelihood."),
    list(model.fitting.observations.map((observation) => observationText(observation, fit))),
    paragraph(
      text`Of ${fit.starts.tried} searches, ${fit.starts.agreeing} ended at the best log-likelihood, ${rounded(fit.logLikelihood)}. The AIC is
      ${rounded(fit.AIC)}. Standard errors are from the observed information, and intervals from the profile likelihood.`,
    ),
    estimatesTable(model, fit),
    fit.warnings.map((warning) => verdict("open", "Caution", `${warning.replace(/\.$/, "")}.`)),
    figures,
  );
}
