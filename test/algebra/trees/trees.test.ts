import { array, assert, constantFrom, letrec, oneof, property, tuple } from "fast-check";
import { derivative, evaluate as mathjs } from "mathjs";
import { expect, test } from "vitest";
import { toFrac } from "../../../src/algebra/convert.ts";
import { differentiate } from "../../../src/algebra/trees/differentiate.ts";
import { evaluate } from "../../../src/algebra/trees/evaluate.ts";
import { ONE, sym, ZERO } from "../../../src/algebra/trees/expr.ts";
import { nest } from "../../../src/algebra/trees/nest.ts";
import { toText } from "../../../src/algebra/trees/text.ts";
import { tidy } from "../../../src/algebra/trees/tidy.ts";
import { formulaOf } from "../../helpers/models.ts";

const point = { x: 0.7, y: 1.3, z: 2.1 };
const { text } = letrec((tie) => ({
  text: oneof(
    { maxDepth: 4 },
    constantFrom("x", "y", "z", "2", "0.25"),
    tuple(tie("text"), constantFrom("+", "-", "*"), tie("text")).map((parts) => `(${parts.join(" ")})`),
    tuple(tie("text"), tie("text")).map(([a, b]) => `(${a}/(1 + ${b}^2))`),
    tuple(constantFrom("sin", "cos", "-"), tie("text")).map(([name, a]) => `(${name}(${a}))`),
  ),
}));
const valueOf = (x) => evaluate(x, (name) => point[name]);

test("tidying and printing keep the value that mathjs finds", () =>
  assert(
    property(
      text,
      (written) => void expect(mathjs(toText(tidy(formulaOf(written))), point)).toBeCloseTo(mathjs(written, point), 9),
    ),
    { seed: 1 },
  ));

test("a tree's derivative is that of mathjs", () =>
  assert(
    property(text, (written) => {
      const ours = differentiate(formulaOf(written), (name) => (name === "x" ? ONE : ZERO));
      expect(valueOf(ours)).toBeCloseTo(derivative(written, "x", { simplify: false }).evaluate(point), 8);
    }),
    { seed: 2 },
  ));

const nested = (written, ...known) =>
  nest(toFrac(formulaOf(written)).numerator(), {
    show: sym,
    rank: (name) => name.charCodeAt(0),
    brackets: known.map((sum) => ({ poly: toFrac(formulaOf(sum)).numerator(), shown: formulaOf(sum) })),
  });

test("nesting keeps a polynomial", () =>
  assert(
    property(
      array(array(constantFrom("a", "b", "c", "2", "(a + b)", "(1 - c)", "(-1)"), { minLength: 1, maxLength: 4 }), {
        minLength: 1,
        maxLength: 5,
      }),
      (terms) => {
        const written = terms.map((factors) => factors.join("*")).join(" + ");
        expect(toFrac(nested(written, "a + b", "1 - c")).equals(toFrac(formulaOf(written)))).toBe(true);
      },
    ),
    { seed: 3, numRuns: 300 },
  ));

test("nesting finds a product of sums and a known proportion", () => {
  expect(toText(nested("a*c + a*d + b*c + b*d + e"))).toBe("(c + d)*(a + b) + e");
  expect(toText(nested("d + s - d*p", "1 - p"))).toBe("d*(1 - p) + s");
});
