// Lines such as `S -> I: beta*S*I/N`, `-> S: Lambda` and `2 P -> P2: k*P^2`.
import { ONE, type Expr } from "../../algebra/trees/expr.ts";
import type { Place } from "../../model/error.ts";
import { addCoefficients, type DeclaredFlow } from "../../model/flows.ts";
import { NAME } from "../formula/tokens.ts";
import { after, placeIn, refusal, splitAt, textOf, trimmed } from "../places.ts";
import { declaredName, type NameReader } from "./assignments.ts";
import { ARROW, type ModelLine } from "./statements.ts";
import { symbolsOf } from "../../algebra/trees/walk.ts";

/** A state at one end of a flow. */
export interface FlowEnd {
  readonly name: string;
  readonly place: Place;
  readonly coefficient?: Place;
}

/** A flow whose formulas are still unread. */
export interface WrittenFlow {
  readonly reactants: readonly FlowEnd[];
  readonly products: readonly FlowEnd[];
  readonly rate: Place;
}

const EXAMPLE = "write it like this: S -> I: beta*S*I/N";
const STATE = new RegExp(String.raw`(?:${NAME}(?:\[.*\])?|\$[^$]+\$)$`, "su");
const LONGEST_END = 600;

function readEnd(term: Place, latexName: NameReader): FlowEnd {
  const { source, span } = term;
  const state = textOf(term).length < LONGEST_END ? STATE.exec(textOf(term)) : null;
  if (!state) throw refusal("a state is missing here", term, EXAMPLE);
  const place = after(term, state.index);
  const before = textOf(term)
    .slice(0, state.index)
    .replace(/[\s*·×]+$/, "");
  const coefficient = before ? placeIn(source, span.start, span.start + before.length) : undefined;
  if (/[-−,]$|^[-−]/.test(before)) throw refusal("the states at one end of a flow are joined by +", term);
  return { name: declaredName(place, latexName), place, coefficient };
}

export function readFlow({ body }: ModelLine, latexName: NameReader): WrittenFlow {
  const [route, rest] = splitAt(body, ":");
  if (!rest) throw refusal("this flow lacks its colon and its rate", body, EXAMPLE);
  const [arrow, second] = textOf(route).matchAll(new RegExp(ARROW, "gu"));
  if (second || /[<↔⇌⇄]/.test(arrow[0])) {
    throw refusal("a flow has one arrow, from left to right", route, "give each flow a line and a rate of its own");
  }
  const { source, span } = route;
  const sides = [
    trimmed(placeIn(source, span.start, span.start + arrow.index)),
    after(route, arrow.index + arrow[0].length),
  ];
  const [reactants, products] = sides.map((side) =>
    /^[0∅Ø]?$/.test(textOf(side)) ? [] : splitAt(side, "+").map((term) => readEnd(term, latexName)),
  );
  if (reactants.length + products.length === 0) throw refusal("this flow names no state", route, EXAMPLE);
  return { reactants, products, rate: trimmed(placeIn(source, rest.span.start, body.span.end)) };
}

export const endsOf = ({ reactants, products }: WrittenFlow): FlowEnd[] => [...reactants, ...products];

/** Where the formulas of a flow stand. */
export const flowFormulas = (flow: WrittenFlow): Place[] => [
  ...endsOf(flow).flatMap(({ coefficient }) => coefficient ?? []),
  flow.rate,
];

export function declaredFlow(
  flow: WrittenFlow,
  formulaAt: (place: Place) => Expr,
  states: ReadonlySet<string>,
): DeclaredFlow {
  const [reactants, products] = [flow.reactants, flow.products].map((ends) => {
    const counts = new Map<string, Expr>();
    for (const { name, coefficient } of ends) {
      const state = coefficient && symbolsOf(formulaAt(coefficient)).find((used) => states.has(used));
      if (state) throw refusal(`${state} is a state, and cannot be a coefficient`, coefficient, "join states by +");
      counts.set(name, addCoefficients(counts.get(name), coefficient ? formulaAt(coefficient) : ONE));
    }
    return counts;
  });
  return { reactants, products, rate: formulaAt(flow.rate) };
}
