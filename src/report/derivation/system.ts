import { num, sym, TIME, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";
import { flows } from "../../analysis/structure/flows.ts";
import { infected } from "../../analysis/structure/infected.ts";
import type { Model } from "../../model/model.ts";
import { flowDiagram } from "../diagram/figure.ts";
import { compareNames, symbolToLatex } from "../math/symbol.ts";
import {
  definitions,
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
} from "../tree.ts";
import type { Blocks, Formula, RowSign, Text } from "../tree.ts";
import { assumptions } from "./assumptions.ts";
import { spellingsOf, usesStem } from "./notation.ts";
import { missing, names } from "./prose.ts";
import { startOf } from "../../model/time/calendar.ts";
import { changePhrases, timeBlocks } from "./time.ts";
import { familyDiagram } from "./groups/diagram.ts";
import { familyValues, indexedStart, indexedSystem } from "./groups/lines.ts";
import { isInIndices } from "./groups/sections.ts";

const derivative = (state: string): Formula => tex`\frac{\mathrm{d}${sym(state)}}{\mathrm{d}t}`;
const primed = (latex: string): string => (/[\^']/.test(latex) ? `(${latex})'` : `${latex}'`);
const assignment = ([name, x]: readonly [string, Expr]): Formula => tex`${sym(name)} = ${x}`;
const atStart = (model: Model, state: string): Formula => tex`${sym(state)}(${num(startOf(model))})`;
const startIn =
  (model: Model) =>
  ([state, x]: readonly [string, Expr]): Formula =>
    tex`${atStart(model, state)} = ${x}`;

function system(model: Model): Blocks {
  const { states } = model;
  // A long system takes primes, which need half the height of fractions.
  const left =
    states.length > 12 ? (state: string) => tex`${primed(symbolToLatex(state, spellingsOf(model)))}` : derivative;
  const rows = states.map((state, i) => row(left(state), "==", model.equations[i]));
  return [
    paragraph(
      text`The ${states.length > 1 ? "states" : "state"} ${names(states)} ${states.length > 1 ? "obey" : "obeys"}`,
    ),
    fragment("equations", { ...equations(rows), compact: states.length > 12 }),
  ];
}

/** A value as the author wrote it, unless that has very many digits. */
function shownValue(x: Expr): readonly [RowSign, Formula] {
  const long = x.kind === "number" && (x.numeral ?? "").replace(/e.*|^[0.]+|\D/gi, "").length > 10;
  return long ? ["approx", rounded(x.value.toNumber(), 8)] : ["==", x];
}

function parameters({ parameters: each, values, ranges, expansion, initialNames }: Model): Blocks {
  // Families have tables of their own.
  const elements = [...(expansion?.families.values() ?? [])].flatMap((family) => family.elements);
  const listed = new Set([...elements, ...elements.flatMap((state) => initialNames?.get(state) ?? [])]);
  const all = each.filter((name) => !listed.has(name));
  const sorted = all.toSorted(compareNames);
  const free = sorted.filter((name) => !values.has(name));
  const given = sorted.flatMap((name) => (values.has(name) ? [row(sym(name), ...shownValue(values.get(name)!))] : []));
  const ranged = each.toSorted(compareNames).flatMap((name) => {
    const range = ranges.get(name);
    return range ? [row(sym(name), "in", tex`\left[${range.low},\, ${range.high}\right]`)] : [];
  });
  return [
    given.length > 0 && [
      paragraph("Every formula keeps the parameters as symbols. The numbers in this document are for the values"),
      fragment("parameters", { ...equations(given), compact: true }),
    ],
    free.length > 0 && paragraph(text`No value is given for ${names(free, "or")}.`),
    ranged.length > 0 && [paragraph("The ranges are"), fragment("ranges", { ...equations(ranged), compact: true })],
  ];
}

function initialState(model: Model): Blocks {
  const { initial, states } = model;
  if (initial.size === 0) return undefined;
  const given = states.flatMap((state) => (initial.has(state) ? [[state, initial.get(state) as Expr] as const] : []));
  const rest = given.length < states.length ? "Any other state starts at zero." : "";
  if (given.length <= 6) return paragraph(text`At the start, ${series(given.map(startIn(model)))}. ${rest}`);
  return [
    paragraph("The initial values are"),
    definitions(given.map(([state, x]) => [atStart(model, state), x])),
    rest !== "" && paragraph(rest),
  ];
}

function variations(scalar: Model): Blocks {
  // Scenarios and changes are shown as they were written, with their indices.
  const declared = scalar.expansion?.declared;
  const keepsChanges = scalar.expansion?.settings.every(({ scenario }) => scenario === undefined);
  const model =
    declared && keepsChanges ? { ...scalar, changes: declared.changes, scenarios: declared.scenarios } : scalar;
  const { scenarios } = model;
  const described = [...scenarios].map(([name, scenario]): Text[] => {
    const settings = [...[...scenario.values].map(assignment), ...[...scenario.initial].map(startIn(model))];
    const parts = [...(settings.length > 0 ? [series(settings)] : []), ...changePhrases(model, scenario.changes)];
    return [name, parts.length > 0 ? parts.map((part, i) => [i > 0 ? "; " : "", part]) : "nothing"];
  });
  return [
    timeBlocks(model),
    scenarios.size > 0 && [paragraph("Each scenario changes some values."), table(["Scenario", "Changes"], described)],
  ];
}

function diagram(model: Model): Blocks {
  const found = flows(model);
  if (found.failure) return missing(model, "flow diagram", found.failure.message);
  return flowDiagram({
    states: model.states,
    flows: found.value,
    infected: infected(model).value?.states ?? [],
    spellings: spellingsOf(model),
    isTaken: (stem) => usesStem(model, stem),
  });
}

export function modelSection(model: Model): Blocks {
  const { expansion } = model;
  if (expansion) {
    const [values, start] = [familyValues(model, expansion), indexedStart(model, expansion, num(startOf(model)))];
    return section(
      "The model",
      model.notes.map((note) => paragraph(note)),
      indexedSystem(model, expansion),
      section(
        "Values and assumptions",
        parameters(model),
        values,
        start,
        variations(model),
        !isInIndices(model) && assumptions(model),
      ),
      section("The flows", fragment("diagram", familyDiagram(model, expansion))),
    );
  }
  const varying = [...model.definitions].filter(([, x]) => symbolsOf(x).includes(TIME)).map(([name]) => name);
  return section(
    "The model",
    model.notes.map((note) => paragraph(note)),
    system(model),
    varying.length > 0 && paragraph(text`Time enters through ${names(varying)}.`),
    section("Values and assumptions", parameters(model), initialState(model), variations(model), assumptions(model)),
    section("The flows", fragment("diagram", diagram(model))),
  );
}
