// The lines `beta ~ gamma(2, 4)`: what a sweep draws a parameter from.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import {
  betaDistribution,
  gammaDistribution,
  lognormalDistribution,
  normalDistribution,
  triangularDistribution,
  type Distribution,
} from "../../floating/distributions.ts";

interface Family {
  readonly args: readonly string[];
  /** What the arguments must be, in words and as a test. */
  readonly demand: string;
  readonly fits: (...args: number[]) => boolean;
  readonly make: (...args: number[]) => Distribution;
}

/** The quantiles keep nine digits for shapes in this stretch. */
const isShape = (x: number): boolean => x >= 0.01 && x <= 1e6;

export const DRAWN_FROM = {
  normal: { args: ["mean", "sd"], demand: "sd must be positive", fits: (_, sd) => sd > 0, make: normalDistribution },
  lognormal: {
    args: ["median", "sd"],
    demand: "both must be positive; for a logarithm with the mean m, the median is exp(m)",
    fits: (median, sd) => median > 0 && sd > 0,
    make: lognormalDistribution,
  },
  gamma: {
    args: ["shape", "rate"],
    demand: "the shape must lie between 0.01 and 1e6, and the rate must be positive",
    fits: (shape, rate) => isShape(shape) && rate > 0,
    make: gammaDistribution,
  },
  beta: {
    args: ["a", "b"],
    demand: "both must lie between 0.01 and 1e6",
    fits: (a, b) => isShape(a) && isShape(b),
    make: betaDistribution,
  },
  triangular: {
    args: ["low", "mode", "high"],
    demand: "the three must rise",
    fits: (low, mode, high) => low <= mode && mode <= high && low < high,
    make: triangularDistribution,
  },
} satisfies Record<string, Family>;

/** A distribution by name. A model has formulas of numbers for its arguments, and a sweep their values. */
export interface Law<Argument = number> {
  readonly family: keyof typeof DRAWN_FROM;
  readonly args: readonly Argument[];
}

export const lawInNumbers = ({ family, args }: Law<Expr>): Law => ({
  family,
  args: args.map((x) => evaluate(x, () => NaN)),
});

export function isSoundLaw({ family, args }: Law): boolean {
  const known: Family | undefined = Object.hasOwn(DRAWN_FROM, family) ? DRAWN_FROM[family] : undefined;
  return known?.args.length === args.length && args.every(Number.isFinite) && known.fits(...args);
}

export const distributionOf = ({ family, args }: Law): Distribution => (DRAWN_FROM[family] as Family).make(...args);

export const lawText = ({ family, args }: Law<number | string>): string => `${family}(${args.join(", ")})`;
