// A released file of format 2 must open, and mean the same, in every later version.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readModel } from "../../src/index.ts";
import { initialState } from "../../src/model/values.ts";
import { slopesAt } from "../helpers/models.ts";

const include = (file) => readFileSync(new URL(`version-2/${file}`, import.meta.url));

test("groups.model has these states and slopes", () => {
  const model = readModel(include("groups.model"), { include });
  const point = { S_0_19: 80, S_20: 150, I_0_19: 10, I_20: 40, D_1: 5, D_2: 2, P: 3 };
  expect([model.states, initialState(model), model.warnings]).toEqual([
    Object.keys(point),
    [100, 190, 0, 10, 0, 0, 0],
    [],
  ]);
  const [young, old] = [(10 / 100 + (2 * 40) / 200) * 80, ((0.5 * 0.5 * 4 * 40) / 200) * 150];
  const slopes = [3 - young, -old, young - 2.5, old - 10, 12.5 - 10, 2 * (5 - 2), -2 * 50 * 3];
  expect(slopesAt(model, point)).toEqual(slopes.map((slope) => expect.closeTo(slope, 12)));
});
