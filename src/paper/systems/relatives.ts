// What a run of equations is to the systems before it. Its mathematics decides, and words only where that cannot.
import { bareName, letterOf, parseSymbol } from "../../model/symbol.ts";
import {
  environmentsOf,
  paragraphOf,
  textBefore,
  wordsAfter,
  wordsBefore,
  wordsIn,
} from "../../read/document/around.ts";
import { fires, type Surroundings } from "../cues.ts";
import { SUPPOSING } from "../cues/definitions.ts";
import { ADJOINING, AMENDING, LINEARISING, WORKING } from "../cues/systems.ts";
import type { Chain } from "./chains.ts";
import type { Definitions } from "./definitions.ts";
import { areCostates, fullOutline, isGeneric, isTotalName, statesOf, type Equation } from "./equations.ts";
import { hasMore, statesUsed } from "./groups.ts";
import { degreeOf, namesUsed, repeats, type Rates } from "./numbers.ts";
import type { SystemReading } from "./reading.ts";

/** An earlier system, as far as it matters here. */
export interface Earlier extends Rates {
  readonly states: readonly string[];
  readonly chains: readonly Chain[];
}

/** Equations that belong to the analysis of a system. An excerpt is any that is neither of the other two. */
export type CompanionKind = "adjoint" | "linearisation" | "excerpt";

export type Kinship<S> =
  | { readonly is: "system"; readonly of?: S }
  /** It changes or adds some equations, and takes the rest from `of`. */
  | { readonly is: "variant" | "repetition" | CompanionKind; readonly of: S }
  | { readonly is: "nothing" };

const LEAD_IN = 250;

/** The words that introduce a run. They stop at the display before it. */
function wordsOf([{ chain }]: readonly Equation[]): Surroundings {
  const leadIn = textBefore(chain.piece, LEAD_IN)
    .split("\n")
    .filter((line) => /\p{L}/u.test(line));
  return {
    before: wordsBefore(chain.piece),
    paragraph: `${leadIn.at(-1) ?? ""} ${wordsAfter(chain.piece).slice(0, 80)}`,
  };
}

const LONGEST_CAPTION = 40;

/** Whether a formula is displayed, or is all of its paragraph but for a few words. */
function standsAlone({ piece }: Chain): boolean {
  const words = wordsIn(paragraphOf(piece)).replace(/\P{L}/gu, "");
  return piece.isDisplay || piece.isPlain || (words.length <= LONGEST_CAPTION && !fires(SUPPOSING, wordsBefore(piece)));
}

/** The earlier system with all of the run's states, or else the first with one of them, or else the last. */
export function closestKin<S extends Earlier>(states: readonly string[], earlier: readonly S[]): S | undefined {
  const shared = (system: S): number => states.filter((state) => system.states.includes(state)).length;
  return earlier.find((x) => shared(x) === states.length) ?? earlier.find((x) => shared(x) > 0) ?? earlier[0];
}

class Run<S extends Earlier> {
  private readonly states: string[];
  private readonly words: Surroundings;
  /** The states of the parent that stand on the right, and have no equation here. */
  private readonly borrowed: string[];
  private readonly newStates: string[];
  /** The parameters that the parent lacks. */
  private readonly newNames: string[];
  /** Whether a state of the parent stands at one point, as S* or S_0 does. */
  private readonly hasRestingStates: boolean;
  /** Whether it is set as a model is, and not as a step of an argument. */
  private readonly isStated: boolean;

  constructor(
    private readonly group: readonly Equation[],
    private readonly reading: SystemReading,
    private readonly parent: S,
    private readonly definitions: Definitions,
  ) {
    this.states = statesOf(group);
    this.words = wordsOf(group);
    const used = namesUsed(reading);
    const old = new Set([...namesUsed(parent), ...parent.states]);
    const written = statesUsed(group, parent.states, definitions, parent.chains[0]);
    this.borrowed = parent.states.filter(
      (x) =>
        (used.has(x) || written.includes(x)) && !this.states.includes(x) && !reading.defined.has(x) && !isTotalName(x),
    );
    this.newStates = this.states.filter((state) => !parent.states.includes(state));
    const fresh = [...used].filter((x) => !old.has(x) && !this.states.includes(x) && !reading.defined.has(x));
    const isResting = (name: string): boolean =>
      [bareName(name), bareName(name).replace(/_?0$/, "")].some((x) => parent.states.includes(x) && x !== "R");
    this.hasRestingStates = [...used].some((x) => !old.has(x) && !this.states.includes(x) && isResting(x));
    this.newNames = fresh.filter((name) => !isResting(name) && name !== "R_0" && !isTotalName(name));
    const isInProof = environmentsOf(group[0].chain.piece).some(({ role }) => role === "proof");
    const isDisplayed = group.every(({ chain }) => standsAlone(chain));
    this.isStated = isDisplayed && !hasMore(group) && !isInProof && !fires(WORKING, this.words);
  }

  /** Costates are new, linear, and driven by the states. They share one letter, or the text names them. */
  private isAdjoint(): boolean {
    if (this.newStates.length < this.states.length || this.states.length === 0) return false;
    const letters = new Set(this.states.map(letterOf));
    const hasHamiltonian = this.group.some(({ sides }) =>
      sides.some((side) => fullOutline(side).includes("\\partial")),
    );
    const isDriven = hasHamiltonian || this.borrowed.length > 0 || this.hasRestingStates;
    if (areCostates(this.group) && isDriven) return true;
    return fires(ADJOINING, this.words) && (isDriven || letters.size === 1) && degreeOf(this.reading) !== "nonlinear";
  }

  private isLinearisation(): boolean {
    if (this.reading.error || this.borrowed.length > 0 || degreeOf(this.reading) !== "linear") return false;
    const isPart = this.newStates.length === 0 && this.states.length < this.parent.states.length;
    const isOld = (this.newNames.length === 0 || isPart) && degreeOf(this.parent) === "nonlinear";
    return this.hasRestingStates || isOld || fires(LINEARISING, this.words);
  }

  private isVariant(): boolean {
    if (!this.isStated || this.hasRestingStates) return false;
    if (fires(AMENDING, this.words)) return true;
    const used = namesUsed(this.parent);
    if (this.newStates.some((state) => used.has(state))) return true;
    const isMixed = this.newStates.length > 0 && this.newStates.length < this.states.length;
    return isMixed || (this.newNames.length > 0 && (this.group.length > 1 || this.newStates.length > 0));
  }

  /** One equation is a total, a Lyapunov function or a step far more often than it is a model. */
  private ofOneEquation(): Kinship<S>["is"] {
    const [{ chain, state = "" }] = this.group;
    const { definitions, parent } = this;
    const isDefined = definitions.near(state, chain, definitions.everywhere).some((x) => !x.isNumber);
    const isNew = this.newStates.length > 0;
    if (!this.isStated || this.reading.error || isTotalName(state)) return "nothing";
    if (isNew && namesUsed(parent).has(state) && !parent.defined.has(state)) return "variant";
    const isUnused = this.reading.flaws.some(({ cause }) => cause === "unused state");
    if (isNew && (isDefined || isUnused || parseSymbol(state).marks.length > 0)) return "nothing";
    if (this.borrowed.length > 0) return this.isVariant() || (isNew && this.isCounter()) ? "variant" : "excerpt";
    if (this.isLinearisation()) return isNew ? "nothing" : "linearisation";
    const isModel = degreeOf(this.reading) === "nonlinear" && !this.hasRestingStates && this.reading.flaws.length === 0;
    return isModel ? "system" : "excerpt";
  }

  /** Whether the one equation only adds up a flow, as that of cumulative cases does. */
  private isCounter(): boolean {
    const [rate] = this.reading.rates.values();
    const terms = rate.kind === "sum" ? rate.terms : [rate];
    return (
      !this.hasRestingStates &&
      !namesUsed(this.reading).has(this.states[0]) &&
      terms.every((x) => x.kind !== "negation")
    );
  }

  is(): Kinship<S>["is"] {
    const { group, reading, parent, borrowed, newStates, newNames } = this;
    if (this.isAdjoint()) return "adjoint";
    if (this.states.length > 0 && this.states.every(isTotalName)) return "nothing";
    const isOneFormula = group.every(
      ({ chain }) => chain.instance && chain.instance.origin === group[0].chain.instance?.origin,
    );
    if (group.length === 1 || (isOneFormula && newStates.length === 0)) {
      return group[0].state === undefined && group[0].chain.piece.rows.length > 1 ? "system" : this.ofOneEquation();
    }
    if (["partial", "stochastic", "difference"].some((kind) => group.some((x) => x.kind === kind))) return "system";
    if (this.isLinearisation()) return "linearisation";
    const isJoined =
      newStates.length === group.length &&
      (degreeOf(reading) !== "nonlinear" || newStates.some((x) => namesUsed(parent).has(x)));
    const isWhole = group.length >= parent.states.length && !isJoined;
    // A new model may call a parameter by the letter of an old state.
    const isTied =
      newStates.length < group.length || fires(AMENDING, this.words) || newStates.some((x) => namesUsed(parent).has(x));
    const isUnrelated = newStates.length > 0 && borrowed.length === 1 && (isWhole || !isTied || !this.isVariant());
    if (borrowed.length > 0 && !isUnrelated && !(isWhole && this.isStated))
      return this.isVariant() ? "variant" : "excerpt";
    if (reading.error) return hasMore(group) || group[0].row !== undefined ? "excerpt" : "system";
    const isPart = newStates.length === 0 && newNames.length === 0;
    const isAtRest = group.length < parent.states.length && degreeOf(reading) !== "nonlinear";
    const isInline = !group[0].chain.piece.isDisplay && hasMore(group);
    return isPart && (isAtRest || isInline || reading.flaws.length > 0) ? "excerpt" : "system";
  }
}

/** Whether a run says nothing but what a system says. A part of one may leave its definitions aside. */
function isRepetition(reading: SystemReading, system: Earlier): boolean {
  if (reading.error || reading.rates.size === 0) return false;
  const isOpen = [...namesUsed(reading)].some(
    (name) => system.states.includes(name) && !reading.rates.has(name) && !reading.defined.has(name),
  );
  const defined = new Map([...system.defined, ...reading.defined]);
  return repeats(reading, system) || (isOpen && repeats({ ...reading, defined }, system));
}

/** Before any system, one equation is a model if it is set as one and its state stands on its right. */
function isFirstSystem(group: readonly Equation[], reading: SystemReading, later: ReadonlySet<string>): boolean {
  const [{ state, chain, kind }, ...rest] = group;
  if (state === undefined || rest.length > 0) return true;
  const hasOthers = [...namesUsed(reading)].some((name) => later.has(name) && !reading.defined.has(name));
  if (later.has(state) || isTotalName(state) || kind === "difference" || hasOthers) return false;
  return chain.relations.length === 1 && (kind === "partial" || namesUsed(reading).has(state));
}

/** `earlier` has the system in force first. `later` are the states of all runs of several equations. */
export function kinshipOf<S extends Earlier>(
  group: readonly Equation[],
  reading: SystemReading,
  { earlier, later, definitions }: { earlier: readonly S[]; later: ReadonlySet<string>; definitions: Definitions },
): Kinship<S> {
  if (group.filter(isGeneric).length * 2 >= group.length + 1 || group.every(isGeneric)) return { is: "nothing" };
  const parent = closestKin(statesOf(group), earlier);
  if (!parent) return { is: isFirstSystem(group, reading, later) ? "system" : "nothing" };
  const original = earlier.find((system) => isRepetition(reading, system));
  if (original) return { is: "repetition", of: original };
  const is = new Run(group, reading, parent, definitions).is();
  return is === "nothing" ? { is } : { is, of: parent };
}
