import { call, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { mapMatrix } from "../../algebra/matrices/matrix.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { counters } from "../../analysis/structure/flows.ts";
import { statesIn } from "../../analysis/workspace/states.ts";
import type { Model } from "../../model/model.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { arbitrary } from "../systems/systems.ts";
import { ifPossible } from "../../check/attempt.ts";
import type { Claim, Statement } from "../../check/language/claim.ts";
import { Scope } from "../../check/scope.ts";
import { asMatrix } from "../../check/value.ts";
import { formulaOf, type Formula, type Point } from "./formula.ts";
import type { Site } from "./setting.ts";

/** One thing that a printed formula may be claiming. */
export interface Reading {
  readonly quantity: string;
  readonly derived: Expr;
  readonly point: Point;
  /** The printed side, where it is more than the formula itself. */
  readonly printed?: Expr;
  /** A sentence on the convention, where it is not episym's own. */
  readonly note?: string;
  /** Why the claim stays undecided if it holds only in this reading. */
  readonly reservation?: string;
  /** Whether the claim can be said to fail only if it fails in this reading too. */
  readonly mustFail?: boolean;
  readonly atValues?: boolean;
  readonly where?: ReadonlyMap<string, Expr>;
}

/** All that a printed formula may be claiming. A failure is reported for the first reading. */
export interface Proposal {
  readonly readings: readonly Reading[];
  /** Why a failure would not show that the paper is wrong. */
  readonly doubt?: string;
  /** Whether the formula may be about something else altogether, so that it is reported only if it holds. */
  readonly isGuess?: boolean;
}

export type Proposer = (site: Site, printed: LatexReading, point?: string) => Proposal | undefined;

/** A further condition under which a formula may be meant. */
export interface Proviso {
  readonly where?: ReadonlyMap<string, Expr>;
  readonly given?: readonly Statement[];
  readonly note?: string;
  readonly reservation?: string;
  /** Whether the paper's own `R_0`, `S_0` and `S^*` are put in. */
  readonly asPrinted?: boolean;
  /** Whether the sentence or the heading of the claim gives these values. */
  readonly isStated?: boolean;
}

export const equality = (left: Expr, right: Expr): Statement => ({ kind: "comparison", relation: "==", left, right });
export const columnOf = (entries: readonly Expr[]): Expr => ({ kind: "matrix", rows: entries.map((x) => [x]) });
export const statesColumn = (states: readonly string[]): Expr => columnOf(states.map((state) => sym(state)));

/** The clauses of a claim about a steady state with infection. A counter of cases or deaths never rests. */
export function steadyState(model: Model): Pick<Claim, "atSteadyState" | "given"> {
  if (counters(model).size === 0) return { atSteadyState: true };
  const resting = model.states.filter((state) => !counters(model).has(state));
  const positive = resting.map((state): Statement => ({
    kind: "comparison",
    relation: ">",
    left: sym(state),
    right: ZERO,
  }));
  return { given: [equality(call("rate", statesColumn(resting)), ZERO), ...positive] };
}

/** A reading as a claim of the checker's own. */
export function claimOf(
  { setting: { model } }: Site,
  formula: Formula,
  reading: Reading,
  proviso: Proviso = {},
): Omit<Claim, "label" | "line"> {
  const where = new Map([...formula.where, ...(reading.where ?? []), ...(proviso.where ?? [])]);
  const printed = reading.printed ?? formula.expr;
  if (reading.point === "dfe") {
    const unmarked = [printed, ...where.values()].flatMap((x) =>
      x.kind === "call" && x.name === "dfe" ? [] : symbolsOf(x),
    );
    const states = unmarked.flatMap((name) => (formula.names.has(name) ? statesIn(model, sym(name)) : []));
    for (const state of states) where.set(state, call("dfe", sym(state)));
  }
  const steady = reading.point === "steady" ? steadyState(model) : {};
  const given = [...(steady.given ?? []), ...(proviso.given ?? [])];
  const otherReadings = formula.ambiguities.flatMap(({ message: text, other }) =>
    other && !reading.printed ? [{ text, statement: equality(reading.derived, other) }] : [],
  );
  return {
    quantity: reading.quantity,
    statement: equality(reading.derived, printed),
    where,
    given: given.length > 0 ? given : undefined,
    atSteadyState: steady.atSteadyState,
    atValues: reading.atValues,
    otherReadings,
    note: [reading.note, proviso.note].filter(Boolean).join(" ") || undefined,
  };
}

export type Numbers = readonly (readonly number[])[];

/** A value for each name that keeps shares such as p, and sums of two of them, below 1. */
export const sampleValue = (name: string, seed: number): number => arbitrary(name, seed) / 3;

/** A formula of the checker's as numbers at arbitrary points. It serves to choose among readings, and decides nothing. */
export function sampler(
  model: Model,
  x: Expr,
  where?: ReadonlyMap<string, Expr>,
): ((seed: number) => Numbers) | undefined {
  const exact = ifPossible(() =>
    asMatrix(new Scope(model, { label: "", line: 0, statement: equality(x, x), where }).result(x)),
  );
  return exact && ((seed) => mapMatrix(exact, (f) => f.toNumber((name) => sampleValue(name, seed))));
}

/** The same for a printed formula. */
export function samplePrinted(
  site: Site,
  printed: LatexReading,
  point: Point,
): ((seed: number) => Numbers) | undefined {
  const formula = formulaOf(site, printed, point);
  const { where } = claimOf(site, formula, { quantity: "", derived: ZERO, point });
  return sampler(site.setting.model, formula.expr, where);
}

/** The first seed at which the numbers are all finite. */
export function finiteSeed(sample: (seed: number) => Numbers, from = 0): number {
  for (let seed = from; seed < from + 40; seed++)
    if (sample(seed).every((row) => row.every(Number.isFinite))) return seed;
  return from;
}

export const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * (Math.abs(a) + Math.abs(b)) + 1e-13;
