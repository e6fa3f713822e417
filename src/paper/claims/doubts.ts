// What must be so before a formula that matches nothing is called wrong.
import { sym, type Expr } from "../../algebra/trees/expr.ts";
import { sizeOf, substitute, symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { editsOf, resultOf } from "../../check/diagnosis/edits.ts";
import { namesOf } from "../../check/language/expand.ts";
import { listNames } from "../../model/names.ts";
import { isTimeVarying } from "../../model/values.ts";
import { outline } from "../../read/latex/tokens.ts";
import { textOf } from "../../read/places.ts";
import { fires } from "../cues.ts";
import { ELSEWHERE_CUES, REWORKED_CUES, SPECIAL_CASE_CUES } from "../cues/claims.ts";
import { isScalarFormula } from "./printed/shape.ts";
import { printedSample, type Provider } from "./implied/provider.ts";
import { lookUp, likenessAt, type Compared } from "./lookup.ts";
import { areAlike } from "./numbers/matrices.ts";
import { firedWords, gapBetween } from "./printed/words.ts";
import type { Site } from "./site.ts";

const [SHORTEST, LONGEST] = [4, 120];

/** Whether half the entries of a matrix are right, or one slip of the pen is all that is wrong with a formula. */
export function isNearMiss(site: Site, { trial, candidate, differing, agreeing }: Compared): boolean {
  const printed = candidate.printed ?? site.expr;
  if (!isScalarFormula(printed)) return agreeing >= differing;
  if (sizeOf(printed) < SHORTEST || sizeOf(printed) > LONGEST) return false;
  const sample = printedSample(trial, candidate.point)!;
  const target = sample.numberOf(candidate.derived);
  for (const edit of editsOf(printed, site.setting.model.parameters)) {
    const mended = resultOf(edit);
    if (areAlike(sample.numberOf(mended), target) && likenessAt(site, trial, candidate, 1, mended)?.differing === 0)
      return true;
  }
  return false;
}

/** The system's name that makes a formula right in place of its one unknown name, and the match that it then has. */
export function renaming(
  site: Site,
  provider: Provider,
  unknown: readonly string[],
): { name: string; site: Site; match: Compared } | undefined {
  const shown = symbolsOf(site.expr);
  if (unknown.length !== 1 || !shown.includes(unknown[0])) return undefined;
  for (const name of [...namesOf(site.setting.model)].filter((other) => !shown.includes(other))) {
    const renamed = { ...site, expr: substitute(site.expr, (other) => (other === unknown[0] ? sym(name) : undefined)) };
    const { match } = lookUp(renamed, [provider], undefined, true);
    if (match) return { name, site: renamed, match };
  }
  return undefined;
}

/** Why a formula with names that nothing explains is undecided, with the name that may have been meant. */
export function unknownDoubt(unknown: readonly string[], meant: string | undefined): string {
  const reason = `${listNames(unknown)} ${unknown.length > 1 ? "are" : "is"} not in the system, and not defined near it`;
  return meant ? `${reason}: it holds if ${unknown[0]} stands for ${meant}` : reason;
}

/** A limit such as `\sigma \to \infty` or `\mu \ll \gamma`, earlier in the sentence. */
function limitIn({ setting: { paper }, chain, words }: Site): string | undefined {
  return paper.chains
    .slice(Math.max(0, chain.index - 8), chain.index)
    .filter((other) => gapBetween(other, chain) <= words.before.length)
    .map(({ place }) => textOf(place))
    .find((text) => /\\(?:to|rightarrow|ll|gg)(?![a-z])|[→≪≫]/.test(text));
}

/** "The SIR model", in a passage on a system with other compartments. A system may leave out its R. */
function otherModelIn({ setting: { model }, words }: Site): string | undefined {
  const [phrase, ...names] = /\b(S[A-Z]{1,7}) model|[Mm]odelo? (S[A-Z]{1,7})\b/.exec(words.before) ?? [];
  const initials = (list: Iterable<string>): string =>
    [...new Set(Array.from(list, (name) => name[0].toUpperCase())).add("R")].sort().join("");
  const areLettered = model.states.some((state) => /^s/i.test(state));
  return phrase && areLettered && initials(names.join("")) !== initials(model.states) ? phrase : undefined;
}

function hasDecimals(...formulas: Expr[]): boolean {
  let isFound = false;
  for (const formula of formulas) {
    visit(formula, (x) => {
      isFound ||= x.kind === "number" && !x.value.isInteger() && x.value.toNumber() !== 0.5;
    });
  }
  return isFound;
}

/** Whether the words put the formula in another model. */
export const isElsewhere = (site: Site): boolean =>
  fires([...SPECIAL_CASE_CUES, ...ELSEWHERE_CUES], site.words) || otherModelIn(site) !== undefined;

/** Why a mismatch may not be the paper's error, whatever the quantity. */
export function doubtAbout(site: Site, compared: Compared): string | undefined {
  const { trial, candidate } = compared;
  const { setting, side, sides, subject, words, expr } = site;
  const { model, system } = setting;
  if (system.doubts.length > 0) return `the system is in doubt: ${system.doubts[0]}`;
  if (system.kind === "delay") return "the system has a delay, which a printed formula may treat in several ways";
  if (system.size !== undefined && !site.chain.instance && !isNearMiss(site, compared))
    return `it may be meant for another number of groups than ${system.size}`;
  if (candidate.doubt) return candidate.doubt;
  const [guessed] = trial.names.guesses.filter((name) => !candidate.point.values.has(name));
  if (guessed && !isNearMiss(site, compared)) return `the text does not say what ${guessed} is`;
  const [assumed] = system.assumed;
  if (assumed && !isNearMiss(site, compared)) return `the text does not say what ${assumed} is`;
  if (side.isRough) return "it is printed as an approximation";
  if (candidate.point.kind !== "general" && isTimeVarying(model)) return "the rates vary with time";
  if (hasDecimals(expr) && !hasDecimals(...model.equations)) return "some of its parameters have been given numbers";
  const isRunOn = sides.at(-1) !== side && subject.kind === "name" && /\^\{\*+\}$/.test(outline(side.tokens));
  if (isRunOn) return "it may be two formulas that run together";
  const isExplained = trial.assumption.standing === "sentence";
  const cues = [
    ...(isExplained ? [] : SPECIAL_CASE_CUES),
    ...ELSEWHERE_CUES,
    ...(isScalarFormula(expr) ? [] : REWORKED_CUES),
  ];
  const phrase = firedWords(cues, words) ?? limitIn(site) ?? otherModelIn(site);
  if (phrase) return `the text ("${phrase}") may mean a special case`;
  return [...site.ambiguities, ...trial.names.ambiguities].find(({ other }) => !other)?.message;
}
