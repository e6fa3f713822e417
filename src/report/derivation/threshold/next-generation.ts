import { call, mul, pow, sub, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { mapChildren, sizeOf } from "../../../algebra/trees/walk.ts";
import { diseaseFree } from "../../../analysis/threshold/disease-free.ts";
import { hypotheses } from "../../../analysis/threshold/hypotheses.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import { split } from "../../../analysis/structure/new-infections.ts";
import { inverseOfV, nextGeneration } from "../../../analysis/threshold/next-generation.ts";
import { nextGenerationMatrix, reproductionNumber } from "../../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../../model/model.ts";
import { isTimeVarying } from "../../../model/values.ts";
import { VAN_DEN_DRIESSCHE_2002 } from "../../references.ts";
import {
  emphasis,
  equation,
  fragment,
  matrix,
  paragraph,
  section,
  table,
  tex,
  text,
  toned,
  type Blocks,
  type Text,
} from "../../tree.ts";
import { IDENTITY, matrixSign, ownNames, reproductionSign, usesStem } from "../notation.ts";
import { missing, override, prose } from "../prose.ts";

const [NEW, MOVED] = [tex`\mathcal{F}`, tex`\mathcal{V}`];
const HOLDS = {
  "all values": toned("good", "Holds"),
  "under provisos": toned("good", "Holds, with a proviso"),
  "given values": toned("good", "Holds at the values"),
};
const VERDICTS = { fails: toned("bad", "Fails"), undecided: toned("open", "Undecided") };

function vectors(model: Model): Blocks {
  const found = split(model);
  if (found.failure) return missing(model, "split into new infections and transitions", found.failure.message);
  const { newInfections, transitions, inference } = found.value;
  const rowLabels = found.value.infected.map(sym);
  const column = (entries: readonly Expr[]): Expr[][] => entries.map((entry) => [entry]);
  return [
    paragraph(
      text`Following ${VAN_DEN_DRIESSCHE_2002}, the equations of the infected compartments ${tex`\mathbf{x}`} are written as
        ${tex`\mathbf{x}' = ${NEW} - ${MOVED}`}, where ${NEW} holds the new infections and ${MOVED} the transitions. `,
      prose(model, inference.text),
    ),
    fragment(
      "vectors",
      matrix(NEW, column(newInfections), { rowLabels }),
      matrix(MOVED, column(transitions), { rowLabels }),
    ),
    override(inference),
  ];
}

function inverse(model: Model): Blocks {
  const found = inverseOfV(model);
  if (found.failure) return missing(model, "inverse of V", found.failure.message);
  const V = matrixSign(model, "V");
  if (found.value.Vinv.length === 1) {
    return [
      paragraph(text`With one infected compartment these are numbers, and the mean time spent in it is`),
      fragment("Vinv", matrix(tex`${V}^{-1}`, found.value.Vinv)),
    ];
  }
  return [
    paragraph(text`The determinant of ${V} is`),
    fragment("detV", equation(tex`\det ${V}`, found.value.determinant)),
    paragraph(
      text`The entry ${tex`(i, j)`} of the inverse is the time that one who enters compartment ${tex`j`} can expect to
        spend in compartment ${tex`i`}.`,
    ),
    fragment("Vinv", matrix(tex`${V}^{-1}`, found.value.Vinv)),
  ];
}

/** The formula with each long entry of K put by its place, so that it is not printed once more. */
function byEntries(x: Expr, K: readonly Expr[][], letter: string): Expr {
  const places = new Map(
    K.flatMap((row, i) => row.map((entry, j) => [toText(entry), `${letter}_${i + 1}_${j + 1}`] as const)).reverse(),
  );
  const replace = (y: Expr): Expr => {
    const place = sizeOf(y) > 12 ? places.get(toText(y)) : undefined;
    return place ? sym(place) : mapChildren(y, replace);
  };
  return replace(x);
}

function product(model: Model): Blocks {
  const found = nextGenerationMatrix(model);
  if (found.failure) return missing(model, "next-generation matrix", found.failure.message);
  const { variable, characteristicPolynomial: polynomial } = found.value;
  const [F, V, K] = ["F", "V", "K"].map((letter) => matrixSign(model, letter));
  const short = polynomial && (usesStem(model, "K") ? polynomial : byEntries(polynomial, found.value.K, "K"));
  const blocks = reproductionNumber(model).value?.blocks ?? [];
  const hasOneRoot = blocks.length === 1 && blocks[0].radius?.polynomial?.degree === 1;
  const z = sym(variable);
  const byTrace = mul(pow(z, found.value.K.length - 1), sub(z, call("tr", sym("K"))));
  const shown = short && hasOneRoot && sizeOf(short) > 40 && !ownNames(model).has("K") ? byTrace : short;
  return [
    paragraph(
      text`The next-generation matrix is ${tex`${K} = ${F}${V}^{-1}`}. `,
      found.value.K.length > 1
        ? text`Its entry ${tex`(i, j)`} counts the new infections in compartment ${tex`i`} that are caused by one who enters
          compartment ${tex`j`}.`
        : "It counts the new infections that one case causes.",
    ),
    fragment("K", matrix(K, found.value.K)),
    shown
      ? found.value.K.length > 1 && [
          paragraph("Its characteristic polynomial is"),
          equation(tex`\det(${sym(variable)}\,${IDENTITY} - ${K})`, shown),
        ]
      : paragraph("Its characteristic polynomial has no short form, and is not written out."),
  ];
}

function matrices(model: Model): Blocks {
  const found = nextGeneration(model);
  if (found.failure) return missing(model, "matrices F and V", found.failure.message);
  const rowLabels = found.value.infected.map(sym);
  const [F, V] = ["F", "V"].map((letter) => matrixSign(model, letter));
  return [
    paragraph(
      text`${F} and ${V} are the derivatives of ${NEW} and ${MOVED} with respect to ${tex`\mathbf{x}`}, at the disease-free state.`,
    ),
    fragment("F", matrix(F, found.value.F, { rowLabels })),
    fragment("V", matrix(V, found.value.V, { rowLabels })),
    inverse(model),
    inverseOfV(model).value && product(model),
  ];
}

/** What follows from the hypotheses. */
function theorem(model: Model): Text {
  const R0 = reproductionSign(model);
  const [below, above] = [tex`${R0} < 1`, tex`${R0} > 1`];
  const found = diseaseFree(model).value;
  if (found?.growth) {
    return text`Under five hypotheses, a small number of infected falls if ${below}, and rises if ${above}. `;
  }
  if (found?.isOneOfFamily) {
    return text`Under five hypotheses, a small infection dies out if ${below}, and grows if ${above}. The disease-free state
      is one of a family, so nearby solutions need not return to it. `;
  }
  return text`Under five hypotheses, the disease-free state is locally asymptotically stable if ${below}, and unstable if
    ${above}. `;
}

function hypothesesOf(model: Model): Blocks {
  const found = hypotheses(model);
  if (found.failure) return missing(model, "test of the hypotheses", found.failure.message);
  const R0 = reproductionSign(model);
  const broken = found.value.some(({ verdict }) => verdict !== "holds");
  const rows = found.value.map(({ name, statement, verdict, scope, detail }) => [
    name,
    [statement, detail.parts.length > 0 ? [" ", emphasis(prose(model, detail))] : ""],
    verdict === "holds" ? HOLDS[scope] : VERDICTS[verdict],
  ]);
  return [
    paragraph(
      theorem(model),
      isTimeVarying(model) ? "The theorem is for constant rates, and the hypotheses are tested with time frozen. " : "",
      broken ? text`Not all are established here, so ${R0} need not be that threshold.` : "",
    ),
    fragment("hypotheses", table(["", "Hypothesis", "Verdict"], rows)),
  ];
}

export function nextGenerationSection(model: Model): Blocks {
  if (!infected(model).value) return undefined;
  const isLinearised = split(model).value && diseaseFree(model).value;
  return section(
    "The next-generation matrix",
    vectors(model),
    isLinearised
      ? matrices(model)
      : paragraph("The matrices need both this split and a formula for the disease-free state, and so are not given."),
    nextGeneration(model).value && section("The hypotheses of the method", hypothesesOf(model)),
  );
}
