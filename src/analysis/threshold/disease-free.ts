import { applyFunction, atomOf } from "../../algebra/atoms.ts";
import { attempt } from "../../algebra/budget.ts";
import { sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import type { Poly } from "../../algebra/polynomials/poly.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Branch } from "../../algebra/roots/triangulate.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { provedSignIn } from "../workspace/assumptions.ts";
import { bracketOf, compact, compactTerms, expand } from "../readable/brackets.ts";
import { conservedTotals } from "../dynamics/totals.ts";
import { counters } from "../structure/flows.ts";
import { hasStates, nameFormula, numeric, statesIn } from "../workspace/formulas.ts";
import { infected, type Inference } from "../structure/infected.ts";
import { allSusceptible } from "./population-size.ts";
import { readable } from "../readable/readable.ts";
import { solveCompact, vanishes } from "../structure/solve.ts";
import { byValues, need, once, step, Undecided } from "../workspace/step.ts";
import { termsIn, totalBehind } from "../structure/terms.ts";
import { choose, lineFor, type Candidate } from "./disease-free-choice.ts";

export interface DiseaseFree {
  /** A formula for every state. */
  readonly state: ReadonlyMap<string, Expr>;
  /** The same as compact `Frac`s, in which a long value is one variable, such as S̄. */
  readonly compact: ReadonlyMap<string, Frac>;
  readonly inference: Inference;
  /** Whether it is one of a continuum, as in a closed population. */
  readonly isOneOfFamily: boolean;
  /** New symbols for sizes that the model does not give. */
  readonly introduced: readonly string[];
  /** The states that do not rest there, counters aside. Only a state that the model file imposes can have any. */
  readonly moving: readonly string[];
}

/** A value with more names and numbers than this gets a name. */
const LONG_VALUE = 7;

/** Solves a quadratic by its formula, and an equation in one exponential or logarithm by the inverse function. */
function splitByFunctions(model: Model, equation: Poly, name: string): Frac | undefined {
  const x = Frac.variable(name);
  const f = Frac.fromPoly(equation);
  const coefficients = f.coefficientsIn(name);
  if (coefficients?.length === 3) {
    const sign = (g: Frac): string => provedSignIn(model, expand(model, g)).sign;
    const [c, middle, a] = sign(coefficients[2]) === "negative" ? coefficients.map((g) => g.negated()) : coefficients;
    const turn = Frac.of(readable(model, middle.negated()).kind === "negation" ? 1 : -1);
    const b = bracketOf(model, middle.times(turn), () => readable(model, middle.times(turn))).times(turn);
    const root = applyFunction("sqrt", [b.pow(2).minus(Frac.product([Frac.of(4), a, c]))]);
    const roots = sign(a) === "positive" && sign(c) === "negative" ? [root] : [root, root.negated()];
    return Frac.product(roots.map((r) => x.minus(r.minus(b).over(a.times(Frac.of(2))))));
  }
  const [variable, ...others] = equation.variables.filter((other) => Frac.variable(other).dependsOn(name));
  const atom = others.length === 0 && equation.degree(variable) === 1 ? atomOf(variable) : undefined;
  if (atom?.name !== "exp" && atom?.name !== "log") return undefined;
  const [rest, slope] = equation.coefficientsIn(variable).map((p) => Frac.fromPoly(p));
  return atom.args[0].minus(applyFunction(atom.name === "exp" ? "log" : "exp", [rest.negated().over(slope)]));
}

/** The uninfected states that new infections draw on, which R in βI(N − I − R) is not, and those that never change. */
function susceptibles(model: Model, infectedStates: readonly string[]): Set<string> {
  const gains = infectedStates.flatMap((state) => termsIn(model, state).filter((term) => term.gain));
  const used = gains.flatMap((term) =>
    term.carriers.flatMap((factor) => statesIn(model, totalBehind(model, factor) ?? factor)),
  );
  const constant = model.states.filter((state) => termsIn(model, state).length === 0 && !counters(model).has(state));
  return new Set([...used, ...constant].filter((state) => !infectedStates.includes(state)));
}

function solveWithout(
  model: Model,
  fixed: ReadonlyMap<string, Frac>,
  states: readonly string[],
  kept: Set<string>,
  relations = [...(model.diseaseFree ?? [])].filter(([state]) => !fixed.has(state)),
): Branch[] {
  const lookUp = (name: string): Frac | undefined => fixed.get(name);
  const denominators = model.states
    .flatMap((state) => termsIn(model, state))
    .flatMap(({ tree }) => (tree.kind === "quotient" && hasStates(model, tree.denominator) ? [tree.denominator] : []));
  return solveCompact(model, {
    equations: [
      ...states.map((state) => Frac.sum(compactTerms(model, state, fixed))),
      ...relations.map(([state, value]) => Frac.variable(state).minus(compact(model, value, lookUp))),
    ],
    unknowns: model.states.filter((state) => !fixed.has(state)),
    nonzero: [...new Set(denominators)].map((x) => compact(model, x, lookUp)).filter((f) => !f.isZero()),
    owners: states,
    kept,
    split: (equation, name) => splitByFunctions(model, equation, name),
  }).filter((branch) => !branch.condition);
}

function candidatesOf(
  model: Model,
  branch: Branch,
  infectedStates: string[],
  kept: Set<string>,
  hinted: boolean,
): Candidate[] {
  const free = hinted ? [] : branch.open.filter((state) => kept.has(state));
  try {
    const member = allSusceptible(model, branch, free, infectedStates);
    const isAllowed =
      branch.nonzero.every((p) => !Frac.fromPoly(p).substitute(member.values).isZero()) &&
      [...member.values.values()].every(
        (f) => attempt(1e6, () => provedSignIn(model, expand(model, f)).sign) !== "negative",
      );
    return isAllowed ? [{ ...member, isOneOfFamily: branch.open.length > 0 }] : [];
  } catch (error) {
    if (error instanceof DivisionByZero) return [];
    throw error;
  }
}

/** Advice for a population that is constant only because a birth rate and a death rate have the same value. */
function tiedRates(model: Model): string {
  const [net] = conservedTotals(model, (name) => numeric(model, sym(name))).flatMap((total) => total.net);
  const [a, b, ...others] = net?.weight.symbols() ?? [];
  const isPair = b && others.length === 0 && net.weight.substitute(new Map([[a, Frac.variable(b)]])).isZero();
  return isPair ? `if ${a} always equals ${b}, write "${a} = ${b}" in place of its value; or ` : "";
}

/** A remark on the susceptibles that most start in but that the disease-free state leaves empty, as after vaccination. */
function drained(model: Model, values: ReadonlyMap<string, Frac>, hosts: ReadonlySet<string>): string[] {
  const state = byValues(model, (valued) => {
    const start = (x: string): number => numeric(valued, valued.initial.get(x) ?? ZERO);
    return [...hosts].find((x) => start(x) > 0 && [...hosts].every((other) => start(other) <= start(x)));
  });
  if (state === undefined || !values.get(state)!.isZero()) return [];
  return [
    `Most start in ${state}, which is empty there. For R0 at the start of the outbreak, add "disease-free: ${state} = ${toText(model.initial.get(state)!)}".`,
  ];
}

/** Makes one variable of a long value, and of each sum in a short one. */
function asVariables(model: Model, state: string, shown: Expr): Frac {
  return compact(model, sizeOf(shown) > LONG_VALUE ? nameFormula(model, `${state}_bar`, shown) : shown);
}

/** The equilibrium without infection at which R0 is taken. */
export const diseaseFree = step(
  "the disease-free state",
  (model): DiseaseFree => {
    const infectedStates = need(infected(model)).states;
    const hints = model.diseaseFree ?? new Map<string, Expr>();
    const fixed = new Map([...infectedStates, ...counters(model)].map((state) => [state, Frac.ZERO]));
    for (const [state, value] of hints) {
      if (hasStates(model, value)) fixed.delete(state);
      else fixed.set(state, compact(model, value));
    }
    const resting = model.states.filter((state) => !counters(model).has(state));
    const uninfected = resting.filter((state) => !infectedStates.includes(state));
    const hosts = susceptibles(model, infectedStates);
    const hinted = hints.size > 0 && [...hints.values()].every((value) => !hasStates(model, value));

    let branches = solveWithout(model, fixed, resting, hosts);
    if (branches.length === 0 && hints.size > 0) {
      branches = solveWithout(
        model,
        fixed,
        resting.filter((state) => !fixed.has(state)),
        hosts,
      );
    }
    const unsolved = branches.find((branch) => branch.remaining.length > 0);
    if (unsolved)
      throw new Undecided(
        `the disease-free value of ${listNames(unsolved.open)} has no closed form; give it a name, as in "disease-free: ${unsolved.open[0]} = ${unsolved.open[0]}_0"`,
        "no formula",
      );
    const candidates = branches
      .flatMap((branch) => candidatesOf(model, branch, infectedStates, hosts, hinted))
      .map((candidate) => ({ ...candidate, values: new Map([...fixed, ...candidate.values]) }));
    const hasHosts = ({ values }: Candidate): boolean =>
      hosts.size === 0 || hinted || [...hosts].some((x) => !values.get(x)!.isZero());
    if (!candidates.some(hasHosts)) {
      const example = `"disease-free: ${[...hosts][0] ?? model.states[0]} = N_0"`;
      const cause =
        hosts.size > 0
          ? `and someone in ${listNames([...hosts], 4).replace(" and ", " or ")}`
          : "and no negative state";
      throw new Undecided(
        `no equilibrium has ${listNames(infectedStates)} empty ${cause}; ${byValues(model, tiedRates)}to take R0 at another state, add a line such as ${example}`,
      );
    }

    const hasFamily = (): boolean => {
      const unhinted = new Map([...fixed].filter(([state]) => !hints.has(state) || !uninfected.includes(state)));
      const all = attempt(5e6, () => solveWithout(model, unhinted, uninfected, hosts, []));
      return all?.some((branch) => branch.open.length > branch.remaining.length) ?? false;
    };
    const [chosen, why] = choose(model, candidates, hosts, uninfected);
    const { values } = chosen;
    const moving = resting.filter((state) => !vanishes(model, Frac.sum(compactTerms(model, state, values))));
    const state = new Map(model.states.map((name) => [name, readable(model, values.get(name)!)]));
    const sentences = [
      hinted
        ? "The model file gives the disease-free state, and the equations give what it leaves open."
        : chosen.sentences.length > 0
          ? "The disease-free states form a family, since the population is closed. The one taken has everyone as susceptible as the equations allow."
          : "The disease-free state is the equilibrium at which the infected compartments are empty.",
      ...why,
      ...chosen.sentences,
      ...(hinted ? [] : drained(model, values, hosts)),
      ...(moving.length > 0 ? [`It is not an equilibrium: ${listNames(moving)} would change there.`] : []),
    ];
    return {
      state,
      compact: new Map(model.states.map((name) => [name, asVariables(model, name, state.get(name)!)])),
      inference: {
        given: hinted,
        text: sentences.join(" "),
        remarks: sentences.slice(1),
        override: lineFor(model, values, resting),
      },
      isOneOfFamily: chosen.isOneOfFamily || (hinted && hasFamily()),
      introduced: chosen.introduced,
      moving,
    };
  },
  50_000_000,
);

const exactValues = once(
  (model) => new Map(Array.from(need(diseaseFree(model)).compact, ([state, f]) => [state, expand(model, f)])),
);

/** A formula's value at the disease-free state, without abbreviations. */
export function atDiseaseFree(model: Model, f: Frac): Frac {
  const values = exactValues(model);
  return f.substitute(new Map(f.symbols().flatMap((name) => (values.has(name) ? [[name, values.get(name)!]] : []))));
}

/** A tree's value as the disease-free state is approached, as a compact `Frac`. */
export function compactAtDiseaseFree(model: Model, x: Expr): Frac {
  const values = need(diseaseFree(model)).compact;
  return compact(model, x, (name) => values.get(name), true);
}
