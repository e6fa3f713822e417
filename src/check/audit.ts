import type { Model } from "../model/model.ts";
import { checkClaims } from "./engine.ts";
import type { Finding } from "./finding.ts";
import { readCheckLines } from "./language/lines.ts";

/** The findings on one file. */
export interface Audit {
  readonly model: Model;
  readonly findings: readonly Finding[];
  /** The LaTeX of names, as the model and the claims write them. */
  readonly spellings: ReadonlyMap<string, string>;
  /** For one system of a paper: its number and line, and the count of the whole paper's formulas. */
  readonly paper?: { readonly system: number; readonly line: number; readonly formulas: FormulaCount };
}

/** What became of a paper's formulas. Those that were read are in a system, or checked, or passed over. */
export interface FormulaCount {
  readonly read: number;
  readonly inSystems: number;
  readonly checked: number;
  readonly passedOver: number;
}

/** Reads and decides the claims that come with a model. */
export async function auditOf(model: Model): Promise<Audit> {
  const { claims, spellings } = await readCheckLines(model);
  return { model, spellings, findings: await checkClaims(model, claims) };
}
