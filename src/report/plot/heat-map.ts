// A matrix of numbers as coloured cells, in TikZ and in SVG.
import { escapeHtml, escapeLatex } from "../escape.ts";
import { sequentialColour } from "./palette.ts";

export interface HeatMap {
  readonly values: readonly (readonly number[])[];
  readonly rowLabels: readonly string[];
  readonly columnLabels: readonly string[];
}

const COLOUR_STEPS = 24;
/** Lengths in ems. */
const [SIDE, LARGEST_CELL, LABEL_SIZE, LABEL_PITCH, BAR_WIDTH] = [20, 2, 0.72, 0.75, 0.9];
const LONGEST_LABEL = 14;
/** Positive entries that span more than this ratio get a logarithmic scale. */
const WIDE_SPAN = 30;

interface Layout {
  readonly cell: number;
  readonly width: number;
  readonly height: number;
  /** For each row, its runs of one colour. The step −1 is white, and stands for zero. */
  readonly runs: readonly (readonly { step: number; from: number; count: number }[])[];
  /** Each with its distance along its side. */
  readonly down: readonly (readonly [number, string])[];
  readonly across: readonly (readonly [number, string])[];
  readonly scale: readonly (readonly [number, string])[];
  readonly isLogarithmic: boolean;
}

const short = (x: number): string => `${Number(x.toFixed(3))}`;

function layoutOf({ values, rowLabels, columnLabels }: HeatMap): Layout {
  const others = values
    .flat()
    .filter((x) => x !== 0)
    .sort((a, b) => a - b);
  const [low = 0, high = 0] = [others[0], others.at(-1)];
  const isLogarithmic = low > 0 && high > WIDE_SPAN * low;
  const along = (x: number): number =>
    (isLogarithmic ? Math.log(x / low) / Math.log(high / low) : (x - low) / (high - low)) || 0;
  const stepOf = (x: number): number =>
    x === 0 ? -1 : Math.min(COLOUR_STEPS - 1, Math.floor(along(x) * COLOUR_STEPS));
  const cell = Math.min(LARGEST_CELL, SIDE / Math.max(rowLabels.length, columnLabels.length));
  const height = cell * rowLabels.length;
  const runs = values.map((row) => {
    const found: { step: number; from: number; count: number }[] = [];
    for (const [from, step] of row.map(stepOf).entries()) {
      if (found.at(-1)?.step === step) found[found.length - 1].count++;
      else found.push({ step, from, count: 1 });
    }
    return found;
  });
  const cut = (label: string): string =>
    label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
  const spaced = (labels: readonly string[]): [number, string][] =>
    labels.flatMap((label, i) => (i % Math.ceil(LABEL_PITCH / cell) === 0 ? [[(i + 0.5) * cell, cut(label)]] : []));
  const scale = (high > low ? [0, 0.25, 0.5, 0.75, 1] : [0.5]).map((share): [number, string] => {
    const value = isLogarithmic ? low * (high / low) ** share : low + share * (high - low);
    return [(1 - share) * height, `${Number(value.toPrecision(2))}`];
  });
  const [down, across] = [spaced(rowLabels), spaced(columnLabels)];
  return { cell, width: cell * columnLabels.length, height, runs, down, across, scale, isLogarithmic };
}

const colourOf = (step: number): string => (step < 0 ? "#ffffff" : sequentialColour(step, COLOUR_STEPS));
const STEPS = Array.from({ length: COLOUR_STEPS }, (_, step) => step);

function toTikz({ cell, width, height, runs, down, across, scale }: Layout): string {
  const label = (anchor: string, x: number, y: number, text: string): string =>
    `\\node[anchor=${anchor}, scale=${LABEL_SIZE}] at (${short(x)},${short(y)}) {${escapeLatex(text)}};`;
  // Rules, since TikZ takes long over ten thousand paths. They overlap a little, so that no viewer shows seams.
  const rule = (step: number, length: number): string =>
    step < 0
      ? `\\kern${short(length)}em`
      : `\\textcolor{heat${step}}{\\rule{${short(length + 0.02)}em}{${short(cell + 0.02)}em}}\\kern-0.02em`;
  const band = height / COLOUR_STEPS;
  return [
    "\\begin{tikzpicture}[x=1em, y=-1em, inner sep=0pt, outer sep=0pt]",
    ...STEPS.map((step) => `\\definecolor{heat${step}}{HTML}{${colourOf(step).slice(1).toUpperCase()}}`),
    ...runs.map(
      (row, i) =>
        `\\node[anchor=south west] at (0,${short((i + 1) * cell)}) {${row.map(({ step, count }) => rule(step, count * cell)).join("%\n")}};`,
    ),
    `\\draw[thin] (0,0) rectangle (${short(width)},${short(height)});`,
    ...down.map(([y, text]) => label("east", -0.3, y, text)),
    ...across.map(([x, text]) => label("east, rotate=90", x, height + 0.3, text)),
    ...STEPS.map(
      (step) =>
        `\\fill[heat${step}] (${short(width + 1)},${short(height - step * band)}) rectangle ++(${BAR_WIDTH},${short(-band - 0.02)});`,
    ),
    ...scale.map(([y, text]) => label("west", width + BAR_WIDTH + 1.3, y, text)),
    "\\end{tikzpicture}",
  ].join("\n");
}

function toSvg({ cell, width, height, runs, down, across, scale }: Layout): string {
  const room = (labels: Layout["down"]): number =>
    1 + 0.6 * LABEL_SIZE * Math.max(...labels.map(([, text]) => text.length));
  const [left, bottom, right] = [room(down), room(across), room(scale) + BAR_WIDTH + 1.3];
  const box = (x: number, y: number, w: number, h: number): string =>
    `M${short(x)},${short(y)}h${short(w)}v${short(h)}h${short(-w)}z`;
  const label = (anchor: string, place: string, text: string): string =>
    `<text font-size="10" text-anchor="${anchor}" transform="${place} scale(${LABEL_SIZE / 10})" dy="3.5">${escapeHtml(text)}</text>`;
  const band = height / COLOUR_STEPS;
  const paths = STEPS.map((step) => {
    const cells = runs.flatMap((row, i) =>
      row.filter((run) => run.step === step).map(({ from, count }) => box(from * cell, i * cell, count * cell, cell)),
    );
    return `<path fill="${colourOf(step)}" d="${cells.join("")}${box(width + 1, height - (step + 1) * band, BAR_WIDTH, band)}"/>`;
  });
  const [wide, high] = [left + width + right, height + bottom + 0.6].map(short);
  return [
    `<svg role="img" aria-label="A heat map" style="width:${wide}em" viewBox="${short(-left)} -0.6 ${wide} ${high}" fill="currentColor">`,
    `<g shape-rendering="crispEdges">${paths.join("\n")}</g>`,
    `<path fill="none" stroke="currentColor" stroke-width="0.04" d="${box(0, 0, width, height)}"/>`,
    ...down.map(([y, text]) => label("end", `translate(-0.3,${short(y)})`, text)),
    ...across.map(([x, text]) => label("end", `translate(${short(x)},${short(height + 0.3)}) rotate(-90)`, text)),
    ...scale.map(([y, text]) => label("start", `translate(${short(width + BAR_WIDTH + 1.3)},${short(y)})`, text)),
    "</svg>",
  ].join("\n");
}

/** The two views of a heat map, and a sentence on its scale for the caption. */
export function drawHeatMap(map: HeatMap): { tikz: string; svg: () => string; key: string } {
  const layout = layoutOf(map);
  const hasZeros = map.values.some((row) => row.includes(0));
  const key = `${layout.isLogarithmic ? " The scale is logarithmic." : ""}${hasZeros ? " White is zero." : ""}`;
  return { tikz: toTikz(layout), svg: () => toSvg(layout), key };
}
