// The verdict that the numbers suggest for one printed formula under one system, as a claim for the checker to prove.
import { call, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { counters } from "../../analysis/structure/flows.ts";
import { statesIn } from "../../analysis/workspace/states.ts";
import type { Claim, ClaimVerdict, Statement } from "../../check/language/claim.ts";
import { namesOf } from "../../check/language/expand.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { doubtAbout, isElsewhere, isNearMiss, renaming, unknownDoubt } from "./doubts.ts";
import { meaningsAt, printedSample, sentences, type Provider } from "./implied/provider.ts";
import type { StatePoint } from "./implied/stage.ts";
import { IMPLIED } from "./implied/table.ts";
import { lookUp, type Compared } from "./lookup.ts";
import { isNought } from "./numbers/matrices.ts";
import { columnOfNames, type Leaves } from "./numbers/sample.ts";
import { isScalarFormula } from "./printed/shape.ts";
import { withDeterminantsNamed } from "./printed/names.ts";
import { hasTable } from "./printed/notation.ts";
import type { Printed, PrintedSide } from "./printed/printed.ts";
import { isStray } from "./printed/stray.ts";
import { shortPoint } from "./short-point.ts";
import { readSide, type Occurrence, type Site } from "./site.ts";

export type Draft = Omit<Claim, "label" | "line">;

export interface SideJudgement {
  readonly verdict: ClaimVerdict;
  readonly claim: Draft;
  /** For one that is undecided: the claim that it comes nearest to. */
  readonly nearest?: Draft;
  /** For one that fails: the point of the comparison, and printed less derived in each entry that differs. */
  readonly gap?: { readonly leaves: Leaves; readonly differences: readonly number[] };
  /** Whether it is right once the slip in its system is mended. */
  readonly followsSlip?: boolean;
  /** Whether the formula has names that this system does not explain. */
  readonly isForeign?: boolean;
  /** Whether it is undecided although the system plainly gives another formula. */
  readonly isRefuted?: boolean;
  /** Whether nothing says what the formula is, so that it is reported only if it holds. */
  readonly isUnnamed?: boolean;
  /** Whether another convention with the same threshold does not excuse it. */
  readonly isLiteral?: boolean;
  /** Notes the conventions that the formula shows, once it is known to belong to this system. */
  readonly remember?: () => void;
}

export const unchecked = (quantity: string | undefined, reason: string): SideJudgement => ({
  verdict: "undecided",
  claim: { quantity, statement: { kind: "unchecked", reason } },
});

/** The quantity as far as the notation alone tells, for a formula or a system that cannot be read. */
export function quantityNamed({ subject, sides }: Printed): string | undefined {
  if (subject.kind === "R0") return subject.name === "R_0" || subject.isRadius ? "R0" : undefined;
  if (subject.kind !== "matrix" || subject.matrix === "flows" || !sides.some(({ tokens }) => hasTable(tokens)))
    return undefined;
  return subject.order ? "compound" : subject.matrix;
}

const equality = (left: Expr, right: Expr): Statement => ({ kind: "comparison", relation: "==", left, right });

/** The clauses of a claim about a steady state. A counter of cases or deaths never rests. */
function steadyClauses(model: Model, { values }: StatePoint): Pick<Claim, "atSteadyState" | "given"> {
  if (counters(model).size === 0 && values.size === 0) return { atSteadyState: true };
  const resting = model.states.filter((state) => !counters(model).has(state));
  const isPresent = (state: string): Statement => ({
    kind: "comparison",
    relation: ">",
    left: sym(state),
    right: ZERO,
  });
  const present = resting.filter((state) => !values.has(state)).map(isPresent);
  return { given: [equality(call("rate", columnOfNames(resting)), ZERO), ...present] };
}

/** A comparison as a claim of the checker's own. */
function claimOf({ setting: { model, system }, expr, ambiguities }: Site, { trial, candidate }: Compared): Draft {
  const { point, derived, printed = expr } = candidate;
  const meanings = meaningsAt(point, trial.names);
  const cases = new Map(trial.stage.casesAt(point));
  if (point.isDerived) {
    // Only the states that the printed side comes to need their values.
    const used = symbolsOf(printed, ...meanings.values()).filter((name) => namesOf(model).has(name));
    const needed = used.flatMap((name) => statesIn(model, sym(name)));
    for (const state of model.states) if (!needed.includes(state)) cases.delete(state);
  }
  const otherReadings = ambiguities.flatMap(({ message: text, other }) =>
    other && printed === expr ? [{ text, statement: equality(derived, other) }] : [],
  );
  return {
    quantity: candidate.quantity,
    statement: equality(derived, printed),
    where: new Map([...meanings, ...cases]),
    ...(point.kind === "steady" ? steadyClauses(model, point) : {}),
    atValues: candidate.atValues,
    otherReadings,
    note: sentences(
      candidate.note,
      point.note,
      trial.assumption.note,
      system.size !== undefined && `It is checked for ${system.size} groups.`,
    ),
  };
}

function gapOf({ expr }: Site, { trial, candidate }: Compared): SideJudgement["gap"] {
  const sample = printedSample(trial, candidate.point)!;
  const [derived, printed] = [candidate.derived, candidate.printed ?? expr].map((x) => sample.valueOf(x)?.flat() ?? []);
  return {
    leaves: sample.leaves,
    differences: derived.map((x, i) => (printed[i] ?? 0) - x).filter((x) => !isNought(x)),
  };
}

/** With so few names, a formula in a letter of its own may be that of a textbook. */
const LEAST_WITH_STRAY = 4;

/** A formula with unknown names. It fails only by one that stands nowhere else, in the place of one of the system's. */
function judgeForeign(site: Site, provider: Provider, quantity: string, unknown: readonly string[]): SideJudgement {
  const mended = renaming(site, provider, unknown);
  const open = { ...unchecked(quantity, unknownDoubt(unknown, mended?.name)), isForeign: true };
  const isLong = symbolsOf(site.expr).length >= LEAST_WITH_STRAY;
  if (!mended || !isLong || mended.match.candidate.printed || doubtAbout(mended.site, mended.match)) return open;
  if (!isStray(site.setting.paper, site.stretch, site.chain, unknown[0])) return open;
  const claim = claimOf(site, mended.match);
  const note = sentences(`Nothing explains ${unknown[0]}, and the formula holds with ${mended.name}.`, claim.note);
  return { verdict: "fails", claim: { ...claim, note, free: new Map([[unknown[0], "positive"]]) } };
}

/** So many of the nearest candidates are searched for a slip. */
const MOST_MISSES = 4;

function judgeSite(site: Site): SideJudgement | undefined {
  const fitting = IMPLIED.filter((provider) => provider.fits(site));
  if (fitting.length === 0) return undefined;
  const pointed = fitting.flatMap((provider) => {
    const evidence = provider.evidence(site);
    return evidence ? [{ provider, ...evidence }] : [];
  });
  const meant = pointed.find(({ strength }) => strength === "named") ?? pointed.at(0);
  const providers = [...new Set([meant?.provider ?? [], fitting].flat())];
  const { match, reservation, misses, names } = lookUp(site, providers, site.isScreened ? undefined : meant?.provider);
  if (match) {
    const isUnnamed = meant?.strength !== "named" && !match.candidate.atValues;
    return {
      verdict: "holds",
      claim: claimOf(site, match),
      isUnnamed,
      remember: () => match.candidate.remember?.(true),
    };
  }
  const passedOver = { ...unchecked(undefined, ""), isUnnamed: true, isForeign: names.unknown.length > 0 };
  const short = meant || site.isScreened ? undefined : shortPoint(site, names);
  if (short) return { verdict: "fails", claim: short };
  if (!meant || reservation === "" || site.isScreened) return passedOver;

  const isNamed = meant.strength === "named";
  const nearest =
    isNamed && (!isScalarFormula(site.expr) || misses.length === 1)
      ? undefined
      : misses.slice(0, MOST_MISSES).find((other) => isNearMiss(site, other));
  const miss = nearest ?? (isNamed ? misses.at(0) : undefined);
  const quantity = miss?.candidate.quantity ?? meant.quantity;
  const isRefuted = !isElsewhere(site);
  if (reservation) return { ...unchecked(quantity, reservation), isRefuted };
  if (meant.strength === "hinted" && !miss) return passedOver;
  if (misses.length > 0 && !miss) {
    const reason = "it is far from the formula that the text has had right, and may be about something else";
    return { ...unchecked(quantity, reason), isRefuted };
  }
  if (names.unknown.length > 0 && !miss) return judgeForeign(site, meant.provider, quantity, names.unknown);
  if (!miss) return unchecked(quantity, "the system gives nothing that it could be compared with");
  const claim = claimOf(site, miss);
  const remember = (): void => miss.candidate.remember?.(false);
  const isUnlike = miss.agreeing === 0 && miss.differing > 2 && !miss.candidate.hasRightPartner;
  const doubt = doubtAbout(site, miss) ?? (isUnlike ? "none of its entries is the system's" : undefined);
  return doubt
    ? {
        ...unchecked(quantity, doubt),
        nearest: claim,
        isRefuted: isRefuted && site.setting.system.doubts.length === 0,
        remember,
      }
    : { verdict: "fails", claim, gap: gapOf(site, miss), isLiteral: miss.candidate.isLiteral, remember };
}

/** The judgement of one side, or undefined where it claims nothing that the system decides. */
export function judgeSide(occurrence: Occurrence, side: PrintedSide): SideJudgement | undefined {
  const reading = readSide(occurrence, side.tokens, occurrence.chain);
  if (!(reading instanceof InputError))
    return judgeSite({
      ...occurrence,
      side,
      expr: withDeterminantsNamed(reading.expr),
      ambiguities: reading.ambiguities,
    });
  const quantity = quantityNamed(occurrence);
  return quantity === undefined ? undefined : unchecked(quantity, `it cannot be read: ${reading.reason}`);
}
