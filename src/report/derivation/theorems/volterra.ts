// A Lyapunov function of Volterra's kind, its derivative, and LaSalle's condition.
import { toExpr } from "../../../algebra/convert.ts";
import { Frac } from "../../../algebra/frac.ts";
import { keptIn } from "../../../analysis/theorems/search/limits.ts";
import { add, call, div, mul, ONE, pow, sub, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { sizeOf, substitute } from "../../../algebra/trees/walk.ts";
import type { Comonotone, Exponents, VolterraProof } from "../../../analysis/theorems/certificate.ts";
import { starOf, writtenMonomial, writtenSize, writtenVolterra } from "../../../analysis/theorems/written.ts";
import { freeStem, unusedStem } from "../../../analysis/workspace/glossary.ts";
import type { Model } from "../../../model/model.ts";
import { reference, SHUAI_2013 } from "../../references.ts";
import { definitions, equation, equations, fragment, paragraph, row, series, tex, text } from "../../tree.ts";
import type { Blocks, Text } from "../../tree.ts";
import { names } from "../prose.ts";
import { lead, solvedFor } from "./common.ts";

const LASALLE_1976 = reference(
  "LaSalle",
  1976,
  "LaSalle, J. P.",
  "The Stability of Dynamical Systems. SIAM, Philadelphia.",
);

export const LYAPUNOV_SIGN = tex`\mathsf{W}`;
const SHORT_WEIGHT = 1;

/** A product of two brackets. A square in plain ratios loses its fractions, as in βV(I − I*)²/I. */
function productTerm(model: Model, proof: VolterraProof, product: Comonotone, sizeOfTerm: (size: Frac) => Expr): Expr {
  const { state, size, scale, first, second } = product;
  const states = keptIn(proof.limit);
  const isPlain = (monomial: Exponents): boolean => monomial.slice(states.length).every((exponent) => exponent === 0);
  const isOwn = (monomial: Exponents): boolean =>
    monomial.every((exponent, k) => exponent === (states[k] === state ? 1 : 0));
  if (isPlain(scale) && isOwn(first) && isOwn(second)) {
    const moving = Frac.product(states.map((x, k) => Frac.variable(x).pow(scale[k])));
    const [top, bottom] = [moving.numerator(), moving.denominator()].map((p) => toExpr(Frac.fromPoly(p)));
    const square = pow(sub(sym(state), starOf(state)), 2);
    return mul(sizeOfTerm(size.over(moving).over(Frac.variable(state).pow(2))), div(mul(top, square), bottom));
  }
  const [m, a, b] = [scale, first, second].map((monomial) => writtenMonomial(model, proof, monomial));
  return mul(sizeOfTerm(size), m, sub(a, ONE), sub(b, ONE));
}

function laSalleText(model: Model, proof: VolterraProof, h: string): Text {
  const fixed = [...new Set(proof.products.map(({ state }) => state))].map((x) => tex`${sym(x)} = ${starOf(x)}`);
  const deductions = (proof.deductions ?? []).map(
    ({ state, monomial }) =>
      text`With ${sym(state)} constant, its equation then gives ${tex`${writtenMonomial(model, proof, monomial)} = 1`}. `,
  );
  const forced = [...(proof.parts.length > 0 ? [text`every argument of ${tex`\mathrm{${h}}`} is 1`] : []), ...fixed];
  return [
    lead("LaSalle’s condition."),
    text`On an orbit along which ${tex`${LYAPUNOV_SIGN}' = 0`}, ${series(forced)}. `,
    deductions,
    text`${deductions.length > 0 ? "Together these hold" : "That holds"} only at the equilibrium. By the invariance principle of ${LASALLE_1976} it is asymptotically stable, and it is the only compact invariant set among the positive states.`,
  ];
}

export function volterraSteps(model: Model, proof: VolterraProof): Blocks {
  const { states, weights, isPlain } = writtenVolterra(model, proof);
  const [h, stem] = [freeStem(model, ["h", "g", "G", "H"]), unusedStem(model, ["c", "w", "u", "v", "z"])];
  const hOf = (x: Expr): Expr => call(h, x);
  const symbols = weights.map((weight, i) => (sizeOf(weight) > SHORT_WEIGHT ? sym(`${stem}_${states[i]}`) : weight));
  const named = symbols.flatMap((name, i): [Expr, Frac][] =>
    name === weights[i] ? [] : [[name, proof.equations[i].weight]],
  );
  const monomialOf = (monomial: Exponents): Expr => writtenMonomial(model, proof, monomial);
  const potentials = states.map((state, i) =>
    isPlain[i]
      ? mul(symbols[i], starOf(state), hOf(div(sym(state), starOf(state))))
      : mul(symbols[i], sym(`Phi_${state}`)),
  );
  const integrals = states.flatMap((state, i) => {
    const inverse = monomialOf(proof.equations[i].gauge.map((exponent) => -exponent));
    const dummy = sym(unusedStem(model, ["xi", "tau", "zeta", "s"]));
    const integrand = sub(
      ONE,
      substitute(inverse, (name) => (name === state ? dummy : undefined)),
    );
    return isPlain[i]
      ? []
      : [
          row(
            sym(`Phi_${state}`),
            "==",
            tex`\int_{${starOf(state)}}^{${sym(state)}} \left(${integrand}\right) \mathrm{d}${dummy}`,
          ),
        ];
  });
  const terms = [
    ...proof.parts.map(({ size, monomial }) => mul(writtenSize(model, size, named), hOf(monomialOf(monomial)))),
    ...proof.products.map((x) => productTerm(model, proof, x, (size) => writtenSize(model, size, named))),
  ];
  const paired = [
    ...new Set(proof.products.filter((x) => String(x.first) !== String(x.second)).map(({ state }) => state)),
  ];
  const [z, W] = [tex`\mathsf{z}`, LYAPUNOV_SIGN];
  return [
    paragraph(
      lead("A Lyapunov function."),
      text`Let stars mark any positive equilibrium, and put ${tex`\mathrm{${h}}(${z}) = ${z} - 1 - \ln ${z}`}, which is positive except at ${tex`${z} = 1`}. As in ${SHUAI_2013}, take`,
    ),
    fragment(
      "lyapunov-endemic",
      equation(W, add(...potentials)),
      named.length + integrals.length > 0 && paragraph("with"),
      named.length > 0 &&
        definitions(symbols.flatMap((name, i) => (name === weights[i] ? [] : [[name, weights[i]] as const]))),
      integrals.length > 0 && equations(integrals),
      paragraph("By the equations of the equilibrium, the derivative along solutions is given exactly by"),
      equation(tex`-${W}'`, add(...terms)),
    ),
    paragraph(
      "Every weight is positive, and no coefficient is negative. ",
      proof.chart.length === 0
        ? ""
        : text`Where that is not plain, it shows once the equations of the equilibrium are solved for ${solvedFor(proof.chart)}. `,
      paired.length > 0
        ? text`In each product the two brackets have the same sign, since both rise through zero with ${names(paired, "or")}. `
        : "",
      text`So ${tex`${W}' \leq 0`}.`,
    ),
    paragraph(laSalleText(model, proof, h)),
  ];
}
