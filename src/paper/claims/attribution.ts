// Which system a printed formula belongs to.
import { DEFAULT_BUDGET, withOwnBudget } from "../../algebra/budget.ts";
import { reasonOf } from "../../check/attempt.ts";
import { namesUsedBy } from "../../check/language/claim.ts";
import { InputError } from "../../model/error.ts";
import { plainText } from "../../model/message.ts";
import { lineOf } from "../paper.ts";
import type { System } from "../systems/systems.ts";
import { judgeSide, quantityNamed, unchecked, type SideJudgement } from "./judge.ts";
import type { PrintedSide } from "./printed/printed.ts";
import { inOneSection } from "../systems/chains.ts";
import type { SystemSettings } from "./settings.ts";
import type { Occurrence } from "./site.ts";

export type Unplaced = Omit<Occurrence, "setting">;

export interface Attributed {
  readonly system: System;
  readonly judgement?: SideJudgement;
}

/** How many earlier systems a formula may belong to. */
const MOST_EARLIER = 3;

/** A formula with so many names or fewer could be that of a textbook. */
const SHORT = 7;

function judgeUnder(
  settings: SystemSettings,
  system: System,
  printed: Unplaced,
  side: PrintedSide,
): SideJudgement | undefined {
  const quantity = quantityNamed(printed);
  const open = (reason: string): SideJudgement | undefined => (quantity ? unchecked(quantity, reason) : undefined);
  if (system.model instanceof InputError)
    return open(`the system on line ${lineOf(system)} cannot be read: ${system.model.reason}`);
  const stretch = { start: Math.min(system.stretch.start, printed.stretch.start), end: printed.stretch.end };
  try {
    return withOwnBudget(DEFAULT_BUDGET, () => judgeSide({ ...printed, stretch, setting: settings.of(system)! }, side));
  } catch (error) {
    return open(plainText(reasonOf(error)));
  }
}

/**
 * A formula belongs to the system whose passage it stands in, unless it cites another, has another's symbols, or leads
 * up to the next. It fails only if it holds for none of them. `at` is its passage, and -1 before the first system.
 */
export function attributeSide(settings: SystemSettings, printed: Unplaced, side: PrintedSide, at: number): Attributed {
  const { paper } = settings;
  const { passages, systems } = paper;
  const own = passages[Math.max(at, 0)].system;
  const labels = Array.from(printed.words.before.matchAll(/\(([^()]{1,40})\)/g), (match) => match[1].trim());
  const cited = systems.filter((system) => labels.some((label) => system.labels.has(label))).slice(0, 2);
  const earlier = passages.slice(Math.max(0, at - MOST_EARLIER), Math.max(at, 0)).map(({ system }) => system);
  const next = passages.at(at + 1)?.system;
  const [first, ...rivals] = new Set(
    [cited.includes(own) ? own : cited, own, own.parent ?? [], next ?? [], earlier.reverse()].flat(),
  );
  const judgement = judgeUnder(settings, first, printed, side);
  const isAnonymous = !judgement && ["name", "none"].includes(printed.subject.kind) && printed.chain.sides.length === 1;
  if (judgement?.verdict === "holds" || (isAnonymous && !printed.chain.piece.isDisplay))
    return { system: first, judgement };
  const leadsUp = (system: System): boolean => system === next && inOneSection(printed.chain, system.chains[0]);
  let failure: Attributed | undefined;
  for (const system of rivals) {
    // What has no name, and only this system's symbols, is about this system or the one that it leads up to.
    const isAtHome = judgement?.isUnnamed && !judgement.isForeign && system !== own;
    if ((isAtHome || (system === next && (!judgement || judgement.isUnnamed))) && !leadsUp(system)) continue;
    const other = judgeUnder(settings, system, printed, side);
    if (judgement?.isForeign && other?.verdict === "fails" && (system === first.parent || system === own))
      failure ??= { system, judgement: other };
    if (other?.verdict !== "holds") continue;
    const isWhole = system === first.parent && system.states.length > first.states.length;
    const isLeadIn = leadsUp(system) && !inOneSection(printed.chain, first.chains[0]);
    const isRefuted = judgement?.verdict === "fails" || judgement?.isRefuted;
    if (!isRefuted || isWhole || isLeadIn) return { system, judgement: other };
    // Authors recall the R0 of an earlier model, but an equilibrium or a total is that of the system at hand.
    const isAtHand = cited.includes(first) || inOneSection(printed.chain, first.chains[0]);
    const isOwnKind = ["dfe", "total"].includes(judgement.claim.quantity ?? "") && judgement.verdict === "fails";
    if (isOwnKind && isAtHand && !cited.includes(system) && !inOneSection(printed.chain, system.chains[0])) continue;
    const reason = `it fails for the system on line ${lineOf(first)}, and holds for the one on line ${lineOf(system)}`;
    return { system: first, judgement: unchecked(judgement.claim.quantity, reason) };
  }
  // Before any system is printed, a short formula may be about any model.
  const isLong = judgement?.verdict === "fails" && namesUsedBy({ ...judgement.claim, label: "", line: 0 }).size > SHORT;
  if (at < 0) return { system: first, judgement: isLong && systems.length === 1 ? judgement : undefined };
  const isBeforeNext = judgement?.verdict === "fails" && next && leadsUp(next) && next !== first;
  if (isBeforeNext && !inOneSection(printed.chain, first.chains[0]) && !cited.includes(first)) {
    const other = judgeUnder(settings, next, printed, side);
    const reason = `it may belong to the system on line ${lineOf(next)}`;
    if (other?.verdict === "undecided" && !other.isForeign)
      return { system: first, judgement: unchecked(judgement.claim.quantity, reason) };
  }
  return failure ?? { system: first, judgement };
}
