import type { ChartPoint } from "./chart.ts";

/** The corners of a cell, anticlockwise from the lower left. */
const CORNERS = { right: [0, 1, 1, 0], up: [0, 0, 1, 1] };

/** Values at the nodes of a grid: `values[i * ys.length + j]` is at (xs[i], ys[j]). NaN where there is none. */
export interface ValueGrid {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly values: readonly number[];
}

/** A point of a region's outline. It is `crossing` where the values pass the level, rather than end. */
interface OutlinePoint {
  readonly point: ChartPoint;
  readonly crossing: boolean;
}

type Node = readonly [i: number, j: number];

/** The closed outlines of the region where the values reach `level`, all turning one way: marching squares. */
function outlines({ xs, ys, values }: ValueGrid, level: number): OutlinePoint[][] {
  const valueAt = ([i, j]: Node): number => (j >= 0 && j < ys.length ? (values[i * ys.length + j] ?? NaN) : NaN);
  const isInside = (node: Node): boolean => valueAt(node) >= level;

  function between(inside: Node, outside: Node): OutlinePoint {
    const [x, y] = [xs[inside[0]], ys[inside[1]]];
    if (Number.isNaN(valueAt(outside))) return { point: [x, y], crossing: false };
    const share = (valueAt(inside) - level) / (valueAt(inside) - valueAt(outside));
    return { point: [x + share * (xs[outside[0]] - x), y + share * (ys[outside[1]] - y)], crossing: true };
  }

  // Going round a cell, the outline joins each side that enters the region to the next that leaves it.
  const links = new Map<string, OutlinePoint & { next: string }>();
  for (let i = -1; i < xs.length; i++) {
    for (let j = -1; j < ys.length; j++) {
      const corner = (k: number): Node => [i + CORNERS.right[k % 4], j + CORNERS.up[k % 4]];
      for (let k = 0; k < 4; k++) {
        if (isInside(corner(k)) || !isInside(corner(k + 1))) continue;
        let last = k + 1;
        while (isInside(corner(last + 1))) last++;
        const next = `${corner(last)} ${corner(last + 1)}`;
        links.set(`${corner(k + 1)} ${corner(k)}`, { ...between(corner(k + 1), corner(k)), next });
      }
    }
  }

  const rings: OutlinePoint[][] = [];
  for (const [start] of links) {
    const ring: OutlinePoint[] = [];
    let key = start;
    for (let link = links.get(key); link; link = links.get(key)) {
      links.delete(key);
      ring.push(link);
      key = link.next;
    }
    rings.push(ring);
  }
  return rings;
}

/** The outlines of the region where the values reach `level`. Each ends where it starts, and a hole turns the other way. */
export function regionAbove(grid: ValueGrid, level: number): ChartPoint[][] {
  return outlines(grid, level).map((ring) => [...ring, ring[0]].map(({ point }) => point));
}

/** The lines along which the values equal `level`. */
export function levelLines(grid: ValueGrid, level: number): ChartPoint[][] {
  return outlines(grid, level).flatMap((ring) => {
    const start = Math.max(
      0,
      ring.findIndex(({ crossing }) => !crossing),
    );
    const lines: ChartPoint[][] = [[]];
    for (const { point, crossing } of [...ring.slice(start), ...ring.slice(0, start + 1)]) {
      if (crossing) lines[lines.length - 1].push(point);
      else lines.push([]);
    }
    return lines.filter((line) => line.length > 1);
  });
}
