import type { DiagramPoint } from "./layers.ts";
import { LABEL_SCALE, type Drawing } from "./layout.ts";

/** A drawing with what its boxes say, and the factor by which it is shown. */
export interface Diagram extends Drawing {
  readonly names: readonly string[];
  readonly shaded: readonly boolean[];
  readonly scale: number;
}

const short = (length: number): string => `${Number(length.toFixed(2))}`;

function path(
  [start, ...rest]: readonly DiagramPoint[],
  point: (p: DiagramPoint) => string,
  segment: (ps: string[]) => string,
): string {
  const points = rest.map(point);
  return point(start) + points.map((_, i) => (i % 3 === 0 ? segment(points.slice(i, i + 3)) : "")).join("");
}

export function diagramToTikz({ boxes, arrows, labels, names, shaded, scale }: Diagram): string {
  const point = ([x, y]: DiagramPoint): string => `(${short(x)},${short(y)})`;
  return [
    `\\begin{tikzpicture}[x=1em, y=-1em, scale=${short(scale)}, transform shape, inner sep=0pt, >=latex, semithick]`,
    ...boxes.map(({ centre, size }, i) => {
      const shape = `minimum width=${short(size[0])}em, minimum height=${short(size[1])}em`;
      return `\\node[draw, rounded corners=2pt, fill=${shaded[i] ? "purple!15" : "white"}, ${shape}] at ${point(centre)} {$${names[i]}$};`;
    }),
    ...arrows.map(
      (points) => `\\draw[->] ${path(points, point, ([a, b, c]) => ` .. controls ${a} and ${b} .. ${c}`)};`,
    ),
    ...labels.map(({ centre, latex }) => `\\node[scale=${LABEL_SCALE}] at ${point(centre)} {$${latex}$};`),
    "\\end{tikzpicture}",
  ].join("\n");
}

/** Boxes and arrows in SVG, with the labels laid over it as KaTeX, which not every browser places well inside SVG. */
export async function diagramToSvg(diagram: Diagram): Promise<string> {
  const { math } = await import("../html/document.ts");
  const { width, height, boxes, arrows, labels, names, shaded, scale } = diagram;
  const point = ([x, y]: DiagramPoint): string => `${short(x)},${short(y)}`;
  const label = ([x, y]: DiagramPoint, latex: string, size: number): string =>
    `<span style="left:${short(x)}em;top:${short(y)}em"><span style="font-size:${size}em">${math(latex)}</span></span>`;
  return [
    `<div class="diagram" style="font-size:clamp(10px,${short(93 / width)}vw,${short(scale)}em);width:${short(width)}em;height:${short(height)}em">`,
    `<svg viewBox="0 0 ${point([width, height])}" fill="none" stroke="currentColor" stroke-width="0.06" aria-hidden="true">`,
    `<marker id="flow-arrow" viewBox="0 0 10 8" refX="9" refY="4" markerWidth="9" markerHeight="7" orient="auto">`,
    `<path d="M0,0L10,4L0,8z" fill="currentColor" stroke="none"/></marker>`,
    ...boxes.map(({ centre: [x, y], size: [w, h] }, i) => {
      const frame = `x="${short(x - w / 2)}" y="${short(y - h / 2)}" width="${short(w)}" height="${short(h)}"`;
      return `<rect ${frame} rx="0.2" fill="${shaded[i] ? "#f5d9e2" : "#fff"}"/>`;
    }),
    ...arrows.map(
      (points) => `<path d="M${path(points, point, (ps) => `C${ps.join(" ")}`)}" marker-end="url(#flow-arrow)"/>`,
    ),
    "</svg>",
    ...boxes.map(({ centre }, i) => label(centre, names[i], 1)),
    ...labels.map(({ centre, latex }) => label(centre, latex, LABEL_SCALE)),
    "</div>",
  ].join("\n");
}
