import type { Expr } from "../../algebra/trees/expr.ts";
import { InputError, type Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { outputName } from "../../study/outputs/outputs.ts";
import { readLatex } from "../../read/latex/formula.ts";
import { namesWithTime, readOutputsAt } from "../../read/model-file/outputs.ts";
import { splitAt, trimmed, wholeText } from "../../read/places.ts";
import type { Settings } from "../models/settings.ts";

/** What `compare`, `scan` and `sweep` all take. */
export interface StudyOptions extends Settings {
  /** Formulas of parameters, `R0`, `peak(x)`, `peak_time(x)`, `final(x)`, `at(x, time)`, `dfe(x)` and `endemic(x)`. */
  readonly outputs?: readonly string[];
  /** The end of the simulation, for outputs that need one. */
  readonly until?: number;
}

/** An option that is a list of texts, each as a place that messages can point into. */
export function placesOf(option: string, texts: readonly string[]): Place[] {
  if (!Array.isArray(texts) || texts.some((text) => typeof text !== "string")) {
    throw new InputError(`${option} must be a list of texts`);
  }
  return texts.map((text) => trimmed(wholeText(text, option)));
}

/** The outputs, each once. One text may hold several, with commas between them. */
export function readOutputs(model: Model, texts: readonly string[] = []): Expr[] {
  const places = placesOf("outputs", texts.length ? texts : ["@R0"]).flatMap((place) => splitAt(place, ","));
  const latex = (inside: Place): Expr => readLatex(inside, { known: namesWithTime(model) }).expr;
  const formulas = places.flatMap((place) => readOutputsAt(model, place, latex));
  return [...new Map(formulas.map((x) => [outputName(model, x), x])).values()];
}

export function assertDistinct(varied: readonly { name: string }[]): void {
  const twice = varied.find(({ name }, i) => varied.findIndex((other) => other.name === name) < i);
  if (twice) throw new InputError(`${twice.name} is varied twice`);
}
