import { basename, extname, join } from "node:path";
import type { Command } from "commander";
import { plot } from "../../library/studies/plot.ts";
import { InputError } from "../../model/error.ts";
import { toNamed, type Files } from "../files/files.ts";
import { isOurPlot } from "../files/ownership.ts";
import { settingsOf, withExamples, withModelFlags, type ModelFlags } from "../flags.ts";
import { loadModel } from "../load.ts";
import { printJson, warn } from "../terminal.ts";

async function run(
  files: Files,
  file: string,
  words: readonly string[],
  flags: ModelFlags & { out?: string },
): Promise<void> {
  const { out, json } = flags;
  const model = await loadModel(files, file, { system: flags.system, isSettledLater: true });
  const isFolder = out !== undefined && extname(out).toLowerCase() !== ".svg";
  if (isFolder && /^\.(png|pdf|jpe?g|eps|tex|html|csv|json)$/i.test(extname(out))) {
    throw new InputError("a plot is written as SVG", { file: out, hint: "give --out FILE.svg, or a folder" });
  }
  const plots = await plot(model, words.length ? words.join(" ") : undefined, {
    set: settingsOf(flags),
    scenario: flags.scenario,
  });
  if (!plots.length) {
    throw new InputError("the model has no plot line", {
      file,
      hint: `say what to draw: episym plot FILE "until 100"`,
    });
  }
  if (plots.length > 1 && !isFolder && (out !== undefined || !json)) {
    throw new InputError(`the model has ${plots.length} plot lines`, {
      file,
      hint: "give a folder for them with --out",
    });
  }
  warn(plots.flatMap(({ warnings }) => warnings));
  if (isFolder) {
    const stem = join(out, basename(file, extname(file)));
    const writings = plots.map(({ svg }, i) => ({
      file: `${stem}-${i + 1}.svg`,
      text: `${svg}\n`,
      replaces: isOurPlot,
    }));
    files.write(writings);
    for (const writing of writings) console.error(`wrote ${writing.file}`);
  } else if (out !== undefined) files.write([toNamed(out, `${plots[0].svg}\n`)]);
  if (json) printJson({ plots });
  else if (out === undefined) process.stdout.write(`${plots[0].svg}\n`);
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description(command.summary())
    .argument("<file>", "the model")
    .argument("[line...]", "what to draw, as in a plot line (default: the model's own plot lines)")
    .option("--out <path>", "an .svg file, or a folder for several plots (default: standard output)")
    .action((file, words, flags) => run(files, file, words, flags));
  withExamples(command, [
    'plot seir.model "S, I until 200" --out time.svg',
    'plot seir.model "I against S until 200 for I(0) = 1, 10, 100" --out phase.svg',
    'plot seir.model "I until 200 for scenarios on log y" --out scenarios.svg',
    'plot seir.model "R0 against beta in [0, 1]" --out r0.svg',
    'plot seir.model "R0 against beta in [0, 1], gamma in [0.1, 1]" --out map.svg',
    'plot seir.model "prcc(R0) samples 5000" --out prcc.svg',
    'plot seir.model "equilibria(I) against beta in [0, 1]" --out bifurcation.svg',
    "plot seir.model --out figures",
  ]);
}
