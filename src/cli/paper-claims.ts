import type { Audit } from "../check/audit.ts";
import { auditPaper, auditSystem } from "../paper/claims/claims.ts";
import { withCheckLines } from "../paper/claims/lines.ts";
import type { Model } from "../model/model.ts";
import type { ModelFlags } from "./flags.ts";
import { loadSource, withFlags } from "./input.ts";
import { paperIn, systemNumber } from "./paper.ts";

function warn(warnings: readonly string[]): void {
  for (const warning of new Set(warnings)) console.error(`warning: ${warning}`);
}

/** The findings on a paper: on all its systems, unless the flags name one or give it values. */
export async function paperAudits(file: string, flags: ModelFlags): Promise<Audit[]> {
  const paper = paperIn(loadSource(file), loadSource);
  const isOne = [flags.system, flags.set, flags.scenario].some((flag) => flag !== undefined);
  const adjust = (model: Model): Model => withFlags(model, flags);
  const audits = isOne ? [await auditSystem(paper, systemNumber(flags.system), adjust)] : await auditPaper(paper);
  warn([...paper.warnings, ...audits.flatMap(({ model }) => model.warnings)]);
  return audits;
}

/** One system of a paper, with the claims about it as `check` lines. */
export async function modelWithClaims(file: string, flags: ModelFlags): Promise<Model> {
  const paper = paperIn(loadSource(file), loadSource);
  const audit = await auditSystem(paper, systemNumber(flags.system), (model) => withFlags(model, flags));
  warn(audit.model.warnings);
  return withCheckLines(audit);
}
