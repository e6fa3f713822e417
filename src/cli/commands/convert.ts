import { extname } from "node:path";
import { convert, type ConvertOptions } from "../../library/convert.ts";
import { InputError } from "../../model/error.ts";
import { paperFormat } from "../../read/document/format.ts";
import { writeAtomically } from "../files.ts";
import type { ModelFlags } from "../flags.ts";
import { loadModel } from "../input.ts";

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

export async function convertCommand(file: string, flags: ConvertFlags): Promise<void> {
  const to = formatOf(flags);
  const hasClaims = paperFormat(file) !== undefined && to !== "sbml";
  const model = hasClaims ? (await import("../paper-claims.ts")).modelWithClaims(file, flags) : loadModel(file, flags);
  const conversion = convert(await model, { to });
  if (flags.out !== undefined) {
    writeAtomically(flags.out, conversion.text);
    console.error(`wrote ${flags.out}`);
  }
  if (flags.json) console.log(JSON.stringify(conversion, null, 2));
  else if (flags.out === undefined) process.stdout.write(conversion.text);
}
