// Finds the claims of a paper, and has each decided under the system that it belongs to.
import { DEFAULT_BUDGET } from "../../algebra/budget.ts";
import { groupBy } from "../../analysis/structure/terms.ts";
import { ifPossible } from "../../check/attempt.ts";
import type { Audit, FormulaCount } from "../../check/audit.ts";
import type { Claim } from "../../check/language/claim.ts";
import { InputError, position } from "../../model/error.ts";
import { lower } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { emptySpec } from "../../model/spec.ts";
import { placeOf, type Tokens } from "../../read/latex/tokens.ts";
import { chooseSystem, lineOf, type Paper } from "../paper.ts";
import { atTwoSizes } from "../sizes.ts";
import { withSteps } from "../steps/steps.ts";
import type { Chain } from "../systems/chains.ts";
import type { ChainRange } from "../systems/definitions.ts";
import { isElided } from "../systems/indices/dots.ts";
import type { System } from "../systems/systems.ts";
import { attributeSide } from "./attribution.ts";
import type { SideJudgement } from "./judge.ts";
import type { Judged } from "./judged.ts";
import { printedIn } from "./printed/printed.ts";
import { prove } from "./proof.ts";
import { SystemSettings } from "./settings.ts";
import { findSystemSlip, type SlipWitness } from "./system-slip.ts";

interface FindOptions {
  /** The only system to report on. */
  readonly only?: System;
  /** Applies the caller's settings to a system's model. */
  readonly adjust?: (model: Model) => Model;
  /** Which formulas to judge. */
  readonly isWanted?: (chain: Chain) => boolean;
}

interface Found extends Omit<Judged, "finding"> {
  readonly judgement: SideJudgement;
  /** It is missing for a slip in the system, which is no printed claim. */
  readonly witness?: SlipWitness;
}

const isReported = ({ isUnnamed, verdict }: Pick<SideJudgement, "isUnnamed" | "verdict">): boolean =>
  !isUnnamed || verdict === "holds";

/** How many chains on each side of one are its neighbours. */
const NEIGHBOURS = 100;

/** The judgements of one passage. The text before the first system is the passage -1. */
function judgePassage(
  settings: SystemSettings,
  { start, end }: ChainRange,
  at: number,
  isWanted: FindOptions["isWanted"],
): Found[] {
  const { paper } = settings;
  const { system } = paper.passages[Math.max(at, 0)];
  const equations = new Set(paper.systems.flatMap(({ chains }) => chains));
  const chains = paper.chains.slice(start, end).filter((chain) => !equations.has(chain));
  const all = chains.flatMap((chain) => printedIn(paper, chain) ?? []);
  // An abbreviation may be defined in the lead-in to the system, or in an earlier passage of the same one.
  const stretch = { start: Math.min(start, system.stretch.start), end: at < 0 ? paper.passages[0].end : end };
  return all.flatMap((printed, i) => {
    if (isWanted?.(printed.chain) === false) return [];
    const neighbours = all.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS);
    const found = printed.sides.flatMap((side): Found[] => {
      const placed = { ...printed, stretch, neighbours };
      const { system: owner, judgement } = attributeSide(settings, placed, side, at);
      const witness = judgement && { printed: placed, side, judgement };
      judgement?.remember?.();
      return judgement && isReported(judgement)
        ? [{ chain: printed.chain, tokens: side.tokens, system: owner, judgement, witness }]
        : [];
    });
    // Beside a side that is decided, one in unexplained names is only notation, such as a matrix of a_ij.
    const isDecided = found.some(({ judgement }) => judgement.verdict !== "undecided");
    return found.filter(({ judgement }) => !(judgement.isForeign && isDecided));
  });
}

/** Puts before each system's claims the slip in its equations that they agree on, if there is one. */
function withSystemSlips(settings: SystemSettings, found: readonly Found[]): Found[] {
  return [...groupBy(found, ({ system }) => system)].flatMap(([system, own]): Found[] => {
    const setting = settings.of(system);
    const witnesses = own.flatMap(({ witness }) => witness ?? []);
    const slip = setting && ifPossible(() => findSystemSlip(setting, witnesses), 2 * DEFAULT_BUDGET);
    if (!slip) return own;
    const { chain, claim, explained } = slip;
    const marked = own.map((one) => {
      const followsSlip = explained.some((witness) => witness === one.witness);
      return { ...one, judgement: { ...one.judgement, followsSlip } };
    });
    return [{ chain, tokens: chain.sides[1], system, judgement: { verdict: "fails", claim } }, ...marked];
  });
}

function placeFields(chain: Chain, tokens: Tokens): Pick<Claim, "line" | "file" | "from" | "place"> {
  const place = placeOf(tokens);
  const [number = ""] = chain.labels;
  const from = /^[*A-Z.]*\d/.test(number) ? `eq. (${number})` : undefined;
  return { line: position(place).line, file: place.source.name, from, place };
}

/** Gives each claim a label of its own: "R0", and then "R0 #2". */
function labeller(): (quantity?: string) => string {
  const counts = new Map<string, number>();
  return (quantity = "") => {
    const count = (counts.get(quantity) ?? 0) + 1;
    counts.set(quantity, count);
    return count === 1 ? quantity : `${quantity} #${count}`;
  };
}

function countFormulas(paper: Paper, judged: readonly Judged[]): FormulaCount {
  const inSystems = new Set(paper.systems.flatMap(({ chains }) => chains));
  const checked = new Set(judged.map(({ chain }) => chain).filter((chain) => !inSystems.has(chain)));
  const isFormula = (chain: Chain): boolean => chain.relations.length > 0 || !!chain.error || checked.has(chain);
  const read = paper.chains.filter(isFormula).length;
  return { read, inSystems: inSystems.size, checked: checked.size, passedOver: read - inSystems.size - checked.size };
}

/** Finds and judges the claims of a paper. There is one audit for each system, and one that cannot be read has no states. */
export function auditPaper(paper: Paper, { only, adjust }: FindOptions = {}): Promise<Audit[]> {
  const onlyIn = ({ systems }: Paper): System | undefined =>
    only && systems.find(({ chains }) => chains[0].place === only.chains[0].place);
  return atTwoSizes(paper, (sized, isWanted) => auditAtSize(sized, { only: onlyIn(sized), adjust, isWanted }));
}

async function auditAtSize(paper: Paper, { only, adjust, isWanted }: FindOptions): Promise<Audit[]> {
  const settings = new SystemSettings(paper, (model, system) =>
    adjust && (only ?? system) === system ? adjust(model) : model,
  );
  const stretches = paper.systems.length > 0 ? [{ start: 0, end: paper.passages[0].start }, ...paper.passages] : [];
  const found = withSystemSlips(
    settings,
    stretches.flatMap((stretch, i) => judgePassage(settings, stretch, i - 1, isWanted)),
  );
  const all = paper.systems.length > 0 ? paper.systems : [paper.passages[0].system];
  const systems = only ? [only] : all;
  const modelFor = (system: System): Model =>
    settings.of(system)?.model ?? lower({ ...emptySpec(paper.file), title: paper.title });
  const labelFor = labeller();
  const core: Judged[] = [];
  for (const system of systems) {
    const own = found.filter((other) => other.system === system);
    const suggested = own.map(({ chain, tokens, judgement }) => ({
      ...judgement,
      claim: { ...judgement.claim, ...placeFields(chain, tokens), label: labelFor(judgement.claim.quantity) },
    }));
    const findings = await prove(modelFor(system), suggested);
    for (const [i, { chain, tokens, judgement }] of own.entries()) {
      const finding = findings[i];
      if (isReported({ ...judgement, verdict: finding.verdict })) core.push({ chain, tokens, system, finding });
    }
  }
  const identify = (chain: Chain, tokens: Tokens, quantity?: string): Omit<Claim, "statement"> => ({
    ...placeFields(chain, tokens),
    label: labelFor(quantity),
  });
  const judged = (await withSteps(settings, core, identify)).filter(
    ({ system, chain, finding }) => systems.includes(system) && !(finding.verdict === "fails" && isElided(chain)),
  );
  const formulas = countFormulas(paper, judged);
  return systems.map((system) => {
    const model = modelFor(system);
    const findings = judged.filter((other) => other.system === system).map(({ finding }) => finding);
    return {
      model,
      findings,
      spellings: model.spellings,
      paper: { system: system.number, line: lineOf(system), formulas },
    };
  });
}

/** The findings on the system of a given number, or on the only one. Refuses a system that cannot be read. */
export async function auditSystem(
  paper: Paper,
  number: number | undefined,
  adjust: FindOptions["adjust"],
): Promise<Audit> {
  const only = chooseSystem(paper, number);
  if (only.model instanceof InputError) throw only.model;
  return (await auditPaper(paper, { only, adjust }))[0];
}
