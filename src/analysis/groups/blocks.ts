// F, V and K in blocks: formulas in the indices of a row's group and of a column's, by differentiating the indexed equations.
import { toExpr, toFrac } from "../../algebra/convert.ts";
import { Frac } from "../../algebra/frac.ts";
import { inverse } from "../../algebra/matrices/linear.ts";
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { add, div, isZero, mul, neg, ONE, sym, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { tidy } from "../../algebra/trees/tidy.ts";
import { children, factorsAbove, mapChildren, substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { Expander, type IndexScope } from "../../model/indices/formulas.ts";
import { element, elementParts, sumOver, sumParts, type Families } from "../../model/indices/notation.ts";
import type { Model } from "../../model/model.ts";
import { withMarks } from "../../model/symbol.ts";
import { inOwnNames } from "../structure/flows.ts";
import { split } from "../structure/new-infections.ts";
import { diseaseFree } from "../threshold/disease-free.ts";
import { evaluatorWith } from "../workspace/evaluation.ts";
import { freeStem, nameFormula } from "../workspace/glossary.ts";
import { need, stepAtAnySize, Undecided } from "../workspace/step.ts";
import {
  areClose,
  elementsOf,
  forEachElement,
  genericValue,
  inIndicesOf,
  oneGroup,
  termsAddingTo,
} from "./one-group.ts";
import { ifUniform, uniformModel, type FamilyEquation, type UniformModel } from "./uniform.ts";

/** A part of a block's entry. It counts only where each column index in `ties` equals the row index beside it. */
export interface BlockTerm {
  readonly value: Expr;
  readonly ties: readonly (readonly [column: string, row: string])[];
}

export interface GroupBlock {
  readonly row: string;
  readonly column: string;
  readonly rowIndices: readonly string[];
  readonly columnIndices: readonly string[];
  readonly terms: readonly BlockTerm[];
}

export interface GroupBlocks {
  /** The infected families, each with its new infections and transitions. */
  readonly infected: readonly (FamilyEquation & { readonly gained: Expr; readonly transitions: Expr })[];
  /** The disease-free value of each family, in the indices of its equation. It is S̄ where there is no one formula. */
  readonly diseaseFree: ReadonlyMap<string, Expr>;
  /** The blocks that are not zero. */
  readonly F: readonly GroupBlock[];
  readonly V: readonly GroupBlock[];
}

/** The formula in lowest terms, with each element and each sum as one variable. Names come before elements and sums. */
function simplified<T>(formulas: readonly Expr[], work: (fracs: Frac[], back: (f: Frac) => Expr) => T): T {
  const [names, atoms] = [new Map<string, string>(), new Map<string, Expr>()];
  function named(x: Expr): Expr {
    if (!elementParts(x) && !sumParts(x)) return mapChildren(x, named);
    const key = toText(x);
    if (!names.has(key)) names.set(key, `${sumParts(x) ? "zz_sum" : "zz_element"}_${1000 + names.size}`);
    atoms.set(names.get(key)!, x);
    return sym(names.get(key)!);
  }
  const fracs = formulas.map((x) => toFrac(named(x)));
  const rank = (x: Expr): number =>
    symbolsOf(x).filter((name) => atoms.has(name)).length + (x.kind === "sum" ? 100 : 0);
  const isSum = (x: Expr): boolean => x.kind === "symbol" && sumParts(atoms.get(x.name) ?? x) !== undefined;
  function back(f: Frac): Expr {
    const x = tidy(toExpr(f), (factor) => (isSum(factor) ? 200 : rank(factor)));
    // A sum over the groups reads best after the fraction, and not on top of it.
    const above = x.kind === "quotient" ? factorsAbove(x) : [];
    const lowered =
      x.kind === "quotient" && above.some(isSum)
        ? mul(div(mul(...above.filter((one) => !isSum(one))), x.denominator), ...above.filter(isSum))
        : x;
    return substitute(lowered, (name) => atoms.get(name));
  }
  return work(fracs, back);
}

const lowestTerms = (x: Expr): Expr => simplified([x], ([f], back) => back(f));
const withIndex = (x: Expr, from: string, to: string): Expr =>
  substitute(x, (name) => (name === from ? sym(to) : undefined));

class Differentiator {
  constructor(
    private readonly uniform: UniformModel,
    private readonly atRest: ReadonlyMap<string, Expr>,
  ) {}

  /** A formula at the disease-free state. */
  value(x: Expr): Expr {
    const [parts, sum] = [elementParts(x), sumParts(x)];
    const family = parts?.isInitial ? "" : (parts?.family ?? (x.kind === "symbol" ? x.name : ""));
    const equation = this.uniform.equations.get(family);
    if (equation) return substitute(this.atRest.get(family)!, (name) => parts?.indices[equation.indices.indexOf(name)]);
    if (parts) return x;
    if (!sum)
      return substitute(
        mapChildren(x, (child) => this.value(child)),
        () => undefined,
      );
    const body = this.value(sum.body);
    return isZero(body) ? ZERO : sumOver(sum.indices.map(toText), body);
  }

  /** The slope at that state along the element of `family` that has the indices `columns`. */
  slope(x: Expr, family: string, columns: readonly string[]): BlockTerm[] {
    if (!symbolsOf(x).includes(family)) return [];
    const [parts, sum] = [elementParts(x), sumParts(x)];
    if (parts || x.kind === "symbol")
      return [{ value: ONE, ties: columns.map((column, k) => [column, toText(parts!.indices[k])]) }];
    if (sum) {
      // A sum over k of something that counts only where k is the column's index is that one term.
      const summed = (term: BlockTerm, index: string): BlockTerm => {
        const tie = term.ties.find(([, row]) => row === index);
        if (!tie) return { ...term, value: sumOver([index], lowestTerms(term.value)) };
        const ties = term.ties
          .filter((one) => one !== tie)
          .map(([column, row]) => [column, row === index ? tie[0] : row] as const);
        return { value: withIndex(term.value, index, tie[0]), ties };
      };
      return this.slope(sum.body, family, columns).map((term) => sum.indices.map(toText).reduceRight(summed, term));
    }
    const inner = children(x);
    let count = 0;
    const shape = mapChildren(x, (child) => {
      const placeholder = sym(`#${count++}`);
      return child.kind === "number" ? child : placeholder;
    });
    return inner.flatMap((child, i) => {
      const slopes = this.slope(child, family, columns);
      if (slopes.length === 0) return [];
      const outer = differentiate(shape, (name) => (name === `#${i}` ? ONE : ZERO));
      const factor = substitute(outer, (name) => this.value(inner[Number(name.slice(1))]));
      return isZero(factor) ? [] : slopes.map(({ value, ties }) => ({ value: mul(factor, value), ties }));
    });
  }
}

/** One term for each kind of tie. */
function collected(terms: readonly BlockTerm[]): BlockTerm[] {
  const kinds = new Map(terms.map(({ ties }) => [`${ties.join(" ")}`, ties]));
  return [...kinds]
    .map(([key, ties]) => ({
      ties,
      value: lowestTerms(add(...terms.filter((term) => term.ties.join(" ") === key).map(({ value }) => value))),
    }))
    .filter(({ value }) => !isZero(value));
}

/** Each family's disease-free value: that of one group where it is right for all, and else a new symbol. */
function restingValues(model: Model, uniform: UniformModel): Map<string, Expr> {
  const [{ state }, one] = [need(diseaseFree(model)), oneGroup(model)];
  const value = evaluatorWith(model, genericValue);
  const entries = [...uniform.equations].map(([family, equation]): [string, Expr] => {
    const scalars = elementsOf(model, family).map((name) => state.get(name)!);
    if (scalars.every(isZero)) return [family, ZERO];
    const own = one && diseaseFree(one).value?.state.get(family);
    const indexed = own && inIndicesOf(model, equation, inOwnNames(one, own));
    if (indexed && forEachElement(model, equation, indexed).every((x, i) => areClose(value(x), value(scalars[i]))))
      return [family, indexed];
    const name = withMarks(family, "bar");
    return [family, equation.indices.length > 0 ? element(name, ...equation.indices.map(sym)) : scalars[0]];
  });
  return new Map(entries);
}

function blocksOfModel(model: Model, uniform: UniformModel): GroupBlocks {
  const vectors = need(split(model));
  const isInfected = (state: string): boolean => vectors.infected.includes(state);
  const infected = [...uniform.equations.values()].flatMap((equation) => {
    const elements = elementsOf(model, equation.family);
    if (!elements.some(isInfected)) return [];
    const first = equation.terms.map((term) => forEachElement(model, equation, term)[0]);
    const isNew =
      elements.every(isInfected) &&
      termsAddingTo(model, first, vectors.newInfections[vectors.infected.indexOf(elements[0])]);
    if (!isNew) throw new Undecided("the split is not the same for all groups");
    const [gained, rest] = [true, false].map((wanted) => equation.terms.filter((_, i) => isNew[i] === wanted));
    const lost = rest.map(neg).sort((a, b) => Number(a.kind === "negation") - Number(b.kind === "negation"));
    return { ...equation, gained: add(...gained), transitions: add(...lost) };
  });
  const atRest = restingValues(model, uniform);
  const differentiator = new Differentiator(uniform, atRest);
  const blocks = (side: "gained" | "transitions"): GroupBlock[] =>
    infected.flatMap((row) =>
      infected.flatMap(({ family: column }) => {
        const columnIndices = uniform.freshIndices(uniform.axesOf(column), row.indices);
        const x = uniform.renamed(row[side], new Map(), [...row.indices, ...columnIndices], true);
        const terms = collected(differentiator.slope(x, column, columnIndices));
        return terms.length > 0 ? { row: row.family, column, rowIndices: row.indices, columnIndices, terms } : [];
      }),
    );
  return { infected, diseaseFree: atRest, F: blocks("gained"), V: blocks("transitions") };
}

/** Writes blocks out. With `names`, an inner sum that many entries share gets a name. */
class BlockExpander extends Expander {
  private readonly sums = new Map<Expr, { free: string[]; written: Map<string, Expr> }>();

  constructor(
    private readonly model: Model,
    known: Families,
    private readonly stem?: string,
  ) {
    super(known, model);
  }

  override formula(x: Expr, scope: IndexScope): Expr {
    const parts = elementParts(x);
    const resting =
      parts &&
      !this.known.families.has(parts.family) &&
      [...this.known.families.values()].find(({ name }) => withMarks(name, "bar") === parts.family);
    if (resting)
      return need(diseaseFree(this.model)).state.get(resting.elements[this.offsetOf(resting, parts, scope.binding)])!;
    if (!sumParts(x)) return super.formula(x, scope);
    const sum = this.sums.get(x) ?? { free: this.freeIndices(x), written: new Map<string, Expr>() };
    this.sums.set(x, sum);
    if (sum.free.length === scope.binding.size) return super.formula(x, scope);
    const key = sum.free.map((name) => scope.binding.get(name)! + 1).join("_");
    if (!sum.written.has(key)) {
      const [written, number] = [super.formula(x, scope), [...this.sums.keys()].indexOf(x) + 1];
      sum.written.set(
        key,
        this.stem ? nameFormula(this.model, [this.stem, number, ...(key ? [key] : [])].join("_"), written) : written,
      );
    }
    return sum.written.get(key)!;
  }
}

/** The matrix of scalar formulas that some blocks stand for, in the order of the infected compartments. */
export function writtenOut(model: Model, blocks: readonly GroupBlock[], { names = false } = {}): Expr[][] {
  const { infected } = need(split(model));
  const place = new Map(infected.map((state, i) => [state, i]));
  const matrix = infected.map(() => infected.map(() => ZERO));
  const expander = new BlockExpander(
    model,
    uniformModel(model)!.known,
    names ? freeStem(model, ["D", "G", "Q", "Z"]) : undefined,
  );
  for (const { row, column, rowIndices, columnIndices, terms } of blocks) {
    const [rows, columns] = [row, column].map((family) => elementsOf(model, family).map((state) => place.get(state)!));
    for (const [i, outer] of expander.bindings(rowIndices).entries()) {
      for (const [j, binding] of expander.bindings(columnIndices, outer).entries()) {
        const counted = terms.filter(({ ties }) => ties.every(([a, b]) => binding.get(a) === binding.get(b)));
        if (counted.length > 0)
          matrix[rows[i]][columns[j]] = add(...counted.map(({ value }) => expander.formula(value, { binding })));
      }
    }
  }
  return matrix;
}

/** The blocks, as the indexed equations give them. They are not yet compared with the scalar model. */
export const groupBlocks = stepAtAnySize("the blocks of F and V", (model): GroupBlocks => {
  const uniform = uniformModel(model);
  const found = uniform && ifUniform(() => blocksOfModel(model, uniform));
  if (found) return found;
  throw new Undecided("the groups do not all obey the same equations");
});

/**
 * The blocks of K = FV⁻¹ for the families in which new infections arrive. Undefined where the infected move between
 * groups, since V⁻¹ then has no formula in the indices.
 */
export function blocksOfK({ infected, F, V }: GroupBlocks): GroupBlock[] | undefined {
  const [{ indices }] = infected;
  const isWithinGroup = ({ terms, columnIndices, rowIndices }: GroupBlock): boolean =>
    terms.length === 1 && terms[0].ties.join() === columnIndices.map((column, k) => [column, rowIndices[k]]).join();
  if (infected.some((one) => one.indices.join() !== indices.join()) || F.length === 0 || !V.every(isWithinGroup))
    return undefined;
  const { columnIndices } = F[0];
  const families = infected.map(({ family }) => family);
  const inColumnGroup = (x: Expr): Expr =>
    substitute(x, (name) => (indices.includes(name) ? sym(columnIndices[indices.indexOf(name)]) : undefined));
  const entries = families.flatMap((row) =>
    families.map((column) =>
      inColumnGroup(V.find((block) => block.row === row && block.column === column)?.terms[0].value ?? ZERO),
    ),
  );
  const gains = F.flatMap((block) => block.terms.map((term) => ({ ...block, ...term })));
  return simplified([...gains.map(({ value }) => value), ...entries], (fracs, back) => {
    const n = families.length;
    const times = inverse(families.map((_, i) => fracs.slice(gains.length + i * n, gains.length + (i + 1) * n)));
    const arrivals = [...new Set(F.map(({ row }) => row))];
    return (
      times &&
      arrivals.flatMap((row) =>
        arrivals.flatMap((column) => {
          const terms = gains.flatMap((gain, k) => {
            const product =
              gain.row === row
                ? fracs[k].times(times[families.indexOf(gain.column)][families.indexOf(column)])
                : Frac.ZERO;
            return product.isZero() ? [] : { value: back(product), ties: gain.ties };
          });
          return terms.length > 0 ? { row, column, rowIndices: indices, columnIndices, terms } : [];
        }),
      )
    );
  });
}
