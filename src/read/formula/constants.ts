import { PI, type Expr } from "../../algebra/trees/expr.ts";
import { takesAngle } from "../../algebra/trees/functions.ts";
import { children, mapChildren } from "../../algebra/trees/walk.ts";

const isSymbol = (x: Expr, name: string): boolean => x.kind === "symbol" && x.name === name;

/**
 * Decides for the formulas together whether `pi` and `e` are the constants, and gives the function that rewrites them.
 * Unless it is declared, `pi` is 3.14159… if it stands only inside sin or cos, and `e` is Euler's number if it stands
 * only as the base of a power. With `piMayBeBoth`, as in print, π is the constant in an angle and a name elsewhere.
 */
export function constantsIn(
  formulas: Iterable<Expr>,
  isDeclared: (name: string) => boolean,
  { piMayBeBoth = false } = {},
): (x: Expr) => Expr {
  const [asConstant, asName] = [new Set<string>(), new Set<string>()];
  function look(x: Expr, inAngle: boolean): void {
    if (x.kind === "power" && isSymbol(x.base, "e")) {
      asConstant.add("e");
      return look(x.exponent, inAngle);
    }
    if (isSymbol(x, "e")) asName.add("e");
    if (isSymbol(x, "pi") && inAngle) asConstant.add("pi");
    if (isSymbol(x, "pi") && !inAngle && !piMayBeBoth) asName.add("pi");
    for (const child of children(x)) look(child, inAngle || takesAngle(x));
  }
  for (const x of formulas) look(x, false);
  const isConstant = (name: string): boolean => asConstant.has(name) && !asName.has(name) && !isDeclared(name);
  const [piIsConstant, eIsConstant] = [isConstant("pi"), isConstant("e")];
  function rewrite(x: Expr, inAngle: boolean): Expr {
    if (piIsConstant && inAngle && isSymbol(x, "pi")) return { ...PI, span: x.span };
    if (eIsConstant && x.kind === "power" && isSymbol(x.base, "e")) {
      return { kind: "call", name: "exp", args: [rewrite(x.exponent, inAngle)], span: x.span };
    }
    return mapChildren(x, (child) => rewrite(child, inAngle || takesAngle(x)));
  }
  return piIsConstant || eIsConstant ? (x) => rewrite(x, false) : (x) => x;
}
