import { isZero, sym } from "../../../algebra/trees/expr.ts";
import { diseaseFree } from "../../../analysis/threshold/disease-free.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import type { Model } from "../../../model/model.ts";
import { equations, fragment, paragraph, row, section, text, type Blocks } from "../../tree.ts";
import { contagionBlocks } from "./contagions.ts";
import { missing, names, override, prose, valueStep } from "../prose.ts";

function state(model: Model): Blocks {
  const found = diseaseFree(model);
  if (found.failure) return missing(model, "formula for the disease-free state", found.failure.message);
  const { state: point, inference } = found.value;
  const empty = model.states.filter((name) => isZero(point.get(name)!));
  const rows = [...point].flatMap(([name, x]) => (isZero(x) ? [] : [row(sym(name), "==", x, ...valueStep(model, x))]));
  return [
    paragraph(prose(model, inference.text), rows.length > 0 ? " There" : " There every state is zero."),
    fragment(
      "dfe",
      rows.length > 0 && { ...equations(rows), compact: true },
      rows.length > 0 &&
        empty.length > 0 &&
        paragraph(text`and ${names(empty)} ${empty.length > 1 ? "are" : "is"} zero.`),
    ),
    override(inference),
  ];
}

export function diseaseFreeSection(model: Model): Blocks {
  const found = infected(model);
  if (found.failure) {
    return section(
      "Infection and the disease-free state",
      missing(model, "infected compartments found", found.failure.message),
      paragraph("The disease-free state, the reproduction number and the endemic equilibria all rest on them."),
      contagionBlocks(model),
    );
  }
  const { states, inference } = found.value;
  return section(
    "Infection and the disease-free state",
    paragraph(prose(model, inference.text), text` That gives ${names(states)}.`),
    override(inference),
    contagionBlocks(model),
    state(model),
  );
}
