import { sym } from "../../algebra/trees/expr.ts";
import { compound, jacobian } from "../../analysis/structure/jacobian.ts";
import type { Model } from "../../model/model.ts";
import { MULDOWNEY_1990 } from "../references.ts";
import { equation, fragment, matrix, paragraph, section, tex, text, type Blocks } from "../tree.ts";
import { matrixSign } from "./notation.ts";
import { ELSEWHERE, missing } from "./prose.ts";

const MOST_PAIRS = 15;

function secondCompound(model: Model): Blocks {
  const J = matrixSign(model, "J");
  const count = (model.states.length * (model.states.length - 1)) / 2;
  const opening = paragraph(
    text`The eigenvalues of the second additive compound ${tex`${J}^{[2]}`} are the sums of two eigenvalues of ${J};
      see ${MULDOWNEY_1990}. Its rows and columns belong to the pairs of states, in lexicographic order.`,
  );
  const found = compound(model).value;
  if (found && count <= MOST_PAIRS) {
    const rowLabels = found.pairs.map(([a, b]) => tex`${sym(a)},${sym(b)}`);
    return [opening, fragment("compound", matrix(tex`${J}^{[2]}`, found.matrix, { rowLabels }))];
  }
  return [
    opening,
    paragraph(text`With ${count} rows it is not printed. Its entries follow from those of ${J} by`),
    equation(
      tex`${J}^{[2]}_{ij,kl}`,
      tex`${J}_{ik}\,\delta_{jl} + ${J}_{jl}\,\delta_{ik} - ${J}_{il}\,\delta_{jk} - ${J}_{jk}\,\delta_{il}`,
    ),
    paragraph(text`for ${tex`i < j`} and ${tex`k < l`}, with Kronecker's ${tex`\delta`}. `, found ? ELSEWHERE : ""),
  ];
}

export function jacobianSection(model: Model): Blocks {
  const found = jacobian(model);
  if (found.failure) return section("The Jacobian", missing(model, "Jacobian", found.failure.message));
  return section(
    "The Jacobian",
    paragraph(
      text`The entry in row ${tex`i`} and column ${tex`j`} is the derivative of equation ${tex`i`} with respect to state ${tex`j`}.`,
    ),
    fragment("jacobian", matrix(matrixSign(model, "J"), found.value, { rowLabels: model.states.map(sym) })),
    model.states.length > 1 && section("The second additive compound", secondCompound(model)),
  );
}
