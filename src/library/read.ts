import type { Model } from "../model/model.ts";
import { decodeSource, isXml } from "../read/decode.ts";
import { readLatex } from "../read/latex/formula.ts";
import { readModelFile } from "../read/model-file.ts";
import { readSbml } from "../read/sbml/model.ts";
import { withSettings, type Settings } from "./settings.ts";

export interface ReadOptions extends Settings {
  /** What messages call the text. */
  readonly file?: string;
}

/** Reads a model file or SBML, from its text or its bytes. Throws `InputError` where it cannot. */
export function readModel(text: string | Uint8Array, options: ReadOptions = {}): Model {
  const source = decodeSource(text, options.file ?? "model");
  return withSettings(isXml(source) ? readSbml(source) : readModelFile(source, { latex: readLatex }), options);
}
