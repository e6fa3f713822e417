import { Graph, layout } from "@dagrejs/dagre";

/** Lengths are in ems, and y runs down the page. */
export type DiagramPoint = readonly [x: number, y: number];

export interface Edge {
  readonly from: number;
  readonly to: number;
  /** The room that its label takes. */
  readonly size: DiagramPoint;
}

/** Where dagre put things, left to right. Each path has a point in every layer, from centre to centre. */
export interface Layers {
  readonly centres: readonly DiagramPoint[];
  readonly paths: readonly (readonly DiagramPoint[])[];
  readonly labels: readonly DiagramPoint[];
  /** Half the width of the layer at x. */
  readonly half: (x: number) => number;
}

const ALIGNMENTS = [undefined, "UL", "UR", "DL", "DR"] as const;

/** The room between two layers: at least, for each em that an arrow climbs in it, and at most. */
const GAP = { least: 0.7, slope: 0.25, most: 3.5 };

function run(
  sizes: readonly DiagramPoint[],
  edges: readonly Edge[],
  order: readonly number[],
  align?: (typeof ALIGNMENTS)[number],
): Layers {
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: "LR",
    nodesep: 1.1,
    edgesep: 0.5,
    ranksep: 2,
    align,
  });
  sizes.forEach(([width, height], i) => graph.setNode(`${i}`, { width, height }));
  for (const i of order) {
    const { from, to, size } = edges[i];
    graph.setEdge(`${from}`, `${to}`, { width: size[0], height: size[1], labelpos: "c" }, `${i}`);
  }
  layout(graph);

  type Placed = { x: number; y: number; width: number; points: { x: number; y: number }[] };
  const nodes = sizes.map((_, i) => graph.node(`${i}`) as Placed);
  const links = edges.map(({ from, to }, i) => graph.edge(`${from}`, `${to}`, `${i}`) as Placed);
  const point = ({ x, y }: { x: number; y: number }): DiagramPoint => [Number(x.toFixed(4)), Number(y.toFixed(4))];
  return {
    centres: nodes.map(point),
    paths: links.map(({ points }, i) => [nodes[edges[i].from], ...points.slice(1, -1), nodes[edges[i].to]].map(point)),
    labels: links.map(point),
    half: (x) =>
      Math.max(0, ...[...nodes, ...links].filter((item) => point(item)[0] === x).map(({ width }) => width / 2)),
  };
}

/** Each path's steps from one layer to the next, all pointing right. */
const stepsOf = ({ paths }: Layers): [DiagramPoint, DiagramPoint][] =>
  paths.flatMap((path) =>
    path.slice(1).map((b, i): [DiagramPoint, DiagramPoint] => (path[i][0] < b[0] ? [path[i], b] : [b, path[i]])),
  );

function clutter(layers: Layers): number {
  const steps = stepsOf(layers);
  const heights = layers.paths.flat().map(([, y]) => y);
  let cost = 2 * (Math.max(0, ...heights) - Math.min(...heights));
  for (const [a, b] of steps) {
    cost += a[1] === b[1] ? 0 : 1 + Math.abs(a[1] - b[1]);
    cost += 8 * steps.filter(([c, d]) => c[0] === a[0] && (a[1] - c[1]) * (b[1] - d[1]) < 0).length;
  }
  return cost;
}

/** Moves the layers apart where arrows climb between them, so that steep ones can be told apart. */
function spread(layers: Layers, stretch: number): Layers {
  const xs = [...new Set([...layers.centres, ...layers.paths.flat()].map(([x]) => x))].sort((a, b) => a - b);
  const steps = stepsOf(layers);
  const moved = new Map([[xs[0], 0]]);
  for (const [i, x] of xs.slice(0, -1).entries()) {
    const climb = Math.max(0, ...steps.flatMap(([a, b]) => (a[0] === x ? [Math.abs(a[1] - b[1])] : [])));
    const gap = GAP.least + stretch * Math.min(GAP.most, 0.4 + GAP.slope * climb);
    moved.set(xs[i + 1], moved.get(x)! + layers.half(x) + gap + layers.half(xs[i + 1]));
  }
  const move = ([x, y]: DiagramPoint): DiagramPoint => [moved.get(x)!, y];
  const halves = new Map(xs.map((x) => [moved.get(x)!, layers.half(x)]));
  return {
    centres: layers.centres.map(move),
    paths: layers.paths.map((path) => path.map(move)),
    labels: layers.labels.map(move),
    half: (x) => halves.get(x)!,
  };
}

/**
 * Sets boxes of the given sizes in layers. Dagre's result depends on the order of the edges and on how it aligns boxes,
 * so a thorough call tries several and keeps the one with the fewest crossings and bends.
 */
export function inLayers(
  sizes: readonly DiagramPoint[],
  edges: readonly Edge[],
  stretch: number,
  thorough: boolean,
): Layers {
  const given = edges.map((_, i) => i);
  if (!thorough) return spread(run(sizes, edges, given), stretch);
  const length = (i: number): number => Math.abs(edges[i].to - edges[i].from);
  const orders = [given, given.toReversed(), given.toSorted((i, j) => length(i) - length(j))];
  const tried = orders.flatMap((order) => ALIGNMENTS.map((align) => run(sizes, edges, order, align)));
  const costs = tried.map((layers) => Math.round(100 * clutter(layers)));
  return spread(tried[costs.indexOf(Math.min(...costs))], stretch);
}
