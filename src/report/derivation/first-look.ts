// The part of a derivation that is quick enough to follow an author's typing.
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { hypotheses } from "../../analysis/threshold/hypotheses.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { hasManyGroups } from "../../model/indices/size.ts";
import type { Model } from "../../model/model.ts";
import { allBlocks, expressionsIn, wordingOf } from "../contents.ts";
import { equation, flatten, paragraph, verdict, type Blocks, type Document } from "../tree.ts";
import { selfContained } from "./index.ts";
import { reproductionSign, spellingsWith } from "./notation.ts";
import { ELSEWHERE, missing } from "./prose.ts";
import { hypothesesFinding } from "./results.ts";
import { modelSection } from "./system.ts";

function formulaOfR0(model: Model): Blocks {
  if (hasManyGroups(model)) return undefined;
  const found = reproductionNumber(model);
  if (found.failure) return missing(model, "reproduction number", found.failure.message);
  const { formula } = found.value;
  const shown = formula
    ? [paragraph("The basic reproduction number is"), equation(reproductionSign(model), formula)]
    : paragraph(
        "The basic reproduction number is the spectral radius of the next-generation matrix. No closed form for it was found.",
      );
  const isInDoubt = hypotheses(model).value?.some((one) => one.verdict === "fails" || one.verdict === "undecided");
  return [shown, isInDoubt && verdict("open", "Hypotheses", hypothesesFinding(model))];
}

/** The equations, R0 and the flow diagram. It shows no value, so it stays true while the values are changed. */
export function firstLook(model: Model): Document {
  const [whole] = flatten(modelSection(model));
  const parts = whole.kind === "section" ? whole.blocks : [];
  const system = parts.slice(model.notes.length).filter(({ kind }) => kind !== "section");
  const diagram = allBlocks(parts).filter(({ fragment }) => fragment === "diagram");
  const opening = selfContained(model, flatten([system, formulaOfR0(model), diagram]));
  const used = symbolsOf({ kind: "sum", terms: expressionsIn(allBlocks(opening).map(wordingOf)) });
  const title = model.title ?? "The model";
  return { title, spellings: spellingsWith(model, used), opening, blocks: [], elsewhere: ELSEWHERE };
}
