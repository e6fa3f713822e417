import { isZero, sym, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { bifurcation, type Bifurcation } from "../../analysis/dynamics/bifurcation.ts";
import type { CentreManifold } from "../../analysis/dynamics/centre-manifold.ts";
import { lyapunov, type Lyapunov } from "../../analysis/dynamics/lyapunov.ts";
import {
  sensitivity,
  sensitivityAtValues,
  type Sensitivity,
  type ValuedSensitivity,
} from "../../analysis/dynamics/sensitivity.ts";
import { meaningOf } from "../../analysis/workspace/formulas.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../model/model.ts";
import { CASTILLO_CHAVEZ_2004, SHUAI_2013 } from "../references.ts";
import {
  definitions,
  displayed,
  equation,
  equations,
  fragment,
  paragraph,
  rounded,
  row,
  section,
  series,
  table,
  tex,
  text,
  toned,
  verdict,
} from "../tree.ts";
import type { Blocks, Formula, Text } from "../tree.ts";

import { matrixSign, reproductionSign } from "./notation.ts";
import { belowOne, filled, pointText, restsOn } from "./proofs.ts";
import { ELSEWHERE, missing, prose, names } from "./prose.ts";
import type { Finding } from "./results.ts";
import { valueOfR0 } from "../../analysis/threshold/r0-value.ts";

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
    const stem = [...vector.values()].flatMap((x) => (x.kind === "symbol" ? [x.name.split("_")[0]] : []))[0] ?? letter;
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
  return [
    general &&
      isAlways &&
      verdict(
        general.direction === "forward" ? "good" : "bad",
        "Proved",
        text`${tex`${A} ${general.direction === "forward" ? "<" : ">"} 0`} for all values, so the bifurcation is ${general.direction}: `,
        meanings[general.direction as "forward"],
        ".",
        restsOn(model, general.uses),
      ),
    general?.direction === "either" &&
      verdict(
        "open",
        "Either",
        text`The sign of ${A} depends on the parameters. The bifurcation is backward where ${pointText(general.backwardAt!)}.`,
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
      paragraph(text`There is no verdict for the given values: ${prose(model, values.reason!)}.`),
  ];
}

export function bifurcationSection(model: Model, options: BifurcationOptions): Blocks {
  const found = bifurcation(model, options.bifurcation);
  const title = text`The bifurcation at ${tex`${reproductionSign(model)} = 1`}`;
  if (found.reason !== undefined)
    return options.bifurcation !== undefined && section(title, missing(model, "bifurcation", found.reason));
  const [{ parameter, values }, formulas] = [found.value, found.value.formulas()];
  if (formulas.reason !== undefined && values.reason !== undefined)
    return section(title, missing(model, "direction", formulas.reason));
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

const regionText = ({ region }: Lyapunov): Text =>
  region.length === 0
    ? "no state is negative"
    : region.length > 6
      ? "no state is negative, and no total or uninfected state is above its bound"
      : series([
          "no state is negative",
          ...region.map(({ formula, bound, isConserved }) => tex`${formula} ${isConserved ? "=" : "\\leq"} ${bound}`),
        ]);

export function lyapunovSection(model: Model): Blocks {
  const found = lyapunov(model).value;
  if (!found) return undefined;
  const [R0, F, V] = [reproductionSign(model), matrixSign(model, "F"), matrixSign(model, "V")];
  const [x, f, c, L] = ["x", "f", "c", "L"].map((letter) => tex`\mathsf{${letter}}`);
  const claim =
    found.verdict === "globally stable"
      ? "every solution in it tends to the disease-free state"
      : "the infection dies out in it";
  return section(
    "Global stability of the disease-free state",
    paragraph(
      text`Write the infected equations as ${tex`${x}' = (${F} - ${V})${x} - ${f}`}, as ${SHUAI_2013} do.`,
      found.shortfall.size > 0 ? text` The nonzero entries of ${f} are` : "",
    ),
    found.shortfall.size > 0 &&
      equations(Array.from(found.shortfall, ([state, gap]) => row(tex`${f}_{${sym(state)}}`, "==", gap))),
    paragraph(
      text`Let ${c} be a nonnegative left eigenvector of ${tex`${F}${V}^{-1}`} for the eigenvalue ${R0}, or the sum of such vectors for independent strains. Then`,
    ),
    fragment(
      "lyapunov",
      equations([
        row(L, "==", tex`${c}^{\top}${x}`, ...(found.function ? [["==", found.function] as const] : [])),
        row(tex`${L}'`, "<=", tex`(${R0} - 1)\,${c}^{\top}${V}${x} - ${c}^{\top}${f}`),
      ]),
    ),
    found.verdict === "not proved"
      ? verdict(
          "open",
          "Not proved",
          text`${L} is a Lyapunov function for ${belowOne(R0)} only on an invariant region where ${tex`${f} \geq 0`}, and ${prose(model, found.obstacle!.replace(/\bf\b/, "an entry"))}`,
          found.point ? text`, as where ${pointText(found.point)}` : "",
          ". This does not show that the state fails to attract.",
        )
      : verdict(
          "good",
          "Proved",
          text`The region where ${regionText(found)} is positively invariant, and ${tex`${f} \geq 0`} there. So if ${belowOne(R0)}, ${claim}.`,
          found.obstacle ? text` That the other states converge is not proved: ${found.obstacle}.` : "",
          restsOn(model, found.uses),
        ),
  );
}

const [MOST_ROWS, LONGEST] = [40, 40];

/** A longer table of critical values leaves out those that the given values do not allow. */
const MOST_WITH_UNREACHED = 8;

/** The cell for a formula that is not printed. A column with no formula at all stays empty, and is dropped. */
const unwritten = (column: readonly (Expr | null)[]): Text => (column.some(Boolean) ? "no short formula" : "");

/** The largest elasticity first. Those that differ only by rounding keep the model's order. */
function bySize(rows: readonly ValuedSensitivity[]): ValuedSensitivity[] {
  const size = ({ value }: ValuedSensitivity): number => Math.round(1e8 * Math.abs(value ?? 0));
  return rows.toSorted((a, b) => size(b) - size(a));
}

export function sensitivitySection(model: Model): Blocks {
  const found = sensitivity(model).value;
  if (!found || found.parameters.length === 0) return undefined;
  const R0 = reproductionSign(model);
  const ranked = bySize(sensitivityAtValues(model).value ?? []);
  const shown = ranked.length > MOST_ROWS ? ranked.slice(0, MOST_ROWS / 2) : ranked;
  const number = (x: number | null): Text => (x === null ? "" : rounded(x, 4));
  const idle = shown.filter(({ elasticity }) => elasticity && isZero(elasticity));
  const elasticities = shown
    .filter((x) => !idle.includes(x))
    .map(({ parameter, elasticity, sign, value }) => [
      sym(parameter),
      elasticity && sizeOf(elasticity) <= LONGEST ? displayed(elasticity) : unwritten(shown.map((x) => x.elasticity)),
      sign ? tex`${sign > 0 ? "+" : "-"}` : "",
      number(value),
    ]);
  const solved = shown.filter((x) => x.critical || x.criticalValue !== null);
  const hasValue = valueOfR0(model) !== null;
  const unreached =
    hasValue && solved.length > MOST_WITH_UNREACHED ? solved.filter((x) => x.criticalValue === null) : [];
  const named = (some: readonly ValuedSensitivity[]): Text =>
    names(
      some.map(({ parameter }) => parameter),
      "or",
    );
  const reached = solved.filter((x) => !unreached.includes(x));
  const critical = reached.map(({ parameter, critical: x, criticalValue }) => [
    sym(parameter),
    x ? displayed(x) : unwritten(reached.map((one) => one.critical)),
    number(criticalValue) || (model.values.size > 0 ? "none" : ""),
  ]);
  const isPart = toText(found.of) !== toText(reproductionNumber(model).value!.symbol);
  return section(
    text`Sensitivity of ${R0}`,
    paragraph(
      text`The elasticity to a parameter ${tex`\theta`} is ${tex`(\theta/${R0})\,\partial ${R0}/\partial\theta`}: the change in ${R0}, in per cent, for a change of one per cent in the parameter. `,
      isPart ? text`The formulas are those of ${found.of}, which is ${R0} at the given values. ` : "",
      shown.length < ranked.length ? `These are the ${shown.length} largest of ${ranked.length}. ` : "",
      shown.some(({ sign }) => sign) ? "A sign is given where it is proved for all values. " : "",
      shown.some(({ elasticity }) => elasticity && sizeOf(elasticity) > LONGEST) ? ELSEWHERE : "",
    ),
    fragment("elasticities", table(...filled(["Parameter", "Elasticity", "Sign", "Value"], elasticities, "llcr"))),
    idle.length > 0 && paragraph(text`${isPart ? found.of : R0} does not depend on ${named(idle)}.`),
    critical.length > 0 && [
      paragraph(
        text`With the other parameters held, ${tex`${R0} = 1`} at these critical values. A formula applies where its value is one that the parameter can take.`,
      ),
      table(...filled(["Parameter", "Critical value", "Value"], critical, "llr")),
    ],
    unreached.length > 0 &&
      paragraph(
        text`With the others held, no admissible value of ${named(unreached)} was found that gives ${tex`${R0} = 1`}. ${ELSEWHERE}`,
      ),
  );
}

export function beyondThresholdFindings(model: Model, options: BifurcationOptions): Finding[] {
  const R0 = reproductionSign(model);
  const [branch, global] = [bifurcation(model, options.bifurcation).value, lyapunov(model).value];
  const [general, given] = [branch?.formulas().value?.direction, branch?.values.value?.direction];
  const isAlways = general === "forward" || general === "backward";
  const word = isAlways ? general : given;
  const sentence =
    word &&
    text`${word[0].toUpperCase()}${word.slice(1)} at ${tex`${R0} = 1`}, ${isAlways ? "for all values" : "for the given values"}.`;
  const largest = bySize(sensitivityAtValues(model).value ?? [])
    .filter(({ value }) => value)
    .slice(0, 4);
  const findings: [Text, Text | false | undefined | null][] = [
    [
      "Global stability",
      global &&
        global.verdict !== "not proved" &&
        text`If ${belowOne(R0)}, ${global.verdict === "globally stable" ? "the disease-free state attracts" : "the infection dies out in"} the whole invariant region.`,
    ],
    [
      "Bifurcation",
      sentence && [
        word === "backward" ? toned("bad", sentence) : sentence,
        general === "either" ? " Other values reverse it." : "",
      ],
    ],
    [
      "Largest elasticities",
      largest.length > 0 && [
        series(largest.map(({ parameter, value }) => text`${rounded(value!, 3)} to ${sym(parameter)}`)),
        ".",
      ],
    ],
  ];
  return findings.flatMap(([label, finding]) => (finding ? [[label, finding] as const] : []));
}
