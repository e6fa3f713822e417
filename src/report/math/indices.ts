// The LaTeX of labels, and of a symbol with further subscripts.
import { isWholeNumber } from "../../model/indices/labels.ts";
import { isName } from "../../model/names.ts";
import { isLetter, symbolToLatex } from "./symbol.ts";

/** A label in a subscript. Characters that TeX and KaTeX do not both set as they are become a full stop. */
export function labelToLatex(label: string): string {
  if (isWholeNumber(label)) return label;
  if (isName(label) && isLetter(label)) return symbolToLatex(label);
  const signs: Readonly<Record<string, string>> = {
    "<": "}{<}\\text{",
    ">": "}{>}\\text{",
    _: "\\_",
    "%": "\\%",
    "&": "\\&",
  };
  const text = label
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^A-Za-z\d +\-–.,/()]/gu, (character) => signs[character] ?? ".")
    .replace(/(?<=\d)-(?=\d)|–/g, "--");
  return `\\text{${text}}`;
}

/** `base` with subscripts, after any that it has: β₁ with a is β with the subscript 1,a. Single letters need no commas. */
export function withSubscripts(base: string, subscripts: readonly string[]): string {
  const own = subscripts.join(subscripts.every((one) => /^[a-z]$/.test(one)) ? "" : ",");
  const [, stem, earlier, raised = ""] = /^([^_^]+)_\{((?:[^{}]|\{[^{}]*\})*)\}(\^\{[^_]*\})?$/.exec(base) ?? [];
  if (stem !== undefined) return `${stem}_{${earlier},${own}}${raised}`;
  return /(?<!\\)_/.test(base) ? `{${base}}_{${own}}` : `${base}_{${own}}`;
}
