import { isZero } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { balances } from "../../analysis/dynamics/regions.ts";
import type { ClosedForm } from "../../analysis/equilibria/closed-form.ts";
import { endemic } from "../../analysis/equilibria/endemic.ts";
import type { ForcePolynomial, RootCount } from "../../analysis/equilibria/force-polynomial.ts";
import { equilibria, type Equilibrium } from "../../analysis/equilibria/points.ts";
import { numeric } from "../../analysis/workspace/evaluation.ts";
import { infected } from "../../analysis/structure/infected.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { plainText, sayNames } from "../../model/message.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { infectionMarkers } from "../../analysis/equilibria/system.ts";
import { needsSearch } from "../../analysis/threshold/disease-free-numbers.ts";
import { digits, few, type Entry, type Show } from "./entry.ts";

const without = (absent: readonly string[]): string => (absent.length > 0 ? `without ${listNames(absent)}` : "");

function closedForm({ state, names, absent, positiveWhen }: ClosedForm, show: Show): string[] {
  const conditions = positiveWhen.map(({ left, right }) => `${show(left)} > ${show(right)}`);
  const heading = [
    without(absent),
    conditions.length > 0 ? `positive where ${conditions.join(" and ")}` : "always positive",
  ];
  const lines = [...state]
    .filter(([, x]) => !isZero(x))
    .map(([name, x]) => `  ${toText(names.get(name)!)} = ${show(x)}`);
  return [`${heading.filter(Boolean).join(", ")}:`, ...few(lines)];
}

function polynomial(
  { variable, meaning, polynomial, roots, absent, everyRootCounts }: ForcePolynomial,
  show: Show,
): string[] {
  const count = ({ possible }: RootCount): string =>
    possible.length > 2 && possible.every((n, i) => n === i) ? `at most ${possible.at(-1)}` : possible.join(" or ");
  const counts =
    "always" in roots
      ? count(roots.always)
      : `${count(roots.above)} where ${show(roots.threshold)} > 1, and ${count(roots.below)} where ${show(roots.threshold)} < 1`;
  const subject = meaning.kind === "symbol" ? show(variable) : `${show(variable)} = ${show(meaning)}`;
  return [
    `${[without(absent), subject].filter(Boolean).join(", ")} solves`,
    `  ${show(polynomial)} = 0`,
    `  positive roots: ${counts}${everyRootCounts ? "" : "; a root may give a negative state"}`,
  ];
}

function point(model: Model, { state, stable, infected }: Equilibrium, isKnown: boolean): string {
  // Proportions can have an equilibrium whose sum exceeds 1.
  const isOutside = balances(model).value?.some(
    ({ states, ceiling, provided }) =>
      ceiling &&
      provided.every((x) => numeric(model, x) > 0) &&
      states.reduce((sum, name) => sum + (state.get(name) ?? 0), 0) > (1 + 1e-9) * numeric(model, ceiling),
  );
  const occupied = [...state].filter(([, x]) => x !== 0).map(([name, x]) => `${name} = ${digits(x)}`);
  const verdict = stable ? "stable" : "unstable";
  const words = [
    isKnown && (infected ? "endemic" : withoutInfection(model)),
    stable === null ? "stability undecided" : verdict,
    isOutside && "outside the invariant region",
  ];
  const values = occupied.length > 8 ? [...occupied.slice(0, 7), "…"] : occupied;
  // The counters are left out, and may hold everyone.
  const empty =
    state.size < model.states.length ? `no one in ${plainText(sayNames([...state.keys()], "or"))}` : "all 0";
  return `${words.filter(Boolean).join(", ")}: ${values.join(", ") || empty}`;
}

/** Where there is no state without infection, one with the infected compartments empty still has some other. */
const withoutInfection = (model: Model): string =>
  diseaseFree(model).value || needsSearch(model) ? "no infection" : without(infectionMarkers(model));

export function equilibriumEntries(model: Model, show: Show): Entry[] {
  const [general, numbers] = [endemic(model), equilibria(model).value];
  const found = general.value && [
    ...general.value.closedForms.flatMap((form) => closedForm(form, show)),
    ...general.value.polynomials.flatMap((one) => polynomial(one, show)),
    ...general.value.coexistence.map(({ left, right }) => `coexistence only where ${show(left)} = ${show(right)}`),
    ...general.value.gaps.map(plainText),
  ];
  const grows = diseaseFree(model).value?.growth?.isScaleFree;
  const none = grows ? "none in the counts, in general; the shares, which may settle, were not solved for" : "none";
  const lacking = infected(model).value ? [`no formula: ${general.reason}`] : [];
  const listed = found?.length === 0 ? [none] : found;
  return [
    ["endemic", listed ?? lacking],
    [
      "equilibria",
      numbers
        ? [
            ...few(numbers.points.map((one) => point(model, one, infected(model).value !== null))),
            ...numbers.remarks.map(plainText),
          ]
        : [],
    ],
  ];
}
