import { assert, boolean, double, property } from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { plot, plotRequests } from "../../../src/library/studies/plot.ts";
import { axisFor } from "../../../src/report/plot/axis.ts";
import { fractionAlong } from "../../../src/report/plot/chart.ts";
import { levelLines, regionAbove } from "../../../src/report/plot/contour.ts";
import { drawPlot } from "../../../src/report/plot/draw.ts";
import { chartToPgf } from "../../../src/report/plot/pgf.ts";
import { modelOf } from "../../helpers/models.ts";
import { BACKWARD, SIR, sirPeak } from "../../helpers/studies.ts";

async function chartOf(text, line) {
  const model = modelOf(text);
  return drawPlot(model, (await plotRequests(model, line))[0]).chart;
}

const pointsOf = (chart, wanted) => chart.marks.filter(({ style }) => wanted(style)).flatMap(({ points }) => points);

test("a short outbreak in a long run keeps its peak, in few points", async () => {
  const [{ points }] = (await chartOf(SIR, "I until 100000")).marks;
  expect(Math.max(...points.map(([, y]) => y))).toBeCloseTo(sirPeak(0.5, 0.2), 3);
  expect(points.length).toBeLessThan(40);
});

test("a thinned curve stays within a thousandth of the frame", async () => {
  const [{ points }] = (await chartOf("x' = cos(t)", "x until 20")).marks;
  for (const [i, [t, x]] of points.slice(1).entries()) {
    const middle = (t + points[i][0]) / 2;
    const slope = (Math.cos(middle) / 2) * 20;
    expect(Math.abs((x + points[i][1]) / 2 - Math.sin(middle)) / 2 / Math.hypot(1, slope)).toBeLessThan(1e-3);
  }
});

test("a phase plane follows the first integral", async () => {
  const points = pointsOf(await chartOf(SIR, "I against S until 100"), ({ shape }) => shape === "line");
  for (const [s, i] of points) expect(s + i - 0.4 * Math.log(s / 0.99)).toBeCloseTo(1, 6);
});

test("a phase plane marks the equilibria in view", async () => {
  const chart = await chartOf(BACKWARD, "I against S until 50 for I(0) = 0.01, 0.9 for S(0) = 0.2, 1");
  const heights = (shape) => [...new Set(pointsOf(chart, (style) => style.shape === shape).map(([, y]) => y))];
  expect(heights("ring")).toEqual([expect.closeTo((3 - Math.sqrt(5)) / 8, 8)]);
  expect(heights("dot").sort()).toEqual([0, expect.closeTo((3 + Math.sqrt(5)) / 8, 8)]);
});

test("the line R0 = 1 of a map is where beta equals gamma", async () => {
  const chart = await chartOf(SIR, "R0 against beta in [0, 1], gamma in [0.1, 0.8]");
  const line = pointsOf(chart, ({ shape }) => shape === "line");
  for (const [beta, gamma] of line) expect(beta).toBeCloseTo(gamma, 3);
  expect([line[0][1], line.at(-1)[1]].sort()).toEqual([0.1, 0.8]);
});

test("a backward bifurcation has its fold, and the right branches are stable", async () => {
  const chart = await chartOf(BACKWARD, "equilibria(I) against beta in [0, 1.5]");
  const [stable, unstable] = ["solid", "dashed"].map((dash) => pointsOf(chart, (style) => style.dash === dash));
  for (const [beta, i] of [...stable, ...unstable]) expect(i * (beta * (1 + 4 * i) * (1 - i) - 1)).toBeCloseTo(0, 8);
  for (const [beta, i] of stable) expect(i === 0 ? beta < 1.001 : i > 0.37).toBe(true);
  for (const [beta, i] of unstable) expect(i === 0 ? beta > 0.999 : i < 0.38).toBe(true);
  for (const branch of [stable, unstable]) {
    expect(branch).toContainEqual([expect.closeTo(0.64, 3), expect.closeTo(3 / 8, 2)]);
    expect(branch).toContainEqual([expect.closeTo(1, 3), 0]);
  }
});

test("a region with a hole has the area of the square less the disc", () => {
  const xs = Array.from({ length: 81 }, (_, i) => i / 20 - 2);
  const grid = { xs, ys: xs, values: xs.flatMap((x) => xs.map((y) => Math.hypot(x, y))) };
  const area = (ring) => ring.slice(1).reduce((sum, [x, y], i) => sum + (ring[i][0] * y - x * ring[i][1]) / 2, 0);
  expect(Math.abs(regionAbove(grid, 1).reduce((sum, ring) => sum + area(ring), 0))).toBeCloseTo(16 - Math.PI, 2);
  expect(levelLines(grid, 1)).toHaveLength(1);
});

test("an axis holds its values, with a few ticks in order, at any scale", () => {
  const value = double({ min: -1e200, max: 1e200, noNaN: true });
  assert(
    property(value, value, boolean(), boolean(), (a, b, log, tight) => {
      const axis = axisFor([], [a, b], { log, tight });
      const places = axis.ticks.map(({ at }) => fractionAlong(axis, at));
      expect(places.length).toBeGreaterThan(1);
      expect(places.length).toBeLessThan(13);
      expect(places.every((place, i) => place >= 0 && place <= 1 && !(place <= places[i - 1]))).toBe(true);
      if (!log) for (const x of [a, b]) expect(Math.abs(fractionAlong(axis, x) - 0.5)).toBeLessThanOrEqual(0.5 + 1e-9);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("an SVG is well-formed, with Greek letters and subscripts, and a user's text stays text", async () => {
  const text = `S_h' = -beta_1*S_h\nS_h(0) = 1\nscenario "<script>&\\input{x}": beta_1 = 1\nscenario b: beta_1 = 2`;
  const line = '"</title><a>": $\\beta_1 S_h$ until 3 for scenarios axes "]]> %", ""';
  const [{ svg, caption }] = await plot(modelOf(text), line);
  const [parser, tags, texts] = [new SaxesParser(), new Set(), []];
  parser.on("opentag", ({ name }) => tags.add(name));
  parser.on("text", (content) => texts.push(content));
  parser.write(svg).close();
  expect(["svg", "title", "rect", "g", "line", "path", "text", "tspan"]).toEqual(expect.arrayContaining([...tags]));
  expect(texts).toEqual(expect.arrayContaining(["<script>&\\input{x}", "]]> %", "β", "1", "h", caption]));
  expect(chartToPgf(await chartOf(text, line))).not.toMatch(/\\input|[^\\][%&]/);
});

test("a cycle whose period divides the run is not hidden", async () => {
  const [{ points }] = (await chartOf("x' = cos(2*pi*t)", "x until 1000")).marks;
  expect(points.filter(([, x]) => x < -0.1).length).toBeGreaterThan(900);
});

test("a setting wins over the scenarios of a plot", async () => {
  const [{ svg }] = await plot(modelOf(SIR), "R0 against gamma for scenario masks", { set: { β: 9, gamma: 1 } });
  expect(svg).toContain("(scenario masks, β = 9).</title>");
  expect(svg).toContain(">80<");
});

test("a model whose equilibria form a continuum has no bifurcation diagram", async () => {
  await expect(plot(modelOf(SIR), "equilibria(I) against beta")).rejects.toThrow(/no isolated equilibrium/);
});
