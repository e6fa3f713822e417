import { attempt, TooLarge } from "../algebra/budget.ts";
import { DivisionByZero } from "../algebra/frac.ts";
import { Undecided } from "../analysis/workspace/step.ts";
import { InputError } from "../model/error.ts";
import { say, type Message } from "../model/message.ts";
import { undecided, type Decision } from "./decide/decision.ts";

/** Why a computation gave no result. An error that is no such reason is thrown on. */
export function reasonOf(error: unknown): Message {
  if (error instanceof Undecided) return error.failure.message;
  if (error instanceof InputError) return say`${error.reason}`;
  if (error instanceof TooLarge) return say`its formulas grow too large`;
  if (error instanceof DivisionByZero) return say`a formula in it divides by zero`;
  throw error;
}

/** The decision of `task`, or why it gave none. */
export function orUndecided(task: () => Decision): Decision {
  try {
    return task();
  } catch (error) {
    return undecided(reasonOf(error));
  }
}

const SIDE_BUDGET = 20_000_000;

/** The result of work that a verdict does not rest on, or undefined where it cannot be done. */
export function ifPossible<T>(task: () => T, budget = SIDE_BUDGET): T | undefined {
  try {
    return attempt(budget, task);
  } catch (error) {
    reasonOf(error);
    return undefined;
  }
}
