import { closeSync, openSync, readSync } from "node:fs";
import { InputError, type Source } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { withSettings } from "../model/settings.ts";
import { checkFileSize, decodeSource, isXml } from "../read/decode.ts";
import { needsLatex, noEquation, readModelFile } from "../read/model-file/model-file.ts";
import { paperFormat } from "../read/document/format.ts";
import { readSetting } from "../read/model-file/settings.ts";
import { fileError, protect } from "./files.ts";
import type { ModelFlags } from "./flags.ts";

/** Reads in pieces, so that a pipe works, and an endless or huge file is refused at the limit. */
function readBytes(file: string): Uint8Array {
  const pieces: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let total = 0; ; checkFileSize(total, file)) {
      const piece = Buffer.allocUnsafe(1 << 16);
      const length = readSync(descriptor, piece);
      if (!length) return Buffer.concat(pieces);
      pieces.push(Buffer.from(piece.subarray(0, length)));
      total += length;
    }
  } catch (error) {
    throw error instanceof InputError ? error : fileError("read", file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The text of a file, however it was saved. From then on the file is never written over. */
export function loadSource(file: string): Source {
  protect(file);
  const warnings: string[] = [];
  const source = decodeSource(readBytes(file), file, warnings);
  for (const warning of warnings) console.error(`warning: ${warning}`);
  return source;
}

/** The formulas that --set gives, by name. */
export function settingsOf({ set = [] }: Pick<ModelFlags, "set">): Record<string, string> {
  const entries = set.map((setting) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!name) throw new InputError(`--set ${setting} is not of the form name=value`, { hint: "write --set beta=0.3" });
    return [name.trim(), value];
  });
  return Object.fromEntries(entries);
}

/** The model with --scenario and --set applied. */
export function withFlags(model: Model, flags: ModelFlags): Model {
  const set = Object.entries(settingsOf(flags)).map(([name, value]) => [
    name,
    readSetting(model, name, value, "--set"),
  ]);
  return withSettings(model, { set: Object.fromEntries(set), scenario: flags.scenario });
}

async function readAnyModel(source: Source, flags: ModelFlags): Promise<Model> {
  if (paperFormat(source.name)) {
    const [{ paperIn, systemNumber }, { chooseSystem, modelOf }] = await Promise.all([
      import("./paper.ts"),
      import("../paper/paper.ts"),
    ]);
    const paper = paperIn(source, loadSource);
    return modelOf(paper, chooseSystem(paper, systemNumber(flags.system)));
  }
  if (flags.system !== undefined && flags.system !== "1") {
    throw new InputError(`there is no system ${flags.system}: this file holds one model`, { file: source.name });
  }
  if (isXml(source)) return (await import("../read/sbml/model.ts")).readSbml(source);
  const latex = needsLatex(source) ? (await import("../read/latex/formula.ts")).readLatex : undefined;
  return readModelFile(source, { latex });
}

/** The model in a file of any kind, under the flags. Its warnings go to standard error. */
export async function loadModel(file: string, flags: ModelFlags = {}, { needsEquations = true } = {}): Promise<Model> {
  const model = await readAnyModel(loadSource(file), flags);
  if (needsEquations && !model.states.length) throw noEquation(file);
  for (const warning of model.warnings) console.error(`warning: ${warning}`);
  return withFlags(model, flags);
}
