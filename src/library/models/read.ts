import type { Source } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { decodeSource, isXml } from "../../read/decode.ts";
import { readLatex } from "../../read/latex/formula.ts";
import { readModelFile } from "../../read/model-file/model-file.ts";
import { paperFormat } from "../../read/document/format.ts";
import { chooseSystem, modelOf } from "../../paper/paper.ts";
import { readSbml } from "../../read/sbml/model.ts";
import { includedSources, paperOf, type PaperOptions } from "./paper.ts";
import { withSettings, type Settings } from "./settings.ts";

export interface ReadOptions extends Settings, PaperOptions {
  /** What messages call the text. A name that ends in .tex or .md makes it a paper. */
  readonly file?: string;
}

function modelIn(source: Source, options: PaperOptions): Model {
  if (paperFormat(source.name)) {
    const paper = paperOf(source, options);
    return modelOf(paper, chooseSystem(paper, options.system));
  }
  if (isXml(source)) return readSbml(source);
  return readModelFile(source, { latex: readLatex, include: options.include && includedSources(options) });
}

/** Reads a model file, SBML or a paper, from its text or its bytes. Throws `InputError` where it cannot. */
export function readModel(text: string | Uint8Array, options: ReadOptions = {}): Model {
  const doubts: string[] = [];
  const model = modelIn(decodeSource(text, options.file ?? "model", doubts), options);
  return withSettings({ ...model, warnings: [...doubts, ...model.warnings] }, options);
}
