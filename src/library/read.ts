import type { Model } from "../model/model.ts";
import { decodeSource } from "../read/decode.ts";
import { readLatex } from "../read/latex/formula.ts";
import { readModelFile } from "../read/model-file.ts";
import { withSettings, type Settings } from "./settings.ts";

export interface ReadOptions extends Settings {
  /** What messages call the text. */
  readonly file?: string;
}

/** Reads a model from a text, or from the bytes of a file. Throws `InputError` where it cannot. */
export function readModel(text: string | Uint8Array, options: ReadOptions = {}): Model {
  return withSettings(readModelFile(decodeSource(text, options.file ?? "model"), { latex: readLatex }), options);
}
