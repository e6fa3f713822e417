import type { Dash } from "./chart.ts";

/** Okabe and Ito's palette, which every common kind of colour vision tells apart, without its faint yellow. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"] as const;
export const [BLUE, VERMILION] = COLOURS;
export const BLACK = "#000000";
export const GREY = "#666666";

export const DASH_ORDER: readonly Dash[] = ["solid", "dashed", "dotted", "dash-dotted"];

/** Points along the viridis scale, whose lightness rises evenly. Its darkest quarter would hide a black line. */
const VIRIDIS = [
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];

/** The colour of step `index` of `count` ordered steps. */
export function sequentialColour(index: number, count: number): string {
  const place = (count > 1 ? index / (count - 1) : 0.5) * (VIRIDIS.length - 1);
  const below = Math.min(Math.floor(place), VIRIDIS.length - 2);
  const channels = VIRIDIS[below].map((from, k) => Math.round(from + (place - below) * (VIRIDIS[below + 1][k] - from)));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}
