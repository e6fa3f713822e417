import { attempt, DEFAULT_BUDGET, TooLarge, withOwnBudget } from "../../algebra/budget.ts";
import { DivisionByZero } from "../../algebra/frac.ts";
import { InputError } from "../../model/error.ts";
import { plainText, say, type Message } from "../../model/message.ts";
import type { Model } from "../../model/model.ts";
import { once } from "./workspace.ts";
import { unlessPole } from "../../algebra/attempt.ts";
import { firstFeature, type Feature } from "../../model/features.ts";
import { hasManyGroups, MOST_GROUPS_DERIVED } from "../../model/indices/size.ts";
import { refuseOpenFunction } from "../../model/open-function.ts";

export { byValues, memo, once } from "./workspace.ts";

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

/** Whether a step, or one that it needs, ran out of budget. */
export const isTooLarge = (outcome: Outcome<unknown>): boolean => outcome.failure?.cause === "budget";

/** Why work on `subject` ended with this error. A refusal of the input is no failure of a step, and is thrown on. */
export function failureOf(subject: Message | string, error: unknown): Failed {
  if (error instanceof InputError) throw error;
  if (error instanceof Undecided) return failed(error.failure.message, error.failure.cause);
  if (error instanceof TooLarge) return failed(say`${subject} is too large to derive exactly`, "budget");
  if (error instanceof DivisionByZero) return failed(say`${subject} would need a division by zero`, "singular");
  const detail = error instanceof Error ? error.message : String(error);
  return failed(say`an internal error in episym stopped the work on ${subject} (${detail})`, "internal");
}

/** Ends the current step if the model has one of the features. */
export function requireNoneOf(model: Model, features: readonly Feature[]): void {
  const feature = firstFeature(model, features);
  if (feature) throw new Undecided(`this step does not treat ${feature}`);
}

const takesManyGroups = new WeakSet<Step<unknown>>();

/** Lets steps run on a model with many groups. Any other step gives nothing there, since it works element by element. */
export function allowManyGroups(...steps: Step<unknown>[]): void {
  for (const one of steps) takesManyGroups.add(one);
}

/** As `step`, for one that works in indices or in numbers, and so takes any number of groups. */
export function stepAtAnySize<T>(subject: Message | string, compute: (model: Model) => T): Step<T> {
  const made = step(subject, compute);
  allowManyGroups(made);
  return made;
}

/**
 * Makes a step with a work budget of its own. Whatever goes wrong in it costs this step and those that need it, and
 * no other. `subject` completes "… is too large to derive exactly". It gives nothing for a model with a delay.
 */
export function step<T>(subject: Message | string, compute: (model: Model) => T, budget = DEFAULT_BUDGET): Step<T> {
  const unlessDelayed = (model: Model): T => {
    requireNoneOf(model, ["a delay"]);
    return compute(model);
  };
  return stepWithDelays(subject, unlessDelayed, budget);
}

/** As `step`, for a result that holds with delays too. Formulas take each delayed value as the present one. */
export function stepWithDelays<T>(
  subject: Message | string,
  compute: (model: Model) => T,
  budget = DEFAULT_BUDGET,
): Step<T> {
  const made: Step<T> = once((model): Outcome<T> => {
    refuseOpenFunction(model);
    if (hasManyGroups(model) && !takesManyGroups.has(made)) {
      return failed(say`${subject} is derived for up to ${MOST_GROUPS_DERIVED} groups`, "budget");
    }
    try {
      return { value: withOwnBudget(budget, () => compute(model)) };
    } catch (error) {
      return failureOf(subject, error);
    }
  });
  return made;
}

/** The data of an earlier step. Where there is none, the current step ends for the same reason. */
export function need<T>(outcome: Outcome<T>): T {
  if (outcome.failure) throw new Undecided(outcome.failure.message, outcome.failure.cause);
  return outcome.value;
}

/** The result of `task`, or undefined where it needs more than `units` of work or divides by zero. */
export function unlessSingular<T>(units: number, task: () => T): T | undefined {
  return unlessPole(() => attempt(units, task));
}
