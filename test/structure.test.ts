// One name has one meaning, and no files import each other in a circle.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { stronglyConnected } from "../src/floating/graph.ts";

const source = new URL("../src/", import.meta.url);
const files = readdirSync(source, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"));
const found = (file, pattern) =>
  Array.from(readFileSync(new URL(file, source), "utf8").matchAll(pattern), (match) => match[1]);

test("no name is exported by two files", () => {
  const owners = new Map();
  for (const file of files.filter((name) => !name.startsWith("paper/"))) {
    const names = found(file, /^export (?:async |abstract )?(?:function\*?|const|class|interface|type|enum) (\w+)/gm);
    // Every command has a `define`, which is how the program loads it.
    const own = names.filter((name) => name !== "define" || !file.startsWith("cli/commands/"));
    for (const name of new Set(own)) owners.set(name, [...(owners.get(name) ?? []), file]);
  }
  expect(owners.size).toBeGreaterThan(100);
  expect([...owners].filter(([, where]) => where.length > 1)).toEqual([]);
});

test("no files import each other in a circle", () => {
  const imports = files.map((file) =>
    found(file, /(?:from |import\()"(\.[^"]*\.ts)"/g).map((path) =>
      files.indexOf(posix.join(posix.dirname(file), path)),
    ),
  );
  expect(imports.flat()).not.toContain(-1);
  const circles = stronglyConnected(files.length, (i) => imports[i]).filter((group) => group.length > 1);
  expect(circles.map((group) => group.map((i) => files[i]))).toEqual([]);
});
