import { optimality } from "../../analysis/control/pontryagin.ts";
import type { Model } from "../../model/model.ts";
import { few, type Entry, type Show } from "../summary/entry.ts";

/** The optimal controls for the summary of `derive`. */
export function controlEntry(model: Model, show: Show): Entry {
  if (!model.control) return ["control", []];
  const found = optimality(model);
  if (found.failure) return ["control", [`undecided: ${found.reason}`]];
  const { laws, names, adjoints } = found.value;
  const conditions = laws.map(({ name, kind, optimal, provided, slope }) => {
    if (optimal) return `${name} = ${show(optimal)}${provided ? `, where ${show(provided)} > 0` : ""}`;
    if (kind === "idle") return `${name} has no effect`;
    if (kind === "concave") return `${name} is at whichever bound gives the better Hamiltonian`;
    if (kind === "implicit") return `${name} solves ${show(slope)} = 0 between its bounds`;
    return `${name} is bang-bang, with the switching function ${show(slope)}; singular arcs are not solved`;
  });
  const rates = Array.from(adjoints, ([state, rate]) => `${names.get(state)}' = ${show(rate)}`);
  return ["control", [...few(conditions), ...few(rates), "The results above hold the controls constant."]];
}
