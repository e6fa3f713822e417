import { exportCode } from "../../library/compile.ts";
import { assertWritable, writeAtomically } from "../files.ts";
import type { ModelFlags } from "../flags.ts";
import { loadModel } from "../input.ts";

export interface CompileFlags extends ModelFlags {
  readonly out: string;
}

export async function compileCommand(file: string, flags: CompileFlags): Promise<void> {
  const model = await loadModel(file, flags);
  const texts = exportCode(model, flags.out);
  const files = Object.keys(texts);
  files.forEach(assertWritable);
  for (const name of files) writeAtomically(name, texts[name]);
  if (flags.json) console.log(JSON.stringify({ files }));
  else console.error(`wrote ${files.join(" and ")}`);
}
