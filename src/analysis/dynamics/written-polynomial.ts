/** A characteristic polynomial and its Routh–Hurwitz conditions as formulas to read. */
import { neg, ONE, sub, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { hurwitzFormula, hurwitzTerms, type HurwitzTerm } from "../../algebra/roots/hurwitz.ts";
import type { Model } from "../../model/model.ts";
import { cardano } from "../../algebra/roots/cubic.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { toExpr } from "../../algebra/convert.ts";
import { toText } from "../../algebra/trees/text.ts";
import { nameFormula, unusedStem } from "../workspace/glossary.ts";
import { readable } from "../readable/readable.ts";
import { scaled } from "../readable/readable-sum.ts";
import {
  HIGHEST_DETERMINANT,
  type JudgedFactor,
  type JudgedPolynomial,
  type Judgement,
  type Tie,
} from "./characteristic.ts";

export interface HurwitzCondition extends Judgement, HurwitzTerm {
  /** In the names of the coefficients. Null for a determinant that is too long. */
  readonly formula: Expr | null;
}

export interface Eigenvalue extends Judgement {
  /** The judgement is on its being negative. */
  readonly value: Expr;
  readonly multiplicity: number;
}

export interface WrittenFactor extends Pick<JudgedFactor, "states" | "degree" | "overall"> {
  /** Names for a_1 to a_n in z^n + a_1 z^(n−1) + … + a_n. Null where they are too long to write out. */
  readonly coefficients: readonly Expr[] | null;
  readonly conditions: readonly HurwitzCondition[];
  readonly cubic: Readonly<Record<"discriminant" | "centre" | "Q" | "R", Expr>> | null;
}

export interface WrittenPolynomial {
  /** Those that are roots of linear factors, but for the zeros. */
  readonly eigenvalues: readonly Eigenvalue[];
  readonly factors: readonly WrittenFactor[];
}

const LONGEST = 120;
const STEMS = ["a", "b", "c", "d", "g", "h", "p", "q", "r", "s", "A", "B", "C", "G", "P"];

const writeTie = (model: Model, { multiple, ratio }: Tie): Expr => scaled(readable(model, multiple), sub(ONE, ratio));

function cubicOf(monic: Frac[]): WrittenFactor["cubic"] {
  const { discriminant, centre, Q, R } = cardano(monic);
  return { discriminant: toExpr(discriminant), centre: toExpr(centre), Q: toExpr(Q), R: toExpr(R) };
}

function writeFactor(model: Model, factor: JudgedFactor, write: (f: Frac) => Expr): WrittenFactor {
  const { states, degree, monic, judgements, overall } = factor;
  const unwritten = { states, degree, overall, coefficients: null, conditions: [], cubic: null };
  if (!monic || monic.some((f) => f.termCount > LONGEST)) return unwritten;
  const written = judgements
    .slice(0, degree)
    .map(({ tie }, k) => (tie ? writeTie(model, tie) : write(monic[degree - 1 - k])));
  if (written.some((x) => sizeOf(x) > LONGEST)) return unwritten;

  const stem = unusedStem(model, STEMS);
  const coefficients = written.map((x, k) => nameFormula(model, `${stem}_${k + 1}`, x));
  const named = [Frac.ONE, ...coefficients.map((x) => Frac.variable(toText(x)))].reverse();
  const conditions = hurwitzTerms(degree).map((term, k): HurwitzCondition => {
    const { standing, below, point, uses } = judgements[k];
    const isShort = term.kind === "coefficient" || term.index <= HIGHEST_DETERMINANT;
    return { ...term, standing, below, point, uses, formula: isShort ? toExpr(hurwitzFormula(named, term)) : null };
  });
  return { states, degree, overall, coefficients, conditions, cubic: degree === 3 ? cubicOf(named) : null };
}

/** `write` sets out a compact `Frac` at the equilibrium. */
export function writePolynomial(model: Model, judged: JudgedPolynomial, write: (f: Frac) => Expr): WrittenPolynomial {
  const eigenvalues = new Map<string, Eigenvalue>();
  for (const { decay, tie, ...judgement } of judged.linear) {
    const value = tie ? neg(writeTie(model, tie)) : write(decay.negated());
    const multiplicity = 1 + (eigenvalues.get(toText(value))?.multiplicity ?? 0);
    eigenvalues.set(toText(value), { ...judgement, value, multiplicity });
  }
  return { eigenvalues: [...eigenvalues.values()], factors: judged.factors.map((x) => writeFactor(model, x, write)) };
}
