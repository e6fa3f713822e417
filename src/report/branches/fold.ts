// The fold of a backward bifurcation in the JSON, the summary and the document.
import { sym, ZERO } from "../../algebra/trees/expr.ts";
import { fold, foldValues, type FoldValues } from "../../analysis/equilibria/fold.ts";
import type { Model } from "../../model/model.ts";
import { reproductionSign } from "../derivation/notation.ts";
import type { JsonWriter } from "../json/writer.ts";
import { digits, type Entry, type Show } from "../summary/entry.ts";
import { equation, fragment, paragraph, rounded, section, tex, text, type Blocks } from "../tree.ts";

export interface FoldJson {
  /** Only where a quadratic may give two endemic equilibria below R0 = 1. They meet where `discriminant` is 0. */
  fold?: { discriminant: string; root: string; parameter: string | null; value: string | null };
}

export function foldJson(out: JsonWriter): FoldJson {
  const found = fold(out.model).value;
  if (!found) return {};
  const { discriminant, root, solved } = found;
  const value = solved ? out.formula(solved.value) : null;
  return {
    fold: {
      discriminant: out.formula(discriminant),
      root: out.formula(root),
      parameter: solved?.parameter ?? null,
      value,
    },
  };
}

export interface FoldValuesJson {
  /** Beside `fold`. Null where there is none at the given values. */
  fold?: FoldValues | null;
}

export const foldValuesJson = ({ model }: JsonWriter): FoldValuesJson =>
  fold(model).value ? { fold: foldValues(model) ?? null } : {};

export function foldEntry(model: Model, show: Show): Entry {
  const values = foldValues(model);
  if (!values) return ["fold", []];
  const formula = show(fold(model).value!.solved!.value);
  return ["fold", [`${values.parameter} = ${formula}`, `= ${digits(values.value)}, where R0 = ${digits(values.R0)}`]];
}

export function foldSection(model: Model): Blocks {
  const found = fold(model).value;
  if (!found) return undefined;
  const { variable, coefficients, discriminant, root, solved } = found;
  const [R0, values] = [reproductionSign(model), foldValues(model)];
  return section(
    "The fold",
    paragraph(
      text`Where ${tex`${R0} < 1`}, the quadratic for ${variable} has two positive roots exactly if
      ${tex`${coefficients[1]} < ${ZERO}`} and its discriminant is positive. The roots meet, at
      ${tex`${variable} = ${root}`}, where`,
    ),
    fragment("fold", equation(discriminant, ZERO)),
    solved && [
      paragraph(
        text`If the bifurcation at ${tex`${R0} = 1`} is backward, then as ${sym(solved.parameter)} falls they meet at`,
      ),
      fragment("fold", equation(tex`{${sym(solved.parameter)}}_{\mathrm{fold}}`, solved.value)),
    ],
    values &&
      paragraph(
        text`With the given values this is ${rounded(values.value)}, where ${tex`${R0} \approx ${rounded(values.R0)}`}. Endemic
        equilibria remain until ${R0} falls below that number.`,
      ),
  );
}
