import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parameterValues } from "../../../src/model/values.ts";
import { episym, scratch } from "../../helpers/cli.ts";
import { indexedModel } from "../../helpers/indexed.ts";

const MODEL = 'index a, b: "0-4", old\nC[a, b] = read("c.csv")\nx[a]\' = sum(b, C[a, b])';
const entriesOf = (csv, text = MODEL) => [...parameterValues(indexedModel(text, { "c.csv": csv })).values()];

test.each([
  ["a grid", "age,0-4,old\n0-4,1,2\nold,0,4"],
  ["a grid in another order and case", ";OLD;0 – 4\nOld;4;0\n0-4;2;1"],
  ["a grid from R", '"","X0.4","old"\n"0-4",1,2\n"old",0,4'],
  ["the long form", "from,to,n\nold,old,4\n0-4,old,2\n0-4,0-4,1"],
  ["the long form with the indices named", "b,n,a\nold,4,old\nold,2,0-4\n0-4,1,0-4"],
  ["the long form without a header", "old,old,4\n0-4,old,2\n0-4,0-4,1"],
])("%s is matched by label", (_, csv) => expect(entriesOf(csv)).toEqual([1, 2, 0, 4]));

test("a grid over two sets is turned where its labels show that", () => {
  const text = 'index a: 1..2\nindex s: f, m\nC[a, s] = read("c.csv")\nx\' = sum(C)';
  expect(entriesOf("sex,1,2\nf,1,3\nm,2,4", text)).toEqual([1, 2, 3, 4]);
});

test.each([
  ["age,0-4,old\n0-4,1,2\nyoung,3,4", /c.csv:3:1: young is not a label of the index a/],
  ["age,0-4,old\n0-4,1,2", /test.model:2:11: c.csv has no row for old/],
  ["age,0-4,old\n0-4,1,NA\nold,3,4", /c.csv:2:7: C\[0-4, old\] is missing/],
  ["age,0-4,old\n0-4,1,2\n0-4,3,4", /c.csv:3:1: this is a second row for 0-4/],
  ["a,b,n\nold,old,1\nold,old,2", /c.csv:3:1: this is a second row for old, old/],
  ["age,0-4,old\n05-Sep,1,2\nold,3,4", /turned into a date/],
  ["1,2\n3,4", /no labels to match/],
])("refuses %j", (csv, message) => expect(() => entriesOf(csv)).toThrow(message));

test.each([
  ["age,N\nyoung,1\nold,2\nTotal,3", /c.csv:4:1: Total would be a group/],
  ["young,1\nold,2\nolder,3", /c.csv:1:1: the first row must name the columns/],
])("no set is made of %j", (csv, message) => {
  expect(() => entriesOf(csv, 'index a: "c.csv"\nx[a]\' = 1')).toThrow(message);
});

test("the command reads no file outside the model's folder, by a path or by a link", () => {
  const modelWith = (path) => `index a: "${path}"\nx[a]' = 1`;
  const outside = scratch({ "ages.csv": "age,N\nyoung,1" });
  const folder = scratch({ "path.model": modelWith(join(outside, "ages.csv")), "link.model": modelWith("link.csv") });
  symlinkSync(join(outside, "ages.csv"), join(folder, "link.csv"));
  for (const file of ["path.model", "link.model"]) {
    const { status, stderr } = episym(["convert", file], folder);
    expect([status, stderr]).toEqual([2, expect.stringContaining("outside the model's folder")]);
  }
});
