/** The symbol that stands for the basic reproduction number in an output. */
export const R0_OUTPUT = "@R0";

/** The functions that make one number of a formula of the states, each with the number of its arguments. */
export const MEASURES: ReadonlyMap<string, number> = new Map(
  Object.entries({ peak: 1, peak_time: 1, final: 1, at: 2, dfe: 1, endemic: 1 }),
);

/** The measures that need a simulation. */
export const SIMULATED: readonly string[] = ["peak", "peak_time", "final", "at"];

/** The outputs of a periodic model, each with its key in the periodic threshold. The @ may be left out where the name is free. */
export const PERIODIC_OUTPUTS: ReadonlyMap<string, "R0" | "averagedR0" | "growthRate"> = new Map([
  ["@periodic_R0", "R0"],
  ["@averaged_R0", "averagedR0"],
  ["@periodic_growth_rate", "growthRate"],
] as const);
