// Chooses the reading of one printed formula under one system. A formula fails only if it fails in every reading.
import { withOwnBudget } from "../../algebra/budget.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { InputError } from "../../model/error.ts";
import { listNames } from "../../model/names.ts";
import { isTimeVarying } from "../../model/values.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { outline } from "../../read/latex/tokens.ts";
import type { Link } from "../systems/subjects.ts";
import { reasonOf } from "../../check/attempt.ts";
import { formulasOf, type Claim, type ClaimVerdict } from "../../check/language/claim.ts";
import { decide } from "../../check/decide/decide.ts";
import { undecided, type Decision } from "../../check/decide/decision.ts";
import { namesOf } from "../../check/language/expand.ts";
import { Scope } from "../../check/scope.ts";
import { entriesOf } from "../../check/value.ts";
import { proposeComponent, proposePoint } from "./equilibria.ts";
import { formulaOf, readSide, type Formula } from "./formula.ts";
import { proposeFunction, proposeJacobian } from "./jacobian.ts";
import { hasControlNumber, provisosFor, specialCaseIn } from "./provisos.ts";
import { claimOf, sampleValue, type Proposal, type Proviso, type Reading } from "./reading.ts";
import type { Site } from "./setting.ts";
import { proposeDeterminant, proposeInverse, proposeK, proposePair } from "./next-generation.ts";
import { proposeR0 } from "./r0.ts";
import { proposeRate } from "./totals.ts";
import { plainText } from "../../model/message.ts";

export type Draft = Omit<Claim, "label" | "line">;

export interface Judgement {
  readonly verdict: ClaimVerdict;
  readonly claim: Draft;
  /** Whether the formula has names that this system does not explain. */
  readonly isForeign?: boolean;
  /** Whether it is to be reported only if it holds. */
  readonly isGuess?: boolean;
}

export const unchecked = (quantity: string | undefined, reason: string): Judgement => ({
  verdict: "undecided",
  claim: { quantity, statement: { kind: "unchecked", reason } },
});

/** The quantity of a claim as far as its notation tells, for one that cannot be read. */
export function quantityOf({ subject }: Pick<Site, "subject">): string | undefined {
  if (subject.isGuess || ["name", "point", "rate"].includes(subject.kind)) return undefined;
  if (subject.kind === "R0" && subject.name !== "R_0" && !subject.isRadius) return undefined;
  if (subject.kind === "det" && subject.variable) return "charpoly";
  return subject.kind === "J" && subject.order ? "compound" : subject.kind;
}

function propose(site: Site, printed: LatexReading, point: string | undefined): Proposal | undefined {
  const { subject } = site;
  switch (subject.kind) {
    case "det":
    case "trace":
      if (subject.variable !== undefined && namesOf(site.setting.model).has(subject.variable)) return undefined;
      if (subject.of.kind === "J") return proposeFunction(site, printed, subject.of, subject.kind);
      return subject.kind === "det" && subject.of.kind === "V" ? proposeDeterminant(site) : undefined;
    default: {
      const proposers = {
        R0: proposeR0,
        F: proposePair,
        V: proposePair,
        Vinv: proposeInverse,
        K: proposeK,
        J: proposeJacobian,
      };
      return { ...proposers, point: proposePoint, name: proposeComponent, rate: proposeRate }[subject.kind](
        site,
        printed,
        point,
      );
    }
  }
}

/** The work that one reading may take. There can be dozens for one formula. */
const READING_BUDGET = 40_000_000;

/**
 * Whether the sides differ at a sample point in a way that the claim's conditions cannot mend: those bind only the
 * states, so a difference of parameters alone stays. It spares most readings the search for a counterexample.
 */
function plainlyDiffer(scope: Scope): boolean {
  const { claim, model } = scope;
  if (claim.atValues) return false;
  const [ours, theirs] = formulasOf(claim.statement).map((x) => entriesOf(scope.result(x)));
  const bound = [...model.states, ...(claim.given?.flatMap(formulasOf).flatMap((x) => symbolsOf(x)) ?? [])];
  const hasConditions =
    claim.atSteadyState ||
    claim.given?.length ||
    [...(claim.where?.keys() ?? [])].some((name) => model.definitions.has(name));
  return (
    ours.length === theirs.length &&
    ours.some((f, i) => {
      const [a, b] = [f, theirs[i]].map((g) => g.toNumber((name) => sampleValue(name, 0)));
      const isFree = !hasConditions || !bound.some((name) => f.dependsOn(name) || theirs[i].dependsOn(name));
      return isFree && Math.abs(a - b) > 1e-6 * (Math.abs(a) + Math.abs(b)) + 1e-9;
    })
  );
}

function decided({ setting }: Site, claim: Draft): Pick<Decision, "verdict" | "reason"> {
  try {
    const scope = new Scope(setting.model, { label: "", line: 0, ...claim });
    return withOwnBudget(READING_BUDGET, () => (plainlyDiffer(scope) ? { verdict: "fails" } : decide(scope)));
  } catch (error) {
    return undecided(reasonOf(error));
  }
}

/** Why a failure would not be the paper's, whatever the quantity. */
function generalDoubt(site: Site, link: Link, formula: Formula, reading: Reading): string | undefined {
  const { model } = site.setting;
  if (link.isRough && !reading.atValues) return "it is printed as an approximation";
  if (reading.point !== "general" && isTimeVarying(model)) return "the rates vary with time";
  if (reading.point !== "general" && site.setting.isGrowing)
    return "the population grows, so this may be meant for shares, or for births that equal deaths";
  if (hasControlNumber(site)) return "beside a reproduction number under control, it may be the one without control";
  const isRunOn = site.links.at(-1) !== link && site.subject.kind === "name" && /\^\{\*+\}$/.test(outline(link.tokens));
  if (isRunOn) return "it may be two formulas that run together";
  return specialCaseIn(site) ?? formula.ambiguities.find(({ other }) => !other)?.message;
}

/** The judgement of one link, or undefined where it claims nothing that the system decides. */
export function judge(site: Site, link: Link): Judgement | undefined {
  const printed = readSide(site, link.tokens, site.chain);
  if (printed instanceof InputError) {
    const quantity = quantityOf(site);
    return quantity === undefined ? undefined : unchecked(quantity, `it cannot be read: ${printed.reason}`);
  }
  const proposal = propose(site, printed, link.point);
  if (!proposal) return undefined;
  const { readings, isGuess } = proposal;
  const [first] = readings;
  const formulaFor = (reading: Reading, asPrinted?: boolean): Formula =>
    formulaOf(site, printed, reading.point, asPrinted);
  const formula = formulaFor(first);
  const outcomes: { reading: Reading; claim: Draft; decision: Pick<Decision, "verdict" | "reason"> }[] = [];
  const isSquared = site.subject.kind === "R0" && site.subject.isSquared;
  let reserved: string | undefined;

  function attempt(reading: Reading, proviso?: Proviso): Judgement | undefined {
    const own = formulaFor(reading, proviso?.asPrinted);
    const explained = new Set([...(reading.where?.keys() ?? []), ...symbolsOf(...(proviso?.where?.values() ?? []))]);
    const isOpen = own.unknown.some((name) => !explained.has(name));
    if (isOpen && !reading.printed) return undefined;
    const claim = claimOf(site, own, reading, proviso);
    const decision = decided(site, claim);
    if (!proviso) outcomes.push({ reading, claim, decision });
    if (decision.verdict !== "holds") return undefined;
    const reservation = reading.reservation ?? proviso?.reservation;
    reserved ??= reservation;
    if (!reservation && !isGuess && reading.quantity === "R0" && !reading.atValues && !reading.printed && !isSquared)
      site.setting.threshold = reading.derived;
    return reservation ? undefined : { verdict: "holds", claim };
  }

  for (const reading of readings) {
    const held = attempt(reading);
    if (held) return held;
  }
  for (const point of new Set(readings.map((reading) => reading.point))) {
    const meant = readings.filter((reading) => reading.point === point).slice(0, 2);
    for (const proviso of first.atValues || (isGuess && site.subject.kind !== "R0")
      ? []
      : provisosFor(site, formula, point)) {
      for (const reading of meant) {
        const held = attempt(reading, proviso);
        if (held) return held;
      }
    }
  }
  const [flaw] = site.setting.system.doubts;
  if (flaw !== undefined) return { ...unchecked(first.quantity, `the system is in doubt: ${flaw}`), isGuess };
  const unknown = formula.unknown.filter((name) => !first.where?.has(name));
  if (unknown.length > 0) {
    const reason = `${listNames(unknown)} ${unknown.length > 1 ? "are" : "is"} not in the system, and not defined near it`;
    return { ...unchecked(first.quantity, reason), isForeign: true, isGuess };
  }
  const [main] = outcomes;
  const open = outcomes.find(
    ({ reading, decision }) => (reading === first || reading.mustFail) && decision.verdict === "undecided",
  );
  const doubt =
    reserved ??
    (open?.decision.reason && plainText(open.decision.reason)) ??
    proposal.doubt ??
    generalDoubt(site, link, formula, first);
  if (doubt !== undefined || open) return { ...unchecked(first.quantity, doubt ?? "it could not be decided"), isGuess };
  // A special case that the text names, and that the formula shows, is part of what is reported.
  const isShown = ({ isStated, where = new Map() }: Proviso): boolean =>
    !!isStated && [...where.keys()].every((name) => !formula.names.has(name));
  const special = isGuess ? undefined : provisosFor(site, formula, first.point).find(isShown);
  return { verdict: "fails", claim: special ? claimOf(site, formula, first, special) : main.claim, isGuess };
}
