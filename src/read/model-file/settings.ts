import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { didYouMean } from "../../model/names.ts";
import { readFormula } from "../formula/formula.ts";
import { namesWithTime } from "./outputs.ts";
import { after, refusal, wholeText } from "../places.ts";

/** The formula that `name` is set to, such as `1/7`. It may use only the model's own names and time. */
export function readSetting(model: Model, name: string, text: string, origin: string): Expr {
  const place = after(wholeText(`${name}=${text}`, origin), name.length + 1);
  const known = namesWithTime(model);
  const formula = readFormula(place, { known, states: new Set(model.states), matrices: false });
  visit(formula, (x) => {
    if (x.kind !== "symbol" || known.has(x.name)) return;
    const at = { source: place.source, span: x.span ?? place.span };
    throw refusal(`${x.name} is neither a number nor a name of the model`, at, didYouMean(x.name, known));
  });
  if (symbolsOf(formula).length === 0 && !Number.isFinite(evaluate(formula, () => NaN)))
    throw refusal(`${name} must be set to a finite number`, place);
  return formula;
}
