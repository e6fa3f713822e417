// Chains of stages, as in E_i' = mσ E_{i-1} − mσ E_i, whose index may be raised and whose length m is also a factor.
import { mapInside, outline, runsIn, type Token, type Tokens } from "../../../read/latex/tokens.ts";
import type { Chain } from "../chains.ts";
import { letterIn } from "./instances.ts";

/** The letter of `E` and of `\bar{E}`. */
export const stemIn = (token: Token | undefined): string =>
  token?.kind === "accent" && token.body.length === 1 ? letterIn(token.body[0]) : letterIn(token);

/** The scripts of one kind in some formulas, each with the letter that it stands on. */
export function scriptsIn(sides: readonly Tokens[], kind: "sub" | "sup"): { stem: string; script: string }[] {
  return sides.flatMap(runsIn).flatMap((run) =>
    run.flatMap((token, at) => {
      const script = token.kind === "scripts" ? token[kind] : undefined;
      return script && stemIn(run[at - 1]) ? { stem: stemIn(run[at - 1]), script: outline(script) } : [];
    }),
  );
}

const withoutBrackets = (script: string): string => script.replace(/^\((.*)\)$/, "$1");

/** The letters that have a raised i under a derivative on the left, and a raised i − 1 on the right. */
function raisedStems({ sides: [left, ...others] }: Chain): string[] {
  if (others.length === 0 || !/d ?t|'|\\dot\{/.test(outline(left))) return [];
  const raised = (sides: readonly Tokens[]): string[] =>
    scriptsIn(sides, "sup").map(({ stem, script }) => `${stem} ${withoutBrackets(script)}`);
  return raised([left]).flatMap((x) => (/ [a-z]$/.test(x) && raised(others).includes(`${x}-1`) ? x.split(" ")[0] : []));
}

/** The chains with the raised indices of stages lowered. A raised 2 stays a square. */
export function withStagesLowered(chains: readonly Chain[]): readonly Chain[] {
  const stems = new Set(chains.flatMap(raisedStems));
  const lowered = (run: Tokens): Tokens =>
    run.map((token, at) => {
      if (token.kind !== "scripts" || token.sub || !token.sup || !stems.has(stemIn(run[at - 1])))
        return mapInside(token, lowered);
      const script = outline(token.sup);
      const sub = script === withoutBrackets(script) ? token.sup : token.sup.slice(1, -1);
      return /^(?:1|[i-n](?:-1)?)$/.test(outline(sub)) ? { kind: "scripts", sub, place: token.place } : token;
    });
  return stems.size > 0 ? chains.map((chain) => ({ ...chain, sides: chain.sides.map(lowered) })) : chains;
}
