import { expect, test } from "vitest";
import { toFrac } from "../../../src/algebra/convert.ts";
import { Frac } from "../../../src/algebra/frac.ts";
import { POSITIVE } from "../../../src/algebra/signs/domain.ts";
import { provedSign } from "../../../src/algebra/signs/sign.ts";
import { differentiate } from "../../../src/algebra/trees/differentiate.ts";
import { evaluate } from "../../../src/algebra/trees/evaluate.ts";
import { add, call, mul, num, ONE, sub, sym, ZERO } from "../../../src/algebra/trees/expr.ts";
import { FUNCTION_NAMES, MATH_FUNCTIONS } from "../../../src/algebra/trees/functions.ts";
import { toLatex } from "../../../src/report/math/formula.ts";

const x = sym("x");

test.each(FUNCTION_NAMES)("%s has one value and one slope, as a tree and in the kernel", (name) => {
  const args = [add(mul(num(3), x), num(2.5)), sub(num(0.3), x)];
  const tree = call(name, ...args.slice(0, MATH_FUNCTIONS[name].arity === 1 ? 1 : 2));
  for (const point of [-0.61, 0.12, 1.71]) {
    const at = (value) => evaluate(tree, () => value);
    const slope = (at(point + 1e-6) - at(point - 1e-6)) / 2e-6;
    const valueOf = () => point;
    const derivative = differentiate(tree, () => ONE);
    expect(toFrac(tree).toNumber(valueOf)).toBeCloseTo(at(point), 9);
    expect(evaluate(derivative, valueOf)).toBeCloseTo(slope, 3);
    expect(toFrac(tree).derivative("x").toNumber(valueOf)).toBeCloseTo(slope, 3);
  }
});

test.each([
  [call("floor", num(-2.5)), -3],
  [call("ceil", num(-2.5)), -2],
  [call("mod", num(-1), num(7)), 6],
  [call("mod", num(1), num(-7)), -6],
  [call("tanh", ZERO), 0],
  [sub(call("floor", add(x, num(2))), call("floor", x)), 2],
  [sub(call("floor", call("ceil", x)), call("ceil", x)), 0],
  [sub(call("mod", add(x, num(7)), num(7)), call("mod", x, num(7))), 0],
])("the kernel folds steps and remainders: %#", (tree, value) => {
  expect(toFrac(tree).equals(Frac.of(value))).toBe(true);
  expect(evaluate(tree, () => 0.25)).toBeCloseTo(value, 12);
});

test("a remainder by a positive number is never negative", () => {
  const domain = { intervalOf: () => POSITIVE, constraints: [] };
  expect(provedSign(toFrac(call("mod", x, num(7))), domain).sign).toBe("nonnegative");
});

test("a floor is set between its own brackets", () => {
  expect(toLatex(call("floor", x))).toContain(String.raw`\left\lfloor x\right\rfloor`);
});
