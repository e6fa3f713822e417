import { sym, type Condition } from "../../algebra/expr.ts";
import { assumptionsOf, type Assumption } from "../../analysis/assumptions.ts";
import type { Model } from "../../model/model.ts";
import { conditionToLatex } from "../math/formula.ts";
import { list, paragraph, section, series, tex, text, type Blocks, type Text } from "../tree.ts";
import { spellingsOf } from "./notation.ts";
import { names } from "./prose.ts";

/** What every proof in the document takes for granted. */
export function assumptions(model: Model): Blocks {
  const { positive, nonnegative, unsigned, conditions, setAside } = assumptionsOf(model);
  const shown = (condition: Condition): Text => tex`${conditionToLatex(condition, { spellings: spellingsOf(model) })}`;
  const all = (items: readonly Assumption[]): Text => series(items.map(({ condition }) => shown(condition)));
  const from = (origin: Assumption["origin"]): Assumption[] => conditions.filter((item) => item.origin === origin);
  const signOnly = [nonnegative, unsigned].every((group) => group.length === 0) && model.ranges.size === 0;
  const items = [
    from("proportion").length > 0 && text`${all(from("proportion"))}, since the model uses these as proportions.`,
    from("stated").length > 0 && text`${all(from("stated"))}, as the model file states.`,
    from("range").length > 0 &&
      "Each parameter that has a range lies in it. A range is stretched to hold the given value.",
    nonnegative.length > 0 && text`${series(nonnegative.map(sym))} may be zero, as the given values are.`,
    unsigned.length > 0 && text`${names(unsigned)} may have either sign.`,
  ].filter((item) => item !== false);
  const parameters =
    positive.length === 0
      ? ""
      : signOnly
        ? " and parameters positive"
        : " and parameters positive, but for what follows";
  return section(
    "Assumptions",
    paragraph(
      `Each proof below takes states to be nonnegative${parameters}.`,
      items.length > 0 ? " It may also use:" : "",
    ),
    items.length > 0 && list(items),
    setAside.length > 0 && paragraph(text`The given values contradict ${all(setAside)}, so no proof rests on that.`),
  );
}
