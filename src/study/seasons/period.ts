// The period of formulas in time, read from their structure.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { sub, TIME, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { children, symbolsOf } from "../../algebra/trees/walk.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { say, sayList } from "../../model/message.ts";

/** f(t + T) = f(t) + slope·T for each T that is a multiple of all the periods, with the states held fixed. */
interface Rhythm {
  readonly slope: number;
  readonly periods: readonly number[];
}

/** The common period is sought up to this multiple of the longest one. */
const MOST_CYCLES = 100;

const aperiodic = (x: Expr): Undecided => new Undecided(say`${x} does not repeat in time`);

function differencesIn(condition: Condition): Expr[] {
  if (condition.kind === "comparison") return [sub(condition.left, condition.right)];
  return condition.kind === "not" ? differencesIn(condition.operand) : condition.parts.flatMap(differencesIn);
}

/** `valueOf` gives each parameter, and NaN for time and the states. */
function rhythmOf(x: Expr, valueOf: (name: string) => number): Rhythm {
  if (!symbolsOf(x).includes(TIME)) return { slope: 0, periods: [] };
  if (x.kind === "symbol") return { slope: 1, periods: [] };
  const operands = x.kind === "if" ? [...differencesIn(x.condition), x.then, x.otherwise] : children(x);
  const parts = operands.map((part) => rhythmOf(part, valueOf));
  const periods = parts.flatMap((part) => part.periods);
  const slopes = parts.map(({ slope }) => slope);
  if (slopes.every((slope) => slope === 0)) return { slope: 0, periods };
  if (x.kind === "negation") return { slope: -slopes[0], periods };
  if (x.kind === "sum") {
    const slope = slopes.reduce((a, b) => a + b);
    return { slope: Math.abs(slope) < 1e-12 * Math.max(...slopes.map(Math.abs)) ? 0 : slope, periods };
  }
  // All else must have one operand that drifts, beside constants.
  const drifting = slopes.findIndex((slope) => slope !== 0);
  const isFixed = (part: Expr): boolean => symbolsOf(part).every((name) => Number.isFinite(valueOf(name)));
  const others = operands.filter((_, i) => i !== drifting);
  if (!others.every(isFixed)) throw aperiodic(x);
  const [slope, constant] = [slopes[drifting], others.reduce((product, part) => product * evaluate(part, valueOf), 1)];
  if (x.kind === "product") return { slope: slope * constant, periods };
  if (x.kind === "quotient" && drifting === 0) return { slope: slope / constant, periods };
  const name = x.kind === "call" && drifting === 0 ? x.name : "";
  const turning = (length: number): number[] => [...periods, Math.abs(length / slope)];
  if (name === "sin" || name === "cos") return { slope: 0, periods: turning(2 * Math.PI) };
  if (name === "mod") return { slope: 0, periods: turning(constant) };
  if (name === "floor" || name === "ceil") return { slope, periods: turning(1) };
  throw aperiodic(x);
}

/**
 * The least common multiple of the periods of the formulas' sines, cosines, remainders and steps, and of the `given`
 * ones. The formulas have their definitions written out. Throws `Undecided` where they have no period.
 */
export function commonPeriod(
  formulas: readonly Expr[],
  given: readonly number[],
  valueOf: (name: string) => number,
): number {
  const found = formulas.flatMap((x) => {
    const { slope, periods } = rhythmOf(x, valueOf);
    if (slope !== 0) throw aperiodic(x);
    return periods;
  });
  const periods = [...new Set([...found, ...given])];
  if (periods.length === 0) throw new Undecided("the rates are constant at the given values");
  if (!periods.every((period) => period > 0 && period < Infinity))
    throw new Undecided("a period is not a positive number");
  const longest = Math.max(...periods);
  for (let count = 1; count <= MOST_CYCLES; count++) {
    const fits = (period: number): boolean => {
      const cycles = (count * longest) / period;
      return Math.abs(cycles - Math.round(cycles)) < 1e-10 * cycles;
    };
    if (periods.every(fits)) return Number((count * longest).toPrecision(15));
  }
  const shown = new Set(periods.map((period) => Number(period.toPrecision(8))));
  throw new Undecided(say`the periods ${sayList([...shown])} have no common multiple within ${MOST_CYCLES} cycles`);
}
