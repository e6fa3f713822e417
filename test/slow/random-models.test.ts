import { expect, test } from "vitest";
import { tryRandomModels } from "../helpers/random/faults.ts";

/** The claims that are made only of some models. Each batch must meet them all, or it would pass by saying nothing. */
const RARER = ["closed form", "endemic stability", "complete list", "ceiling", "direction for all values", "dying out"];

test.each([0, 100, 200])(
  "what is derived of 100 random models from seed %i agrees with their numbers",
  async (first) => {
    const { faults, compared } = await tryRandomModels(first, 100);
    expect(faults).toEqual([]);
    expect(compared).toEqual(expect.arrayContaining(RARER));
  },
);
