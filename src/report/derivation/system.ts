import { evaluate } from "../../algebra/evaluate.ts";
import { sym, TIME, type Expr } from "../../algebra/expr.ts";
import { symbolsOf } from "../../algebra/walk.ts";
import { flows } from "../../analysis/flows.ts";
import { infected } from "../../analysis/infected.ts";
import type { Change, Model } from "../../model/model.ts";
import { flowDiagram } from "../diagram/figure.ts";
import { compareNames, symbolToLatex } from "../math/symbol.ts";
import {
  definitions,
  equations,
  fragment,
  list,
  paragraph,
  rounded,
  row,
  section,
  series,
  table,
  tex,
  text,
} from "../tree.ts";
import type { Blocks, Formula, Text } from "../tree.ts";
import { assumptions } from "./assumptions.ts";
import { spellingsOf, usesStem } from "./notation.ts";
import { counted, missing, names } from "./prose.ts";

const derivative = (state: string): Formula => tex`\frac{\mathrm{d}${sym(state)}}{\mathrm{d}t}`;
const primed = (latex: string): string => (/[\^']/.test(latex) ? `(${latex})'` : `${latex}'`);
const assignment = ([name, x]: readonly [string, Expr]): Formula => tex`${sym(name)} = ${x}`;
const start = ([state, x]: readonly [string, Expr]): Formula => tex`${sym(state)}(0) = ${x}`;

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

/** A value as the author wrote it. One with many digits is rounded, and says so. */
function shownValue(x: Expr): Formula {
  const long = x.kind === "number" && (x.numeral ?? "").replace(/e.*|^[0.]+|\D/gi, "").length > 10;
  return long
    ? tex`\approx ${rounded(
        evaluate(x, () => NaN),
        8,
      )}`
    : x;
}

function parameters(model: Model): Blocks {
  const { values, ranges } = model;
  const listed = model.parameters.filter((name) => values.has(name) || ranges.has(name)).sort(compareNames);
  const free = model.parameters.filter((name) => !values.has(name));
  const rows = listed.map((name): Text[] => {
    const [value, range] = [values.get(name), ranges.get(name)];
    const cells = [sym(name), value ? shownValue(value) : ""];
    return ranges.size > 0 ? [...cells, range ? tex`[${range.low},\, ${range.high}]` : ""] : cells;
  });
  const role = "Every formula keeps them as symbols, and the numbers in this document are for the values given here.";
  return [
    model.parameters.length > 0 &&
      paragraph(
        text`There ${model.parameters.length > 1 ? "are" : "is"} ${counted(model.parameters.length, "parameter")}. `,
        values.size > 0 ? `${role} ` : "",
        free.length > 0 ? text`No value is given for ${names(free, "or")}.` : "",
      ),
    rows.length > 0 &&
      fragment("parameters", {
        ...table(["Symbol", "Value", ...(ranges.size > 0 ? ["Range"] : [])], rows),
        folds: true,
      }),
  ];
}

function initialState({ initial, states }: Model): Blocks {
  if (initial.size === 0) return undefined;
  const given = states.flatMap((state) => (initial.has(state) ? [[state, initial.get(state) as Expr] as const] : []));
  const rest = given.length < states.length ? "Any other state starts at zero." : "";
  if (given.length <= 6) return paragraph(text`The initial values are ${series(given.map(start))}. ${rest}`);
  return [
    paragraph("The initial values are"),
    definitions(given.map(([state, x]) => [tex`${sym(state)}(0)`, x])),
    rest !== "" && paragraph(rest),
  ];
}

const changeAt = ({ time, assignments }: Change): Text =>
  text`at ${tex`t = ${time}`}, ${series([...assignments].map(([name, x]) => tex`${sym(name)} \gets ${x}`))}`;

function variations({ changes, scenarios }: Model): Blocks {
  const described = [...scenarios].map(([name, scenario]): Text[] => {
    const settings = [...[...scenario.values].map(assignment), ...[...scenario.initial].map(start)];
    const parts = [...(settings.length > 0 ? [series(settings)] : []), ...scenario.changes.map(changeAt)];
    return [name, parts.length > 0 ? parts.map((part, i) => [i > 0 ? "; " : "", part]) : "nothing"];
  });
  return [
    changes.length > 0 && [
      paragraph("A simulation makes these changes. The analysis is for the values before them."),
      list(changes.map(changeAt)),
    ],
    scenarios.size > 0 && [paragraph("Each scenario changes some values."), table(["Scenario", "Changes"], described)],
  ];
}

function diagram(model: Model): Blocks {
  const found = flows(model);
  if (!found.value) return missing(model, "flow diagram", found.reason);
  return flowDiagram({
    states: model.states,
    flows: found.value,
    infected: infected(model).value?.states ?? [],
    spellings: spellingsOf(model),
    isTaken: (stem) => usesStem(model, stem),
  });
}

export function modelSection(model: Model): Blocks {
  const varying = [...model.definitions].filter(([, x]) => symbolsOf(x).includes(TIME)).map(([name]) => name);
  return section(
    "The model",
    model.notes.map((note) => paragraph(note)),
    system(model),
    varying.length > 0 && paragraph(text`Time enters through ${names(varying)}.`),
    fragment("diagram", diagram(model)),
    section("Values and assumptions", parameters(model), initialState(model), variations(model), assumptions(model)),
  );
}
