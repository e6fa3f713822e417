// R0, the equilibria and a fit's estimates, as they stand beside the curves.
import type { EquilibriumList, FitEstimate, FitResult, Simulation } from "../../index.ts";
import { byId, headedTable, htmlElement, nameElement, numberText } from "../dom.ts";

export const remarkElements = (remarks: readonly string[]): HTMLElement[] =>
  remarks.map((remark) => htmlElement("p", { className: "remark" }, remark));

export function remarksOnCourse({ states, warnings }: Simulation, infected: readonly string[]): string[] {
  const isIdle = infected.length > 0 && infected.every((name) => states[name].every((value) => value === 0));
  return isIdle ? [...warnings, `Nobody is infected. Add a line such as ${infected.at(-1)}(0) = 1.`] : warnings;
}

export function showR0(value: number | undefined): void {
  const known = Number.isFinite(value) ? `= ${numberText(value!)}` : "has no value";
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
    ...states.map((name) => numberText(state[name])),
  ]);
  const none = rows.length + remarks.length === 0 && complete ? ["There is no isolated equilibrium."] : [];
  const table = rows.length > 0 ? [headedTable([["Equilibrium", "Locally", ...states.map(nameElement)], ...rows])] : [];
  byId("points").replaceChildren(...table);
  byId("point-remarks").replaceChildren(...remarkElements([...none, ...remarks]));
}

/**
 * Lets a box grow and not shrink, so that an equilibrium that vanishes does not pull the slider from under the pointer.
 * Gives the function that lets it shrink once.
 */
export function growOnly(box: HTMLElement): () => void {
  new ResizeObserver(([{ contentRect }]) => box.style.setProperty("min-height", `${contentRect.height}px`)).observe(
    box,
  );
  return () => box.style.removeProperty("min-height");
}

function intervalText({ interval, identifiable, limit }: FitEstimate): string {
  if (!identifiable) return "not identifiable";
  const ends = interval?.map((end) => (end === null ? "no limit found" : numberText(end))).join(" to ") ?? "none";
  return limit ? `${ends}; the best fit is at ${limit === "bound" ? "a bound" : "infinity"}` : ends;
}

/** The picture is an image, in which nothing can run. */
export function fitElements(result: FitResult, svg: string): HTMLElement[] {
  const { converged, logLikelihood, AIC, starts, warnings } = result;
  const rows = Object.entries({ ...result.estimates, ...result.combinations }).map(([name, estimate]) => [
    nameElement(name),
    numberText(estimate.value),
    intervalText(estimate),
  ]);
  const outcome = converged ? "✓ The search converged." : "✗ The search did not converge.";
  const figures = `The log-likelihood is ${numberText(logLikelihood, 6)} and the AIC ${numberText(AIC, 6)}.`;
  const agreement = `Of ${starts.tried} starts, ${starts.agreeing} ended here. The sliders were set to the estimates.`;
  return [
    htmlElement("p", {}, htmlElement("strong", {}, outcome), ` ${figures} ${agreement}`),
    htmlElement(
      "div",
      { className: "scroll" },
      headedTable([["Parameter", "Estimate", "95% profile interval"], ...rows]),
    ),
    ...remarkElements(warnings.map((warning) => `Warning: ${warning}`)),
    htmlElement("img", {
      src: `data:image/svg+xml,${encodeURIComponent(svg)}`,
      alt: "The data with the fitted curve, the residuals and the profiles of the likelihood",
    }),
  ];
}
