import { symbolsOf } from "../../algebra/trees/walk.ts";
import { abbreviationsIn } from "../../analysis/workspace/glossary.ts";
import { failureOf } from "../../analysis/workspace/step.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import type { Plots } from "../../model/studies/plot.ts";
import { defineAbbreviations } from "../abbreviations.ts";
import { allBlocks, expressionsIn, wordingOf } from "../contents.ts";
import { flatten, type Block, type Blocks, type Document } from "../tree.ts";

import { diseaseFreeSection } from "./threshold/disease-free.ts";
import { endemicFindings, endemicSection } from "./dynamics/endemic.ts";
import { equilibriaFindings } from "./dynamics/equilibria.ts";
import { figuresSection } from "./figures.ts";
import { jacobianSection } from "./jacobian.ts";
import { liWangSection } from "./dynamics/li-wang.ts";
import { nextGenerationSection } from "./threshold/next-generation.ts";
import { spellingsWith } from "./notation.ts";
import { ELSEWHERE, missing } from "./prose.ts";
import { reproductionSection } from "./threshold/reproduction-number.ts";
import { results, thresholdFindings, type Headline } from "./results.ts";
import { stabilityFindings, stabilitySection } from "./dynamics/stability.ts";
import { modelSection } from "./system.ts";
import { assumptionFindings, wellPosednessFindings, wellPosednessSection } from "./dynamics/well-posedness.ts";
import { bifurcationFindings, bifurcationSection, type BifurcationOptions } from "./dynamics/bifurcation.ts";
import { globalFindings, lyapunovSection, replacedLyapunovSection } from "./dynamics/global-stability.ts";
import { invasionSection } from "./threshold/invasion.ts";
import { theoremFindings, theoremsSection } from "./theorems/index.ts";
import { sensitivityFindings, sensitivitySection } from "./threshold/sensitivity.ts";
import { controlSection } from "../control/section.ts";
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { foldSection } from "../branches/fold.ts";
import { seasonsOf } from "../seasons/seasons.ts";
import { seasonsHeadline, seasonsSection } from "../seasons/section.ts";
import { delayFindings } from "./time.ts";
import {
  blocksSection,
  groupEquilibriaSection,
  groupFindings,
  indexedFindings,
  isInIndices,
  outcomesSection,
} from "./groups/sections.ts";
import type { ShownFit } from "../fit/charts.ts";
import { outbreakChanceSection } from "../stochastic/outbreak.ts";
import { fitSection } from "../fit/section.ts";
import { growthSection } from "./threshold/growth.ts";

export interface DerivationOptions extends BifurcationOptions {
  /** The model's `plot` lines, read. */
  readonly plots?: Plots;
  readonly fit?: ShownFit;
}

type Part<T> = (model: Model, options: DerivationOptions) => T;

/** The sections, in the order in which they are printed. */
const SECTIONS: readonly Part<Blocks | Promise<Blocks>>[] = [
  modelSection,
  wellPosednessSection,
  jacobianSection,
  diseaseFreeSection,
  nextGenerationSection,
  reproductionSection,
  blocksSection,
  growthSection,
  outcomesSection,
  seasonsSection,
  sensitivitySection,
  outbreakChanceSection,
  endemicSection,
  invasionSection,
  stabilitySection,
  liWangSection,
  bifurcationSection,
  foldSection,
  lyapunovSection,
  theoremsSection,
  controlSection,
  fitSection,
  figuresSection,
];

/** Those of a model with many states that is treated in its indices alone. */
const SECTIONS_IN_INDICES: typeof SECTIONS = [
  modelSection,
  blocksSection,
  growthSection,
  outcomesSection,
  seasonsSection,
  groupEquilibriaSection,
  controlSection,
  figuresSection,
];

/** The lines of the first page, in order. */
const FINDINGS: readonly Part<readonly Headline[]>[] = [
  thresholdFindings,
  groupFindings,
  delayFindings,
  endemicFindings,
  equilibriaFindings,
  stabilityFindings,
  globalFindings,
  theoremFindings,
  bifurcationFindings,
  sensitivityFindings,
  wellPosednessFindings,
  assumptionFindings,
];

/** An error in writing one section costs that section alone. */
async function sectionOf(part: (typeof SECTIONS)[number], model: Model, options: DerivationOptions): Promise<Block[]> {
  try {
    return flatten(await part(model, options));
  } catch (error) {
    return [missing(model, "section here", failureOf("this section", error).failure.message)];
  }
}

/** Lines that cannot be written are left to their section, which says why. */
function findingsOf(
  part: (typeof FINDINGS)[number],
  model: Model,
  options: DerivationOptions,
): ReturnType<typeof part> {
  try {
    return part(model, options);
  } catch (error) {
    if (error instanceof InputError) throw error;
    return [];
  }
}

/** The blocks with each abbreviation defined after its first use among them. */
export function selfContained(model: Model, blocks: readonly Block[]): Block[] {
  // A delayed value needs no definition. The model has one only for steady states.
  const glossary = (x: Expr): Map<string, Expr> => {
    // An indexed model's definitions stand with its equations, as they were written.
    const named = symbolsOf(x).filter((name) => !model.expansion?.declared.definitions.has(name));
    const used = abbreviationsIn(model, model.expansion ? { kind: "sum", terms: named.map(sym) } : x);
    for (const name of model.delays?.keys() ?? []) used.delete(name);
    return used;
  };
  return defineAbbreviations(blocks, glossary, ELSEWHERE);
}

/** The derivation, and its sections as they are before abbreviations are defined, to cut fragments from. */
export async function derivation(
  model: Model,
  options: DerivationOptions = {},
): Promise<{ document: Document; sections: Block[] }> {
  const sections: Block[] = [];
  const inIndices = isInIndices(model);
  for (const part of inIndices ? SECTIONS_IN_INDICES : SECTIONS)
    sections.push(...(await sectionOf(part, model, options)));
  const findings = (inIndices ? [indexedFindings] : FINDINGS).flatMap((part) => findingsOf(part, model, options));
  const blocks = selfContained(model, sections);
  const used = symbolsOf({ kind: "sum", terms: expressionsIn(allBlocks(blocks).map(wordingOf)) });
  const document = {
    title: model.title ?? model.file.replace(/^.*[/\\]|\.\w+$/g, ""),
    subtitle: "A derivation by episym",
    spellings: spellingsWith(model, used),
    opening: selfContained(model, flatten(results(model, findings, seasonsHeadline(model, await seasonsOf(model))))),
    blocks,
    elsewhere: ELSEWHERE,
  };
  const replaced = inIndices ? [] : await sectionOf(replacedLyapunovSection, model, options);
  return { document, sections: [...sections, ...replaced] };
}
