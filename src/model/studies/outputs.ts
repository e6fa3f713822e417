import { sym, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { conditionToText } from "../../algebra/trees/text.ts";
import { mapChildren } from "../../algebra/trees/walk.ts";

/** The symbol that stands for the basic reproduction number in an output. */
export const R0_OUTPUT = "@R0";

/** The symbol for the next-generation number at the current state and time. */
export const RT_OUTPUT = "@Rt";

export const [GROWTH_RATE, DOUBLING_TIME] = ["@growth_rate", "@doubling_time"];

/** `first_time(condition)`. Its argument is held as if(condition, 1, 0). */
export const FIRST_TIME = "first_time";

/** The functions that make one number of a formula of the states, each with the number of its arguments. */
export const MEASURES: ReadonlyMap<string, number> = new Map(
  Object.entries({ peak: 1, peak_time: 1, final: 1, at: 2, dfe: 1, endemic: 1, [FIRST_TIME]: 1 }),
);

/** The measures that need a simulation. */
export const SIMULATED: readonly string[] = ["peak", "peak_time", "final", "at", FIRST_TIME];

/** The outputs of a periodic model, each with its key in the periodic threshold. The @ may be left out where the name is free. */
export const PERIODIC_OUTPUTS: ReadonlyMap<string, "R0" | "averagedR0" | "growthRate"> = new Map([
  ["@periodic_R0", "R0"],
  ["@averaged_R0", "averagedR0"],
  ["@periodic_growth_rate", "growthRate"],
] as const);

/** The symbols that are one number by themselves. */
export const NAMED_MEASURES: readonly string[] = [R0_OUTPUT, GROWTH_RATE, DOUBLING_TIME, ...PERIODIC_OUTPUTS.keys()];

/** The output that a name stands for where the model does not have that name itself, such as @Rt for Rt or R_t. */
export function outputCalled(name: string): string | undefined {
  const marked = `@${name.replace(/^@/, "").replace(/^R_([0t])$/, "R$1")}`;
  return marked === RT_OUTPUT || NAMED_MEASURES.includes(marked) ? marked : undefined;
}

/** The condition of a `first_time`. Undefined for any other formula. */
export function awaitedIn(x: Expr): Condition | undefined {
  return x.kind === "call" && x.name === FIRST_TIME && x.args[0]?.kind === "if" ? x.args[0].condition : undefined;
}

/** The formula for printing, with each `first_time` as it is typed. */
export function withConditionsSpelt(x: Expr): Expr {
  const condition = awaitedIn(x);
  return condition ? sym(`${FIRST_TIME}(${conditionToText(condition)})`) : mapChildren(x, withConditionsSpelt);
}
