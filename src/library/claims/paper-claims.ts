import type { Audit } from "../../check/audit.ts";
import { auditPaper, auditSystem } from "../../paper/claims/claims.ts";
import { withCheckLines } from "../../paper/claims/lines.ts";
import type { Paper } from "../../paper/paper.ts";
import { checkResult, type CheckResult } from "./check.ts";
import { convert, type Conversion } from "../models/convert.ts";
import { paperOf, type Content } from "../models/paper.ts";
import type { ReadOptions } from "../models/read.ts";
import { withSettings } from "../models/settings.ts";

const oneSystem = (paper: Paper, options: ReadOptions): Promise<Audit> =>
  auditSystem(paper, options.system, (model) => withSettings(model, options));

/** Finds and decides the claims of a paper. It is LaTeX unless `file` ends in .md. Throws `InputError` where it has no system. */
export async function checkPaper(text: Content, options: ReadOptions = {}): Promise<CheckResult> {
  const paper = paperOf(text, options);
  const isOne = [options.system, options.set, options.scenario].some((option) => option !== undefined);
  return checkResult(isOne ? [await oneSystem(paper, options)] : await auditPaper(paper));
}

/** Writes one system of a paper as a model file, with the claims about it as `check` lines. */
export async function convertPaper(text: Content, options: ReadOptions = {}): Promise<Conversion> {
  return convert(withCheckLines(await oneSystem(paperOf(text, options), options)));
}
