// The conditions that a paper may have put on a formula without writing them into it.
import { call, isOne, isZero, ONE, sub, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { populations } from "../../../analysis/structure/flows.ts";
import { groupBy } from "../../../analysis/structure/terms.ts";
import type { Paper } from "../../paper.ts";
import { InputError, position } from "../../../model/error.ts";
import { listNames } from "../../../model/names.ts";
import { paragraphOf } from "../../../read/document/around.ts";
import { wholeName } from "../../../read/latex/name.ts";
import { fires } from "../../cues.ts";
import { CONTROL_CUES, SIMPLIFYING_CUES, SPECIAL_CASE_CUES } from "../../cues/claims.ts";
import { inOneSection, type Chain } from "../../systems/chains.ts";
import { isTotalName } from "../../systems/equations.ts";
import { isScalarFormula } from "./shape.ts";
import { areAlike } from "../numbers/matrices.ts";
import { leavesWith, NO_MEANINGS, randomLeaves, Sample, type NameMeanings } from "../numbers/sample.ts";
import { constantTotals, totalOfNames, totalsFor, type SystemSetting } from "../settings.ts";
import { readSide, type Site } from "../site.ts";
import { bindNames, withNamesWritten, type BoundNames } from "./names.ts";
import { gapBetween, textSince, wordsRound } from "./words.ts";

export interface PaperAssumption {
  /** Values for some of the model's names. */
  readonly cases: NameMeanings;
  /** The same at the disease-free state, where they differ. */
  readonly atRest?: NameMeanings;
  readonly note?: string;
  /** Why a formula that holds only under it stays undecided. */
  readonly reservation?: string;
  /** Whether a formula that is wrong may be compared under it: `sentence` where its own sentence gives it. */
  readonly standing?: "usual" | "sentence";
}

export const NO_ASSUMPTION: PaperAssumption = { cases: NO_MEANINGS, standing: "usual" };

const listCases = (cases: NameMeanings): string => listNames([...cases].map(([name, x]) => `${name} = ${toText(x)}`));

export function bothAssumptions(a: PaperAssumption, b: PaperAssumption): PaperAssumption {
  return {
    cases: new Map([...a.cases, ...b.cases]),
    atRest: new Map([...(a.atRest ?? a.cases), ...(b.atRest ?? b.cases)]),
    note: `${a.note} ${b.note}`,
    reservation: a.reservation ?? b.reservation,
  };
}

/** A constant N is the sum of its compartments, and a population whose size is left open may have the size 1. */
export function sizeAssumptions({ model, sizes }: SystemSetting): PaperAssumption[] {
  const totals = constantTotals(model);
  const count = totals.length === 1 ? totalsFor(model, totals[0]).length : Math.min(totals.length, 1);
  const summed = Array.from({ length: count }, (_, k): PaperAssumption => {
    const cases = new Map(totals.map((name) => [name, totalOfNames(totalsFor(model, name)[k])]));
    const atRest = new Map([...cases].map(([name, sum]) => [name, call("dfe", sum)]));
    return { cases, atRest, note: `It takes ${listCases(cases)}.`, standing: k === 0 ? "usual" : undefined };
  });

  function ofSizeOne(names: readonly string[], reservation?: string): PaperAssumption[] {
    const atRest = new Map(names.map((name) => [name, ONE]));
    const sample = new Sample(model, leavesWith(model, atRest, randomLeaves(0)));
    const hasSizeOne = (group: readonly string[]): boolean =>
      // Without a disease-free state, a closed population is known by its constant sum.
      areAlike(sample.numberOf(call("dfe", totalOfNames(group))), 1) ||
      areAlike(sample.numberOf(call("rate", totalOfNames(group))), 0);
    const groups = populations(model).filter((group) => group.length > 1 && hasSizeOne(group));
    const firsts = groups.map(([first, ...others]): [string, Expr] => [first, sub(ONE, totalOfNames(others))]);
    const cases = new Map([...atRest, ...firsts]);
    const note = "It takes the population to have the size 1.";
    return cases.size > 0 ? [{ cases, atRest, note, reservation, standing: reservation ? undefined : "usual" }] : [];
  }
  const fixed = totals.filter((name) => !sizes.includes(name));
  const reservation = `it holds only where ${listNames(fixed)} is 1, which the text does not say`;
  return [...summed, ...ofSizeOne(sizes), ...(fixed.length > 0 ? ofSizeOne([...sizes, ...fixed], reservation) : [])];
}

interface Statement {
  readonly name: string;
  readonly value: Expr;
  readonly chain: Chain;
}

/** Each `name = …` for a parameter that the formula lacks, the nearest first. */
function statementsFor(site: Site, names: BoundNames): Statement[] {
  const { setting, chain: own, words } = site;
  const { model, paper } = setting;
  const shown = new Set(symbolsOf(site.expr));
  const everywhere = { start: 0, end: site.stretch.end };
  const statements = model.parameters.flatMap((name) =>
    paper.definitions.near(name, own, everywhere).flatMap(({ body, chain, isNumber, role }): Statement[] => {
      const reading = chain === own || (role === "steady" && !isNumber) ? undefined : readSide(site, body, chain);
      if (!reading || reading instanceof InputError || reading.expr.kind === "matrix") return [];
      const isInSentence =
        gapBetween(own, chain) <= words.after.length && gapBetween(chain, own) <= words.before.length;
      const isLater = gapBetween(own, chain) > words.after.length;
      const isSpecial = isZero(reading.expr) || isOne(reading.expr);
      if (isNumber && (shown.has(name) || !(isInSentence || (isSpecial && !isLater)))) return [];
      const bound = bindNames({ ...site, chain }, reading.expr, {});
      // New names for a parameter change nothing, unless the formula is written in them.
      const isRenaming = bound.unknown.length > 0 && !bound.unknown.some((other) => names.unknown.includes(other));
      const value = withNamesWritten(reading.expr, bound.where);
      const isUsed = bound.unknown.length > 0 ? !isRenaming : !isLater;
      return !isUsed || symbolsOf(value).includes(name) ? [] : [{ name, value, chain }];
    }),
  );
  const distance = ({ chain }: Statement): number => Math.abs(gapBetween(chain, own));
  return statements.sort((a, b) => distance(a) - distance(b));
}

const MOST_STATEMENTS = 6;
/** Statements that stand within so many characters of one another are made together. */
const TOGETHER = 100;

/** The values that the text gives to parameters before the formula or in its sentence: singly, in groups, and all zeros. */
export function statedAssumptions(site: Site, names: BoundNames): PaperAssumption[] {
  const { chain, words } = site;
  const statements = statementsFor(site, names);
  const nearest = statements.slice(0, MOST_STATEMENTS);
  const groups = [
    ...nearest.map((one) => statements.filter((other) => Math.abs(gapBetween(one.chain, other.chain)) < TOGETHER)),
    ...nearest.map((one) => [one]),
    statements.filter(({ value }) => isZero(value)),
    statements.filter(({ value }) => symbolsOf(value).length > 0),
  ];
  const distinct = new Map<string, PaperAssumption>();
  for (const group of groups.filter(({ length }) => length > 0)) {
    const cases = new Map(group.toReversed().map(({ name, value }) => [name, value]));
    const stated = group[0].chain;
    const text = `${listCases(new Map([...cases].reverse()))}, as on line ${position(stated.place).line}`;
    const isInSentence = gapBetween(stated, chain) <= words.before.length && gapBetween(chain, stated) <= 0;
    const isAbove = paragraphOf(stated.piece).role === "heading" && inOneSection(stated, chain);
    const isNumbers = group.every(({ value }) => symbolsOf(value).length === 0);
    const isInForce = !isNumbers || stated.index >= site.stretch.start || inOneSection(stated, chain);
    const key = [...cases].map(([name, x]) => `${name}=${toText(x)}`).sort();
    if (distinct.has(key.join())) continue;
    distinct.set(key.join(), {
      cases,
      note: `It takes ${text}.`,
      reservation: isInForce || group.every(({ value }) => isZero(value)) ? undefined : `it holds only where ${text}`,
      standing: (isInSentence || isAbove) && isNumbers ? "sentence" : undefined,
    });
  }
  return [...distinct.values()];
}

/** A formula that has `beta^*` in place of the parameter `beta` is meant at that value of it. */
export function criticalAssumptions({ setting: { model }, expr }: Site, names: BoundNames): PaperAssumption[] {
  return [...names.where.keys(), ...names.unknown].flatMap((name): PaperAssumption[] => {
    const base = name.replace(/(?:_(?:star|c|crit|hat|bar))+$/, "");
    if (!model.parameters.includes(base) || symbolsOf(expr).includes(base) || isTotalName(base)) return [];
    const cases = new Map([[base, withNamesWritten(sym(name), names.where)]]);
    return [{ cases, note: `It takes ${base} = ${name}.`, standing: "sentence" }];
  });
}

const mentionsIn = new WeakMap<Paper, Map<string | undefined, Chain[]>>();

/** Whether the text, where it mentions a parameter by itself, calls it a measure of control. */
function isControl({ paper, system }: SystemSetting, name: string): boolean {
  if (system.controls.includes(name)) return true;
  if (!mentionsIn.has(paper))
    mentionsIn.set(
      paper,
      groupBy(paper.chains, ({ sides }) => wholeName(sides[0] ?? [])?.name),
    );
  const mentions = mentionsIn.get(paper)!.get(name) ?? [];
  return mentions.slice(0, 6).some((chain) => {
    const { before, after } = wordsRound(chain);
    return fires(CONTROL_CUES, `${before.slice(-50)} ${after.slice(0, 70)}`);
  });
}

const MOST_ABSENT = 8;
/** A parameter that stands in so many equations, and nowhere in a formula, was hardly forgotten. */
const WIDESPREAD = 3;

/** Whether a formula is announced as a special case: by its words, or as one of several reproduction numbers. */
function isAnnounced({ subject, neighbours, words }: Site): boolean {
  const isFurther = ({ subject: other }: Site["neighbours"][number]): boolean =>
    other.kind === "R0" && /^R_(?:0_sup\w+|0?_?(?:[cCeEvVTpq]|eff|vac\w*))$/.test(other.name);
  if (fires(SPECIAL_CASE_CUES, words)) return true;
  return subject.kind === "R0" && !subject.isRadius && (subject.name !== "R_0" || neighbours.some(isFurther));
}

/**
 * The special cases in which parameters that the formula lacks are 0 or 1. The formula holds in one that is announced.
 * It stays undecided in one that the passage may have set up earlier, and where R0 leaves out a measure of control.
 * Any other parameter that is left out is an error.
 */
export function absentAssumptions(site: Site, names: BoundNames): PaperAssumption[] {
  const { setting, subject, chain } = site;
  const { model, system } = setting;
  const behind = new Set([...names.own].flatMap((name) => symbolsOf(model.definitions.get(name) ?? sym(name))));
  const absent = model.parameters.filter((name) => !behind.has(name) && !isTotalName(name));
  const isOpen = isAnnounced(site);
  // A point of nothing but zeros lacks every parameter, which shows no special case.
  if (!isOpen && site.expr.kind === "matrix" && site.expr.rows.flat().every(isZero)) return [];
  const isSimplified = fires(SIMPLIFYING_CUES, textSince(system.chains[0], chain));
  const isWidespread = (name: string): boolean =>
    !isScalarFormula(site.expr) &&
    subject.kind !== "point" &&
    model.equations.filter((x) => symbolsOf(x).includes(name)).length >= Math.max(WIDESPREAD, model.states.length);
  const controls = subject.kind === "R0" ? absent.filter((name) => isControl(setting, name)) : [];
  const mayBeDropped = (name: string): boolean =>
    isOpen || isSimplified || controls.includes(name) || isWidespread(name);
  const dropped = [...new Set([...controls, ...absent.filter(mayBeDropped)])].slice(0, MOST_ABSENT);
  const pairs = dropped.flatMap((a, i) => dropped.slice(i + 1).map((b) => [a, b]));
  const sets = [
    ...dropped.map((name) => [name]),
    ...pairs,
    ...[controls, isOpen ? dropped : []].filter(({ length }) => length > 2),
  ];
  const zeros = sets.map((set) => new Map(set.map((name) => [name, ZERO])));
  const ones = isOpen && subject.kind === "R0" ? dropped.map((name) => new Map([[name, ONE]])) : [];
  return [...zeros, ...ones].map((cases) => ({
    cases,
    note: `It is the special case ${listCases(cases)}.`,
    reservation: isOpen ? undefined : `it holds only where ${listCases(cases)}, which may be meant`,
  }));
}
