import { contagionsOf } from "../../analysis/threshold/rival-contagions.ts";
import { plainText } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { digits, type Entry, type Show } from "./entry.ts";

/** The invasion number of each possible contagion, where there are several. */
export function contagionEntry(model: Model, show: Show): Entry {
  const lines = contagionsOf(model).map(({ infected, taken, formula, value, failure }) => {
    const forms = [...(formula ? [show(formula)] : []), ...(value === null ? [] : [digits(value)])];
    const number = failure ? `undecided: ${plainText(failure.message)}` : forms.join(" = ") || "no closed form";
    return `  ${infected.join(", ")}${taken ? " (taken)" : ""}: ${number}`;
  });
  const heading = "More than one is possible. The invasion number of each, where the rest has settled without it:";
  return ["contagions", lines.length > 0 ? [heading, ...lines] : []];
}
