// Plot, linkedom and KaTeX take a third of a second to load: import this file on demand.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { escapeHtml } from "../escape.ts";
import {
  DASHES,
  isDot,
  type Axis,
  type Chart,
  type Label,
  type ChartMark,
  type ChartNote,
  type MarkStyle,
} from "./chart.ts";
import { typeset } from "./svg-text.ts";

const FONT_SIZE = 13;
const FRAME_WIDTH = 480;
const ROW_HEIGHT = 19;
const KEY_WIDTH = 26;
const MARGIN = { top: 16, bottom: 52 };

/** How Plot is to paint a style. */
function paintOf(style: MarkStyle): Plot.MarkOptions & { r?: number } {
  const { shape, colour, dash = "solid" } = style;
  if (shape === "area") return { fill: colour, stroke: "none" };
  if (isDot(style))
    return { fill: shape === "ring" ? "white" : colour, stroke: colour, r: shape === "small dot" ? 2.5 : 4 };
  const pattern = DASHES[dash].map((length) => 2 * length).join(" ");
  const strokeWidth = shape === "line" ? 2 : 1;
  return { stroke: colour, strokeWidth, strokeLinecap: "butt", strokeDasharray: pattern || undefined };
}

function draw({ style, points }: ChartMark): Plot.Markish {
  return (isDot(style) ? Plot.dot : Plot.line)(points, paintOf(style));
}

function annotate({ at, text, side }: ChartNote): Plot.Markish {
  const place = side === "left" ? ({ textAnchor: "end", dx: -5 } as const) : ({ textAnchor: "start", dx: 5 } as const);
  return Plot.text([at], { text: () => text, dy: -10, ...place });
}

/** A sample of a style for the legend, from (x, y) to the right. */
function key(style: MarkStyle, x: number, y: number): string {
  const { fill = "none", stroke, strokeWidth = 1.5, strokeDasharray = "none", r } = paintOf(style);
  const paint = `fill="${fill}" stroke="${stroke}" stroke-width="${strokeWidth}" stroke-dasharray="${strokeDasharray}"`;
  if (style.shape === "area") return `<rect x="${x}" y="${y - 7}" width="${KEY_WIDTH}" height="14" ${paint}/>`;
  if (r) return `<circle cx="${x + KEY_WIDTH / 2}" cy="${y}" r="${r}" ${paint}/>`;
  return `<path d="M${x},${y}h${KEY_WIDTH}" ${paint}/>`;
}

/** A chart as an `svg` element that stands alone or inside a page. It has no script, style sheet or link. */
export function chartToSvg({ x, y, aspect, marks, legend, notes = [] }: Chart, title?: string): string {
  const markup = (label: Label): string => typeset(label).markup;
  const widest = (items: readonly { label: Label }[]): number =>
    Math.ceil(FONT_SIZE * items.reduce((most, { label }) => Math.max(most, typeset(label).width), 0));
  const marginLeft = widest(y.ticks) + 42;
  const marginRight = Math.max(legend.length && widest(legend) + KEY_WIDTH + 32, Math.ceil(widest(x.ticks) / 2) + 8);
  const frameHeight = Math.round(FRAME_WIDTH * aspect);
  const height = MARGIN.top + Math.max(frameHeight + MARGIN.bottom, ROW_HEIGHT * (legend.length + 1));

  const scale = ({ domain, log }: Axis): Plot.ScaleOptions => ({ type: log ? "log" : "linear", domain, axis: null });
  const places = ({ ticks }: Axis): number[] => ticks.map(({ at }) => at);
  const axis = { label: null, tickFormat: () => "?" };
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    width: marginLeft + FRAME_WIDTH + marginRight,
    height,
    marginLeft,
    marginRight,
    marginTop: MARGIN.top,
    marginBottom: height - MARGIN.top - frameHeight,
    x: scale(x),
    y: scale(y),
    marks: [
      x.grid ? Plot.gridX(places(x)) : null,
      y.grid ? Plot.gridY(places(y)) : null,
      Plot.frame(),
      marks.map(draw),
      notes.map(annotate),
      Plot.axisX(places(x), axis),
      Plot.axisY(places(y), axis),
    ],
  });

  // Plot sets text in one size on one line, and its legends are HTML. So labels and the legend are put in here.
  const fillTicks = (name: string, { ticks }: Axis): void =>
    svg.querySelectorAll(`[aria-label="${name}-axis tick label"] text`).forEach((text, i) => {
      text.innerHTML = markup(ticks[i].label);
    });
  fillTicks("x", x);
  fillTicks("y", y);
  svg.querySelector("style")?.remove();
  const left = marginLeft + FRAME_WIDTH + 16;
  const rows = legend.map(({ label, style }, i) => {
    const middle = MARGIN.top + 8 + ROW_HEIGHT * i;
    const text = `<text x="${left + (style ? KEY_WIDTH + 6 : 0)}" y="${middle + 4}">${markup(label)}</text>`;
    return (style ? key(style, left, middle) : "") + text;
  });
  const size = `width="${svg.getAttribute("width")}" height="${height}" viewBox="${svg.getAttribute("viewBox")}"`;
  const font = `font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" text-anchor="middle"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" role="img" ${size} ${font} color="black" fill="currentColor">`,
    title && `<title>${escapeHtml(title)}</title>`,
    `<rect width="100%" height="100%" fill="white"/>`,
    ...Array.from(svg.children, (group) => shortenNumbers(group.outerHTML)),
    `<text x="${marginLeft + FRAME_WIDTH / 2}" y="${MARGIN.top + frameHeight + 42}">${markup(x.label)}</text>`,
    `<text transform="translate(18,${MARGIN.top + frameHeight / 2}) rotate(-90)">${markup(y.label)}</text>`,
    rows.length && `<g aria-label="legend" text-anchor="start">\n${rows.join("\n")}\n</g>`,
    "</svg>",
  ]
    .filter(Boolean)
    .join("\n");
}

/** Rounds coordinates to a tenth of a pixel, which keeps a file small and hides the last bits of a computation. */
function shortenNumbers(markup: string): string {
  const shorten = (numeral: string): string => `${Number(Number(numeral).toFixed(1))}`;
  return markup.replace(/ (?:d|transform|c[xy]|[xy][12])="[^"]*"/g, (found) => found.replace(/\d+\.\d+/g, shorten));
}
