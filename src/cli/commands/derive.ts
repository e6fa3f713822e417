import type { Command } from "commander";
import { join, parse } from "node:path";
import { summary } from "../../report/summary/index.ts";
import type { Files } from "../files/files.ts";
import { settingsOf, withExamples, withModelFlags, type ModelFlags } from "../flags.ts";
import { loadModel } from "../load.ts";
import { printJson } from "../terminal.ts";
import { seasonsOf } from "../../report/seasons/seasons.ts";

interface DeriveFlags extends ModelFlags {
  readonly out?: string;
  readonly bifurcation?: string;
}

async function run(files: Files, file: string, flags: DeriveFlags): Promise<void> {
  const model = await loadModel(files, file, flags);
  if (flags.out !== undefined) {
    const [{ documentsUnder }, documentFiles] = await Promise.all([
      import("../../library/derivation/documents.ts"),
      import("../files/documents.ts"),
    ]);
    const stem = join(flags.out, parse(file).name);
    for (const target of documentFiles.documentTargets(stem)) files.claim(target);
    const settings = { set: settingsOf(flags), scenario: flags.scenario };
    documentFiles.writeDocuments(
      files,
      stem,
      await documentsUnder(model, settings, { bifurcation: flags.bifurcation }),
    );
    console.error(`wrote ${stem}.tex, ${stem}.html and ${stem}-fragments/`);
  }
  if (flags.json) {
    const { derive } = await import("../../library/derivation/derive.ts");
    printJson(await derive(model, { bifurcation: flags.bifurcation }));
  } else console.log(summary(model, flags.bifurcation, await seasonsOf(model)));
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description("Derives the Jacobian, F, V, R0, the equilibria and their stability, and prints a summary.")
    .argument("<file>", "a .model, .tex, .md or SBML file")
    .option("--out <folder>", "write the derivation there: NAME.tex, NAME.html, and fragments to \\input")
    .option("--bifurcation <parameter>", "the parameter to move through R0 = 1")
    .action((file, flags) => run(files, file, flags));
  withExamples(command, [
    "derive seir.model",
    "derive seir.model --set beta=0.4 --json",
    "derive seir.model --out report",
  ]);
}
