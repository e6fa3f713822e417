// What a printed sum of the equations claims.
import { add, call, isZero, ZERO } from "../../algebra/trees/expr.ts";
import { InputError } from "../../model/error.ts";
import type { LatexReading } from "../../read/latex/formula.ts";
import { markOf, splitTokens } from "../../read/latex/tokens.ts";
import { isTotalName } from "../systems/equations.ts";
import { summedNames } from "../systems/model.ts";
import { formulaOf, readSide } from "./formula.ts";
import { type Proposal, type Proposer, type Reading } from "./reading.ts";
import { sumOf, totalsFor } from "./setting.ts";

/** The derivative of a total, or of a state on the face where it is zero. */
export const proposeRate: Proposer = (site): Proposal | undefined => {
  const { subject, setting, chain } = site;
  const { model, paper } = setting;
  if (subject.kind !== "rate") return undefined;
  const parts = subject.of.map((tokens) => readSide(site, tokens, chain));
  if (!parts.every((part): part is LatexReading => !(part instanceof InputError))) return undefined;
  const total = add(...parts.map(({ expr }) => expr));
  const name = total.kind === "symbol" ? total.name : undefined;
  if (subject.at) {
    const [state, value] = splitTokens(subject.at, (token) => markOf(token) === "=").parts.map((side) =>
      readSide(site, side, chain),
    );
    if (!name || !model.states.includes(name) || !value || state instanceof InputError || value instanceof InputError)
      return undefined;
    if (state.expr.kind !== "symbol" || state.expr.name !== name || !isZero(value.expr)) return undefined;
    const where = new Map([[name, ZERO]]);
    return {
      readings: [{ quantity: "boundary", derived: call("rate", total), point: "general", where }],
      isGuess: true,
    };
  }
  if (name ? model.states.includes(name) : !summedNames(total)) return undefined;
  const { where, unknown } = formulaOf(site, { expr: total, ambiguities: [] }, "general");
  const meaning = name === undefined ? total : (model.definitions.get(name) ?? where.get(name));
  const isDefined =
    name === undefined ||
    model.definitions.has(name) ||
    paper.definitions.near(name, chain, site.stretch).some((x) => !x.isNumber);
  if (
    name !== undefined &&
    isTotalName(name) &&
    (!isDefined || model.parameters.includes(name) || !meaning || !summedNames(meaning))
  ) {
    const readings = totalsFor(model, name).map((states): Reading => {
      const sum = sumOf(states);
      return { quantity: "total", derived: call("rate", sum), point: "general", where: new Map([[name, sum]]) };
    });
    return { readings, isGuess: !/\badd|\bsum|total/i.test(paper.prose.before(chain, 250)) };
  }
  if (unknown.length > 0 || !meaning || !summedNames(meaning)) return undefined;
  return { readings: [{ quantity: "total", derived: call("rate", total), point: "general", where }] };
};
