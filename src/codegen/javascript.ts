import { isZero, type Expr } from "../algebra/trees/expr.ts";
import type { Graph } from "./graph.ts";
import { statements, type Storage, type Syntax } from "./statements.ts";

export const JAVASCRIPT: Syntax = {
  number: (numeral) => numeral,
  pi: "Math.PI",
  call: (name, args) => `Math.${name}(${args.join(", ")})`,
  power: (base, exponent) => `Math.pow(${base}, ${exponent})`,
  choose: (condition, then, otherwise) => `(${condition} ? ${then} : ${otherwise})`,
  operators: { and: "&&", or: "||", not: "!", "==": "===", "!=": "!==" },
  element: (array, index) => `${array}[${index}]`,
  declare: (name, value) => `const ${name} = ${value};`,
};

/** V8 does not optimise a function of more than 60 kB of bytecode, which is about this much source. */
const LONGEST_FUNCTION = 30_000;
const LONGEST_PART = 8_000;

export const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");
export const block = (lines: readonly string[]): string => `{\n${indent(lines.join("\n"))}\n}`;

/** Which entries of `out` a function writes. */
export interface Layout extends Pick<Storage, "given"> {
  /** The entry for each value. By default they follow each other from 0. */
  readonly positions?: readonly number[];
  /** The number of entries to set to zero first. */
  readonly cleared?: number;
}

/** The source of a function `(t, y, p, out)` that writes the values of references. Long code is split into parts. */
export function functionSource(graph: Graph, references: readonly Expr[], layout: Layout = {}): string {
  const { given, positions, cleared } = layout;
  const write = (values: string[]): string[] => [
    ...(cleared ? [`out.fill(0, 0, ${cleared});`] : []),
    ...values.flatMap((value, i) =>
      cleared && isZero(references[i]) ? [] : `out[${positions?.[i] ?? i}] = ${value};`,
    ),
  ];
  const arrow = (lines: string[]): string => `(t, y, p, out) => ${block(lines)}`;
  const local = statements(graph, references, JAVASCRIPT, { given });
  const whole = arrow([...local.lines, ...write(local.values)]);
  if (whole.length <= LONGEST_FUNCTION) return whole;

  const { lines, values } = statements(graph, references, JAVASCRIPT, { given, scratch: "shared" });
  const parts: string[][] = [];
  let length = Infinity;
  for (const line of [...lines, ...write(values)]) {
    if (length > LONGEST_PART) [length, parts[parts.length]] = [0, []];
    parts.at(-1)!.push(line);
    length += line.length;
  }
  return `(() => ${block([
    `const shared = new Float64Array(${lines.length});`,
    ...parts.map((part, i) => `const part${i} = ${arrow(part)};`),
    `return ${arrow(parts.map((_, i) => `part${i}(t, y, p, out);`))};`,
  ])})()`;
}

/** The value of a generated JavaScript expression. */
export function instantiate<T>(source: string): T {
  return new Function(`"use strict"; return ${source};`)() as T;
}
