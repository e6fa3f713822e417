// The Jacobian at each point, its blocks, and its compound, determinant, trace and characteristic polynomial.
import { call, isZero, mul, neg, num, ONE, sub, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { substitute, symbolsOf } from "../../../algebra/trees/walk.ts";
import { populations } from "../../../analysis/structure/flows.ts";
import { hasStates } from "../../../analysis/workspace/states.ts";
import { namesOf } from "../../../check/language/expand.ts";
import { freshName, listNames } from "../../../model/names.ts";
import { firedCue, fires } from "../../cues.ts";
import { CONSTANT_CUES, EQUILIBRIUM_CUES, MATRIX_CUES } from "../../cues/claims.ts";
import { isTotalName } from "../../systems/equations.ts";
import { areAlike, isNought, isSquareOfNumbers, type Numbers } from "../numbers/matrices.ts";
import { bestOrder } from "../numbers/order.ts";
import { columnOfFormulas, columnOfNames, randomLeaves, Sample } from "../numbers/sample.ts";
import type { MatrixSubject } from "../printed/notation.ts";
import { equilibriumNamed, misnamed, wordsRound, type EquilibriumKind } from "../printed/words.ts";
import { constantTotals, totalOfNames, totalsFor, type SystemSetting } from "../settings.ts";
import type { Site } from "../site.ts";
import { isScalarFormula, shapeOfFormula } from "../printed/shape.ts";
import {
  conventionsOf,
  positionsColumn,
  printedSample,
  restDoubt,
  restPointsOf,
  sentences,
  type Implied,
  type Evidence,
  type Provider,
  type Trial,
} from "./provider.ts";
import { ANY_STATE, takenAt, type StatePoint } from "./stage.ts";

/** A way to take the Jacobian at a general state. */
interface Version {
  readonly matrix: Expr;
  readonly note?: string;
  readonly reservation?: string;
  /** The states that a conserved total has replaced. */
  readonly eliminated?: readonly string[];
}

/** Whether the text gives a total a number, or calls it constant. */
function isSaidConstant({ paper }: SystemSetting, name: string): boolean {
  const definitions = paper.definitions.all.filter((definition) => definition.name === name);
  return definitions.some(({ isNumber, chain }) => isNumber || fires(CONSTANT_CUES, wordsRound(chain)));
}

/** The Jacobian with the totals held constant, as authors often take it. */
function withTotalsFrozen(setting: SystemSetting): Version[] {
  const { model } = setting;
  const moving = [...model.definitions.keys()].filter((name) => isTotalName(name) && hasStates(model, sym(name)));
  if (moving.length === 0) return [];
  const frozen = new Map(moving.map((name) => [name, sym(freshName(`${name}_fixed`, (x) => namesOf(model).has(x)))]));
  const opened = (x: Expr): Expr =>
    substitute(
      x,
      (name) => frozen.get(name) ?? (model.definitions.has(name) ? opened(model.definitions.get(name)!) : undefined),
    );
  const slopes = call("jacobian", columnOfFormulas(model.equations.map(opened)), sym("@states"));
  const matrix = call("subs", slopes, columnOfFormulas([...frozen.values()]), columnOfNames(moving));
  const sample = new Sample(model, randomLeaves(0));
  const isConstant = (name: string): boolean =>
    isNought(sample.numberOf(call("rate", sym(name)))) ||
    isSaidConstant(setting, name) ||
    setting.system.assumed.includes(name) ||
    setting.rest === "growing";
  const taken = `takes ${listNames(moving)} as constant`;
  const reservation = moving.every(isConstant) ? undefined : `it ${taken}, which the equations do not make it`;
  return [{ matrix, note: `It ${taken}.`, reservation }];
}

function withTotalsSummed({ model }: SystemSetting): Version[] {
  const fixed = constantTotals(model);
  const sums = new Map(fixed.map((name) => [name, totalOfNames(totalsFor(model, name)[0])]));
  const opened = (x: Expr): Expr =>
    substitute(
      x,
      (name) => sums.get(name) ?? (model.definitions.has(name) ? opened(model.definitions.get(name)!) : undefined),
    );
  const matrix = call("jacobian", columnOfFormulas(model.equations.map(opened)), sym("@states"));
  return fixed.length > 0 ? [{ matrix, note: `It takes ${listNames(fixed)} as the sum of the compartments.` }] : [];
}

const MOST_REDUCTIONS = 12;

/** The Jacobians in which one state of a population, or of each of two, is its total less the others. */
function reductions({ model }: SystemSetting): Version[] {
  const groups = populations(model).filter((group) => group.length > 1);
  const ends = groups.map((group) => [...new Set([group[group.length - 1], group[0], ...group])].slice(0, 3));
  const pairs = ends.length === 2 ? ends[0].flatMap((a) => ends[1].map((b) => [a, b])) : [];
  return [...ends.flat().map((state) => [state]), ...pairs].slice(0, MOST_REDUCTIONS).map((eliminated) => {
    const entry = (row: string, column: string): Expr => {
      if (!eliminated.includes(row)) return row === column ? ONE : ZERO;
      return groups.some((group) => group.includes(row) && group.includes(column)) ? neg(ONE) : ZERO;
    };
    const rows = model.states.map((row) => model.states.map((column) => entry(row, column)));
    const note = `It takes ${listNames(eliminated)} as a constant total less the other compartments.`;
    return { matrix: mul(sym("@J"), { kind: "matrix", rows }), note, eliminated };
  });
}

const knownVersions = new WeakMap<SystemSetting, Version[]>();

function versionsOf(setting: SystemSetting): Version[] {
  if (!knownVersions.has(setting)) {
    const others = [withTotalsFrozen, withTotalsSummed, reductions].flatMap((make) => make(setting));
    knownVersions.set(setting, [{ matrix: sym("@J") }, ...others]);
  }
  return knownVersions.get(setting)!;
}

interface Option {
  readonly point: StatePoint;
  readonly isMeant: boolean;
  readonly reservation?: string;
  readonly doubt?: string;
}

function kindNamed(name = ""): EquilibriumKind | undefined {
  if (/dfe|(?:[_^]|^)[0of](?:\^.*)?$|\\circ$/i.test(name)) return "dfe";
  return /\*|^ee/i.test(name) ? "endemic" : undefined;
}

/** The points at which a matrix may have been taken, and which of them a wrong one is compared at. */
function* optionsFor(site: Site, trial: Trial, name: string | undefined): Generator<Option> {
  const { setting, words } = site;
  const { stage, names } = trial;
  const printed = conventionsOf(setting).points;
  const named = name === undefined ? undefined : printed.find((other) => other.name === name)?.point;
  const kind = named?.kind === "rest" ? "dfe" : (kindNamed(name) ?? equilibriumNamed(words));
  const shown = setting.model.states.filter((state) => names.own.has(state));
  const hasInfected = shown.some((state) => setting.infected.includes(state));
  const resting = restPointsOf(trial).map((point, k) => ({
    point,
    isMeant: k === 0 && kind !== "endemic" && (!hasInfected || kind === "dfe"),
    reservation: misnamed("dfe", words),
    doubt: restDoubt(setting),
  }));
  if (kind === "dfe") yield* resting;
  yield { point: ANY_STATE, isMeant: shown.length > 0 || kind === undefined };
  if (kind !== "dfe") yield* resting;
  const elsewhere = printed.filter(({ point }) => point.kind !== "rest").slice(0, 4);
  for (const { point } of elsewhere) yield { point, isMeant: kind !== "dfe" };
  for (const point of stage.steadyPoints()) {
    const reservation = stage.lacksDisease(point) ? misnamed("dfe", words) : misnamed("endemic", words);
    yield { point, isMeant: kind !== "dfe" && !stage.lacksDisease(point), reservation };
  }
}

function arranged({ model }: SystemSetting, matrix: Expr, states: readonly string[]): Expr {
  const order = positionsColumn(states.map((state) => model.states.indexOf(state)));
  return states.join() === model.states.join() ? matrix : call("submatrix", matrix, order);
}

/** The matrix of a formula, which may stand in a determinant, and the unknown that stands all along its diagonal. */
function matrixIn({ expr, setting }: Site): { matrix: Expr; variable?: string } {
  const matrix = expr.kind === "call" && expr.name === "det" ? expr.args[0] : expr;
  if (matrix.kind !== "matrix" || matrix.rows.length !== matrix.rows[0].length) return { matrix };
  const isShift = (name: string): boolean =>
    !namesOf(setting.model).has(name) &&
    matrix.rows.every((row, i) => row.every((x, j) => symbolsOf(x).includes(name) === (i === j)));
  const variable = matrix.rows.length > 1 ? symbolsOf(matrix.rows[0][0]).find(isShift) : undefined;
  return { matrix: variable ? matrix : expr, variable };
}

/** Which states the rows of a printed matrix stand for. Another order than the usual must explain most differences. */
function rowsOf(
  printed: Numbers,
  J: Numbers,
  preferred: number[],
  wantsNearest: boolean,
): ReturnType<typeof bestOrder> {
  const differs = (a: number, b: number, i: number, j: number): number => (areAlike(printed[a][b], J[i][j]) ? 0 : 1);
  const usual = bestOrder(printed.length, preferred, differs, 0);
  const closest = bestOrder(printed.length, preferred, differs, wantsNearest ? Infinity : 1);
  return printed.length === J.length && 2 * closest.cost > usual.cost ? usual : closest;
}

/** Whether the states that a smaller matrix leaves out have no part in the equations of those that it has. */
const isClosed = (J: Numbers, order: readonly number[]): boolean =>
  order.every((i) => J[i].every((x, j) => isNought(x) || order.includes(j))) ||
  order.every((j) => J.every((row, i) => isNought(row[j]) || order.includes(i)));

function* matrixCandidates(site: Site, trial: Trial): Generator<Implied> {
  const { setting, subject, side, chain } = site;
  const { states } = setting.model;
  const conventions = conventionsOf(setting);
  const { matrix, variable } = matrixIn(site);
  const size = shapeOfFormula(matrix)[0];
  const shift = mul(sym(variable ?? ""), call("identity", num(size)));
  const shifts = variable
    ? [(x: Expr): Expr => sub(x, shift), (x: Expr): Expr => sub(shift, x)]
    : [(x: Expr): Expr => x];
  const unshifted = substitute(matrix, (name) => (name === variable ? ZERO : undefined));
  for (const option of optionsFor(site, trial, (subject.kind === "matrix" ? subject.point : undefined) ?? side.point)) {
    const { point } = option;
    const sample = trial.stage.sample(point);
    for (const version of versionsOf(setting)) {
      const { eliminated = [] } = version;
      const J = size + eliminated.length <= states.length ? sample?.valueOf(version.matrix) : undefined;
      const kept = [...new Set([...(conventions.jacobian?.states ?? []), ...states])].filter(
        (x) => !eliminated.includes(x),
      );
      const preferred = kept.map((state) => states.indexOf(state));
      for (const [k, shifted] of shifts.entries()) {
        const printed = J && printedSample(trial, point)?.valueOf(k === 0 ? unshifted : neg(unshifted));
        if (!J || !isSquareOfNumbers(printed)) continue;
        const isMeant = option.isMeant && trial.wantsNearest && eliminated.length === 0;
        const { order, cost } = rowsOf(printed, J, preferred, isMeant);
        if (cost > 0 && !isMeant) continue;
        const rows = order.map((i) => states[i]);
        const filled = printed.flat().filter((x) => !isNought(x)).length;
        const isBlock = size < states.length && (!isClosed(J, order) || 3 * cost > filled);
        const remember = (holds: boolean): void => {
          if (holds || !isBlock) conventions.jacobian = { matrix: version.matrix, states: rows, index: chain.index };
        };
        yield {
          quantity: "J",
          derived: shifted(arranged(setting, takenAt(point, version.matrix), rows)),
          printed: matrix,
          point,
          note: sentences(rows.join() !== states.join() && `Its rows stand for ${listNames(rows)}.`, version.note),
          reservation: option.reservation ?? version.reservation,
          isMeant,
          doubt: isBlock ? "it is smaller than the Jacobian, and may belong to a reduced system" : option.doubt,
          remember,
        };
      }
    }
  }
}

/** So many formulas after a Jacobian, a matrix "at the equilibrium" is the same again. */
const SOON = 8;

function matrixEvidence({ subject, words, setting, chain, expr }: Site): Evidence | undefined {
  if (subject.kind === "matrix") {
    // J_1 and J_2 are as often blocks as they are the Jacobian at a point.
    const isSure = !/^[1-9]+$/.test(subject.point ?? "") && expr.kind === "matrix";
    return subject.matrix === "J" ? { quantity: "J", strength: isSure ? "named" : "hinted" } : undefined;
  }
  const last = conventionsOf(setting).jacobian;
  const follows = last && chain.index - last.index <= SOON && subject.kind === "none" && fires(EQUILIBRIUM_CUES, words);
  return follows || firedCue(MATRIX_CUES, words)?.matrix === "J" ? { quantity: "J", strength: "hinted" } : undefined;
}

const compoundIn = ({ subject, words }: Site): number | undefined => {
  if (subject.kind === "matrix") return subject.order;
  return firedCue(MATRIX_CUES, words)?.matrix === "compound" ? 2 : undefined;
};

export const JACOBIAN: Provider = {
  fits(site) {
    const [rows, columns] = shapeOfFormula(matrixIn(site).matrix);
    const isOther =
      site.subject.kind === "matrix" && (site.subject.order || ["Vinv", "K"].includes(site.subject.matrix));
    const { length } = site.setting.model.states;
    return rows === columns && rows <= length && rows > 1 && !isOther;
  },
  variables: (site) => [matrixIn(site).variable ?? []].flat(),
  evidence: matrixEvidence,
  candidates: matrixCandidates,
};

function functionIn(site: Site): { quantity: string; of: Partial<MatrixSubject>; variable?: string } | undefined {
  const { subject, expr, setting } = site;
  if (subject.kind === "det" || subject.kind === "trace") {
    const { of, variable, kind } = subject;
    const isTaken = variable !== undefined && namesOf(setting.model).has(variable);
    const fits = of.matrix === "J" && !isTaken && isScalarFormula(expr) && !isZero(expr) && !matrixIn(site).variable;
    return fits ? { quantity: variable ? "charpoly" : kind, of, variable } : undefined;
  }
  const order = compoundIn(site);
  const point = subject.kind === "matrix" ? subject.point : undefined;
  return order && !isScalarFormula(expr) ? { quantity: "compound", of: { order, point } } : undefined;
}

/** What is made of the Jacobian, with the rows that the paper last gave it. */
export const JACOBIAN_FUNCTIONS: Provider = {
  fits: (site) => functionIn(site) !== undefined,
  variables: (site) => [functionIn(site)?.variable ?? []].flat(),
  evidence(site) {
    const { quantity, of } = functionIn(site)!;
    // An equation det(J − λI) = … = 0 may have been divided through.
    const isEquation = site.sides.some(({ tokens }) => tokens.length === 1 && tokens[0].kind === "mark");
    if (isEquation || /^[1-9]+$/.test(of.point ?? "")) return undefined;
    return { quantity, strength: site.subject.kind === "none" || site.subject.kind === "name" ? "hinted" : "named" };
  },
  *candidates(site, trial) {
    const { setting, subject, side } = site;
    const { quantity, of, variable } = functionIn(site)!;
    const last = conventionsOf(setting).jacobian;
    const whole = { matrix: sym("@J"), states: setting.model.states };
    const isPlain = quantity === "compound" && whole.states.length <= 3;
    const unseen = last || isPlain ? undefined : "the Jacobian that it belongs to is not printed";
    for (const { point, isMeant, reservation, doubt } of optionsFor(site, trial, of.point ?? side.point)) {
      for (const [k, { matrix, states }] of [last ?? [], whole].flat().entries()) {
        const J = arranged(setting, takenAt(point, matrix), states);
        const compound = of.order ? call("compound", J, num(of.order)) : J;
        const shifted = variable ? sub(J, mul(sym(variable), call("identity", num(states.length)))) : compound;
        const derived = quantity === "compound" ? compound : call(subject.kind, shifted);
        const candidate = {
          quantity,
          derived,
          point,
          reservation,
          isMeant: isMeant && k === 0,
          doubt: doubt ?? unseen,
        };
        yield candidate;
        // Authors pass freely between det(J − λI) and det(λI − J).
        if (variable) yield { ...candidate, derived: neg(derived) };
      }
    }
  },
};
