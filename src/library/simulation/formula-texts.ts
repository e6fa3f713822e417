import { sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, visit } from "../../algebra/trees/walk.ts";
import { meaningOf } from "../../analysis/workspace/glossary.ts";
import type { Model } from "../../model/model.ts";
import { didYouMean } from "../../model/names.ts";
import { outputCalled, R0_OUTPUT, RT_OUTPUT } from "../../model/studies/outputs.ts";
import { readFormula } from "../../read/formula/formula.ts";
import { refusal, wholeText } from "../../read/places.ts";
import { hasIncrease, INCREASE, isIncrease } from "../../model/studies/fitting.ts";

/** Reads a formula of time, the model's states, definitions and abbreviations, and the further `names`. */
function readText(model: Model, text: string, names: readonly string[], isFollowed = false): Expr {
  const states = new Set(model.states);
  const known = new Set([TIME, ...states, ...names, ...model.definitions.keys()]);
  const place = wholeText(text, "formula");
  for (const name of text.match(/[A-Za-z_]\w*/g) ?? []) if (meaningOf(model, name)) known.add(name);
  const formula = readFormula(place, {
    known,
    states,
    families: model.expansion,
    matrices: false,
    startDay: model.startDay,
    specials: isFollowed,
    functions: new Set(isFollowed && !known.has(INCREASE) ? [INCREASE] : []),
  });
  visit(formula, (x) => {
    if (isIncrease(x) && (x.args.length !== 1 || hasIncrease(x.args[0]))) {
      throw refusal("increase takes one formula of the states", place, "write increase(C)");
    }
    if (x.kind !== "symbol" || known.has(x.name)) return;
    const at = { ...place, span: x.span ?? place.span };
    const isOfSolution = !isFollowed && (outputCalled(x.name) === RT_OUTPUT || x.name === INCREASE);
    if (isOfSolution)
      throw refusal(`${x.name} cannot stand here`, at, "it is followed only along a solution of the equations");
    throw refusal(`${x.name} is not a name of the model`, at, didYouMean(x.name, known));
  });
  return formula;
}

/** Reads formulas of time and the model's names. The abbreviations that `derive` gave for this model count too. */
export function readFormulaTexts(model: Model, texts: readonly string[], parameters = model.parameters): Expr[] {
  return texts.map((text) => readText(model, text, parameters));
}

/** The same with `increase`, `@R0` and `@Rt`. Those are also `R0`, `R_0`, `Rt` and `R_t`, unless the model has that name. */
export function readFormulasWithR0(model: Model, texts: readonly string[]): Expr[] {
  const own = new Set([...model.states, ...model.parameters, ...model.definitions.keys()]);
  const spellings = ["R0", "R_0", R0_OUTPUT, "Rt", "R_t", RT_OUTPUT].filter((name) => !own.has(name));
  const asR0 = (name: string): Expr | undefined => (spellings.includes(name) ? sym(outputCalled(name)!) : undefined);
  return texts.map((text) => substitute(readText(model, text, [...model.parameters, ...spellings], true), asR0));
}
