import { TIME, type Expr } from "../algebra/trees/expr.ts";
import { visit } from "../algebra/trees/walk.ts";
import { meaningOf } from "../analysis/workspace/formulas.ts";
import type { Model } from "../model/model.ts";
import { didYouMean } from "../model/names.ts";
import { readFormula } from "../read/formula/formula.ts";
import { refusal, wholeText } from "../read/places.ts";

/** Reads formulas of time and the model's names. The abbreviations that `derive` gave for this model count too. */
export function readFormulaTexts(model: Model, texts: readonly string[], parameters = model.parameters): Expr[] {
  const states = new Set(model.states);
  const known = new Set([TIME, ...states, ...parameters, ...model.definitions.keys()]);
  return texts.map((text) => {
    const place = wholeText(text, "formula");
    for (const name of text.match(/[A-Za-z_]\w*/g) ?? []) if (meaningOf(model, name)) known.add(name);
    const formula = readFormula(place, { known, states, matrices: false });
    visit(formula, (x) => {
      if (x.kind !== "symbol" || known.has(x.name)) return;
      throw refusal(
        `${x.name} is not a name of the model`,
        { ...place, span: x.span ?? place.span },
        didYouMean(x.name, known),
      );
    });
    return formula;
  });
}
