// What `--set` and the option `set` say: names or elements, each with a formula.
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { num, type Expr } from "../../algebra/trees/expr.ts";
import { symbolsOf, visit } from "../../algebra/trees/walk.ts";
import { InputError, type Place } from "../../model/error.ts";
import { Expander } from "../../model/indices/formulas.ts";
import { expandLines } from "../../model/indices/lines.ts";
import { elementParts, targetKey, type ElementTarget, type WrittenSettings } from "../../model/indices/notation.ts";
import { lower } from "../../model/lower.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName, didYouMean } from "../../model/names.ts";
import { applySettings } from "../../model/settings.ts";
import { baseAndRole, initialValueName } from "../../model/symbol.ts";
import { readFormula } from "../formula/formula.ts";
import { namesWithTime } from "./outputs.ts";
import { after, placeIn, refusal, wholeText } from "../places.ts";
import { calibratedBy } from "./uncertain.ts";

/** The formulas that one setting gives, by scalar name. `beta[a]` and the bare `beta` give one for each element. */
function formulasOfSetting(model: Model, name: string, place: Place, known: ReadonlySet<string>): [string, Expr][] {
  const { expansion } = model;
  const options = { known, states: new Set(model.states), matrices: false, startDay: model.startDay };
  if (!expansion) return [[name, readFormula(place, options)]];
  const { base, role } = baseAndRole(name);
  const [left, targets] = [
    placeIn(place.source, 0, role === "initial" ? base.length : name.length),
    new Map<string, ElementTarget>(),
  ];
  const target = name.includes("[") ? elementParts(readFormula(left, { indexed: true })) : undefined;
  const key = target ? targetKey(target) : canonicalName(role === "initial" ? base : name);
  if (target) targets.set(key, { ...target, place: left });
  const formula = readFormula(place, { ...options, indexed: true });
  const expander = new Expander(expansion, { file: model.file, source: place.source });
  const scalars = [...expandLines(new Map([[key, formula]]), targets, expander)];
  return scalars.map(([scalar, x]) => [role === "initial" ? initialValueName(scalar) : scalar, x]);
}

/** The formulas that the settings give, such as `1/7`. They may use only the model's own names and time. */
export function readSettings(
  model: Model,
  set: WrittenSettings["set"] = {},
  origin = "set",
): [string, Expr | number][] {
  const known = namesWithTime(model);
  return Object.entries(set).flatMap(([name, value]): [string, Expr | number][] => {
    if (model.expansion?.sizes.has(canonicalName(name)) || calibratedBy(name)) return [];
    if (typeof value !== "string" && !(model.expansion && Number.isFinite(value))) return [[name, value]];
    const place = after(wholeText(`${name}=${value}`, origin), name.length + 1);
    const formulas = formulasOfSetting(model, name, place, known);
    for (const [, formula] of formulas) {
      visit(formula, (x) => {
        if (x.kind !== "symbol" || known.has(x.name)) return;
        const at = { source: place.source, span: x.span ?? place.span };
        throw refusal(`${x.name} is neither a number nor a name of the model`, at, didYouMean(x.name, known));
      });
      if (symbolsOf(formula).length === 0 && !Number.isFinite(evaluate(formula, () => NaN))) {
        throw refusal(`${name} must be set to a finite number`, place);
      }
    }
    return formulas;
  });
}

/** The model written out again, where the settings give it other sizes. Its earlier settings apply to it again. */
function resized(model: Model, set: WrittenSettings["set"] = {}, origin: string): Model {
  const { expansion } = model;
  const sizes = Object.entries(set).filter(([name]) => expansion?.sizes.has(canonicalName(name)));
  if (!expansion || sizes.length === 0) return model;
  const { declared } = expansion;
  const [values, definitions] = [new Map(declared.values), new Map(declared.definitions)];
  for (const [name, given] of sizes) {
    const size = evaluate(readFormula(after(wholeText(`${name}=${given}`, origin), name.length + 1)), () => NaN);
    if (!Number.isFinite(size)) throw new InputError(`${name} fixes the elements, and must be set to a number`);
    values.set(canonicalName(name), num(size));
    definitions.delete(canonicalName(name));
  }
  const fresh = lower({ ...declared, values, definitions });
  return expansion.settings.reduce((settled, earlier) => withWrittenSettings(settled, earlier, origin), fresh);
}

/** The model with what a setting such as `beta such that R0` asks for. Nothing is solved yet. */
function withCalibration(model: Model, set: NonNullable<WrittenSettings["set"]>, origin: string): Model {
  const [key, second] = Object.keys(set).filter(calibratedBy);
  if (key === undefined) return model;
  if (second) throw new InputError("R0 can set only one parameter");
  const parameter = calibratedBy(key)!;
  if (model.expansion?.families.has(parameter) || parameter.includes("[")) {
    throw new InputError(`R0 sets one number, and ${parameter} has indices`, {
      hint: "multiply the rates by a factor, and name that",
    });
  }
  const [[, given]] = readSettings(model, { R0: `${set[key]}` }, origin);
  const started = applySettings(model, { set: { [parameter]: model.values.get(parameter) ?? 1 } });
  return { ...started, calibration: { parameter, target: typeof given === "number" ? num(given) : given } };
}

/** The model under a scenario and with new values. Sizes apply first. `origin` is what messages call the settings. */
export function withWrittenSettings(original: Model, { set = {}, scenario }: WrittenSettings, origin: string): Model {
  const model = resized(original, set, origin);
  const numbers = Object.fromEntries(readSettings(model, set, origin));
  const settled = withCalibration(applySettings(model, { set: numbers, scenario }), set, origin);
  const { expansion } = settled;
  if (!expansion || settled === model) return settled;
  const values = Object.entries(set).filter(([name]) => !expansion.sizes.has(canonicalName(name)));
  const settings = [...expansion.settings, { set: Object.fromEntries(values), scenario }];
  return { ...settled, expansion: { ...expansion, settings } };
}
