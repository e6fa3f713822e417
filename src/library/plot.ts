import { Undecided } from "../analysis/step.ts";
import { InputError, type Place } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import type { PlotRequest } from "../model/plot.ts";
import { namesOf } from "../read/outputs.ts";
import { textOf, wholeText } from "../read/places.ts";
import { readPlotLine } from "../read/plot-line.ts";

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
  const reader = places.some((place) => textOf(place).includes("$")) && (await import("../read/latex/formula.ts"));
  const known = namesOf(model);
  const latex = reader ? (inside: Place) => reader.readLatex(inside, { known }).expr : undefined;
  return places.map((place) => readPlotLine(model, place, latex));
}

/** The SVG of one request. */
async function pictureOf(model: Model, request: PlotRequest): Promise<Picture> {
  const [{ drawPlot }, { captionOf }, { chartToSvg }, { plainText }] = await Promise.all([
    import("../report/plot/draw.ts"),
    import("../report/plot/caption.ts"),
    import("../report/plot/svg.ts"),
    import("../report/plot/svg-text.ts"),
  ]);
  try {
    const { chart, warnings } = drawPlot(model, request);
    const caption = plainText(captionOf(model, request));
    return { caption, svg: chartToSvg(chart, caption), warnings: [...warnings] };
  } catch (error) {
    if (!(error instanceof Undecided)) throw error;
    throw new InputError(`this cannot be drawn: ${error.message}`, { place: request.place, file: model.file });
  }
}

/** Draws a plot line such as `I against S until 100`, or without one, each `plot` line of the model. */
export async function plot(model: Model, line?: string): Promise<Picture[]> {
  const pictures: Picture[] = [];
  for (const request of await plotRequests(model, line)) pictures.push(await pictureOf(model, request));
  return pictures;
}
