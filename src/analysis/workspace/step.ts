import { attempt, DEFAULT_BUDGET, TooLarge, withOwnBudget } from "../../algebra/budget.ts";
import { DivisionByZero } from "../../algebra/frac.ts";
import type { Model } from "../../model/model.ts";

/** What a step gives: its data, or the reason why there is none. */
export type Outcome<T> = { readonly value: T; readonly reason?: undefined } | { value: null; reason: string };

/** An analysis step. It runs on demand, and once for each model. */
export type Step<T> = (model: Model) => Outcome<T>;

/** Thrown inside a step that does not apply or cannot be done. The message is the reason, for the user. */
export class Undecided extends Error {
  override readonly name = "Undecided";
}

/** Remembers a function's result for each model. */
export function once<T>(compute: (model: Model) => T): (model: Model) => T {
  const results = new WeakMap<Model, T>();
  return (model) => {
    if (!results.has(model)) results.set(model, compute(model));
    return results.get(model) as T;
  };
}

const TOO_LARGE = "is too large to derive exactly";

/** Whether a step, or one that it needs, ran out of budget. */
export const isTooLarge = (outcome: Outcome<unknown>): boolean => outcome.reason?.endsWith(TOO_LARGE) ?? false;

/** Makes a step with a work budget of its own. `subject` completes "… is too large to derive exactly". */
export function step<T>(subject: string, compute: (model: Model) => T, budget = DEFAULT_BUDGET): Step<T> {
  return once((model): Outcome<T> => {
    try {
      return { value: withOwnBudget(budget, () => compute(model)) };
    } catch (error) {
      if (error instanceof Undecided) return { value: null, reason: error.message };
      if (error instanceof TooLarge) return { value: null, reason: `${subject} ${TOO_LARGE}` };
      if (error instanceof DivisionByZero) return { value: null, reason: `${subject} would need a division by zero` };
      throw error;
    }
  });
}

/** The data of an earlier step. Where there is none, the current step ends for the same reason. */
export function need<T>(outcome: Outcome<T>): T {
  if (outcome.reason !== undefined) throw new Undecided(outcome.reason);
  return outcome.value;
}

/** The result of `task`, or undefined where it needs more than `units` of work or divides by zero. */
export function unlessSingular<T>(units: number, task: () => T): T | undefined {
  try {
    return attempt(units, task);
  } catch (error) {
    if (error instanceof DivisionByZero) return undefined;
    throw error;
  }
}
