import type { Model } from "../model/model.ts";
import { checkClaims } from "./engine.ts";
import type { Finding } from "./finding.ts";
import { readCheckLines } from "./read/lines.ts";

/** The findings on one file. */
export interface Audit {
  readonly model: Model;
  readonly findings: readonly Finding[];
  /** The LaTeX of names, as the model and the claims write them. */
  readonly spellings: ReadonlyMap<string, string>;
}

/** Reads and decides the claims that come with a model. */
export async function auditOf(model: Model): Promise<Audit> {
  const { claims, spellings } = await readCheckLines(model);
  return { model, spellings, findings: await checkClaims(model, claims) };
}
