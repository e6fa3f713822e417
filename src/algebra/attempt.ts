import { DivisionByZero } from "./frac.ts";

/** The result of `task`, or undefined where it divides by zero. `attempt` in budget.ts does the same for its work. */
export function unlessPole<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error instanceof DivisionByZero) return undefined;
    throw error;
  }
}
