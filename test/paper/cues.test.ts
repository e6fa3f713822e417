import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type Cue, firedCue, fires } from "../../src/paper/cues.js";

const folder = new URL("../../src/paper/cues/", import.meta.url);
const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith(".ts")) : [];

/** The rows in whatever a file exports: a table, or a record of tables. */
function rowsIn(value: unknown): Cue[] {
  if (typeof value !== "object" || value === null) return [];
  return "pattern" in value ? [value as Cue] : Object.values(value).flatMap(rowsIn);
}

for (const file of files) {
  const rows = [...new Set(rowsIn({ ...(await import(new URL(file, folder).href)) }))];
  describe(file, () => {
    test("no two rows share an id", () => expect(new Set(rows.map((row) => row.id)).size).toBe(rows.length));
    test.each(rows)("$id", (cue) => {
      expect(cue.pattern.global || cue.pattern.sticky, "a pattern keeps no state").toBe(false);
      expect(cue.matches.length && cue.spares.length, "a row has examples of both kinds").toBeGreaterThan(0);
      expect(cue.matches.filter((text) => !fires([cue], text))).toEqual([]);
      expect(cue.spares.filter((text) => fires([cue], text))).toEqual([]);
    });
  });
}

test("a cue looks only within its reach, and ignores case, accents and line breaks", () => {
  const cue: Cue = { id: "number", within: "heading", pattern: /numero basico/, matches: [], spares: [] };
  expect(firedCue([cue], { heading: "El Número\n  básico" })).toBe(cue);
  expect(fires([cue], { sentence: "El número básico" })).toBe(false);
});
