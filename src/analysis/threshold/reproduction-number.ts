import { attempt } from "../../algebra/budget.ts";
import { call, isZero, mul, pow, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import { submatrix } from "../../algebra/matrices/matrix.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { needsSearch } from "./disease-free-numbers.ts";
import { diseaseFree } from "./disease-free.ts";
import { dependencies, freeStem, nameFormula, numeric, reserveName } from "../workspace/formulas.ts";
import { split } from "../structure/new-infections.ts";
import { blocksOf, linearisation, matrixK, nextGeneration, timesInfected } from "./next-generation.ts";
import { numericR0 } from "./numeric-r0.ts";
import { FEW_TERMS, readableSum } from "../readable/readable-sum.ts";
import { easiest, plainly, readable } from "../readable/readable.ts";
import { radiusOf, type Radius, type TermMatrix } from "./spectral-radius.ts";
import { isTooLarge, need, once, step } from "../workspace/step.ts";
import { polynomialIn } from "../structure/polynomial-in.ts";

/** A part of the infection that spreads on its own, such as one strain. */
export interface Block {
  /** The compartments in which its new infections arrive. */
  readonly states: readonly string[];
  readonly formula: Expr | null;
  /** An abbreviation for the formula. */
  readonly symbol: Expr;
  readonly radius: Radius | undefined;
  /** Where the formula is a sum: what each compartment's members contribute. */
  readonly routes: readonly { readonly state: string; readonly term: Expr }[];
}

export interface ReproductionNumber {
  /** The spectral radius of FV⁻¹, or null where it has no closed form. */
  readonly formula: Expr | null;
  /** An abbreviation for the formula. */
  readonly symbol: Expr;
  /** The routes of the only block. */
  readonly routes: Block["routes"];
  readonly blocks: readonly Block[];
  readonly value: number | null;
  /** Sentences on what the formula or the value does not mean. */
  readonly caveats: readonly string[];
}

export const NO_FORMULA = "no closed form was found for the spectral radius of FV⁻¹";

/** The rows and columns of K for the compartments in which new infections arrive. The others add only zero roots. */
const largeDomain = step("the next-generation matrix", (model): { rows: number[]; K: TermMatrix } => {
  const { F } = need(linearisation(model));
  const times = need(timesInfected(model));
  const rows = [...times.keys()];
  const entry = (i: number, l: number): Frac[] =>
    F[i].map((x, j) => x.times(times.get(l)![j])).filter((x) => !x.isZero());
  return { rows, K: rows.map((i) => rows.map((l) => entry(i, l))) };
});

/** The routes through a long chain, each through the time T spent in its compartment, and each T through the last. */
function throughTimes(model: Model, row: number): Frac[] {
  const { infected } = need(split(model));
  const times = need(timesInfected(model)).get(row)!;
  const stem = freeStem(model, ["T", "tau", "W"]);
  let last: { time: Frac; name: Frac } | undefined;
  return need(linearisation(model)).F[row].map((rate, j) => {
    if (rate.isZero() || times[j].isZero()) return Frac.ZERO;
    const relative = last && plainly(model, times[j].over(last.time).times(last.name));
    const shown = relative && sizeOf(relative) <= 6 ? relative : easiest(model, [readable(model, times[j]), relative]);
    last = { time: times[j], name: Frac.variable(toText(nameFormula(model, `${stem}_${infected[j]}`, shown))) };
    return rate.times(last.name);
  });
}

function blockOf(model: Model, rows: readonly number[], K: TermMatrix): Omit<Block, "symbol"> {
  const { infected } = need(split(model));
  const { F } = need(linearisation(model));
  const times = need(timesInfected(model));
  const chain = rows.length === 1 && K[0][0].length > FEW_TERMS ? throughTimes(model, rows[0]) : undefined;
  const byRoute = (): Frac[] =>
    chain ?? infected.map((_, j) => Frac.sum(rows.map((i) => F[i][j].times(times.get(i)![j]))));
  const radius = attempt(60_000_000, () => radiusOf(model, K, () => readableSum(model, byRoute())));
  const terms = radius?.polynomial?.degree === 1 ? byRoute() : [];
  return {
    states: rows.map((i) => infected[i]),
    formula: radius?.formula ?? null,
    radius,
    routes: terms.flatMap((term, j) =>
      term.isZero() ? [] : [{ state: infected[j], term: (chain ? plainly : readable)(model, term) }],
    ),
  };
}

/** The rows of F and V for the states from which an infection can follow. No other state feeds back into these. */
function transmittingRows(model: Model): (readonly Expr[])[] {
  const { F, V } = need(nextGeneration(model));
  const transmitting = new Set([...F.keys()].filter((j) => F.some((row) => !isZero(row[j]))));
  for (const i of transmitting) V[i].forEach((x, j) => isZero(x) || transmitting.add(j));
  return [...transmitting].flatMap((i) => [F[i], V[i]]);
}

function caveatsOn(model: Model, formula: Expr | null, value: number): string[] {
  const caveats: string[] = [];
  if (dependencies(model, { kind: "matrix", rows: transmittingRows(model) }).includes(TIME)) {
    caveats.push(
      "The rates vary with time. R0 is that of the rates frozen at time t, with its value at t = 0, and is not the threshold of the time-varying model.",
    );
  } else if (model.changes.length > 0) caveats.push("The value of R0 is that before the first change at a given time.");
  const lost = [...need(diseaseFree(model)).state].filter(
    ([, x]) => !Number.isFinite(numeric(model, x)) && dependencies(model, x).every((name) => model.values.has(name)),
  );
  if (lost.length > 0) {
    caveats.push(
      `At the given values the disease-free formula for ${listNames(lost.map(([state]) => state))} has no value, so the formulas do not describe that case. If rates are 0, take their terms out of the equations.`,
    );
  }
  if (formula && Math.abs(numeric(model, formula) - value) > 1e-6 * value) {
    caveats.push(
      "At the given values FV⁻¹ has a negative entry, so the formula is an eigenvalue but not the spectral radius. The value is the spectral radius.",
    );
  }
  return caveats;
}

/** R0, the spectral radius of FV⁻¹: the largest of those of its strongly connected blocks. */
export const reproductionNumber = step("R0", (model): ReproductionNumber => {
  const name = model.states.concat(model.parameters, [...model.definitions.keys()]).includes("R_0") ? "R_c" : "R_0";
  const inNumbers = (): number => numericR0(model)((parameter) => numeric(model, sym(parameter)));
  // Without formulas for the disease-free state or for the inverse of V, there may still be a number.
  const lacking = needsSearch(model)
    ? diseaseFree(model).reason
    : nextGeneration(model).value && isTooLarge(largeDomain(model))
      ? largeDomain(model).reason
      : undefined;
  const fallback = lacking ? inNumbers() : NaN;
  if (Number.isFinite(fallback)) {
    const caveats = [
      `There is no formula, since ${lacking!.split(";")[0]}.${needsSearch(model) ? " The value is taken at a disease-free state that is found numerically, and is stable without disease." : ""}`,
    ];
    return { formula: null, symbol: sym(reserveName(model, name)), routes: [], blocks: [], value: fallback, caveats };
  }
  const { rows, K } = need(largeDomain(model));
  const found = blocksOf(K, (terms) => terms.length > 0)
    .filter((block) => block.length > 1 || K[block[0]][block[0]].length > 0)
    .map((block) =>
      blockOf(
        model,
        block.map((i) => rows[i]),
        submatrix(K, block, block),
      ),
    );
  const named = (wanted: string, formula: Expr | null): Expr =>
    formula ? nameFormula(model, wanted, formula) : sym(reserveName(model, wanted));
  const blocks = found.map((block, i) => ({
    ...block,
    symbol: named(found.length > 1 ? `${name}_${i + 1}` : name, block.formula),
  }));

  const formula = blocks.some((block) => !block.formula)
    ? null
    : blocks.length > 1
      ? call("max", ...blocks.map((block) => block.symbol))
      : (blocks[0]?.formula ?? ZERO);
  const radius = inNumbers();
  const fromFormula = formula ? numeric(model, formula) : NaN;
  const value = Number.isNaN(radius) || Math.abs(fromFormula - radius) <= 1e-6 * radius ? fromFormula : radius;
  return {
    formula,
    symbol: blocks.length === 1 ? blocks[0].symbol : named(name, formula),
    routes: blocks.length === 1 ? blocks[0].routes : [],
    blocks,
    value: Number.isFinite(value) ? value : null,
    caveats: caveatsOn(model, formula, value),
  };
});

/** The variable of characteristic polynomials: a name that the model does not use. */
export const eigenvalueName = once((model) => reserveName(model, freeStem(model, ["lambda", "z", "x", "xi"])));

/** Blocks up to this size that have no shorter form get their polynomial in the entries of K. */
const MOST_ROWS_FOR_POLYNOMIAL = 4;

function polynomialInEntries(model: Model, states: readonly string[], K: Expr[][]): Expr | undefined {
  if (states.length > MOST_ROWS_FOR_POLYNOMIAL) return undefined;
  const rows = states.map((state) => need(split(model)).infected.indexOf(state));
  const stem = freeStem(model, ["K", "M", "W"]);
  const entry = (i: number, j: number): Frac =>
    K[i][j] === ZERO ? Frac.ZERO : Frac.variable(toText(nameFormula(model, `${stem}_${i + 1}_${j + 1}`, K[i][j])));
  const z = eigenvalueName(model);
  const polynomial = characteristicPolynomial(
    rows.map((i) => rows.map((j) => entry(i, j))),
    z,
  );
  return polynomialIn(
    z,
    polynomial.coefficientsIn(z)!.map((coefficient) => plainly(model, coefficient)),
  );
}

/** K = FV⁻¹, and det(zI − K) as a product over its blocks. */
export const nextGenerationMatrix = step(
  "the next-generation matrix",
  (model): { K: Expr[][]; variable: string; characteristicPolynomial: Expr | null } => {
    const K = need(matrixK(model));
    const { blocks } = need(reproductionNumber(model));
    const variable = eigenvalueName(model);
    const degree = blocks.reduce((sum, { radius, states }) => sum + (radius?.polynomial?.degree ?? states.length), 0);
    const factors = blocks.map(
      ({ radius, states }) => radius?.polynomial?.of(sym(variable)) ?? polynomialInEntries(model, states, K),
    );
    const isKnown = factors.every((factor) => factor !== undefined);
    return {
      K,
      variable,
      characteristicPolynomial: isKnown ? mul(pow(sym(variable), K.length - degree), ...factors) : null,
    };
  },
);
