// The derivative of a function along the system, line by line: a Lyapunov function, a total, a state.
import { call, sym, TIME, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, substitute, symbolsOf, visit } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { keyOf } from "../../../check/diagnosis/edits.ts";
import { initialValueName, withIndices } from "../../../model/symbol.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { isTotalName } from "../../systems/equations.ts";
import type { Slip } from "../lookup.ts";
import { differentiatedIn, type Side } from "../notation.ts";
import type { Site } from "../site.ts";
import type { Kind } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";
import { referencesTo } from "./links.ts";

const [LEAST_BLAMED, LEAST_WRITTEN_OUT, FURTHEST] = [5, 2, 20];

const varies = (site: Site, name: string): boolean => !!ifPossible(() => meaningsAt(site).varies(name));

/** Whether a line has several of the system's right sides in it as they are printed, so that it only applies the chain rule. */
function writesRatesOut({ stretch }: Site, x: Expr): boolean {
  const parts = new Set<string>();
  visit(x, (node) => {
    if (node.kind === "sum") parts.add(keyOf(node));
  });
  return [...stretch.rates.values()].filter((rate) => parts.has(keyOf(rate))).length >= LEAST_WRITTEN_OUT;
}

/** Whether the last formula for a function could be read. If not, an earlier function of that name stands in for it. */
function isLastRead(site: Site, name: string): boolean {
  const last = site.neighbours(-FURTHEST, 0).findLast(({ sides }) => sides.length > 1 && sides[0].name === name);
  return !!last && last.sides.slice(1).every(({ formulas }) => formulas.length === 1);
}

export const ratesAlongSystem: Kind = (stretch) => {
  /** The sides that have been printed for each function's derivative. */
  const lines = new Map<string, Side[]>();
  return {
    subjectsOf(link) {
      const { site, head, side, at, standingOf } = link;
      const name = at > 0 ? differentiatedIn(head) : undefined;
      if (name === undefined || side.name !== undefined || !varies(site, name)) return [];
      const rate = stretch.rates.get(name);
      const isEquation = (site.isInSystem && at === 1) || (rate && keyOf(rate) === keyOf(side.formulas[0]));
      if (isEquation || symbolsOf(...side.formulas).length === 0) return [];
      const isLyapunov = !stretch.own.has(name) && !isTotalName(name) && site.says(STEP_CUES.lyapunov);
      const quantity = isLyapunov ? "lyapunov" : "step";
      const note = `It is the derivative of ${name} along the system.`;
      const earlier = (lines.get(name) ?? []).slice(-6).reverse();
      // A line that holds shows that the function and the system are read as they were meant.
      const isConfirmed = earlier.some(
        (other) => standingOf(other)?.quantity === quantity && standingOf(other)?.verdict === "holds",
      );
      const isChainRule = (): boolean => writesRatesOut(site, side.formulas[0]) && isLastRead(site, name);
      const isEnough = ({ isOneEdit, isFirm, printed }: Slip): boolean =>
        isLyapunov &&
        stretch.isSound &&
        sizeOf(printed) >= LEAST_BLAMED &&
        (isOneEdit || (isFirm && (isConfirmed || isChainRule()) && !site.says(STEP_CUES.bound)));
      const references = [{ expr: call("diff", sym(name), sym(TIME)), quantity, note }];
      return [
        { references, isEnough, claimed: isLyapunov ? quantity : undefined },
        { references: earlier.flatMap((other) => referencesTo(other, link, false)) },
      ];
    },
    remember({ site, side }) {
      const name = differentiatedIn(site.sides[0]);
      if (name !== undefined && side !== site.sides[0] && side.formulas.length === 1)
        lines.set(name, [...(lines.get(name) ?? []), side]);
    },
  };
};

/** A formula in t for a state or a total. It must have the rate that the text or the system gives, and the right start. */
export const solutions: Kind = (stretch) => ({
  subjectsOf({ site, head: { name }, side, at }) {
    const [x] = side.formulas;
    if (at === 0 || name === undefined || !stretch.varying.has(name) || !symbolsOf(x).includes(TIME)) return [];
    const printed = site
      .neighbours(-10, 0)
      .filter(({ sides }) => sides.length > 1 && differentiatedIn(sides[0]) === name);
    const rates = [...printed.flatMap(({ sides }) => sides.at(-1)!.formulas), stretch.rates.get(name) ?? []].flat();
    const pair = (rate: Expr, start: Expr): Expr => ({ kind: "matrix", rows: [[rate, start]] });
    const references = rates.flatMap((rate) =>
      [initialValueName(name), withIndices(name, 0)].map((start) => ({
        expr: pair(
          substitute(rate, (other) => (other === name ? x : undefined)),
          sym(start),
        ),
        quantity: "step",
        note: `Its derivative and its value at 0 are compared with the rate and the start of ${name}.`,
      })),
    );
    const pinned = [name, initialValueName(name), withIndices(name, 0)];
    const formula = pair(call("diff", x, sym(TIME)), call("subs", x, sym(TIME), ZERO));
    return [
      { references, formulas: [formula], worlds: () => [new World(meaningsAt(site, { pinned, hasMarked: true }))] },
    ];
  },
});
