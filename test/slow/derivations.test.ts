import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, scratch } from "../helpers/cli.ts";
import { documentsIn, regenerate } from "../helpers/derivations.ts";

test("the LaTeX in derivations/ is what `npm run derivations` writes today", () => {
  const [kept, fresh] = [join(root, "derivations"), scratch()];
  expect(regenerate(fresh)).toMatchObject({ status: 0, stderr: "" });
  const files = documentsIn(fresh, ".tex");
  expect(files).not.toEqual([]);
  expect(documentsIn(kept, ".tex")).toEqual(files);
  const stale = files.filter((file) => !readFileSync(join(kept, file)).equals(readFileSync(join(fresh, file))));
  expect(stale).toEqual([]);
}, 1_200_000);
