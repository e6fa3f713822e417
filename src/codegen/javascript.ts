import type { Expr } from "../algebra/trees/expr.ts";
import type { Graph } from "./graph.ts";
import { bodyOf, type Given, type Placement } from "./program/build.ts";
import { commaLines, indent, numberCode, printStatements, tableEntries, type Syntax } from "./program/print.ts";
import { type ConstantTable, resultSize, type Body, type Procedure } from "./program/program.ts";
import { lookupNamed, type TableColumn } from "./time/lookups.ts";
import { columnsRead, refuseDelayedValues } from "./time/reads.ts";
import { latticesOf } from "./program/lattices.ts";

export const JAVASCRIPT: Syntax = {
  number: (numeral) => numeral,
  pi: "Math.PI",
  infinity: "Infinity",
  notANumber: "NaN",
  call(name, args) {
    if (name === "past") return `past.value(${args.join(", ")}, t)`;
    return `${lookupNamed(name) ? "" : "Math."}${name}(${args.join(", ")})`;
  },
  power: (base, exponent) => `Math.pow(${base}, ${exponent})`,
  choose: (condition, then, otherwise) => `(${condition} ? ${then} : ${otherwise})`,
  operators: { and: "&&", or: "||", not: "!", "==": "===", "!=": "!==" },
  firstIndex: 0,
  element: (array, index) => `${array}[${index}]`,
  declare: (name, value) => `const ${name} = ${value};`,
  assign: (target, value) => `${target} = ${value};`,
  loops: { kind: "counted", integer: "let", real: "let", sumsAtOnce: 4 },
};

/** What does not roll into loops is split into functions of about this many characters, which V8 optimises soon. */
const LONGEST_PART = 8_000;

export const block = (lines: readonly string[]): string => `{\n${indent(lines.join("\n"))}\n}`;

/** The source of an object, from the source of each field. */
export function objectSource(fields: Record<string, string | number | undefined>): string {
  return block(Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value},`)));
}

function lookupLines(k: number, column: TableColumn, kinds: ReadonlySet<string>): string[] {
  const search = [
    `let low = 0, high = ${column.length - 2};`,
    `while (low < high) ${block([
      "const middle = (low + high + 1) >> 1;",
      `if (column${k}[middle] <= x) low = middle;`,
      "else high = middle - 1;",
    ])}`,
    "return low;",
  ];
  return [
    `const column${k} = new Float64Array([${commaLines(column.map((x) => numberCode(x, JAVASCRIPT)))}]);`,
    ...(kinds.has("entry") ? [`const entry${k} = (row) => column${k}[row];`] : []),
    ...(kinds.has("row") ? [`const row${k} = (x) => ${block(search)};`] : []),
  ];
}

/** The source of a function, with the tables that its references read. */
export function withTables(graph: Graph, references: readonly Expr[], source: string, given?: Given): string {
  const lines = [...columnsRead(graph, references, given)].flatMap(([k, kinds]) =>
    lookupLines(k, graph.columns[k], kinds),
  );
  return lines.length > 0 ? `(() => ${block([...lines, `return ${source};`])})()` : source;
}

function inParts(lines: readonly string[]): string[][] {
  const parts: string[][] = [[]];
  let length = 0;
  for (const line of lines) {
    if (length > LONGEST_PART) {
      parts.push([]);
      length = 0;
    }
    parts.at(-1)!.push(line);
    length += line.length;
  }
  return parts;
}

function tableCode(table: ConstantTable): string {
  const blocks = latticesOf(table, 0)?.map((block) => `[${block.join(", ")}]`);
  if (!blocks) return `[${commaLines(tableEntries(table, JAVASCRIPT))}]`;
  return `[${commaLines(blocks)}].flatMap(([first, length, s1, n1, s2, n2, s3]) =>
  Array.from({ length }, (_, k) => first + s1*(k % n1) + s2*(Math.floor(k/n1) % n2) + s3*Math.floor(k/(n1*n2))))`;
}

/** The source of a function around a body. `wrap` makes the function from the lines that run the body. */
function sourceAround(body: Body, inputs: string, wrap: (lines: string[]) => string): string {
  const lines = printStatements(body, JAVASCRIPT);
  if (!body.isRolled) return wrap(lines);
  const data = body.tables.map((table, k) => {
    const type = table.holds === "numbers" ? "Float64Array" : "Int32Array";
    return `const table${k} = new ${type}(${tableCode(table)});`;
  });
  const parts = inParts(lines);
  const isSplit = parts.length > 1;
  return `(() => ${block([
    ...data,
    `const work = new Float64Array(${body.workSize});`,
    ...(isSplit ? parts.map((part, k) => `const part${k} = (${inputs}) => ${block(part)};`) : []),
    `return ${wrap(isSplit ? parts.map((_, k) => `part${k}(${inputs});`) : lines)};`,
  ])})()`;
}

const writingSource = (body: Body, first: readonly string[]): string =>
  sourceAround(body, "t, y, p, out", (lines) => `(t, y, p, out) => ${block([...first, ...lines])}`);

/** The source of a function `(t, y, p, out)` that writes the values of references, by their `body` if that is made. */
export function functionSource(
  graph: Graph,
  references: readonly Expr[],
  placement: Placement = {},
  body?: Body,
): string {
  refuseDelayedValues(graph, references);
  const source = writingSource(body ?? bodyOf(graph, references, placement), []);
  return withTables(graph, references, source, placement.given);
}

/** The same as a function of `t` alone, for a place where `y`, `p` and `out` are declared. */
export function boundSource(graph: Graph, references: readonly Expr[], body: Body, given: Given): string {
  const source = sourceAround(body, "t", (lines) => `(t) => ${block(lines)}`);
  return withTables(graph, references, source, given);
}

/** The source of a procedure. One of the state writes to `out`, and one of the parameters alone returns its result. */
export function procedureSource(procedure: Procedure): string {
  const { body, ofState, shape, isSparse } = procedure;
  const size = resultSize(procedure);
  if (ofState) return writingSource(body, isSparse ? [`out.fill(0, 0, ${size});`] : []);
  const [first, last] =
    shape.length === 0
      ? ["const out = [0];", "return out[0];"]
      : [`const out = new Float64Array(${size});`, "return out;"];
  return sourceAround(body, "p, out", (lines) => `(p) => ${block([first, ...lines, last])}`);
}

/** The value of a generated JavaScript expression. */
export function instantiate<T>(source: string): T {
  return new Function(`"use strict"; return ${source};`)() as T;
}
