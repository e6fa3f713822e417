import { expect, test } from "vitest";
import { evaluate } from "../../../src/algebra/trees/evaluate.ts";
import { call, div, mul, neg, num, PI, pow, sym } from "../../../src/algebra/trees/expr.ts";
import { readLatex } from "../../../src/read/latex/formula.ts";
import { wholeText } from "../../../src/read/places.ts";
import { toLatex } from "../../../src/report/math/formula.ts";
import { fillLines, piecesOf } from "../../../src/report/math/pieces.ts";
import { NAMES, randomFormula, seeded } from "../../helpers/formulas.ts";

const ODD_NAMES = `Ar beta1 R0 S_sup0 S_h_suph I_1_star_star x_bar_star _a a__b ell e_1 d t sin_1 k_eff2 Pi x_beta
  S_dot R_0_hat_star exp1 d_t dt`.split(/\s+/);
const known = new Set([...NAMES, ...ODD_NAMES]);
const values = new Map([...known].map((name, i) => [name, 0.4 + ((i * 0.618) % 1)]));
const valueOf = (x) => evaluate(x, (name) => values.get(name) ?? NaN);

/** A formula with the nodes and names that `randomFormula` leaves out. */
function wider(random, size) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const part = () => (random() < 0.4 ? sym(pick(ODD_NAMES)) : randomFormula(random, size / 3));
  const comparison = () => ({
    kind: "comparison",
    relation: pick(["<", "<=", ">", ">=", "!=", "=="]),
    left: part(),
    right: part(),
  });
  const both = () => ({ kind: pick(["and", "or"]), parts: [comparison(), pick([comparison, comparison, both])()] });
  const condition = () => pick([comparison, both, () => ({ kind: "not", operand: both() })])();
  const choice = () => ({ kind: "if", condition: condition(), then: part(), otherwise: pick([part, part, choice])() });
  return pick([
    () => randomFormula(random, size),
    () => mul(part(), part(), part()),
    () => mul(part(), pick([choice, part])(), num(3)),
    () => div(call("exp", neg(call("abs", part()))), pow(call("cos", mul(PI, part())), 2)),
    () => mul(pow(call("abs", part()), div(num(1), num(3))), pow(part(), neg(num(2)))),
    choice,
  ])();
}

const FORMS = {
  "in a display": (x) => toLatex(x),
  "in a line of text": (x) => toLatex(x, { inline: true }),
  "over several lines": (x) =>
    `\\begin{aligned} &${fillLines(piecesOf(x, {}, 14), 14).join(" \\\\ &\\quad ")} \\end{aligned}`,
};

test.each(Object.keys(FORMS))("a formula that is printed %s reads back to the same value", (form) => {
  const random = seeded(2024);
  for (let i = 0; i < 150; i++) {
    const x = wider(random, 2 + (i % 30));
    const latex = FORMS[form](x);
    const { expr, ambiguities } = readLatex(wholeText(latex, "printed"), { known });
    const wanted = valueOf(x);
    if (Number.isFinite(wanted))
      expect(Math.abs(valueOf(expr) - wanted), latex).toBeLessThanOrEqual(1e-7 * Math.abs(wanted) + 1e-12);
    expect(
      ambiguities.map(({ message }) => message),
      latex,
    ).toEqual([]);
  }
});
