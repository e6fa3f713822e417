import { assuming } from "../../algebra/signs/assuming.ts";
import { DEFAULT_BUDGET, TooLarge, withOwnBudget } from "../../algebra/budget.ts";
import { toExpr, toFrac } from "../../algebra/convert.ts";
import { POSITIVE, REAL, type Domain, type RationalPoint } from "../../algebra/signs/domain.ts";
import type { Expr } from "../../algebra/trees/expr.ts";
import { DivisionByZero, Frac } from "../../algebra/frac.ts";
import type { SignDecision, Requirement } from "../../algebra/signs/inequality.ts";
import type { Matrix } from "../../algebra/matrices/matrix.ts";
import { Rational } from "../../algebra/rational.ts";
import { toText } from "../../algebra/trees/text.ts";
import { InputError } from "../../model/error.ts";
import { canonicalName } from "../../model/names.ts";
import { readCondition, readFormula } from "../../read/formula/formula.ts";
import { wholeText } from "../../read/places.ts";

/** A number, or a formula in the model file's syntax. */
export type FormulaInput = string | number;

/** Rows of entries, or a text such as "[[a, b], [c, d]]". */
export type MatrixInput = string | readonly (readonly FormulaInput[])[];

/** Every name is taken to be positive, unless these say otherwise. */
export interface SignOptions {
  /** Conditions such as "p + q < 1". A bound on one name, such as "x >= 0", takes the place of its being positive. */
  readonly assume?: readonly string[];
  /** Names that may have either sign. */
  readonly real?: readonly string[];
}

/** Whether a statement is true for all the values that are allowed. */
export interface Verdict {
  verdict: "holds" | "fails" | "undecided";
  /** The conditions that a proof rests on. */
  uses: string[];
  /** For one that fails: true where it is proved to fail for all values. */
  everywhere?: boolean;
  /** For one that fails only for some values: exact values at which it does. */
  counterexample?: Record<string, string>;
  reason?: string;
}

/** A formula that must be positive. It is null where it is too large to form. */
export interface Inequality extends Verdict {
  formula: string | null;
}

/** Runs exact algebra on a user's formulas, with its failures as refusals. */
export function exactly<T>(task: () => T): T {
  try {
    return withOwnBudget(DEFAULT_BUDGET, task);
  } catch (error) {
    if (error instanceof DivisionByZero) throw new InputError("a formula divides by zero");
    if (error instanceof TooLarge) throw new InputError("the formulas grow too large for exact algebra");
    throw error;
  }
}

const treeOf = (text: string, matrices: boolean): Expr => readFormula(wholeText(text, "formula"), { matrices });

export function fracFrom(input: FormulaInput): Frac {
  if (typeof input === "string") return toFrac(treeOf(input, false));
  if (!Number.isFinite(input)) throw new InputError(`${String(input)} is neither a finite number nor a formula`);
  return Frac.of(Rational.fromNumber(input));
}

export function matrixFrom(input: MatrixInput, isSquare = true): Matrix {
  const tree = typeof input === "string" ? treeOf(input, true) : undefined;
  let rows: Frac[][] | undefined;
  if (tree?.kind === "matrix") rows = tree.rows.map((row) => row.map((x) => toFrac(x)));
  else if (Array.isArray(input) && input.every(Array.isArray)) rows = input.map((row) => Array.from(row, fracFrom));
  if (!rows?.[0]?.length || rows.some((row) => row.length !== rows[0].length)) {
    throw new InputError("a matrix is a list of rows of one length", { hint: 'write [[1, "a"], [0, 2]]' });
  }
  if (isSquare && rows.length !== rows[0].length) {
    throw new InputError(`the matrix is ${rows.length} by ${rows[0].length}, and must be square`);
  }
  return rows;
}

export function domainFrom({ assume = [], real = [] }: SignOptions): Domain {
  if (![assume, real].every((list) => Array.isArray(list) && list.every((x) => typeof x === "string"))) {
    throw new InputError("assume and real are lists of strings", { hint: 'write { assume: ["p < 1"] }' });
  }
  const unsigned = new Set(real.map(canonicalName));
  return assume.reduce(
    (domain: Domain, text) => assuming(domain, readCondition(wholeText(text, "assume"), { matrices: false }), toFrac),
    { intervalOf: (name) => (unsigned.has(name) ? REAL : POSITIVE), constraints: [] },
  );
}

export const written = (f: Frac): string => toText(toExpr(f));

export const plainPoint = (point: RationalPoint): Record<string, string> =>
  Object.fromEntries(Array.from(point, ([name, value]) => [name, value.toString()]));

export function plainVerdict({ verdict, uses, everywhere, point, reason }: SignDecision): Verdict {
  return {
    verdict,
    uses: [...new Set(uses)],
    ...(verdict === "fails" && { everywhere: everywhere ?? false }),
    ...(point && { counterexample: plainPoint(point) }),
    ...(reason !== undefined && { reason }),
  };
}

export const plainInequality = (requirement: Requirement): Inequality => ({
  formula: requirement.formula ? written(requirement.formula) : null,
  ...plainVerdict(requirement),
});
