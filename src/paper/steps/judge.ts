// Judges one side of a chain under all that it may be claiming. It fails only if it equals nothing in any world.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import type { Statement } from "../../check/language/claim.ts";
import { isWhole } from "../../check/language/numerals.ts";
import { NO_IDENTITY_CUES } from "../cues/steps.ts";
import { findMatch, findSlip, openIn, type Pairing } from "./lookup.ts";
import { compareNumber } from "./numbers.ts";
import type { Link, Proposed, Subject } from "./subject.ts";
import { World } from "./world.ts";
import { AT_VALUES, meaningsAt, worldsAt } from "./worlds.ts";

/** A pairing as a claim that needs no model: every name in it is an abbreviation, or free. */
function claimOf({ reference, world, derived, printed }: Pairing, quantity: string): Proposed["claim"] {
  const { set } = reference;
  const statement: Statement = set
    ? { kind: "member", element: printed, set }
    : { kind: "comparison", relation: "==", left: derived, right: printed };
  const { where, free } = world.closure(set ?? derived, printed);
  const note = [reference.note, world.premise.note].filter(Boolean).join(" ") || undefined;
  return { quantity, statement, where, free: new Map([...free].map((name) => [name, "positive"])), note };
}

function failure(pairing: Pairing): Proposed {
  const { quantity, isUnverified } = pairing.reference;
  return { verdict: "fails", quantity, isUnverified, mended: pairing.derived, claim: claimOf(pairing, quantity) };
}

/** How far apart the two formulas are at one point, relative to their size. */
function gapOf({ world, derived, printed }: Pairing): number {
  const [a, b] = [derived, printed].map((x) => evaluate(x, world.valuesAt(0)));
  return Math.abs(a - b) / (Math.abs(a) + Math.abs(b)) || 1;
}

/** The pairing with the nearest of the formulas that a wrong reference should have been. */
function mendedPairing(pairing: Pairing): Pairing | undefined {
  const { world, reference } = pairing;
  const distance = (derived: Expr): number => gapOf({ ...pairing, derived });
  const [derived] = (reference.wrong?.mended ?? [])
    .flatMap((x) => openIn(world, x) ?? [])
    .sort((a, b) => distance(a) - distance(b) || 0);
  return derived && { ...pairing, derived, reference: { quantity: reference.quantity, expr: derived } };
}

function matched(pairing: Pairing): Proposed {
  const { wrong, isUnverified, quantity } = pairing.reference;
  const mended = mendedPairing(pairing);
  if (mended) return { ...failure(mended), inheritsFrom: wrong?.source };
  const shown = wrong || isUnverified ? "step" : quantity;
  return { verdict: "holds", quantity: shown, isUnverified, claim: claimOf(pairing, shown) };
}

function hasDecimals(...formulas: Expr[]): boolean {
  let found = false;
  for (const x of formulas) {
    visit(x, (node) => {
      if (node.kind === "number" && node.numeral !== undefined && !isWhole(node.numeral)) found = true;
    });
  }
  return found;
}

/** A subject with the worlds in which it is tried. */
class Trial {
  readonly formulas: readonly Expr[];
  private readonly otherReadings: readonly Expr[];
  private readonly chief: readonly World[];
  private readonly others: (isThorough: boolean) => Iterable<World>;

  constructor(
    private readonly link: Link,
    readonly subject: Subject,
  ) {
    this.formulas = subject.formulas ?? link.side.formulas;
    this.otherReadings = subject.formulas ? [] : link.side.otherReadings;
    if (subject.worlds) {
      this.chief = subject.worlds(new World(meaningsAt(link.site, subject)));
      this.others = () => [];
    } else {
      const formulas = [...this.formulas, ...subject.references.map(({ expr }) => expr)];
      const { chief, further } = worldsAt(link.site, formulas, subject);
      this.chief = chief.filter(subject.admits ?? (() => true));
      this.others = further;
    }
  }

  private *worlds(isThorough = false): Generator<World> {
    yield* this.chief;
    for (const world of this.others(isThorough)) if (this.subject.admits?.(world) ?? true) yield world;
  }

  /** A match for each formula, of which there are two where the side has ±. */
  match(): Proposed | "excused" | undefined {
    const [first, ...rest] = this.formulas.map((x) => findMatch(this.worlds(), x, this.subject.references));
    if (first && !rest.includes(undefined))
      return first === "excused" || rest.includes("excused") ? "excused" : matched(first);
    for (const reading of this.otherReadings) {
      const found = findMatch(this.worlds(), reading, this.subject.references);
      if (found) return found === "excused" ? found : { ...matched(found), reading };
    }
    return undefined;
  }

  /** Whether the side is right in any world at all. */
  isExcused(): boolean {
    const isFound = (x: Expr): boolean => findMatch(this.worlds(true), x, this.subject.references) !== undefined;
    return this.formulas.every(isFound) || this.otherReadings.some(isFound);
  }

  slip(): Proposed | undefined {
    const { references, isEnough } = this.subject;
    // Decimals may be rounded, which is no slip.
    const exact = references.filter(({ expr }) => !hasDecimals(expr));
    const isUntried = this.otherReadings.length < this.link.side.otherReadings.length;
    if (!isEnough || isUntried || hasDecimals(...this.formulas)) return undefined;
    const wrong = this.formulas.filter((x) => this.formulas.length === 1 || !findMatch(this.worlds(), x, references));
    const [slip] = [...wrong, ...this.otherReadings]
      .flatMap((x) => findSlip(this.link.site.stretch, this.chief, x, exact, isEnough, this.subject.otherNames) ?? [])
      .sort((a, b) => Number(b.isOneEdit) - Number(a.isOneEdit) || gapOf(a) - gapOf(b) || 0);
    return slip && { ...failure(mendedPairing(slip) ?? slip), inheritsFrom: this.subject.carries };
  }

  /** The verdict on a side that is one number, to its printed digits. */
  number(mayFail: boolean): Proposed | undefined {
    const [printed] = this.formulas;
    const { references, isOneOfList } = this.subject;
    const values = this.link.site.stretch.model?.values ?? new Map<string, Expr>();
    const outcomes = this.chief.flatMap((general) =>
      references.flatMap((reference) => {
        const derived =
          general.premise.isSteady || general.premise.isExcuse ? undefined : openIn(general, reference.expr);
        if (!derived || reference.wrong) return [];
        const world = symbolsOf(derived).length > 0 ? general.at(values, { note: AT_VALUES }) : general;
        const outcome = compareNumber(general, world, derived, printed);
        return outcome ? [{ ...outcome, pairing: { reference, world, derived, printed } }] : [];
      }),
    );
    const atValues = (proposed: Proposed): Proposed => ({ ...proposed, claim: { ...proposed.claim, atValues: true } });
    const held = outcomes.find(({ verdict }) => verdict === "holds");
    if (held) return { ...atValues(matched(held.pairing)), isOneOfList: isOneOfList && held.needsValues };
    const [first] = outcomes;
    if (!first || !mayFail || outcomes.some(({ verdict }) => verdict !== "fails")) return undefined;
    const isArithmetic = symbolsOf(first.pairing.derived).length === 0 && first.pairing.reference.isMeant;
    if (!isArithmetic && !isOneOfList) return undefined;
    return { ...atValues(failure(first.pairing)), isOneOfList: first.needsValues };
  }
}

const isNumber = (x: Expr): boolean => x.kind === "number" || (x.kind === "negation" && x.operand.kind === "number");

/** The verdict on a side, or undefined where it claims nothing that can be decided. */
export function judgeLink(link: Link, subjects: readonly Subject[]): Proposed | undefined {
  const { site, side, run, at } = link;
  const trials: Trial[] = [];
  let isExcused = false;
  for (const subject of subjects.filter(({ references }) => references.length > 0)) {
    const trial = new Trial(link, subject);
    const match = trial.match();
    if (match && match !== "excused") return match;
    if (match) isExcused = true;
    trials.push(trial);
  }
  const isClear = !isExcused && !side.isAmbiguous;
  const isBlameless = (): boolean => !isClear || at >= run.roughFrom || site.says(NO_IDENTITY_CUES);
  for (const trial of trials) {
    const isOfNumber = trial.formulas.length === 1 && isNumber(trial.formulas[0]);
    const found = isOfNumber ? trial.number(isClear) : undefined;
    if (found) return found;
    const slip = isOfNumber || !trial.subject.isEnough || isBlameless() ? undefined : trial.slip();
    if (slip && !trials.some((other) => other.isExcused())) return slip;
  }
  const isFormula = side.name === undefined && symbolsOf(...side.formulas).length > 0;
  const quantity = isFormula ? subjects.find(({ claimed }) => claimed)?.claimed : undefined;
  const reason = "it equals nothing that was derived for it, and no single slip accounts for the difference";
  return quantity === undefined
    ? undefined
    : { verdict: "undecided", quantity, claim: { quantity, statement: { kind: "unchecked", reason } } };
}
