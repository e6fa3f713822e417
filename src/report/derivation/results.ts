import { isZero, sym } from "../../algebra/trees/expr.ts";
import { contagionFindings } from "./threshold/contagions.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { abbreviationsInAll } from "../../analysis/workspace/glossary.ts";
import { hypotheses, type Hypothesis } from "../../analysis/threshold/hypotheses.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../model/model.ts";
import { expressionsIn } from "../contents.ts";
import { sizeOfText } from "../layout/omit.ts";
import { SIGNS } from "../math/formula.ts";
import { equations, paragraph, rounded, section, series, table, tex, text, toned, verdict } from "../tree.ts";
import type { Blocks, Text } from "../tree.ts";
import { reproductionSign } from "./notation.ts";
import { counted, missing, names, prose, valueStep } from "./prose.ts";
import { RELATED_TITLES, reproductionRows, startSentence } from "./threshold/reproduction-number.ts";
import { caveatsOnR0, valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import { relatedNumbers, valueOfRelated } from "../../analysis/threshold/related-numbers.ts";

/** A line of the first page. */
export type Headline = readonly [label: Text, finding: Text];

/** The most names and numbers, abbreviations written out once, that R0 and a finding may take on the first page. */
const MOST = { reproduction: 130, finding: 60 };

function lengthOf(model: Model, content: Text): number {
  return sizeOfText([content, [...abbreviationsInAll(model, expressionsIn(content)).values()]]);
}

function diseaseFreeFinding(model: Model): Text {
  const found = diseaseFree(model);
  if (found.failure) return ["Undecided: ", prose(model, found.failure.message), "."];
  const occupied = [...found.value.state].filter(([, x]) => !isZero(x));
  if (occupied.length === 0) return "Every state is zero.";
  const values = occupied.map(([state, x]) => {
    const [step] = valueStep(model, x);
    return tex`${sym(state)} = ${x}${step ? tex` ${SIGNS[step[0]]} ${step[1]}` : ""}`;
  });
  const rest = occupied.length < model.states.length ? "; all else is zero." : ".";
  const isShort = occupied.length <= 6 && lengthOf(model, values) <= MOST.finding;
  return isShort
    ? [series(values), rest]
    : text`${names(occupied.map(([state]) => state))} have the values derived below${rest}`;
}

export function hypothesesFinding(model: Model): Text {
  const tested = hypotheses(model).value ?? [];
  const named = (wanted: string): string[] =>
    tested.filter(({ verdict }) => verdict === wanted).map(({ name }) => name);
  const [failed, open] = [named("fails"), named("undecided")];
  if (failed.length + open.length === 0) {
    const within = (wanted: Hypothesis["scope"]): string[] =>
      tested.filter(({ scope }) => scope === wanted).map(({ name }) => name);
    const [provided, byValues] = [within("under provisos"), within("given values")];
    return [
      "All five of the next-generation method hold",
      provided.length > 0 ? [", ", series(provided), " with the provisos given below"] : "",
      byValues.length > 0 ? [", ", series(byValues), " as far as the given values show"] : "",
      ".",
    ];
  }
  return [
    failed.length > 0 ? [toned("bad", [series(failed), failed.length > 1 ? " fail." : " fails."]), " "] : "",
    open.length > 0 ? [series(open), open.length > 1 ? " are undecided. " : " is undecided. "] : "",
    text`So ${reproductionSign(model)} need not be the threshold of stability.`,
  ];
}

/** The numbers that a reader of R0 should have too. */
function besideR0(model: Model): Headline[] {
  const start = startSentence(model);
  const related = relatedNumbers(model).map((one): Headline => {
    const value = valueOfRelated(model, one);
    const number = value === null ? "is derived below" : text`is ${tex`${rounded(value)}`}`;
    return [RELATED_TITLES[one.kind], text`The number ${prose(model, one.meaning)} ${number}.`];
  });
  return [...(start ? [["At the start", start] as const] : []), ...related];
}

export function thresholdFindings(model: Model): Headline[] {
  const found = infected(model).value;
  if (!found) return [];
  return [
    ...besideR0(model),
    ["Infected", [names(found.states), found.inference.given ? ", as given." : ", as inferred."]],
    ...contagionFindings(model).map((sentence): Headline => ["Other contagion", sentence]),
    ["Disease-free state", diseaseFreeFinding(model)],
    ...(hypotheses(model).value ? [["Hypotheses", hypothesesFinding(model)] as const] : []),
  ];
}

function headline(model: Model): Blocks {
  const found = reproductionNumber(model);
  if (found.failure) return missing(model, "reproduction number", found.failure.message);
  const { formula } = found.value;
  const [value, caveats] = [valueOfR0(model), caveatsOnR0(model)];
  const rows = reproductionRows(model);
  const cautions = caveats.map((caveat) => verdict("open", "Caution", prose(model, caveat)));
  if (formula && lengthOf(model, formula) <= MOST.reproduction) {
    return [paragraph("The basic reproduction number is"), equations(rows), cautions];
  }
  const R0 = reproductionSign(model);
  const sentence =
    value === null
      ? text`${R0} has no value, since a parameter has none.`
      : text`is ${tex`${R0} \approx ${rounded(value)}`}.`;
  const how = formula ? " Its formula is long, and is derived below." : " No closed form for it was found.";
  return [paragraph("The basic reproduction number ", sentence, how), cautions];
}

/** The first page: R0, and a line for each further finding. */
export function results(model: Model, findings: readonly Headline[], lead?: Blocks): Blocks {
  const size = text`The model has ${counted(model.states.length, "state")} and ${counted(model.parameters.length, "parameter")}.`;
  const numbers = model.values.size > 0 ? " Numbers are for the values given with it." : "";
  return section(
    "Results",
    paragraph(size, numbers),
    lead,
    headline(model),
    findings.length > 0 && table([], findings),
  );
}
