import { spend } from "../../algebra/budget.ts";
import { call, num, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import { LIMITS } from "../../model/limits.ts";
import { once, Undecided } from "../../analysis/workspace/step.ts";
import { replaceOutermost, type Claim } from "./claim.ts";
import type { Model } from "../../model/model.ts";
import { say } from "../../model/message.ts";
import { baseAndRole, startedState, withoutMarks } from "../../model/symbol.ts";
import { withUsualClipping } from "./clipping.ts";

/** The states, parameters and definitions of a model, and time. */
export const namesOf = once(
  (model) => new Set([...model.states, ...model.parameters, ...model.values.keys(), ...model.definitions.keys(), TIME]),
);

/** Whether `where name = …` makes a special case of the model, rather than an abbreviation. */
export function isOwnName(model: Model, name: string): boolean {
  const started = startedState(name);
  return namesOf(model).has(name) || (started !== undefined && model.states.includes(started));
}

const LARGEST_ORDER = 40;

function orderOf(x: Expr): number {
  const n = x.kind === "number" && x.value.isInteger() ? x.value.toNumber() : 0;
  if (n < 1 || n > LARGEST_ORDER) throw new Undecided(`a matrix that is made up has 1 to ${LARGEST_ORDER} rows`);
  return n;
}

function symbolName(x: Expr): string {
  if (x.kind !== "symbol") throw new Undecided("a formula stands where a name is needed");
  return x.name;
}

function tabulate(rows: Expr, columns: Expr, entry: (i: number, j: number) => Expr): Expr {
  const upTo = (x: Expr): number[] => Array.from({ length: orderOf(x) }, (_, i) => i + 1);
  return { kind: "matrix", rows: upTo(rows).map((i) => upTo(columns).map((j) => entry(i, j))) };
}

/** The names of the entries of `general(a, n)`: a_12, or a_1_12 once an index can have two digits. */
function generalMatrix([stem, rows, columns = rows]: readonly Expr[]): Expr {
  const between = Math.max(orderOf(rows), orderOf(columns)) > 9 ? "_" : "";
  return tabulate(rows, columns, (i, j) => sym(`${symbolName(stem)}_${i}${between}${j}`));
}

/** The functions that write out a formula before anything is computed, by their usage. */
export const MACROS: Readonly<Record<string, (args: readonly Expr[]) => Expr>> = {
  "general(a, rows, columns?)": generalMatrix,
  "table(x, i, j, rows, columns?)": ([x, row, column, rows, columns = rows]) =>
    tabulate(rows, columns, (i, j) => {
      const indices = new Map([
        [symbolName(row), num(i)],
        [symbolName(column), num(j)],
      ]);
      return replaceOutermost(x, (node) => (node.kind === "symbol" ? indices.get(node.name) : undefined));
    }),
};

const macros = new Map(Object.entries(MACROS).map(([usage, macro]) => [usage.split("(")[0], macro]));

/** What a name means by the custom of the field, where nothing else defines it. */
function customary(model: Model, claim: Claim, name: string): Expr | undefined {
  if (namesOf(model).has(name) || claim.free?.has(name)) return undefined;
  if (name === "R_0" || name === "R0") return sym("@R0");
  const { base, role } = baseAndRole(name);
  const quantity = role === "value" ? withoutMarks(name, (mark) => mark === "star") : base;
  if (quantity === name || (!namesOf(model).has(quantity) && !claim.where?.has(quantity))) return undefined;
  if (role === "derivative") return call("rate", sym(quantity));
  if (role === "initial") return call("initial", sym(quantity));
  return claim.atSteadyState ? sym(quantity) : undefined;
}

/** The formula that a name abbreviates in a claim, if it does. */
export function abbreviation(model: Model, claim: Claim, name: string): Expr | undefined {
  return (isOwnName(model, name) ? undefined : claim.where?.get(name)) ?? customary(model, claim, name);
}

interface Expanded {
  readonly tree: Expr;
  readonly size: number;
  readonly depth: number;
}

const NODE_COST = 100;
const TOO_DEEP = "it is nested too deeply once its abbreviations are written out";

/** Writes out a claim's abbreviations and macros. It adds to `madeUp` the entries of each general matrix. */
export function expander(model: Model, claim: Claim, madeUp: Set<string>): (x: Expr) => Expr {
  const done = new Map<string, Expanded | "open">();

  function expandName(name: string, meaning: Expr, level: number): Expanded {
    const known = done.get(name);
    if (known === "open") throw new Undecided(say`${sym(name)} is defined in terms of itself`);
    if (known) {
      spend(NODE_COST * known.size);
      return known;
    }
    try {
      done.set(name, "open");
      const expanded = expand(meaning, level + 1);
      done.set(name, expanded);
      return expanded;
    } catch (error) {
      done.delete(name);
      throw error;
    }
  }

  function expand(x: Expr, level: number): Expanded {
    spend(NODE_COST);
    if (level > LIMITS.expandedNesting) throw new Undecided(TOO_DEEP);
    const meaning = x.kind === "symbol" ? abbreviation(model, claim, x.name) : undefined;
    if (meaning && x.kind === "symbol") return expandName(x.name, meaning, level);
    const written = x.kind === "call" ? macros.get(x.name)?.(x.args) : undefined;
    if (x.kind === "call" && x.name === "general") for (const name of symbolsOf(written!)) madeUp.add(name);
    if (written) return expand(written, level + 1);
    let [size, depth] = [1, 0];
    const tree = mapChildren(x, (child) => {
      const part = expand(child, level + 1);
      [size, depth] = [size + part.size, Math.max(depth, part.depth + 1)];
      return part.tree;
    });
    if (depth > LIMITS.expandedNesting) throw new Undecided(TOO_DEEP);
    return { tree, size, depth };
  }

  return (x) => withUsualClipping(model, expand(x, 0).tree);
}
