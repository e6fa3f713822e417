import { readdirSync, statSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { auditOf, type Audit } from "../../check/audit.ts";
import { checkResult } from "../../library/check.ts";
import { InputError } from "../../model/error.ts";
import { paperFormat } from "../../read/document/format.ts";
import { checkSummary } from "../../report/check/summary.ts";
import { fileError, writeAtomically } from "../files.ts";
import type { ModelFlags } from "../flags.ts";
import { loadModel } from "../input.ts";

export interface CheckFlags extends ModelFlags {
  readonly out?: string;
  readonly title?: string;
}

/** The file itself, or a folder's model files at any depth, in the order of their names. */
function filesAt(path: string): string[] {
  let names: string[];
  try {
    if (!statSync(path).isDirectory()) return [path];
    names = readdirSync(path, { withFileTypes: true })
      .filter((entry) =>
        entry.isDirectory() ? !/^(\.|node_modules$)/.test(entry.name) : entry.name.endsWith(".model"),
      )
      .map(({ name }) => name);
  } catch (error) {
    throw fileError("read", path, error);
  }
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

async function writeReport(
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
  const isFile = paths.length === 1 && audits[0].model.file === path;
  const name = isFile ? `${basename(path, extname(path))}-audit` : "audit";
  const subject = isFile
    ? (audits[0].model.title ?? basename(path))
    : paths.map((x) => basename(resolve(x))).join(", ");
  const document = auditDocument(audits, title ?? `Audit of ${subject}`);
  const views = [
    [".tex", renderLatex(document)],
    [".html", await renderHtml(document)],
  ];
  for (const [extension, content] of views) {
    writeAtomically(join(folder, name + extension), content);
    console.error(`wrote ${join(folder, name + extension)}`);
  }
}

export async function checkCommand(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const audits: Audit[] = [];
  for (const file of new Set(paths.flatMap(filesAt))) {
    if (paperFormat(file)) {
      audits.push(...(await (await import("../paper-claims.ts")).paperAudits(file, flags)));
      continue;
    }
    const audit = await auditOf(await loadModel(file, flags, { needsEquations: false }));
    if (audit.findings.length > 0) audits.push(audit);
  }
  if (audits.length === 0) {
    throw new InputError("there is no claim to check", {
      file: paths.join(", "),
      hint: 'add a line such as check "R0": @R0 = beta/gamma',
    });
  }
  if (flags.out !== undefined) await writeReport(audits, paths, flags.out, flags.title);
  const result = checkResult(audits);
  process.exitCode = result.passed ? 0 : 1;
  process.stdout.write(flags.json ? `${JSON.stringify(result, null, 2)}\n` : checkSummary(audits));
}
