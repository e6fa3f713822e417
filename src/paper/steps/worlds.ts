// The worlds in which a step is tried: all that its author may have taken for granted, the plainest first.
import { toExpr } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import { add, call, isOne, isZero, ONE, pow, sym, type Expr } from "../../algebra/trees/expr.ts";
import { substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { rates } from "../../analysis/workspace/exact.ts";
import { ifPossible } from "../../check/attempt.ts";
import { withMarks } from "../../model/symbol.ts";
import { sectionsOf } from "../../read/document/around.ts";
import { isTotalName } from "../systems/equations.ts";
import {
  derivedR0,
  groupsOfStates,
  infectedStates,
  restWithInfection,
  restWithoutInfection,
  solvedInTurn,
} from "./dynamics.ts";
import { Meanings } from "./meanings.ts";
import { differentiatedIn } from "./notation.ts";
import { isReproductionName, lineOfTokens, type Site } from "./site.ts";
import { World, type Premise, type Substitution } from "./world.ts";

/** How many chains before a step may hold a relation that it uses, and how many relations are tried. */
const [NEAR, FAR, MOST_RELATIONS, MOST_RIVAL_DEFINITIONS] = [8, 150, 12, 8];
const MOST_AT_STEADY_STATE = 2;
const WORLD_BUDGET = 60_000;
export const AT_VALUES = "It is read at the values that the text gives.";

export const asFormulas = (values: ReadonlyMap<string, Frac>): Map<string, Expr> =>
  new Map([...values].map(([name, f]) => [name, toExpr(f)]));

export interface FreeNames {
  /** Variables, such as that of a polynomial. Nothing that the text says of them is used. */
  readonly pinned?: readonly string[];
  /** The name that the step gives a formula for. Its other definitions are not used, but relations in it are. */
  readonly defining?: string;
}

interface Choice extends FreeNames {
  /** Whether `S^*` and `S_0` stand for what the text gives for them. */
  readonly hasMarked?: boolean;
  /** A name that takes another of its definitions. */
  readonly rival?: readonly [string, Expr];
}

export function meaningsAt(site: Site, { pinned = [], defining, hasMarked, rival }: Choice = {}): Meanings {
  const { stretch } = site;
  return new Meanings((name) => {
    if (pinned.includes(name) || name === defining) return [];
    if (name === rival?.[0]) return [rival[1]];
    if (stretch.own.has(name)) return [stretch.definitions.get(name) ?? []].flat();
    if (stretch.marked(name) && !hasMarked) return [];
    // A closed population that the text calls N has a symbol of episym's for its size.
    const [size, ...others] = name === "N" ? stretch.sizes : [];
    return [...site.definitionsOf(name), ...(size && others.length === 0 ? [sym(size)] : [])];
  }, stretch.rates);
}

/** The points that the text has last listed, as in `E_1 = (0, K, 0)` or `(S^*, I^*) = (a, b)`. */
export function printedPoints(site: Site): Map<string, Expr>[] {
  const { system } = site.stretch;
  const points = site.neighbours(-FAR, 0).flatMap(({ runs }) => {
    const tuples = runs[0]?.sides.flatMap(({ formulas: [x] }) => (x?.kind === "matrix" ? x.rows : [])) ?? [];
    const isList = (row: readonly Expr[]): boolean =>
      row.every((x) => x.kind === "symbol" && site.stretch.isStateLike(x.name));
    const [listed, values] = [tuples.find(isList), tuples.findLast((row) => !isList(row))];
    const states = listed ? symbolsOf(...listed).map((name) => site.stretch.marked(name)?.base ?? name) : system.states;
    if (tuples.length > 3 || values?.length !== states.length || runs[0].sides.some(hasTable)) return [];
    return [new Map(states.map((state, i) => [state, values[i]]))];
  });
  return points.slice(-3).reverse();
}

const hasTable = ({ tokens }: Site["sides"][number]): boolean => tokens.some(({ kind }) => kind === "table");

/** The disease-free state and the steady states with infection: for the marked states alone, and for all. */
function* equilibria(site: Site, plain: World, names: readonly string[]): Generator<World> {
  const { stretch } = site;
  const { model, varying, own } = stretch;
  const starred = (x: Expr): Expr =>
    substitute(x, (name) => {
      const body = varying.has(name) ? plain.bodyOf(name) : undefined;
      if (body) return starred(body);
      return stretch.system.states.includes(name) ? sym(withMarks(name, "star")) : undefined;
    });
  const marks = (valueOf: (base: string, isDiseaseFree: boolean) => Expr | undefined): Substitution => {
    return (name) => {
      const mark = stretch.marked(name);
      return mark && valueOf(mark.base, mark.isDiseaseFree);
    };
  };
  const hasMarks = names.some((name) => stretch.marked(name));
  const hasStates = names.some((name) => varying.has(name));
  const unmarked = marks((base) => sym(base));
  if (hasMarks && hasStates)
    yield plain.at(unmarked, { note: "A state with a mark is read as the state itself.", isCustom: true });
  if (!model) return;

  const rest = restWithoutInfection(model);
  const values = asFormulas(rest ?? new Map());
  const sizes: Substitution = (name) => (stretch.sizes.includes(name) ? sym(name) : undefined);
  const atRest = (base: string): Expr => substitute(plain.meanings.written(sym(base)), (name) => values.get(name));
  if (rest && (hasMarks || hasStates)) {
    const note = "It is read at the disease-free state.";
    const marked = plain.at(marks(atRest), { note, isAtPoint: true }).at(sizes);
    if (hasMarks) yield marked;
    if (hasStates) yield marked.at(values);
    const hosts = [...values].filter(([state]) => !infectedStates(model)?.includes(state));
    if (hasStates) yield marked.at(new Map(hosts), { isExcuse: true });
  }
  const steady = hasMarks || hasStates ? restWithInfection(model) : undefined;
  if (steady && steady.size > 0) {
    const premise = { note: "It is read at a steady state with infection.", isSteady: true };
    const solved = [...asFormulas(steady)];
    const withZero = (valueOf: (base: string) => Expr): Substitution =>
      marks((base, isDiseaseFree) => (isDiseaseFree && rest ? atRest(base) : valueOf(base)));
    const onStars = new Map(
      solved.map(([name, x]) => [varying.has(name) ? withMarks(name, "star") : name, starred(x)]),
    );
    if (hasMarks)
      yield plain
        .at(
          withZero((base) => starred(sym(base))),
          premise,
        )
        .at(onStars);
    if (hasStates) yield plain.at(withZero(sym), premise).at(new Map(solved));
  }

  // In exponential growth each state that starts from nothing has the rate r.
  const growth = names.find((name) => /^(?:r|lambda|Lambda)$/.test(name) && !own.has(name));
  if (rest && growth !== undefined) {
    const hosts = new Map([...rest].filter(([, value]) => !value.isZero()));
    const excessOf = (state: string, rate: Frac): Frac =>
      rate.substitute(hosts).minus(Frac.variable(growth).times(Frac.variable(state)));
    const excess = model.states.flatMap((state, i) => (hosts.has(state) ? [] : [excessOf(state, rates(model)[i])]));
    const solved = ifPossible(() => solvedInTurn(model, excess), WORLD_BUDGET);
    if (solved)
      yield plain.at(asFormulas(solved), { note: "It is read in the phase of exponential growth." }).at(sizes);
  }
}

/** The world, and the same with what the system gives for R0 in place of what the text gives. */
function* conventions(site: Site, world: World, names: readonly string[]): Generator<World> {
  yield world;
  const { model, own, isSound } = site.stretch;
  const name = names.find((other) => isReproductionName(other) && !own.has(other) && !site.stretch.marked(other));
  const derived = model && isSound && name !== undefined ? derivedR0(model) : undefined;
  if (!derived || name === undefined) return;
  const isDefined = world.bodyOf(name) !== undefined;
  const meant = [derived, pow(derived, 2), call("sqrt", derived)];
  for (const [i, x] of meant.entries()) {
    // Where the text has its own R0, a step that needs another power of it is not what the text says.
    const isExcuse = isDefined && i > 0;
    yield world.at(new Map([[name, x]]), { note: "The reproduction number is that of the system.", isExcuse });
  }
}

interface Relation {
  readonly equations: readonly (readonly [Expr, Expr])[];
  readonly premise: Premise;
}

/** The equation that a chain states, unless it only defines an abbreviation or gives a parameter its value. */
function equationIn(other: Site): readonly [Expr, Expr] | undefined {
  const sides = other.runs.length === 1 ? other.runs[0].sides : [];
  const [left, right] = [sides[0]?.formulas, sides.at(-1)?.formulas];
  if (sides.length < 2 || left.length !== 1 || right?.length !== 1) return undefined;
  if (differentiatedIn(sides[0]) !== undefined && !isZero(right[0])) return undefined;
  if (left[0].kind === "matrix" || right[0].kind === "matrix") return undefined;
  const { name } = sides[0];
  const isSpecial = isZero(right[0]) || isOne(right[0]);
  if (name === undefined || isSpecial) return [left[0], right[0]];
  const isBound = other.stretch.own.has(name) || other.stretch.marked(name);
  return isBound && symbolsOf(right[0]).length > 0 ? [left[0], right[0]] : undefined;
}

const textOf = ({ sides }: Site): string => sides.map(({ text }) => text).join("=");

/** The equations of the text that may be in force: those just before, together and alone, and earlier ones as excuses. */
function relationsAt(site: Site, plain: World, names: readonly string[]): Relation[] {
  const { chain, stretch } = site;
  const following = site.neighbours(1, NEAR).filter((other) => site.isAttached(other.chain));
  const others = [
    ...following.filter((other) => other.chain.piece !== chain.piece),
    ...site.neighbours(-FAR, 0).reverse(),
  ];
  const found = others.flatMap((other) => {
    const printed = other.isInSystem || textOf(other) === textOf(site) ? undefined : equationIn(other);
    const equation =
      printed && ifPossible(() => printed.map((x) => plain.meanings.open(x)) as [Expr, Expr], WORLD_BUDGET);
    const used = equation ? symbolsOf(...equation).map((name) => stretch.marked(name)?.base ?? name) : [];
    const isUsed = (name: string): boolean => names.some((own) => (stretch.marked(own)?.base ?? own) === name);
    const isNear =
      chain.index - other.chain.index <= NEAR && sectionsOf(chain.piece)[0] === sectionsOf(other.chain.piece)[0];
    if (!equation || !(isNear ? used.some(isUsed) : used.filter(isUsed).length > used.length / 2)) return [];
    // A far relation stays in force, as q = 1 - p does, unless it sets up a special case.
    const isExcuse = !isNear && symbolsOf(equation[1]).length === 0 && !isTotalName(other.sides[0].name ?? "");
    const note = `It uses the equation on line ${lineOfTokens(other.sides[0].tokens)}.`;
    return [{ equations: [equation], premise: { note, isExcuse, isRelation: true }, piece: other.chain.piece, isNear }];
  });
  const relations: Relation[] = found.slice(0, MOST_RELATIONS);
  const near = found.filter(({ isNear }) => isNear);
  const display = near.filter(({ piece }) => piece === near[0].piece);
  const together = (group: readonly Relation[], premise: Premise): void => {
    if (group.length > 1) relations.push({ equations: group.flatMap(({ equations }) => equations), premise });
  };
  together(display, { note: "It uses the equations before it.", isRelation: true });
  together(found.filter(({ premise, isNear }) => !isNear && !premise.isExcuse).slice(0, NEAR), { isExcuse: true });
  together(near, { isExcuse: true });
  return relations;
}

/** That the states of a population add up to its size, or to 1. */
function totalsAt({ stretch }: Site, names: readonly string[]): Relation[] {
  const { model, system } = stretch;
  const groups = (model && groupsOfStates(model)) ?? [system.states];
  const { sizes } = stretch;
  const totals = [...new Set([...names.filter(isTotalName), ...sizes])];
  const note = "The size of the population is taken to be constant.";
  const sums = names.some((name) => stretch.isStateLike(name)) ? groups.slice(0, 3) : [];
  return [
    ...sums.flatMap((group) => [...totals.map(sym), ONE].map((size) => [add(...group.map(sym)), size] as const)),
    ...sizes.map((size) => [sym(size), ONE] as const),
  ].map((equation) => ({ equations: [equation], premise: { note, isCustom: true } }));
}

/**
 * The worlds for a step with these formulas. The `chief` ones rest on no further equation, and only in those is a slip
 * looked for. The `further` ones are built as they are asked for. Only a thorough search, which goes before a side is
 * blamed, has those that can prove nothing or that take long to build.
 */
export function worldsAt(
  site: Site,
  formulas: readonly Expr[],
  { pinned = [], defining }: FreeNames = {},
): { chief: World[]; further: (isThorough: boolean) => Generator<World> } {
  const { stretch } = site;
  const worldOf = (choice: Choice, premise?: Premise): World =>
    new World(meaningsAt(site, { pinned, defining, ...choice }), undefined, premise);
  const namesIn = (world: World): string[] => {
    const opened = formulas.flatMap((x) => ifPossible(() => world.meanings.open(x)) ?? []);
    const { where, free } = world.closure(...opened);
    return [...new Set([...symbolsOf(...formulas), ...where.keys(), ...free])].filter((name) => !pinned.includes(name));
  };
  const plain = worldOf({});
  const names = namesIn(plain);
  const bases = [plain];
  if (names.some((name) => stretch.marked(name))) bases.push(worldOf({ hasMarked: true }));
  const all = [...new Set(bases.flatMap(namesIn))];
  bases.push(...equilibria(site, plain, names));
  for (const point of names.some((name) => stretch.isStateLike(name)) ? printedPoints(site) : []) {
    const used = new Set(symbolsOf(...point.values()));
    const valueOf: Substitution = (name) =>
      used.has(name) ? undefined : point.get(stretch.marked(name)?.base ?? name);
    const premise = { note: "It is read at the point that the text lists.", isAtPoint: true };
    if (names.some((name) => stretch.marked(name)))
      bases.push(plain.at((name) => (stretch.marked(name) ? valueOf(name) : undefined), premise));
    if (names.some((name) => stretch.varying.has(name))) bases.push(plain.at(valueOf, premise));
  }
  const chief = bases.flatMap((world) => [
    ...conventions(
      site,
      world,
      all.filter((name) => name !== defining),
    ),
  ]);

  function* further(isThorough: boolean): Generator<World> {
    const totals = all.filter((name) => isTotalName(name) && plain.bodyOf(name));
    if (totals.length > 0) {
      const constant = worldOf(
        { pinned: [...pinned, ...totals] },
        { note: "The total is taken to be constant.", isCustom: true },
      );
      yield* [constant, ...equilibria(site, constant, names)];
    }
    // A partial derivative may hold fixed a name that has a definition.
    const held = symbolsOf(formulas[0]).filter((name) => all.includes(name) && plain.bodyOf(name));
    const hasDerivative = site.sides.some(({ text }) => /\\partial|^d.*\/d(?!t)/.test(text));
    if (hasDerivative) {
      const note = "The derivative holds its abbreviations fixed.";
      for (const names of [held, ...held.map((name) => [name])])
        yield worldOf({ pinned: [...pinned, ...names] }, { note });
    }
    const rivals = all
      .filter((name) => name !== defining)
      .flatMap((name) => {
        const bodies = site.definitionsOf(name).slice(stretch.own.has(name) ? 0 : 1, 4);
        return bodies.map((body) => [name, body] as const);
      });
    for (const rival of rivals.slice(0, MOST_RIVAL_DEFINITIONS)) {
      // The text may change its variables, as where it differentiates by φ after it has written ρ in terms of φ.
      const freed = stretch.own.has(rival[0]) ? symbolsOf(rival[1]) : [];
      if (stretch.own.has(rival[0]) && (freed.length === 0 || !hasDerivative)) continue;
      yield worldOf({ rival, hasMarked: true, pinned: [...pinned, ...freed] });
    }
    const relations = [...relationsAt(site, plain, all), ...totalsAt(site, all)].filter(
      ({ equations }) => !symbolsOf(...equations.flat()).some((name) => pinned.includes(name)),
    );
    if (stretch.model?.values.size) yield plain.at(stretch.model.values, { note: AT_VALUES, isCustom: true });
    for (const base of bases) {
      for (const [i, { equations, premise }] of relations.entries()) {
        // Too much follows from an equation at a point where states vanish.
        const isExcuse = premise.isExcuse || (base.premise.isAtPoint && premise.isRelation);
        const isRemote = base.premise.isSteady && premise.isRelation && i >= MOST_AT_STEADY_STATE;
        if (!isThorough && (isExcuse || isRemote || base.premise.isExcuse)) continue;
        const under = (world: World, [left, right]: readonly [Expr, Expr]): World => world.given(left, right) ?? world;
        const world = ifPossible(() => equations.reduce(under, base), WORLD_BUDGET);
        if (world && world !== base) yield world.at(new Map(), { ...premise, isExcuse });
      }
    }
  }
  return { chief, further };
}
