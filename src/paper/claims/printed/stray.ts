// A symbol that a text prints once and never explains, as a `v` among the `\nu`.
import { readPrintedName } from "../../../read/latex/name.ts";
import { mapInside, type Tokens } from "../../../read/latex/tokens.ts";
import type { Paper } from "../../paper.ts";
import type { Chain } from "../../systems/chains.ts";
import type { ChainRange } from "../../systems/definitions.ts";
import { wordsRound } from "./words.ts";

function hasName(tokens: Tokens, name: string): boolean {
  let isFound = tokens.some((_, at) => readPrintedName(tokens, at)?.name === name);
  const search = (inner: Tokens): Tokens => {
    isFound ||= hasName(inner, name);
    return inner;
  };
  for (const token of tokens) if (token.kind !== "scripts") mapInside(token, search);
  return isFound;
}

/** Whether a name stands in this chain alone: not in its paragraph's words, its stretch, or the text before the systems. */
export function isStray(paper: Paper, { start, end }: ChainRange, chain: Chain, name: string): boolean {
  const inForce = [...paper.chains.slice(0, paper.passages[0].start), ...paper.chains.slice(start, end)];
  const printed = (one: Chain): Chain => one.instance?.origin ?? one;
  const others = inForce.filter((other) => printed(other) !== printed(chain));
  const words = wordsRound(chain).paragraph.split(/[^\p{L}\d_]+/u);
  return !words.includes(name) && !others.some(({ sides }) => sides.some((side) => hasName(side, name)));
}
