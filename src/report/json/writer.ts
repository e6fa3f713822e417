import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { abbreviationsInAll } from "../../analysis/workspace/glossary.ts";
import { failureOf, type Outcome } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";

/** Turns the steps' data into JSON, and keeps track of the abbreviations used and of why steps gave nothing. */
export class JsonWriter {
  private readonly written: Expr[] = [];
  private readonly missing = new Map<string, string>();

  constructor(readonly model: Model) {}

  readonly formula = (x: Expr): string => {
    if (x.kind !== "number") this.written.push(x);
    return toText(x);
  };

  readonly matrix = (rows: readonly (readonly Expr[])[]): string[][] => rows.map((row) => row.map(this.formula));

  readonly formulas = (named: Iterable<readonly [string, Expr]>): Record<string, string> =>
    Object.fromEntries(Array.from(named, ([name, x]) => [name, this.formula(x)]));

  /** Null, with the reason noted under `key`. */
  none(key: string, reason: string): null {
    this.missing.set(key, reason);
    return null;
  }

  /** The view of a step's data, or null with the step's reason noted under `key`. */
  step<T, U>(key: string, outcome: Outcome<T>, view: (data: T) => U): U | null {
    if (outcome.failure) return this.none(key, outcome.reason);
    try {
      return view(outcome.value);
    } catch (error) {
      return this.none(key, failureOf(key, error).reason);
    }
  }

  /** Those that the formulas written so far use, each after those that it uses. */
  abbreviations(): Record<string, string> {
    return Object.fromEntries(
      Array.from(abbreviationsInAll(this.model, this.written), ([name, x]) => [name, toText(x)]),
    );
  }

  reasons(): Record<string, string> {
    return Object.fromEntries(this.missing);
  }
}
