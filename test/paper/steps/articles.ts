// Full-length articles without an error, and ways to change them.
import { readFileSync } from "node:fs";
import type { Finding } from "../../../src/check/finding.js";
import { paperOf } from "../../../src/library/models/paper.js";
import { auditPaper } from "../../../src/paper/claims/claims.js";

export const ARTICLES = ["waning.tex", "brote.md", "inang.tex"];

export const article = (file: string): string => readFileSync(new URL(`articles/${file}`, import.meta.url), "utf8");

export async function findingsIn(text: string, file: string): Promise<Finding[]> {
  const audits = await auditPaper(paperOf(text, { file }));
  return audits.flatMap(({ findings }) => findings).sort((a, b) => a.claim.line - b.claim.line);
}

export interface Mutation {
  readonly at: number;
  readonly from: string;
  readonly to: string;
}

const GREEK =
  /\\(?:alpha|beta|gamma|delta|kappa|mu|nu|phi|rho|sigma|tau|theta|omega|eta|Lambda)(?![a-zA-Z])(?!\s*[_^])/g;
/** A sign between terms. That before a root is spared, since the other sign gives the other root. */
const SIGN = /(?<=[\w})\]*] ?)[-+](?! ?\\sqrt)/g;
/** A digit that is no index, no label and no bound of a control. */
const DIGIT = /(?<![_^\d]|[_^]\{[\w,]*|\\\{)[1-8](?![\w,])/g;

/** The changes of one token between two offsets: a sign, a digit, or a parameter for another of the text's. */
export function mutationsOf(text: string, start: number, end: number): Mutation[] {
  const part = text.slice(start, end);
  const names = [...new Set(text.match(GREEK))];
  const found = (pattern: RegExp, change: (token: string) => string): Mutation[] =>
    Array.from(part.matchAll(pattern), (match) => ({ at: start + match.index, from: match[0], to: change(match[0]) }));
  return [
    ...found(SIGN, (sign) => (sign === "+" ? "-" : "+")),
    ...found(DIGIT, (digit) => `${Number(digit) + 1}`),
    ...found(GREEK, (name) => names[(names.indexOf(name) + 1) % names.length]),
  ].filter(({ from, to }) => from !== to);
}

export const mutated = (text: string, { at, from, to }: Mutation): string =>
  text.slice(0, at) + to + text.slice(at + from.length);
