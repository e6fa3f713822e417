import type { Condition } from "../../algebra/trees/expr.ts";
import { assumptionsOf, type Assumption } from "../../analysis/workspace/assumptions.ts";
import type { Model } from "../../model/model.ts";
import { conditionToLatex } from "../math/formula.ts";
import { paragraph, series, tex, text, type Blocks, type Text } from "../tree.ts";
import { spellingsOf } from "./notation.ts";
import { names } from "./prose.ts";

/** What every proof in the document takes for granted. */
export function assumptions(model: Model): Blocks {
  const { positive, nonnegative, unsigned, conditions, setAside } = assumptionsOf(model);
  const shown = (condition: Condition): Text => tex`${conditionToLatex(condition, { spellings: spellingsOf(model) })}`;
  const all = (items: readonly Assumption[]): Text => series(items.map(({ condition }) => shown(condition)));
  const from = (origin: Assumption["origin"]): Assumption[] => conditions.filter((item) => item.origin === origin);
  const proportions = from("proportion");
  const others = nonnegative.length + unsigned.length + model.ranges.size > 0;
  const sentences = [
    `Every proof below takes the states to be nonnegative${positive.length > 0 && !others ? " and the parameters positive" : ""}.`,
    model.ranges.size > 0 &&
      "A parameter that has a range lies in it, and the range is stretched to hold the given value.",
    nonnegative.length > 0 && text`${names(nonnegative)} may be zero, as in the given values.`,
    unsigned.length > 0 && text`${names(unsigned)} may have either sign.`,
    positive.length > 0 && others && "The other parameters are positive.",
    proportions.length > 0 && text`From the way in which the model takes shares, ${all(proportions)}.`,
    from("stated").length > 0 && text`The model file states that ${all(from("stated"))}.`,
    setAside.length > 0 && text`The given values contradict ${all(setAside)}, so no proof rests on that.`,
  ];
  return paragraph(sentences.map((sentence) => (sentence ? [sentence, " "] : "")));
}
