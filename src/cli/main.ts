#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError } from "../model/error.ts";
import { collect, numberFlag, withModelFlags } from "./flags.ts";
import { declareStudies } from "./studies.ts";

/** The bundler puts in that of package.json. */
declare const VERSION: string;

const program = new Command("episym")
  .description("Exact algebra and fast numbers for compartmental epidemic models.")
  .version(VERSION)
  .addHelpText(
    "after",
    `
Examples:
  episym derive seir.model --out report
  episym check paper.tex
  episym simulate seir.model --until 200 --out seir.svg
  episym compile seir.model --out seir.py`,
  )
  .exitOverride();

withModelFlags(program.command("derive"))
  .summary("derive the Jacobian, R0, the equilibria and their stability")
  .description("Derives the Jacobian, F, V, R0, the equilibria and their stability, and prints a summary.")
  .argument("<file>", "a .model, .tex, .md or SBML file")
  .option("--out <folder>", "write the derivation there: NAME.tex, NAME.html, and fragments to \\input")
  .option("--bifurcation <parameter>", "the parameter to move through R0 = 1")
  .addHelpText(
    "after",
    `
Examples:
  episym derive seir.model
  episym derive seir.model --set beta=0.4 --json
  episym derive seir.model --out report`,
  )
  .action(async (file, flags) => (await import("./commands/derive.ts")).deriveCommand(file, flags));

withModelFlags(program.command("check"))
  .summary("check printed formulas and numbers against the model")
  .description(
    "Decides each claim, and for one that fails gives the right formula, a counterexample and the likely slip.",
  )
  .argument("<files...>", "model files with check lines, folders of them, or a paper's .tex or .md")
  .option("--out <folder>", "write one audit report there, in LaTeX and HTML")
  .option("--title <text>", "the title of that report")
  .addHelpText(
    "after",
    `
Examples:
  episym check seir.model
  episym check paper.tex --json
  episym check derivations/romero-2021 --out report

The exit status is 1 if a claim fails that is not marked "expect fails", or if a verdict is not the expected one.`,
  )
  .action(async (files, flags) => (await import("./commands/check.ts")).checkCommand(files, flags));

withModelFlags(program.command("simulate"))
  .summary("solve the equations, and print the states as CSV")
  .description("Solves the equations from time 0. With no further flags the result is good to six digits.")
  .argument("<file>", "the model")
  .requiredOption("--until <time>", "the last time", numberFlag)
  .option("--out <file>", "write a .csv or .json file, or a plot as .svg")
  .option("--every <time>", "the time between rows (default: 100 to 250 rows)", numberFlag)
  .option("--times <list>", "the times of the rows, such as 7,14,28", (list) => list.split(",").map(numberFlag))
  .option("--formula <formula>", 'a further column, such as "I + A"; may be repeated', collect)
  .option("--rtol <number>", "the relative error of a step (default: a result checked to six digits)", numberFlag)
  .option("--atol <number>", "the absolute error of a step (default: small values keep their digits)", numberFlag)
  .option("--method <name>", "auto, dopri, radau or rk4 (default: auto)")
  .option("--step <time>", "use classical RK4 with this fixed step", numberFlag)
  .option("--max-steps <count>", "give up after this many steps (default: up to 5 million)", numberFlag)
  .addHelpText(
    "after",
    `
Examples:
  episym simulate seir.model --until 365 --every 7 --out weekly.csv
  episym simulate seir.model --until 365 --set beta=0.4 --formula "E + I" --json`,
  )
  .action(async (file, flags) => (await import("./commands/simulate.ts")).simulateCommand(file, flags));

withModelFlags(program.command("compile"))
  .summary("write the model as JavaScript, TypeScript, Python, R, MATLAB or C")
  .description("Writes the equations, the Jacobian, R0 and a solver, in the language of the file's extension.")
  .argument("<file>", "the model")
  .requiredOption("--out <file>", "a .mjs, .js, .ts, .mts, .py, .R, .m or .c file")
  .addHelpText(
    "after",
    `
Examples:
  episym compile seir.model --out seir.mjs
  episym compile seir.model --scenario lockdown --out seir.py`,
  )
  .action(async (file, flags) => (await import("./commands/compile.ts")).compileCommand(file, flags));

withModelFlags(program.command("convert"))
  .summary("write a model as a .model file or as SBML")
  .description("Writes what was read as a model file, to edit and keep, or as SBML Level 3.")
  .argument("<file>", "a .model, .tex, .md or SBML file")
  .option("--out <file>", "write a .model, .xml or .sbml file (default: print it)")
  .option("--to <format>", "model or sbml (default: by the name of --out, or else model)")
  .addHelpText(
    "after",
    `
Examples:
  episym convert BIOMD0000000955.xml --out sidarthe.model
  episym convert seir.model --set beta=0.4 --out seir.xml`,
  )
  .action(async (file, flags) => (await import("./commands/convert.ts")).convertCommand(file, flags));

declareStudies(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    console.error(error.message);
    process.exitCode = 2;
  } else throw error;
}
