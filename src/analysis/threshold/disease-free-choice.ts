/** The choice among several disease-free states. */
import { type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, submatrix } from "../../algebra/matrices/matrix.ts";
import { eigenvalues } from "../../floating/eigenvalues.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf, substitute } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { evaluator } from "../workspace/evaluation.ts";
import { meaningOf } from "../workspace/glossary.ts";
import { steadyJacobian } from "../structure/jacobian.ts";
import { type Member } from "./population-size.ts";
import { plainly, readable } from "../readable/readable.ts";
import { byValues, need, Undecided } from "../workspace/step.ts";
import { say, typed, type Message } from "../../model/message.ts";
import { hostStates } from "./hosts.ts";

export type Candidate = Member & { readonly isOneOfFamily: boolean };

/** A value with more names and numbers than this is left out of the line to copy. */
const LONG_LINE = 14;

/** Whether the state is nonnegative and no perturbation of the uninfected grows. Undefined without values. */
function attracts(model: Model, state: ReadonlyMap<string, Expr>, uninfected: readonly string[]): boolean | undefined {
  const value = evaluator(model);
  const point = new Map(Array.from(state, ([name, x]) => [name, value(x)]));
  const rows = uninfected.map((name) => model.states.indexOf(name));
  const block = mapMatrix(submatrix(need(steadyJacobian(model)), rows, rows), evaluator(model, point));
  if (![...point.values(), ...block.flat()].every(Number.isFinite)) {
    return model.parameters.every((name) => model.values.has(name)) ? false : undefined;
  }
  const scale = Math.max(...block.flat().map(Math.abs));
  return [...point.values()].every((x) => x >= 0) && eigenvalues(block).every(({ re }) => re <= 1e-10 * scale);
}

const countOccupied = ({ values }: Candidate, states: Iterable<string>): number =>
  [...states].filter((state) => values.get(state)?.isZero() === false).length;

function doubtOn(verdicts: readonly (boolean | undefined)[], stableCount: number): string {
  if (verdicts.includes(undefined)) return "Without parameter values it is not known to be the stable one.";
  if (stableCount > 1) return "Another is also stable without disease at the given values.";
  return "At the given values it is not stable even without disease.";
}

/** Of several disease-free states, the one that is stable without disease, and a sentence that says why it is taken. */
export function chooseDiseaseFree(
  model: Model,
  candidates: readonly Candidate[],
  uninfected: readonly string[],
): { chosen: Candidate; why: Message[] } {
  if (candidates.length === 1) return { chosen: candidates[0], why: [] };
  const hosts = hostStates(model);
  const fullerFirst = (a: Candidate, b: Candidate): number =>
    countOccupied(b, hosts) - countOccupied(a, hosts) || countOccupied(b, uninfected) - countOccupied(a, uninfected);
  const ranked = candidates.toSorted(fullerFirst);
  const verdicts = ranked.map(({ values }) => {
    const state = new Map(model.states.map((name) => [name, plainly(model, values.get(name) ?? Frac.ZERO)]));
    return byValues(model, (valued) => attracts(valued, state, uninfected));
  });
  const hasHosts = (candidate: Candidate): boolean => hosts.size === 0 || countOccupied(candidate, hosts) > 0;
  const stable = ranked.filter((candidate, i) => verdicts[i] && hasHosts(candidate));
  const among = say`Of ${candidates.length} disease-free states, this is the one`;
  if (stable.length === 1) {
    const which = verdicts.filter(Boolean).length > 1 ? "has susceptibles and is" : "is";
    return { chosen: stable[0], why: [say`${among} that ${which} stable without disease at the given values.`] };
  }
  const [first, second] = stable.length > 1 ? stable : ranked;
  if (fullerFirst(first, second) === 0) {
    const [one, other] = [first, second].map(({ values }) => typed(lineFor(model, values, uninfected)));
    throw new Undecided(say`there are several disease-free states to choose from; add ${one} or ${other}`);
  }
  return {
    chosen: first,
    why: [say`${among} with the most compartments occupied. ${doubtOn(verdicts, stable.length)}`],
  };
}

/** The line of the model file that imposes these values. */
export function lineFor(model: Model, values: ReadonlyMap<string, Frac>, states: readonly string[]): string {
  const filled = states.filter((state) => values.get(state)?.isZero() === false);
  const shown = (filled.length > 0 ? filled : model.states.slice(0, 1)).map((state) => {
    // The line goes into the model file, which does not know the names that the steps bring in.
    const written = (x: Expr): Expr =>
      substitute(x, (name) => {
        const meaning = model.definitions.has(name) ? undefined : meaningOf(model, name);
        return meaning && written(meaning);
      });
    const value = written(readable(model, values.get(state) ?? Frac.ZERO));
    return `${state} = ${sizeOf(value) > LONG_LINE ? "…" : toText(value)}`;
  });
  return `disease-free: ${[...shown.slice(0, 6), ...(shown.length > 6 ? ["…"] : [])].join(", ")}`;
}
