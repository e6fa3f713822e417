import type { Chart } from "./chart.ts";
import { chartToSvg } from "./svg.ts";

/** Charts one under another in one `svg` element. */
export function stackedSvg(charts: readonly Chart[]): string {
  const parts = charts.map((chart) => {
    const svg = chartToSvg(chart);
    const [width, height] = ["width", "height"].map((name) => Number(new RegExp(` ${name}="(\\d+)"`).exec(svg)![1]));
    return { svg, width, height };
  });
  const [width, height] = [
    Math.max(...parts.map((part) => part.width)),
    parts.reduce((sum, part) => sum + part.height, 0),
  ];
  const placed = parts.map(({ svg }, i) => {
    const top = parts.slice(0, i).reduce((sum, part) => sum + part.height, 0);
    return `<g transform="translate(0,${top})">\n${svg}\n</g>`;
  });
  const opening = `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`;
  return [opening, `<rect width="100%" height="100%" fill="white"/>`, ...placed, "</svg>\n"].join("\n");
}
