import type { Model } from "../../model/model.ts";
import type { PlotRequest, Subject } from "../../model/studies/plot.ts";
import { rounded, tex } from "../tree.ts";
import type { Label } from "./chart.ts";
import { joinLabels, outputLabel, quantityLabel, settingLabel } from "./labels.ts";
import { startOf } from "../../model/time/calendar.ts";

const MOST_NAMES = 6;

function describe(model: Model, subject: Subject): Label {
  const formulas = "formulas" in subject ? subject.formulas : [subject.formula];
  const names = formulas.map((x): Label => {
    const label = outputLabel(model, x);
    return typeof label[0] === "string" ? ["the ", ...label] : label;
  });
  const separatorBefore = (i: number): string => (i === names.length - 1 ? " and " : ", ");
  const listed = names.flatMap((name, i) => [i === 0 ? "" : separatorBefore(i), ...name]);
  const what = names.length > MOST_NAMES ? [`${names.length} quantities`] : listed;
  switch (subject.kind) {
    case "time":
      return ["The course of ", ...what, " in time"];
    case "phase":
      return ["Phase plane of ", ...what, " against ", ...outputLabel(model, subject.against)];
    case "scan":
      return ["Dependence of ", ...what, " on ", quantityLabel(model, subject.over.name)];
    case "map": {
      const [first, second] = subject.over.map(({ name }) => quantityLabel(model, name));
      return ["Dependence of ", ...what, " on ", first, " and ", second];
    }
    case "prcc":
      return ["Partial rank correlation of each parameter with ", ...what];
    case "bands":
      return ["Quantiles of ", ...what, " at each time"];
    case "prcc in time":
      return ["Partial rank correlation of each parameter with ", ...what, " at each time"];
    case "equilibria":
      return ["Bifurcation diagram of ", ...what, " against ", quantityLabel(model, subject.over.name)];
  }
}

/** A plot's caption, or else what it shows, and then those of its settings that the picture does not tell. */
export function captionOf(model: Model, { caption, subject, scenarios, settings, until, every }: PlotRequest): Label {
  const facts = joinLabels([
    scenarios !== "all" && scenarios.length === 1 ? [`scenario ${scenarios[0]}`] : [],
    ...Array.from(settings, ([name, value]) => [settingLabel(model, name, value)]),
    until === undefined || ["time", "bands", "prcc in time"].includes(subject.kind)
      ? []
      : [tex`${rounded(startOf(model))} \leq t \leq ${rounded(until)}`],
    every === undefined ? [] : ["at intervals of ", tex`${rounded(every)}`],
    "samples" in subject ? [`${subject.samples} Latin hypercube samples, seed ${subject.seed}`] : [],
  ]);
  const opening = caption ? [caption.replace(/\.$/, "")] : describe(model, subject);
  return [...opening, ...(facts.length ? [" (", ...facts, ")"] : []), "."];
}
