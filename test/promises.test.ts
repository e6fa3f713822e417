// What a release offers is promised for good. A name may be added to test/formats/interface.json, and never taken out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../src/index.ts";
import { episym, root, scratch } from "./helpers/cli.ts";

const promised = JSON.parse(readFileSync(join(root, "test/formats/interface.json"), "utf8"));

const MODEL = `S' = m - b*S*I - m*S\nI' = b*S*I - (g + m)*I\nb = 0.6, g = 0.1, m = 0.1\nS(0) = 0.9, I(0) = 0.1
b in [0.3, 0.9]\ng in [0.1, 0.2]\nscenario low: b = 0.3\ncheck "V": @V = [[g]]\n`;

/** The paths of a JSON value's keys, with the model's own names and the items of a list as one. */
function keysOf(value, path = "") {
  if (value === null || typeof value !== "object") return [path];
  const step = (key) => (Array.isArray(value) ? "[]" : /^[SIbgm]$|_|\(/.test(key) ? ".*" : `.${key}`);
  return [path, ...Object.entries(value).flatMap(([key, inner]) => keysOf(inner, path + step(key)))];
}

test("the library exports these names and no others", () => {
  expect(Object.keys(library).sort()).toEqual(promised.exports);
});

test.each(Object.entries(promised.flags))("%s has these flags and no others", (name, flags) => {
  const { stdout } = episym([name, "--help"]);
  expect(stdout.match(/(?<=^ {2})--[\w-]+/gm).sort()).toEqual(flags);
  expect(stdout).toContain(`episym ${name} `);
});

test.each(Object.entries(promised.json))("%s keeps its JSON keys", (call, keys) => {
  const [name, ...flags] = call.split(" ");
  const { stdout } = episym([name, "sir.model", ...flags, "--json"], scratch({ "sir.model": MODEL }));
  expect(keysOf(JSON.parse(stdout))).toEqual(expect.arrayContaining(keys));
});
