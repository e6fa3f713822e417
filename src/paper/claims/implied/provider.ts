// What each row of the table of implied quantities provides.
import { num, type Expr } from "../../../algebra/trees/expr.ts";
import type { Chain } from "../../systems/chains.ts";
import type { Numbers } from "../numbers/matrices.ts";
import { columnOfFormulas, type NameMeanings, type Sample } from "../numbers/sample.ts";
import type { PaperAssumption } from "../printed/assumptions.ts";
import type { BoundNames } from "../printed/names.ts";
import type { SystemSetting } from "../settings.ts";
import type { Site } from "../site.ts";
import type { SystemStage, StatePoint } from "./stage.ts";

/** One reading of a printed formula's names, under one assumption. */
export interface Trial {
  readonly stage: SystemStage;
  readonly assumption: PaperAssumption;
  readonly names: BoundNames;
  /** Whether the nearest candidate is wanted too. Otherwise a provider may leave out all that does not match. */
  readonly wantsNearest: boolean;
}

/** Something that the system implies, and that a printed formula may be. */
export interface Implied {
  readonly quantity: string;
  /** In the language of claims. */
  readonly derived: Expr;
  /** What stands for the printed side, where that is not the formula itself. */
  readonly printed?: Expr;
  readonly point: StatePoint;
  /** A sentence on the convention, where it is not episym's own. */
  readonly note?: string;
  /** Why the formula stays undecided if it matches only this. */
  readonly reservation?: string;
  /** Whether a formula that matches nothing may be reported as a wrong one of this. */
  readonly isMeant?: boolean;
  /** Why it would not be the paper's error even so. */
  readonly doubt?: string;
  /** Whether the formula is a rounded number, which only the checker can compare. */
  readonly atValues?: boolean;
  /** Whether the text equates it with just this, so that another convention does not excuse it. */
  readonly isLiteral?: boolean;
  /** Whether it is the V of a printed F that is right, so that it is meant even if no entry agrees. */
  readonly hasRightPartner?: boolean;
  /** Notes the paper's conventions that the formula shows. */
  readonly remember?: (holds: boolean) => void;
}

/** What a formula's name or sentence says that it is. */
export interface Evidence {
  readonly quantity: string;
  /**
   * Only a name supports the failure of a formula that is far from right. One that is `repeated`, after the paper has
   * had the same quantity right, is then undecided. One that is only `hinted` at is passed over.
   */
  readonly strength: "named" | "repeated" | "hinted";
}

export interface Provider {
  /** Whether a formula has the shape of this kind. It must be quick, since every formula is offered. */
  fits(site: Site): boolean;
  /** The names that are variables of the formula's own. */
  variables?(site: Site): string[];
  evidence(site: Site): Evidence | undefined;
  /** The likeliest first. The lookup stops at a match, so costly ones come last. */
  candidates(site: Site, trial: Trial): Iterable<Implied>;
}

/** The infected states and the new infections that a paper builds F and V from. */
export interface PaperSplit {
  readonly states: readonly string[];
  /** For each of those states. */
  readonly infections: readonly Expr[];
  /** Whether V is printed with the opposite sign, so that the Jacobian is F + V. */
  readonly isNegated?: boolean;
  /** Whether F has every term that comes from a contact. */
  readonly hasAllContacts?: boolean;
  /** Whether the new infections are those that episym infers. */
  readonly isOwn?: boolean;
  /** Why the paper may mean another split. It bears on all that is built from F and V. */
  readonly doubt?: string;
}

/** What a paper has shown of its conventions for one system so far. */
export interface Conventions {
  /** The points that it has printed, the latest first, with their names. */
  readonly points: { readonly name?: string; readonly point: StatePoint }[];
  split?: PaperSplit;
  /** The chain of the last F that held. */
  rightFIn?: Chain;
  /** The vector of new infections. */
  gains?: PaperSplit;
  /** R0 as in the last formula for it that held. */
  threshold?: Expr;
  /** The chain that held it. */
  thresholdIn?: Chain;
  /** The last Jacobian at a general state, and the states of its rows. */
  jacobian?: { readonly matrix: Expr; readonly states: readonly string[]; readonly index: number };
}

const shown = new WeakMap<SystemSetting, Conventions>();

export function conventionsOf(setting: SystemSetting): Conventions {
  if (!shown.has(setting)) shown.set(setting, { points: [] });
  return shown.get(setting)!;
}

/** A formula's abbreviations at a point. Without disease `S_0` is S itself, whichever state that is. */
export function meaningsAt(point: StatePoint, { where }: BoundNames): NameMeanings {
  const isAtRest = (x: Expr): x is Expr & { kind: "call" } =>
    point.kind === "rest" && x.kind === "call" && x.name === "dfe";
  const kept = [...where].filter(([name]) => !point.values.has(name));
  return new Map(kept.map(([name, x]) => [name, isAtRest(x) ? x.args[0] : x]));
}

/** The sample at which printed formulas have their values. */
export const printedSample = ({ stage, names }: Trial, point: StatePoint, seed = 0): Sample | undefined =>
  stage.sample(point, seed)?.with(meaningsAt(point, names));

export const printedValue = (site: Site, trial: Trial, point: StatePoint): Numbers | undefined =>
  printedSample(trial, point)?.valueOf(site.expr);

/** The points without disease: episym's own, those that the paper prints, and one that leaves the hosts open. */
export function restPointsOf({ stage }: Trial): StatePoint[] {
  const printed = conventionsOf(stage.setting).points.filter(({ point }) => point.kind === "rest");
  const own = stage.restPoints();
  return [...own.slice(0, -1), ...printed.slice(0, 2).map(({ point }) => point), ...own.slice(-1)];
}

/** Why a mismatch at a point without disease may not be the formula's fault. */
export function restDoubt({ rest }: SystemSetting): string | undefined {
  if (rest === "none") return "no disease-free state of the system was found";
  if (rest === "growing")
    return "the population grows, so this may be meant for shares, or for births that equal deaths";
  return undefined;
}

/** Positions from 0, as the checker's `submatrix` takes them. */
export const positionsColumn = (order: readonly number[]): Expr => columnOfFormulas(order.map((i) => num(i + 1)));

/** Sentences, without those that are missing. */
export const sentences = (...parts: (string | false | undefined)[]): string | undefined =>
  parts.filter(Boolean).join(" ") || undefined;
