import type { Command } from "commander";
import { exportWithNotes } from "../../library/simulation/compile.ts";
import type { Files } from "../files/files.ts";
import { isOurCode } from "../files/ownership.ts";
import { withExamples, withModelFlags, type ModelFlags } from "../flags.ts";
import { loadModel } from "../load.ts";
import { printJson } from "../terminal.ts";

interface CompileFlags extends ModelFlags {
  readonly out: string;
}

async function run(files: Files, file: string, flags: CompileFlags): Promise<void> {
  const model = await loadModel(files, file, flags);
  const { files: texts, notes } = exportWithNotes(model, flags.out);
  // A module's declarations go beside it, under a name that the user did not give.
  files.write(
    Object.entries(texts).map(([name, text]) => ({
      file: name,
      text,
      replaces: name === flags.out ? "named" : isOurCode,
    })),
  );
  const written = Object.keys(texts);
  if (flags.json) printJson({ files: written });
  else console.error(`wrote ${written.join(" and ")}`);
  for (const note of notes) console.error(`note: ${note}`);
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description("Writes the equations, the Jacobian, R0 and a solver, in the language of the file's extension.")
    .argument("<file>", "the model")
    .requiredOption("--out <file>", "a .mjs, .js, .ts, .mts, .py, .R, .m or .c file")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, ["compile seir.model --out seir.mjs", "compile seir.model --scenario lockdown --out seir.py"]);
}
