import { widthOf } from "../math/width.ts";
import { inLayers, type DiagramPoint } from "./layers.ts";

/** An arrow between two boxes, or from or to the outside. Labels are LaTeX. */
export interface DiagramLink {
  readonly from?: number;
  readonly to?: number;
  readonly label: string;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly { centre: DiagramPoint; size: DiagramPoint }[];
  /** A start, and then three points for each cubic Bézier segment. */
  readonly arrows: readonly (readonly DiagramPoint[])[];
  readonly labels: readonly { centre: DiagramPoint; size: DiagramPoint; latex: string }[];
}

/** Labels on arrows are set a size smaller. */
export const LABEL_SCALE = 0.9;

/** Which way a drawing runs, and how generous it is with the room between layers, from 0 to 1. */
export interface Shape {
  readonly downward: boolean;
  readonly stretch: number;
}

const [BOX, STUB, PAD] = [2.2, 1.4, 0.2];

const labelSize = (latex: string): DiagramPoint => [LABEL_SCALE * widthOf(latex) + 2 * PAD, 1.4];

/** Straight along each layer, and curving from one layer to the next. The points come in pairs, one pair a layer. */
function curve(points: readonly DiagramPoint[]): DiagramPoint[] {
  return points.flatMap((point, i): DiagramPoint[] => {
    if (i === 0) return [point];
    const [x, y] = points[i - 1];
    const pull = 0.35 * (point[0] - x);
    return [[x + pull, y], [point[0] - pull, point[1]], point];
  });
}

/**
 * A layered drawing, by dagre, that runs left to right or else downward. Each label takes up room as a box does, and
 * arrows bend only between layers, so that no arrow crosses a label. Links with the outside are short side arrows.
 * The work is done as if left to right, and a downward drawing is mirrored at the end.
 */
export function draw(
  names: readonly string[],
  links: readonly DiagramLink[],
  { downward, stretch }: Shape,
  thorough: boolean,
): Drawing {
  const turn = ([x, y]: DiagramPoint): DiagramPoint => (downward ? [y, x] : [x, y]);
  const inner = links.flatMap(({ from, to, label }) => {
    const [along, across] = turn(labelSize(label));
    return from === undefined || to === undefined
      ? []
      : [{ from, to, label, size: [along, 2 * across] as DiagramPoint }];
  });
  const outer = links.filter(({ from, to }) => from === undefined || to === undefined);
  const sizes = names.map((name, i): DiagramPoint => {
    const [along, across] = turn([Math.max(BOX + 0.3, widthOf(name) + 1), BOX]);
    return [along, Math.max(across, 0.6 * inner.filter(({ from, to }) => from === i || to === i).length)];
  });
  const rooms = sizes.map(([along, across], i): DiagramPoint => {
    const beside = outer.filter(({ from, to }) => (from ?? to) === i).map(({ label }) => turn(labelSize(label)));
    return [
      Math.max(along + 0.9, ...beside.map(([x]) => x)),
      across + 2 * Math.max(0, ...beside.map(([, y]) => STUB + y)),
    ];
  });
  const { centres, paths, labels: places, half } = inLayers(rooms, inner, stretch, thorough);

  const ends = inner.flatMap(({ from, to }, i) => [
    { node: from, next: paths[i][1] },
    { node: to, next: paths[i][paths[i].length - 2] },
  ]);
  /** Where an arrow meets its box, and where it leaves the box's layer. Arrows on one side are spread in order. */
  function port(end: (typeof ends)[number]): DiagramPoint[] {
    const [x, y] = centres[end.node];
    const side = Math.sign(end.next[0] - x);
    const all = ends.filter(({ node, next }) => node === end.node && Math.sign(next[0] - x) === side);
    all.sort((a, b) => a.next[1] - b.next[1]);
    const level = all.length > 3 ? -1 : all.findIndex(({ next }) => next[1] === y);
    const middle = level >= 0 ? level : (all.length - 1) / 2;
    const step = Math.min(0.7, (sizes[end.node][1] / 2 - 0.25) / Math.max(middle, all.length - 1 - middle, 0.5));
    const height = y + step * (all.indexOf(end) - middle);
    return [sizes[end.node][0] / 2, half(x)].map((distance) => [x + side * distance, height]);
  }

  const arrows = paths.map((path, i) => {
    const way = Math.sign(path[1][0] - path[0][0]);
    const through = path
      .slice(1, -1)
      .flatMap(([x, y]) => [-way, way].map((side): DiagramPoint => [x + side * half(x), y]));
    return curve([...port(ends[2 * i]), ...through, ...port(ends[2 * i + 1]).reverse()]);
  });
  const labels = inner.map(({ label, size }, i) => ({
    centre: [places[i][0], places[i][1] + ((downward ? 1 : -1) * size[1]) / 4] as DiagramPoint,
    size: labelSize(label),
    latex: label,
  }));
  for (const { from, to = 0, label } of outer) {
    const [node, side] = from === undefined ? [to, -1] : [from, 1];
    const at = (distance: number): DiagramPoint => [
      centres[node][0],
      centres[node][1] + side * (sizes[node][1] / 2 + distance),
    ];
    const line = [0, STUB / 3, (2 * STUB) / 3, STUB].map(at);
    arrows.push(from === undefined ? line.reverse() : line);
    labels.push({ centre: at(STUB + turn(labelSize(label))[1] / 2), size: labelSize(label), latex: label });
  }

  return cropped({
    boxes: centres.map((centre, i) => ({ centre: turn(centre), size: turn(sizes[i]) })),
    arrows: arrows.map((points) => points.map(turn)),
    labels: labels.map((label) => ({ ...label, centre: turn(label.centre) })),
  });
}

/** Moves a drawing to the corner of the smallest frame that holds it. */
function cropped({ boxes, arrows, labels }: Omit<Drawing, "width" | "height">): Drawing {
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const edges = [...boxes, ...labels].flatMap(({ centre, size }) =>
      [-1, 1].map((side) => centre[axis] + (side * size[axis]) / 2),
    );
    const all = [...edges, ...arrows.flat().map((point) => point[axis])];
    return [Math.min(...all) - PAD, Math.max(...all) + PAD];
  });
  const move = ([x, y]: DiagramPoint): DiagramPoint => [x - left, y - top];
  return {
    width: right - left,
    height: bottom - top,
    boxes: boxes.map((box) => ({ ...box, centre: move(box.centre) })),
    arrows: arrows.map((points) => points.map(move)),
    labels: labels.map((label) => ({ ...label, centre: move(label.centre) })),
  };
}
