import { isZero, sym, ZERO, type Expr } from "../../../algebra/trees/expr.ts";
import type { ClosedForm, ComparedSides } from "../../../analysis/equilibria/closed-form.ts";
import { endemic } from "../../../analysis/equilibria/endemic.ts";
import type { ForcePolynomial, RootCount } from "../../../analysis/equilibria/force-polynomial.ts";
import { counters } from "../../../analysis/structure/flows.ts";
import { infected } from "../../../analysis/structure/infected.ts";
import { diseaseFree } from "../../../analysis/threshold/disease-free.ts";
import type { Model } from "../../../model/model.ts";
import { isTimeVarying } from "../../../model/values.ts";
import { joinMessages } from "../../../model/message.ts";
import { sizeOfText } from "../../layout/omit.ts";
import {
  definitions,
  equation,
  equations,
  fragment,
  paragraph,
  row,
  section,
  series,
  table,
  tex,
  text,
} from "../../tree.ts";
import type { Blocks, Text } from "../../tree.ts";
import { atGivenValues } from "./equilibria.ts";
import { withoutDefinition } from "../notation.ts";
import { capitalised, counted, missing, names, prose } from "../prose.ts";
import type { Headline } from "../results.ts";
import { forAllValues } from "../proofs.ts";

const SIGNS = { positive: "+", negative: "-", zero: "0", open: "?" };
const LONGEST_CONDITION = 14;

const exceeds = (model: Model, { left, right }: ComparedSides): Text =>
  tex`${withoutDefinition(model, left)} > ${right}`;

const inWords = (model: Model, conditions: readonly ComparedSides[]): Text =>
  series(conditions.map((each) => exceeds(model, each)));

const without = (absent: readonly string[]): Text => (absent.length > 0 ? text` without ${names(absent)}` : "");

function closedForm(model: Model, { state, names: starred, absent, positiveWhen }: ClosedForm, index: number): Blocks {
  const pairs = [...state].flatMap(([name, x]) => (isZero(x) ? [] : [[starred.get(name)!, x] as const]));
  const empty = [...state.keys()].filter((name) => isZero(state.get(name)!));
  const isLong = sizeOfText(positiveWhen.map(({ left }) => left)) > LONGEST_CONDITION;
  const [article, kind] = absent.length > 0 ? ["A", "boundary "] : ["An", ""];
  const which = text`${index > 0 ? "Another" : article} ${kind}equilibrium with infection`;
  const when = positiveWhen.length === 0 ? forAllValues(model) : text`where ${inWords(model, positiveWhen)}`;
  return [
    paragraph(isLong ? text`${which} is` : text`${which} exists ${when}. It is`),
    fragment(
      index === 0 ? "endemic" : `endemic-${index + 1}`,
      definitions(pairs),
      empty.length > 0 && paragraph(text`with ${names(empty)} zero.`),
    ),
    isLong && [
      paragraph("It has no negative state where"),
      equations(positiveWhen.map(({ left, right }) => row(left, ">", right))),
    ],
  ];
}

const rootsInWords = ({ possible }: RootCount): Text =>
  possible.length === 1 && possible[0] === 0 ? "none" : series(possible.map(String), "or");

function signsOf({ roots, coefficients, everyRootCounts }: ForcePolynomial): Blocks {
  const cases: [Text, RootCount][] =
    "always" in roots
      ? [["always", roots.always]]
      : [
          [tex`${roots.threshold} > 1`, roots.above],
          [tex`${roots.threshold} < 1`, roots.below],
        ];
  const rows = cases.map(([when, count]) => [
    when,
    ...count.signs.map((sign) => tex`${SIGNS[sign]}`),
    rootsInWords(count),
  ]);
  const isOpen = cases.some(([, { signs }]) => signs.includes("open"));
  return [
    paragraph(
      `${everyRootCounts ? "Each" : "It is not proved that each"} positive root gives an equilibrium with no negative state. `,
      "Descartes’ rule bounds their number by the signs of the coefficients.",
      isOpen ? " A question mark stands where no sign is proved." : "",
    ),
    table(
      ["", ...coefficients.map(({ symbol }) => symbol), "Positive roots"],
      rows,
      `l${"c".repeat(coefficients.length)}l`,
    ),
  ];
}

function polynomial(model: Model, found: ForcePolynomial, index: number): Blocks {
  const { variable, meaning, coefficients, state, absent } = found;
  const isState = meaning.kind === "symbol" && model.states.includes(meaning.name);
  const values = [...(state ?? [])].flatMap(([name, x]): [Expr, Expr][] =>
    isZero(x) || (isState && name === meaning.name) ? [] : [[sym(name), x]],
  );
  return [
    paragraph(
      text`At an equilibrium${absent.length > 0 ? without(absent) : " with infection"}, let ${variable} be the value of
        ${isState ? "" : "the force of infection "}${meaning}. Eliminating the ${isState ? "other " : ""}states leaves`,
    ),
    fragment(
      index === 0 ? "endemic-polynomial" : `endemic-polynomial-${index + 1}`,
      equation(found.polynomial, ZERO),
      paragraph("with"),
      equations(coefficients.flatMap(({ symbol, formula }) => (isZero(formula) ? [] : [row(symbol, "==", formula)]))),
    ),
    values.length > 0 && [paragraph("Each root gives the states"), definitions(values)],
    signsOf(found),
  ];
}

/** What a lack of equilibria leaves open in a population that grows. */
const onShares = (model: Model): string =>
  diseaseFree(model).value?.growth?.isScaleFree
    ? " That is so for the counts. The shares of the population may still settle, and were not solved for."
    : "";

function inGeneral(model: Model): Blocks {
  const found = endemic(model);
  if (found.reason !== undefined) return missing(model, "formulas for endemic equilibria", found.failure.message);
  const { closedForms, polynomials, coexistence, gaps } = found.value;
  const idle = [...counters(model)];
  const none = closedForms.length + polynomials.length + coexistence.length === 0;
  const [firstGap] = gaps;
  return [
    !none &&
      paragraph(
        "The equations are set to zero and solved exactly. ",
        closedForms.length > 0 ? "Each closed form is verified by substitution. " : "",
        idle.length > 0
          ? text`No equation depends on ${names(idle, "or")}, which ${idle.length > 1 ? "are" : "is"} left out.`
          : "",
      ),
    closedForms.map((form, i) => closedForm(model, form, i)),
    polynomials.map((each, i) => polynomial(model, each, i)),
    coexistence.length > 0 &&
      paragraph(
        text`Strains can coexist at an equilibrium only where ${series(
          coexistence.map(({ left, right }) => tex`${left} = ${right}`),
          "or",
        )}.`,
      ),
    paragraph(
      firstGap === undefined
        ? `For general values of the parameters there is no ${none ? "" : "other "}equilibrium with infection.${none ? onShares(model) : ""}`
        : prose(model, joinMessages(gaps, " ")),
    ),
  ];
}

export function endemicSection(model: Model): Blocks {
  if (!infected(model).value) return section("Equilibria", atGivenValues(model));
  const varies = isTimeVarying(model);
  return section(
    "Endemic equilibria",
    inGeneral(model),
    !varies && section("Equilibria at the given values", atGivenValues(model)),
  );
}

export function endemicFindings(model: Model): Headline[] {
  if (!infected(model).value) return [];
  const found = endemic(model);
  const label = "Endemic states";
  if (found.reason !== undefined)
    return [
      [label, [isTimeVarying(model) ? "Not sought: " : "No formulas: ", prose(model, found.failure.message), "."]],
    ];
  const { closedForms, polynomials, coexistence, gaps } = found.value;
  const conditions = closedForms.map(({ positiveWhen }) => positiveWhen);
  const isShort =
    closedForms.length <= 3 &&
    conditions.every((all) => all.length > 0 && sizeOfText(all.map(({ left }) => left)) <= 4);
  const where = isShort
    ? text`, which ${closedForms.length > 1 ? "exist" : "exists"} where ${series(
        conditions.map((all) => inWords(model, all)),
        "and where",
      )}`
    : "";
  const sentences = [
    closedForms.length > 0 && text`${capitalised(counted(closedForms.length, "closed form"))}${where}.`,
    ...polynomials.map(
      ({ coefficients }) => `The positive roots of a polynomial of degree ${coefficients.length - 1}.`,
    ),
    coexistence.length > 0 && "Strains coexist only where their reproduction numbers are equal.",
    gaps.length > 0 && prose(model, gaps[0]),
  ].filter((sentence) => sentence !== false);
  return [[label, sentences.length > 0 ? sentences.map((sentence) => [sentence, " "]) : `None.${onShares(model)}`]];
}
