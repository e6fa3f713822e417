import { isZero, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { numeric } from "../../analysis/workspace/evaluation.ts";
import { abbreviationsInAll } from "../../analysis/workspace/glossary.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { split } from "../../analysis/structure/new-infections.ts";
import { reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import { plainText } from "../../model/message.ts";
import { failureOf } from "../../analysis/workspace/step.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { contagionEntry } from "./contagions.ts";
import { dynamicsEntries } from "./dynamics.ts";
import { digits, few, type Entry, type Show } from "./entry.ts";
import { equilibriumEntries } from "./equilibria.ts";
import { thresholdEntries } from "./threshold.ts";
import { foldEntry } from "../branches/fold.ts";
import { seasonsEntry, type Seasons } from "../seasons/seasons.ts";
import { choicesInIndices, familyNames, groupEntries } from "./groups.ts";
import { controlEntry } from "../control/summary.ts";

const LONGEST_FORMULA = 150;

function choices(model: Model, show: Show): Entry[] {
  const [states, point, vectors] = [infected(model).value, diseaseFree(model).value, split(model).value];
  const withValue = (x: Expr): string => {
    const [text, value] = [show(x), numeric(model, x)];
    return Number.isFinite(value) && text !== digits(value) ? `${text} = ${digits(value)}` : text;
  };
  const occupied = [...(point?.state ?? [])].filter(([, x]) => !isZero(x));
  const zeros = occupied.length === 0 ? "all 0" : "the others 0";
  const rest = occupied.length < model.states.length ? [zeros] : [];
  const arrivals =
    vectors?.newInfections.flatMap((x, i) => (isZero(x) ? [] : [[vectors.infected[i], x] as const])) ?? [];
  const indexed = choicesInIndices(model);
  return [
    ["infected", states ? [listNames(familyNames(model, states.states))] : []],
    [
      "disease-free",
      indexed?.state ?? (point ? few([...occupied.map(([state, x]) => `${state} = ${withValue(x)}`), ...rest]) : []),
    ],
    ["new infections", indexed?.newInfections ?? few(arrivals.map(([state, x]) => `${state} = ${show(x)}`))],
  ];
}

function inferences(model: Model): Entry {
  const made = [infected(model), diseaseFree(model), split(model)].flatMap(({ value }) =>
    value && !value.inference.given ? [value.inference] : [],
  );
  const indexed = choicesInIndices(model);
  const inIndices = indexed?.state &&
    made.length === 3 && [
      `infected: ${familyNames(model, infected(model).value!.states).join(", ")}`,
      `disease-free: ${indexed.state.slice(0, -1).join(", ")}`,
      ...(indexed.newInfections ?? []).map((line) => `new infections: ${line}`),
    ];
  const lines = (inIndices || made.flatMap(({ override }) => override.split("\n"))).map(
    (line) => `  ${line.length > 100 ? `${line.slice(0, 100)}…` : line}`,
  );
  const remarks = made.flatMap(({ remarks }) => remarks.map(plainText));
  return ["inferred", lines.length > 0 ? [...few(remarks), "To choose otherwise, add and edit:", ...lines] : []];
}

/** An error in writing the entries on one subject costs those alone. */
function entriesOn(subject: string, write: () => readonly Entry[]): readonly Entry[] {
  try {
    return write();
  } catch (error) {
    return [["undecided", [failureOf(subject, error).reason]]];
  }
}

/** The results for the terminal. */
export function summary(model: Model, bifurcation?: string, seasons?: Seasons): string {
  const shown: Expr[] = [];
  const show: Show = (x) => {
    if (sizeOf(x) > LONGEST_FORMULA) return "(too long for the terminal: see --json or --out)";
    shown.push(x);
    return toText(x);
  };
  const entries: Entry[] = [
    ...(seasons?.value ? [seasonsEntry(seasons)] : []),
    ["states", [listNames(familyNames(model, model.states))]],
    ...entriesOn("the disease-free state", () => choices(model, show)),
    ...entriesOn("R0", () => [...thresholdEntries(model, show), contagionEntry(model, show)]),
    ...(seasons?.failure ? [seasonsEntry(seasons)] : []),
    ...entriesOn("the groups", () => groupEntries(model)),
    ...entriesOn("the equilibria", () => equilibriumEntries(model, show)),
    ...entriesOn("stability", () => dynamicsEntries(model, show, bifurcation)),
    ...entriesOn("the fold", () => [foldEntry(model, show)]),
    ...entriesOn("the controls", () => [controlEntry(model, show)]),
  ];
  const before = entries.flatMap(([, lines]) => lines);
  const isDefined = (name: string): boolean =>
    name === "R_0" || model.definitions.has(name) || before.some((line) => line.startsWith(`  ${name} = `));
  const added = [...abbreviationsInAll(model, shown)].filter(([name]) => !isDefined(name));
  entries.push(
    [
      "where",
      few(added.map(([name, x]) => `${name} = ${x === reproductionNumber(model).value?.formula ? "R0" : show(x)}`)),
    ],
    inferences(model),
  );

  const width = Math.max(...entries.map(([label]) => label.length)) + 2;
  const lines = entries.flatMap(([label, texts]) =>
    texts.map((text, i) => (i === 0 ? label : "").padEnd(width) + text),
  );
  const title = model.title?.replace(/\p{Cc}/gu, " ");
  return [...(title ? [title, ""] : []), ...lines].join("\n");
}
