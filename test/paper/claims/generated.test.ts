import { expect, test } from "vitest";
import { add, sym } from "../../../src/algebra/trees/expr.ts";
import { mapChildren } from "../../../src/algebra/trees/walk.ts";
import { derive } from "../../../src/library/derivation/derive.ts";
import { checkPaper } from "../../../src/library/claims/paper-claims.ts";
import { toLatex } from "../../../src/report/math/formula.ts";
import { formulaOf, loadCase } from "../../helpers/models.ts";

const r = String.raw;

/** An article that prints what `derive` gives, with its matrices in the reverse order. `damage` may change a formula. */
async function article(model, damage) {
  const found = await derive(model);
  const latex = (text) => toLatex(formulaOf(text));
  const reversed = (m) => ({ kind: "matrix", rows: m.map((row) => row.map((x) => formulaOf(x)).reverse()).reverse() });
  const pairs = (entries) => entries.map(([name, x]) => `$${toLatex(sym(name))} = ${x}$`).join(", ");
  const rates = model.states.map((x, i) => r`\frac{d${toLatex(sym(x))}}{dt} &= ${toLatex(model.equations[i])}`);
  const claims = [
    ["dfe", "E_0", { kind: "matrix", rows: [model.states.map((x) => formulaOf(found.dfe[x]))] }],
    ["F", "F", reversed(found.F)],
    ["V", "V", reversed(found.V)],
    ["Vinv", "V^{-1}", reversed(found.Vinv)],
    ["K", "FV^{-1}", reversed(found.K)],
    ["R0", r`\mathcal{R}_0`, formulaOf(found.R0)],
    ["J", "J", reversed(found.jacobian)],
  ];
  const shown = (quantity, x) => (quantity === "dfe" ? `(${x.rows[0].map((y) => toLatex(y)).join(", ")})` : toLatex(x));
  return [
    r`\begin{align} ${rates.join(r` \\ `)} \end{align}`,
    `where ${pairs([...model.definitions].map(([name, x]) => [name, toLatex(x)]))}.`,
    `At the disease-free equilibrium, let ${pairs(
      Object.entries(found.abbreviations)
        .filter(([name]) => !model.definitions.has(name))
        .map(([name, x]) => [name, latex(x)]),
    )}.`,
    ...claims.map(([quantity, left, x]) => r`\[ ${left} = ${shown(quantity, damage(quantity, x))} \]`),
  ].join("\n");
}

const names = ["models/three-host-cycle", "models/tb-treatment", "models/predator-prey-disease"];

test.each(names)("what is derived for %s holds in print, and fails with a term added", async (name) => {
  const { model } = loadCase(name);
  const verdicts = async (damage) =>
    (await checkPaper(await article(model, damage))).claims.map((x) => `${x.quantity} ${x.verdict}`);
  const right = await verdicts((_, x) => x);
  expect(right.filter((x) => !x.endsWith("holds"))).toEqual([]);
  expect(right.length).toBeGreaterThanOrEqual(7);
  const extra = sym(model.parameters[0]);
  const withTerm = (x) => {
    let i = 0;
    return x.kind === "matrix" ? mapChildren(x, (entry) => (i++ === 0 ? add(entry, extra) : entry)) : add(x, extra);
  };
  const wrong = await verdicts((quantity, x) => (["V", "R0", "J"].includes(quantity) ? withTerm(x) : x));
  expect(wrong.filter((x) => !x.endsWith("holds"))).toEqual(["V fails", "R0 fails", "J fails"]);
});
