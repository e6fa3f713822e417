// The real part of a pair of eigenvalues that the text has just given rightly.
import { ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf } from "../../../algebra/trees/walk.ts";
import { keyOf } from "../../../check/diagnosis/edits.ts";
import { replaceOutermost } from "../../../check/language/claim.ts";
import { letterOf } from "../../../model/symbol.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { lineOfTokens } from "../site.ts";
import type { Kind } from "../subject.ts";

const [NEAR, LEAST_BLAMED] = [4, 2];

const withoutRoots = (x: Expr): Expr =>
  replaceOutermost(x, (node) => (node.kind === "call" && node.name === "sqrt" ? ZERO : undefined));

const hasSquareRoot = (x: Expr): boolean => keyOf(withoutRoots(x)) !== keyOf(x);

export const realParts: Kind = () => ({
  subjectsOf({ site, side, standingOf }) {
    const [x] = side.formulas;
    const isLone = site.sides.length === 1 && side.name === undefined && side.formulas.length === 1;
    if (!isLone || symbolsOf(x).length === 0 || !site.says(STEP_CUES.realPart) || hasSquareRoot(x)) return [];
    const pair = site
      .neighbours(-NEAR, 0)
      .flatMap(({ sides }) => (letterOf(sides[0]?.name ?? "x") === "lambda" ? sides.slice(1) : []))
      .findLast(({ formulas }) => formulas.some(hasSquareRoot));
    const { verdict, quantity = "step" } = (pair && standingOf(pair)) ?? {};
    if (!pair || verdict !== "holds") return [];
    const note = `It is the real part of the eigenvalue on line ${lineOfTokens(pair.tokens)}, where that is complex.`;
    return [
      {
        references: [{ expr: withoutRoots(pair.formulas[0]), quantity, note }],
        isEnough: ({ isOneEdit, world }) => isOneEdit && world.isPlain && sizeOf(x) >= LEAST_BLAMED,
      },
    ];
  },
});
