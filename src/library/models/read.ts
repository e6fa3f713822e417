import type { Model } from "../../model/model.ts";
import { decodeSource, isXml } from "../../read/decode.ts";
import { readLatex } from "../../read/latex/formula.ts";
import { readModelFile } from "../../read/model-file/model-file.ts";
import { explainEnding, paperFormat } from "../../read/document/format.ts";
import { chosenModel } from "../../paper/paper.ts";
import { readSbml } from "../../read/sbml/model.ts";
import { includedSources, isOneFile, paperOf, type Content, type PaperOptions } from "./paper.ts";
import { withSettings, type Settings } from "./settings.ts";

export interface ReadOptions extends Settings, PaperOptions {}

function onlyModel(content: string | Uint8Array, options: PaperOptions): Model {
  const { file = "model" } = options;
  const doubts: string[] = [];
  try {
    const source = decodeSource(content, file, doubts);
    const include = options.include && includedSources(options);
    const model = isXml(source) ? readSbml(source) : readModelFile(source, { latex: readLatex, include });
    return { ...model, warnings: [...doubts, ...model.warnings] };
  } catch (error) {
    throw explainEnding(error, file);
  }
}

/** Reads a model file, SBML or a document, from its text, its bytes or its files. Throws `InputError` where it cannot. */
export function readModel(text: Content, options: ReadOptions = {}): Model {
  if (isOneFile(text) && !paperFormat(options.file ?? "")) return withSettings(onlyModel(text, options), options);
  const paper = paperOf(text, options);
  return withSettings(chosenModel(paper, options.system), options);
}
