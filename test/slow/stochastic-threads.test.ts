import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";

test("stochastic runs have the same bytes on any number of threads", () => {
  const folder = scratch({
    "sir.model": "S -> I: (1 + sin(t))*S*I/4000\nI -> R: I/5\nS(0) = 2000, I(0) = 3\nwhen I > 300: S = S*0.9",
  });
  const call = ["simulate", "sir.model", "--stochastic", "--until", "60", "--every", "10", "--runs", "2000", "--json"];
  const [one, three] = ["1", "3"].map((threads) => episym([...call, "--threads", threads], folder).stdout);
  expect(JSON.parse(one).runs).toBe(2000);
  expect(three).toBe(one);
}, 120_000);
