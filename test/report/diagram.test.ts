import { expect, test } from "vitest";
import { draw } from "../../src/report/diagram/layout.ts";
import { seeded } from "../helpers/formulas.ts";

const inside = ([x, y], { centre, size }) =>
  Math.abs(x - centre[0]) < size[0] / 2 - 0.05 && Math.abs(y - centre[1]) < size[1] / 2 - 0.05;

const overlap = (a, b) => [0, 1].every((k) => Math.abs(a.centre[k] - b.centre[k]) < (a.size[k] + b.size[k]) / 2 - 0.01);

/** Points along each cubic segment of an arrow. */
function samples(points) {
  const at = (i, t, k) =>
    [1, 3, 3, 1].reduce((sum, c, n) => sum + c * (1 - t) ** (3 - n) * t ** n * points[i + n][k], 0);
  const starts = Array.from({ length: (points.length - 1) / 3 }, (_, i) => 3 * i);
  return starts.flatMap((i) => [0.1, 0.3, 0.5, 0.7, 0.9].map((t) => [at(i, t, 0), at(i, t, 1)]));
}

test.each([false, true])("no label meets a box, another label or an arrow (downward: %s)", (downward) => {
  const random = seeded(11);
  for (let round = 0; round < 15; round++) {
    const names = Array.from({ length: 2 + (round % 7) }, (_, i) => `X_{${i}}`);
    const ends = [undefined, ...names.keys()];
    const links = ends
      .flatMap((from) => ends.map((to) => ({ from, to, label: "\\beta ".repeat(1 + Math.floor(random() * 9)) })))
      .filter(({ from, to }) => from !== to && random() < 0.35);
    const { boxes, labels, arrows } = draw(names, links, { downward, stretch: 0.5 }, false);
    const all = [...boxes, ...labels];
    expect(arrows).toHaveLength(links.length);
    expect(all.filter((a, i) => all.slice(i + 1).some((b) => overlap(a, b)))).toEqual([]);
    expect(arrows.flatMap(samples).filter((point) => all.some((box) => inside(point, box)))).toEqual([]);
  }
});
