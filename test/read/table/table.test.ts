import { describe, expect, test } from "vitest";
import { toText } from "../../../src/algebra/trees/text.ts";
import { decodeSource } from "../../../src/read/decode.ts";
import { timesIn } from "../../../src/read/table/dates.ts";
import { numberIn } from "../../../src/read/table/numbers.ts";
import { columnNamed, readTable } from "../../../src/read/table/table.ts";

const tableOf = (content) => readTable(decodeSource(content, "data.csv"));

function column(content, name = "N") {
  const table = tableOf(content);
  const at = columnNamed(table, name);
  return table.rows.map((row) => {
    const number = numberIn(table, row[at]);
    return [row[0].text, number && Number(toText(number))];
  });
}

describe("a table, however it was saved", () => {
  const plain = "age,N\nbébé,1200.5\nold,-0.25\n";
  test.each([
    ["plain", plain],
    ["semicolons and decimal commas", "age;N\r\nbébé;1200,5\r\nold;-0,25\r\n"],
    ["separators of thousands", "age;N\nbébé;1.200,5\nold;−0,25"],
    ["thousands in quotes", 'age,N\nbébé,"1,200.5"\nold,-25%'],
    ["tabs", "age\tN\nbébé\t1 200,5\nold\t-2,5E-01"],
    ["a declared separator", "sep=;\nage;N\nbébé;1200.5\nold;-.25"],
    ["a byte-order mark", Buffer.from(`\ufeff${plain}`)],
    ["UTF-16", Buffer.from(`\ufeff${plain}`, "utf16le")],
    ["Windows-1252", Buffer.from(plain, "latin1")],
    ["a title", `People by age\n${plain}`],
    ["a title with commas", `People, by age, 2020\n\n${plain}`],
    ["a title as wide as the table", `People, 2020\n${plain}`],
    ["a title and a source", "People;;\n;;\n;age;N\n;bébé;1200,5\n;;\n;old;-0,25\n;;\nCensus of 2020;;"],
    ["two rows of headings and one of dashes", "Group,People,\nage,N,M\n,-,-\nbébé,1200.5,1\nold,-0.25,1"],
    ["empty columns", "age,,N,\nbébé,,1200.5,\nold,,-0.25,"],
    ["spaces and another case", 'Age , n \n "bébé" , 1200.5\nold, -0.25'],
    ["R's row numbers", '"","age","N"\n"1","bébé",1200.5\n"2","old",-0.25'],
    ["R's row names", '"M","N"\n"bébé",1,1200.5\n"old",2,-0.25'],
    ["comments", `# made by "me\n${plain}# the end`],
  ])("%s", (_, content) => {
    expect(column(content)).toEqual([
      ["bébé", 1200.5],
      ["old", -0.25],
    ]);
  });

  test("has no number where a cell is empty or NA", () => {
    expect(column("t,N\n1,NA\n2,\n3\n4,7").map(([, value]) => value)).toEqual([undefined, undefined, undefined, 7]);
  });

  test("reads 1,234 as the other cells show", () => {
    expect(column('a,N\nx,"1,234"\ny,0.5')[0][1]).toBe(1234);
    expect(column('a,N\nx,"1,234"\ny,"0,5"')[0][1]).toBe(1.234);
    expect(column("a;N\nx;1.234\ny;1.234.567")[0][1]).toBe(1234);
  });

  test.each([
    ['a,N\nx,"1,234"', /data.csv:2:3: 1,234 is ambiguous/],
    ["a;N\nx;1.234", /data.csv:2:3: 1.234 is ambiguous/],
    ["Title\n\na,N\nx,1\ny,many", /data.csv:5:3: many is not a number/],
    ["a,N\nx,1\ny,2\nz,1,5", /data.csv:4:5: this row has more cells/],
    ["a,N\nx,1,5\ny,2,5", /data.csv:2:5: this row has more cells/],
    ['a,N\n"x,1\ny,2', /data.csv:2:1: this quotation mark/],
    ["a,N,N\nx,1,2", /two columns are called N/],
    ["a,M\nx,1", /has no column N/],
    ["1,2\n3,4", /first row must name/],
    ["a,N\n", /no rows/],
    ["\n,,\n", /is empty/],
    ["a,N\nx,1e999", /out of range/],
  ])("refuses %j", (content, message) => expect(() => column(content)).toThrow(message));
});

describe("dates", () => {
  const days = (...dates) => timesIn(tableOf(`date;N\n${dates.map((date) => `${date};1`).join("\n")}`)).days;
  const expected = [Date.UTC(2020, 2, 4), Date.UTC(2020, 2, 13)].map((time) => time / 864e5);

  test.each([
    ["2020-03-04", "2020-03-13 00:00:00"],
    ["04/03/2020", "13/03/2020"],
    ["3/4/2020", "3/13/2020"],
    ["4.3.2020", "13.03.2020"],
    ["4 March 2020", "Mar 13, 2020"],
  ])("%s", (...dates) => expect(days(...dates)).toEqual(expected));

  test.each([
    [["03/04/2020", "03/05/2020"], /:2:1: 03\/04\/2020 is ambiguous/],
    [["13/04/2020", "04/14/2020"], /:3:1: .* month first/],
    [["2021-02-29"], /not a day/],
    [["13/04/20"], /four digits/],
  ])("refuses %j", (dates, message) => expect(() => days(...dates)).toThrow(message));
});
