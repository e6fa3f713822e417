// One way to give a value to every name of a step: as a number to choose among readings, and exactly to prove one.
import { spend } from "../../algebra/budget.ts";
import { toExpr, toFrac } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { randomForName } from "../../floating/random.ts";
import type { Meanings } from "./meanings.ts";

/** What a world puts for a name once the operators are worked out. A name that it gives as itself is left free. */
export type Substitution = (name: string) => Expr | undefined;

export interface Premise {
  /** A sentence for the report. */
  readonly note?: string;
  /** Whether equality here only keeps a step from failing, since the text does not clearly ask for this world. */
  readonly isExcuse?: boolean;
  /** Whether it is a steady state with infection. */
  readonly isSteady?: boolean;
  /** Whether it is one point, at which some states may be 0. */
  readonly isAtPoint?: boolean;
  /** Whether it rests on an equation that the text has printed. */
  readonly isRelation?: boolean;
  /** Whether it rests on a custom and not on the text, so that it cannot prove an equation that may be that custom. */
  readonly isCustom?: boolean;
}

/** The first points keep shares, and sums of two, below 1. Later ones range widely, to make a radicand positive. */
const NARROW_SEEDS = 4;
const VALUE_COST = 30;

function draw(name: string, seed: number): number {
  const uniform = randomForName(name, seed);
  return seed < NARROW_SEEDS ? 0.15 + 0.33 * uniform : Math.exp(5 * uniform - 2.5);
}

/**
 * Solves `f = 0` for a name in which it is linear. A factor that is a lone name is taken not to vanish, unless it is
 * all of f. `rank` puts the names to try in order.
 */
export function solveFor(f: Frac, rank: (name: string) => number = () => 0): [string, Frac] | undefined {
  const above = f.factors.filter(([, exponent]) => exponent > 0).map(([p]) => p);
  const longest = above.toSorted((a, b) => b.termCount - a.termCount)[0];
  if (!longest || (longest.termCount === 1 && above.length > 1)) return undefined;
  const g = Frac.fromPoly(longest);
  for (const name of g.symbols().toSorted((a, b) => rank(a) - rank(b))) {
    const line = g.coefficientsIn(name);
    if (line?.length === 2) return [name, line[0].over(line[1]).negated()];
  }
  return undefined;
}

export class World {
  private readonly numbers: Map<string, number>[] = [];
  private readonly fractions = new Map<string, Frac | undefined>();

  constructor(
    readonly meanings: Meanings,
    private readonly point: Substitution | undefined = undefined,
    readonly premise: Premise = {},
  ) {}

  /** Whether it puts nothing for any name but its definition. */
  get isPlain(): boolean {
    return this.point === undefined;
  }

  bodyOf(name: string): Expr | undefined {
    const body = this.point?.(name) ?? this.meanings.of(name);
    return body?.kind === "symbol" && body.name === name ? undefined : body;
  }

  /** The world with further substitutions, which go before its own. */
  at(point: Substitution | ReadonlyMap<string, Expr>, premise: Premise = {}): World {
    const first: Substitution = typeof point === "function" ? point : (name) => point.get(name);
    return new World(this.meanings, (name) => first(name) ?? this.point?.(name), {
      ...this.premise,
      ...premise,
      note: [this.premise.note, premise.note].filter(Boolean).join(" ") || undefined,
      isExcuse: premise.isExcuse || this.premise.isExcuse,
    });
  }

  /** The part of this world in which two open formulas are equal. Undefined where that is all of it, or is not found. */
  given(left: Expr, right: Expr, premise?: Premise): World | undefined {
    const [a, b] = [this.exact(left), this.exact(right)];
    const hasRoot = a.hasAtoms() || b.hasAtoms();
    const solved = solveFor(a.minus(b)) ?? (hasRoot ? solveFor(a.pow(2).minus(b.pow(2))) : undefined);
    // That a parameter must be 0 shows only that the equation belongs to another world.
    if (solved?.[1].isZero() && left.kind !== "symbol") return undefined;
    return solved && this.at(new Map([[solved[0], toExpr(solved[1])]]), premise);
  }

  /** The values of the names at one of a sequence of arbitrary points. A circle of substitutions gives NaN. */
  valuesAt(seed: number): (name: string) => number {
    this.numbers[seed] ??= new Map();
    const known = this.numbers[seed];
    const valueOf = (name: string): number => {
      if (!known.has(name)) {
        spend(VALUE_COST);
        known.set(name, NaN);
        const body = this.bodyOf(name);
        known.set(name, body ? evaluate(body, valueOf) : draw(name, seed));
      }
      return known.get(name)!;
    };
    return valueOf;
  }

  /** An open scalar formula in the names that are free here. */
  exact(x: Expr): Frac {
    if (x.kind === "matrix") throw new Undecided("a matrix stands where a formula is needed");
    return toFrac(x, (name) => {
      if (!this.fractions.has(name)) {
        this.fractions.set(name, undefined);
        try {
          const body = this.bodyOf(name);
          this.fractions.set(name, body ? this.exact(body) : Frac.variable(name));
        } catch (error) {
          this.fractions.delete(name);
          throw error;
        }
      }
      const value = this.fractions.get(name);
      if (!value) throw new Undecided("its definitions are circular");
      return value;
    });
  }

  /** What the names of open formulas stand for, and the free names that they come to. */
  closure(...formulas: Expr[]): { where: Map<string, Expr>; free: Set<string> } {
    const [where, free] = [new Map<string, Expr>(), new Set<string>()];
    const names = new Set(symbolsOf(...formulas));
    for (const name of names) {
      const body = this.bodyOf(name);
      if (!body) free.add(name);
      else for (const other of symbolsOf(where.set(name, body).get(name)!)) names.add(other);
    }
    return { where, free };
  }
}
