import type { Chart } from "./chart.ts";
import { chartToSvg } from "./svg.ts";

/** Charts row by row in one `svg` element. */
export function stackedSvg(charts: readonly Chart[], columns = 1): string {
  const parts = charts.map((chart) => {
    const svg = chartToSvg(chart);
    const [width, height] = ["width", "height"].map((name) => Number(new RegExp(` ${name}="(\\d+)"`).exec(svg)![1]));
    return { svg, width, height };
  });
  const [cellWidth, rowCount] = [Math.max(...parts.map((part) => part.width)), Math.ceil(parts.length / columns)];
  const heights = Array.from({ length: rowCount }, (_, row) =>
    Math.max(...parts.slice(row * columns, (row + 1) * columns).map((part) => part.height)),
  );
  const topOf = (row: number): number => heights.slice(0, row).reduce((sum, x) => sum + x, 0);
  const [width, height] = [cellWidth * Math.min(columns, parts.length), topOf(rowCount)];
  const placed = parts.map(({ svg }, i) => {
    return `<g transform="translate(${(i % columns) * cellWidth},${topOf(Math.floor(i / columns))})">\n${svg}\n</g>`;
  });
  const opening = `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`;
  return [opening, `<rect width="100%" height="100%" fill="white"/>`, ...placed, "</svg>\n"].join("\n");
}
