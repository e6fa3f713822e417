// The chance that one case starts no major outbreak. Near the disease-free state the infected act independently, as a
// branching process with one type for each infected compartment (Whittle 1955; Allen and van den Driessche 2013).
import { Frac } from "../../algebra/frac.ts";
import { div, ONE, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { decompose } from "../../floating/lu.ts";
import { plainNumber } from "../../model/flows.ts";
import { say, sayNames, typed } from "../../model/message.ts";
import { namesBehind } from "../../model/values.ts";
import { expand } from "../readable/brackets.ts";
import { readable } from "../readable/readable.ts";
import { infected } from "../structure/infected.ts";
import { partial } from "../structure/jacobian.ts";
import { diseaseFreePoint } from "../threshold/disease-free-numbers.ts";
import { compactAtDiseaseFree } from "../threshold/disease-free.ts";
import { linearisation } from "../threshold/next-generation.ts";
import { valueOfR0 } from "../threshold/r0-value.ts";
import { reproductionNumber } from "../threshold/reproduction-number.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { exact } from "../workspace/exact.ts";
import { statesIn } from "../workspace/states.ts";
import { need, requireNoneOf, step, stepAtAnySize, Undecided, unlessSingular } from "../workspace/step.ts";
import { jumps, jumpText, type Jump } from "./jumps.ts";

/** An event as one member of an infected compartment sets it off. */
interface Deed {
  readonly jump: Jump;
  /** The place of that compartment among the infected. */
  readonly type: number;
  /** The rate for each member, at a general state. */
  readonly slope: Expr;
  /** What the event adds to each infected compartment, by its place. */
  readonly changes: readonly (readonly [type: number, change: Expr])[];
}

const deeds = stepAtAnySize("the branching process", (model): Deed[] => {
  const { states } = need(infected(model));
  requireNoneOf(model, ["a change"]);
  if (namesBehind(model, model.equations).has(TIME))
    throw new Undecided("this step does not treat rates that vary in time");
  const typeOf = new Map(states.map((state, type) => [state, type]));
  return need(jumps(model)).flatMap((jump) => {
    const changes = [...jump.changes].flatMap(([state, x]) =>
      typeOf.has(state) ? [[typeOf.get(state)!, x] as const] : [],
    );
    const actors = changes.length > 0 ? statesIn(model, jump.rate).filter((state) => typeOf.has(state)) : [];
    return actors.map((state) => ({
      jump,
      type: typeOf.get(state)!,
      slope: partial(model, jump.rate, state),
      changes,
    }));
  });
});

/** How many of each type stand in the actor's place after the event. It is still there unless the event takes it. */
function offspringOf(
  { jump, type, changes }: Deed,
  amountOf: (change: Expr) => number,
): [type: number, count: number][] {
  const counts = new Map(changes.map(([other, change]) => [other, amountOf(change)]));
  counts.set(type, (counts.get(type) ?? 0) + 1);
  if ([...counts.values()].every((count) => Number.isInteger(count) && count >= 0))
    return [...counts].filter(([, count]) => count > 0);
  throw new Undecided(say`the flow ${typed(jumpText(jump))} is not the act of one case on whole numbers of others`);
}

interface Act {
  readonly type: number;
  readonly rate: number;
  readonly offspring: readonly (readonly [type: number, count: number])[];
}

const MOST_NEWTON_STEPS = 200;

/**
 * The chance u that each type's line survives solves Σ rate·(1 − Π(1 − u)^count − u) = 0. From u = 1 Newton's method
 * falls monotonically to the greatest solution, which is the right one (Etessami and Yannakakis 2009).
 */
function survivalChances(types: number, acts: readonly Act[]): number[] {
  let u = new Array<number>(types).fill(1);
  for (let round = 0; round < MOST_NEWTON_STEPS; round++) {
    const residual = u.map(() => 0);
    const slopes = u.map(() => u.map(() => 0));
    for (const { type, rate, offspring } of acts) {
      const logOfDying = offspring.reduce((sum, [other, count]) => sum + count * Math.log1p(-u[other]), 0);
      residual[type] += rate * (-Math.expm1(logOfDying) - u[type]);
      slopes[type][type] += rate;
      for (const [other, count] of offspring) {
        const rest = offspring.reduce(
          (product, [k, power]) => product * (1 - u[k]) ** (k === other ? power - 1 : power),
          1,
        );
        slopes[type][other] -= rate * count * rest;
      }
    }
    const move = decompose(slopes).solve(residual);
    if (!move.every(Number.isFinite)) break;
    u = u.map((x, i) => Math.min(1, Math.max(0, x + move[i])));
    if (move.every((x) => Math.abs(x) < 1e-13)) return u;
  }
  throw new Undecided("the equations of the branching process could not be solved", "singular");
}

/** The chance of no major outbreak at the model's values, by the compartment of the first case. */
export const extinctionValues = stepAtAnySize("the chance of a major outbreak", (model): Map<string, number> => {
  const [{ states }, all] = [need(infected(model)), need(deeds(model))];
  const [point, R0] = [diseaseFreePoint(model), valueOfR0(model)];
  if (!point || R0 === null) throw new Undecided("the reproduction number has no value");
  const value = evaluator(model, point);
  const acts = all.flatMap((deed): Act[] => {
    const there = value(deed.slope);
    // The slope of I·√I reads 0·∞ at 0, and is taken just beside it.
    const rate = Number.isNaN(there)
      ? evaluator(model, new Map(point).set(states[deed.type], 1e-100))(deed.slope)
      : there;
    if (Math.abs(rate) === 0) return [];
    if (rate > 0 && rate < Infinity) return [{ type: deed.type, rate, offspring: offspringOf(deed, value) }];
    throw new Undecided(
      say`the rate of ${typed(jumpText(deed.jump))} for each member of ${sayNames([states[deed.type]])} is negative or has no value`,
    );
  });
  // At the threshold itself Newton's method is slow, and its matrix tends to a singular one.
  const isAtThreshold = Math.abs(R0 - 1) < 1e-12;
  const survival = isAtThreshold ? states.map(() => 0) : survivalChances(states.length, acts);
  return new Map(states.map((state, type) => [state, 1 - survival[type]]));
});

const MOST_TYPES = 8;
const MOST_OFFSPRING = 3;
/** A formula with more names and numbers than this is not given. */
const LONGEST = 40;
const FORMULA_BUDGET = 3e6;

/** The root of an equation that is linear in an unknown. The root 0 is taken only where it is the only one. */
function linearRoot(equation: Frac, unknown: string, unknowns: readonly string[]): Frac | undefined {
  const [constant, slope, ...higher] = Frac.fromPoly(equation.numerator()).coefficientsIn(unknown) ?? [];
  if (!slope || higher.length > 0) return undefined;
  if (constant.isZero() && unknowns.some((other) => slope.dependsOn(other))) return undefined;
  return constant.over(slope).negated();
}

/** The solution other than 0, where the unknowns can be eliminated one by one and the last equation leaves just one. */
function solveSurvival(equations: readonly Frac[], unknowns: readonly string[]): Frac[] | undefined {
  let open = new Map(unknowns.map((unknown, i) => [unknown, equations[i]]));
  let solution = unknowns.map((unknown) => Frac.variable(unknown));
  while (open.size > 0) {
    const roots = Array.from(open, ([unknown, equation]) => {
      // The root 0 of the last equation is the solution in which every line dies out.
      const reduced = open.size === 1 ? equation.over(Frac.variable(unknown)) : equation;
      return { unknown, root: linearRoot(reduced, unknown, unknowns) };
    });
    const [next] = roots.filter(({ root }) => root).sort((a, b) => a.root!.termCount - b.root!.termCount);
    if (!next) return undefined;
    const known = new Map([[next.unknown, next.root!]]);
    open.delete(next.unknown);
    open = new Map(Array.from(open, ([unknown, equation]) => [unknown, equation.substitute(known)]));
    solution = solution.map((x) => x.substitute(known));
  }
  return solution;
}

/** The same as formulas, for those compartments where it is short. They hold where R0 > 1. */
export const extinctionFormulas = step("the chance of a major outbreak", (model): Map<string, Expr> => {
  const [{ states }, all] = [need(infected(model)), need(deeds(model))];
  need(linearisation(model));
  const { formula, symbol } = need(reproductionNumber(model));
  const unknowns = states.map((_, type) => `@u${type}`);
  function solved(): Frac[] | undefined {
    const terms = states.map((): Frac[] => []);
    for (const deed of all) {
      const rate = expand(model, compactAtDiseaseFree(model, deed.slope));
      if (rate.isZero()) continue;
      if (!deed.changes.every(([, change]) => plainNumber(change))) return undefined;
      const offspring = offspringOf(deed, (change) => plainNumber(change)!.toNumber());
      if (offspring.some(([, count]) => count > MOST_OFFSPRING)) return undefined;
      const dying = Frac.product(
        offspring.map(([type, count]) => Frac.ONE.minus(Frac.variable(unknowns[type])).pow(count)),
      );
      terms[deed.type].push(rate.times(Frac.ONE.minus(dying).minus(Frac.variable(unknowns[deed.type]))));
    }
    return solveSurvival(
      terms.map((some) => Frac.sum(some)),
      unknowns,
    )?.map((u) => Frac.ONE.minus(u));
  }
  function written(chance: Frac): Expr | undefined {
    if (formula && chance.times(exact(model, formula)).equals(Frac.ONE) && !chance.constant()) return div(ONE, symbol);
    const shown = chance.termCount <= 4 * LONGEST ? readable(model, chance) : undefined;
    return shown && sizeOf(shown) <= LONGEST ? shown : undefined;
  }
  const chances = states.length <= MOST_TYPES ? (unlessSingular(FORMULA_BUDGET, solved) ?? []) : [];
  const short = chances.flatMap((chance, type) => {
    const shown = unlessSingular(FORMULA_BUDGET, () => written(chance));
    return shown ? [[states[type], shown] as const] : [];
  });
  if (short.length === 0) throw new Undecided("no short formula was found", "no formula");
  return new Map(short);
});
