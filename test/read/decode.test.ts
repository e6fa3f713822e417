import { expect, test } from "vitest";
import { convert, readModel } from "../../src/index.ts";

const CLEAN = "title: Málaga\nS' = -mu*S\nmu = 0.5\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${CLEAN}`)],
  ["UTF-16 with a mark", utf16(`\ufeff${CLEAN}`)],
  ["UTF-16 without one", utf16(CLEAN)],
  ["big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16()],
  ["Windows-1252", Buffer.from("title: M\xe1laga\r\nS\x92 =\xa0\x96\xb5\xb7S\r\n\xb5 = 0.5", "latin1")],
  ["invisible marks inside a name", CLEAN.replace("mu", "m\u200b\xadu")],
  ["old Mac line ends", CLEAN.replaceAll("\n", "\r")],
  ["tabs and odd spaces", CLEAN.replaceAll(" =", "\t=\u200b\u202f")],
])("%s reads like the clean file", (_, content) => {
  const model = readModel(content);
  expect([convert(model).text, model.warnings]).toEqual(["title: Málaga\n\nS' = -mu*S\n\nmu = 0.5\n", []]);
});

test("a stray byte leaves the rest of a UTF-8 file as it is, with a warning", () => {
  const model = readModel(Buffer.concat([Buffer.from(`${CLEAN}# `), Buffer.from([0xeb])]));
  expect([model.title, model.warnings]).toEqual(["Málaga", [expect.stringContaining("not UTF-8")]]);
});

test("another code page is not passed off as Windows-1252", () => {
  const { warnings } = readModel(Buffer.from("title: \xec\xee\xe4\xe5\xeb\xfc\nx' = 1", "latin1"));
  expect(warnings).toEqual([expect.stringContaining("another encoding")]);
});

test("a binary file is refused", () => {
  expect(() => readModel(Buffer.from("PK\x03\x04\0 and the rest of an archive"))).toThrow("not a text file");
});

test.each([
  ["| \xe2 | 0.3 |", 1],
  ["the rate \xe2 is 0.3", 1],
  ["\xe3_1 and \xcb", 1],
  ["\xe2SI", 1],
  ["mod\xe8le \xe0 deux \xe9tats, \xc9COLE, d\xe9j\xe0", 0],
  ["o modelo \xe9 simples, 2 \xd7 3", 0],
])("a Greek letter in its own code page is told from an accented one: %s", (title, count) => {
  expect(readModel(Buffer.from(`title: ${title}\nx' = 1`, "latin1")).warnings).toHaveLength(count);
});
