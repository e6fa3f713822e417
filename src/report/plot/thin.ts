import { fractionAlong, type Axis, type ChartPoint } from "./chart.ts";

/** How far a thinned line may stray, as a share of the frame: less than the width of the line. */
const TOLERANCE = 6e-4;

function distanceToSegment([x, y]: ChartPoint, [ax, ay]: ChartPoint, [bx, by]: ChartPoint): number {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
  return Math.sqrt((x - ax - along * dx) ** 2 + (y - ay - along * dy) ** 2);
}

/** Those points of a line that its shape on these axes needs, by the method of Ramer, Douglas and Peucker. */
export function thin(points: readonly ChartPoint[], x: Axis, y: Axis): ChartPoint[] {
  const placed = points.map(([a, b]): ChartPoint => [fractionAlong(x, a), fractionAlong(y, b)]);
  const kept = new Set([0, points.length - 1]);
  const stretches = [[0, points.length - 1]];
  for (const [first, last] of stretches) {
    let [farthest, distance] = [-1, TOLERANCE];
    for (let i = first + 1; i < last; i++) {
      const away = distanceToSegment(placed[i], placed[first], placed[last]);
      if (away > distance) [farthest, distance] = [i, away];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    stretches.push([first, farthest], [farthest, last]);
  }
  return points.filter((_, i) => kept.has(i));
}

/** The unbroken stretches of a line that the axes can show, each thinned. */
export function visiblePieces(points: readonly ChartPoint[], x: Axis, y: Axis): ChartPoint[][] {
  const within = ({ domain: [low, high] }: Axis, value: number): boolean => value >= low && value <= high;
  const pieces: ChartPoint[][] = [[]];
  for (const point of points) {
    if (within(x, point[0]) && within(y, point[1])) pieces[pieces.length - 1].push(point);
    else if (pieces[pieces.length - 1].length) pieces.push([]);
  }
  return pieces.filter((piece) => piece.length).map((piece) => thin(piece, x, y));
}
