// The proofs about the endemic state, but for the Lyapunov function.
import { Frac } from "../../../algebra/frac.ts";
import { add, mul, neg, pow, sym } from "../../../algebra/trees/expr.ts";
import { readable } from "../../../analysis/readable/readable.ts";
import type {
  DulacProof,
  IndexProof,
  LimitSystem,
  PersistenceProof,
  SpectralProof,
  StableBlock,
} from "../../../analysis/theorems/certificate.ts";
import { keptIn } from "../../../analysis/theorems/search/limits.ts";
import { jacobianOfField } from "../../../analysis/theorems/setting.ts";
import type { DiagonalProof } from "../../../analysis/theorems/certificate.ts";
import { formOfFall, interactionMatrix } from "../../../analysis/theorems/verify/diagonal.ts";
import { starOf, volterraTerm, withStars } from "../../../analysis/theorems/written.ts";
import type { Model } from "../../../model/model.ts";
import { reference } from "../../references.ts";
import {
  equation,
  equations,
  fragment,
  matrix,
  paragraph,
  row,
  series,
  tex,
  text,
  type Blocks,
  type Text,
} from "../../tree.ts";
import { IDENTITY, matrixSign, reproductionSign } from "../notation.ts";
import { names } from "../prose.ts";
import { agreeing, lead, regionSteps, settingFor, solvedFor } from "./common.ts";
import { LYAPUNOV_SIGN } from "./volterra.ts";

const ZHAO_2003 = reference(
  "Zhao",
  2003,
  "Zhao, X.-Q.",
  "Dynamical Systems in Population Biology. Springer, New York.",
);

const HETHCOTE_1985 = reference(
  "Hethcote and Thieme",
  1985,
  "Hethcote, H. W. and Thieme, H. R.",
  "Stability of the endemic equilibrium in epidemic models with subpopulations. Mathematical Biosciences 75, 205–227.",
);

const HOFBAUER_1990 = reference(
  "Hofbauer",
  1990,
  "Hofbauer, J.",
  "An index theorem for dissipative semiflows. Rocky Mountain Journal of Mathematics 20, 1017–1031.",
);

const MOST_ROWS = 6;

const fieldOfLimit = (limit: LimitSystem): Map<string, Frac> =>
  new Map(keptIn(limit).map((state) => [state, Frac.sum(limit.terms.get(state)!)]));

/** `areBoundsShown` says that an earlier proof has the same bounds. */
export function persistenceSteps(
  model: Model,
  { region, limit, cycle, host }: PersistenceProof,
  areBoundsShown: boolean,
): Blocks {
  const A = tex`${matrixSign(model, "F")} - ${matrixSign(model, "V")}`;
  const others = settingFor(model).states.filter((state) => !cycle.includes(state));
  const infected = names(cycle);
  return [
    !areBoundsShown && regionSteps(model, region, limit.totals),
    paragraph(
      lead("Persistence."),
      areBoundsShown
        ? "The bounds of the first proof hold here too, and in the long run they do not depend on the start. "
        : "In the long run these bounds do not depend on the start. ",
      host
        ? text`Where ${sym(host)} is zero, all solutions tend to one stable point, near which ${sym(host)} grows. So it persists, and we take it to be positive. `
        : "",
      others.length > 0
        ? text`Where ${infected} ${agreeing(cycle, "is", "are")} zero, ${agreeing(cycle, "it stays", "they stay")} so, and the disease-free state is stable and attracts every solution. `
        : "The disease-free state is the only one without infection. ",
      text`The block of ${A} for ${infected} is irreducible, and since ${tex`${reproductionSign(model)} > 1`} it has a positive eigenvalue with a positive left eigenvector. `,
      "The sum of the infected states with those weights grows near the disease-free state, so no solution with infection stays near it. ",
      text`By ${ZHAO_2003}, section 1.3, the infection is uniformly persistent, and there is an equilibrium with infection. `,
      text`If ${agreeing(cycle, "", "any of ")}${infected} is positive on an orbit that is defined for all times, the equations make each other state positive in turn. `,
      "So that equilibrium is positive, and the limit set of every solution with infection is a compact set of positive states.",
    ),
  ];
}

function blockText(model: Model, { states, dominance }: StableBlock, isOnly: boolean): Text {
  const subject = isOnly ? "" : text`Take the block of ${names(states)}. `;
  if (states.length === 1) return text`The diagonal entry of ${sym(states[0])} is negative. `;
  if (!dominance) return text`${subject}The Routh–Hurwitz quantities are all positive. `;
  const { infected, merged } = dominance;
  const [z, J] = [tex`\mathsf{z}`, matrixSign(model, "J")];
  const replaced = [...merged].map(
    ([host, receivers]) => text`${sym(host)} by ${add(sym(host), ...receivers.map(sym))}`,
  );
  const outer = states.filter((state) => !infected.includes(state));
  return [
    subject,
    text`We follow ${HETHCOTE_1985}. `,
    replaced.length > 0 ? text`Replace ${series(replaced)}. ` : "",
    outer.length > 0
      ? text`The block of the uninfected states is then stable by the Routh–Hurwitz criterion, so for ${tex`\mathrm{Re}\,${z} \geq 0`} they can be eliminated from ${tex`${z}\,${IDENTITY} - ${J}^{*}`}. `
      : "",
    text`What is left, for ${names(infected)}, is irreducible, and its entries off the diagonal are constant and not positive. `,
    text`With each column multiplied by its state’s value, every row sum has a real part that is not negative on the imaginary axis, and one has a positive real part: the numerators are polynomials in ${tex`|${z}|^{2}`} with no negative coefficient. `,
    text`By the minimum principle this holds for ${tex`\mathrm{Re}\,${z} \geq 0`}, so the matrix is diagonally dominant there, and ${z} is no eigenvalue. `,
  ];
}

function jacobianSteps(model: Model, { limit, chart }: SpectralProof | IndexProof): Blocks {
  const states = keptIn(limit);
  const solved =
    chart.length > 0
      ? text` Solve the equations of the equilibrium for ${solvedFor(chart)}, and put the results in.`
      : "";
  if (states.length > MOST_ROWS)
    return paragraph(lead("The Jacobian."), "Take it at any positive equilibrium.", solved);
  const entries = jacobianOfField(fieldOfLimit(limit)).map((row) =>
    row.map((f) => withStars(model, readable(model, f))),
  );
  return [
    paragraph(lead("The Jacobian."), "At any positive equilibrium, marked by stars, it is"),
    matrix(tex`${matrixSign(model, "J")}^{*}`, entries, { rowLabels: states.map(sym), stem: "m" }),
    solved !== "" && paragraph(solved),
  ];
}

export function spectralSteps(model: Model, proof: SpectralProof): Blocks {
  const blocks = proof.blocks.map((block) => blockText(model, block, proof.blocks.length === 1));
  return [jacobianSteps(model, proof), paragraph(blocks, "So every eigenvalue has negative real part.")];
}

export function indexSteps(model: Model, proof: SpectralProof | IndexProof): Blocks {
  const determinant = tex`\det(-${matrixSign(model, "J")}^{*}) > 0`;
  const why =
    proof.kind === "index"
      ? text`Then ${determinant} where ${tex`${reproductionSign(model)} > 1`}`
      : "Every positive equilibrium is linearly stable";
  return [
    proof.kind === "index" && jacobianSteps(model, proof),
    paragraph(
      lead("Uniqueness."),
      text`${why}, so each has index 1. The indices of the positive equilibria of a bounded and uniformly persistent system sum to 1, by ${HOFBAUER_1990}. So there is exactly one.`,
    ),
  ];
}

export function diagonalSteps(model: Model, proof: DiagonalProof): Blocks {
  const M = formOfFall(interactionMatrix(fieldOfLimit(proof.limit), proof.variables), proof);
  const gaps = proof.variables.map(({ sum }) => add(...sum.flatMap((state) => [sym(state), neg(starOf(state))])));
  const terms = proof.variables.map(({ sum, isPerHead, weight }, i) =>
    isPerHead
      ? mul(readable(model, weight), volterraTerm(sum[0]))
      : mul(readable(model, weight.over(Frac.of(2))), pow(gaps[i], 2)),
  );
  const fall = M.flatMap((entries, i) =>
    entries
      .slice(i)
      .map((entry, k) =>
        k === 0
          ? mul(readable(model, entry), pow(gaps[i], 2))
          : mul(readable(model, entry.times(Frac.of(2))), gaps[i], gaps[i + k]),
      ),
  );
  return [
    paragraph(lead("A Lyapunov function."), "With stars for the equilibrium, take"),
    fragment(
      "lyapunov-endemic",
      equations([row(LYAPUNOV_SIGN, "==", add(...terms)), row(tex`-${LYAPUNOV_SIGN}'`, "==", add(...fall))]),
    ),
    paragraph(
      "This quadratic form is positive definite, as its leading minors are positive. So the equilibrium is stable, and it is the only compact invariant set among the positive states. ",
      "By persistence it is the limit set of every positive solution.",
    ),
  ];
}

export function dulacSteps(model: Model, { limit, multiplier }: DulacProof): Blocks {
  const field = fieldOfLimit(limit);
  const divergence = Frac.sum([...field].map(([state, rate]) => multiplier.times(rate).derivative(state)));
  const scaled = multiplier.constant() ? "the field" : text`the field times ${readable(model, multiplier)}`;
  return [
    paragraph(lead("The plane."), text`The divergence of ${scaled} is`),
    equation(readable(model, divergence)),
    paragraph(
      "which has one sign among the positive states. By Dulac’s criterion there is no closed orbit, and no loop through the equilibrium. ",
      "By the Poincaré–Bendixson theorem every positive solution tends to the one equilibrium, which, without a loop, is stable.",
    ),
  ];
}
