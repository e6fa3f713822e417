import { sym, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { awaitedIn, DOUBLING_TIME, GROWTH_RATE, R0_OUTPUT, RT_OUTPUT } from "../../model/studies/outputs.ts";
import { startedState } from "../../model/symbol.ts";
import { ownSpellings, reproductionSign } from "../derivation/notation.ts";
import { toLatex } from "../math/formula.ts";
import { tex, type Formula } from "../tree.ts";
import type { Label } from "./chart.ts";

/** The model whose spellings apply. A merge has none. */
export type Spelt = Model | undefined;

const SIGNS = [
  [RT_OUTPUT, "\\mathcal{R}_t"],
  [GROWTH_RATE, "r"],
  [DOUBLING_TIME, "T_2"],
  ["@periodic_R0", "\\mathcal{R}_{\\mathrm{per}}"],
  ["@averaged_R0", "\\mathcal{R}_{\\mathrm{mean}}"],
  ["@periodic_growth_rate", "r_{\\mathrm{per}}"],
] as const;

/** Names and numbers that fit along an axis or in a legend. */
const LONGEST = 9;

/** A formula in the model's own spelling. A long sum shows its ends. */
export function formulaLabel(model: Spelt, formula: Expr): Formula {
  const x = formula.indexed ?? formula;
  const spellings = new Map(model && ownSpellings(model));
  if (symbolsOf(x).includes(R0_OUTPUT))
    spellings.set(R0_OUTPUT, model ? toLatex(reproductionSign(model)) : "\\mathcal{R}_0");
  for (const [name, spelling] of SIGNS) spellings.set(name, spelling);
  const latex = (y: Expr): string => toLatex(y, { spellings, inline: true });
  const isLong = x.kind === "sum" && sizeOf(x) > LONGEST && x.terms.every((term) => term.kind === "symbol");
  return isLong ? tex`${latex(x.terms[0])} + \cdots + ${latex(x.terms[x.terms.length - 1])}` : tex`${latex(x)}`;
}

const RELATIONS = { "<": "<", "<=": "\\leq", ">": ">", ">=": "\\geq", "==": "=", "!=": "\\neq" };

function conditionLabel(model: Spelt, condition: Condition): Label {
  if (condition.kind === "comparison") {
    const { left, relation, right } = condition;
    return [tex`${formulaLabel(model, left)} ${RELATIONS[relation]} ${formulaLabel(model, right)}`];
  }
  const inner = (part: Condition): Label =>
    part.kind === "comparison" ? conditionLabel(model, part) : ["(", ...conditionLabel(model, part), ")"];
  if (condition.kind === "not") return ["not ", ...inner(condition.operand)];
  return condition.parts.flatMap((part, i) => (i ? [` ${condition.kind} `, ...inner(part)] : inner(part)));
}

/** An output, with its measure in words. */
export function outputLabel(model: Spelt, output: Expr): Label {
  const x = output.indexed ?? output;
  if (x.kind === "symbol" && x.name === GROWTH_RATE) return ["growth rate"];
  if (x.kind === "symbol" && x.name === DOUBLING_TIME) return ["doubling time"];
  const awaited = awaitedIn(x);
  if (awaited) return ["first time that ", ...conditionLabel(model, awaited)];
  if (x.kind !== "call" || !x.args.length) return [formulaLabel(model, x)];
  const [inner, time] = x.args.map((arg) => formulaLabel(model, arg));
  const wordings = new Map<string, Label>([
    ["peak", ["peak of ", inner]],
    ["peak_time", ["time of the peak of ", inner]],
    ["increase", ["increase of ", inner]],
    ["final", ["final ", inner]],
    ["at", [inner, " at ", tex`t = ${time}`]],
    ["dfe", ["disease-free ", inner]],
    ["endemic", ["endemic ", inner]],
  ]);
  return wordings.get(x.name) ?? [formulaLabel(model, x)];
}

/** A parameter, or an initial value such as `I(0)`. */
export function quantityLabel(model: Spelt, name: string): Formula {
  const state = startedState(name);
  return state ? tex`${formulaLabel(model, sym(state))}(0)` : formulaLabel(model, sym(name));
}

export const settingLabel = (model: Spelt, name: string, value: Expr): Formula =>
  tex`${quantityLabel(model, name)} = ${formulaLabel(model, value)}`;

/** Labels with commas between them. Empty ones are left out. */
export const joinLabels = (labels: readonly Label[]): Label =>
  labels.filter((label) => label.length).flatMap((label, i) => (i ? [", ", ...label] : label));

const MOST_NAMES_ON_AXIS = 4;

/** The label of an axis that several formulas share. */
export function sharedLabel(model: Model, formulas: readonly Expr[]): Label {
  const areStates = formulas.every((x) => x.kind === "symbol" && model.states.includes(x.name));
  if (formulas.length > (areStates ? MOST_NAMES_ON_AXIS : 2)) return [areStates ? "size of compartment" : "value"];
  return joinLabels(formulas.map((x) => outputLabel(model, x)));
}
