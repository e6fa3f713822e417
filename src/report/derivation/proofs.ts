/** Phrases for what is proved, what that rests on, and what refutes it. */
import type { RationalPoint } from "../../algebra/signs/domain.ts";
import { num, sym, type Expr } from "../../algebra/trees/expr.ts";
import { asDecimal } from "../../algebra/trees/tidy.ts";
import { assumptionsOf } from "../../analysis/workspace/assumptions.ts";
import type { Judgement } from "../../analysis/dynamics/characteristic.ts";
import { groupBy } from "../../analysis/structure/terms.ts";
import type { Model } from "../../model/model.ts";
import { beyondAssumptions } from "../../analysis/dynamics/linearised.ts";
import { rounded, series, tex, text, toned, type Formula, type Text } from "../tree.ts";
import { reproductionSign } from "./notation.ts";
import { cleanValue } from "./numbers.ts";
import { premiseText } from "./prose.ts";

/** "β = 2 and μ = γ = 1/3". Names with the same value stand together. */
export function pointText(point: RationalPoint): Text {
  const groups = [...groupBy(point, ([, x]) => x.toString()).values()];
  return series(
    groups.map((group) => {
      const x = group[0][1];
      const value = x.denominator > 10n ? (asDecimal(x) ?? num(x)) : num(x);
      return group.reduceRight((rest: Formula, [name]) => tex`${sym(name)} = ${rest}`, value);
    }),
  );
}

/** " This uses p < 1.", or nothing for a proof that rests on signs alone. */
export function restsOn(model: Model, uses: readonly string[]): Text {
  const ranges = new Set(assumptionsOf(model).conditions.flatMap((x) => (x.origin === "range" ? [x.text] : [])));
  const named = [...new Set(uses)].filter((use) => !ranges.has(use)).map((use) => premiseText(model, use));
  const all = uses.some((use) => ranges.has(use)) ? [...named, "the parameters' ranges"] : named;
  return all.length > 0 ? text` This uses ${series(all)}.` : "";
}

/** The same without the model's own assumptions, for the first page, which lists those once. */
export const provisosText = (model: Model, uses: readonly string[]): Text =>
  restsOn(model, beyondAssumptions(model, uses));

/** "for all values", which never means those that the model's assumptions or ranges leave out. */
export const forAllValues = (model: Model): string =>
  assumptionsOf(model).conditions.length > 0 ? "for all values that meet the assumptions" : "for all values";

export const belowOne = (x: Formula): Formula => tex`${x} < 1`;
export const allPositive = (formulas: readonly Expr[]): Text => series(formulas.map((x) => tex`${x} > 0`));

/** When an inequality holds, in a few words. */
export function standingText(model: Model, { standing, below, point }: Judgement): Text {
  if (standing === "proved") return "always";
  if (standing === "never") return toned("bad", "never");
  if (standing === "threshold") return text`exactly if ${belowOne(below!)}`;
  if (standing === "implied") return text`if ${belowOne(reproductionSign(model))}`;
  return point ? "not always" : "not proved";
}

/** A formula's value for a table's cell, empty where it has none. */
export function valueCell(model: Model, x: Expr | null, point?: ReadonlyMap<string, number>): Text {
  const value = x ? cleanValue(model, x, point) : NaN;
  return Number.isFinite(value) ? rounded(value, 4) : "";
}

/** The header and rows without the columns in which every cell is empty. */
export function filled(header: Text[], rows: Text[][], align: string): [Text[], Text[][], string] {
  const kept = header.flatMap((_, j) => (rows.some((cells) => cells[j] !== "") ? [j] : []));
  return [
    kept.map((j) => header[j]),
    rows.map((cells) => kept.map((j) => cells[j])),
    kept.map((j) => align[j]).join(""),
  ];
}
