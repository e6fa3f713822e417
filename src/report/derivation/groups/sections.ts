// The next-generation method in indices, and what an outbreak does to each group.
import { isZero, sym, type Expr } from "../../../algebra/trees/expr.ts";
import type { GroupBlock } from "../../../analysis/groups/blocks.ts";
import { caseDistribution, finalSizes, generations, groupNames } from "../../../analysis/groups/outcomes.ts";
import { groupFormulas, type GroupFormulas } from "../../../analysis/groups/verified.ts";
import { equilibria } from "../../../analysis/equilibria/points.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import { split } from "../../../analysis/structure/new-infections.ts";
import { diseaseFree } from "../../../analysis/threshold/disease-free.ts";
import { hypotheses } from "../../../analysis/threshold/hypotheses.ts";
import { valueOfR0 } from "../../../analysis/threshold/r0-value.ts";
import { reproductionNumber } from "../../../analysis/threshold/reproduction-number.ts";
import { evaluator } from "../../../analysis/workspace/evaluation.ts";
import { need } from "../../../analysis/workspace/step.ts";
import { element, elementParts } from "../../../model/indices/notation.ts";
import type { Model } from "../../../model/model.ts";
import { DIEKMANN_1990, VAN_DEN_DRIESSCHE_2002 } from "../../references.ts";
import {
  code,
  commas,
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
} from "../../tree.ts";
import type { Blocks, Formula, Text } from "../../tree.ts";
import { matrixSign, reproductionSign, usesStem } from "../notation.ts";
import { missing, prose } from "../prose.ts";
import { hypothesesFinding, type Headline } from "../results.ts";
import { groupTable, labelledMatrix, withOwnIndices } from "./lines.ts";

/** With more states than this, a document in indices leaves out the results for single elements. */
const MOST_STATES_IN_FULL = 12;

/** Whether the document is written in indices alone. */
export const isInIndices = (model: Model): boolean =>
  model.expansion !== undefined &&
  model.states.length > MOST_STATES_IN_FULL &&
  !reproductionNumber(model).value?.formula &&
  groupFormulas(model).value !== null;

const member = (family: string, indices: readonly string[]): Expr =>
  indices.length ? element(family, ...indices.map(sym)) : sym(family);
const subscript = (indices: readonly string[]): string =>
  indices.map((index) => index.replace(/_(\d)/, "_{$1}")).join("");
const kronecker = (model: Model): string => (usesStem(model, "delta") ? "\\mathbf{1}" : "\\delta");

/** A block's sign, such as F with the families E and I above. Where there is one family, they are left out. */
function blockSign(
  model: Model,
  letter: string,
  { row: from, column }: Pick<GroupBlock, "row" | "column">,
  isAlone: boolean,
): Formula {
  return isAlone ? matrixSign(model, letter) : tex`${matrixSign(model, letter)}^{${sym(from)}${sym(column)}}`;
}

function blockRows(model: Model, letter: string, blocks: readonly GroupBlock[], isAlone: boolean): Blocks {
  const rows = blocks.map((block) => {
    const parts = block.terms.map(({ value, ties }, i): Formula => {
      const deltas = ties.map(([column, other]) => `${kronecker(model)}_{${subscript([other, column])}}`).join("");
      const [sign, size] = value.kind === "negation" ? [" - ", value.operand] : [i > 0 ? " + " : "", value];
      const needsBrackets = deltas !== "" && size.kind === "sum";
      if (size.kind === "number" && size.value.isOne() && deltas) return tex`${sign}${deltas}`;
      return needsBrackets
        ? tex`${sign}${deltas}\left(${size}\right)`
        : tex`${sign}${deltas}${deltas ? "\\," : ""}${size}`;
    });
    const isPlain = block.terms.length === 1 && block.terms[0].ties.length === 0;
    const indices = subscript([...block.rowIndices, ...block.columnIndices]);
    const left = tex`${blockSign(model, letter, block, isAlone)}${indices ? `_{${indices}}` : ""}`;
    return row(left, "==", isPlain ? block.terms[0].value : parts.reduce((all, part) => tex`${all}${part}`));
  });
  return equations(rows);
}

function blockMatrix(
  model: Model,
  letter: string,
  blocks: readonly GroupBlock[],
  families: readonly string[],
): Formula {
  const entry = (from: string, column: string): Formula => {
    const block = blocks.find((one) => one.row === from && one.column === column);
    return block ? blockSign(model, letter, block, false) : tex`0`;
  };
  const rows = families.map((from) => families.map((column) => entry(from, column)).reduce((a, b) => tex`${a} & ${b}`));
  return tex`${matrixSign(model, letter)} = \begin{pmatrix} ${rows.reduce((a, b) => tex`${a} \\ ${b}`)} \end{pmatrix}`;
}

function restingState(model: Model, formulas: GroupFormulas): Formula[] {
  return [...formulas.diseaseFree].flatMap(([family, x]) =>
    isZero(x) ? [] : tex`${withOwnIndices(model.expansion!, family)} = ${x}`,
  );
}

/** The values of each S̄ that stands for a disease-free value without one formula. */
function restingValues(model: Model, formulas: GroupFormulas): Blocks {
  const [value, { state }, { families }] = [evaluator(model), need(diseaseFree(model)), model.expansion!];
  return [...formulas.diseaseFree].map(([name, x]) => {
    const [family, symbol] = [families.get(name), elementParts(x)?.family];
    const values = family?.elements.map((one) => value(state.get(one)!)) ?? [];
    const isNew = family && symbol !== undefined && !families.has(symbol) && values.every(Number.isFinite);
    return isNew && groupTable(groupNames(family), [[x, values]]);
  });
}

const MOST_BLOCKS_ACROSS = 4;

export function blocksSection(model: Model): Blocks {
  const formulas = model.expansion && groupFormulas(model).value;
  if (!formulas) return undefined;
  const families = formulas.infected.map(({ family }) => family);
  const [F, V, K] = ["F", "V", "K"].map((letter) => matrixSign(model, letter));
  const members = formulas.infected.map(({ family, indices }) => member(family, indices));
  const isAlone = families.length === 1;
  const vectors = formulas.infected.flatMap(({ gained, transitions }, i) => [
    row(tex`\mathcal{F}_{${members[i]}}`, "==", gained),
    row(tex`\mathcal{V}_{${members[i]}}`, "==", transitions),
  ]);
  const [choice, resting, vector] = [infected(model), diseaseFree(model), split(model)].map(({ value }) =>
    value?.inference.given ? "given" : "inferred",
  );
  const hasTies = [...formulas.F, ...formulas.V].some(({ terms }) => terms.some(({ ties }) => ties.length > 0));
  const [both, R0, value] = [
    [blockMatrix(model, "F", formulas.F, families), blockMatrix(model, "V", formulas.V, families)],
    reproductionSign(model),
    valueOfR0(model),
  ];
  const hasOneArrival = new Set(formulas.K?.map(({ row: from }) => from)).size === 1;
  return section(
    "The next-generation matrix in blocks",
    paragraph(
      text`The infected compartments are ${series(members)}, as ${choice}. The disease-free state, as ${resting}, has `,
      text`${series(restingState(model, formulas))}${restingState(model, formulas).length > 0 ? ", and all else" : "every state"} zero.`,
    ),
    restingValues(model, formulas),
    paragraph(
      text`Following ${VAN_DEN_DRIESSCHE_2002}, each infected equation is split, as ${vector}, into new infections and transitions:`,
    ),
    equations(vectors),
    paragraph(
      text`Their slopes at the disease-free state are ${isAlone ? text`the matrices ${F} and ${V}, with the entries` : "matrices with a block for each pair of families,"}`,
    ),
    fragment(
      "blocks",
      !isAlone &&
        (families.length <= MOST_BLOCKS_ACROSS
          ? equation(commas([both[0], tex`\qquad ${both[1]}`]))
          : both.map((one) => equation(one))),
      !isAlone && paragraph("whose entries are"),
      blockRows(model, "F", formulas.F, isAlone),
      blockRows(model, "V", formulas.V, isAlone),
    ),
    hasTies && paragraph(text`Here ${tex`${kronecker(model)}`} is 1 where its two indices are equal, and otherwise 0.`),
    formulas.K
      ? [
          paragraph(
            text`Of ${tex`${F}${V}^{-1}`}, only the part for the compartments in which new infections arrive has eigenvalues other than 0. Its entry counts the new cases in the row's group that one new case in the column's group causes:`,
          ),
          fragment("K-in-indices", blockRows(model, "K", formulas.K, hasOneArrival)),
        ]
      : paragraph(
          text`The inverse of ${V} has no formula in the indices, so ${tex`${K} = ${F}${V}^{-1}`} is computed in numbers.`,
        ),
    paragraph(
      text`These formulas were checked against the ${model.states.length} equations written out, at generic values. `,
      text`After ${DIEKMANN_1990}, ${R0} is the spectral radius of ${K}${value === null ? "." : text`, which at the given values is ${tex`${R0} \approx ${rounded(value)}`}.`}`,
    ),
  );
}

const percentages = (shares: readonly number[]): number[] => shares.map((share) => Number((100 * share).toFixed(2)));

export function outcomesSection(model: Model): Blocks {
  const found = model.expansion && generations(model).value;
  if (!found) return undefined;
  const [cases, sizes, labels, K] = [
    caseDistribution(model),
    finalSizes(model),
    groupNames(found.family),
    matrixSign(model, "K"),
  ];
  const isOneKind = found.groups.length === labels.length && found.groups.every((group, k) => group === k);
  const columns = [
    ...(cases.value ? [["Early cases (%)", percentages(cases.value)] as const] : []),
    ...(sizes.value ? [["Final size (%)", percentages(sizes.value.shares)] as const] : []),
  ];
  const from = sizes.value?.isFromStart ? "from the initial values" : "from a few cases at the disease-free state";
  const [F, V] = ["F", "V"].map((letter) => matrixSign(model, letter));
  const a = sym(found.family.axes.length === 1 ? (found.family.axes[0].names[0] ?? "a") : "g");
  const S = sizes.value && sym(sizes.value.susceptible.name);
  return section(
    "The groups",
    isOneKind &&
      labelledMatrix(
        text`The next-generation matrix ${K} at the given values. A column holds the new cases that one case in its group causes in each group`,
        found.K.map((numbers) => [...numbers]),
        labels,
        labels,
      ),
    cases.value
      ? paragraph(
          text`While the outbreak is young, each generation of cases is shared among the groups as the leading eigenvector of ${K} is.`,
        )
      : missing(model, "distribution of cases", cases.failure.message),
    sizes.value && S
      ? [
          paragraph(
            text`Only infection empties the susceptible, at a rate that is linear in the infected ${tex`x`}. So the numbers ${tex`y`} of new cases in the whole outbreak solve`,
          ),
          equation(
            tex`y_{${a}}`,
            tex`${S}_{${a}}(0)\left(1 - \exp\left(-\frac{\left[${F}${V}^{-1}(y + x(0))\right]_{${a}}}{\bar{${S}}_{${a}}}\right)\right)`,
          ),
          paragraph(
            text`where ${tex`\bar{${S}}_{${a}}`} is the size of group ${a}. This is solved in numbers, ${from}. `,
            `The final size is the share of a group that is ever infected. Over all groups it is ${percentages([sizes.value.overall])[0]}%.`,
          ),
        ]
      : paragraph(text`No final size is given: ${prose(model, sizes.failure?.message ?? "")}.`),
    columns.length > 0 &&
      fragment(
        "groups",
        groupTable(labels, columns, (share) => tex`${share.toFixed(2)}`),
      ),
  );
}

const STABILITY = new Map([
  [true, "stable"],
  [false, "unstable"],
  [null, "of undecided stability"],
]);

/** The equilibria with infection, in numbers, with a table for each set of groups. */
export function groupEquilibriaSection(model: Model): Blocks {
  if (finalSizes(model).value) return undefined;
  const found = equilibria(model);
  if (found.failure)
    return section("Endemic equilibria", missing(model, "equilibria in numbers", found.failure.message));
  const families = [...model.expansion!.families.values()].filter(({ isState }) => isState);
  const points = found.value.points
    .filter((point) => point.infected)
    .map(({ state, stable }) => {
      const resting = families.filter(({ elements }) => state.has(elements[0]));
      const scalars = model.expansion!.declared.states.filter((name) => state.has(name));
      const tables = [...new Set(resting.map((family) => groupNames(family).join("\n")))].map((shape) => {
        const some = resting.filter((family) => groupNames(family).join("\n") === shape);
        return groupTable(
          groupNames(some[0]),
          some.map(({ name, elements }) => [
            withOwnIndices(model.expansion!, name),
            elements.map((one) => state.get(one) ?? NaN),
          ]),
          (size) => rounded(size),
        );
      });
      const others = scalars.map((name) => tex`${sym(name)} \approx ${rounded(state.get(name)!)}`);
      return [
        paragraph(
          `This equilibrium with infection is ${STABILITY.get(stable)}, by the eigenvalues of the Jacobian.`,
          others.length > 0 ? text` It has ${series(others)}.` : "",
        ),
        tables,
      ];
    });
  const remarks = found.value.remarks.map((remark): Text => [prose(model, remark), " "]);
  return section(
    "Endemic equilibria",
    points.length > 0 ? points : paragraph("None was found at the given values."),
    remarks.length > 0 && paragraph(remarks),
  );
}

/** The lines of the first page that are about the groups. */
export function groupFindings(model: Model): Headline[] {
  const found = model.expansion && generations(model).value;
  if (!found) return [];
  const [labels, cases, sizes] = [groupNames(found.family), caseDistribution(model).value, finalSizes(model).value];
  const inGroup = (shares: readonly number[], share: number): string =>
    `${percentages([share])[0]}% in ${labels[shares.indexOf(share)]}`;
  const findings: Headline[] = cases
    ? [["Early cases", `The largest share is ${inGroup(cases, Math.max(...cases))}.`]]
    : [];
  if (!sizes) return findings;
  const [least, most] = [Math.min(...sizes.shares), Math.max(...sizes.shares)].map((share) =>
    inGroup(sizes.shares, share),
  );
  return [...findings, ["Final size", `${percentages([sizes.overall])[0]}% of all, and from ${least} to ${most}.`]];
}

/** The first page of a document that is in indices alone. */
export function indexedFindings(model: Model): Headline[] {
  const formulas = need(groupFormulas(model));
  const [block, second] = formulas.K ?? [];
  const isShort = block && !second && block.terms.length === 1 && block.terms[0].ties.length === 0;
  const entry =
    isShort &&
    tex`${matrixSign(model, "K")}_{${subscript([...block.rowIndices, ...block.columnIndices])}} = ${block.terms[0].value}`;
  const resting = restingState(model, formulas);
  return [
    ...(entry
      ? [["Next generation", text`${reproductionSign(model)} is the spectral radius of ${entry}.`] as const]
      : []),
    ["Infected", [series(formulas.infected.map(({ family, indices }) => member(family, indices))), "."]],
    ["Disease-free state", resting.length > 0 ? [series(resting), "; all else is zero."] : "Every state is zero."],
    [
      "Hypotheses",
      hypotheses(model).value
        ? hypothesesFinding(model)
        : "Those of the next-generation method were not tested, as the groups are many.",
    ],
    ...groupFindings(model),
    ["Single elements", text`Results for those are left to ${code("episym derive --json")}.`],
  ];
}
