// Critical values: where a parameter makes R0 equal to 1, or turns an inequality that was printed before.
import { toExpr } from "../../../algebra/convert.ts";
import { Frac } from "../../../algebra/frac.ts";
import { div, isOne, ONE, sub, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, symbolsOf } from "../../../algebra/trees/walk.ts";
import { ifPossible } from "../../../check/attempt.ts";
import { rootsOfFactor } from "../../../check/functions/polynomials.ts";
import { letterOf } from "../../../model/symbol.ts";
import { STEP_CUES } from "../../cues/steps.ts";
import { derivedR0 } from "../dynamics.ts";
import { areEqualIn, openIn, type Reference, type Slip } from "../lookup.ts";
import type { Side } from "../notation.ts";
import { isReproductionName, lineOfTokens, type Site } from "../site.ts";
import type { Kind, Link } from "../subject.ts";
import { World } from "../world.ts";
import { meaningsAt } from "../worlds.ts";

const ROOT_BUDGET = 1_000_000;
const [NEAR, LEAST_BLAMED] = [6, 4];

/** The values of a name at which two formulas are equal, where that is a linear or a quadratic equation. */
export function valuesWhereEqual(world: World, left: Expr, right: Expr, name: string): Expr[] {
  const roots = ifPossible(() => {
    const [a, b] = [left, right].map((x) => world.exact(world.meanings.open(x)));
    const gap = a.hasAtoms() && b.constant() ? a.pow(2).minus(b.pow(2)) : a.minus(b);
    return gap.factors.flatMap(([p, exponent]) => {
      const coefficients = exponent > 0 && p.termCount > 1 ? (Frac.fromPoly(p).coefficientsIn(name) ?? []) : [];
      const isSolvable = coefficients.length === 2 || coefficients.length === 3;
      return isSolvable ? rootsOfFactor(coefficients.map((c) => c.over(coefficients.at(-1)!))) : [];
    });
  }, ROOT_BUDGET);
  return roots?.map(toExpr) ?? [];
}

/** The name that a side is the value or the bound of, as in `p_c = …` and `\beta > …`. */
function boundName({ site, run, side, at, head }: Link): string | undefined {
  const before = site.sides[site.sides.indexOf(side) - 1];
  const after = site.sides[site.sides.indexOf(side) + 1];
  if (at > 0) return run.sides.findLast(({ name }, i) => name !== undefined && i < at)?.name;
  if (head !== side) return head.name;
  return run.sides.length === 1 ? (before?.name ?? after?.name) : undefined;
}

const isAgainstOne = ({ sides }: Site): boolean =>
  isReproductionName(sides[0]?.name ?? "") && sides.some(({ formulas: [x] }) => x && isOne(x));

const isScalar = ({ formulas }: Side): boolean => formulas.length === 1 && formulas[0].kind !== "matrix";

export const thresholds: Kind = (stretch) => ({
  subjectsOf(link) {
    const { site, side } = link;
    const { model, isSound } = stretch;
    const name = side.name === undefined ? boundName(link) : undefined;
    const used = symbolsOf(...side.formulas);
    if (name === undefined || used.length === 0 || stretch.isStateLike(name) || used.includes(name)) return [];
    const parameters = model?.parameters ?? [];
    const isOwn = parameters.includes(name);
    if (!isOwn && isReproductionName(name)) return [];
    const isAnnounced = site.says(STEP_CUES.threshold);
    const alike = isOwn ? [name] : parameters.filter((other) => letterOf(other) === letterOf(name));
    const isBeside = site.neighbours(-3, 2).some(isAgainstOne);
    const isCritical = isOwn || isBeside || isAnnounced || /_(?:star|c|crit)$/.test(name);
    const varied = (alike.length === 0 && isAnnounced ? parameters : alike).filter((other) => !used.includes(other));
    if (!isCritical) return [];

    const world = new World(meaningsAt(site, { defining: name }));
    const near = site.neighbours(-NEAR, 0);
    const numbers = new Set(["R_0", ...near.flatMap(({ sides }) => sides[0]?.name ?? []).filter(isReproductionName)]);
    const derived = model && derivedR0(model);
    const references: Reference[] = [];
    const addRoots = (left: Expr, right: Expr, facts: Omit<Reference, "expr" | "quantity">): void => {
      for (const parameter of varied) {
        const roots = valuesWhereEqual(world, left, right, parameter);
        references.push(...roots.map((expr) => ({ expr, quantity: "threshold", ...facts })));
      }
    };
    if (derived) addRoots(derived, ONE, { note: "It is the value at which R0 is 1.", isMeant: isSound && isBeside });
    for (const number of numbers) {
      const note = "It is the value at which the printed reproduction number is 1.";
      if (openIn(world, sym(number))) addRoots(sym(number), ONE, { note, isUnverified: true });
      // A share of the population is protected, by a vaccine that may be imperfect.
      const share = sub(ONE, div(ONE, sym(number)));
      const shares = [share, ...used.filter((other) => other !== number).map((other) => div(share, sym(other)))];
      const herd = { quantity: "threshold", note: "It is the threshold of herd immunity." };
      if (site.says(STEP_CUES.herdImmunity)) references.push(...shares.map((expr) => ({ expr, ...herd })));
    }
    // In a list of roots, one that is right shows which equation is being solved.
    const listed = link.at === 0 && link.head !== side ? near.at(-1)?.sides.at(-1) : undefined;
    const first = listed && link.standingOf(listed)?.verdict === "holds" && openIn(world, listed.formulas[0]);
    const hasFirst = (left: Expr, right: Expr): boolean => {
      const roots = first ? valuesWhereEqual(world, left, right, name) : [];
      return !!first && roots.length > 1 && roots.some((root) => areEqualIn(world, root, first));
    };
    for (const { sides } of near.filter(({ sides }) => sides.length === 2 && sides.every(isScalar))) {
      const note = `It is where the two sides on line ${lineOfTokens(sides[0].tokens)} are equal.`;
      const isRepeat = sides.some(({ text }) => text === side.text);
      const [left, right] = sides.map(({ formulas }) => formulas[0]);
      if (!isRepeat) addRoots(left, right, { note, isUnverified: true, isMeant: hasFirst(left, right) });
    }
    const isEnough = ({ reference, isOneEdit, keepsNames, printed }: Slip): boolean =>
      !!reference.isMeant && alike.length > 0 && isOneEdit && keepsNames && sizeOf(printed) >= LEAST_BLAMED;
    return [
      { references, defining: name, isEnough, admits: ({ premise }) => !premise.isSteady && !premise.isRelation },
    ];
  },
});
