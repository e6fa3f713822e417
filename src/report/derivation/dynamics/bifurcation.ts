import { sym, type Expr } from "../../../algebra/trees/expr.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { bifurcation, type Bifurcation } from "../../../analysis/dynamics/bifurcation.ts";
import type { CentreManifold } from "../../../analysis/dynamics/centre-manifold.ts";
import { meaningOf } from "../../../analysis/workspace/glossary.ts";
import type { Model } from "../../../model/model.ts";
import { parseSymbol } from "../../../model/symbol.ts";
import { CASTILLO_CHAVEZ_2004 } from "../../references.ts";
import {
  definitions,
  equation,
  equations,
  fragment,
  paragraph,
  rounded,
  row,
  section,
  series,
  tex,
  text,
  toned,
  verdict,
} from "../../tree.ts";
import type { Blocks, Formula, Text } from "../../tree.ts";

import { matrixSign, reproductionSign } from "../notation.ts";
import { belowOne, forAllValues, pointText, provisosText, restsOn } from "../proofs.ts";
import { capitalised, missing, prose } from "../prose.ts";
import type { Headline } from "../results.ts";

export interface BifurcationOptions {
  /** The parameter to move through R0 = 1. */
  readonly bifurcation?: string;
}

const [A, B] = [tex`\mathsf{a}`, tex`\mathsf{b}`];

function coefficients(model: Model, { w, v, a, b }: CentreManifold): Blocks {
  const pivot = [...w].find(([state, x]) => toText(x) === "1" && v.has(state))![0];
  const renamed: Text[] = [];
  const entries = (
    [
      ["w", w],
      ["v", v],
    ] as const
  ).flatMap(([letter, vector]) => {
    const stem =
      [...vector.values()].flatMap((x) => (x.kind === "symbol" ? [parseSymbol(x.name).stem] : []))[0] ?? letter;
    if (stem !== letter)
      renamed.push(
        text`The entries of ${tex`\mathsf{${letter}}`} are written ${sym(stem)}, since ${sym(letter)} is in use.`,
      );
    return [...vector].map(([state, x]): [Formula, Expr] =>
      x.kind === "symbol" ? [x, meaningOf(model, x.name)!] : [tex`${sym(`${stem}_${state}`)}`, x],
    );
  });
  return [
    paragraph(
      text`Both vectors are scaled to 1 at ${sym(pivot)}. `,
      renamed.map((each) => [each, " "]),
      "The nonzero entries are",
    ),
    definitions(entries),
    paragraph("and so"),
    fragment("bifurcation", equations([row(A, "==", a), row(B, "==", b)])),
  ];
}

function direction(model: Model, { formulas, values, parameter }: Bifurcation): Blocks {
  const R0 = reproductionSign(model);
  const meanings = {
    forward: text`an endemic branch grows out of the disease-free state as ${R0} rises above 1`,
    backward: text`an endemic branch exists just below ${tex`${R0} = 1`}, so ${belowOne(R0)} need not end the infection`,
    degenerate: "terms of higher order decide",
  };
  const [general, numbers] = [formulas().value, values.value];
  const isAlways = general?.direction === "forward" || general?.direction === "backward";
  const leading = general?.rivals.length ? " at which this strain leads" : "";
  return [
    general &&
      general.rivals.length > 0 &&
      paragraph(
        text`These are for the strain that reaches the threshold while ${series(general.rivals.map(belowOne))}. Where another strain leads, the direction may differ.`,
      ),
    general &&
      isAlways &&
      verdict(
        general.direction === "forward" ? "good" : "bad",
        "Proved",
        text`${tex`${A} ${general.direction === "forward" ? "<" : ">"} 0`} ${forAllValues(model)}${leading}, so the bifurcation is ${general.direction}: `,
        meanings[general.direction as "forward"],
        ".",
        restsOn(model, general.uses),
      ),
    general?.direction === "either" &&
      verdict(
        "open",
        "Either",
        text`The sign of ${A} depends on the parameters. The bifurcation is backward where ${pointText(general.backwardAt!)}${general.rivals.length > 0 ? ", if this strain leads" : ""}.`,
      ),
    general?.direction === "undecided" && paragraph(text`The sign of ${A} is not decided for general values.`),
    numbers &&
      paragraph(
        text`With the other parameters at their given values, ${tex`${R0} = 1`} at ${tex`${sym(parameter)} \approx ${rounded(numbers.critical)}`}. `,
        text`There ${tex`${A} \approx ${rounded(numbers.a, 4)}`} and ${tex`${B} \approx ${rounded(numbers.b, 4)}`}`,
        isAlways ? "." : text`, so the bifurcation is ${numbers.direction}: ${meanings[numbers.direction]}.`,
        numbers.othersDecay ? "" : " Another eigenvalue has positive real part there, so no state nearby is stable.",
      ),
    !numbers &&
      model.values.size > 0 &&
      paragraph(text`There is no verdict for the given values: ${prose(model, values.failure!.message)}.`),
  ];
}

export function bifurcationSection(model: Model, options: BifurcationOptions): Blocks {
  const found = bifurcation(model, options.bifurcation);
  const title = text`The bifurcation at ${tex`${reproductionSign(model)} = 1`}`;
  if (found.reason !== undefined)
    return options.bifurcation !== undefined && section(title, missing(model, "bifurcation", found.failure.message));
  const [{ parameter, values }, formulas] = [found.value, found.value.formulas()];
  if (formulas.reason !== undefined && values.reason !== undefined)
    return section(title, missing(model, "direction", formulas.failure.message));
  const [phi, critical] = [sym(parameter), formulas.value?.critical];
  return section(
    title,
    paragraph(text`Let ${phi} vary${critical ? ". The threshold is at" : ", and take the value at the threshold."}`),
    critical && equation(phi, critical),
    paragraph(
      text`There the Jacobian ${matrixSign(model, "J")} of the system ${tex`\mathsf{x}' = \mathsf{f}(\mathsf{x})`} at the disease-free state has a zero eigenvalue, with right and left `,
      text`null vectors ${tex`\mathsf{w}`} and ${tex`\mathsf{v}`}. By ${CASTILLO_CHAVEZ_2004}, the direction of the endemic branch follows from`,
    ),
    equations([
      row(
        A,
        "==",
        tex`\sum_{k,i,j} \mathsf{v}_k \mathsf{w}_i \mathsf{w}_j \frac{\partial^2 \mathsf{f}_k}{\partial \mathsf{x}_i \partial \mathsf{x}_j}`,
      ),
      row(B, "==", tex`\mathsf{v}^{\top} \frac{\mathrm{d}${matrixSign(model, "J")}}{\mathrm{d}${phi}} \mathsf{w}`),
    ]),
    formulas.value && coefficients(model, formulas.value),
    direction(model, found.value),
  );
}

export function bifurcationFindings(model: Model, options: BifurcationOptions): Headline[] {
  const branch = bifurcation(model, options.bifurcation).value;
  const general = branch?.formulas().value;
  const isAlways = general?.direction === "forward" || general?.direction === "backward";
  const word = isAlways ? general.direction : branch?.values.value?.direction;
  if (!word) return [];
  const scope = isAlways ? forAllValues(model) : "for the given values";
  const leading = isAlways && general.rivals.length > 0 ? " at which the same strain leads" : "";
  const sentence = text`${capitalised(word)} at ${tex`${reproductionSign(model)} = 1`}, ${scope}${leading}.`;
  const proviso = isAlways ? provisosText(model, general.uses) : "";
  const reversal = general?.direction === "either" ? " Other values reverse it." : "";
  return [["Bifurcation", [word === "backward" ? toned("bad", sentence) : sentence, proviso, reversal]]];
}
