import { isZero, type Expr } from "../algebra/expr.ts";
import { toText } from "../algebra/text.ts";
import { sizeOf } from "../algebra/walk.ts";
import { diseaseFree } from "../analysis/disease-free.ts";
import { abbreviationsInAll, numeric } from "../analysis/formulas.ts";
import { hypotheses } from "../analysis/hypotheses.ts";
import { infected } from "../analysis/infected.ts";
import { split } from "../analysis/new-infections.ts";
import { NO_FORMULA, reproductionNumber } from "../analysis/reproduction-number.ts";
import type { Model } from "../model/model.ts";
import { listNames } from "../model/names.ts";

/** A label and its lines. */
export type Entry = readonly [label: string, lines: readonly string[]];

/** Writes a formula for the terminal, and notes its abbreviations for the end of the summary. */
export type Show = (x: Expr) => string;

const MOST_LINES = 12;
const LONGEST_FORMULA = 150;

export const digits = (x: number): string => String(Number(x.toPrecision(6)));

function few(lines: readonly string[]): readonly string[] {
  if (lines.length <= MOST_LINES) return lines;
  return [...lines.slice(0, MOST_LINES - 1), `… and ${lines.length - MOST_LINES + 1} more: see --json`];
}

function threshold(model: Model, show: Show): Entry[] {
  const outcome = reproductionNumber(model);
  if (outcome.reason !== undefined) return [["R0", [`undecided: ${outcome.reason}`]]];
  const { formula, value, caveats } = outcome.value;
  const number = value === null ? [] : [`= ${digits(value)}`];
  const tested = hypotheses(model).value ?? [];
  const remarks = tested
    .filter(({ verdict, provided }) => verdict !== "holds" || provided.length > 0)
    .map(({ name, verdict, detail }) => `${name} ${verdict === "undecided" ? "is undecided" : verdict}. ${detail}`);
  const others =
    remarks.length === 0 ? "all five hold" : remarks.length < tested.length ? "The others hold." : undefined;
  return [
    ["R0", [formula ? show(formula) : NO_FORMULA, ...number, ...caveats]],
    [
      "hypotheses",
      tested.length > 0 ? [...remarks, ...(others ? [others] : [])] : [`undecided: ${hypotheses(model).reason}`],
    ],
  ];
}

function choices(model: Model, show: Show): Entry[] {
  const [states, point, vectors] = [infected(model).value, diseaseFree(model).value, split(model).value];
  const withValue = (x: Expr): string => {
    const [text, value] = [show(x), numeric(model, x)];
    return Number.isFinite(value) && text !== digits(value) ? `${text} = ${digits(value)}` : text;
  };
  const occupied = [...(point?.state ?? [])].filter(([, x]) => !isZero(x));
  const rest = occupied.length === 0 ? ["all 0"] : occupied.length < model.states.length ? ["the others 0"] : [];
  const arrivals =
    vectors?.newInfections.flatMap((x, i) => (isZero(x) ? [] : [[vectors.infected[i], x] as const])) ?? [];
  return [
    ["infected", states ? [listNames(states.states)] : []],
    ["disease-free", point ? few([...occupied.map(([state, x]) => `${state} = ${withValue(x)}`), ...rest]) : []],
    ["new infections", few(arrivals.map(([state, x]) => `${state} = ${show(x)}`))],
  ];
}

function inferences(model: Model): Entry {
  const made = [infected(model), diseaseFree(model), split(model)].flatMap(({ value }) =>
    value && !value.inference.given ? [value.inference] : [],
  );
  const lines = made
    .flatMap(({ override }) => override.split("\n"))
    .map((line) => `  ${line.length > 100 ? `${line.slice(0, 100)}…` : line}`);
  const remarks = made.flatMap(({ remarks }) => remarks);
  return ["inferred", lines.length > 0 ? [...few(remarks), "To choose otherwise, add and edit:", ...lines] : []];
}

/** The results for the terminal. `more` gives the entries of further steps. */
export function summary(model: Model, more: (show: Show) => Entry[] = () => []): string {
  const shown: Expr[] = [];
  const show: Show = (x) => {
    if (sizeOf(x) > LONGEST_FORMULA) return "(too long for the terminal: see --json or --out)";
    shown.push(x);
    return toText(x);
  };
  const entries: Entry[] = [
    ["states", [listNames(model.states)]],
    ...choices(model, show),
    ...threshold(model, show),
    ...more(show),
  ];
  const added = [...abbreviationsInAll(model, shown)].filter(([name]) => !model.definitions.has(name));
  entries.push(["where", few(added.map(([name, x]) => `${name} = ${show(x)}`))], inferences(model));

  const width = Math.max(...entries.map(([label]) => label.length)) + 2;
  const lines = entries.flatMap(([label, texts]) =>
    texts.map((text, i) => (i === 0 ? label : "").padEnd(width) + text),
  );
  const title = model.title?.replace(/\p{Cc}/gu, " ");
  return [...(title ? [title, ""] : []), ...lines].join("\n");
}
