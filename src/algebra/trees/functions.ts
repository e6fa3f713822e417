// The functions that a formula may call. Each is registered here once. A module that needs a rule of its own for each
// function keeps a `Record<FunctionName, …>`, so that a missing row does not compile.
import { call, div, isZero, mul, neg, num, ONE, pow, sub, ZERO, type Expr, type Relation } from "./expr.ts";

export interface MathFunction {
  /** "many" is two or more. */
  readonly arity: 1 | 2 | "many";
  /** A "corner" is continuous, and changes from one formula to another. A "jump" is not continuous. */
  readonly shape: "smooth" | "corner" | "jump";
  /** Whether its argument is an angle. */
  readonly takesAngle?: boolean;
  /** Whether its name is reserved in every model file. Any other may be the name of a state or a parameter. */
  readonly reserved: boolean;
  readonly value: (...args: number[]) => number;
  /** `slope` differentiates an argument. At a corner or a jump, the derivative is that of the branch in force. */
  readonly derivative: (args: readonly Expr[], slope: (x: Expr) => Expr) => Expr;
  /** The operator that stands before its bracket, or what stands on each side of its argument. */
  readonly latex: string | readonly [open: string, close: string];
  /** Its element in SBML's MathML. `mod` has none, since `rem` takes the sign of the dividend. */
  readonly mathml?: string;
}

type Derivative = MathFunction["derivative"];

function choose(left: Expr, relation: Relation, right: Expr, then: Expr, otherwise: Expr): Expr {
  if (isZero(then) && isZero(otherwise)) return ZERO;
  return { kind: "if", condition: { kind: "comparison", relation, left, right }, then, otherwise };
}

/** The chain rule for a function of one argument `u`, whose derivative is `du`. */
function chain(rule: (u: Expr, du: Expr) => Expr): Derivative {
  return ([u], slope) => {
    const du = slope(u);
    return isZero(du) ? ZERO : rule(u, du);
  };
}

/** The derivative of the first argument where it has the relation to the extreme of the others. */
function ofExtreme(name: "min" | "max", relation: Relation): Derivative {
  return ([u, ...rest], slope) => {
    if (rest.length === 0) return slope(u);
    const others = rest.length === 1 ? rest[0] : call(name, ...rest);
    return choose(u, relation, others, slope(u), slope(others));
  };
}

/** a − b·floor(a/b), which has the sign of b. The operator % is exact, and has the sign of a. */
function modulo(a: number, b: number): number {
  const remainder = a % b;
  if (remainder === 0) return 0;
  return Math.sign(remainder) === Math.sign(b) ? remainder : remainder + b;
}

const TABLE = {
  exp: {
    arity: 1,
    shape: "smooth",
    reserved: true,
    value: Math.exp,
    derivative: chain((u, du) => mul(du, call("exp", u))),
    latex: "\\exp",
    mathml: "exp",
  },
  log: {
    arity: 1,
    shape: "smooth",
    reserved: true,
    value: Math.log,
    derivative: chain((u, du) => div(du, u)),
    latex: "\\ln",
    mathml: "ln",
  },
  sqrt: {
    arity: 1,
    shape: "smooth",
    reserved: true,
    value: Math.sqrt,
    derivative: chain((u, du) => div(du, mul(num(2), call("sqrt", u)))),
    latex: ["\\sqrt{", "}"],
    mathml: "root",
  },
  sin: {
    arity: 1,
    shape: "smooth",
    takesAngle: true,
    reserved: true,
    value: Math.sin,
    derivative: chain((u, du) => mul(du, call("cos", u))),
    latex: "\\sin",
    mathml: "sin",
  },
  cos: {
    arity: 1,
    shape: "smooth",
    takesAngle: true,
    reserved: true,
    value: Math.cos,
    derivative: chain((u, du) => neg(mul(du, call("sin", u)))),
    latex: "\\cos",
    mathml: "cos",
  },
  abs: {
    arity: 1,
    shape: "corner",
    reserved: true,
    value: Math.abs,
    derivative: chain((u, du) => choose(u, ">=", ZERO, du, neg(du))),
    latex: ["\\left|", "\\right|"],
    mathml: "abs",
  },
  min: {
    arity: "many",
    shape: "corner",
    reserved: true,
    value: Math.min,
    derivative: ofExtreme("min", "<="),
    latex: "\\min",
    mathml: "min",
  },
  max: {
    arity: "many",
    shape: "corner",
    reserved: true,
    value: Math.max,
    derivative: ofExtreme("max", ">="),
    latex: "\\max",
    mathml: "max",
  },
  tanh: {
    arity: 1,
    shape: "smooth",
    reserved: false,
    value: Math.tanh,
    derivative: chain((u, du) => mul(du, sub(ONE, pow(call("tanh", u), 2)))),
    latex: "\\tanh",
    mathml: "tanh",
  },
  floor: {
    arity: 1,
    shape: "jump",
    reserved: false,
    value: Math.floor,
    derivative: () => ZERO,
    latex: ["\\left\\lfloor ", "\\right\\rfloor "],
    mathml: "floor",
  },
  ceil: {
    arity: 1,
    shape: "jump",
    reserved: false,
    value: Math.ceil,
    derivative: () => ZERO,
    latex: ["\\left\\lceil ", "\\right\\rceil "],
    mathml: "ceiling",
  },
  mod: {
    arity: 2,
    shape: "jump",
    reserved: false,
    value: modulo,
    derivative: ([a, b], slope) => sub(slope(a), mul(slope(b), call("floor", div(a, b)))),
    latex: "\\operatorname{mod}",
  },
} as const satisfies Record<string, MathFunction>;

export type FunctionName = keyof typeof TABLE;

/** `log` is the natural logarithm. The constant `pi` is a call too, and no function. */
export const MATH_FUNCTIONS: Readonly<Record<FunctionName, MathFunction>> = TABLE;

export const FUNCTION_NAMES = Object.keys(TABLE) as readonly FunctionName[];

/** The names that no model may use for anything else. */
export const RESERVED_FUNCTIONS: ReadonlySet<string> = new Set(
  FUNCTION_NAMES.filter((name) => MATH_FUNCTIONS[name].reserved),
);

export const isFunctionName = (name: string): name is FunctionName => Object.hasOwn(TABLE, name);

export const functionNamed = (name: string): MathFunction | undefined =>
  isFunctionName(name) ? MATH_FUNCTIONS[name] : undefined;

/** Whether a formula is a call of a function whose argument is an angle. */
export const takesAngle = (x: Expr): boolean => x.kind === "call" && functionNamed(x.name)?.takesAngle === true;

/** `mod(a, b)` for a language that has only `floor`. */
export const modByFloor = (a: Expr, b: Expr): Expr => sub(a, mul(b, call("floor", div(a, b))));
