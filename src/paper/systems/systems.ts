// The systems of a text, and the passage that each governs.
import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError } from "../../model/error.ts";
import { lower } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { emptySpec } from "../../model/spec.ts";
import { letterOf } from "../../model/symbol.ts";
import { outline } from "../../read/latex/tokens.ts";
import { inOneSection, type Chain } from "./chains.ts";
import type { ChainRange, Definitions } from "./definitions.ts";
import type { SystemKind } from "./derivatives.ts";
import { equationsByDisplay, statesOf, type Equation } from "./equations.ts";
import type { Flaw } from "./flaws.ts";
import { groupEquations, statesUsed } from "./groups.ts";
import { withMendedHeads } from "./heads.ts";
import { summedNames, type Scope } from "./model.ts";
import { namesUsed } from "./numbers.ts";
import { readSystem, type SystemReading } from "./reading.ts";
import { closestKin, kinshipOf, type CompanionKind } from "./relatives.ts";

/** A system of equations that a text prints. */
export interface System {
  /** Its number among the text's systems, from 1. */
  readonly number: number;
  readonly kind: SystemKind;
  readonly states: readonly string[];
  /** The equations that are printed here. */
  readonly chains: readonly Chain[];
  /** All its equations, with those that a variant takes from its parent. */
  readonly equations: readonly Equation[];
  /** The numbers and labels by which the text refers to it. */
  readonly labels: ReadonlySet<string>;
  /** The model, or why there is none. */
  model: Model | InputError;
  /** The right sides that could be read, and their definitions. They are there where the model is not. */
  readonly rates: ReadonlyMap<string, Expr>;
  readonly defined: ReadonlyMap<string, Expr>;
  /** Reasons why the model may not be the one that the author meant. */
  readonly flaws: readonly Flaw[];
  /** Their texts. */
  readonly doubts: readonly string[];
  /** The functions of states that the text leaves open. Each is one symbol in the model. */
  readonly general: readonly string[];
  /** The parameters that are written as functions of time. */
  readonly controls: readonly string[];
  /** The totals that are taken as sums of states, though the text prints no formula for them. */
  readonly assumed: readonly string[];
  /** The number of groups at which a system with indices is written out. */
  readonly size?: number;
  readonly known: ReadonlySet<string>;
  /** From the end of the system before to the start of the next. */
  readonly stretch: ChainRange;
  /** The earlier system of which it is a variant or a part. */
  readonly parent?: System;
}

/** Equations that are derived from a system, and are no model themselves. */
export interface Companion {
  readonly kind: CompanionKind;
  readonly of: System;
  readonly equations: readonly Equation[];
  readonly rates: ReadonlyMap<string, Expr>;
  readonly known: ReadonlySet<string>;
}

/** A stretch of the text that follows a system, or a repetition of it. */
export interface Passage extends ChainRange {
  readonly system: System;
}

/** How many earlier systems a new one is compared with. */
const MOST_EARLIER = 30;

const UNTREATED: Partial<Record<SystemKind, string>> = {
  partial: "partial differential equations",
  stochastic: "stochastic differential equations",
  difference: "difference equations",
};

/** The derivative of a Wiener process. */
const NOISE = /\{d([WB])[^/]*\}\/\{dt\}|\\dot\{([WB])/g;

function kindOf(equations: readonly Equation[], { hasDelay }: SystemReading): SystemKind {
  const noises = equations.flatMap(({ sides }) => [...outline(sides[0] ?? []).matchAll(NOISE)]);
  if (noises.some(([, a, b]) => !statesOf(equations).some((state) => letterOf(state) === (a ?? b))))
    return "stochastic";
  const kinds: SystemKind[] = ["partial", "stochastic", "difference", "fractional"];
  return kinds.find((kind) => equations.some((x) => x.kind === kind)) ?? (hasDelay ? "delay" : "ordinary");
}

function modelFrom(file: string, equations: readonly Equation[], reading: SystemReading): Model | InputError {
  const untreated = UNTREATED[kindOf(equations, reading)];
  const { place } = equations[0].chain;
  if (untreated) return new InputError(`these are ${untreated}, which episym does not treat`, { place });
  if (reading.error) return reading.error;
  const { rates, defined, spellings, places, hasDelay } = reading;
  const parts = { states: [...rates.keys()], equations: rates, definitions: defined, spellings };
  try {
    return lower({ ...emptySpec(file), ...parts, places: { names: places }, ...(hasDelay && { delays: new Map() }) });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** The runs of equations that may be systems. The derivative of a total is no equation of one. */
function runsOf(chains: readonly Chain[], definitions: Definitions): Equation[][] {
  const { everywhere } = definitions;
  const withoutTotals = (group: Equation[]): Equation[] => {
    const states = new Set(statesOf(group));
    const isTotal = ({ state = "", chain }: Equation): boolean =>
      definitions
        .near(state, chain, everywhere)
        .filter(({ isNumber }) => !isNumber)
        .slice(0, 1)
        .some((definition) => {
          const reading = definitions.read(definition.body, definition.chain, states, everywhere);
          return !(reading instanceof InputError) && summedNames(reading.expr)?.every((name) => states.has(name));
        });
    return group.filter((equation) => !isTotal(equation));
  };
  const isCondition = ({ chain, sides }: Equation): boolean =>
    sides.length === 1 && outline(sides[0]) === "0" && !chain.piece.isDisplay;
  const displays = equationsByDisplay(chains).filter((display) => !display.every(isCondition));
  return groupEquations(displays, definitions)
    .map(withoutTotals)
    .filter(
      (group) => group.length > 0 && !group.every(({ sides }) => sides.length === 1 && outline(sides[0]) === "0"),
    );
}

class Finder {
  readonly systems: System[] = [];
  readonly companions: Companion[] = [];
  readonly starts: { system: System; start: number }[] = [];
  private readonly groups: Equation[][];
  private readonly later: ReadonlySet<string>;
  /** Where the lead-in of the next system may start. */
  private leadIn = 0;

  constructor(
    private readonly file: string,
    private readonly chains: readonly Chain[],
    private readonly definitions: Definitions,
  ) {
    this.groups = runsOf(chains, definitions);
    this.later = new Set(this.groups.filter((group) => group.length > 1).flatMap(statesOf));
    this.groups.forEach((group, i) => this.place(group, i));
  }

  /** The system in force at a chain, and then the others, the latest first. */
  private earlier({ index }: Chain): System[] {
    const current = this.starts.findLast(({ start }) => start <= index)?.system;
    return [...new Set([...(current ? [current] : []), ...this.systems.slice(-MOST_EARLIER).reverse()])];
  }

  private scopeOf(group: readonly Equation[], at: number): Scope {
    const own = new Set(statesOf(group));
    const earlier = this.earlier(group[0].chain);
    const following = this.groups
      .slice(at + 1, at + 1 + MOST_EARLIER)
      .find((other) => other.length > 1 && statesOf(other).some((state) => !own.has(state)));
    const kin = closestKin([...own], earlier);
    return {
      chains: this.chains,
      definitions: this.definitions,
      stretch: { start: this.leadIn, end: following?.[0].chain.index ?? this.chains.length },
      foreign: new Set([...(earlier[0]?.states ?? []), ...statesOf(following ?? [])]),
      earlier: kin ? [kin, ...earlier.slice(0, 2)] : [],
    };
  }

  /** A variant's equations, with those of its parent that it leaves as they are. New states may replace old ones. */
  private completed(group: readonly Equation[], parent: System): Equation[] {
    const own = new Map(group.map((equation) => [equation.state, equation]));
    const added = group.filter(({ state = "" }) => !parent.states.includes(state));
    const needed = [...group];
    for (let count = 0; count < needed.length;) {
      count = needed.length;
      const states = statesUsed(needed, parent.states, this.definitions, parent.chains[0]);
      needed.push(...parent.equations.filter(({ state = "" }) => states.includes(state)));
    }
    // Where most of the system is printed again, what is neither printed nor needed has been given up.
    const mayBeReplaced = added.length > 0 && group.length > 3 && group.length * 2 > parent.states.length;
    const kept = parent.equations.filter((x) => own.has(x.state) || !mayBeReplaced || needed.includes(x));
    return [...kept.map((equation) => own.get(equation.state) ?? equation), ...added];
  }

  private add(
    printed: readonly Equation[],
    equations: readonly Equation[],
    reading: SystemReading,
    scope: Scope,
    kin?: System,
  ): System {
    const states = [...new Set(statesOf(equations))];
    const isParent = equations !== printed || states.every((state) => kin?.states.includes(state));
    const { rates, defined, flaws, controls, assumed, known } = reading;
    const chains = [...new Set(printed.map(({ chain }) => chain))];
    const kind = kindOf(equations, reading);
    const system: System = {
      ...{ kind, states, chains, equations, rates, defined, flaws, controls, assumed, known },
      number: this.systems.length + 1,
      labels: new Set(chains.flatMap(({ labels }) => labels)),
      model: modelFrom(this.file, equations, reading),
      doubts: flaws.map(({ text }) => text),
      general: flaws.flatMap(({ cause, name }) => (cause === "general function" && name ? name : [])),
      size: equations.find(({ chain }) => chain.instance)?.chain.instance?.size,
      stretch: scope.stretch,
      parent: isParent && states.length > 0 ? kin : undefined,
    };
    this.systems.push(system);
    return system;
  }

  private govern(system: System, start: number): void {
    while (this.starts.length > 0 && this.starts[this.starts.length - 1].start >= start) this.starts.pop();
    if (this.starts.at(-1)?.system !== system) this.starts.push({ system, start });
  }

  /** Where the system before takes over again: after a counter or a reduction to one equation, or a numerical scheme. */
  private endOfAside({ kind, chains, states }: System, reading: SystemReading, before: System): number | undefined {
    const last = chains[chains.length - 1];
    if (kind === "difference" && before.kind !== "difference") {
      return this.chains.slice(last.index).find((chain) => !inOneSection(chain, last))?.index;
    }
    const isCounter =
      !before.states.includes(states[states.length - 1]) && !namesUsed(reading).has(states[states.length - 1]);
    const isReduction = states.length === 1 && before.states.length > 1 && inOneSection(last, before.chains[0]);
    return chains.length === 1 && (isCounter || isReduction) ? last.index + 1 : undefined;
  }

  private place(printed: readonly Equation[], at: number): void {
    const [first, last] = [printed[0].chain, printed[printed.length - 1].chain];
    const [scope, earlier] = [this.scopeOf(printed, at), this.earlier(first)];
    const literal = readSystem(printed, scope);
    const group = withMendedHeads(printed, literal, scope);
    const own = group === printed ? literal : readSystem(group, scope);
    const kinship = kinshipOf(group, own, { earlier, later: this.later, definitions: this.definitions });
    if (kinship.is === "nothing") return;
    if (kinship.is === "repetition") {
      if (group.length > 1) this.govern(kinship.of, first.index);
    } else if (kinship.is === "system" || kinship.is === "variant") {
      const equations = kinship.is === "variant" ? this.completed(group, kinship.of) : group;
      const reading = equations === group ? own : readSystem(equations, scope, group);
      const system = this.add(group, equations, reading, scope, kinship.of);
      this.govern(system, first.index);
      const end = earlier[0] && this.endOfAside(system, reading, earlier[0]);
      if (end === undefined) this.leadIn = last.index + 1;
      else this.govern(earlier[0], end);
    } else
      this.companions.push({ kind: kinship.is, of: kinship.of, equations: group, rates: own.rates, known: own.known });
  }
}

/** Equations that only repeat, linearise or accompany an earlier system make no new one. */
export function findSystems(
  file: string,
  chains: readonly Chain[],
  definitions: Definitions,
): { systems: System[]; passages: Passage[]; companions: Companion[] } {
  const { systems, companions, starts } = new Finder(file, chains, definitions);
  const passages = starts.map((passage, i) => ({ ...passage, end: starts[i + 1]?.start ?? chains.length }));
  return { systems, companions, passages: passages.filter(({ start, end }) => start < end) };
}
