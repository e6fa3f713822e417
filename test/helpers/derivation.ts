import { evaluate } from "mathjs";
import { derive } from "../../src/library/derivation/derive.ts";
import { modelOf } from "./models.ts";

/** The derivation of a model whose lines are separated by semicolons. */
export const derived = (lines, options = {}) => derive(modelOf(lines.replaceAll(";", "\n")), options);

/** Evaluates a derivation's formulas, or matrices of them, with mathjs. Names are hidden from it, as it reserves many. */
export function mathjsAt(values, abbreviations = {}) {
  const known = new Map(Object.entries(values));
  const valueOf = (name) => {
    if (!known.has(name)) known.set(name, value(abbreviations[name]));
    return known.get(name);
  };
  const value = (x) =>
    Array.isArray(x)
      ? x.map(value)
      : evaluate(x.replace(/(?<![\w.])[A-Za-z_]\w*(?![\w(])/g, (name) => `(${valueOf(name)})`));
  return value;
}
