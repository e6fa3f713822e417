import { Command } from "commander";
import { COMMANDS } from "./commands.ts";
import { reportFailure } from "./failure.ts";
import { errorCode, fileError } from "./files/errors.ts";
import { Files } from "./files/files.ts";
import { withExamples } from "./flags.ts";

/** The bundler puts in that of package.json. */
declare const VERSION: string;

async function run(words: readonly string[]): Promise<void> {
  const program = new Command("episym")
    .description("Exact algebra and fast numbers for compartmental epidemic models.")
    .version(VERSION)
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage()}` })
    .exitOverride();
  withExamples(program, [
    "derive seir.model --out report",
    "check paper.tex",
    "simulate seir.model --until 200 --out seir.svg",
    "compile seir.model --out seir.py",
  ]);
  // Only the command that is called is loaded, also where the call is `episym help derive`.
  const called = words.find((word) => word !== "help" && !word.startsWith("-"));
  for (const { name, operands, summary, load } of COMMANDS) {
    const command = program.command(name).summary(summary).usage(`[options] ${operands}`);
    if (name === called) (await load()).define(command, new Files());
  }
  await program.parseAsync(words, { from: "user" });
}

process.on("uncaughtException", (error) => process.exit(reportFailure(error)));
process.stdout.on("error", (error) => {
  // A reader such as `head` may close the pipe early.
  if (errorCode(error) === "EPIPE") process.exit();
  process.exit(reportFailure(fileError("write", "standard output", error)));
});

run(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
