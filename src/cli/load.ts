// Reads a command's input, of whatever kind, under its flags. Each reader is loaded only for a file that needs it.
import { existsSync, statSync } from "node:fs";
import type { Audit } from "../check/audit.ts";
import { InputError } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import type { Paper } from "../paper/paper.ts";
import { isXml } from "../read/decode.ts";
import { explainEnding, paperFormat } from "../read/document/format.ts";
import { needsLatex, noEquation, readModelFile } from "../read/model-file/model-file.ts";
import { withWrittenSettings } from "../read/model-file/settings.ts";
import type { Files } from "./files/files.ts";
import { filesBeside } from "./files/included.ts";
import { settingsOf, systemNumber, type ModelFlags } from "./flags.ts";
import { warn } from "./terminal.ts";
import { calibratedBy } from "../read/model-file/uncertain.ts";
import { refuseOpenFunction } from "../model/open-function.ts";

/** What applies --scenario and --set. The analysis of R0 is loaded only where R0 is to set a rate. */
async function settler(flags: ModelFlags, model?: Model): Promise<(model: Model) => Model> {
  const set = settingsOf(flags);
  const solves = model?.calibration !== undefined || Object.keys(set).some(calibratedBy);
  const apply = solves ? (await import("../library/models/calibrated.ts")).withSolvedSettings : withWrittenSettings;
  return (unsettled) => apply(unsettled, { set, scenario: flags.scenario }, "--set");
}

const underFlags = async (model: Model, flags: ModelFlags): Promise<Model> => (await settler(flags, model))(model);

function isFolder(file: string): boolean {
  try {
    return statSync(file).isDirectory();
  } catch {
    return false; // Reading it will say what is wrong.
  }
}

const isPaper = (file: string): boolean => paperFormat(file) !== undefined || isFolder(file);

async function loadPaper(files: Files, file: string): Promise<Paper> {
  const { readPaper } = await import("../paper/paper.ts");
  if (!isFolder(file) && paperFormat(file) !== "archive") {
    const source = files.read(file);
    return readPaper(source, filesBeside(files, source));
  }
  const { openProject } = await import("../read/document/project.ts");
  const { archiveProject, folderProject } = await import("./files/project.ts");
  const { source, include, warnings } = openProject((isFolder(file) ? folderProject : archiveProject)(files, file));
  warn(warnings);
  return readPaper(source, include);
}

async function modelOfPaper(files: Files, file: string, flags: ModelFlags): Promise<Model> {
  const { chosenModel } = await import("../paper/paper.ts");
  const paper = await loadPaper(files, file);
  const model = chosenModel(paper, systemNumber(flags));
  refuseOpenFunction(model);
  return model;
}

async function readOnlyModel(files: Files, file: string, { system = "1" }: ModelFlags): Promise<Model> {
  const source = files.read(file);
  if (system !== "1")
    throw new InputError(`there is no system ${system}: this file holds one model`, { file: source.name });
  if (isXml(source)) return (await import("../read/sbml/model.ts")).readSbml(source);
  const latex = needsLatex(source) ? (await import("../read/latex/formula.ts")).readLatex : undefined;
  return readModelFile(source, { latex, include: filesBeside(files, source, "model") });
}

async function onlyModelOf(files: Files, file: string, flags: ModelFlags): Promise<Model> {
  try {
    return await readOnlyModel(files, file, flags);
  } catch (error) {
    throw existsSync(file) ? explainEnding(error, file) : error;
  }
}

/** The model in a file, which must have equations. Its warnings go to standard error.
 * With `isSettledLater` the caller applies the settings, and a rate that R0 sets is not solved for yet. */
export async function loadModel(
  files: Files,
  file: string,
  flags: ModelFlags & { isSettledLater?: boolean } = {},
): Promise<Model> {
  const model = await (isPaper(file) ? modelOfPaper(files, file, flags) : onlyModelOf(files, file, flags));
  if (model.states.length === 0) throw noEquation(file);
  warn(model.warnings);
  return flags.isSettledLater ? model : underFlags(model, flags);
}

async function auditChosenSystem(paper: Paper, flags: ModelFlags): Promise<Audit> {
  const { auditSystem } = await import("../paper/claims/claims.ts");
  return auditSystem(paper, systemNumber(flags), await settler(flags));
}

/** As `loadModel`, but a paper's claims about the system become `check` lines. */
export async function loadModelWithClaims(files: Files, file: string, flags: ModelFlags): Promise<Model> {
  if (!isPaper(file)) return loadModel(files, file, flags);
  const { withCheckLines } = await import("../paper/claims/lines.ts");
  const audit = await auditChosenSystem(await loadPaper(files, file), flags);
  warn(new Set(audit.model.warnings));
  return withCheckLines(audit);
}

/** The findings on a file's claims. Those of a paper are on all its systems, unless the flags name one or give values. */
export async function loadAudits(files: Files, file: string, flags: ModelFlags): Promise<Audit[]> {
  if (!isPaper(file)) {
    const { auditOf } = await import("../check/audit.ts");
    const model = await onlyModelOf(files, file, flags);
    warn(model.warnings);
    const audit = await auditOf(await underFlags(model, flags));
    return audit.findings.length > 0 ? [audit] : [];
  }
  const { auditPaper } = await import("../paper/claims/claims.ts");
  const paper = await loadPaper(files, file);
  const isOneSystem = [flags.system, flags.set, flags.scenario].some((flag) => flag !== undefined);
  const audits = isOneSystem ? [await auditChosenSystem(paper, flags)] : await auditPaper(paper);
  warn(new Set([...paper.warnings, ...audits.flatMap(({ model }) => model.warnings)]));
  return (await import("../paper/checked.ts")).withText(paper, audits);
}
