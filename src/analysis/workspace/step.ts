import { attempt, DEFAULT_BUDGET, TooLarge, withOwnBudget } from "../../algebra/budget.ts";
import { DivisionByZero } from "../../algebra/frac.ts";
import { plainText, say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";

/** Why a step gave nothing. Code branches on the cause, and never on the words. */
export interface Failure {
  readonly cause: "budget" | "singular" | "no formula" | "not applicable" | "internal";
  readonly message: Message;
}

/** A step that gave nothing. `reason` is the failure's message as plain text. */
export interface Failed {
  readonly value: null;
  readonly failure: Failure;
  readonly reason: string;
}

/** What a step gives: its data, or why there is none. */
export type Outcome<T> = { readonly value: T; readonly failure?: undefined; readonly reason?: undefined } | Failed;

export function failed(message: Message | string, cause: Failure["cause"] = "not applicable"): Failed {
  return { value: null, failure: { cause, message: say`${message}` }, reason: plainText(message) };
}

/** An analysis step. It runs on demand, and once for each model. */
export type Step<T> = (model: Model) => Outcome<T>;

/** Thrown inside a step that does not apply or cannot be done. The message is the reason, for the user. */
export class Undecided extends Error {
  override readonly name = "Undecided";
  readonly failure: Failure;

  constructor(message: Message | string, cause: Failure["cause"] = "not applicable") {
    super(plainText(message));
    this.failure = failed(message, cause).failure;
  }
}

/** Remembers a function's result for each model. */
export function once<T>(compute: (model: Model) => T): (model: Model) => T {
  const results = new WeakMap<Model, T>();
  return (model) => {
    if (!results.has(model)) results.set(model, compute(model));
    return results.get(model) as T;
  };
}

/**
 * The answer to a coarse question about the parameters' values: a sign, a choice, a yes or no. A step that learns of
 * the values only in this way is reused for every other set of values that gives the same answers.
 */
export function byValues<T extends boolean | number | string | undefined>(
  model: Model,
  question: (valued: Model) => T,
): T {
  return question(model);
}

/** Whether a step, or one that it needs, ran out of budget. */
export const isTooLarge = (outcome: Outcome<unknown>): boolean => outcome.failure?.cause === "budget";

/** Makes a step with a work budget of its own. `subject` completes "… is too large to derive exactly". */
export function step<T>(subject: string, compute: (model: Model) => T, budget = DEFAULT_BUDGET): Step<T> {
  return once((model): Outcome<T> => {
    try {
      return { value: withOwnBudget(budget, () => compute(model)) };
    } catch (error) {
      if (error instanceof Undecided) return failed(error.failure.message, error.failure.cause);
      if (error instanceof TooLarge) return failed(`${subject} is too large to derive exactly`, "budget");
      if (error instanceof DivisionByZero) return failed(`${subject} would need a division by zero`, "singular");
      throw error;
    }
  });
}

/** The data of an earlier step. Where there is none, the current step ends for the same reason. */
export function need<T>(outcome: Outcome<T>): T {
  if (outcome.failure) throw new Undecided(outcome.failure.message, outcome.failure.cause);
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
