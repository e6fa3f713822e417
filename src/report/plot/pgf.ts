import { escapeLatex } from "../escape.ts";
import { toLatex } from "../math/formula.ts";
import { DASHES, fractionAlong, isDot, type Axis, type Chart, type Label, type MarkStyle } from "./chart.ts";

/** Coordinates are whole steps along each axis. TeX's arithmetic overflows on many a model's own numbers. */
const STEPS = 2000;
const WIDTH_CM = 9.5;
const TALLEST_CM = 19;
const LONGEST_ENTRY = 22;
const POINTS_A_LINE = 10;

function optionsOf(style: MarkStyle): string {
  const { shape, colour, dash = "solid" } = style;
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  const paint = `color={rgb,255:red,${red};green,${green};blue,${blue}}`;
  if (shape === "area") return `${paint}, fill, draw=none, area legend`;
  if (isDot(style)) {
    const filling = shape === "ring" ? ", mark options={fill=white}" : "";
    return `${paint}, only marks, mark=*, mark size=${shape === "small dot" ? 1.2 : 2}pt${filling}`;
  }
  const width = shape === "line" ? 1 : 0.5;
  const pattern = DASHES[dash].map((length, i) => `${i % 2 ? "off" : "on"} ${length}pt`).join(" ");
  return `${paint}, line width=${width}pt, line join=round${pattern && `, dash pattern=${pattern}`}`;
}

/** Beside the frame, or below it where an entry is too long for the page. */
function legendPlace(legend: Chart["legend"]): string {
  const lengthOf = (label: Label): number =>
    label
      .map((part) =>
        typeof part === "string"
          ? part
          : toLatex(part)
              .replace(/\\[A-Za-z]+/g, "x")
              .replace(/[ _^{}]/g, ""),
      )
      .join("").length;
  const fits = legend.every(({ label }) => lengthOf(label) <= LONGEST_ENTRY);
  return fits ? "at={(1.02,1)}, anchor=north west" : "at={(0,0)}, yshift=-1.2cm, anchor=north west";
}

/** A chart as a `tikzpicture` for pgfplots. It needs no other file and no shell escape. */
export function chartToPgf({ x, y, aspect, marks, legend, notes = [] }: Chart): string {
  const latex = (label: Label): string =>
    label
      .map((part) => (typeof part === "string" ? escapeLatex(part) : `$${toLatex(part, { inline: true })}$`))
      .join("");
  const place = (axis: Axis, value: number): number => Math.round(STEPS * fractionAlong(axis, value));
  const axisOptions = (name: string, axis: Axis): string[] => [
    `${name}min=0, ${name}max=${STEPS}, ${name}label={${latex(axis.label)}}${axis.grid ? `, ${name}majorgrids` : ""}`,
    `${name}tick={${axis.ticks.map(({ at }) => place(axis, at)).join(",")}}`,
    `${name}ticklabels={${axis.ticks.map(({ label }) => `{${latex(label)}}`).join(",")}}`,
  ];
  const options = [
    `scale only axis, width=${WIDTH_CM}cm, height=${Math.min(TALLEST_CM, WIDTH_CM * aspect).toFixed(1)}cm, clip=false`,
    "font=\\small, tick label style={font=\\footnotesize}, tick align=outside, tick pos=left, grid style={black!10}",
    `legend cell align=left, legend style={draw=none, font=\\footnotesize, column sep=2pt, ${legendPlace(legend)}}`,
    ...axisOptions("x", x),
    ...axisOptions("y", y),
  ];
  const plots = marks.map(({ style, points }) => {
    const pairs = points.map(([a, b], i) => `${i % POINTS_A_LINE ? "" : "\n"}(${place(x, a)},${place(y, b)})`);
    return `\\addplot[forget plot, ${optionsOf(style)}] coordinates {${pairs.join("")}};`;
  });
  const entries = legend.map(
    ({ label, style }) =>
      `\\addlegendimage{${style ? optionsOf(style) : "empty legend"}}\\addlegendentry{${latex(label)}}`,
  );
  // pgfplots discards the limits of an axis that has no plot.
  const frame = `\\addplot[forget plot, draw=none] coordinates {(0,0)(${STEPS},${STEPS})};`;
  const nodes = notes.map(
    ({ at, text, side }) =>
      `\\node[above ${side}] at (axis cs:${place(x, at[0])},${place(y, at[1])}) {${latex([text])}};`,
  );
  const body = [...(plots.length ? plots : [frame]), ...nodes, ...entries];
  return `\\begin{tikzpicture}\n\\begin{axis}[${options.join(",\n  ")}]\n${body.join("\n")}\n\\end{axis}\n\\end{tikzpicture}`;
}
