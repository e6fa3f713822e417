// Works out the operators of a printed formula, under one choice of what its abbreviations stand for.
import { spend } from "../../algebra/budget.ts";
import { toExpr, toFrac } from "../../algebra/convert.ts";
import { determinant, inverse } from "../../algebra/matrices/linear.ts";
import { mapMatrix, type Matrix, type MatrixOf } from "../../algebra/matrices/matrix.ts";
import { differentiate } from "../../algebra/trees/differentiate.ts";
import { add, div, isZero, mul, neg, ONE, sym, TIME, ZERO, type Expr } from "../../algebra/trees/expr.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";
import { toText } from "../../algebra/trees/text.ts";
import { mapChildren, substitute, symbolsOf } from "../../algebra/trees/walk.ts";
import { Undecided } from "../../analysis/workspace/step.ts";
import { baseAndRole, derivativeName, parseSymbol, withoutMarks } from "../../model/symbol.ts";

type MatrixExpr = Expr & { kind: "matrix" };

const NODE_COST = 20;
const MOST_OPEN = 30;

const matrixOf = (rows: MatrixOf<Expr>): MatrixExpr => ({ kind: "matrix", rows });
const isMatrix = (x: Expr): x is MatrixExpr => x.kind === "matrix";
const scaled = (m: MatrixExpr, change: (entry: Expr) => Expr): Expr => matrixOf(mapMatrix(m.rows, change));
const misfit = (): Undecided => new Undecided("the sizes of its matrices do not fit");

function square(x: Expr): Matrix {
  if (!isMatrix(x) || x.rows.length !== x.rows[0].length) throw misfit();
  return mapMatrix(x.rows, (entry) => toFrac(entry));
}

function inverted(x: Expr): Expr {
  const rows = inverse(square(x));
  if (!rows) throw new Undecided("a matrix in it has no inverse");
  return matrixOf(mapMatrix(rows, toExpr));
}

function times(a: Expr, b: Expr): Expr {
  if (!isMatrix(a)) return isMatrix(b) ? scaled(b, (entry) => mul(a, entry)) : mul(a, b);
  if (!isMatrix(b)) return times(b, a);
  if (a.rows[0].length !== b.rows.length) throw misfit();
  return matrixOf(a.rows.map((row) => b.rows[0].map((_, j) => add(...row.map((x, k) => mul(x, b.rows[k][j]))))));
}

/** A sum of matrices, in which a term such as λI is a multiple of the identity. */
function plus(terms: readonly Expr[], { rows }: MatrixExpr): Expr {
  const matrices = terms.map((term) => {
    if (isMatrix(term)) return term.rows;
    const identity = symbolsOf(term).find((name) => /^Id?$/.test(parseSymbol(name).stem));
    if (identity === undefined) throw misfit();
    const multiple = substitute(term, (name) => (name === identity ? ONE : undefined));
    return mapMatrix(rows, (_, i, j) => (i === j ? multiple : ZERO));
  });
  if (matrices.some((m) => m.length !== rows.length || m[0].length !== rows[0].length)) throw misfit();
  return matrixOf(mapMatrix(rows, (_, i, j) => add(...matrices.map((m) => m[i][j]))));
}

/**
 * The abbreviations in force and the rates of the states. `open` leaves a formula without operators: a scalar, or a
 * matrix of scalars. Scalar abbreviations stay in it, so that it can still be shown, and edited, as it was printed.
 */
export class Meanings {
  private readonly known = new Map<string, Expr | undefined>();
  private readonly pending = new Set<string>();
  private readonly slopes = new Map<string, Expr>();

  constructor(
    /** What a name may stand for, the likeliest first. */
    readonly candidatesOf: (name: string) => Iterable<Expr>,
    readonly rates: ReadonlyMap<string, Expr>,
  ) {}

  /** The first candidate that can be worked out, and that does not lead back to the name. */
  of(name: string): Expr | undefined {
    if (this.known.has(name)) return this.known.get(name);
    if (this.pending.has(name) || this.pending.size > MOST_OPEN) throw new Undecided("its definitions are circular");
    this.pending.add(name);
    try {
      this.known.set(name, this.firstUsable(name));
    } finally {
      this.pending.delete(name);
    }
    return this.known.get(name);
  }

  private firstUsable(name: string): Expr | undefined {
    for (const candidate of this.candidatesOf(name)) {
      try {
        const body = this.open(candidate);
        for (const other of symbolsOf(body)) this.of(other);
        return body;
      } catch (error) {
        if (!(error instanceof Undecided)) throw error;
      }
    }
    return undefined;
  }

  /** The formula with all its abbreviations written out. */
  written(x: Expr): Expr {
    return substitute(x, (name) => {
      spend(NODE_COST);
      const body = this.of(name);
      return body && this.written(body);
    });
  }

  /** Whether a name is a state, or stands for a formula in states. */
  varies(name: string): boolean {
    const body = this.rates.has(name) ? undefined : this.of(name);
    return this.rates.has(name) || (!!body && symbolsOf(body).some((other) => this.varies(other)));
  }

  /** The name whose derivative by time a name is: S for `S_dot` and for `S_prime`. */
  differentiated(name: string): string | undefined {
    const { base, role } = baseAndRole(name);
    const plain = role === "derivative" ? base : withoutMarks(name, (mark) => mark === "prime");
    return plain !== name && !this.pending.has(plain) && this.varies(plain) ? plain : undefined;
  }

  /** The derivative of an open formula, through its abbreviations. That by time is along the solutions. */
  slope(x: Expr, by: string): Expr {
    return differentiate(x, (name) => {
      spend(NODE_COST);
      const key = `${name} ${by}`;
      if (!this.slopes.has(key)) this.slopes.set(key, this.slopeOf(name, by));
      return this.slopes.get(key)!;
    });
  }

  private slopeOf(name: string, by: string): Expr {
    if (name === by) return ONE;
    const rate = this.rates.get(name);
    if (rate) return by === TIME ? rate : ZERO;
    const body = this.of(name);
    return body ? this.slope(body, by) : ZERO;
  }

  private derivative(x: Expr, by: string): Expr {
    if (x.kind !== "symbol") return this.slope(x, by);
    const isOfState = this.rates.has(x.name);
    if (isOfState && this.rates.has(by)) return div(this.rates.get(x.name)!, this.rates.get(by)!);
    const slope = this.slope(x, by);
    if (by === TIME && !this.varies(x.name) && isZero(slope)) return sym(derivativeName(x.name));
    const isKnown = isOfState ? by === TIME : this.of(x.name) !== undefined;
    if (!isKnown) throw new Undecided("it has the derivative of a function that is not given");
    return slope;
  }

  private called(x: Expr & { kind: "call" }): Expr {
    const [first, second, third] = x.args;
    if (x.name === "diff" && second.kind === "symbol") return this.derivative(this.open(first), second.name);
    if (x.name === "subs" && second.kind === "symbol")
      return substitute(this.written(this.open(first)), (name) => (name === second.name ? third : undefined));
    const args = x.args.map((arg) => this.open(arg));
    if (x.name === "det" || (x.name === "abs" && isMatrix(args[0]))) return toExpr(determinant(square(args[0])));
    if (x.name === "trace") return add(...square(args[0]).map((row, i) => toExpr(row[i])));
    if (x.name === "inv") return inverted(args[0]);
    if (args.some(isMatrix) || !(isFunctionName(x.name) || x.name === "pi")) throw misfit();
    return { ...x, args };
  }

  open(x: Expr): Expr {
    spend(NODE_COST);
    if (x.kind === "call") return this.called(x);
    if (x.kind === "symbol") {
      const changing = this.differentiated(x.name);
      if (changing !== undefined) return this.slope(sym(changing), TIME);
      const body = this.of(x.name);
      return body && isMatrix(body) ? body : x;
    }
    const parts: Expr[] = [];
    const y = mapChildren(x, (child) => parts[parts.push(this.open(child)) - 1]);
    const matrix = parts.find(isMatrix);
    if (!matrix) return y;
    if (y.kind === "sum") return plus(parts, matrix);
    if (y.kind === "product") return parts.reduce(times);
    if (y.kind === "negation") return scaled(matrix, neg);
    if (y.kind === "quotient" && !isMatrix(y.denominator)) return scaled(matrix, (entry) => div(entry, y.denominator));
    if (y.kind === "power" && toText(y.exponent) === "-1") return inverted(y.base);
    throw misfit();
  }
}
