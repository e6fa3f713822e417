/** The characteristic polynomial of a Jacobian, in factors, with the Routh–Hurwitz conditions of each. */
import { attempt } from "../../algebra/budget.ts";
import { toExpr } from "../../algebra/convert.ts";
import { cardano } from "../../algebra/roots/cubic.ts";
import type { Domain, Point } from "../../algebra/signs/domain.ts";
import { neg, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { hurwitzFormula, hurwitzTerms, type HurwitzTerm } from "../../algebra/roots/hurwitz.ts";
import { decidePositive } from "../../algebra/signs/inequality.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { isNeverNegative, provedSign, type SignResult } from "../../algebra/signs/sign.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { expand } from "../readable/brackets.ts";
import { nameFormula, unusedStem } from "../workspace/formulas.ts";
import { blocksOf } from "../threshold/next-generation.ts";
import { unlessSingular } from "../workspace/step.ts";

/**
 * What is known of a quantity that must be positive. It is "proved", or "never" true. It is true exactly where a
 * reproduction number is below 1 ("threshold"), or at least there ("implied"). Otherwise it is "open".
 */
export type Standing = "proved" | "threshold" | "implied" | "never" | "open";

export interface Judgement {
  readonly standing: Standing;
  /** The reproduction number of a "threshold". */
  readonly below?: Expr;
  /** For an "open" one: values at which it is false. */
  readonly point?: Point;
  readonly uses: readonly string[];
}

export interface Condition extends Judgement, HurwitzTerm {
  /** In the names of the coefficients. Null for a determinant that is too long. */
  readonly formula: Expr | null;
}

export interface Eigenvalue extends Judgement {
  /** The judgement is on its being negative. */
  readonly value: Expr;
  readonly multiplicity: number;
}

export interface Factor {
  /** The compartments of the block that it comes from. */
  readonly states: readonly string[];
  readonly degree: number;
  /** Names for a_1 to a_n in z^n + a_1 z^(n−1) + … + a_n. Null where they are too long to write out. */
  readonly coefficients: readonly Expr[] | null;
  readonly conditions: readonly Condition[];
  /** What all its conditions come to, also where they are not written out. */
  readonly overall: Judgement;
  readonly cubic: Readonly<Record<"discriminant" | "centre" | "Q" | "R", Expr>> | null;
}

/** How the entries of a Jacobian at one equilibrium are written and decided. They are compact `Frac`s. */
export interface Setting {
  readonly states: readonly string[];
  readonly jacobian: Matrix;
  readonly write: (f: Frac) => Expr;
  /** The value in the names of `domain`. */
  readonly exactly: (f: Frac) => Frac;
  readonly domain: Domain;
  /** A wider domain in which the states are free. A proof there needs no substitution, and so is tried first. */
  readonly loosely?: Domain;
  /** Whether a point of `domain` is one of the model, so that it can refute. */
  readonly refutes: boolean;
  /** Writes a quantity as a positive multiple of 1 − R, where it is one. */
  readonly tie?: (f: Frac) => { formula: Expr; below: Expr; uses: readonly string[] } | undefined;
  /** The assumptions under which a theorem makes a block stable for R0 < 1. */
  readonly implies?: (states: readonly string[]) => readonly string[] | undefined;
}

const Z = "(z)";
const [MOST_ROWS, LONGEST, HIGHEST_DETERMINANT] = [8, 120, 4];
const [JUDGEMENT_BUDGET, FEW_TERMS, MOST_TERMS] = [1_000_000, 12, 1500];
const OPEN: Judgement = { standing: "open", uses: [] };

/** The sign of a compact `Frac` for all positive states, where its terms all have one sign. */
export function looseSign(model: Model, { loosely }: Setting, f: Frac): SignResult | undefined {
  const isPlain = f.factors.every(([p]) => new Set(p.terms().map(({ coefficient }) => coefficient > 0n)).size === 1);
  const proved = loosely && isPlain ? attempt(100_000, () => provedSign(expand(model, f), loosely)) : undefined;
  return proved?.sign === "undecided" ? undefined : proved;
}

/** Judges what `form` gives in the names of the setting's domain. A theorem may have `implied` it for R0 < 1. */
export function judge({ domain, refutes }: Setting, form: () => Frac, implied?: readonly string[]): Judgement {
  const fallback: Judgement = implied ? { standing: "implied", uses: implied } : OPEN;
  const judged = unlessSingular(JUDGEMENT_BUDGET, (): Judgement => {
    const f = form();
    if (f.termCount > MOST_TERMS) return fallback;
    if (implied || !refutes) {
      const { sign, uses } = provedSign(f, domain);
      return sign === "positive"
        ? { standing: "proved", uses }
        : sign === "negative" || sign === "zero"
          ? { standing: "never", uses }
          : fallback;
    }
    const { verdict, everywhere, point, uses } = decidePositive(f, domain);
    return { standing: verdict === "holds" ? "proved" : everywhere ? "never" : "open", point, uses };
  });
  return judged ?? fallback;
}

function judgeAndWrite(
  model: Model,
  setting: Setting,
  f: Frac,
  implied?: readonly string[],
): Judgement & { tied?: Expr } {
  const plain = looseSign(model, setting, f);
  if (plain?.sign === "positive") return { standing: "proved", uses: plain.uses };
  const tie = unlessSingular(600_000, () => setting.tie?.(f));
  return tie
    ? { standing: "threshold", below: tie.below, uses: tie.uses, tied: tie.formula }
    : judge(setting, () => setting.exactly(f), implied);
}

/** What several judgements come to together. */
export function together(all: readonly Judgement[]): Judgement {
  const having = (standing: Standing): Judgement | undefined => all.find((x) => x.standing === standing);
  const worst =
    having("never") ?? all.find((x) => x.point) ?? having("open") ?? having("threshold") ?? having("implied");
  return {
    standing: worst?.standing ?? "proved",
    below: worst?.below,
    point: worst?.point,
    uses: [...new Set(all.flatMap(({ uses }) => uses))],
  };
}

/** The monic factors of a block's polynomial, lowest coefficient first. Some show only once the brackets are opened. */
function factorsOf(model: Model, block: Matrix): Frac[][] {
  const split = (f: Frac): Frac[][] =>
    (attempt(400_000, () => f.factored()) ?? f).factors.flatMap(([p, exponent]) => {
      const coefficients = p.degree(Z) > 0 ? Frac.fromPoly(p).coefficientsIn(Z)! : [];
      return coefficients.length > 0
        ? Array<Frac[]>(exponent).fill(coefficients.map((c) => c.over(coefficients.at(-1)!)))
        : [];
    });
  const whole = characteristicPolynomial(block, Z);
  const plain = split(whole);
  const open =
    block.length <= 4 &&
    plain.some((factor) => factor.length > 2) &&
    unlessSingular(60_000, () => expand(model, whole));
  const finer = open && open.termCount <= 150 ? split(open) : [];
  return finer.length > plain.length ? finer : plain;
}

const STEMS = ["a", "b", "c", "d", "g", "h", "p", "q", "r", "s", "A", "B", "C", "G", "P"];

function factorOf(
  model: Model,
  setting: Setting,
  states: string[],
  monic: Frac[],
  known: Judgement | undefined,
): Factor {
  const degree = monic.length - 1;
  const implied = setting.implies?.(states);
  const terms = hurwitzTerms(degree);
  const exact = new Map<Frac, Frac>();
  const remembering = { ...setting, exactly: (f: Frac) => exact.get(f) ?? exact.set(f, setting.exactly(f)).get(f)! };
  const exactly = (): Frac[] => monic.map(remembering.exactly);
  const judged = terms.map((term): Judgement & { tied?: Expr } => {
    if (known) return known;
    // Where the determinants are out of reach, so is a verdict, and only the constant term repays a long proof.
    const isFutile =
      degree > HIGHEST_DETERMINANT && term.index < degree && monic[degree - term.index].termCount > FEW_TERMS;
    const plain = isFutile ? looseSign(model, setting, monic[degree - term.index]) : undefined;
    if (plain?.sign === "positive") return { standing: "proved", uses: plain.uses };
    if (isFutile) return implied ? { standing: "implied", uses: implied } : OPEN;
    if (term.kind === "coefficient") return judgeAndWrite(model, remembering, monic[degree - term.index], implied);
    const size =
      degree <= HIGHEST_DETERMINANT
        ? unlessSingular(200_000, () => Math.max(...exactly().map((f) => f.termCount)))
        : undefined;
    const isSmall = size !== undefined && size ** term.index <= 40_000;
    return isSmall
      ? judge(setting, () => hurwitzFormula(exactly(), term), implied)
      : implied
        ? { standing: "implied", uses: implied }
        : OPEN;
  });
  const overall = together(judged);
  const short = monic.every((f) => f.termCount <= LONGEST);
  const written = short
    ? judged.slice(0, degree).map(({ tied }, k) => tied ?? setting.write(monic[degree - 1 - k]))
    : [];
  if (!short || written.some((x) => sizeOf(x) > LONGEST))
    return { states, degree, coefficients: null, conditions: [], overall, cubic: null };

  const stem = unusedStem(model, STEMS);
  const coefficients = written.map((x, k) => nameFormula(model, `${stem}_${k + 1}`, x));
  const named = [Frac.ONE, ...coefficients.map((x) => Frac.variable(toText(x)))].reverse();
  const conditions = terms.map((term, k): Condition => {
    const { standing, below, point, uses } = judged[k];
    const isShort = term.kind === "coefficient" || term.index <= HIGHEST_DETERMINANT;
    return { ...term, standing, below, point, uses, formula: isShort ? toExpr(hurwitzFormula(named, term)) : null };
  });
  const parts = degree === 3 ? cardano(named) : undefined;
  const cubic = parts && {
    discriminant: toExpr(parts.discriminant),
    centre: toExpr(parts.centre),
    Q: toExpr(parts.Q),
    R: toExpr(parts.R),
  };
  return { states, degree, coefficients, conditions, overall, cubic: cubic ?? null };
}

/** A block with no negative entry off its diagonal is stable if its negative is an M-matrix, whatever its order. */
function stableByPattern(setting: Setting, block: Matrix): Judgement | undefined {
  const decision = unlessSingular(1_000_000, () => {
    const negated = mapMatrix(block, (f) => (f.isZero() ? f : setting.exactly(f).negated()));
    const isZ = negated.every((row, i) =>
      row.every((f, j) => i === j || isNeverNegative(provedSign(f.negated(), setting.domain).sign)),
    );
    return isZ ? isMMatrix(negated, setting.domain) : undefined;
  });
  return decision?.verdict === "holds" ? { standing: "proved", uses: decision.uses } : undefined;
}

export interface Characteristic {
  /** Those that are roots of linear factors. Zero eigenvalues are counted apart. */
  readonly eigenvalues: readonly Eigenvalue[];
  readonly zeros: number;
  readonly factors: readonly Factor[];
}

/** Splits the Jacobian into its strongly connected blocks, and each block's polynomial into its factors. */
export function characteristic(model: Model, setting: Setting): Characteristic {
  const eigenvalues = new Map<string, Eigenvalue>();
  const factors: Factor[] = [];
  let zeros = 0;
  for (const indices of blocksOf(setting.jacobian, (f) => !f.isZero())) {
    const [block, states] = [submatrix(setting.jacobian, indices, indices), indices.map((i) => setting.states[i])];
    const implied = setting.implies?.(states);
    const known = block.length > 2 && !implied ? stableByPattern(setting, block) : undefined;
    const monics =
      block.length === 1
        ? [[block[0][0].negated(), Frac.ONE]]
        : block.length <= MOST_ROWS
          ? attempt(2_000_000, () => factorsOf(model, block))
          : undefined;
    if (!monics) {
      const overall = known ?? (implied ? { standing: "implied" as const, uses: implied } : OPEN);
      factors.push({ states, degree: block.length, coefficients: null, conditions: [], overall, cubic: null });
    }
    for (const monic of monics ?? []) {
      if (monic.length > 2) factors.push(factorOf(model, setting, states, monic, known));
      else if (unlessSingular(200_000, () => setting.exactly(monic[0]).isZero())) zeros++;
      else {
        const { tied, ...judgement } = known
          ? { ...known, tied: undefined }
          : judgeAndWrite(model, setting, monic[0], implied);
        const value = tied ? neg(tied) : setting.write(monic[0].negated());
        const multiplicity = 1 + (eigenvalues.get(toText(value))?.multiplicity ?? 0);
        eigenvalues.set(toText(value), { ...judgement, value, multiplicity });
      }
    }
  }
  return { eigenvalues: [...eigenvalues.values()], zeros, factors };
}
