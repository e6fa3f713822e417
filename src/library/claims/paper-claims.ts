import type { Audit } from "../../check/audit.ts";
import { auditPaper, auditSystem } from "../../paper/claims/claims.ts";
import { withText } from "../../paper/checked.ts";
import { withCheckLines } from "../../paper/claims/lines.ts";
import type { Paper } from "../../paper/paper.ts";
import { checkResult, type CheckResult } from "./check.ts";
import { convert, type Conversion } from "../models/convert.ts";
import { paperOf, type Content } from "../models/paper.ts";
import type { ReadOptions } from "../models/read.ts";
import { withSettings } from "../models/settings.ts";

const oneSystem = (paper: Paper, options: ReadOptions): Promise<Audit> =>
  auditSystem(paper, options.system, (model) => withSettings(model, options));

/** Finds and decides the claims of a paper. It is LaTeX unless `file` has another ending. Throws `InputError` where it has nothing to check. */
export async function checkPaper(
  text: Content,
  options: ReadOptions & { readonly html?: boolean } = {},
): Promise<CheckResult> {
  const paper = paperOf(text, options);
  const isOne = [options.system, options.set, options.scenario].some((option) => option !== undefined);
  const audits = withText(paper, isOne ? [await oneSystem(paper, options)] : await auditPaper(paper));
  if (!options.html) return checkResult(audits);
  const { outlinesOf } = await import("../../report/check/paper/outline.ts");
  const { documentPage } = await import("../../report/check/paper/page.ts");
  const [outline] = outlinesOf(audits);
  const systems = outline.systems.map(({ number, name, states, unread }) => ({ number, name, states, unread }));
  return { ...checkResult(audits), html: documentPage(outline), systems };
}

/** Writes one system of a paper as a model file, with the claims about it as `check` lines. */
export async function convertPaper(text: Content, options: ReadOptions = {}): Promise<Conversion> {
  return convert(withCheckLines(await oneSystem(paperOf(text, options), options)));
}
