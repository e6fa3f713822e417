import { mul, neg, ONE, pow, sym, type Expr } from "../../algebra/expr.ts";
import { sumOf } from "../../algebra/nest.ts";
import { toText } from "../../algebra/text.ts";
import { diseaseFree } from "../../analysis/disease-free.ts";
import type { Factor } from "../../analysis/dynamics/characteristic.ts";
import { reduction } from "../../analysis/dynamics/linearised.ts";
import {
  diseaseFreeStability,
  endemicStability,
  type EndemicStability,
  type Stability,
} from "../../analysis/dynamics/stability.ts";
import type { ClosedForm } from "../../analysis/equilibria/closed-form.ts";
import { evaluator, meaningOf, numeric } from "../../analysis/formulas.ts";
import { polynomialIn } from "../../analysis/polynomial-in.ts";
import { eigenvalueName } from "../../analysis/reproduction-number.ts";
import type { Model } from "../../model/model.ts";
import { VAN_DEN_DRIESSCHE_2002 } from "../references.ts";
import {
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
} from "../tree.ts";
import type { Blocks, Formula, Text } from "../tree.ts";
import { IDENTITY, matrixSign, reproductionSign } from "./notation.ts";
import { belowOne, filled, pointText, restsOn, standingText, valueCell } from "./proofs.ts";
import { counted, missing, names } from "./prose.ts";
import type { Finding } from "./results.ts";

type Values = ReadonlyMap<string, number> | undefined;

const MOST_EIGENVALUES = 10;

/** A closed form at the given values, if it has no negative state there. */
export function valuesAt(model: Model, form: ClosedForm): Values {
  const value = evaluator(model);
  const point = new Map(Array.from(form.state, ([state, x]) => [state, value(x)]));
  return [...point.values()].every((x) => x >= 0) ? point : undefined;
}

export const titleOf = (form: ClosedForm | undefined, isOnly: boolean): Text =>
  !form
    ? "At an equilibrium with no empty compartment"
    : form.absent.length > 0
      ? text`At the equilibrium without ${names(form.absent, "or")}`
      : isOnly
        ? "At the endemic equilibrium"
        : "At the equilibrium with all infections present";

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

function conditions(model: Model, { eigenvalues, factors }: Stability, point: Values): Blocks {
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
  const hasDeterminant = factors.some((factor) => factor.conditions.some(({ formula }) => !formula));
  const listed =
    evident.length <= MOST_EIGENVALUES ? series(evident.map(({ value }) => value)) : `${evident.length} of them`;
  return [
    paragraph(
      evident.length > 0
        ? text`Of the eigenvalues, ${listed} ${evident.length > 1 ? "are" : "is"} always negative. `
        : "",
      rows.length === 0
        ? ""
        : factors.some(({ coefficients }) => coefficients)
          ? "By the Routh–Hurwitz criterion, stability needs:"
          : "Stability needs:",
    ),
    rows.length > 0 && table(...filled(["Condition", "Holds", "Value"], rows.slice(0, 24), "llr")),
    hasDeterminant && paragraph(text`${tex`\Delta_k`} is the Hurwitz determinant of order ${tex`k`}.`),
    factors.filter(({ coefficients }) => !coefficients).map((factor) => longFactor(model, factor)),
  ];
}

function longFactor(model: Model, { states, degree, overall }: Factor): Blocks {
  const fate: Text =
    overall.standing === "proved"
      ? "Its roots always have negative real part."
      : overall.standing === "implied" || overall.standing === "threshold"
        ? text`Its roots have negative real part if ${belowOne(reproductionSign(model))}.`
        : "Where its roots lie is not decided.";
  return paragraph(
    text`The block of ${names(states)} gives a factor of degree ${degree} that is too long to write out. ${fate}`,
  );
}

function cubics(model: Model, { factors }: Stability, point: Values): Blocks {
  const z = sym(eigenvalueName(model));
  return factors.flatMap(({ cubic }) => {
    if (!cubic) return [];
    const [Q, R, D] = ["Q", "R", "D"].map((letter) => tex`\mathsf{${letter}}`);
    const value = point ? numeric(model, cubic.discriminant, point) : NaN;
    return [
      paragraph("The cubic has three distinct real roots where its discriminant"),
      equation(D, cubic.discriminant),
      paragraph(
        "is positive, and one where it is negative. ",
        Number.isFinite(value) ? text`At the given values it is ${valueCell(model, cubic.discriminant, point)}. ` : "",
        "By Cardano's formula the roots are",
      ),
      equations([
        row(z, "==", tex`${cubic.centre} + \mathsf{u} - ${Q}/\mathsf{u}`),
        row(tex`\mathsf{u}^{3}`, "==", tex`${R} \pm \sqrt{${Q}^{3} + ${R}^{2}}`),
        row(Q, "==", cubic.Q),
        row(R, "==", cubic.R),
      ]),
      paragraph(text`for the three cube roots ${tex`\mathsf{u}`}, with a sign that makes them nonzero.`),
    ];
  });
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
    return verdict("bad", "Not stable", `${subject} is never linearly stable.`, restsOn(model, uses));
  if (found === "stable")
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
  return verdict(
    "open",
    "Conditional",
    `${subject} ${stable} where all the conditions hold.${neutral}`,
    unstableAbove ? text` It is unstable if ${tex`${R0} > 1`}.` : "",
    point ? text` It is unstable where ${pointText(point)}.` : "",
  );
}

function part(
  model: Model,
  found: Stability,
  { subject, name, point }: { subject: string; name: string; point: Values },
): Blocks {
  const J = name === "dfe" ? tex`${matrixSign(model, "J")}_{0}` : tex`${matrixSign(model, "J")}^{*}`;
  return [
    found.jacobian && [
      paragraph(name === "dfe" ? "The Jacobian there is" : "With each state at its value there, the Jacobian is"),
      fragment(
        `jacobian-${name}`,
        matrix(J, found.jacobian, { rowLabels: found.states.map(sym), stem: name === "dfe" ? "j" : "j^{*}" }),
      ),
      fragment(`characteristic-${name}`, polynomial(model, found, J)),
    ],
    conditions(model, found, point),
    conclusion(model, found, subject),
    cubics(model, found, point),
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
    return diseaseFree(model).value && section("Local stability", missing(model, "verdict on stability", free.reason));
  }
  const endemicPart = ({ form, stability }: EndemicStability, i: number): Blocks =>
    section(
      titleOf(form, all.length === 1),
      stability.reason === undefined
        ? part(model, stability.value, {
            subject: "This equilibrium",
            name: `endemic${i > 0 ? `-${i + 1}` : ""}`,
            point: form && valuesAt(model, form),
          })
        : missing(model, "formulas", stability.reason),
    );
  return section(
    "Local stability",
    leftOut(model),
    section(
      "At the disease-free state",
      free.reason === undefined
        ? part(model, free.value, { subject: "The disease-free state", name: "dfe", point: new Map() })
        : missing(model, "verdict", free.reason),
    ),
    all.map(endemicPart),
  );
}

export function stabilityFindings(model: Model): Finding[] {
  const free = diseaseFreeStability(model).value;
  const R0 = reproductionSign(model);
  const freeText: Record<Stability["verdict"], Text> = {
    threshold: text`The disease-free state is ${free?.zeros ? "neutral" : "stable"} if ${belowOne(R0)} and unstable if ${tex`${R0} > 1`}.`,
    stable: `The disease-free state is always ${free?.zeros ? "neutral" : "stable"}.`,
    "not stable": toned("bad", "The disease-free state is never stable."),
    conditional: "The disease-free state is stable under the conditions below.",
  };
  const forms = (endemicStability(model).value ?? []).filter(({ form }) => form);
  const only = forms.length === 1 ? forms[0].stability.value : undefined;
  const endemicText =
    only?.verdict === "stable" && only.zeros === 0
      ? " The endemic equilibrium is stable wherever it exists."
      : only?.point
        ? " The endemic equilibrium is unstable for some values."
        : "";
  return free ? [["Local stability", [freeText[free.verdict], endemicText]]] : [];
}
