import { isZero, type Expr } from "../../algebra/trees/expr.ts";
import { toText } from "../../algebra/trees/text.ts";
import { sizeOf } from "../../algebra/trees/walk.ts";
import { diseaseFree } from "../../analysis/threshold/disease-free.ts";
import { abbreviationsInAll, numeric } from "../../analysis/workspace/formulas.ts";
import { hypotheses } from "../../analysis/threshold/hypotheses.ts";
import { infected } from "../../analysis/structure/infected.ts";
import { split } from "../../analysis/structure/new-infections.ts";
import { NO_FORMULA, reproductionNumber } from "../../analysis/threshold/reproduction-number.ts";
import type { Model } from "../../model/model.ts";
import { listNames } from "../../model/names.ts";
import { dynamicsEntries } from "./dynamics.ts";
import { digits, few, type Entry, type Show } from "./entry.ts";
import { equilibriumEntries } from "./equilibria.ts";
import { plainText } from "../../model/message.ts";
import { caveatsOnR0, valueOfR0 } from "../../analysis/threshold/r0-value.ts";

const LONGEST_FORMULA = 150;

function threshold(model: Model, show: Show): Entry[] {
  const outcome = reproductionNumber(model);
  if (outcome.reason !== undefined) return [["R0", [`undecided: ${outcome.reason}`]]];
  const { formula } = outcome.value;
  const [value, caveats] = [valueOfR0(model), caveatsOnR0(model).map(plainText)];
  const number = value === null ? [] : [`= ${digits(value)}`];
  const tested = hypotheses(model).value ?? [];
  const remarks = tested
    .filter(({ verdict, provided, detail }) => verdict !== "holds" || provided.length > 0 || /numerically/.test(detail))
    .map(({ name, verdict, detail }) => `${name} ${verdict === "undecided" ? "is undecided" : verdict}. ${detail}`);
  const others =
    remarks.length === 0 ? "all five hold" : remarks.length < tested.length ? "The others hold." : undefined;
  return [
    ["R0", [formula ? show(formula) : plainText(NO_FORMULA), ...number, ...caveats]],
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

/** The results for the terminal. */
export function summary(model: Model, bifurcation?: string): string {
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
    ...equilibriumEntries(model, show),
    ...dynamicsEntries(model, show, bifurcation),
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
