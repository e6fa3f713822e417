import { spend } from "../algebra/budget.ts";
import { call, num, sym, TIME, type Expr } from "../algebra/expr.ts";
import { once, Undecided } from "../analysis/step.ts";
import { rewrite, type Claim } from "./claim.ts";
import type { Model } from "../model/model.ts";

/** The states, parameters and definitions of a model, and time. */
export const namesOf = once(
  (model) => new Set([...model.states, ...model.parameters, ...model.values.keys(), ...model.definitions.keys(), TIME]),
);

/** Whether `where name = …` makes a special case of the model, rather than an abbreviation. */
export function isOwnName(model: Model, name: string): boolean {
  return namesOf(model).has(name) || (name.endsWith("(0)") && model.states.includes(name.slice(0, -3)));
}

const LARGEST_ORDER = 40;
const MOST_ABBREVIATIONS = 400;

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
export function generalMatrix([stem, rows, columns = rows]: readonly Expr[]): Expr {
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
      return rewrite(x, (node) => (node.kind === "symbol" ? indices.get(node.name) : undefined));
    }),
};

const macros = new Map(Object.entries(MACROS).map(([usage, macro]) => [usage.split("(")[0], macro]));

/** What a name means by the custom of the field, where nothing else defines it. */
function customary(model: Model, claim: Claim, name: string): Expr | undefined {
  if (namesOf(model).has(name) || claim.free?.has(name)) return undefined;
  if (name === "R_0" || name === "R0") return sym("@R0");
  const [, stem = "", suffix] = /^(.+?)(_dot|\(0\)|(?:_star)+)$/.exec(name) ?? [];
  if (!namesOf(model).has(stem) && !claim.where?.has(stem)) return undefined;
  if (suffix === "_dot") return call("rate", sym(stem));
  if (suffix === "(0)") return call("initial", sym(stem));
  return claim.atSteadyState ? sym(stem) : undefined;
}

/** The formula that a name abbreviates in a claim, if it does. */
export function abbreviation(model: Model, claim: Claim, name: string): Expr | undefined {
  return (isOwnName(model, name) ? undefined : claim.where?.get(name)) ?? customary(model, claim, name);
}

/** Writes out a claim's abbreviations and macros. It adds to `madeUp` the entries of each general matrix. */
export function expander(model: Model, claim: Claim, madeUp: Set<string>): (x: Expr) => Expr {
  const done = new Map<string, { tree: Expr; size: number } | "open">();
  let size = 0;
  function expandName(name: string, meaning: Expr): Expr {
    const known = done.get(name);
    if (known === "open") throw new Undecided(`${name} is defined in terms of itself`);
    if (known) {
      spend(20 * known.size);
      size += known.size;
      return known.tree;
    }
    done.set(name, "open");
    if (done.size > MOST_ABBREVIATIONS) throw new Undecided(`it uses more than ${MOST_ABBREVIATIONS} abbreviations`);
    const before = size;
    const tree = expand(meaning);
    done.set(name, { tree, size: size - before });
    return tree;
  }
  const expand = (x: Expr): Expr =>
    rewrite(x, (node) => {
      size++;
      const meaning = node.kind === "symbol" ? abbreviation(model, claim, node.name) : undefined;
      if (node.kind === "symbol") return meaning && expandName(node.name, meaning);
      const written = node.kind === "call" ? macros.get(node.name)?.(node.args) : undefined;
      if (node.kind === "call" && node.name === "general" && written?.kind === "matrix") {
        for (const entry of written.rows.flat()) madeUp.add(symbolName(entry));
      }
      return written && expand(written);
    });
  return expand;
}
