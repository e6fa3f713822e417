// What a model may have beyond ordinary equations. A step, a command or a language refuses by these names.
import { functionNamed } from "../algebra/trees/functions.ts";
import { visit } from "../algebra/trees/walk.ts";
import { InputError } from "./error.ts";
import type { Model } from "./model.ts";
import { formulasOfChange, isConditional, repeats } from "./time/changes.ts";
import { namesBehind } from "./values.ts";

/** The first of `names` that the equations or the changes rest on. */
function firstUsed(model: Model, names: ReadonlyMap<string, unknown> | undefined): string | undefined {
  if (!names) return undefined;
  const used = namesBehind(model, [...model.equations, ...model.changes.flatMap(formulasOfChange)]);
  return [...names.keys()].find((name) => used.has(name));
}

function hasStaircase(model: Model): boolean {
  let isFound = false;
  for (const formula of [...model.equations, ...model.definitions.values()]) {
    visit(formula, (x) => {
      if (x.kind === "call" && functionNamed(x.name)?.shape === "jump") isFound = true;
    });
  }
  return isFound;
}

/** Each feature in the words of a refusal, with the test of whether a model has it. */
const FEATURES = {
  "a start other than 0": (model) => (model.start ?? 0) !== 0,
  "a rate from a table": (model) => firstUsed(model, model.tables) !== undefined,
  "floor, ceil or mod": hasStaircase,
  "a change": (model) => model.changes.length > 0,
  "a repeating change": (model) => model.changes.some(repeats),
  "a change on a condition": (model) => model.changes.some(isConditional),
  "a change after a wait": (model) =>
    model.changes.some((change) => isConditional(change) && change.wait !== undefined),
  "a delay": (model) => firstUsed(model, model.delays) !== undefined,
} satisfies Record<string, (model: Model) => boolean>;

export type Feature = keyof typeof FEATURES;

export const hasFeature = (model: Model, feature: Feature): boolean => FEATURES[feature](model);

/** The first of the features that the model has. */
export const firstFeature = (model: Model, features: readonly Feature[]): Feature | undefined =>
  features.find((feature) => hasFeature(model, feature));

/** Refuses a model that has one of the features. `subject` completes "… does not treat a delay". */
export function refuseFeatures(model: Model, subject: string, features: readonly Feature[], hint?: string): void {
  const feature = firstFeature(model, features);
  if (!feature) return;
  const named = feature === "a delay" ? model.delays : model.tables;
  const name = feature === "a delay" || feature === "a rate from a table" ? firstUsed(model, named) : undefined;
  const place = name === undefined ? undefined : model.places.names.get(name);
  throw new InputError(`${subject} does not treat ${feature}`, { file: model.file, place, hint });
}
