import { randomForName } from "../../floating/random.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { lower } from "../../model/lower.ts";
import { emptySpec } from "../../model/spec.ts";
import { InputError } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { outline } from "../../read/latex/tokens.ts";
import type { Chain } from "./chains.ts";
import type { Definitions, ChainRange } from "./definitions.ts";
import { groupEquations, isGeneric, isTotalName, type Equation } from "./equations.ts";
import { readSystem, summedNames, type SystemReading } from "./model.ts";
import type { Prose } from "./prose.ts";

/** A system of differential equations that a text prints. */
export interface System {
  /** Its number among the text's systems, from 1. */
  readonly number: number;
  readonly states: readonly string[];
  readonly chains: readonly Chain[];
  /** The numbers and labels by which the text refers to it. */
  readonly labels: ReadonlySet<string>;
  /** The model, or why there is none. */
  model: Model | InputError;
  /** Reasons why the model may not be the one that the author meant. */
  readonly doubts: readonly string[];
  readonly known: ReadonlySet<string>;
  /** From the end of the system before to the start of the next. */
  readonly stretch: ChainRange;
  /** The earlier system of which it is a variant or a part. */
  readonly parent?: System;
}

/** A stretch of the text that follows a system, or a repetition of it. */
export interface Passage extends ChainRange {
  readonly system: System;
}

/** A number between 0.2 and 1.2 that depends on the name and the seed alone. */
export function arbitrary(name: string, seed: number): number {
  return 0.2 + randomForName(name, seed);
}

const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * (Math.abs(a) + Math.abs(b));
const isSame = (a: Expr | undefined, b: Expr | undefined): boolean =>
  !!a &&
  !!b &&
  [0, 1].every((seed) =>
    agree(...([a, b].map((x) => evaluate(x, (name) => arbitrary(name, seed))) as [number, number])),
  );

/** Whether the equations are linear and homogeneous in their states, as those of a linearisation are. */
function isLinear({ states, equations, definitions }: SystemReading["spec"]): boolean {
  const own = new Set(states);
  if ([...definitions.values()].some((x) => symbolsOf(x).some((name) => own.has(name)))) return false;
  const at = (x: Expr, ...seeds: number[]): number =>
    evaluate(x, (name) =>
      own.has(name) ? seeds.reduce((sum, seed) => sum + arbitrary(name, seed), 0) : arbitrary(name, 0),
    );
  return [...equations.values()].every((x) => agree(at(x, 1, 2), at(x, 1) + at(x, 2)));
}

/** Whether a reading says nothing but what the model's equations say. */
function repeats({ states, equations, definitions }: SystemReading["spec"], model: Model): boolean {
  const rates = new Map(model.states.map((state, i) => [state, model.equations[i]]));
  const isWhole = states.length === rates.size;
  return (
    [...equations].every(([state, x]) => isSame(x, rates.get(state))) &&
    (!isWhole ||
      [...definitions].every(([name, x]) => !model.definitions.has(name) || isSame(x, model.definitions.get(name))))
  );
}

/** Whether equations that cannot be read are more likely a step of some working than a system. */
function isPassing(group: readonly Equation[], followsSystem: boolean): boolean {
  const [{ state, chain }] = group;
  if (group.length > 1) return followsSystem && group.some((equation) => equation.chain.sides.length > 2);
  return state !== undefined || (followsSystem && chain.piece.lexemes.filter(({ text }) => text === "=").length < 2);
}

/** How many earlier systems a new one is compared with. */
const MOST_EARLIER = 30;

/** The runs of equations that may be systems: not the derivative of a total, and no lone equation beside a system. */
function candidates(chains: readonly Chain[], definitions: Definitions, prose: Prose): Equation[][] {
  const everywhere = { start: 0, end: chains.length };
  const groups = groupEquations(chains, prose)
    .filter((group) => !group.some(isGeneric) || group.filter(isGeneric).length * 2 < group.length)
    .map((group) => {
      const states = new Set(group.flatMap(({ state }) => state ?? []));
      const isTotal = ({ state = "", chain }: Equation): boolean =>
        definitions.near(state, chain, everywhere).some((definition) => {
          const reading = definitions.read(definition.body, definition.chain, states, everywhere);
          return !(reading instanceof InputError) && summedNames(reading.expr)?.every((name) => states.has(name));
        });
      return group.filter((equation) => !isTotal(equation));
    })
    .filter((group) => group.length > 0);
  const inSystems = new Set(
    groups.filter((group) => group.length > 1).flatMap((group) => group.map(({ state }) => state)),
  );
  const firstSystem = groups.findIndex((group) => group.length > 1);
  return groups.filter(([{ state, chain }, ...rest], i) => {
    if (state === undefined || rest.length > 0)
      return chain.piece.isDisplay || (chain.sides[1] && outline(chain.sides[1]) !== "0");
    const isLone = !inSystems.has(state) && !isTotalName(state) && (firstSystem < 0 || i < firstSystem);
    return isLone && chain.relations.length === 1 && outline(chain.sides[1]).includes(state[0]);
  });
}

/**
 * The systems of a text, and the passage that each governs. Equations that only repeat, linearise or accompany an
 * earlier system make no new one.
 */
export function findSystems(
  file: string,
  chains: readonly Chain[],
  definitions: Definitions,
  prose: Prose,
): { systems: System[]; passages: Passage[] } {
  const groups = candidates(chains, definitions, prose);
  const statesOf = (group: readonly Equation[] = []): string[] => group.flatMap(({ state }) => state ?? []);
  const systems: System[] = [];
  const starts: { system: System; start: number }[] = [];
  groups.forEach((group, i) => {
    const [states, own] = [statesOf(group), new Set(statesOf(group))];
    const previous = starts.at(-1);
    const following = groups
      .slice(i + 1, i + 1 + MOST_EARLIER)
      .find((other) => statesOf(other).some((x) => !own.has(x)));
    const stretch = {
      start: previous ? previous.start + previous.system.chains.length : 0,
      end: following?.[0].chain.index ?? chains.length,
    };
    const before = previous?.system.model;
    const inherited = before && !(before instanceof InputError) ? before.definitions : new Map();
    const foreign = new Set([...(previous?.system.states ?? []), ...statesOf(following)]);
    const earlier = [...(previous ? [previous.system] : []), ...systems.slice(-MOST_EARLIER).reverse()];
    const parents = earlier.filter(
      (system) => states.length > 0 && new Set([...system.states, ...states]).size === system.states.length,
    );
    let reading: SystemReading | undefined;
    let model: Model | InputError;
    try {
      reading = readSystem(group, { chains, definitions, prose, stretch, foreign, inherited });
      model = lower({ ...emptySpec(file), ...reading.spec });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      model = error;
    }
    if (reading && !(model instanceof InputError)) {
      const { spec } = reading;
      const original = parents.find((system) => !(system.model instanceof InputError) && repeats(spec, system.model));
      if (original && original !== previous?.system) starts.push({ system: original, start: group[0].chain.index });
      const borrowed = model.parameters.filter((name) => (parents[0] ?? previous?.system)?.states.includes(name));
      const names = new Set(before && !(before instanceof InputError) ? [...before.states, ...before.parameters] : []);
      const isExcerpt =
        reading.doubts.length > 0 && [...model.states, ...model.parameters].every((name) => names.has(name));
      if (original || isExcerpt || borrowed.length > (parents[0] ? 0 : 1) || (previous && isLinear(spec))) return;
    } else if (isPassing(group, systems.length > 0)) return;
    const system: System = {
      number: systems.length + 1,
      states,
      chains: group.map(({ chain }) => chain),
      labels: new Set(group.flatMap(({ chain }) => chain.labels)),
      model,
      doubts: reading?.doubts ?? [],
      known: reading?.known ?? own,
      stretch,
      parent: parents[0],
    };
    systems.push(system);
    starts.push({ system, start: group[0].chain.index });
  });
  return {
    systems,
    passages: starts.map((passage, i) => ({ ...passage, end: starts[i + 1]?.start ?? chains.length })),
  };
}
