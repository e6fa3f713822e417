// What scans, sweeps and plots are told in words: formulas with measures in them, and the quantities that vary.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { num, TIME, type Condition, type Expr } from "../../algebra/trees/expr.ts";
import { mapChildren, symbolsOf } from "../../algebra/trees/walk.ts";
import type { Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName, didYouMean } from "../../model/names.ts";
import { awaitedIn, FIRST_TIME, MEASURES, outputCalled, R0_OUTPUT, RT_OUTPUT } from "../../model/studies/outputs.ts";
import type { Stretch } from "../../model/studies/plot.ts";
import { baseAndRole, initialValueName, startedState } from "../../model/symbol.ts";
import { modelNames } from "../../model/contents.ts";
import { rangeEnds } from "./declarations.ts";
import { readFormula, readIndexedFormula, type FormulaOptions } from "../formula/formula.ts";
import { after, placeIn, refusal, splitAt, textOf, trimmed } from "../places.ts";
import { formulaForEach } from "../../model/indices/requests.ts";
import { hasIndices } from "./assignments.ts";
import { isFunctionName } from "../../algebra/trees/functions.ts";
import { startOf } from "../../model/time/calendar.ts";
import { INCREASE, ROWS_ONLY } from "../../model/studies/fitting.ts";

/** The names that a formula about the model may use: its own, and time. */
export const namesWithTime = (model: Model): Set<string> => new Set([TIME, ...modelNames(model)]);

function hasEquality(condition: Condition): boolean {
  if (condition.kind === "comparison") return condition.relation === "==" || condition.relation === "!=";
  return condition.kind === "not" ? hasEquality(condition.operand) : condition.parts.some(hasEquality);
}

/**
 * A formula of the model's names, of R0 and of measures such as `peak(I)`. Where the model has an `R0` or `R_0` of its
 * own, that is the model's, and `@R0` is the reproduction number.
 * With indices that no sum runs over, as in `peak(I[a])` or `peak(I)`, there is one formula for each element.
 */
export function readOutputsAt(model: Model, place: Place, latex?: FormulaOptions["latex"]): Expr[] {
  const [known, states] = [namesWithTime(model), new Set(model.states)];
  // These two came later, so a model may have their names.
  const functions = new Set([...MEASURES.keys(), INCREASE]);
  for (const name of [FIRST_TIME, INCREASE]) if (known.has(name)) functions.delete(name);

  function checked(x: Expr, inside?: string): Expr {
    const at = { source: place.source, span: x.span ?? place.span };
    if (x.kind === "symbol" && !known.has(x.name)) {
      const named = outputCalled(x.name);
      const followsState = named === R0_OUTPUT || named === RT_OUTPUT;
      if (named && inside && !followsState) throw refusal(`${x.name} cannot stand inside ${inside}(…)`, at);
      if (named === RT_OUTPUT && (inside === "dfe" || inside === "endemic")) {
        throw refusal(
          `${x.name} cannot stand inside ${inside}(…)`,
          at,
          "it is R0 without infection, and 1 at an endemic equilibrium",
        );
      }
      if (named) return { kind: "symbol", name: named };
      const state = startedState(x.name);
      if (state)
        return checked({ kind: "call", name: "at", args: [{ ...x, name: state }, num(startOf(model))] }, inside);
      const hint = didYouMean(x.name, [...known, "R0", "Rt", "growth_rate", "doubling_time", ...functions]);
      throw refusal(`the model has no ${x.name}`, at, hint ?? `the measures are ${[...MEASURES.keys()].join(", ")}`);
    }
    if (x.kind === "matrix") throw refusal("a matrix cannot stand here", at);
    if (x.kind === "call" && x.name !== "pi" && !isFunctionName(x.name)) {
      if (inside && x.name === INCREASE) throw refusal(`increase(…) cannot stand inside ${inside}(…)`, at, ROWS_ONLY);
      if (inside) throw refusal(`${x.name}(…) cannot stand inside ${inside}(…)`, at);
      if (x.args.length !== (MEASURES.get(x.name) ?? 1)) {
        const hint = "write peak(I), peak_time(I), final(I), at(I, 30), first_time(I > 100), dfe(S) or endemic(I)";
        throw refusal(`${x.name} cannot take these arguments`, at, hint);
      }
      const awaited = awaitedIn(x);
      if (awaited && hasEquality(awaited))
        throw refusal("first_time cannot wait for an equality", at, "write >= or <=");
      inside = x.name;
    }
    return mapChildren(x, (child) => checked(child, inside));
  }
  const options = {
    known,
    states,
    functions,
    latex,
    specials: true,
    initialValues: true,
    startDay: model.startDay,
    matrices: false,
  };
  const { expansion } = model;
  if (!expansion) return [checked(readFormula(place, options))];
  const each = formulaForEach(readIndexedFormula(place, expansion, options), expansion, place.source);
  return each.map((x) => ({ ...checked(x), indexed: x.indexed }));
}

/** As `readOutputsAt`, where there is room for one formula. */
export function readOutput(model: Model, place: Place, latex?: FormulaOptions["latex"]): Expr {
  const [formula, second] = readOutputsAt(model, place, latex);
  if (formula && !second) return formula;
  throw refusal(
    "one formula must stand here, and this is one for each element",
    place,
    "pick an element, or use sum(…)",
  );
}

/** A formula of numbers alone, or of dates in a model that has them. */
function readConstant(place: Place, startDay?: number): Expr {
  const x = readFormula(place, { matrices: false, startDay });
  if (symbolsOf(x).length || !Number.isFinite(evaluate(x, () => NaN))) throw refusal("a number must stand here", place);
  return x;
}

export const readConstantValue = (place: Place, startDay?: number): number =>
  evaluate(readConstant(place, startDay), () => NaN);

/** The name that stands at a place, or that of the element there. */
function scalarName({ expansion }: Model, place: Place): string {
  const name = canonicalName(textOf(place));
  if (expansion?.sizes.has(name)) {
    throw refusal(`${name} fixes the elements, and cannot vary here`, place, `run once for each --set ${name}=…`);
  }
  if (!expansion || !(hasIndices(place) || expansion.families.has(name))) return name;
  const x = readFormula(place, { families: expansion });
  return x.kind === "symbol" ? x.name : name;
}

/** The name of a parameter, a definition, or an initial value such as `I(0)`. */
export function readQuantity(model: Model, place: Place): string {
  const { base, role } = baseAndRole(textOf(place));
  const initial = role === "initial";
  const name = scalarName(
    model,
    initial ? placeIn(place.source, place.span.start, place.span.start + base.length) : place,
  );
  const isState = model.states.includes(name);
  const settable = [...model.parameters, ...model.definitions.keys()];
  if (initial && isState) return initialValueName(name);
  if (!initial && settable.includes(name)) return name;
  if (isState) throw refusal(`${name} is a state`, place, `write ${initialValueName(name)} for its initial value`);
  if (!name) throw refusal("the name of a parameter is missing", place);
  const hint = didYouMean(name, initial ? model.states : settable);
  throw refusal(`the model has no ${initial ? "state" : "parameter"} ${name}`, place, hint);
}

/** `beta in [0, 1]`, or `beta` alone for its range in the model. */
export function readStretch(model: Model, place: Place): Stretch {
  const { source, span } = place;
  const range = /(?:\sin|∈)\s*(?=[[(])/.exec(textOf(place));
  const name = readQuantity(model, range ? trimmed(placeIn(source, span.start, span.start + range.index)) : place);
  const own = model.ranges.get(name);
  const ends = range
    ? rangeEnds({ right: after(place, range.index + range[0].length) }).map((end) =>
        readConstantValue(end, model.startDay),
      )
    : own && [own.low, own.high].map((end) => evaluate(end, () => NaN));
  if (!ends) throw refusal(`${name} has no range`, place, `write ${name} in [low, high]`);
  const [low, high] = ends;
  if (!(low < high && Number.isFinite(high - low)))
    throw refusal("a range must rise from one number to another", place);
  return { name, low, high };
}

/** `beta = 0.1, 0.2, 0.4`. Undefined where there is no equals sign. */
export function readValues(model: Model, place: Place): { name: string; values: Expr[] } | undefined {
  const [left, right, more] = splitAt(place, "=");
  if (more) throw refusal("a list has one name, and then its values", place, "write beta = 0.1, 0.2");
  return (
    right && {
      name: readQuantity(model, left),
      values: splitAt(right, ",").map((value) => readConstant(value, model.startDay)),
    }
  );
}
