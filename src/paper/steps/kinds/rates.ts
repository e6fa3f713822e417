// The derivative of a function along the system, line by line: a Lyapunov function, a total, a state.
import { call, sym, TIME } from "../../../algebra/trees/expr.ts";
import { sizeOf } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { wholeName } from "../../../read/latex/name.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { derivativeOf, isTotalName } from "../../systems/equations.ts";
import type { Slip } from "../lookup.ts";
import type { Side } from "../notation.ts";
import type { Site } from "../site.ts";
import type { Kind } from "../subject.ts";
import { meaningsAt } from "../worlds.ts";
import { referenceTo } from "./links.ts";

const LEAST_BLAMED = 5;

/** The name whose derivative by time a side is. */
export function differentiatedIn({ tokens, formulas: [x] }: Side): string | undefined {
  const [of, by] = x?.kind === "call" && x.name === "diff" ? x.args : [];
  if (of?.kind === "symbol" && by.kind === "symbol" && by.name === TIME) return of.name;
  return wholeName(derivativeOf(tokens)?.of ?? [])?.name;
}

const varies = (site: Site, name: string): boolean => !!ifPossible(() => meaningsAt(site).varies(name));

export const ratesAlongSystem: Kind = (stretch) => {
  /** The sides that have been printed for each function's derivative. */
  const lines = new Map<string, Side[]>();
  return {
    subjectsOf(link) {
      const { site, head, side, at, standingOf } = link;
      const name = at > 0 ? differentiatedIn(head) : undefined;
      if (name === undefined || side.name !== undefined || !varies(site, name)) return [];
      if (stretch.system.chains.includes(site.chain)) return [];
      const isLyapunov = !stretch.own.has(name) && !isTotalName(name) && site.says(STEP_CUES.lyapunov);
      const quantity = isLyapunov ? "lyapunov" : "step";
      const note = `It is the derivative of ${name} along the system.`;
      const earlier = (lines.get(name) ?? []).slice(-6).reverse();
      // A line that holds shows that the function and the system are read as they were meant.
      const isConfirmed = earlier.some((other) => standingOf(other)?.quantity === quantity && standingOf(other)?.verdict === "holds");
      const isEnough = ({ isOneEdit, isFirm, printed }: Slip): boolean =>
        isLyapunov && stretch.isSound && sizeOf(printed) >= LEAST_BLAMED && (isOneEdit || (isFirm && isConfirmed && !site.says(STEP_CUES.bound)));
      const references = [{ expr: call("diff", sym(name), sym(TIME)), quantity, note }];
      return [
        { references, isEnough, claimed: isLyapunov ? quantity : undefined },
        { references: earlier.map((other) => referenceTo(other, link, false)) },
      ];
    },
    remember({ site, side }) {
      const name = differentiatedIn(site.sides[0]);
      if (name !== undefined && side !== site.sides[0] && side.formulas.length === 1)
        lines.set(name, [...(lines.get(name) ?? []), side]);
    },
  };
};
