import { call, num, sym, type Condition, type Expr } from "../algebra/trees/expr.ts";
import { takesAngle } from "../algebra/trees/functions.ts";
import { conditionToText, toText } from "../algebra/trees/text.ts";
import { mapChildren, mapCondition } from "../algebra/trees/walk.ts";
import type { Change, Model } from "../model/model.ts";
import { initialName, withVariantLetter } from "../model/names.ts";
import { textOf } from "../model/error.ts";
import { formatNeeded } from "../model/format.ts";
import { findParameters } from "../model/contents.ts";
import { initialValueName } from "../model/symbol.ts";
import { controlLines } from "./control.ts";
import { delayedTime, isDelayCall } from "../model/time/delays.ts";
import { headOfChange, startLines, tableText } from "./time-lines.ts";
import { elementParts, withElementsSpelt } from "../model/indices/notation.ts";
import type { Spec } from "../model/spec.ts";
import { statedModel } from "./stated.ts";
import { indexLines, listText, routeOfFlow } from "./structure-lines.ts";
import { fittingLines } from "./fitting.ts";
import { lawText } from "../model/studies/draws.ts";

const WIDTH = 110;

/** A line that is too long goes on after a sign, unless it has a label or a list in it. */
function wrapped(line: string): string {
  if (/["\n]/.test(line)) return line;
  const lines = [""];
  for (const piece of line.split(/(?<= [-+]) /)) {
    const last = lines[lines.length - 1];
    if (last && last.length + piece.length >= WIDTH) lines.push(`    ${piece}`);
    else lines[lines.length - 1] = last ? `${last} ${piece}` : piece;
  }
  return lines.join("\n");
}

/** A text on one line, with nothing that would start a comment. */
const plain = (text: string): string =>
  ` ${text} `
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replace(/(?<= )#(?= )/g, "＃")
    .trim();

const isPi = (x: Expr): boolean => x.kind === "call" && x.name === "pi";

/** Writes names and formulas so that they read back the same. */
class Printer {
  private readonly piIsTaken: boolean;
  /** The state behind each name such as I_0, which is written I(0), so that setting I(0) still carries over. */
  readonly startOf = new Map<string, string>();

  constructor(private readonly model: Spec) {
    this.piIsTaken = [...model.states, ...model.definitions.keys(), ...findParameters(model)].includes("pi");
    for (const [state, name] of model.initialNames ?? []) {
      const isGiven = model.values.has(name) || model.definitions.has(name);
      if (isGiven && name.startsWith(initialName(state)) && !model.ranges.has(name) && !model.draws?.has(name))
        this.startOf.set(name, state);
    }
  }

  readonly name = (name: string): string => {
    const state = this.startOf.get(name);
    return state ? initialValueName(this.name(state)) : withVariantLetter(name, this.model.spellings.get(name));
  };

  /** `pi` is the constant only inside sin or cos, and only where it is no name. Elsewhere its digits stand in. */
  private readonly spelt = (x: Expr, inAngle = false): Expr => {
    const delay = x.kind === "symbol" ? this.model.delays?.get(x.name) : undefined;
    if (delay) return call(this.name(delay.of), this.spelt(delayedTime(delay)));
    if (x.kind === "call" && isDelayCall(x)) {
      return call(this.formula(x.args[0]), this.spelt(delayedTime({ of: "", lag: x.args[1] })));
    }
    if (elementParts(x)) return sym(this.name(toText(withElementsSpelt(x))));
    if (x.kind === "matrix") return sym(listText(x.rows, this.formula));
    if (x.kind === "symbol") return sym(this.name(x.name));
    if (isPi(x)) return inAngle && !this.piIsTaken ? x : num(Math.PI);
    const angle = inAngle || takesAngle(x);
    return mapChildren(x, (child) => this.spelt(child, angle));
  };

  readonly formula = (x: Expr): string => toText(this.spelt(x));

  readonly condition = (condition: Condition): string => conditionToText(mapCondition(condition, this.spelt));

  get assumptions(): string[] {
    return this.model.assumptions.map(this.condition);
  }

  assignments(formulas: ReadonlyMap<string, Expr> | undefined): string[] {
    return [...(formulas ?? [])].map(([name, x]) => `${this.name(name)} = ${this.formula(x)}`);
  }

  initialValues(formulas: ReadonlyMap<string, Expr>): string[] {
    return [...formulas].map(([state, x]) => `${initialValueName(this.name(state))} = ${this.formula(x)}`);
  }

  readonly change = (change: Change): string =>
    `${headOfChange(change, this.formula, this.condition)}: ${this.assignments(change.assignments).join(", ")}`;
}

const paragraphs = (groups: readonly (readonly string[])[]): string[] =>
  groups.filter((lines) => lines.length).flatMap((lines, i) => (i ? ["", ...lines] : lines));

/** The lines that fix how the states move: equations, definitions, values and changes. */
export function dynamicLines(model: Spec): string[] {
  const printer = new Printer(model);
  const named = (names: Iterable<string>, formulas: ReadonlyMap<string, Expr>): Map<string, Expr> =>
    new Map(
      [...names]
        .filter((name) => formulas.has(name) && !printer.startOf.has(name))
        .filter((name) => !model.tables?.has(name) && !model.delays?.has(name))
        .map((name) => [name, formulas.get(name)!]),
    );
  const initial = new Map(model.initial);
  for (const [name, state] of printer.startOf)
    initial.set(state, model.values.get(name) ?? model.definitions.get(name)!);
  const equations = Array.from(model.equations, ([state, x]) =>
    wrapped(`${printer.name(state)}' = ${printer.formula(x)}`),
  );
  const flows = model.flows
    .filter(({ reactants, products }) => reactants.size + products.size > 0)
    .map((flow) => `${routeOfFlow(flow, printer.name, printer.formula)}: ${wrapped(printer.formula(flow.rate))}`);
  const equationsLead = [...model.equations.keys()].every((state, i) => state === model.states[i]);
  const assigned = (formulas: ReadonlyMap<string, Expr>): string[] =>
    printer.assignments(named(formulas.keys(), formulas)).map(wrapped);
  return paragraphs([
    startLines(model),
    indexLines(model.indices, printer.formula),
    // The states come in the order of their first lines.
    ...(equationsLead ? [equations, flows] : [flows, equations]),
    assigned(model.definitions),
    assigned(model.values),
    [...(model.tables ?? [])].map(([name, table]) => `${printer.name(name)}(t) = ${tableText(table)}`),
    printer.initialValues(initial).map(wrapped),
    printer.assignments(model.history).map((item) => wrapped(`history: ${item}`)),
    model.changes.map(printer.change).map(wrapped),
  ]);
}

export const noteLines = (model: Model): string[] => model.notes.map((note) => `note: ${plain(note)}`);

/** The lines that guide the analysis: ranges, assumptions, overrides, scenarios, checks and plots. */
export function analysisLines(model: Spec): string[] {
  const printer = new Printer(model);
  const { name, formula } = printer;
  const list = (keyword: string, items: readonly string[] = []): string[] =>
    items.length ? [`${keyword}: ${items.join(", ")}`] : [];
  const scenarios = [...model.scenarios].flatMap(([title, { values, initial, changes }]) => {
    const head = `scenario ${/^[\w-]+$/.test(title) ? title : `"${title.replaceAll('"', "'")}"`}`;
    const atStart = [...printer.assignments(values), ...printer.initialValues(initial)];
    const first = atStart.length || !changes.length ? [`${head}: ${atStart.join(", ")}`.trimEnd()] : [];
    return [...first, ...changes.map((change) => `${head} ${printer.change(change)}`)];
  });
  return paragraphs([
    [...model.ranges].map(([parameter, { low, high }]) => `${name(parameter)} in [${formula(low)}, ${formula(high)}]`),
    [...(model.draws ?? [])].map(
      ([key, { family, args }]) => `${name(key)} ~ ${lawText({ family, args: args.map(formula) })}`,
    ),
    // Under a scenario the value stands alone, since R0 is no longer the one that set it.
    model.calibration && !model.calibration.baseline
      ? [`${name(model.calibration.parameter)} such that R0 = ${formula(model.calibration.target)}`]
      : [],
    printer.assumptions.map((condition) => `assume: ${condition}`),
    [
      ...list("infected", model.infected?.map(name)),
      ...printer.assignments(model.newInfections).map((item) => `new infections: ${item}`),
      ...list("disease-free", printer.assignments(model.diseaseFree)),
    ],
    controlLines(model.control, name, formula),
    fittingLines(model.fitting, formula),
    scenarios,
    model.directives.map(
      ({ keyword, place }) =>
        `${keyword} ${textOf(place)
          .split("\n")
          .map((line) => line.trimEnd())
          .join("\n")}`,
    ),
  ]);
}

/** A model as a model file. `extraLines`, such as the claims of a paper as `check` lines, come last and as they are. */
export function writeModelFile(model: Model, extraLines: readonly string[] = []): string {
  const [format, stated] = [formatNeeded(model), statedModel(model)];
  const heading = [
    ...(format > 1 ? [`format: ${format}`] : []),
    ...(model.title ? [`title: ${plain(model.title)}`] : []),
    ...noteLines(model),
  ];
  return `${paragraphs([heading, dynamicLines(stated), analysisLines(stated), extraLines]).join("\n")}\n`;
}
