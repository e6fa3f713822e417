// The invasion number of each strain at each equilibrium that lacks it: the next-generation method, with that
// equilibrium in the place of the disease-free one. The strain grows from a few cases just where it exceeds 1.
import { submatrix } from "../../../algebra/matrices/matrix.ts";
import { neg, sym, type Expr } from "../../../algebra/trees/expr.ts";
import type { Model } from "../../../model/model.ts";
import type { ClosedForm } from "../../equilibria/closed-form.ts";
import { endemic } from "../../equilibria/endemic.ts";
import { split, type Split } from "../../structure/new-infections.ts";
import { blocksOf, linearisedAt } from "../../threshold/next-generation.ts";
import { radiusAt } from "../../threshold/numeric-r0.ts";
import { numberOfPair, type RelatedNumber } from "../../threshold/related-numbers.ts";
import { numeric } from "../../workspace/evaluation.ts";
import { exact } from "../../workspace/exact.ts";
import { statesIn } from "../../workspace/states.ts";
import { need, step } from "../../workspace/step.ts";

export interface Invasion extends Pick<RelatedNumber, "formula" | "F" | "V"> {
  /** The equilibrium, and its place among the closed forms. */
  readonly form: ClosedForm;
  readonly at: number;
  readonly strain: readonly string[];
}

const MOST_EQUILIBRIA = 12;

/**
 * The split of the absent states. A gain that draws on the residents, as superinfection does, is a new infection
 * here, though at the disease-free state it is nothing. A transfer between absent states stays a transition.
 */
function splitAmong(model: Model, whole: Split, absent: readonly string[]): Parameters<typeof linearisedAt>[1] {
  const rows = absent.map((state) => whole.infected.indexOf(state));
  const losses = rows.flatMap((i) => whole.transitionTerms[i].filter((x) => x.kind !== "negation"));
  const isNew = (term: Expr): boolean =>
    term.kind === "negation" &&
    statesIn(model, term).some((state) => !absent.includes(state)) &&
    !losses.some((loss) => exact(model, loss).equals(exact(model, term.operand)));
  return {
    infected: absent,
    newTerms: rows.map((i) => [...whole.newTerms[i], ...whole.transitionTerms[i].filter(isNew).map(neg)]),
    transitionTerms: rows.map((i) => whole.transitionTerms[i].filter((term) => !isNew(term))),
  };
}

function invasionsAt(model: Model, form: ClosedForm, at: number): Invasion[] {
  const { F, V } = linearisedAt(model, splitAmong(model, need(split(model)), form.absent), form.compact);
  const links = F.map((row, i) => row.map((entry, j) => !entry.isZero() || !V[i][j].isZero()));
  return blocksOf(links, Boolean).flatMap((block) => {
    const pair = { F: submatrix(F, block, block), V: submatrix(V, block, block) };
    if (pair.F.flat().every((entry) => entry.isZero())) return [];
    return [{ form, at, strain: block.map((i) => form.absent[i]), ...numberOfPair(model, pair) }];
  });
}

export const invasionNumbers = step(
  "the invasion numbers",
  (model): Invasion[] => {
    const forms = endemic(model).value?.closedForms ?? [];
    return forms
      .slice(0, MOST_EQUILIBRIA)
      .flatMap((form, at) => (form.absent.length > 0 ? invasionsAt(model, form, at) : []));
  },
  40_000_000,
);

/** Its value, or null where a parameter has none or the equilibrium does not exist at the given values. */
export function valueOfInvasion(model: Model, invasion: Invasion): number | null {
  const exists = invasion.form.positiveWhen.every(({ left, right }) => numeric(model, left) > numeric(model, right));
  const value = exists ? radiusAt(model, invasion, (name) => numeric(model, sym(name))) : NaN;
  return Number.isFinite(value) ? value : null;
}
