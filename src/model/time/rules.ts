// What tables, delays, histories and the newer kinds of change must keep to.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { isZero, TIME, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { children } from "../../algebra/trees/walk.ts";
import { InputError, type Place } from "../error.ts";
import type { Model } from "../model.ts";
import { constantValues, namesBehind } from "../values.ts";
import { changedNames, isConditional, timingOf, type Change } from "./changes.ts";

/** Time, a table or a state with an equation, on which a formula depends other than through floor or ceil. */
function continuousCause(model: Model, x: Expr): string | undefined {
  if (x.kind === "call" && (x.name === "floor" || x.name === "ceil")) return undefined;
  if (x.kind === "if") return continuousCause(model, x.then) ?? continuousCause(model, x.otherwise);
  if (x.kind !== "symbol")
    return children(x).reduce<string | undefined>((found, part) => found ?? continuousCause(model, part), undefined);
  const definition = model.definitions.get(x.name);
  if (definition) return continuousCause(model, definition);
  const equation: Expr | undefined = model.equations[model.states.indexOf(x.name)];
  const moves = x.name === TIME || model.tables?.get(x.name)?.shape === "linear" || (equation && !isZero(equation));
  return moves ? x.name : undefined;
}

/** A name that varies continuously and is tested for equality, which would hold for no length of time. */
function testedForEquality(model: Model, condition: Condition): string | undefined {
  if (condition.kind === "not") return testedForEquality(model, condition.operand);
  if (condition.kind !== "comparison")
    return condition.parts.map((part) => testedForEquality(model, part)).find(Boolean);
  if (condition.relation !== "==" && condition.relation !== "!=") return undefined;
  return continuousCause(model, condition.left) ?? continuousCause(model, condition.right);
}

function checkChanges(model: Model, changes: readonly Change[], place: Place | undefined): void {
  const refuse = (reason: string, hint?: string): InputError =>
    new InputError(reason, { file: model.file, place, hint });
  const table = [...changedNames(changes)].find((name) => model.tables?.has(name));
  if (table)
    throw refuse(`${table} comes from a table, and cannot change`, "multiply it by a parameter, and change that");
  for (const change of changes) {
    if (isConditional(change)) {
      const name = testedForEquality(model, change.condition);
      if (name)
        throw refuse(
          `a change cannot wait for an equality in ${name}, which varies continuously`,
          name === TIME ? "write at t = …, or every …" : "write >= or <=",
        );
    } else if (change.period && evaluate(change.period, constantValues(model)) <= 0) {
      throw refuse("the period of a repeating change must be positive");
    } else if (model.tables) {
      const name = [...namesBehind(model, timingOf(change))].find((used) => model.tables?.has(used));
      if (name) throw refuse(`the time of a change cannot depend on ${name}, which comes from a table`);
    }
  }
}

function checkDelays(model: Model, changes: readonly Change[]): void {
  const varying = new Set([TIME, ...model.states, ...changedNames(changes), ...(model.tables?.keys() ?? [])]);
  const valueOf = constantValues(model);
  for (const [name, { lag }] of model.delays ?? []) {
    const where = { file: model.file, place: model.places.names.get(name) };
    const cause = [...namesBehind(model, [lag])].find((used) => varying.has(used));
    if (cause) throw new InputError(`the delay in ${name} must be fixed, and cannot depend on ${cause}`, where);
    if (evaluate(lag, valueOf) < 0)
      throw new InputError(`${name} lies in the future: a delay cannot be negative`, where);
  }
}

function checkHistory(model: Model): void {
  const states = new Set(model.states);
  for (const [state, x] of model.history ?? []) {
    const used = [...namesBehind(model, [x])].find((name) => states.has(name));
    if (used === undefined) continue;
    const where = { file: model.file, place: model.places.history, hint: `for its initial value, write ${used}(0)` };
    throw new InputError(`the history of ${state} cannot depend on ${used}`, where);
  }
}

export function checkTimeRules(model: Model): void {
  checkChanges(model, model.changes, model.places.changes);
  for (const [name, { changes }] of model.scenarios) checkChanges(model, changes, model.places.scenarios?.get(name));
  if (model.delays) checkDelays(model, model.changes);
  checkHistory(model);
}
