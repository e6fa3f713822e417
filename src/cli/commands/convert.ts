import { extname } from "node:path";
import type { Command } from "commander";
import { convert, type ConvertOptions } from "../../library/models/convert.ts";
import { InputError } from "../../model/error.ts";
import { toNamed, type Files } from "../files/files.ts";
import { withExamples, withModelFlags, type ModelFlags } from "../flags.ts";
import { loadModel, loadModelWithClaims } from "../load.ts";
import { printJson } from "../terminal.ts";

interface ConvertFlags extends ModelFlags, ConvertOptions {
  readonly out?: string;
}

const FORMATS = new Map<string, ConvertOptions["to"]>([
  [".model", "model"],
  [".xml", "sbml"],
  [".sbml", "sbml"],
]);

function formatOf({ out, to }: ConvertFlags): ConvertOptions["to"] {
  if (out === undefined) return to;
  const implied = FORMATS.get(extname(out).toLowerCase());
  if (to && implied && to !== implied) throw new InputError(`this name does not fit --to ${to}`, { file: out });
  if (to ?? implied) return to ?? implied;
  throw new InputError("this name does not tell the format", { file: out, hint: "end it in .model, .xml or .sbml" });
}

async function run(files: Files, file: string, flags: ConvertFlags): Promise<void> {
  const to = formatOf(flags);
  const load = to === "sbml" ? loadModel : loadModelWithClaims;
  const conversion = convert(await load(files, file, flags), { to });
  if (flags.out !== undefined) {
    files.write([toNamed(flags.out, conversion.text)]);
    console.error(`wrote ${flags.out}`);
  }
  if (flags.json) printJson(conversion, 2);
  else if (flags.out === undefined) process.stdout.write(conversion.text);
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description("Writes what was read as a model file, to edit and keep, or as SBML Level 3.")
    .argument("<file>", "a .model, .tex, .md or SBML file")
    .option("--out <file>", "write a .model, .xml or .sbml file (default: print it)")
    .option("--to <format>", "model or sbml (default: by the name of --out, or else model)")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    "convert BIOMD0000000955.xml --out sidarthe.model",
    "convert seir.model --set beta=0.4 --out seir.xml",
  ]);
}
