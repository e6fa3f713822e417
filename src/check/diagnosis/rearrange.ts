import { Frac } from "../../algebra/frac.ts";
import { mapMatrix, submatrix, transpose, type Matrix } from "../../algebra/matrices/matrix.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import type { Diagnosis } from "../finding.ts";
import { shown } from "../present.ts";

/** A matrix with a number for each entry, the same for equal ones. */
type Codes = readonly (readonly number[])[];

function encode(...matrices: Matrix[]): Codes[] {
  const seen: Frac[] = [];
  const codeOf = (f: Frac): number => {
    const index = seen.findIndex((other) => other.equals(f));
    return index < 0 ? seen.push(f) - 1 : index;
  };
  return matrices.map((m) => mapMatrix(m, codeOf));
}

const upTo = (n: number): number[] => Array.from({ length: n }, (_, i) => i);
const flipped = (m: Codes): Codes => m[0].map((_, j) => m.map((row) => row[j]));

function differing(a: Codes, b: Codes): string[] {
  return a.flatMap((row, i) => row.flatMap((code, j) => (code === b[i][j] ? [] : [`(${i + 1},${j + 1})`])));
}

const MOST_STEPS = 20_000;

/** An order of 0…n − 1 in which each place passes `fits`, given the places before it. */
function findOrder(n: number, fits: (order: readonly number[]) => boolean): number[] | undefined {
  let steps = 0;
  const extend = (order: number[]): number[] | undefined => {
    if (order.length === n) return order;
    for (const next of upTo(n).filter((i) => !order.includes(i))) {
      const found = steps++ < MOST_STEPS && fits([...order, next]) ? extend([...order, next]) : undefined;
      if (found) return found;
    }
    return undefined;
  };
  return extend([]);
}

function permutation(derived: Codes, printed: Codes): Diagnosis | undefined {
  const byRows = (a: Codes, b: Codes): number[] | undefined =>
    findOrder(a.length, (order) => `${a[order[order.length - 1]]}` === `${b[order.length - 1]}`);
  const together = (order: readonly number[]): boolean => {
    const last = order.length - 1;
    return order.every(
      (i, k) => derived[i][order[last]] === printed[k][last] && derived[order[last]][i] === printed[last][k],
    );
  };
  const isVector = derived.length === 1 || derived[0].length === 1;
  const orders = [
    ["rows and columns", derived.length === derived[0].length ? findOrder(derived.length, together) : undefined],
    [isVector ? "entries" : "rows", byRows(derived, printed)],
    [isVector ? "entries" : "columns", byRows(flipped(derived), flipped(printed))],
  ] as const;
  const [lines, order] = orders.find(([, found]) => found) ?? [];
  return (
    order && {
      kind: "permutation",
      text: [`its ${lines} are the right ones in the order ${order.map((i) => i + 1).join(", ")}`],
    }
  );
}

/** One exchange of two rows or columns that puts right most of what differs. */
function exchange(derived: Codes, printed: Codes): Diagnosis | undefined {
  const [rows, columns] = [upTo(printed.length), upTo(printed[0].length)];
  let best = { text: "", left: differing(derived, printed) };
  const most = best.left.length / 2;
  for (const j of upTo(Math.max(rows.length, columns.length))) {
    for (const i of upTo(j)) {
      const swapped = (order: number[]): number[] => (j < order.length ? order.with(i, j).with(j, i) : order);
      const ways = [
        ["rows", swapped(rows), columns],
        ["columns", rows, swapped(columns)],
        ["rows and columns", swapped(rows), swapped(columns)],
      ] as const;
      for (const [lines, newRows, newColumns] of ways) {
        const left = differing(derived, submatrix(printed, newRows, newColumns));
        if (left.length < best.left.length) best = { text: `${lines} ${i + 1} and ${j + 1} are exchanged`, left };
      }
    }
  }
  if (best.left.length >= most) return undefined;
  return {
    kind: "permutation",
    text: [`${best.text}, and once that is undone it differs only at ${listNames(best.left)}`],
  };
}

const LARGEST_FACTOR = 8;

function commonFactor(model: Model, derived: Matrix, printed: Matrix): Diagnosis | undefined {
  const [a, b] = [derived.flat(), printed.flat()];
  const index = b.findIndex((f, i) => !f.isZero() && !a[i].isZero());
  const factor = index < 0 ? undefined : a[index].over(b[index]);
  if (!factor || !b.every((f, i) => f.times(factor).equals(a[i]))) return undefined;
  if (factor.equals(Frac.of(-1))) return { kind: "sign", text: ["every entry has the wrong sign"] };
  const formula = shown(model, factor);
  return sizeOf(formula) > LARGEST_FACTOR
    ? undefined
    : { kind: "factor", text: ["every entry lacks the factor ", formula] };
}

/** A row or column whose removal gives the printed matrix the right shape, and most of the right entries. */
function surplus(derived: Codes, printed: Codes): Diagnosis | undefined {
  const [rows, columns] = [upTo(printed.length), upTo(printed[0].length)];
  const cuts = [
    ...rows.map((i) => ({ line: `row ${i + 1}`, rest: submatrix(printed, rows.toSpliced(i, 1), columns) })),
    ...columns.map((j) => ({ line: `column ${j + 1}`, rest: submatrix(printed, rows, columns.toSpliced(j, 1)) })),
  ].filter(({ rest }) => rest.length === derived.length && rest[0].length === derived[0].length);
  const [best] = cuts
    .map(({ line, rest }) => ({ line, left: differing(derived, rest) }))
    .sort((a, b) => a.left.length - b.left.length);
  if (!best || best.left.length > derived.flat().length / 4) return undefined;
  const remainder = best.left.length > 0 ? `, and without it the rest differs only at ${listNames(best.left)}` : "";
  return { kind: "term", text: [`${best.line} does not belong${remainder}`] };
}

const LARGEST_SEARCHED = 900;

/** What went wrong with a matrix as a whole. */
export function rearrangement(model: Model, derived: Matrix, printed: Matrix): Diagnosis | undefined {
  if (Math.max(derived.flat().length, printed.flat().length) > LARGEST_SEARCHED) return undefined;
  const [a, b, turned] = encode(derived, printed, transpose(printed));
  if (a.length === turned.length && `${a}` === `${turned}`) {
    return { kind: "transpose", text: ["it is the transpose of the right matrix"] };
  }
  if (a.length !== b.length || a[0].length !== b[0].length) return surplus(a, b);
  return commonFactor(model, derived, printed) ?? permutation(a, b) ?? exchange(a, b);
}
