import type { Expr } from "../../algebra/trees/expr.ts";
import { stateIndex } from "../../analysis/workspace/states.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { once } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import { modelNames } from "../../model/contents.ts";
import { digitsAsIndex, letterOf, parseSymbol, splitIndex, symbolName } from "../../model/symbol.ts";
import { isLetter, symbolToLatex, type Spellings } from "../math/symbol.ts";
import { tex, type Formula, type Tex } from "../tree.ts";
import { delayedTime } from "../../model/time/delays.ts";
import { toLatex } from "../math/formula.ts";
import { elementLabels, nameParts } from "../../model/indices/labels.ts";
import { labelToLatex, withSubscripts } from "../math/indices.ts";
import { element } from "../../model/indices/notation.ts";

/** The names that the author chose. */
export const ownNames = once(modelNames);

const stems = once((model) => new Set(Array.from(ownNames(model), letterOf)));

/** Whether the author uses a letter, with or without a subscript. */
export const usesStem = (model: Model, stem: string): boolean => stems(model).has(stem);

/** The author's spellings, with `beta1` as β₁ where that is no other name's. */
export const ownSpellings = once((model): Spellings => {
  const spellings = new Map(model.spellings);
  for (const name of ownNames(model)) {
    const indexed = digitsAsIndex(parseSymbol(name));
    const usual = symbolName(indexed);
    const isFree = !ownNames(model).has(usual) && !spellings.has(name);
    if (isLetter(indexed.stem) && isFree) spellings.set(name, symbolToLatex(usual));
  }
  for (const family of model.expansion?.families.values() ?? []) {
    const isPlain = family.axes.every((axis) =>
      nameParts(axis).every((part, i) => part === axis.labels[i] && /^\d+$/.test(part)),
    );
    if (isPlain && !spellings.has(family.name)) continue;
    const base = symbolToLatex(family.name, spellings);
    for (const [i, name] of family.elements.entries())
      spellings.set(name, withSubscripts(base, elementLabels(family, i).map(labelToLatex)));
  }
  for (const [key, { family, indices }] of model.indices?.targets ?? []) {
    spellings.set(key, toLatex(element(family, ...indices), { spellings }));
  }
  for (const [name, delay] of model.delays ?? []) {
    spellings.set(
      name,
      `${symbolToLatex(delay.of, spellings)}(${toLatex(delayedTime(delay), { spellings, inline: true })})`,
    );
  }
  return spellings;
});

/** The same, with reproduction numbers in script. */
export const spellingsOf = once((model): Spellings => {
  const spellings = new Map(ownSpellings(model));
  const found = reproductionNumber(model).value;
  for (const symbol of found ? [found.symbol, ...found.blocks.map((block) => block.symbol)] : []) {
    if (symbol.kind === "symbol") spellings.set(symbol.name, symbolToLatex(symbol.name).replace(/^R/, "\\mathcal{R}"));
  }
  return spellings;
});

/** A reproduction number's symbol as a bare sign, which does not call for its definition. Any other formula stays as it is. */
export const withoutDefinition = (model: Model, x: Expr): Formula =>
  x.kind === "symbol" && spellingsOf(model).get(x.name)?.startsWith("\\mathcal{R}")
    ? tex`${spellingsOf(model).get(x.name)!}`
    : x;

/** The sign for R0 in running text. */
export function reproductionSign(model: Model): Tex {
  const symbol = reproductionNumber(model).value?.symbol;
  return symbol ? tex`${withoutDefinition(model, symbol)}` : tex`\mathcal{R}_{0}`;
}

/** The letter for a matrix, such as V. It is bold where the model has a V of its own. */
export const matrixSign = (model: Model, letter: string): Tex =>
  ownNames(model).has(letter) ? tex`\mathbf{${letter}}` : tex`${letter}`;

/** The identity matrix, which is not called I because a compartment is. */
export const IDENTITY = tex`\mathrm{Id}`;

/** The spellings, with the abbreviations among `used` that are indexed by a state: `w_I_1` is w with the subscript I₁. */
export function spellingsWith(model: Model, used: readonly string[]): Spellings {
  const spellings = new Map(spellingsOf(model));
  for (const name of used) {
    const { stem, index: state } = splitIndex(name);
    const isIndexed = !ownNames(model).has(name) && !spellings.has(name) && stateIndex(model).has(state);
    if (isIndexed) spellings.set(name, `${symbolToLatex(stem)}_{${symbolToLatex(state, spellings)}}`);
  }
  return spellings;
}
