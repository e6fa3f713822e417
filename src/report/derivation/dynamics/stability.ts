import { mul, neg, ONE, pow, sym, type Expr } from "../../../algebra/trees/expr.ts";
import { sumOf } from "../../../algebra/trees/nest.ts";
import { toText } from "../../../algebra/trees/text.ts";
import { diseaseFree } from "../../../analysis/threshold/disease-free.ts";
import { reduction } from "../../../analysis/dynamics/linearised.ts";
import {
  diseaseFreeStability,
  endemicStability,
  type EndemicStability,
  type Stability,
} from "../../../analysis/dynamics/stability.ts";
import type { ClosedForm } from "../../../analysis/equilibria/closed-form.ts";
import { numeric } from "../../../analysis/workspace/evaluation.ts";
import { meaningOf } from "../../../analysis/workspace/glossary.ts";
import { polynomialIn } from "../../../analysis/structure/polynomial-in.ts";
import { eigenvalueName } from "../../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../../model/model.ts";
import type { Standing } from "../../../analysis/dynamics/characteristic.ts";
import type { WrittenFactor } from "../../../analysis/dynamics/written-polynomial.ts";
import { endemic } from "../../../analysis/equilibria/endemic.ts";
import { VAN_DEN_DRIESSCHE_2002 } from "../../references.ts";
import {
  commas,
  definitions,
  equation,
  equations,
  fragment,
  matrix,
  paragraph,
  row,
  section,
  series,
  table,
  tex,
  text,
  toned,
  verdict,
} from "../../tree.ts";
import type { Blocks, Formula, Text } from "../../tree.ts";
import { IDENTITY, matrixSign, reproductionSign } from "../notation.ts";
import { belowOne, filled, pointText, provisosText, restsOn, standingText, valueCell } from "../proofs.ts";
import { counted, ELSEWHERE, missing, names } from "../prose.ts";
import type { Headline } from "../results.ts";
import { valuesAt, starredStability, titleOf, type EquilibriumValues } from "./at-equilibrium.ts";
import { isProvedOutright, theorems } from "../../../analysis/theorems/theorems.ts";

const MOST_EIGENVALUES = 10;
/** In a larger model, only the first endemic equilibrium is written out. */
const MOST_STATES_FOR_ALL = 6;

function polynomial(model: Model, { eigenvalues, zeros, factors }: Stability, J: Formula): Blocks {
  const z = eigenvalueName(model);
  const linear = eigenvalues.map(({ value, multiplicity }) => pow(sumOf([sym(z), neg(value)]), multiplicity));
  const written = factors.flatMap(({ coefficients }) =>
    coefficients ? [polynomialIn(z, [ONE, ...coefficients].reverse())] : [],
  );
  const long = factors.filter(({ coefficients }) => !coefficients);
  const product = mul(pow(sym(z), zeros), ...linear, ...written);
  if (eigenvalues.length > MOST_EIGENVALUES || (long.length > 0 && product === ONE)) return undefined;
  const whole = long.length > 0 ? tex`${product.kind === "sum" ? tex`(${product})` : product}\, P(${sym(z)})` : product;
  const named = factors
    .flatMap(({ coefficients }) => coefficients ?? [])
    .map((x) => row(x, "==", meaningOf(model, toText(x))!));
  return [
    paragraph("Its characteristic polynomial is"),
    equation(tex`\det(${sym(z)}\,${IDENTITY} - ${J})`, whole),
    named.length > 0 && [paragraph("with"), equations(named)],
  ];
}

function conditions(model: Model, { eigenvalues, factors }: Stability, point: EquilibriumValues): Blocks {
  const cell = (x: Expr | null): Text => (point ? valueCell(model, x, point) : "");
  const evident = eigenvalues.filter(({ standing }) => standing === "proved");
  const rows = [
    ...eigenvalues
      .filter((x) => !evident.includes(x))
      .map((x) => [tex`${x.value} < 0`, standingText(model, x), cell(x.value)]),
    ...factors.flatMap((factor) =>
      factor.conditions.map((x) => [
        tex`${x.formula ?? tex`\Delta_{${x.index}}(${factor.coefficients![0]}, \dots, ${factor.coefficients!.at(-1)!})`} > 0`,
        standingText(model, x),
        cell(x.formula),
      ]),
    ),
  ];
  const needs = factors.some(({ coefficients }) => coefficients)
    ? "By the Routh–Hurwitz criterion, stability needs:"
    : "Stability needs:";
  const hasDeterminant = factors.some((factor) => factor.conditions.some(({ formula }) => !formula));
  const listed =
    evident.length <= MOST_EIGENVALUES ? series(evident.map(({ value }) => value)) : `${evident.length} of them`;
  return [
    paragraph(
      evident.length > 0
        ? text`Of the eigenvalues, ${listed} ${evident.length > 1 ? "are" : "is"} always negative. `
        : "",
      rows.length > 0 ? needs : "",
    ),
    rows.length > 0 && table(...filled(["Condition", "Holds", "Value"], rows.slice(0, 24), "llr")),
    hasDeterminant && paragraph(text`${tex`\Delta_k`} is the Hurwitz determinant of order ${tex`k`}.`),
    factors.filter(({ coefficients }) => !coefficients).map((factor) => longFactor(model, factor)),
  ];
}

function longFactor(model: Model, { states, degree, overall }: WrittenFactor): Blocks {
  const belowThreshold = text`Its roots have negative real part if ${belowOne(overall.below ?? reproductionSign(model))}.`;
  const fates: Record<Standing, Text> = {
    proved: "Its roots always have negative real part.",
    implied: belowThreshold,
    threshold: belowThreshold,
    never: "One of its roots never has negative real part.",
    open: "Where its roots lie is not decided.",
  };
  return paragraph(
    text`The block of ${names(states)} gives a factor of degree ${degree} that is too long to write out. ${fates[overall.standing]}`,
  );
}

/** Cardano's solution of the first cubic factor, which serves as the pattern for any other. */
function cubicPart(model: Model, all: readonly { found: Stability; point: EquilibriumValues }[]): Blocks {
  const cubics = all.flatMap(({ found, point }) =>
    found.factors.flatMap((factor) => (factor.cubic ? [{ ...factor, point }] : [])),
  );
  if (cubics.length === 0) return undefined;
  const [z, cubic] = [eigenvalueName(model), cubics[0].cubic!];
  const [Q, R, D, u] = ["Q", "R", "D", "u"].map((letter) => tex`\mathsf{${letter}}`);
  const values = cubics.flatMap(({ cubic: one, coefficients, point }) => {
    const isKnown = point && Number.isFinite(numeric(model, one!.discriminant, point));
    const which = cubics.length > 1 ? text` for ${commas(coefficients!)}` : "";
    return isKnown ? [text`${valueCell(model, one!.discriminant, point)}${which}`] : [];
  });
  return section(
    "The roots of the cubic",
    paragraph(
      text`The factor ${polynomialIn(z, [ONE, ...cubics[0].coefficients!].reverse())}${cubics.length > 1 ? ", like each other cubic above," : ""} has three distinct real roots where its discriminant`,
    ),
    equation(D, cubic.discriminant),
    paragraph(
      "is positive, and one where it is negative. ",
      values.length > 0 ? text`At the given values it is ${series(values)}. ` : "",
      text`By Cardano's formula the roots are ${tex`${cubic.centre} + ${u} - ${Q}/${u}`}, for the three values of ${u} with`,
    ),
    definitions([
      [tex`${u}^{3}`, tex`${R} \pm \sqrt{${Q}^{3} + ${R}^{2}} \neq 0`],
      [Q, cubic.Q],
      [R, cubic.R],
    ]),
  );
}

function conclusion(
  model: Model,
  { verdict: found, zeros, unstableAbove, point, uses, factors }: Stability,
  subject: string,
): Blocks {
  const R0 = reproductionSign(model);
  const stable = zeros > 0 ? "has no other eigenvalue with nonnegative real part" : "is locally asymptotically stable";
  const neutral =
    zeros > 0 ? ` It has ${counted(zeros, "zero eigenvalue")}, so the linear terms do not make it attract.` : "";
  if (found === "not stable")
    return verdict(
      "bad",
      "Not stable",
      `${subject} always has an eigenvalue whose real part is not negative.`,
      restsOn(model, uses),
    );
  if (found === "stable" || found === "neutral")
    return verdict(
      "good",
      "Proved",
      neutral.trimStart(),
      ` ${subject} ${stable} wherever it exists.`,
      restsOn(model, uses),
    );
  if (found === "threshold") {
    const byTheorem = factors.some(({ conditions: all, overall }) =>
      [overall, ...all].some(({ standing }) => standing === "implied"),
    );
    return verdict(
      "good",
      "Proved",
      text`${subject} is unstable if ${tex`${R0} > 1`}.${neutral} If ${belowOne(R0)} it ${stable}.`,
      byTheorem
        ? text` The conditions that follow from ${belowOne(R0)} do so by the theorem of ${VAN_DEN_DRIESSCHE_2002}.`
        : "",
      restsOn(model, uses),
    );
  }
  const isWrittenOut = factors.every(({ coefficients, overall }) => coefficients || overall.standing === "proved");
  const where = isWrittenOut ? "all the conditions hold" : "the roots of every factor have negative real part";
  return verdict(
    "open",
    isWrittenOut ? "Conditional" : "Not decided",
    `${subject} ${stable} where ${where}.${neutral}`,
    unstableAbove ? text` It is unstable if ${tex`${R0} > 1`}.` : "",
    point ? text` It is unstable where ${pointText(point)}.` : "",
    restsOn(model, uses),
  );
}

/** Whether a theorem settles what the conditions at an equilibrium with no empty state would only list. */
export const isSettledByTheorem = (model: Model, form: ClosedForm | undefined): boolean =>
  (form?.absent.length ?? 0) === 0 && isProvedOutright(theorems(model).endemicLocal);

function part(model: Model, found: Stability, name: string, point: EquilibriumValues, form?: ClosedForm): Blocks {
  const isFree = name === "dfe";
  const J = tex`${matrixSign(model, "J")}${isFree ? "_{0}" : "^{*}"}`;
  const entries = found.jacobian;
  return [
    entries && [
      paragraph(isFree || form ? "The Jacobian there is" : "With each state at its value there, the Jacobian is"),
      fragment(
        `jacobian-${name}`,
        matrix(J, entries, { rowLabels: found.states.map(sym), stem: isFree ? "j" : "j^{*}" }),
      ),
      fragment(`characteristic-${name}`, polynomial(model, found, J)),
    ],
    !isFree && found.verdict === "conditional" && isSettledByTheorem(model, form)
      ? verdict(
          "good",
          "Proved",
          "This equilibrium is stable wherever all its states are positive, by the theorems below.",
        )
      : [
          conditions(model, found, point),
          conclusion(model, found, isFree ? "The disease-free state" : "This equilibrium"),
        ],
  ];
}

function leftOut(model: Model): Blocks {
  const { counters, eliminated } = reduction(model);
  const gone = eliminated.map(({ state }) => state);
  const sentences = [
    counters.length > 0 ? text`No equation depends on ${names(counters, "or")}. ` : "",
    gone.length > 0 ? text`${names(gone)} follow${gone.length > 1 ? "" : "s"} from a constant total. ` : "",
  ];
  const count = counters.length + gone.length;
  return (
    count > 0 &&
    paragraph(sentences, `${count > 1 ? "Each" : "It"} would only add a zero eigenvalue, and is left out below.`)
  );
}

export function stabilitySection(model: Model): Blocks {
  const free = diseaseFreeStability(model);
  const all = endemicStability(model).value ?? [];
  if (free.reason !== undefined && all.length === 0) {
    return (
      diseaseFree(model).value &&
      section("Local stability", missing(model, "verdict on stability", free.failure.message))
    );
  }
  const pointOf = (form: ClosedForm | undefined): EquilibriumValues => form && valuesAt(model, form);
  const shown = reduction(model).kept.length > MOST_STATES_FOR_ALL ? all.slice(0, 1) : all;
  const endemicPart = ({ form, stability }: EndemicStability, i: number): Blocks =>
    section(
      titleOf(form, all.length === 1),
      stability.reason === undefined
        ? part(
            model,
            starredStability(model, form, stability.value),
            `endemic${i > 0 ? `-${i + 1}` : ""}`,
            pointOf(form),
            form,
          )
        : missing(model, "formulas", stability.failure.message),
    );
  const analysed = [
    { found: free.value, point: new Map() },
    ...shown.map(({ form, stability }) => ({
      found: stability.value && starredStability(model, form, stability.value),
      point: pointOf(form),
    })),
  ];
  return section(
    "Local stability",
    leftOut(model),
    section(
      "At the disease-free state",
      free.reason === undefined
        ? part(model, free.value, "dfe", new Map())
        : missing(model, "verdict", free.failure.message),
    ),
    shown.map(endemicPart),
    shown.length < all.length && paragraph("The other equilibria are treated in the same way. ", ELSEWHERE),
    cubicPart(
      model,
      analysed.flatMap(({ found, point }) => (found ? [{ found, point }] : [])),
    ),
  );
}

export function stabilityFindings(model: Model): Headline[] {
  const free = diseaseFreeStability(model).value;
  const R0 = reproductionSign(model);
  const freeText: Record<Stability["verdict"], Text> = {
    threshold: text`The disease-free state is ${free?.zeros ? "neutral" : "stable"} if ${belowOne(R0)} and unstable if ${tex`${R0} > 1`}.`,
    stable: "The disease-free state is always stable.",
    neutral: "The disease-free state is always neutral.",
    "not stable": toned("bad", "The disease-free state is never stable."),
    conditional: "The disease-free state is stable under the conditions below.",
  };
  if (!free) return [];
  return [["Local stability", [freeText[free.verdict], provisosText(model, free.uses), endemicFinding(model)]]];
}

/** A sentence on the closed form, where there is just one. */
function endemicFinding(model: Model): Text {
  const [only, ...others] = endemicStability(model).value?.filter(({ form }) => form) ?? [];
  const found = others.length === 0 ? only?.stability.value : undefined;
  if (!found) return "";
  const { polynomials, gaps } = endemic(model).value!;
  const subject = polynomials.length + gaps.length > 0 ? "The equilibrium in closed form" : "The endemic equilibrium";
  if (found.verdict === "stable") return [` ${subject} is stable wherever it exists.`, provisosText(model, found.uses)];
  return found.point ? ` ${subject} is unstable for some values.` : "";
}
