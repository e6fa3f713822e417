import { toExpr, toFrac } from "./convert.ts";
import { add, call, div, mul, neg, num, ONE, pow, sub, sym, type Expr } from "./trees/expr.ts";
import { Frac } from "./frac.ts";
import { Poly } from "./polynomials/poly.ts";
import { Rational } from "./rational.ts";
import { toText } from "./trees/text.ts";
import { mapChildren, sizeOf, symbolsOf, children } from "./trees/walk.ts";
import { isFunctionName, functionNamed } from "./trees/functions.ts";

interface Node {
  readonly type: "OPERATOR" | "FUNCTION" | "VARIABLE_OR_LITERAL";
  readonly value: string;
  readonly left?: Node;
  readonly right?: Node;
}

/** The part of nerdamer that is used. */
interface Nerdamer {
  (text: string): { text(format: "fractions"): string };
  tree(text: string): Node;
  flush(): void;
}

async function loadNerdamer(): Promise<Nerdamer> {
  const core = await import("nerdamer");
  // @ts-expect-error The module adds `integrate` to the core, and has no types of its own.
  await import("nerdamer/Calculus.js");
  return core.default as unknown as Nerdamer;
}

const OPERATORS: Readonly<Record<string, (a: Expr, b: Expr) => Expr>> = {
  "+": add,
  "-": sub,
  "*": mul,
  "/": div,
  "^": pow,
};

function treeOf({ type, value, left, right }: Node, names: ReadonlyMap<string, Expr>): Expr {
  if (type === "VARIABLE_OR_LITERAL") return names.get(value) ?? num(Rational.parse(value));
  const [a, b] = [left, right].flatMap((node) => (node ? [treeOf(node, names)] : []));
  if (type === "FUNCTION" && isFunctionName(value)) return call(value, a);
  if (b) return OPERATORS[value](a, b);
  return value === "-" ? neg(a) : a;
}

/** nerdamer reserves names such as e, i and E, so each part without the variable goes to it under a name of ours. */
function disguised(x: Expr, name: string, names: Map<string, Expr>): Expr {
  if (x.kind === "number") return num(x.value);
  if (x.kind === "symbol" && x.name === name) return sym("x");
  if (symbolsOf(x).includes(name)) return mapChildren(x, (child) => disguised(child, name, names));
  const alias = [...names].find(([, y]) => toText(y) === toText(x))?.[0] ?? `c${names.size}`;
  names.set(alias, x);
  return sym(alias);
}

function isSmooth(x: Expr): boolean {
  const shape = x.kind === "call" ? functionNamed(x.name)?.shape : undefined;
  return x.kind !== "if" && shape !== "corner" && shape !== "jump" && children(x).every(isSmooth);
}

/** nerdamer has no limit on its work, so it is given only short terms. */
const LONGEST_TERM = 24;

/**
 * An antiderivative in closed form, or undefined. nerdamer proposes it term by term, and it is given only once its
 * derivative is proved equal to `f`.
 */
export async function antiderivative(f: Frac, name: string): Promise<Frac | undefined> {
  const [numerator, denominator] = [f.numerator(), Frac.fromPoly(f.denominator())];
  const varying = numerator.variables.filter((variable) => Frac.variable(variable).dependsOn(name));
  const parts: Frac[] = [];
  for (const { powers, coefficient } of numerator.collect(varying)) {
    const term = Frac.fromPoly(coefficient.times(Poly.fromTerms([{ coefficient: 1n, powers }]))).over(denominator);
    const shape = Frac.product(term.factors.map(([p, n]) => Frac.fromPoly(p).pow(n)).filter((x) => x.dependsOn(name)));
    const integral = shape.constant() ? Frac.variable(name) : await integrateTerm(shape, name);
    if (!integral) return undefined;
    parts.push(integral.times(term.over(shape)));
  }
  return Frac.sum(parts);
}

async function integrateTerm(f: Frac, name: string): Promise<Frac | undefined> {
  const names = new Map([
    ["x", sym(name)],
    ["e", call("exp", ONE)],
  ]);
  const integrand = disguised(toExpr(f), name, names);
  // Across a switch, a formula can have the right derivative on each side and still jump.
  if (sizeOf(integrand) > LONGEST_TERM || !isSmooth(integrand)) return undefined;
  const nerdamer = await loadNerdamer();
  try {
    const answer = nerdamer(`integrate(${toText(integrand)}, x)`).text("fractions");
    const integral = toFrac(treeOf(nerdamer.tree(answer), names));
    return integral.derivative(name).minus(f).isZero() ? integral : undefined;
  } catch {
    // It throws errors of its own on what it cannot do, and may answer with functions that a formula cannot hold.
    return undefined;
  } finally {
    nerdamer.flush();
  }
}
