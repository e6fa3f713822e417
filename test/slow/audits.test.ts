import { dirname } from "node:path";
import { expect, test } from "vitest";
import { episym } from "../helpers/cli.ts";

test("every claim on the papers has its expected verdict", () => {
  const { status, stdout, stderr } = episym(["check", "derivations", "--json"]);
  expect(stderr).toBe("");
  const { claims } = JSON.parse(stdout);
  // A claim that names no verdict must hold, unless it is listed as not checked, and so has nothing to read.
  const unexpected = claims.filter(
    ({ verdict, expected, read }) => verdict !== (expected ?? (read ? "holds" : "undecided")),
  );
  expect(unexpected.map(({ file, label, verdict }) => `${file}, ${label}: ${verdict}`)).toEqual([]);
  expect(new Set(claims.map(({ file, label }) => `${dirname(file)} ${label}`)).size).toBe(claims.length);
  expect(status).toBe(0);
});
