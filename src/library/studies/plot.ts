import { Undecided } from "../../analysis/workspace/step.ts";
import { InputError, type Place } from "../../model/error.ts";
import type { Model } from "../../model/model.ts";
import { canonicalName } from "../../model/names.ts";
import { variedBy, type PlotRequest, type Plots } from "../../model/studies/plot.ts";
import { holding } from "../../study/varying/variation.ts";
import { namesWithTime } from "../../read/model-file/outputs.ts";
import { textOf, wholeText } from "../../read/places.ts";
import { readPlotLine } from "../../read/model-file/plot-line.ts";
import { readSettings } from "../../read/model-file/settings.ts";
import { withSettings, type Settings } from "../models/settings.ts";
import { num } from "../../algebra/trees/expr.ts";

export interface Picture {
  /** In plain text. */
  caption: string;
  svg: string;
  warnings: string[];
}

/** The model's `plot` lines, or else the one that is given, read. */
export async function plotRequests(model: Model, line?: string): Promise<PlotRequest[]> {
  const own = model.directives.filter(({ keyword }) => keyword === "plot").map(({ place }) => place);
  const places = line === undefined ? own : [wholeText(line.replace(/^\s*plot\s/, ""), "plot")];
  const reader = places.some((place) => textOf(place).includes("$")) && (await import("../../read/latex/formula.ts"));
  const known = namesWithTime(model);
  const latex = reader ? (inside: Place) => reader.readLatex(inside, { known }).expr : undefined;
  return places.map((place) => readPlotLine(model, place, latex));
}

/** The SVG of one request. */
async function pictureOf(model: Model, request: PlotRequest): Promise<Picture> {
  const [{ drawPlot }, { captionOf }, { chartToSvg }, { labelToText }] = await Promise.all([
    import("../../report/plot/draw.ts"),
    import("../../report/plot/caption.ts"),
    import("../../report/plot/svg.ts"),
    import("../../report/plot/svg-text.ts"),
  ]);
  try {
    const { chart, warnings } = drawPlot(model, request);
    const caption = labelToText(captionOf(model, request));
    return { caption, svg: chartToSvg(chart, caption), warnings: [...warnings] };
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    throw new InputError(`this cannot be drawn: ${error.message}`, { place: request.place, file: model.file });
  }
}

/**
 * The plots of a model that has the settings already, and the model to draw them of. As in a comparison, `set` wins over
 * each scenario of a plot. As in a sweep, what is given a value is not sampled.
 */
export async function plotsUnder(model: Model, settings: Settings, line?: string): Promise<Plots> {
  const given = readSettings(model, settings.set).map(
    ([name, value]) => [canonicalName(name), typeof value === "number" ? num(value) : value] as const,
  );
  const requests = (await plotRequests(model, line)).map((request) => {
    const varied = variedBy(request);
    const kept = given.filter(([name]) => !varied.includes(name));
    return { ...request, settings: new Map([...kept, ...request.settings]) };
  });
  return { model: settings.scenario === undefined ? model : holding(model, [], settings.scenario), requests };
}

/** Draws a plot line such as `I against S until 100`, or without one, each `plot` line of the model. */
export async function plot(original: Model, line?: string, settings: Settings = {}): Promise<Picture[]> {
  const { model, requests } = await plotsUnder(withSettings(original, settings), settings, line);
  const pictures: Picture[] = [];
  for (const request of requests) pictures.push(await pictureOf(model, request));
  return pictures;
}
