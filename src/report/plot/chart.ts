import type { Formula } from "../tree.ts";

/** Plain text and formulas, side by side. */
export type Label = readonly (string | Formula)[];

export type ChartPoint = readonly [x: number, y: number];

export interface Axis {
  readonly label: Label;
  /** Every point of every mark lies within it. */
  readonly domain: readonly [number, number];
  readonly log: boolean;
  readonly ticks: readonly { readonly at: number; readonly label: Label }[];
  readonly grid: boolean;
}

export type Dash = "solid" | "dashed" | "dotted" | "dash-dotted";

/** How a mark looks. An area is a filled polygon; a dot is filled and a ring is not. */
export interface MarkStyle {
  readonly shape: "line" | "thin line" | "area" | "dot" | "small dot" | "ring";
  /** `#rrggbb` */
  readonly colour: string;
  readonly dash?: Dash;
}

export const isDot = ({ shape }: MarkStyle): boolean => shape === "dot" || shape === "small dot" || shape === "ring";

export interface ChartMark {
  readonly style: MarkStyle;
  readonly points: readonly ChartPoint[];
}

/** A row of the legend. One without a style is a heading. */
export interface LegendEntry {
  readonly label: Label;
  readonly style?: MarkStyle;
}

/** A few letters above a point, and to one side of it. */
export interface ChartNote {
  readonly at: ChartPoint;
  readonly text: string;
  readonly side: "left" | "right";
}

/** Everything that a plot shows, as plain data. `svg.ts` and `pgf.ts` are its two views. */
export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  /** The height of the frame over its width. */
  readonly aspect: number;
  /** Painted in order. */
  readonly marks: readonly ChartMark[];
  readonly legend: readonly LegendEntry[];
  readonly notes?: readonly ChartNote[];
}

/** Lengths of stroke and gap in turn, in line widths. */
export const DASHES: Readonly<Record<Dash, readonly number[]>> = {
  solid: [],
  dashed: [4, 2.5],
  dotted: [1, 1.8],
  "dash-dotted": [5, 1.8, 1, 1.8],
};

/** Where a value lies along an axis: 0 at its start and 1 at its end. */
export function fractionAlong({ domain: [low, high], log }: Axis, value: number): number {
  return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** A chart, and doubts about its numbers. */
export interface Drawn {
  readonly chart: Chart;
  readonly warnings: readonly string[];
}

/** Which axes are logarithmic. */
export interface Scales {
  readonly x: boolean;
  readonly y: boolean;
}
