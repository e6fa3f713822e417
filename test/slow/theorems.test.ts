import { expect, test } from "vitest";
import { tryManyTheorems } from "../helpers/random/theorems.ts";

test.each([100, 160])(
  "the theorems of 60 random models from seed %i agree with their numbers",
  { timeout: 600_000 },
  (first) => {
    const { faults, compared } = tryManyTheorems(first, 60, 8);
    expect(faults).toEqual([]);
    expect(compared).toEqual(
      expect.arrayContaining(["extinction", "eigenvalues", "uniqueness", "attraction", "bounds", "counterexample"]),
    );
  },
);
