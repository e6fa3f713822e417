// The proof that the infection dies out.
import { Frac } from "../../../algebra/frac.ts";
import { sym, ZERO } from "../../../algebra/trees/expr.ts";
import { lyapunov } from "../../../analysis/dynamics/criteria/lyapunov.ts";
import { readableSum } from "../../../analysis/readable/readable-sum.ts";
import { readable } from "../../../analysis/readable/readable.ts";
import type { ExtinctionProof, Stage, States } from "../../../analysis/theorems/certificate.ts";
import { atZero, type ThresholdData } from "../../../analysis/theorems/setting.ts";
import { levelOfSum } from "../../../analysis/theorems/verify/extinction.ts";
import type { Model } from "../../../model/model.ts";
import { SHUAI_2013, VAN_DEN_DRIESSCHE_2002 } from "../../references.ts";
import { equations, paragraph, row, series, tex, text, type Blocks, type Text } from "../../tree.ts";
import { linearLyapunov } from "../dynamics/global-stability.ts";
import { matrixSign, reproductionSign } from "../notation.ts";
import { belowOne } from "../proofs.ts";
import { names } from "../prose.ts";
import { agreeing, lead, primed, rateOfWeighted, regionSteps, settingFor, sumOfStates, unitWeights } from "./common.ts";

const [x, f] = ["x", "f"].map((letter) => tex`\mathsf{${letter}}`);
const MOST_ROWS = 12;

function capSteps(model: Model, threshold: ThresholdData, { caps, region, hasMargin }: ExtinctionProof): Blocks {
  if (caps.length === 0) return undefined;
  const bounds = caps.map((cap) => tex`${sumOfStates(cap)} \leq ${readable(model, levelOfSum(threshold, cap))}`);
  const isShown = (cap: States): boolean =>
    region.sums.some(({ weights }) => String([...weights.keys()]) === String(cap));
  const rows = caps
    .filter((cap) => cap.length > 1 && !isShown(cap))
    .map((cap) => row(primed(sumOfStates(cap)), "==", rateOfWeighted(model, unitWeights(cap), region.walls)));
  const sums = series(caps.map(sumOfStates));
  const falls =
    caps.length === 1
      ? text`By its equation, ${sums} falls wherever it is above its disease-free value.`
      : text`Divide each of ${sums} by its disease-free value. Wherever the largest of these ratios is above 1, the equations make it fall. Of several that are equal, take the first.`;
  const outcome = hasMargin ? "So in the limit" : "So on the limit set of any solution";
  return [
    paragraph(
      lead("The uninfected."),
      falls,
      text` ${outcome} ${series(bounds)}.`,
      rows.length > 0 ? " This uses" : "",
    ),
    rows.length > 0 && equations(rows),
  ];
}

function comparisonSteps(
  model: Model,
  threshold: ThresholdData,
  proof: ExtinctionProof,
  stage: Stage,
  extinct: States,
): Blocks {
  const { infected, growth } = threshold;
  const gaps = stage.states.flatMap((state) => {
    const linear = stage.states.map((y) =>
      growth[infected.indexOf(state)][infected.indexOf(y)].times(Frac.variable(y)),
    );
    const rate = Frac.sum(proof.limit.terms.get(state)!).substitute(atZero(extinct));
    const gap = Frac.sum(linear).minus(rate);
    return gap.isZero()
      ? []
      : [row(tex`${f}_{${sym(state)}}`, "==", readableSum(model, [gap.factored()]), [">=", ZERO])];
  });
  const A = tex`${matrixSign(model, "F")} - ${matrixSign(model, "V")}`;
  const isWhole = stage.states.length === infected.length;
  const shown = gaps.length > 0 && gaps.length <= MOST_ROWS;
  return [
    paragraph(
      lead("Comparison."),
      extinct.length > 0 ? text`With ${names(extinct)} at zero, let` : "Let",
      text` ${x} ${agreeing(stage.states, "stand for", "be the vector of")} ${names(stage.states)}, and write ${tex`${x}' = (${A})${x} - ${f}`}`,
      isWhole ? "" : text`, with just that block of ${A}`,
      gaps.length === 0 ? text`. Then ${tex`${f} = 0`}.` : ". ",
      shown ? text`On the limit set the nonzero entries of ${f} are` : "",
      gaps.length > MOST_ROWS ? text`On the limit set no entry of ${f} is negative.` : "",
    ),
    shown && equations(gaps),
  ];
}

function comparisonEnd(model: Model, { hasMargin, stages }: ExtinctionProof): Text {
  const A = tex`${matrixSign(model, "F")} - ${matrixSign(model, "V")}`;
  const stable = text`The matrix ${A} has no negative entry off its diagonal, and it is stable because ${belowOne(reproductionSign(model))}, by ${VAN_DEN_DRIESSCHE_2002}. `;
  if (hasMargin) {
    return text`${stable}It stays stable when the disease-free values in it are raised a little, and with the raised values the inequality holds for all late times. By comparison with the linear system, the infected states tend to zero.`;
  }
  return text`${stable}${stages.length > 1 ? "So is each block on its diagonal. " : ""}The limit set consists of bounded orbits that are defined for all times, and by comparison with the linear system such an orbit has ${tex`${x} = 0`}. So the infected states tend to zero.`;
}

function fallingSteps(model: Model, proof: ExtinctionProof, { states, falling }: Stage, extinct: States): Blocks {
  const sum = sumOfStates(falling!);
  const { rates } = settingFor(model);
  const rate = Frac.sum(falling!.map((state) => rates.get(state)!)).substitute(atZero(extinct));
  const shown =
    extinct.length > 0 ? readable(model, rate) : rateOfWeighted(model, unitWeights(falling!), proof.region.walls);
  const isOwn = falling!.every((state) => states.includes(state));
  return paragraph(
    extinct.length > 0 ? text`With ${names(extinct)} at zero, ` : [lead("Exhaustion."), "We have "],
    text`${tex`${primed(sum)} = ${shown} \leq 0`}. `,
    isOwn
      ? text`The only bounded orbit of this that is defined for all times has ${tex`${sum} = 0`}.`
      : text`This sum is therefore constant on the limit set, where ${names(states)} ${agreeing(states, "is", "are")} then zero.`,
  );
}

export function extinctionProof(model: Model, threshold: ThresholdData, proof: ExtinctionProof): Blocks {
  const { region, limit, stages, hasMargin } = proof;
  const before = (i: number): States => stages.slice(0, i).flatMap(({ states }) => states);
  const isCompared = stages.some(({ falling }) => !falling);
  return [
    regionSteps(
      model,
      region,
      limit.totals,
      hasMargin ? "The comparison below bounds the infected states. Given that, " : "",
    ),
    capSteps(model, threshold, proof),
    stages.map((stage, i) =>
      stage.falling
        ? fallingSteps(model, proof, stage, before(i))
        : comparisonSteps(model, threshold, proof, stage, before(i)),
    ),
    paragraph(isCompared ? comparisonEnd(model, proof) : "So the infected states tend to zero."),
  ];
}

/** The linear Lyapunov function, where one comparison proves the theorem. */
export function extinctionRemark(model: Model, { stages, hasMargin }: ExtinctionProof): Blocks {
  const linear = stages.length === 1 && !stages[0].falling && !hasMargin ? lyapunov(model).value : undefined;
  const remark = text`The same inequality gives a Lyapunov function in the manner of ${SHUAI_2013}.`;
  return linear && [paragraph(lead("Remark."), remark), linearLyapunov(model, linear)];
}
