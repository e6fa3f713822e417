// F, V, V⁻¹ and FV⁻¹ under each split, in each order.
import { call, mul, neg, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { InputError } from "../../../model/error.ts";
import { fires, firedCue } from "../../cues.ts";
import { INVERSE_CUES, MATRIX_CUES, NEXT_GENERATION_CUES } from "../../cues/claims.ts";
import {
  areAlike,
  inverseOfNumbers,
  isNought,
  isSquareOfNumbers,
  productOfNumbers,
  scaledNumbers,
  type Numbers,
} from "../numbers/matrices.ts";
import { bestOrder } from "../numbers/order.ts";
import { bindNames } from "../printed/names.ts";
import type { Printed } from "../printed/printed.ts";
import { readSide, type Site } from "../site.ts";
import { shapeOfFormula } from "../printed/shape.ts";
import {
  conventionsOf,
  positionsColumn,
  printedValue,
  restDoubt,
  restPointsOf,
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
  linearisationAt,
  withSignOf,
  type Linearisation,
} from "./splits.ts";
import { ANY_STATE, type StatePoint } from "./stage.ts";

type Part = "F" | "V" | "Vinv" | "K";

/** The matrix that a chain's name stands for, also in the notation T, Σ and K. */
function partNamed({ subject, words }: Printed): Part | undefined {
  if (subject.kind === "matrix" && subject.matrix === "flows") return fires(INVERSE_CUES, words) ? "Vinv" : undefined;
  if (subject.kind === "matrix") return subject.matrix === "J" ? undefined : (subject.matrix as Part);
  const name = subject.kind === "name" ? subject.name : "";
  if (!fires(NEXT_GENERATION_CUES, words)) return undefined;
  return ({ T: "F", Sigma: "V", K: "K", K_L: "K" } as Partial<Record<string, Part>>)[name];
}

/** How many chains away from F its V may stand. */
const REACH = 12;

/** The nearest printed matrix of the other kind that has the same size. */
function partnerOf(site: Site, trial: Trial, point: StatePoint, part: Part): Numbers | undefined {
  const at = site.neighbours.findIndex(({ chain }) => chain === site.chain);
  // F comes before its V.
  const distance = ({ chain }: Printed): number =>
    Math.abs(chain.index - site.chain.index) + (chain.index < site.chain.index === (part === "V") ? 0.5 : 0);
  const near = site.neighbours.slice(Math.max(0, at - REACH), at + REACH + 1).filter((x) => partNamed(x) === part);
  for (const other of near.sort((a, b) => distance(a) - distance(b))) {
    const reading = readSide(site, other.sides[other.sides.length - 1].tokens, other.chain);
    if (reading instanceof InputError || `${shapeOfFormula(reading.expr)}` !== `${shapeOfFormula(site.expr)}`) continue;
    const there = { ...site, ...other, expr: reading.expr };
    const names = bindNames(there, reading.expr, { threshold: sym("@R0") });
    if (names.unknown.length === 0) return printedValue(there, { ...trial, names }, point);
  }
  return undefined;
}

/** A printed matrix in numbers, beside the system at the same point. */
interface Comparison {
  readonly site: Site;
  readonly trial: Trial;
  readonly point: StatePoint;
  readonly linear: Linearisation;
  readonly printed: Numbers;
  readonly isMeant: boolean;
}

function candidateOf({ site, point, isMeant }: Comparison, part: Part, split: PaperSplit, derived: Expr): Implied {
  const { setting } = site;
  const doubt = split.doubt ?? restDoubt(setting);
  return { quantity: part, derived, point, note: describeSplit(setting, split), isMeant, doubt };
}

function closest(
  { linear, trial, isMeant }: Comparison,
  F?: Numbers,
  V?: Numbers,
): { split: PaperSplit; cost: number } {
  const isNegated = !!V && V.every((row, a) => row[a] < 0);
  const bound = trial.wantsNearest && isMeant ? undefined : 1;
  const usual = linear.closestTo(F, V, bound);
  const negated = isNegated && usual.cost > 0 ? linear.closestTo(F, scaledNumbers(V, -1), bound) : usual;
  return negated.cost < usual.cost ? { ...negated, split: { ...negated.split, isNegated } } : usual;
}

/** Whether printed F and V differ by the Jacobian in some order, whatever their split. */
function differByJacobian({ J, preferred }: Linearisation, F: Numbers, V: Numbers): boolean {
  const differs = (a: number, b: number, i: number, j: number): number =>
    areAlike(F[a][b] - V[a][b], J[i][j]) ? 0 : 1;
  return bestOrder(F.length, preferred, differs, 1).cost === 0;
}

/** F is fitted together with its V, since either alone could have lost a term to the other. */
function* pairCandidates(comparison: Comparison, part: "F" | "V"): Generator<Implied> {
  const { site, trial, point, linear, printed } = comparison;
  const { setting } = site;
  const isNamed = partNamed(site) === part;
  const partner = isNamed ? partnerOf(site, trial, point, part === "F" ? "V" : "F") : undefined;
  const [F, V] = part === "F" ? [printed, partner] : [partner, printed];
  const together = closest(comparison, F, V);
  const alone = part === "F" ? closest(comparison, F) : closest(comparison, undefined, V);
  const isRightAlone =
    together.cost > 0 && alone.cost === 0 && (alone.split.isOwn || (!comparison.isMeant && printed.length === 1));
  let { split } = isRightAlone ? alone : together;
  if (!comparison.isMeant && !isRightAlone && alone.cost > 0) return;
  if (F && V && together.cost > 0 && differByJacobian(linear, F, V)) {
    split = { ...split, doubt: "F − V is the Jacobian, but F is not a set of the equations' terms" };
  } else if (!isAdmissible(setting, split, point)) {
    // A matrix that has lost a term fits a split that no one would choose.
    const doubt = partner && together.cost === 0 ? "F − V is the Jacobian, but V is not an M-matrix" : undefined;
    const order = split.states.map((state) => setting.model.states.indexOf(state));
    const picks = order.map((i) => linear.choicesOf(i)[0]);
    split = { ...linear.splitOf(order, picks), isNegated: split.isNegated, doubt };
  }
  const formulas = formulasOfSplit(setting, split, point);
  const conventions = conventionsOf(setting);
  const remember = (holds: boolean): void => {
    if (isNamed) conventions.split = split;
    if (isNamed && holds && part === "F") conventions.rightFIn = site.chain;
  };
  yield {
    ...candidateOf(comparison, part, split, part === "F" ? formulas.F : withSignOf(split, formulas.V)),
    hasRightPartner: part === "V" && !!F && conventions.rightFIn?.index === site.chain.index - 1,
    remember,
  };
}

/** The split of the printed F and V, if they have as many rows. */
function splitShown({ setting, expr }: Site): PaperSplit | undefined {
  const { split } = conventionsOf(setting);
  return split?.states.length === shapeOfFormula(expr)[0] ? split : undefined;
}

function* inverseCandidates(comparison: Comparison): Generator<Implied> {
  const { site, point, printed } = comparison;
  const of = (split: PaperSplit, isMeant: boolean): Implied => {
    const derived = withSignOf(split, call("inv", formulasOfSplit(site.setting, split, point).V));
    return candidateOf({ ...comparison, isMeant }, "Vinv", split, derived);
  };
  const shown = splitShown(site);
  if (shown) yield of(shown, comparison.isMeant);
  const { split } = closest(comparison, undefined, inverseOfNumbers(printed));
  if (shown && split.infections.some((x, a) => symbolsOf(x).join() !== symbolsOf(shown.infections[a]).join())) return;
  if (isAdmissible(site.setting, split, point)) yield of(split, comparison.isMeant && !shown);
}

/** So many splits are tried for a next-generation matrix whose F and V are not printed. */
const MOST_SPLITS = 32;

function* productCandidates(comparison: Comparison): Generator<Implied> {
  const { site, trial, point, linear, printed } = comparison;
  const { setting, subject } = site;
  const isReversed = subject.kind === "matrix" && subject.isReversed;
  const productOf = (split: PaperSplit): Expr => {
    const { F, V, K } = formulasOfSplit(setting, split, point);
    return isReversed ? mul(call("inv", V), F) : K;
  };
  const shown = splitShown(site);
  if (shown) yield candidateOf(comparison, "K", shown, productOf(shown));
  if (shown?.isNegated) yield candidateOf(comparison, "K", shown, neg(productOf(shown)));
  const { infected } = linear;
  if (printed.length > infected.length) return;
  for (const [k, picks] of linear.allPicks(infected, MOST_SPLITS).entries()) {
    const { F, V } = linear.matricesOf(infected, picks);
    const K = isReversed ? productOfNumbers(inverseOfNumbers(V), F) : productOfNumbers(F, inverseOfNumbers(V));
    const isMeant = comparison.isMeant && !shown && k === 0;
    // A smaller matrix is K on the compartments where infections start.
    const differs = (a: number, b: number, i: number, j: number): number => (areAlike(printed[a][b], K[i][j]) ? 0 : 1);
    const { order, cost } = bestOrder(
      printed.length,
      [...K.keys()],
      differs,
      isMeant && trial.wantsNearest ? Infinity : 1,
    );
    const split = linear.splitOf(infected, picks);
    if ((cost > 0 && !isMeant) || !isAdmissible(setting, split, point)) continue;
    const isAsItIs = order.join() === [...K.keys()].join();
    const derived = isAsItIs ? productOf(split) : call("submatrix", productOf(split), positionsColumn(order));
    const rows = {
      ...split,
      states: order.map((i) => split.states[i]),
      infections: order.map((i) => split.infections[i]),
    };
    const candidate = candidateOf({ ...comparison, isMeant }, "K", rows, derived);
    const isOther = shown && k > 0 && subject.kind === "matrix";
    yield isOther ? { ...candidate, reservation: "it is FV⁻¹ of another split than the printed one" } : candidate;
  }
}

function evidence(site: Site): Evidence | undefined {
  const { subject, words, expr, setting } = site;
  const part = partNamed(site);
  const isScalar = shapeOfFormula(expr)[0] === 1 && expr.kind !== "matrix";
  // One entry with an infected state in it is a vector.
  if (shapeOfFormula(expr)[0] === 1 && symbolsOf(expr).some((name) => setting.infected.includes(name)))
    return undefined;
  if (isScalar && (setting.infected.length !== 1 || !fires(NEXT_GENERATION_CUES, words))) return undefined;
  if (!part) {
    const isAnnounced = !isScalar && subject.kind !== "matrix" && firedCue(MATRIX_CUES, words)?.matrix === "K";
    return isAnnounced ? { quantity: "K", strength: "hinted" } : undefined;
  }
  const isSure = ["F", "V"].includes(part) ? !isScalar : splitShown(site) !== undefined;
  return { quantity: part, strength: isSure ? "named" : "hinted" };
}

export const NEXT_GENERATION: Provider = {
  fits(site) {
    const [rows, columns] = shapeOfFormula(site.expr);
    return rows === columns && rows <= site.setting.model.states.length && (rows > 1 || partNamed(site) !== undefined);
  },
  evidence,
  *candidates(site, trial) {
    const meant = evidence(site)?.quantity;
    const named = partNamed(site);
    const isScalar = shapeOfFormula(site.expr)[0] === 1;
    // What is called V⁻¹ or FV⁻¹ does not hold by being another matrix.
    const isFixed = named && (isScalar || (site.subject.kind === "matrix" && ["Vinv", "K"].includes(named)));
    const parts = new Set<Part>(isFixed ? [named] : [named ?? "F", "F", "V", "K", "Vinv"]);
    for (const [k, point] of [...restPointsOf(trial), ANY_STATE].entries()) {
      const [sample, printed] = [trial.stage.sample(point), printedValue(site, trial, point)];
      if (!sample || !isSquareOfNumbers(printed) || printed.flat().every(isNought)) continue;
      const linear = linearisationAt(site.setting, sample, point);
      for (const part of parts) {
        const comparison = { site, trial, point, linear, printed, isMeant: k === 0 && part === meant };
        if (part === "K") yield* productCandidates(comparison);
        else if (part === "Vinv") yield* inverseCandidates(comparison);
        else yield* pairCandidates(comparison, part);
      }
    }
  },
};

/** The determinant of the printed V. */
export const TRANSITIONS_DETERMINANT: Provider = {
  fits: ({ subject, setting }) => subject.kind === "det" && subject.of.matrix === "V" && !!conventionsOf(setting).split,
  evidence: () => ({ quantity: "det", strength: "named" }),
  *candidates({ setting }, trial) {
    const split = conventionsOf(setting).split!;
    for (const [k, point] of restPointsOf(trial).entries()) {
      const derived = call("det", withSignOf(split, formulasOfSplit(setting, split, point).V));
      yield { quantity: "det", derived, point, isMeant: k === 0, doubt: split.doubt ?? restDoubt(setting) };
    }
  },
};

/** One entry, as in `F_{1,4} = …`, in the order of the printed matrices or else of episym's own. */
const ENTRY = /^([FVKGJgk])_([1-9])_?([1-9])$/;

export const SINGLE_ENTRIES: Provider = {
  fits: ({ subject, expr }) => subject.kind === "name" && ENTRY.test(subject.name) && symbolsOf(expr).length > 0,
  evidence: () => undefined,
  *candidates({ subject, setting }, trial) {
    const [, letter, ...indices] = ENTRY.exec(subject.kind === "name" ? subject.name : "")!;
    const [row, column] = indices.map((index) => positionsColumn([Number(index) - 1]));
    const quantity = /[Ggk]/.test(letter) ? "K" : letter;
    for (const point of [...(letter === "J" ? [ANY_STATE] : []), ...restPointsOf(trial)]) {
      const linear = linearisationAt(setting, trial.stage.sample(point)!, point);
      const own = linear.allPicks(linear.infected, MOST_SPLITS)[0];
      const splits = [conventionsOf(setting).split ?? [], own ? linear.splitOf(linear.infected, own) : []].flat();
      const matrices = splits.map((split) => formulasOfSplit(setting, split, point)[quantity as "F" | "V" | "K"]);
      for (const matrix of letter === "J" ? [sym("@J")] : matrices)
        yield { quantity, derived: call("submatrix", matrix, row, column), point };
    }
  },
};
