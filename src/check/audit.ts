import type { Place } from "../model/error.ts";
import type { DocumentTree, MathNode } from "../read/document/tree.ts";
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
  /** For a paper: its text, which all its audits share. */
  readonly text?: CheckedText;
}

/** A system of equations as it stands in a text. */
export interface CheckedSystem {
  readonly number: number;
  readonly states: readonly string[];
  readonly equations: readonly { readonly formula: MathNode; readonly place: Place }[];
  /** Why it could not be read. */
  readonly unread?: string;
  readonly doubts: readonly string[];
}

export interface CheckedText {
  readonly file: string;
  readonly document: DocumentTree;
  readonly systems: readonly CheckedSystem[];
  /** The mathematics that states something, as a lone symbol does not. */
  readonly stated: ReadonlySet<MathNode>;
  readonly warnings: readonly string[];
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
