// Declares the commands of simulation studies. Each is loaded only when it runs.
import type { Command } from "commander";
import { collect, numberFlag, withModelFlags, type ModelFlags } from "./flags.ts";
import type { ResultFlags } from "./results.ts";

/** The flags that compare, scan and sweep share. */
export interface StudyFlags extends ModelFlags, ResultFlags {
  readonly output?: string[];
  readonly until?: number;
}

const OUTPUTS = `
An output is a formula of parameters and of R0, peak(x), peak_time(x), final(x),
at(x, time), dfe(x) and endemic(x), where x is a formula of the states.
`;

function studyCommand(program: Command, name: string, outputs: string): Command {
  return program
    .command(name)
    .argument("<file>", "the model")
    .option("--output <formula>", `what to compute; may be repeated (default: ${outputs})`, collect)
    .option("--until <time>", "the end of the simulation, for outputs that need one", numberFlag)
    .option("--out <file>", "write the rows to a .csv file or a plot to an .svg file; may be repeated", collect)
    .addHelpText("after", OUTPUTS.trimEnd());
}

const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  episym ${line}`).join("\n")}`;

export function declareStudies(program: Command): void {
  const compare = withModelFlags(studyCommand(program, "compare", "R0, peaks, their times, and the final state"))
    .description("compare scenarios in one table and one plot")
    .addHelpText(
      "after",
      examples(
        "compare seir.model --until 365 --out scenarios.svg",
        'compare seir.model --until 365 --scenario baseline --scenario lockdown --output "peak(I)"',
      ),
    )
    .action(async (file, flags) => (await import("./commands/compare.ts")).compareCommand(file, flags));
  const scenario = compare.options.find((option) => option.long === "--scenario")!.argParser(collect);
  scenario.description = "a scenario to compare; may be repeated (default: the baseline and all scenarios)";

  withModelFlags(studyCommand(program, "scan", "R0"))
    .description("compute outputs over a grid of one or two parameters")
    .requiredOption("--vary <parameter>", '"beta", "beta in [0, 1]" or "beta = 0.1, 0.3"; once or twice', collect)
    .option("--points <count>", "the number of values along a range (default: 21)", numberFlag)
    .option("--log", "space the values in equal ratios")
    .addHelpText(
      "after",
      examples(
        'scan seir.model --vary "beta in [0.1, 0.6]" --output R0 --output "peak(I)" --until 365',
        "scan seir.model --vary beta --vary gamma --points 51 --out r0.svg --out r0.csv",
      ),
    )
    .action(async (file, flags) => (await import("./commands/scan.ts")).scanCommand(file, flags));

  withModelFlags(studyCommand(program, "sweep", "R0"))
    .description("sample the ranges by Latin hypercube, and rank the parameters by PRCC")
    .option("--samples <count>", "the number of samples (default: 1000)", numberFlag)
    .option("--seed <number>", "the seed of the sampling (default: 1)", numberFlag)
    .option("--vary <parameter>", '"beta" or "beta in [0, 1]"; may be repeated (default: all with a range)', collect)
    .option("--threads <count>", "the most threads to use (default: one for each core)", numberFlag)
    .option("--shard <i/n>", "compute only the rows of part i of n, for episym merge")
    .addHelpText(
      "after",
      examples(
        "sweep seir.model --samples 10000 --seed 1 --output R0 --out prcc.svg",
        'sweep seir.model --samples 100000 --output "peak(I)" --until 365 --out rows.csv',
        "sweep seir.model --samples 1000000 --shard 2/8 --out shard-2.csv",
      ),
    )
    .action(async (file, flags) => (await import("./commands/sweep.ts")).sweepCommand(file, flags));

  program
    .command("merge")
    .description("check the shards of a sweep, and give the result of the whole")
    .argument("<files...>", "the rows of every shard, in any order")
    .option("--out <file>", "write all rows to a .csv file or the PRCC to an .svg file; may be repeated", collect)
    .option("--json", "print the result as JSON")
    .addHelpText("after", examples("merge shard-*.csv --out rows.csv --out prcc.svg"))
    .action(async (files, flags) => (await import("./commands/merge.ts")).mergeCommand(files, flags));

  withModelFlags(program.command("plot"))
    .description("draw a plot, or the model's plot lines, as SVG")
    .argument("<file>", "the model")
    .argument("[line...]", "what to draw, as in a plot line (default: the model's own plot lines)")
    .option("--out <path>", "an .svg file, or a folder for several plots (default: standard output)")
    .addHelpText(
      "after",
      examples(
        'plot seir.model "S, I until 200" --out time.svg',
        'plot seir.model "I against S until 200 for I(0) = 1, 10, 100" --out phase.svg',
        'plot seir.model "I until 200 for scenarios on log y" --out scenarios.svg',
        'plot seir.model "R0 against beta in [0, 1]" --out r0.svg',
        'plot seir.model "R0 against beta in [0, 1], gamma in [0.1, 1]" --out map.svg',
        'plot seir.model "prcc(R0) samples 5000" --out prcc.svg',
        'plot seir.model "equilibria(I) against beta in [0, 1]" --out bifurcation.svg',
        "plot seir.model --out figures",
      ),
    )
    .action(async (file, line, flags) => (await import("./commands/plot.ts")).plotCommand(file, line, flags));
}
