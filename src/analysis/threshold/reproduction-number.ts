import { attempt } from "../../algebra/budget.ts";
import { call, mul, pow, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { Frac } from "../../algebra/frac.ts";
import { characteristicPolynomial } from "../../algebra/matrices/linear.ts";
import { submatrix } from "../../algebra/matrices/matrix.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { needsSearch } from "./disease-free-numbers.ts";
import { freeStem, nameFormula, reserveName } from "../workspace/glossary.ts";
import { split } from "../structure/new-infections.ts";
import { linearisation, matrixK, nextGeneration, timesInfected } from "./next-generation.ts";
import { radiusAtOwnValues } from "./numeric-r0.ts";
import { FEW_TERMS, readableSum } from "../readable/readable-sum.ts";
import { easiest, plainly, readable } from "../readable/readable.ts";
import { largeDomainOf, radiusOf, spreadingBlocks, type Radius, type TermMatrix } from "./spectral-radius.ts";
import { allowManyGroups, byValues, isTooLarge, need, once, stepWithDelays } from "../workspace/step.ts";
import { polynomialIn } from "../structure/polynomial-in.ts";
import { R0, notation, say, type Message } from "../../model/message.ts";
import { digitsAsIndex, parseSymbol, withIndices } from "../../model/symbol.ts";
import { hasManyGroups } from "../../model/indices/size.ts";
import { requireRenewalForm } from "../delays/conditions.ts";

/** A part of the infection that spreads on its own, such as one strain. */
export interface InfectionBlock {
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
  readonly routes: InfectionBlock["routes"];
  readonly blocks: readonly InfectionBlock[];
  /** Why the formulas stop short of K, where they do. There is then a number only. */
  readonly obstacle?: Message;
}

/** The reason to give where `formula` is null. */
export const NO_FORMULA = say`no closed form was found for the spectral radius of ${notation("FV⁻¹")}`;

const largeDomain = stepWithDelays("the next-generation matrix", (model) =>
  largeDomainOf(need(linearisation(model)).F, need(timesInfected(model))),
);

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

function blockOf(model: Model, rows: readonly number[], K: TermMatrix): Omit<InfectionBlock, "symbol"> {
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

/** A number for each block: the one that its states carry, as E₂ and I₂ do, if all have their own, or else its place. */
function labelsOf(blocks: readonly (readonly string[])[]): string[] {
  const numberIn = (state: string): string | undefined =>
    digitsAsIndex(parseSymbol(state)).indices.findLast((index) => /^\d+$/.test(index));
  const carried = blocks.flatMap((states) => {
    const [first, ...others] = new Set(states.map(numberIn));
    return first !== undefined && others.length === 0 ? [first] : [];
  });
  return new Set(carried).size === blocks.length ? carried : blocks.map((_, i) => String(i + 1));
}

/** What keeps K from being derived, where R0 may still be found as a number. */
function obstacleToFormulas(model: Model): Message | undefined {
  if (needsSearch(model)) return say`no closed form was found for the disease-free state`;
  if (hasManyGroups(model) && nextGeneration(model).value) return say`it is an eigenvalue of a large matrix`;
  const isTooLong = nextGeneration(model).value && isTooLarge(largeDomain(model));
  return isTooLong ? largeDomain(model).failure?.message : undefined;
}

/** R0, the spectral radius of FV⁻¹: the largest of those of its strongly connected blocks. */
export const reproductionNumber = stepWithDelays(say`${R0}`, (model): ReproductionNumber => {
  const name = model.states.concat(model.parameters, [...model.definitions.keys()]).includes("R_0") ? "R_c" : "R_0";
  requireRenewalForm(model);
  const obstacle = obstacleToFormulas(model);
  if (obstacle && byValues(model, (valued) => Number.isFinite(radiusAtOwnValues(valued)))) {
    return { formula: null, symbol: sym(reserveName(model, name)), routes: [], blocks: [], obstacle };
  }
  const { rows, K } = need(largeDomain(model));
  const found = spreadingBlocks(K).map((block) =>
    blockOf(
      model,
      block.map((i) => rows[i]),
      submatrix(K, block, block),
    ),
  );
  const named = (wanted: string, formula: Expr | null): Expr =>
    formula ? nameFormula(model, wanted, formula) : sym(reserveName(model, wanted));
  const labels = labelsOf(found.map(({ states }) => states));
  const blocks = found.map((block, i) => ({
    ...block,
    symbol: named(found.length > 1 ? withIndices(name, labels[i]) : name, block.formula),
  }));

  const largest =
    blocks.length > 1 ? call("max", ...blocks.map((block) => block.symbol)) : (blocks[0]?.formula ?? ZERO);
  const formula = blocks.every((block) => block.formula) ? largest : null;
  return {
    formula,
    symbol: blocks.length === 1 ? blocks[0].symbol : named(name, formula),
    routes: blocks.length === 1 ? blocks[0].routes : [],
    blocks,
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
export const nextGenerationMatrix = stepWithDelays(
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

allowManyGroups(reproductionNumber);
