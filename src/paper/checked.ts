// The findings on a document, joined to its text for the reports.
import type { Audit, CheckedText } from "../check/audit.ts";
import { InputError } from "../model/error.ts";
import { noSystem, type Paper } from "./paper.ts";

/** The audits with the text that they are about. Refuses a document in which there is neither a system nor a claim. */
export function withText(paper: Paper, audits: readonly Audit[]): Audit[] {
  if (paper.systems.length === 0 && audits.every(({ findings }) => findings.length === 0)) throw noSystem(paper);
  const systems = paper.systems.map(({ number, states, chains, model, doubts }) => ({
    number,
    states,
    equations: chains.map(({ piece, place }) => ({ formula: piece, place })),
    unread: model instanceof InputError ? model.reason : undefined,
    doubts,
  }));
  const stated = paper.chains.filter(({ relations, error }) => relations.length > 0 || error !== undefined);
  const { file, document, warnings } = paper;
  const text: CheckedText = { file, document, warnings, systems, stated: new Set(stated.map(({ piece }) => piece)) };
  return audits.map((audit) => ({ ...audit, text }));
}
