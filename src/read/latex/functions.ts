import { add, call, div, neg, num, sub, type Expr } from "../../algebra/trees/expr.ts";

const exponentials = (x: Expr): [Expr, Expr] => [call("exp", x), call("exp", neg(x))];

/** The functions of one argument that LaTeX has names for, in terms of those that a formula may call. */
export const UNARY_FUNCTIONS: ReadonlyMap<string, (x: Expr) => Expr> = new Map(
  Object.entries({
    ...Object.fromEntries(["exp", "log", "sqrt", "sin", "cos", "abs", "det"].map((f) => [f, (x: Expr) => call(f, x)])),
    ln: (x: Expr) => call("log", x),
    tr: (x: Expr) => call("trace", x),
    Tr: (x: Expr) => call("trace", x),
    trace: (x: Expr) => call("trace", x),
    tan: (x: Expr) => div(call("sin", x), call("cos", x)),
    sinh: (x: Expr) => div(sub(...exponentials(x)), num(2)),
    cosh: (x: Expr) => div(add(...exponentials(x)), num(2)),
    tanh: (x: Expr) => div(sub(...exponentials(x)), add(...exponentials(x))),
  }),
);

/** The functions of any number of arguments. */
export const LIST_FUNCTIONS: ReadonlyMap<string, (args: Expr[]) => Expr> = new Map(
  Object.entries({
    min: (args: Expr[]) => call("min", ...args),
    max: (args: Expr[]) => call("max", ...args),
    diag: (args: Expr[]): Expr => ({
      kind: "matrix",
      rows: args.map((x, i) => args.map((_, j) => (i === j ? x : num(0)))),
    }),
  }),
);
