import { PI, type Expr } from "../../algebra/trees/expr.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";

const isSymbol = (x: Expr, name: string): boolean => x.kind === "symbol" && x.name === name;

/**
 * Decides for the formulas together whether `pi` and `e` are the constants, and gives the function that rewrites them.
 * Unless it is declared, `pi` is 3.14159… if it stands only inside sin or cos, and `e` is Euler's number if it stands
 * only as the base of a power.
 */
export function constantsIn(formulas: Iterable<Expr>, isDeclared: (name: string) => boolean): (x: Expr) => Expr {
  const [asConstant, asName] = [new Set<string>(), new Set<string>()];
  function look(x: Expr, inAngle: boolean): void {
    if (x.kind === "power" && isSymbol(x.base, "e")) {
      asConstant.add("e");
      return look(x.exponent, inAngle);
    }
    if (isSymbol(x, "e")) asName.add("e");
    if (isSymbol(x, "pi")) (inAngle ? asConstant : asName).add("pi");
    const angle = inAngle || (x.kind === "call" && (x.name === "sin" || x.name === "cos"));
    for (const child of children(x)) look(child, angle);
  }
  for (const x of formulas) look(x, false);
  const [pi, e] = ["pi", "e"].map((name) => asConstant.has(name) && !asName.has(name) && !isDeclared(name));
  function rewrite(x: Expr): Expr {
    if (pi && isSymbol(x, "pi")) return { ...PI, span: x.span };
    if (e && x.kind === "power" && isSymbol(x.base, "e")) {
      return { kind: "call", name: "exp", args: [rewrite(x.exponent)], span: x.span };
    }
    return mapChildren(x, rewrite);
  }
  return pi || e ? rewrite : (x) => x;
}
