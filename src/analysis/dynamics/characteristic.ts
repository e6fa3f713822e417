/** The characteristic polynomial of a Jacobian, in factors, with the Routh–Hurwitz conditions of each. */
import { attempt } from "../../algebra/budget.ts";
import type { Domain, RationalPoint } from "../../algebra/signs/domain.ts";
import { type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { hurwitzFormula, hurwitzTerms } from "../../algebra/roots/hurwitz.ts";
import { decidePositive } from "../../algebra/signs/inequality.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import { isMMatrix } from "../../algebra/matrices/matrix-classes.ts";
import { mapMatrix, submatrix, type Matrix } from "../../algebra/matrices/matrix.ts";
import { isNeverNegative, provedSign, type SignResult } from "../../algebra/signs/sign.ts";
import type { Model } from "../../model/model.ts";
import { expand } from "../readable/brackets.ts";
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
  readonly point?: RationalPoint;
  readonly uses: readonly string[];
}

/** A quantity is `multiple`·(1 − `ratio`), which is positive exactly where `below` < 1. */
export interface Tie {
  readonly multiple: Frac;
  readonly ratio: Expr;
  readonly below: Expr;
  readonly uses: readonly string[];
}

export interface TiedJudgement extends Judgement {
  readonly tie?: Tie;
}

/** How the entries of a Jacobian at one equilibrium are decided. They are compact `Frac`s. */
export interface Setting {
  readonly states: readonly string[];
  readonly jacobian: Matrix;

  /** The value in the names of `domain`. */
  readonly exactly: (f: Frac) => Frac;
  readonly domain: Domain;
  /** A wider domain in which the states are free. A proof there needs no substitution, and so is tried first. */
  readonly loosely?: Domain;
  /** Whether a point of `domain` is one of the model, so that it can refute. */
  readonly refutes: boolean;
  /** Finds a quantity to be a positive multiple of 1 − R, where it is one. */
  readonly tie?: (f: Frac) => Tie | undefined;
  /** What `domain` takes for granted beyond the equilibrium's existence, such as R0 > 1. */
  readonly provided?: readonly string[];
  /** The assumptions under which a theorem makes a block stable for R0 < 1. */
  readonly implies?: (states: readonly string[]) => readonly string[] | undefined;
}

const Z = "(z)";
const MOST_ROWS = 8;
export const HIGHEST_DETERMINANT = 4;
const [JUDGEMENT_BUDGET, FEW_TERMS, MOST_TERMS] = [1_000_000, 12, 1500];
const OPEN: Judgement = { standing: "open", uses: [] };

/** What is known without a proof of one's own: that a theorem has `implied` it for R0 < 1, or nothing. */
const unproved = (implied: readonly string[] | undefined): Judgement =>
  implied ? { standing: "implied", uses: implied } : OPEN;

/** The sign of a compact `Frac` for all positive states, where its terms all have one sign. */
export function looseSign(model: Model, { loosely }: Setting, f: Frac): SignResult | undefined {
  const isPlain = f.factors.every(([p]) => new Set(p.terms().map(({ coefficient }) => coefficient > 0n)).size === 1);
  const proved = loosely && isPlain ? attempt(100_000, () => provedSign(expand(model, f), loosely)) : undefined;
  return proved?.sign === "undecided" ? undefined : proved;
}

/** Judges what `form` gives in the names of the setting's domain. A theorem may have `implied` it for R0 < 1. */
export function judge({ domain, refutes }: Setting, form: () => Frac, implied?: readonly string[]): Judgement {
  const fallback = unproved(implied);
  const judged = unlessSingular(JUDGEMENT_BUDGET, (): Judgement => {
    const f = form();
    if (f.termCount > MOST_TERMS) return fallback;
    if (implied || !refutes) {
      const { sign, uses } = provedSign(f, domain);
      if (sign === "positive") return { standing: "proved", uses };
      return sign === "negative" || sign === "zero" ? { standing: "never", uses } : fallback;
    }
    const { verdict, everywhere, point, uses } = decidePositive(f, domain);
    if (verdict === "holds") return { standing: "proved", uses };
    return { standing: everywhere ? "never" : "open", point, uses };
  });
  return judged ?? fallback;
}

function judgeOrTie(model: Model, setting: Setting, f: Frac, implied?: readonly string[]): TiedJudgement {
  const plain = looseSign(model, setting, f);
  if (plain?.sign === "positive") return { standing: "proved", uses: plain.uses };
  const tie = unlessSingular(600_000, () => setting.tie?.(f));
  return tie
    ? { standing: "threshold", below: tie.below, uses: tie.uses, tie }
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

/** One judgement for each of the factor's `hurwitzTerms`. */
function judgeFactor(model: Model, setting: Setting, monic: Frac[], implied?: readonly string[]): TiedJudgement[] {
  const degree = monic.length - 1;
  const values = new Map<Frac, Frac>();
  const exactly = (f: Frac): Frac => {
    if (!values.has(f)) values.set(f, setting.exactly(f));
    return values.get(f)!;
  };
  return hurwitzTerms(degree).map((term) => {
    const coefficient = monic[degree - term.index];
    // Where the determinants are out of reach, so is a verdict, and only the constant term repays a long proof.
    const isFutile = degree > HIGHEST_DETERMINANT && term.index < degree && coefficient.termCount > FEW_TERMS;
    if (isFutile) {
      const plain = term.kind === "coefficient" ? looseSign(model, setting, coefficient) : undefined;
      return plain?.sign === "positive" ? { standing: "proved", uses: plain.uses } : unproved(implied);
    }
    if (term.kind === "coefficient") return judgeOrTie(model, { ...setting, exactly }, coefficient, implied);
    if (degree > HIGHEST_DETERMINANT) return unproved(implied);
    const size = unlessSingular(200_000, () => Math.max(...monic.map((f) => exactly(f).termCount)));
    const isSmall = size !== undefined && size ** term.index <= 40_000;
    return isSmall ? judge(setting, () => hurwitzFormula(monic.map(exactly), term), implied) : unproved(implied);
  });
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

/** A factor of degree two or more, or a whole block that is too large to factor. */
export interface JudgedFactor {
  /** The compartments of the block that it comes from. */
  readonly states: readonly string[];
  readonly degree: number;
  /** Its coefficients, lowest first. Null for a whole block. */
  readonly monic: readonly Frac[] | null;
  /** One for each of its `hurwitzTerms`. */
  readonly judgements: readonly TiedJudgement[];
  /** What all its conditions come to. */
  readonly overall: Judgement;
}

export interface JudgedPolynomial {
  /** The factors z + `decay`. The judgement is on `decay` being positive. Zero eigenvalues are counted apart. */
  readonly linear: readonly (TiedJudgement & { readonly decay: Frac })[];
  readonly zeros: number;
  readonly factors: readonly JudgedFactor[];
}

function monicFactors(model: Model, block: Matrix): Frac[][] | undefined {
  if (block.length === 1) return [[block[0][0].negated(), Frac.ONE]];
  return block.length <= MOST_ROWS ? attempt(2_000_000, () => factorsOf(model, block)) : undefined;
}

/** Splits the Jacobian into its strongly connected blocks, and each block's polynomial into its factors. */
export function judgePolynomial(model: Model, setting: Setting): JudgedPolynomial {
  const linear: (TiedJudgement & { decay: Frac })[] = [];
  const factors: JudgedFactor[] = [];
  let zeros = 0;
  for (const indices of blocksOf(setting.jacobian, (f) => !f.isZero())) {
    const [block, states] = [submatrix(setting.jacobian, indices, indices), indices.map((i) => setting.states[i])];
    const implied = setting.implies?.(states);
    const known = block.length > 2 && !implied ? stableByPattern(setting, block) : undefined;
    const monics = monicFactors(model, block);
    if (!monics) {
      factors.push({ states, degree: block.length, monic: null, judgements: [], overall: known ?? unproved(implied) });
    }
    for (const monic of monics ?? []) {
      const degree = monic.length - 1;
      if (degree > 1) {
        const judgements = known ? hurwitzTerms(degree).map(() => known) : judgeFactor(model, setting, monic, implied);
        factors.push({ states, degree, monic, judgements, overall: together(judgements) });
      } else if (unlessSingular(200_000, () => setting.exactly(monic[0]).isZero())) zeros++;
      else linear.push({ ...(known ?? judgeOrTie(model, setting, monic[0], implied)), decay: monic[0] });
    }
  }
  return { linear, zeros, factors };
}
