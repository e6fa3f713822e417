/**
 * Rolls assignments of one pattern into a loop, as a vectorising compiler packs isomorphic statements. It goes by the
 * formulas alone, so it finds the groups of a model whether they were declared or written out.
 */
import type { Body, Index, LoopOperand, Operand, Slot, Statement, Table, Value } from "./program.ts";

/** A formula on its way into a statement. */
export interface Piece extends Value<Operand> {
  /** Equal for formulas that differ only in their indices and numbers. */
  readonly pattern: string;
  /** The highest level among the assignments that it reads, or 0. */
  readonly level: number;
}

/** Sets a slot to a formula, or to the sum of several formulas of one pattern. */
export interface Assignment {
  readonly target: Slot<number>;
  readonly terms: readonly Piece[];
  /** It reads only what assignments of lower levels write. */
  readonly level: number;
}

const FEWEST_PASSES = 4;

/** The items of each key, in the order in which the keys first appear. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

const isConstant = (values: readonly number[]): boolean => values.every((value) => value === values[0]);

/** The tables of one body, in which equal tables are one. */
class Tables {
  readonly all: Table[] = [];

  of(holds: Table["holds"], values: readonly number[]): Table {
    const isEqual = (table: Table): boolean =>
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

/** One formula that is each of the pieces in turn. */
function overPasses(pieces: readonly Piece[], tables: Tables): Value {
  const { shape, operands } = pieces[0];
  const columns = operands.map((_, hole) =>
    pieces.map(({ operands: { [hole]: operand } }) => {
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

function statementsOf(like: readonly Assignment[], tables: Tables): Statement[] {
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
  const groups = groupBy(assignments, ({ level, terms }) => {
    return `${level} ${terms.length > 1 ? "sum" : "value"} ${terms[0].pattern}`;
  }).sort((a, b) => a[0].level - b[0].level);
  renumberWork(groups);
  const tables = new Tables();
  return { statements: groups.flatMap((like) => statementsOf(like, tables)), tables: tables.all };
}
