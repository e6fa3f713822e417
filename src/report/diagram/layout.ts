import { Graph, layout } from "@dagrejs/dagre";
import { widthOf } from "../math/width.ts";

/** Lengths are in ems, and y runs down the page. */
export type Point = readonly [x: number, y: number];

/** An arrow between two boxes, or from or to the outside. Labels are LaTeX. */
export interface Link {
  readonly from?: number;
  readonly to?: number;
  readonly label: string;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly { centre: Point; size: Point }[];
  /** A start, and then three points for each cubic Bézier segment. */
  readonly arrows: readonly (readonly Point[])[];
  readonly labels: readonly { centre: Point; size: Point; latex: string }[];
}

/** Labels on arrows are set a size smaller. */
export const LABEL_SCALE = 0.9;

const [BOX, STUB, GAP, PAD] = [2.2, 1.4, 1.3, 0.2];

const labelSize = (latex: string): Point => [LABEL_SCALE * widthOf(latex) + 2 * PAD, 1.4];

/** Straight along each layer, and curving from one layer to the next. The points come in pairs, one pair a layer. */
function curve(points: readonly Point[]): Point[] {
  return points.flatMap((point, i): Point[] => {
    if (i === 0) return [point];
    const middle = (points[i - 1][0] + point[0]) / 2;
    return [[middle, points[i - 1][1]], [middle, point[1]], point];
  });
}

/**
 * A layered drawing, by dagre, that runs left to right or else downward. Each label takes up room as a box does, and
 * arrows bend only between layers, so that no arrow crosses a label. Links with the outside are short side arrows.
 * The work is done as if left to right, and a downward drawing is mirrored at the end.
 */
export function draw(names: readonly string[], links: readonly Link[], downward: boolean): Drawing {
  const turn = ([x, y]: Point): Point => (downward ? [y, x] : [x, y]);
  const sizes = names.map((name) => turn([Math.max(BOX + 0.3, widthOf(name) + 1), BOX]));
  const inner = links.filter(({ from, to }) => from !== undefined && to !== undefined);
  const outer = links.filter((link) => !inner.includes(link));

  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: "LR",
    nodesep: 0.7,
    edgesep: 0.5,
    ranksep: 2 * GAP,
  });
  sizes.forEach(([width, height], i) => {
    const beside = outer.filter(({ from, to }) => (from ?? to) === i).map(({ label }) => turn(labelSize(label)));
    graph.setNode(`${i}`, {
      width: Math.max(width, ...beside.map(([along]) => along)),
      height: height + 2 * Math.max(0, ...beside.map(([, across]) => STUB + across)),
    });
  });
  inner.forEach(({ from, to, label }, i) => {
    const [width, height] = turn(labelSize(label));
    graph.setEdge(`${from}`, `${to}`, { width, height: 2 * height, labelpos: "c" }, `${i}`);
  });
  layout(graph);

  type Placed = { x: number; y: number; width: number; points: { x: number; y: number }[] };
  const nodes = names.map((_, i) => graph.node(`${i}`) as Placed);
  const edges = inner.map(({ from, to }, i) => graph.edge(`${from}`, `${to}`, `${i}`) as Placed);
  const halfLayer = (x: number): number =>
    Math.max(0, ...[...nodes, ...edges].filter((item) => Math.abs(item.x - x) < 0.01).map(({ width }) => width / 2));

  const ends = inner.flatMap(({ from = 0, to = 0 }, i) => [
    { node: from, next: edges[i].points[1] },
    { node: to, next: edges[i].points[edges[i].points.length - 2] },
  ]);
  /** Where an arrow meets its box, and where it leaves the box's layer. Arrows on one side are spread in order. */
  function port(end: (typeof ends)[number]): Point[] {
    const { x, y } = nodes[end.node];
    const side = Math.sign(end.next.x - x);
    const all = ends.filter(({ node, next }) => node === end.node && Math.sign(next.x - x) === side);
    all.sort((a, b) => a.next.y - b.next.y);
    const level = all.findIndex(({ next }) => Math.abs(next.y - y) < 0.01);
    const middle = level >= 0 ? level : (all.length - 1) / 2;
    const step = Math.min(0.7, (sizes[end.node][1] / 2 - 0.3) / Math.max(middle, all.length - 1 - middle, 0.5));
    const height = y + step * (all.indexOf(end) - middle);
    return [
      [x + (side * sizes[end.node][0]) / 2, height],
      [x + side * Math.max(halfLayer(x), sizes[end.node][0] / 2 + 0.45), height],
    ];
  }

  const arrows = edges.map(({ points }, i) => {
    const way = Math.sign(points[points.length - 1].x - points[0].x);
    const layers = points.slice(1, -1).flatMap(({ x, y }): Point[] => [
      [x - way * halfLayer(x), y],
      [x + way * halfLayer(x), y],
    ]);
    return curve([...port(ends[2 * i]), ...layers, ...port(ends[2 * i + 1]).reverse()]);
  });
  const labels = edges.map(({ x, y }, i) => {
    const size = labelSize(inner[i].label);
    return { centre: [x, y + ((downward ? 1 : -1) * turn(size)[1]) / 2] as Point, size, latex: inner[i].label };
  });
  for (const { from, to = 0, label } of outer) {
    const [node, side] = from === undefined ? [to, -1] : [from, 1];
    const at = (distance: number): Point => [nodes[node].x, nodes[node].y + side * (sizes[node][1] / 2 + distance)];
    const line = [0, STUB / 3, (2 * STUB) / 3, STUB].map(at);
    arrows.push(from === undefined ? line.reverse() : line);
    labels.push({ centre: at(STUB + turn(labelSize(label))[1] / 2), size: labelSize(label), latex: label });
  }

  return cropped({
    boxes: nodes.map(({ x, y }, i) => ({ centre: turn([x, y]), size: turn(sizes[i]) })),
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
  const move = ([x, y]: Point): Point => [x - left, y - top];
  return {
    width: right - left,
    height: bottom - top,
    boxes: boxes.map((box) => ({ ...box, centre: move(box.centre) })),
    arrows: arrows.map((points) => points.map(move)),
    labels: labels.map((label) => ({ ...label, centre: move(label.centre) })),
  };
}
