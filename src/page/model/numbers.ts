// R0, the equilibria and a fit's estimates, as they stand beside the curves.
import type { EquilibriumList, FitEstimate, FitResult } from "../../index.ts";
import { byId, headedTable, htmlElement, nameElement, shortNumber } from "../dom.ts";

export const remarkElements = (remarks: readonly string[]): HTMLElement[] =>
  remarks.map((remark) => htmlElement("p", { className: "remark" }, remark));

export function showR0(value: number | undefined): void {
  const known = Number.isFinite(value) ? `= ${shortNumber(value!)}` : "has no value";
  byId("R0").textContent = value === undefined ? "is not derived" : known;
}

function stabilityText(stable: boolean | null): string {
  if (stable === null) return "undecided";
  return stable ? "● stable" : "○ unstable";
}

export function showEquilibria({ points, complete, remarks }: EquilibriumList): void {
  const states = Object.keys(points[0]?.state ?? {});
  const rows = points.map(({ state, infected, stable }) => [
    infected ? "Endemic" : "No infection",
    stabilityText(stable),
    ...states.map((name) => shortNumber(state[name])),
  ]);
  const table = rows.length > 0 ? [headedTable([["Equilibrium", "Locally", ...states.map(nameElement)], ...rows])] : [];
  const none = rows.length === 0 && complete ? ["There is no isolated equilibrium."] : [];
  byId("equilibria").replaceChildren(...table, ...remarkElements([...none, ...remarks]));
}

function intervalText({ interval, identifiable, limit }: FitEstimate): string {
  if (!identifiable) return "not identifiable";
  const ends = interval?.map((end) => (end === null ? "no limit found" : shortNumber(end))).join(" to ") ?? "none";
  return limit ? `${ends}; the best fit is at ${limit === "bound" ? "a bound" : "infinity"}` : ends;
}

/** The picture is an image, in which nothing can run. */
export function fitElements(result: FitResult, svg: string): HTMLElement[] {
  const { converged, logLikelihood, AIC, starts, warnings } = result;
  const rows = Object.entries({ ...result.estimates, ...result.combinations }).map(([name, estimate]) => [
    nameElement(name),
    shortNumber(estimate.value),
    intervalText(estimate),
  ]);
  const outcome = converged ? "✓ The search converged." : "✗ The search did not converge.";
  const figures = `The log-likelihood is ${shortNumber(logLikelihood, 6)} and the AIC ${shortNumber(AIC, 6)}.`;
  const agreement = `${starts.agreeing} of ${starts.tried} starts ended here. The sliders now have the estimates.`;
  return [
    htmlElement("p", {}, htmlElement("strong", {}, outcome), ` ${figures} ${agreement}`),
    headedTable([["Parameter", "Estimate", "95% profile interval"], ...rows]),
    ...remarkElements(warnings.map((warning) => `! ${warning}`)),
    htmlElement("img", {
      src: `data:image/svg+xml,${encodeURIComponent(svg)}`,
      alt: "The data with the fitted curve, the residuals and the profiles of the likelihood",
    }),
  ];
}
