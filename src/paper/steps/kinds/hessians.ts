// The matrix of second derivatives of a printed function, as in the proof that it is convex.
import { sym, type Expr } from "../../../algebra/trees/expr.ts";
import { symbolsOf } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import type { Kind } from "../subject.ts";
import { meaningsAt } from "../worlds.ts";

export const hessians: Kind = (stretch) => ({
  subjectsOf({ site, head, side }) {
    const [x] = side.formulas;
    if (x.kind !== "matrix" || x.rows.length < 2 || !site.says(STEP_CUES.hessian)) return [];
    // The function is the one that the sentence names, as in "the Hessian of L is".
    const [named] = site.neighbours(-1, 0);
    const name = named?.sides.length === 1 ? named.sides[0].name : undefined;
    if (name === undefined || stretch.own.has(name)) return [];
    const meanings = meaningsAt(site);
    const used = ifPossible(() => symbolsOf(meanings.written(sym(name)))) ?? [];
    const listed = [head, named.sides[0]].map(({ text }) => /\(([^()]*)\)$/.exec(text)?.[1].split(",")).find(Boolean);
    const states = (listed ?? stretch.system.states).filter(
      (state) => stretch.rates.has(state) && used.includes(state),
    );
    const rowOf = (a: string): Expr[] => states.map((b) => meanings.slope(meanings.slope(sym(name), a), b));
    const rows = states.length === x.rows.length ? ifPossible(() => states.map(rowOf)) : undefined;
    if (!rows) return [];
    const note = `It is the Hessian of ${name}.`;
    return [
      {
        references: [{ expr: { kind: "matrix", rows }, quantity: "step", note }],
        isEnough: ({ isOneEdit, keepsNames }) => isOneEdit && keepsNames,
      },
    ];
  },
});
