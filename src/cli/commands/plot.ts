import { basename, extname, join } from "node:path";
import { plot } from "../../library/plot.ts";
import { InputError } from "../../model/error.ts";
import { writeAtomically } from "../files.ts";
import type { ModelFlags } from "../flags.ts";
import { loadModel, settingsOf } from "../input.ts";
import { warn } from "../results.ts";

export async function plotCommand(
  file: string,
  words: readonly string[],
  flags: ModelFlags & { out?: string },
): Promise<void> {
  const { out, json } = flags;
  const model = await loadModel(file, { system: flags.system });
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
  plots.forEach(({ svg, warnings }, i) => {
    warn(warnings);
    const target = isFolder ? join(out, `${basename(file, extname(file))}-${i + 1}.svg`) : out;
    if (target !== undefined) writeAtomically(target, `${svg}\n`);
    if (isFolder) console.error(`wrote ${target}`);
  });
  if (json) process.stdout.write(`${JSON.stringify({ plots })}\n`);
  else if (out === undefined) process.stdout.write(`${plots[0].svg}\n`);
}
