// The rate of a total, the claim that one is constant, and the rate of a state where it is empty.
import { add, call, isZero, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { InputError } from "../../../model/error.ts";
import { wholeName } from "../../../read/latex/name.ts";
import { markOf, splitTokens, trimTokens } from "../../../read/latex/tokens.ts";
import { fires } from "../../cues.ts";
import { ASSUMED_CUES, CONSTANT_CUES, EQUILIBRIUM_CUES, TOTAL_CUES } from "../../cues/claims.ts";
import { isTotalName } from "../../systems/equations.ts";
import { summedNames } from "../../systems/model.ts";
import { areAlike } from "../numbers/matrices.ts";
import { randomLeaves, Sample } from "../numbers/sample.ts";
import { bindNames, withNamesWritten } from "../printed/names.ts";
import { nameWithBrackets } from "../printed/notation.ts";
import { gapBetween } from "../printed/words.ts";
import { totalOfNames, totalsFor } from "../settings.ts";
import { readSide, type Site } from "../site.ts";
import { isScalarFormula } from "../printed/shape.ts";
import { type Implied, type Provider } from "./provider.ts";
import { ANY_STATE, takenAt } from "./stage.ts";
import { parseSymbol } from "../../../model/symbol.ts";

/** What a chain's left side is the derivative of. */
function changingIn(site: Site): Expr | undefined {
  const { subject, chain } = site;
  const parts = subject.kind === "rate" ? subject.of.map((tokens) => readSide(site, tokens, chain)) : [];
  const formulas = parts.flatMap((part) => (part instanceof InputError ? [] : part.expr));
  return parts.length > 0 && formulas.length === parts.length ? add(...formulas) : undefined;
}

/** The states that a sum or a name stands for. `isDefined` is false where only the name suggests them. */
function sumsFor(site: Site, total: Expr): { sums: string[][]; isDefined: boolean } {
  const { model, paper } = site.setting;
  const areStates = (names: string[] | undefined): names is string[] =>
    !!names && names.every((name) => model.states.includes(name));
  const statesOf = (x: Expr): string[] | undefined => summedNames(withNamesWritten(x, model.definitions));
  if (total.kind !== "symbol" || model.definitions.has(total.name)) {
    const names = statesOf(withNamesWritten(total, bindNames(site, total, {}).where));
    if (areStates(names)) return { sums: [names], isDefined: true };
  }
  if (total.kind !== "symbol" || model.states.includes(total.name)) return { sums: [], isDefined: false };
  const defined = paper.definitions.near(total.name, site.chain, site.stretch).flatMap(({ body, chain }) => {
    const reading = readSide(site, body, chain);
    const names = reading instanceof InputError ? undefined : statesOf(reading.expr);
    return areStates(names) ? [names] : [];
  });
  if (defined.length > 0) return { sums: defined.slice(0, 2), isDefined: true };
  return {
    sums: isTotalName(total.name) && !model.definitions.has(total.name) ? totalsFor(model, total.name) : [],
    isDefined: false,
  };
}

function totalCandidates(site: Site, total: Expr): Implied[] {
  const { model } = site.setting;
  const isFree = total.kind === "symbol" && !model.definitions.has(total.name);
  return sumsFor(site, total).sums.map((states) => {
    const sum = totalOfNames(states);
    const point = isFree ? { ...ANY_STATE, values: new Map([[total.name, sum]]) } : ANY_STATE;
    return { quantity: "total", derived: call("rate", sum), point, isMeant: true };
  });
}

/** The formula that the sentence gives to a function that the system leaves open, as in "if b(N) = bN". */
function chosenFunction(site: Site): { name: string; value: Expr } | undefined {
  const { setting, chain, words } = site;
  const before = setting.paper.chains[chain.index - 1];
  if (before?.relations.join() !== "=" || gapBetween(before, chain) > words.before.length) return undefined;
  const written = wholeName(nameWithBrackets(trimTokens(before.sides[0]))?.head ?? [])?.name;
  const name = setting.system.general.find((open) => open === written || parseSymbol(open).stem === written);
  if (name === undefined) return undefined;
  const reading = readSide(site, before.sides[1], before);
  if (reading instanceof InputError) return undefined;
  const { where, unknown } = bindNames(site, reading.expr, {});
  return unknown.length > 0 ? undefined : { name, value: withNamesWritten(reading.expr, where) };
}

export const TOTALS: Provider = {
  fits(site) {
    const total = changingIn(site);
    const sums = total && isScalarFormula(site.expr) ? sumsFor(site, total).sums : [];
    // A sum of some states under a name of its own is more likely a Lyapunov function.
    const isWhole = (states: string[]): boolean =>
      totalsFor(site.setting.model, "N").some((other) => other.toSorted().join() === states.toSorted().join());
    return total?.kind === "symbol" && !isTotalName(total.name) ? sums.some(isWhole) : sums.length > 0;
  },
  evidence(site) {
    const total = changingIn(site)!;

    const isSure = sumsFor(site, total).isDefined || fires(TOTAL_CUES, site.words);
    // N' = 0 is as often a condition as a result.
    const isCondition = isZero(site.expr) && site.sides.length === 1 && !fires(TOTAL_CUES, site.words.before);
    if (isCondition) return undefined;
    return { quantity: "total", strength: isSure ? "named" : "hinted" };
  },
  *candidates(site) {
    const total = changingIn(site)!;
    const isRestricted =
      fires(EQUILIBRIUM_CUES, site.words.before) || (site.subject.kind === "rate" && site.subject.at);
    const doubt = isRestricted ? "it may be meant only at one point" : undefined;
    for (const candidate of totalCandidates(site, total)) yield { ...candidate, doubt };
    const chosen = chosenFunction(site);
    if (!chosen) return;
    const note = `It takes the function ${chosen.name} to be ${toText(chosen.value)}, as its sentence does.`;
    const point = { ...ANY_STATE, values: new Map([[chosen.name, chosen.value]]) };
    for (const candidate of totalCandidates(site, total))
      yield { ...candidate, derived: takenAt(point, candidate.derived), note, doubt };
  },
};

/** Whether a rate is affine in the states, as that of births and deaths is. */
function isDemographic({ setting: { model } }: Site, rate: Expr): boolean {
  const slopes = call("jacobian", rate, sym("@states"));
  const [here, there] = [0, 1].map((seed) => {
    const leaves = (name: string): number => randomLeaves(model.states.includes(name) ? seed : 0)(name);
    return new Sample(model, leaves).valueOf(slopes)?.[0] ?? [];
  });
  return here.every((x, j) => areAlike(x, there[j]));
}

/** "The population N = S + I + R is constant." */
export const CONSTANT_TOTALS: Provider = {
  fits(site) {
    const { subject, expr, words } = site;
    const isTotal = subject.kind === "name" || subject.kind === "none";
    return isTotal && symbolsOf(expr).length > 0 && fires(CONSTANT_CUES, words) && sumsFor(site, expr).isDefined;
  },
  evidence(site) {
    // Births and deaths that do not balance are often knowingly taken to.
    const [{ derived }] = totalCandidates(site, site.expr);
    const isClaimed = !fires(ASSUMED_CUES, site.words) && !isDemographic(site, derived);
    return isClaimed ? { quantity: "total", strength: "named" } : undefined;
  },
  *candidates(site, { assumption }) {
    if (assumption.cases.size > 0 && assumption.atRest) return;
    for (const candidate of totalCandidates(site, site.expr))
      yield { ...candidate, printed: ZERO, note: "The text calls this total constant." };
  },
};

/** The state whose rate is taken where it is 0: at a bar, or just after the text has set it so. */
function emptiedIn(site: Site): string | undefined {
  const { subject, setting, chain } = site;
  const state = changingIn(site);
  if (subject.kind !== "rate" || state?.kind !== "symbol" || !setting.model.states.includes(state.name))
    return undefined;
  const before = setting.paper.chains[chain.index - 1];
  const sides = subject.at ? splitTokens(subject.at, (token) => markOf(token) === "=").parts : (before?.sides ?? []);
  const [name, value] = sides.map((side) => readSide(site, side, chain));
  if (!value || name instanceof InputError || value instanceof InputError) return undefined;
  return name.expr.kind === "symbol" && name.expr.name === state.name && isZero(value.expr) ? state.name : undefined;
}

export const FACES: Provider = {
  fits: (site) => isScalarFormula(site.expr) && emptiedIn(site) !== undefined,
  evidence: () => undefined,
  *candidates(site) {
    const state = emptiedIn(site)!;
    const point = { ...ANY_STATE, values: new Map([[state, ZERO]]) };
    yield { quantity: "boundary", derived: call("rate", sym(state)), point };
  },
};
