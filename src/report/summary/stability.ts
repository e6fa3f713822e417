/** What is proved of stability for general values. The equilibria in numbers have their own verdicts. */
import type { ClosedForm } from "../../analysis/equilibria/closed-form.ts";
import { diseaseFreeVerdict, endemicVerdicts, type LocalVerdict } from "../../analysis/dynamics/stability.ts";
import type { Model } from "../../model/model.ts";
import { beyondAssumptions } from "../../analysis/dynamics/linearised.ts";
import { globalVerdict } from "../../analysis/dynamics/global-stability.ts";
import { listNames } from "../../model/names.ts";
import { isZero } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import type { Show } from "./entry.ts";

/** ", provided that r - m > 0". The model's own assumptions have a line of their own. */
export function provisoOf(model: Model, uses: readonly string[]): string {
  const provisos = beyondAssumptions(model, uses);
  return provisos.length > 0 ? `, provided that ${listNames(provisos)}` : "";
}

function diseaseFreeLine(model: Model): string[] {
  const found = diseaseFreeVerdict(model).value;
  if (!found) return [];
  const { verdict, polynomial, unstableAbove, uses } = found;
  const stable = polynomial.zeros > 0 ? "neutral (it has a zero eigenvalue)" : "locally stable";
  const words: Record<LocalVerdict["verdict"], string> = {
    threshold: `${stable} if R0 < 1, unstable if R0 > 1`,
    stable: `always ${stable}`,
    neutral: `always ${stable}`,
    "not stable": "never stable",
    conditional: `${unstableAbove ? "unstable if R0 > 1, and otherwise " : ""}${stable} under conditions (see --out)`,
  };
  return [`disease-free: ${words[verdict]}${provisoOf(model, uses)}`];
}

function globalLine(model: Model, show: Show): string[] {
  const found = globalVerdict(model).value;
  if (!found || found.verdict === "not proved") return [];
  const { verdict, region, uses } = found;
  const bounds = (): string[] =>
    region.map(({ formula, bound, isConserved }) => `${show(formula)} ${isConserved ? "=" : "<="} ${show(bound)}`);
  const start =
    region.length > 3 ? "within the invariant region" : `with ${listNames(bounds()) || "no negative state"}`;
  const claim = verdict === "globally stable" ? verdict : "the infection dies out";
  return [`disease-free: ${claim} if R0 < 1, from any start ${start}${provisoOf(model, uses)}`];
}

function endemicWords(model: Model, { verdict, polynomial, point, uses }: LocalVerdict, show: Show): string {
  const proviso = provisoOf(model, uses);
  if (verdict === "stable") return `locally stable wherever it exists${proviso}`;
  if (verdict === "neutral") return `neutral (it has a zero eigenvalue) wherever it exists${proviso}`;
  if (verdict === "not stable") return `never stable${proviso}`;
  const judgements = [...polynomial.linear, ...polynomial.factors.flatMap((x) => [x.overall, ...x.judgements])];
  const isTied = judgements.every(({ standing }) => standing === "proved" || standing === "threshold");
  if (isTied && polynomial.zeros === 0) {
    const conditions = judgements.flatMap(({ below }) => (below ? [`${show(below)} < 1`] : []));
    return `locally stable where it exists and ${listNames([...new Set(conditions)])}${proviso}`;
  }
  return point ? "unstable for some values (see --out)" : "not decided for general values";
}

/** Tells an equilibrium from the others. */
function which(form: ClosedForm | undefined): string {
  if (!form) return " with no empty compartment";
  const [first] = [...form.state].find(([, x]) => !isZero(x))!;
  const name = form.names.get(first)!;
  return form.absent.length > 0 ? ` without ${listNames(form.absent)}` : ` at ${toText(name)}`;
}

function endemicLines(model: Model, show: Show): string[] {
  const all = endemicVerdicts(model).value ?? [];
  return all.flatMap(({ form, stability: { value: found } }) => {
    if (!found) return [];
    return [`endemic${all.length > 1 ? which(form) : ""}: ${endemicWords(model, found, show)}`];
  });
}

export const stabilityLines = (model: Model, show: Show): string[] => [
  ...diseaseFreeLine(model),
  ...globalLine(model, show),
  ...endemicLines(model, show),
];
