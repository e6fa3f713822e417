import { Frac } from "../algebra/frac.ts";
import { inverse } from "../algebra/matrices/linear.ts";
import { addMatrices, identity, mapMatrix, multiply, transpose, type Matrix } from "../algebra/matrices/matrix.ts";
import { Undecided } from "../analysis/workspace/step.ts";

/** The variable of the polynomial in `Roots`. No user's name starts with `@`. */
export const ROOT = "@root";

/** The roots of a polynomial in `ROOT`, with their multiplicities. */
export class Roots {
  constructor(readonly polynomial: Frac) {}
}

/** What a formula of a claim stands for. A vector is a matrix of one row or one column. */
export type Value = Frac | Matrix | Roots;

export const isMatrix = (value: Value): value is Matrix => Array.isArray(value);
export const isVector = (m: Matrix): boolean => m.length === 1 || m[0].length === 1;
export const column = (entries: readonly Frac[]): Matrix => entries.map((entry) => [entry]);

/** "a 3×2 matrix", for messages. */
export function describe(value: Value): string {
  if (value instanceof Roots) return "a set of roots";
  if (value instanceof Frac || value.flat().length === 1) return "a single formula";
  return isVector(value)
    ? `a vector of ${value.flat().length}`
    : `${/^(8|1[18]$)/.test(`${value.length}`) ? "an" : "a"} ${value.length}×${value[0].length} matrix`;
}

export function asMatrix(value: Value): Matrix {
  if (value instanceof Roots) throw new Undecided("a set of roots stands where a formula or a matrix is needed");
  return isMatrix(value) ? value : [[value]];
}

export function asScalar(value: Value): Frac {
  const entries = asMatrix(value).flat();
  if (entries.length !== 1) throw new Undecided(`${describe(value)} stands where a single formula is needed`);
  return entries[0];
}

export function asSquare(value: Value): Matrix {
  const m = asMatrix(value);
  if (m.length !== m[0].length) throw new Undecided(`${describe(m)} stands where a square matrix is needed`);
  return m;
}

export function asVector(value: Value): Frac[] {
  const m = asMatrix(value);
  if (!isVector(m)) throw new Undecided(`${describe(m)} stands where a vector is needed`);
  return m.flat();
}

/** A whole number from `least` to `most`. */
export function asInteger(value: Value, least: number, most: number): number {
  const constant = asScalar(value).constant();
  const n = constant?.isInteger() ? constant.toNumber() : NaN;
  if (n >= least && n <= most) return n;
  throw new Undecided(`${constant ?? "a formula"} stands where a whole number from ${least} to ${most} is needed`);
}

/** The name of a value that is a bare symbol. */
export function nameOf(f: Frac): string | undefined {
  const [name] = f.symbols();
  return name !== undefined && f.equals(Frac.variable(name)) ? name : undefined;
}

export function asName(value: Value): string {
  const name = nameOf(asScalar(value));
  if (name === undefined) throw new Undecided("a formula stands where a state, a parameter or a variable is needed");
  return name;
}

/** The value with `change` applied to each formula in it. */
export function mapValue(value: Value, change: (f: Frac) => Frac): Value {
  if (value instanceof Roots) return new Roots(change(value.polynomial));
  return isMatrix(value) ? mapMatrix(value, (entry) => change(entry)) : change(value);
}

export function entriesOf(value: Value): Frac[] {
  return value instanceof Roots ? [value.polynomial] : asMatrix(value).flat();
}

/** `m` in the shape of `like`, where that needs at most a row to be read as a column. */
export function shapedLike(m: Matrix, like: Matrix): Matrix | undefined {
  if (m.length === like.length && m[0].length === like[0].length) return m;
  return isVector(m) && m.length === like[0].length && m[0].length === like.length ? transpose(m) : undefined;
}

/** The matrix that rows of blocks make up. A plain entry is a block of one. */
export function fromBlocks(blocks: readonly (readonly Matrix[])[]): Matrix {
  const rows = blocks.flatMap((band) => {
    if (band.some((block) => block.length !== band[0].length)) throw new Undecided("blocks in a row differ in height");
    return (band[0] ?? []).map((_, i) => band.flatMap((block) => block[i]));
  });
  if (!rows[0]?.length) throw new Undecided("a matrix is empty");
  if (rows.some((row) => row.length !== rows[0].length)) throw new Undecided("the rows of a matrix differ in length");
  return rows;
}

export function plus(a: Value, b: Value): Value {
  if (a instanceof Frac && b instanceof Frac) return a.plus(b);
  const other = shapedLike(asMatrix(b), asMatrix(a));
  if (!other) throw new Undecided(`${describe(a)} and ${describe(b)} cannot be added`);
  return addMatrices(asMatrix(a), other);
}

export function times(a: Value, b: Value): Value {
  if (a instanceof Frac && b instanceof Frac) return a.times(b);
  const [left, right] = [asMatrix(a), asMatrix(b)];
  if (left.flat().length === 1) return mapValue(right, (entry) => entry.times(left[0][0]));
  if (right.flat().length === 1) return mapValue(left, (entry) => entry.times(right[0][0]));
  if (left[0].length === right.length) return multiply(left, right);
  if (right.length === 1 && left[0].length === right[0].length) return multiply(left, transpose(right));
  throw new Undecided(`${describe(a)} and ${describe(b)} cannot be multiplied`);
}

export function reciprocal(value: Value): Value {
  if (value instanceof Frac) return value.inverse();
  const inverted = inverse(asSquare(value));
  if (!inverted) throw new Undecided("a matrix that is inverted is singular");
  return inverted;
}

const MAX_MATRIX_POWER = 64;

export function matrixPower(base: Value, exponent: Value): Value {
  const n = asInteger(exponent, -MAX_MATRIX_POWER, MAX_MATRIX_POWER);
  const m = asSquare(n < 0 ? reciprocal(base) : base);
  return Array.from({ length: Math.abs(n) }).reduce<Matrix>((product) => multiply(product, m), identity(m.length));
}
