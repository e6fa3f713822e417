import type { Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { abbreviationsInAll } from "../../analysis/workspace/formulas.ts";
import type { Outcome } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";

/** Turns the steps' data into JSON, and keeps track of the abbreviations used and of why steps gave nothing. */
export class JsonWriter {
  constructor(
    readonly model: Model,
    private readonly written: Expr[] = [],
    private readonly missing = new Map<string, string>(),
  ) {}

  /** A writer that goes on from where this one is, for a model with the same formulas. */
  continuedIn(model: Model): JsonWriter {
    return new JsonWriter(model, [...this.written], new Map(this.missing));
  }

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
    return outcome.reason === undefined ? view(outcome.value) : this.none(key, outcome.reason);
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
