// The reproduction numbers: of each split, their powers, and the parts that belong to one strain or route.
import { add, call, div, isZero, mul, ONE, pow, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { InputError } from "../../../model/error.ts";
import { fires } from "../../cues.ts";
import { ANNOUNCED_R0_CUES, REPRODUCTION_CUES } from "../../cues/claims.ts";
import { areAlike, countedRadius } from "../numbers/matrices.ts";
import type { NumberSubject } from "../printed/notation.ts";
import { markedName } from "../printed/names.ts";
import { firesNear, wordsRound } from "../printed/words.ts";
import { readSide, type Site } from "../site.ts";
import { isScalarFormula } from "../printed/shape.ts";
import {
  conventionsOf,
  printedValue,
  restDoubt,
  restPointsOf,
  sentences,
  type Implied,
  type Evidence,
  type PaperSplit,
  type Provider,
  type Trial,
} from "./provider.ts";
import {
  describeSplit,
  formulasOfSplit,
  isAdmissible,
  isComplete,
  linearisationAt,
  radiusOfSplit,
  type RowChoice,
  type Linearisation,
} from "./splits.ts";
import type { StatePoint } from "./stage.ts";

const POWERS = [1, 2, 3, 4];
const MOST_ROUTES = 8;

interface Radius {
  readonly picks: readonly RowChoice[];
  readonly value: number;
}

const tables = new WeakMap<Linearisation, { likeliest?: Radius[]; splits?: Radius[]; routes?: Radius[] }>();

/** So many splits are tried in a special case, and for a formula that is not called a reproduction number. */
const LIKELIEST_SPLITS = 16;

function radiiOf(linear: Linearisation, kind: "likeliest" | "splits" = "likeliest"): Radius[] {
  const table = tables.get(linear) ?? {};
  tables.set(linear, table);
  table[kind] ??= linear.allPicks(linear.infected, kind === "likeliest" ? LIKELIEST_SPLITS : undefined).map((picks) => {
    const { F, V } = linear.matricesOf(linear.infected, picks);
    return { picks, value: countedRadius(F, V) };
  });
  return table[kind];
}

/** The radius with only some of the new infections in F, and V as it is. */
function routesOf(linear: Linearisation): Radius[] {
  const [own] = radiiOf(linear);
  const table = tables.get(linear)!;
  if (table.routes || !own) return table.routes ?? [];
  const { infected } = linear;
  const { V } = linear.matricesOf(infected, own.picks);
  const terms = infected.flatMap((i, a) =>
    linear.termsOfRow(i).flatMap((x) => (x.contacts > 0 ? { a, choice: x } : [])),
  );
  let subsets: (typeof terms)[] = [[]];
  for (const term of terms) {
    const longer = subsets.filter(({ length }) => terms.length <= MOST_ROUTES || length < 2);
    subsets = [...subsets, ...longer.map((subset) => [...subset, term])];
  }
  table.routes = subsets.slice(1).map((subset) => {
    const picks = infected.map((_, a): RowChoice => {
      const row = subset.filter((term) => term.a === a).map(({ choice }) => choice);
      const slopes = linear.J.map((__, j) => row.reduce((sum, choice) => sum + choice.slopes[j], 0));
      return { terms: row.flatMap((choice) => choice.terms), slopes, contacts: row.length };
    });
    return { picks, value: countedRadius(linear.matricesOf(infected, picks).F, V) };
  });
  return table.routes;
}

const numberIn = ({ subject }: Site): NumberSubject | undefined => (subject.kind === "R0" ? subject : undefined);
const isBasic = (subject?: NumberSubject): boolean => !!subject && (subject.name === "R_0" || !!subject.isRadius);

const powerOf = ({ value }: Radius, square: number, printed: number): number | undefined =>
  POWERS.find((k) => areAlike(value ** (k * square), printed));
const cycle = (power: number): string | false =>
  power > 1 &&
  `It is the spectral radius to the power ${power}: it counts a whole cycle of transmission as one generation, and has the same threshold.`;

function* candidatesAt(site: Site, trial: Trial, point: StatePoint, isFirst: boolean): Generator<Implied> {
  const { setting } = site;
  const subject = numberIn(site);
  const conventions = conventionsOf(setting);
  const linear = linearisationAt(setting, trial.stage.sample(point)!, point);
  const printed = printedValue(site, trial, point)?.[0][0] ?? NaN;
  const square = subject?.isSquared ? 2 : 1;

  function candidate(split: PaperSplit, power: number, isMeant: boolean): Implied {
    const number = pow(radiusOfSplit(setting, split, point), power);
    const remember = (holds: boolean): void => {
      if (!holds || !isBasic(subject) || !point.isDerived || trial.assumption.cases.size > 0) return;
      conventions.threshold = number;
      conventions.thresholdIn = site.chain;
    };
    const note = sentences(describeSplit(setting, split), cycle(power));
    const doubt = conventions.split?.doubt ?? restDoubt(setting);
    return { quantity: "R0", derived: pow(number, square), point, note, isMeant, doubt, remember };
  }

  const shown = conventions.split && isComplete(linear, conventions.split) ? conventions.split : undefined;
  if (shown) yield { ...candidate(shown, 1, isFirst), isLiteral: subject?.isRadius };
  const isThorough = trial.wantsNearest || (!!subject && trial.assumption.standing !== undefined);
  for (const [k, radius] of radiiOf(linear, isThorough ? "splits" : "likeliest").entries()) {
    const power = powerOf(radius, square, printed);
    const isNearest = isFirst && trial.wantsNearest && (k === 0 || (!isBasic(subject) && k < 8));
    if (!power && !isNearest) continue;
    const split = linear.splitOf(linear.infected, radius.picks);
    if (power ? !isAdmissible(setting, split, point) : !split.hasAllContacts) continue;
    // What is set equal to ρ(FV⁻¹) of a printed F and V is not its square.
    const contradicts = shown && subject?.isRadius && !subject.isSquared && power && power > 1;
    if (contradicts) return;
    yield candidate(split, power ?? 1, isFirst);
    // A wrong formula for a cycle through two hosts may be nearer to the square.
    const hasCycle = split.infections.filter((x) => !isZero(x)).length > 1;
    if (!power && k === 0 && hasCycle && !subject?.isRadius) yield candidate(split, 2, isFirst);
  }
}

/** The numbers of one strain or route. They come before R0, which equals one of them wherever that strain dominates. */
function* routeCandidates(site: Site, trial: Trial, point: StatePoint): Generator<Implied> {
  const { setting } = site;
  const linear = linearisationAt(setting, trial.stage.sample(point)!, point);
  const printed = printedValue(site, trial, point)?.[0][0] ?? NaN;
  const square = numberIn(site)?.isSquared ? 2 : 1;
  const routes = routesOf(linear);
  for (const route of routes.length <= 2 ** MOST_ROUTES ? routes.slice(0, -1) : routes) {
    const power = powerOf(route, square, printed);
    if (!power) continue;
    const [part, whole] = [route, radiiOf(linear)[0]].map(({ picks }) => linear.splitOf(linear.infected, picks));
    const { F } = formulasOfSplit(setting, { ...part, isOwn: false }, point);
    const K = mul(F, call("inv", formulasOfSplit(setting, whole, point).V));
    const note = `It counts only some of the new infections. ${describeSplit(setting, { ...part, isOwn: false })}`;
    yield {
      quantity: "R0",
      derived: pow(call("radius", K), power * square),
      point,
      note: sentences(note, cycle(power)),
    };
  }
}

/** Whether another reproduction number is built from this one, which is then only a part. */
function isPartOfAnother(site: Site, name: string): boolean {
  return site.neighbours.some(({ subject, sides, chain }) => {
    if (subject.kind !== "R0" || subject.name === name) return false;
    const readings = sides.map(({ tokens }) => readSide(site, tokens, chain));
    return readings.some((x) => !(x instanceof InputError) && sizeOf(x.expr) > 1 && symbolsOf(x.expr).includes(name));
  });
}

/** Whether the formula's paragraph, or the next mention of its name, calls it a reproduction number. */
function isCalledReproduction({ setting: { paper }, chain, words }: Site): boolean {
  const next = paper.chains[chain.index + 1];
  return fires(REPRODUCTION_CUES, words) || (next?.sides.length === 1 && fires(REPRODUCTION_CUES, wordsRound(next)));
}

function evidence(site: Site): Evidence | undefined {
  const { setting, words, expr, neighbours, chain } = site;
  const subject = numberIn(site);
  // R0 = 1 is a condition, and R0 = R_1 a case.
  if (symbolsOf(expr).length === 0 || expr.kind === "symbol") return undefined;
  const isOwnSentence = setting.paper.chains[chain.index - 1]?.piece !== chain.piece;
  const isAnnounced = isOwnSentence && fires(ANNOUNCED_R0_CUES, words);
  if (!subject) return isAnnounced ? { quantity: "R0", strength: "named" } : undefined;
  // Where R is a state, a plain R_0 may be its value without disease or at the start.
  const mayBeState = subject.isPlain && setting.model.states.includes("R") && !firesNear(REPRODUCTION_CUES, words);
  const isComponent = neighbours.some(
    (other) =>
      other.subject.kind === "name" &&
      Math.abs(other.chain.index - chain.index) <= 3 &&
      markedName(setting.model, other.subject.name)?.isDiseaseFree,
  );
  if (isBasic(subject) && mayBeState && isComponent) return { quantity: "R0", strength: "hinted" };
  const earlier = conventionsOf(setting).thresholdIn;
  const isRepeated = earlier && earlier.piece !== chain.piece && !chain.piece.isDisplay;
  if (isBasic(subject)) return { quantity: "R0", strength: isRepeated ? "repeated" : "named" };
  if (!isCalledReproduction(site) || isPartOfAnother(site, subject.name) || /^R_(?:t|\d+)$/.test(subject.name))
    return undefined;
  const isAlone = neighbours.every((other) => other.subject.kind !== "R0" || other.subject.name === subject.name);
  const hasStates = symbolsOf(expr).some((name) => setting.model.states.includes(name));
  // Once R0 has been given rightly, a number with another name is meant to differ from it.
  if (hasStates || earlier) return undefined;
  return { quantity: "R0", strength: isAlone && !/[h1-9]$/.test(subject.name) ? "named" : "hinted" };
}

/** A number for R0 is compared at the values that the text gives, which may be rounded or not those that it used. */
function* numberCandidates(site: Site, trial: Trial): Generator<Implied> {
  const { model, sizes } = site.setting;
  let isMeasured = false;
  visit(site.expr, (x) => {
    isMeasured ||= x.kind === "number" && (!x.value.isInteger() || x.value.toNumber() > 1);
  });
  const [point] = restPointsOf(trial);
  if (!isMeasured || model.values.size === 0 || !point.isDerived || trial.assumption.cases.size > 0) return;
  const starts = model.states.filter((state) => model.initial.has(state)).map((state) => call("initial", sym(state)));
  const lacksSize = sizes.length === 1 && !model.values.has(sizes[0]);
  const values = new Map<string, Expr>(lacksSize ? [[sizes[0], starts.length > 0 ? add(...starts) : ONE]] : []);
  const derived = conventionsOf(site.setting).threshold ?? sym("@R0");
  yield { quantity: "R0", derived, point: { kind: "general", values }, atValues: true };
}

export const REPRODUCTION: Provider = {
  fits({ subject, expr, setting, chain, words }) {
    const { model } = setting;
    if (!isScalarFormula(expr) || setting.infected.length === 0) return false;
    if (subject.kind === "R0")
      return !model.parameters.includes(subject.name) && !(subject.isPlain && model.states.includes(subject.name));
    if (sizeOf(expr) < 2 || symbolsOf(expr).length === 0) return false;
    // βS/γ varies with time, and is R0 only where the text says so.
    const varies = symbolsOf(expr).some((name) => model.states.includes(name));
    if (varies && !fires(REPRODUCTION_CUES, words)) return false;
    if (subject.kind === "none") return chain.sides.length === 1 && chain.piece.isDisplay;
    // An eigenvalue of FV⁻¹ is checked as one.
    const isOther = (name: string): boolean =>
      model.states.includes(name) || !!markedName(model, name) || name.startsWith("lambda");
    return subject.kind === "name" && !isOther(subject.name);
  },
  evidence,
  *candidates(site, trial) {
    if (symbolsOf(site.expr).length === 0 && isBasic(numberIn(site))) yield* numberCandidates(site, trial);
    const subject = numberIn(site);
    // R0 = 1 is a condition, which some special case is bound to meet.
    if (symbolsOf(site.expr).length === 0 && trial.assumption.cases.size > 0) return;
    for (const [k, point] of restPointsOf(trial).entries()) {
      if (subject && !isBasic(subject)) yield* routeCandidates(site, trial, point);
      yield* candidatesAt(site, trial, point, k === 0);
    }
    if (trial.names.hasStars && isBasic(numberIn(site))) {
      const printed = div(site.expr, conventionsOf(site.setting).threshold ?? sym("@R0"));
      yield { quantity: "R0", derived: ONE, printed, point: trial.stage.steadyWithout([]) };
    }
  },
};
