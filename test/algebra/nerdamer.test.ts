import fc from "fast-check";
import nerdamer from "nerdamer/all.js";
import { test } from "vitest";
import { Frac } from "../../src/algebra/frac.ts";
import { determinant } from "../../src/algebra/matrices/linear.ts";
import { mapMatrix } from "../../src/algebra/matrices/matrix.ts";
import { holds, parsePoly, polys } from "./arbitraries.ts";

// The variables a to d avoid e and i, which nerdamer takes for constants.
const some = polys({ variables: 4, terms: 3, degree: 2, coefficients: fc.bigInt(-9n, 9n) });
const byNerdamer = (text: string) => parsePoly(nerdamer(`expand(${text})`).toString());

test("nerdamer expands products alike", () =>
  holds(
    fc.property(some, some, (p, q) => byNerdamer(`(${p})*(${q})^2`).equals(p.times(q.pow(2)))),
    40,
  ));

test("nerdamer differentiates alike", () =>
  holds(
    fc.property(some, some, (p, q) => byNerdamer(`diff(${p.times(q)}, a)`).equals(p.times(q).derivative("a"))),
    40,
  ));

test("nerdamer finds the same 2 × 2 and 3 × 3 determinants", () => {
  const entry = polys({ variables: 4, terms: 1, degree: 2, coefficients: fc.bigInt(1n, 9n) });
  const square = (n: number) =>
    fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n });
  holds(
    fc.property(fc.oneof(square(2), square(3)), (m) =>
      byNerdamer(`determinant(matrix(${m.map((row) => `[${row}]`)}))`).equals(
        determinant(mapMatrix(m, Frac.fromPoly)).numerator(),
      ),
    ),
    25,
  );
});
