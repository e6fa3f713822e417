import { expect, test } from "vitest";
import { tryRandomModels } from "../../helpers/random/faults.ts";

test("what is derived of some random models agrees with their numbers", async () => {
  const { faults, compared } = await tryRandomModels(0, 12);
  expect(faults).toEqual([]);
  expect(compared).toEqual(expect.arrayContaining(["formula of R0", "equilibrium", "disease-free stability"]));
});
