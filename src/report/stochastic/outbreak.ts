// The chance of a major outbreak in the JSON and the document.
import { sym } from "../../algebra/trees/expr.ts";
import { extinctionFormulas, extinctionValues } from "../../analysis/chance/branching.ts";
import { jumps } from "../../analysis/chance/jumps.ts";
import { valueOfR0 } from "../../analysis/threshold/r0-value.ts";
import type { Model } from "../../model/model.ts";
import { reproductionSign } from "../derivation/notation.ts";
import type { JsonWriter } from "../json/writer.ts";
import { reference } from "../references.ts";
import {
  equations,
  fragment,
  paragraph,
  rounded,
  row,
  section,
  table,
  tex,
  text,
  type Blocks,
  type Formula,
} from "../tree.ts";

export interface ExtinctionJson {
  /** Where R0 > 1: the chance that one case in a compartment starts no major outbreak, if its formula is short. */
  extinction: Record<string, string> | null;
}

export const extinctionJson = (out: JsonWriter): ExtinctionJson => ({
  extinction: out.step("extinction", extinctionFormulas(out.model), out.formulas),
});

export interface ExtinctionValuesJson {
  /** For every infected compartment. It is 1 where R0 ≤ 1. */
  extinction: Record<string, number> | null;
}

export const extinctionValuesJson = (out: JsonWriter): ExtinctionValuesJson => ({
  extinction: out.step("values.extinction", extinctionValues(out.model), (values) => Object.fromEntries(values)),
});

const ALLEN_2013 = reference(
  "Allen and van den Driessche",
  2013,
  "Allen, L. J. S. and van den Driessche, P.",
  "Relations between deterministic and stochastic thresholds for disease extinction in continuous- and discrete-time " +
    "infectious disease models. Mathematical Biosciences 243, 99–108.",
);

const MOST_ROWS = 24;

const chanceOf = (state: string): Formula => tex`\mathsf{q}_{${sym(state)}}`;

function numbers(model: Model, values: ReadonlyMap<string, number>): Blocks {
  if (valueOfR0(model)! <= 1) return paragraph("With the given values the infection is certain to die out.");
  const rows = [...values].slice(0, MOST_ROWS).map(([state, q]) => [sym(state), rounded(q, 4), rounded(1 - q, 4)]);
  const which = values.size > MOST_ROWS ? ` for the first ${MOST_ROWS} compartments` : "";
  return [
    paragraph(`With the given values, the equations of that process give these chances${which}.`),
    fragment("outbreak-chances", table(["First case in", "Dies out", "Major outbreak"], rows, "lrr")),
  ];
}

export function outbreakChanceSection(model: Model): Blocks {
  const [formulas, values] = [extinctionFormulas(model).value, extinctionValues(model).value];
  if (!formulas && !values) return undefined;
  const [R0, q] = [reproductionSign(model), tex`\mathsf{q}`];
  const isInferred = jumps(model).value!.some(({ isDeclared }) => !isDeclared);
  return section(
    "The chance of a major outbreak",
    paragraph(
      text`Let each flow be a random event at its rate${isInferred ? ", which moves one individual" : ""}. In a large
      population near the disease-free state, the infected then form a branching process, as ${ALLEN_2013} describe.
      Let ${q} be the chance that the line of one case dies out, by the compartment in which it starts. For several
      first cases these chances multiply. They are 1 where ${tex`${R0} \le 1`}${formulas ? text`, and where ${tex`${R0} > 1`},` : "."}`,
    ),
    formulas &&
      fragment("outbreak-chance", equations(Array.from(formulas, ([state, x]) => row(chanceOf(state), "==", x)))),
    values && numbers(model, values),
  );
}
