// The ways to part the infected equations into new infections and transitions, in numbers.
import { spend } from "../../../algebra/budget.ts";
import { isMMatrix } from "../../../algebra/matrices/matrix-classes.ts";
import { add, call, isZero, mul, neg, sub, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { signedTree, termsIn } from "../../../analysis/structure/terms.ts";
import { domainOf } from "../../../analysis/workspace/assumptions.ts";
import { once } from "../../../analysis/workspace/step.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { Scope } from "../../../check/scope.ts";
import { listNames } from "../../../model/names.ts";
import { areAlike, isNought, type Numbers } from "../numbers/matrices.ts";
import { bestOrder } from "../numbers/order.ts";
import { columnOfFormulas, columnOfNames, type Sample } from "../numbers/sample.ts";
import type { SystemSetting } from "../settings.ts";
import { positionsColumn, sentences, type PaperSplit } from "./provider.ts";
import { takenAt, type StatePoint } from "./stage.ts";

/** Some terms of one equation, taken as its new infections, and their slopes by each state. */
export interface RowChoice {
  readonly terms: readonly Expr[];
  readonly slopes: readonly number[];
  /** How many of the terms come from contacts, which authors hardly ever leave out of F. */
  readonly contacts: number;
}

/** The subsets of up to this many terms of one equation are tried. */
const MOST_TERMS = 8;
const MOST_SPLITS = 512;

const joined = (a: RowChoice, b: RowChoice): RowChoice => ({
  terms: [...a.terms, ...b.terms],
  slopes: a.slopes.map((x, j) => x + b.slopes[j]),
  contacts: a.contacts + b.contacts,
});

/** The system linearised at a sample. */
export class Linearisation {
  readonly J: Numbers;
  /** The positions of the infected states, and then of the others. */
  readonly preferred: readonly number[];
  readonly infected: readonly number[];
  private readonly rows = new Map<number, RowChoice[]>();
  private readonly ownF?: Numbers;

  constructor(
    readonly setting: SystemSetting,
    private readonly sample: Sample,
    point: StatePoint,
  ) {
    const { states } = setting.model;
    this.J = sample.valueOf(sym("@J")) ?? states.map(() => states.map(() => NaN));
    this.infected = setting.infected.map((state) => states.indexOf(state));
    this.preferred = [...new Set([...this.infected, ...states.keys()])];
    this.ownF = point.isDerived ? sample.valueOf(sym("@F")) : undefined;
  }

  /** Each term that could be a new infection: a gain, or a part of an incidence. */
  termsOfRow(i: number): RowChoice[] {
    const { model } = this.setting;
    const terms = termsIn(model, model.states[i]).filter((term) => term.gain || term.origin.gain);
    return terms.flatMap((term) => {
      const tree = signedTree(term);
      const slopes = this.sample.valueOf(call("jacobian", tree, sym("@states")))?.[0] ?? [];
      const columns = this.infected.length > 0 ? this.infected : this.preferred;
      const isSeen = columns.some((j) => slopes[j] !== 0 && slopes[j] !== undefined);
      return isSeen ? [{ terms: [tree], slopes, contacts: term.linearIn === undefined ? 1 : 0 }] : [];
    });
  }

  private isOwn(i: number, { slopes }: RowChoice): boolean {
    const own = this.ownF?.[this.infected.indexOf(i)];
    return own ? this.infected.every((j, b) => areAlike(slopes[j], own[b])) : false;
  }

  /** The new infections that a state may have. The first is episym's own, or else all its contacts. */
  choicesOf(i: number): RowChoice[] {
    if (!this.rows.has(i)) {
      const terms = this.termsOfRow(i);
      const none: RowChoice = { terms: [], slopes: this.J.map(() => 0), contacts: 0 };
      const contacts = terms.filter((term) => term.contacts > 0).reduce(joined, none);
      let subsets = [none];
      for (const term of terms.slice(0, MOST_TERMS)) subsets = [...subsets, ...subsets.map((x) => joined(x, term))];
      if (terms.length > MOST_TERMS) subsets.push(contacts, terms.reduce(joined));
      const usual = this.infected.includes(i) ? contacts : none;
      const first = subsets.find((choice) => this.isOwn(i, choice)) ?? usual;
      const isOther = ({ slopes }: RowChoice): boolean => slopes.some((x, j) => !areAlike(x, first.slopes[j]));
      const isPossible = (choice: RowChoice): boolean =>
        choice.contacts === contacts.contacts || this.infected.every((j) => choice.slopes[j] >= 0);
      this.rows.set(i, [first, ...subsets.filter((choice) => isOther(choice) && isPossible(choice))]);
    }
    return this.rows.get(i)!;
  }

  splitOf(order: readonly number[], picks: readonly RowChoice[]): PaperSplit {
    const isWhole = order.length === this.infected.length && order.every((i) => this.infected.includes(i));
    return {
      states: order.map((i) => this.setting.model.states[i]),
      infections: picks.map(({ terms }) => add(...terms)),
      hasAllContacts: order.every((i, a) => picks[a].contacts >= this.choicesOf(i)[0].contacts),
      isOwn: isWhole && order.every((i, a) => this.isOwn(i, picks[a])),
    };
  }

  matricesOf(order: readonly number[], picks: readonly RowChoice[]): { F: Numbers; V: Numbers } {
    const F = picks.map(({ slopes }) => order.map((j) => slopes[j]));
    return { F, V: F.map((row, a) => row.map((x, b) => x - this.J[order[a]][order[b]])) };
  }

  /** The choices for these states together, those that depart least from the first ones first. */
  allPicks(order: readonly number[], most = MOST_SPLITS): RowChoice[][] {
    let all = [{ picks: [] as RowChoice[], departures: 0 }];
    for (const i of order) {
      const longer = all.flatMap(({ picks, departures }) =>
        this.choicesOf(i).map((choice, k) => ({ picks: [...picks, choice], departures: departures + Math.min(k, 1) })),
      );
      spend(50 * longer.length);
      all = longer.sort((a, b) => a.departures - b.departures).slice(0, most);
    }
    return all.map(({ picks }) => picks).filter((picks) => picks.some(({ slopes }) => !slopes.every(isNought)));
  }

  /**
   * The split that comes closest to a printed F and V, of which one may be missing, and in how many entries it differs.
   * Of equally close ones episym's own is taken, so that a term which one matrix has lost is an error and no convention.
   */
  closestTo(F: Numbers | undefined, V: Numbers | undefined, bound?: number): { split: PaperSplit; cost: number } {
    const misses = (a: number, b: number, i: number, j: number, { slopes }: RowChoice): number => {
      const missesF = F && !areAlike(F[a][b], slopes[j]);
      const missesV = V && !areAlike(V[a][b] + this.J[i][j], slopes[j]) && !areAlike(V[a][b], slopes[j] - this.J[i][j]);
      return (missesF ? 1 : 0) + (missesV ? 1 : 0);
    };
    const entries = new Map<string, number>();
    const differs = (a: number, b: number, i: number, j: number): number => {
      const key = `${a} ${b} ${i} ${j}`;
      if (!entries.has(key)) {
        const costs = this.choicesOf(i).map((choice, k) => misses(a, b, i, j, choice) + (k > 0 ? 0.001 : 0));
        entries.set(key, Math.min(...costs) + (a === b && !this.infected.includes(i) ? 0.002 : 0));
      }
      return entries.get(key)!;
    };
    const { order } = bestOrder((F ?? V)!.length, this.preferred, differs, bound);
    const costs = order.map((i, a) =>
      this.choicesOf(i).map((choice) => order.reduce((total, j, b) => total + misses(a, b, i, j, choice), 0)),
    );
    const least = costs.map((row) => Math.min(...row));
    const picks = order.map((i, a) => this.choicesOf(i)[costs[a].indexOf(least[a])]);
    return { split: this.splitOf(order, picks), cost: least.reduce((total, x) => total + x, 0) };
  }
}

const linearisations = new WeakMap<Sample, Linearisation>();

export function linearisationAt(setting: SystemSetting, sample: Sample, point: StatePoint): Linearisation {
  if (!linearisations.has(sample)) linearisations.set(sample, new Linearisation(setting, sample, point));
  return linearisations.get(sample)!;
}

/** F, V with the usual sign, and FV⁻¹ of a split at a point, in the language of claims. */
export function formulasOfSplit(
  { model, infected }: SystemSetting,
  { states, infections, isOwn }: PaperSplit,
  point: StatePoint,
): { F: Expr; V: Expr; K: Expr } {
  if (isOwn && point.isDerived) {
    const order = positionsColumn(states.map((state) => infected.indexOf(state)));
    const arranged = (name: string): Expr =>
      states.join() === infected.join() ? sym(name) : call("submatrix", sym(name), order);
    return { F: arranged("@F"), V: arranged("@V"), K: arranged("@K") };
  }
  const slopes = (rows: readonly Expr[]): Expr =>
    takenAt(point, call("jacobian", columnOfFormulas(rows), columnOfNames(states)));
  const F = slopes(infections);
  const V = slopes(states.map((state, a) => sub(infections[a], model.equations[model.states.indexOf(state)])));
  return { F, V, K: mul(F, call("inv", V)) };
}

export const withSignOf = ({ isNegated }: PaperSplit, x: Expr): Expr => (isNegated ? neg(x) : x);

/** The spectral radius of a split's FV⁻¹. With one row of new infections it is the trace. */
export function radiusOfSplit(setting: SystemSetting, split: PaperSplit, point: StatePoint): Expr {
  if (split.isOwn && point.isDerived) return sym("@R0");
  const hasOneRow = split.infections.filter((x) => !isZero(x)).length === 1;
  return call(hasOneRow ? "trace" : "radius", formulasOfSplit(setting, split, point).K);
}

const admissible = once(() => new Map<string, boolean>());

/** Whether V is not shown to fail as an M-matrix. Where it has no contact in it, authors assume that it is one. */
export function isAdmissible(setting: SystemSetting, split: PaperSplit, point: StatePoint): boolean {
  if (split.isOwn || split.hasAllContacts) return true;
  const { model } = setting;
  const { V } = formulasOfSplit(setting, split, point);
  const scope = new Scope(model, { label: "", line: 0, statement: { kind: "unchecked", reason: "" } });
  const [known, key] = [admissible(model), toText(V)];
  if (!known.has(key))
    known.set(key, ifPossible(() => isMMatrix(scope.square(V), domainOf(model)).verdict) !== "fails");
  return known.get(key)!;
}

/** Whether the split's states decide the threshold: no infected state that it leaves out feeds them. */
export function isComplete({ J, infected, setting }: Linearisation, { states }: PaperSplit): boolean {
  const kept = states.map((state) => setting.model.states.indexOf(state));
  return infected.every((j) => kept.includes(j) || kept.every((i) => isNought(J[i][j])));
}

/** Sentences on where a split departs from episym's own. */
export function describeSplit({ infected }: SystemSetting, split: PaperSplit): string | undefined {
  const { states, infections, isOwn, isNegated } = split;
  const gains = infections.flatMap((x, a) => (isZero(x) ? [] : `${toText(x)} in ${states[a]}`));
  return sentences(
    states.join() !== infected.join() && `The paper's infected compartments are ${listNames(states)}, in that order.`,
    !isOwn && `Its new infections are ${listNames(gains) || "none"}.`,
    isNegated && "Its V has the opposite of the usual sign.",
  );
}
