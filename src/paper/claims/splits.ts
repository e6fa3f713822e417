// Finds the paper's infected compartments, their order, and its split into new infections and transitions.
import { add, call, isZero, mul, neg, sub, sym, type Expr } from "../../algebra/trees/expr.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { toText } from "../../algebra/trees/text.ts";
import { domainOf } from "../../analysis/workspace/assumptions.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { radiusOfPair } from "../../floating/pair-radius.ts";
import { once } from "../../analysis/workspace/step.ts";
import { signedTree, termsIn } from "../../analysis/structure/terms.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { ifPossible } from "../../check/attempt.ts";
import { Scope } from "../../check/scope.ts";
import { bestOrder } from "./order.ts";
import { agree, columnOf, equality, finiteSeed, sampler, statesColumn, type Numbers } from "./reading.ts";
import type { Split } from "./setting.ts";

/** A candidate for the new infections of one compartment, and its slopes at the disease-free state. */
interface Choice {
  readonly tree: Expr;
  readonly slopes: readonly number[];
  /** How many of its terms come from contacts, which authors hardly ever leave out of F. */
  readonly contacts: number;
}

/** The subsets of up to this many terms are tried for one row, and for a whole split that only R0 shows. */
const MOST_TERMS = 10;

const slopesOf = (x: Expr, states: Expr): Expr => call("dfe", call("jacobian", x, states));

/** The linearisation in numbers. For each state, `choices` starts with episym's own new infections. */
export const linearised = once((model: Model) => {
  const own = infected(model).value?.states;
  const [jacobian, inferred] = [
    call("dfe", sym("@J")),
    slopesOf(call("infections", sym("@states")), sym("@states")),
  ].map((x) => sampler(model, x));
  if (!own || !jacobian || !inferred) return undefined;
  const seed = finiteSeed(jacobian);
  const [J, F] = [jacobian(seed), inferred(seed)];
  const rows = new Map<number, Choice[]>();
  function choices(i: number): Choice[] {
    const state = model.states[i];
    const candidates = termsIn(model, state).filter((term) => term.gain || term.linearIn === undefined);
    const trees = candidates.map(signedTree);
    const slopes = (trees.length > 0 && sampler(model, slopesOf(columnOf(trees), sym("@states")))?.(seed)) || [];
    const terms = slopes.flatMap((row, k) =>
      model.states.some((x, j) => own?.includes(x) && row[j] !== 0)
        ? [{ tree: trees[k], slopes: row, contacts: +(candidates[k].linearIn === undefined) }]
        : [],
    );
    let subsets: Choice[] = [{ tree: add(), slopes: J.map(() => 0), contacts: 0 }];
    for (const term of terms.slice(0, MOST_TERMS)) {
      subsets = [
        ...subsets,
        ...subsets.map((x) => ({
          tree: add(x.tree, term.tree),
          slopes: x.slopes.map((y, j) => y + term.slopes[j]),
          contacts: x.contacts + term.contacts,
        })),
      ];
    }
    const isOwn = ({ slopes: row }: Choice): boolean => row.every((y, j) => agree(y, F[i][j]));
    const admissible = subsets.filter((choice) => !isOwn(choice) && choice.slopes.every((y) => y >= 0));
    return [subsets.find(isOwn) ?? { tree: call("infections", sym(state)), slopes: F[i], contacts: 1 }, ...admissible];
  }
  const choicesOf = (i: number): Choice[] => rows.get(i) ?? (rows.set(i, choices(i)).get(i) as Choice[]);
  return { seed, J, choicesOf, infected: own.map((state) => model.states.indexOf(state)) };
});

function splitOf(model: Model, order: readonly number[], picks: readonly number[], isNegated?: boolean): Split {
  const choicesOf = linearised(model)?.choicesOf ?? (() => []);
  const infections = picks.some((pick) => pick > 0) ? order.map((i, a) => choicesOf(i)[picks[a]].tree) : undefined;
  const hasAllContacts = order.every((i, a) =>
    choicesOf(i).every(({ contacts }) => contacts <= choicesOf(i)[picks[a]].contacts),
  );
  return { states: order.map((i) => model.states[i]), infections, isNegated, hasAllContacts };
}

/**
 * The split that comes closest to the printed F and V, of which one may be missing. Of equally close ones episym's own
 * is taken, so that a term which one matrix has lost counts as an error and not as a convention.
 */
export function closestSplit(model: Model, F: Numbers | undefined, V: Numbers | undefined): Fit | undefined {
  const usual = fitSplit(model, F, V, false);
  const negated = usual?.cost && V?.every((row, a) => row[a] < 0) ? fitSplit(model, F, V, true) : undefined;
  return usual && negated && negated.cost < usual.cost ? negated : usual;
}

/** A split, and in how many entries it differs from what is printed. */
interface Fit {
  readonly split: Split;
  readonly cost: number;
}

function fitSplit(
  model: Model,
  F: Numbers | undefined,
  printedV: Numbers | undefined,
  isNegated: boolean,
): Fit | undefined {
  const numbers = linearised(model);
  const size = (F ?? printedV)?.length ?? Infinity;
  if (!numbers || size > model.states.length) return undefined;
  const { J, choicesOf } = numbers;

  const V = isNegated ? printedV?.map((row) => row.map((x) => -x)) : printedV;
  const misses = (a: number, b: number, i: number, j: number, { slopes }: Choice): number =>
    +(!!F && !agree(F[a][b], slopes[j])) +
    +(!!V && !agree(V[a][b] + J[i][j], slopes[j]) && !agree(V[a][b], slopes[j] - J[i][j]));
  const entries = new Map<string, number>();
  const others = J.map((_, i) => i).filter((i) => !numbers.infected.includes(i));
  const { order } = bestOrder(size, [...numbers.infected, ...others], (a, b, i, j) => {
    const key = `${a} ${b} ${i} ${j}`;
    const departure = (k: number): number => (k > 0 ? 0.001 : 0) + (a === b && others.includes(i) ? 0.002 : 0);
    if (!entries.has(key))
      entries.set(key, Math.min(...choicesOf(i).map((choice, k) => misses(a, b, i, j, choice) + departure(k))));
    return entries.get(key) as number;
  });
  const costs = order.map((i, a) =>
    choicesOf(i).map((choice) => order.reduce((total, j, b) => total + misses(a, b, i, j, choice), 0)),
  );
  const picks = costs.map((row) => row.indexOf(Math.min(...row)));
  return {
    split: splitOf(model, order, picks, isNegated),
    cost: costs.reduce((total, row, a) => total + row[picks[a]], 0),
  };
}

/** An admissible split other than episym's own whose spectral radius is `radius` at the sample point. */
export function splitWithRadius(model: Model, radius: number): Split | undefined {
  const numbers = linearised(model);
  if (!numbers) return undefined;
  const { J, choicesOf, infected: order } = numbers;
  const count = order.reduce((total, i) => total * choicesOf(i).length, 1);
  const matches: { split: Split; contacts: number }[] = [];
  for (let code = 1; code < Math.min(count, 2 ** MOST_TERMS) && order.length <= MOST_TERMS; code++) {
    let rest = code;
    const picks = order.map((i) => [rest % choicesOf(i).length, (rest = Math.floor(rest / choicesOf(i).length))][0]);
    const F = order.map((i, a) => order.map((j) => choicesOf(i)[picks[a]].slopes[j]));
    const V = F.map((row, a) => row.map((x, b) => x - J[order[a]][order[b]]));
    if (!agree(radiusOfPair(F, V), Math.abs(radius))) continue;
    const contacts = order.reduce((total, i, a) => total + choicesOf(i)[picks[a]].contacts, 0);
    matches.push({ split: splitOf(model, order, picks), contacts });
  }
  return matches.sort((a, b) => b.contacts - a.contacts).find(({ split }) => isAdmissible(model, split))?.split;
}

/** F and V of a split as formulas of the checker's, V with the usual sign. */
export function matricesOf(model: Model, { states, infections }: Split): { F: Expr; V: Expr } {
  const own = infected(model).value?.states ?? [];
  if (!infections && states.join() === own.join()) return { F: sym("@F"), V: sym("@V") };
  const rows = statesColumn(states);
  const gains = infections ? columnOf(infections) : call("infections", rows);
  return {
    F: slopesOf(gains, rows),
    V: slopesOf(infections ? sub(gains, call("rate", rows)) : call("transitions", rows), rows),
  };
}

export function nextGenerationOf(model: Model, split: Split, isReversed = false): Expr {
  const { F, V } = matricesOf(model, split);
  return isReversed ? mul(call("inv", V), F) : F.kind === "symbol" ? sym("@K") : mul(F, call("inv", V));
}

export const signed = ({ isNegated }: Split, x: Expr): Expr => (isNegated ? neg(x) : x);

/** The spectral radius of a split's next-generation matrix. With one row of new infections it is the trace. */
export function radiusOf(model: Model, split: Split): Expr {
  if (!split.infections) return sym("@R0");
  return call(
    split.infections.filter((x) => !isZero(x)).length === 1 ? "trace" : "radius",
    nextGenerationOf(model, split),
  );
}

/**
 * Whether V is not shown to fail as an M-matrix. F is nonnegative by its making. Where V has no contact in it, as with
 * bacteria that also grow, authors assume that it is one.
 */
export function isAdmissible(model: Model, split: Split): boolean {
  const { V } = matricesOf(model, split);
  const scope = new Scope(model, { label: "", line: 0, statement: equality(V, V) });
  return (
    !split.infections ||
    !!split.hasAllContacts ||
    ifPossible(() => isMMatrix(scope.square(V), domainOf(model)).verdict) !== "fails"
  );
}

/** Whether the split's states decide the threshold: no infected compartment that it leaves out feeds them. */
export function isComplete(model: Model, { states }: Split): boolean {
  const numbers = linearised(model);
  const kept = states.map((state) => model.states.indexOf(state));
  return !!numbers?.infected.every((j) => kept.includes(j) || kept.every((i) => numbers.J[i][j] === 0));
}

/** Sentences on where a split departs from episym's own. */
export function describeSplit(model: Model, { states, infections, isNegated }: Split): string | undefined {
  const isOwnOrder = states.join() === infected(model).value?.states.join();
  const gains = infections?.map((x, a) => `${toText(x)} in ${states[a]}`).filter((text) => !text.startsWith("0 "));
  const sentences = [
    !isOwnOrder && `The paper's infected compartments are ${listNames(states)}, in that order.`,
    gains && `Its new infections are ${listNames(gains) || "none"}.`,
    isNegated && "Its V has the opposite of the usual sign.",
  ];
  return sentences.filter(Boolean).join(" ") || undefined;
}
