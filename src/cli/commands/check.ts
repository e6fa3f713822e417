import { readdirSync, statSync, type Dirent } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import type { Command } from "commander";
import type { Audit } from "../../check/audit.ts";
import { checkResult } from "../../library/claims/check.ts";
import { InputError } from "../../model/error.ts";
import { paperFormat } from "../../read/document/format.ts";
import { checkSummary, terminalText } from "../../report/check/summary.ts";
import { writeDocuments } from "../files/documents.ts";
import { onFile } from "../files/errors.ts";
import type { Files } from "../files/files.ts";
import { STATUS } from "../failure.ts";
import { withExamples, withModelFlags, type ModelFlags } from "../flags.ts";
import { loadAudits } from "../load.ts";
import { printJson } from "../terminal.ts";

interface CheckFlags extends ModelFlags {
  readonly out?: string;
  readonly title?: string;
  readonly all?: boolean;
}

/** The file itself, or a folder's model files at any depth, in the order of their names. */
function filesAt(path: string): string[] {
  const isWanted = (entry: Dirent): boolean => {
    if (!entry.isDirectory()) return entry.name.endsWith(".model");
    return !entry.name.startsWith(".") && entry.name !== "node_modules";
  };
  if (!onFile("read", path, () => statSync(path)).isDirectory()) return [path];
  const entries = onFile("read", path, () => readdirSync(path, { withFileTypes: true }));
  const names = entries.filter(isWanted).map(({ name }) => name);
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

/** A folder without model files stands for the document in it, if there is one. */
async function inputsAt(files: Files, path: string): Promise<string[]> {
  const models = filesAt(path);
  if (models.length > 0) return models;
  const { folderProject } = await import("../files/project.ts");
  return folderProject(files, path).paths.some(paperFormat) ? [path] : [];
}

async function writeReport(
  files: Files,
  audits: readonly Audit[],
  paths: readonly string[],
  folder: string,
  title?: string,
): Promise<void> {
  const [{ auditDocument }, { renderLatex }, { renderHtml }] = await Promise.all([
    import("../../report/check/document.ts"),
    import("../../report/latex/document.ts"),
    import("../../report/html/document.ts"),
  ]);
  const [path] = paths;
  const { outlinesOf } = await import("../../report/check/paper/outline.ts");
  const [outline] = audits.every(({ text }) => text === audits[0].text) ? outlinesOf(audits) : [];
  const isFile = paths.length === 1 && (outline !== undefined || audits[0].model.file === path);
  const name = isFile ? `${basename(resolve(path), extname(path))}-audit` : "audit";
  const subject = isFile
    ? (audits[0].model.title ?? basename(path))
    : paths.map((x) => basename(resolve(x))).join(", ");
  const document = auditDocument(audits, title ?? `Audit of ${subject}`);
  const stem = join(folder, name);
  const html = outline
    ? (await import("../../report/check/paper/page.ts")).documentPage(outline, title)
    : await renderHtml(document);
  writeDocuments(files, stem, { tex: renderLatex(document), html, fragments: {} });
  console.error(`wrote ${stem}.tex\nwrote ${stem}.html`);
}

/** The findings on each document, and then those on the model files. */
async function summary(audits: readonly Audit[], listsAll: boolean): Promise<string> {
  const ofModels = audits.filter(({ text }) => !text);
  if (ofModels.length === audits.length) return checkSummary(audits);
  const { outlinesOf } = await import("../../report/check/paper/outline.ts");
  const { documentLines } = await import("../../report/check/paper/terminal.ts");
  const parts = outlinesOf(audits).map((outline) => terminalText(documentLines(outline, listsAll)));
  return [...parts, ...(ofModels.length > 0 ? [checkSummary(ofModels)] : [])].join("\n");
}

async function run(files: Files, paths: readonly string[], flags: CheckFlags): Promise<void> {
  const audits: Audit[] = [];
  const inputs = await Promise.all(paths.map((path) => inputsAt(files, path)));
  for (const file of new Set(inputs.flat())) audits.push(...(await loadAudits(files, file, flags)));
  if (audits.length === 0) {
    throw new InputError("there is no claim to check", {
      file: paths.join(", "),
      hint: 'add a line such as check "R0": @R0 = beta/gamma',
    });
  }
  if (flags.out !== undefined) await writeReport(files, audits, paths, flags.out, flags.title);
  const result = checkResult(audits);
  process.exitCode = result.passed ? STATUS.done : STATUS.claimFails;
  if (flags.json) printJson(result, 2);
  else process.stdout.write(await summary(audits, flags.all === true));
}

export function define(command: Command, files: Files): void {
  withModelFlags(command)
    .description(
      "Decides each claim, and for one that fails gives the right formula, a counterexample and the likely slip.",
    )
    .argument(
      "<files...>",
      "model files with check lines, folders of them, or a document: its main file, folder or .zip",
    )
    .option("--all", "list every claim of a document, and not only its errors")
    .option("--out <folder>", "write one audit report there, in LaTeX and HTML")
    .option("--title <text>", "the title of that report")
    .action((paths, flags) => run(files, paths, flags));
  withExamples(command, [
    "check seir.model",
    "check paper.tex --all",
    "check overleaf.zip --out report",
    "check derivations/romero-2021 --out report",
  ]);
  command.addHelpText(
    "after",
    `
The exit status is 1 if a claim fails that is not marked "expect fails", or if a verdict is not the expected one.`,
  );
}
