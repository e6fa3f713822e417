/**
 * Rolls assignments of one pattern into a loop, as a vectorising compiler packs isomorphic statements. It goes by the
 * formulas alone, so it finds the groups of a model whether they were declared or written out.
 */
import { groupBy } from "../../analysis/structure/terms.ts";
import type {
  Body,
  Index,
  LoopOperand,
  Operand,
  ArraySlot,
  Instruction,
  ConstantTable,
  CodeFormula,
} from "./program.ts";

/** A formula on its way into a statement. */
export interface Fragment extends CodeFormula<Operand> {
  /** Equal for formulas that differ only in their indices and numbers. */
  readonly pattern: string;
  /** The highest level among the assignments that it reads, or 0. */
  readonly level: number;
}

/** Sets a slot to a formula, or to the sum of several formulas of one pattern. */
export interface Assignment {
  readonly target: ArraySlot<number>;
  readonly terms: readonly Fragment[];
  /** It reads only what assignments of lower levels write. */
  readonly level: number;
}

const FEWEST_PASSES = 4;

const isConstant = (values: readonly number[]): boolean => values.every((value) => value === values[0]);

/** The tables of one body, in which equal tables are one. */
class Tables {
  readonly all: ConstantTable[] = [];

  of(holds: ConstantTable["holds"], values: readonly number[]): ConstantTable {
    const isEqual = (table: ConstantTable): boolean =>
      table.holds === holds && table.values.length === values.length && table.values.every((x, k) => x === values[k]);
    const known = this.all.find(isEqual);
    if (known) return known;
    const table = { holds, values };
    this.all.push(table);
    return table;
  }

  /** The shortest way to give these indices, one in each pass. */
  index(indices: readonly number[]): Index {
    if (isConstant(indices)) return indices[0];
    const [first, stride] = [indices[0], indices[1] - indices[0]];
    const isProgression = stride > 0 && indices.every((index, pass) => index === first + stride * pass);
    return isProgression ? { first, stride } : this.of("indices", indices);
  }
}

/** One formula that is each of the fragments in turn. */
function overPasses(fragments: readonly Fragment[], tables: Tables): CodeFormula {
  const { shape, operands } = fragments[0];
  const columns = operands.map((_, hole) =>
    fragments.map(({ operands: { [hole]: operand } }) => {
      if (typeof operand === "string") return 0;
      return typeof operand === "number" ? operand : operand.index;
    }),
  );
  // As a vector operation x + x + … needs its length from somewhere, so it gets tables that repeat.
  const repeats = columns.every(isConstant);
  const merged = operands.map((operand, hole): LoopOperand => {
    const column = columns[hole];
    if (typeof operand === "string") return operand;
    if (typeof operand === "number") return isConstant(column) && !repeats ? operand : tables.of("numbers", column);
    return { array: operand.array, index: repeats ? tables.of("indices", column) : tables.index(column) };
  });
  return { shape, operands: merged };
}

function statementsOf(like: readonly Assignment[], tables: Tables): Instruction[] {
  const isSum = like[0].terms.length > 1;
  if (!isSum && like.length < FEWEST_PASSES) {
    return like.map(({ target, terms }) => ({ kind: "store", target, value: terms[0] }));
  }
  const target = { array: like[0].target.array, index: tables.index(like.map((each) => each.target.index)) };
  const terms = like.flatMap((each) => each.terms);
  const value = overPasses(terms, tables);
  if (!isSum) return [{ kind: "loop", count: like.length, target, value }];
  const bounds = [0];
  for (const each of like) bounds.push(bounds.at(-1)! + each.terms.length);
  return [{ kind: "sums", bounds: tables.of("bounds", bounds), target, value }];
}

/** Renumbers `work` in the order of the groups, so that each loop writes one stretch of it and needs no table for that. */
function renumberWork(groups: readonly (readonly Assignment[])[]): void {
  const targets = groups.flat().flatMap(({ target }) => (target.array === "work" ? target : []));
  // A slot of `work` is one object, which its assignment and all its readers share.
  targets.forEach((target, index) => Object.assign(target, { index }));
}

/** Statements that make the assignments, level by level. It takes the assignments over, and changes their slots. */
export function rollLoops(assignments: readonly Assignment[]): Pick<Body, "statements" | "tables"> {
  const alike = groupBy(
    assignments,
    ({ level, terms }) => `${level} ${terms.length > 1 ? "sum" : "one"} ${terms[0].pattern}`,
  );
  const groups = [...alike.values()].sort((a, b) => a[0].level - b[0].level);
  renumberWork(groups);
  const tables = new Tables();
  return { statements: groups.flatMap((like) => statementsOf(like, tables)), tables: tables.all };
}
