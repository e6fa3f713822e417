import { commaLines, indent, printStatements, tableEntries, type Syntax } from "../program/print.ts";
import { type ConstantTable, resultSize, type Procedure } from "../program/program.ts";
import { columnsCode, defaultsCode, procedureNamed, quotedNames, snakeCase, type Language } from "./language.ts";
import { latticesOf } from "../program/lattices.ts";

const FUNCTIONS: Readonly<Record<string, string>> = { abs: "fabs", min: "fmin", max: "fmax" };
/** Doubles that a function may keep on the stack. */
const MOST_ON_STACK = 50_000;

const SYNTAX: Syntax = {
  number: (numeral) => (/^\d+$/.test(numeral) ? `${numeral}.0` : numeral),
  pi: `${Math.PI}`,
  infinity: "INFINITY",
  notANumber: "NAN",
  call: (name, args) => `${FUNCTIONS[name] ?? name}(${args.join(", ")})`,
  power: (base, exponent) => `pow(${base}, ${exponent})`,
  choose: (condition, then, otherwise) => `(${condition} ? ${then} : ${otherwise})`,
  operators: { and: "&&", or: "||", not: "!" },
  firstIndex: 0,
  element: (array, index) => `${array}[${index}]`,
  declare: (name, value) => `const double ${name} = ${value};`,
  assign: (target, value) => `${target} = ${value};`,
  loops: { kind: "counted", integer: "int", real: "double" },
};

const TABLES: Parameters<typeof columnsCode>[2] = {
  column: (k, entries) => `static const double column${k}[] = {${commaLines(entries)}};`,
  entry: (k) => `static double entry${k}(double row) { return column${k}[(int)row]; }`,
  row: (k, entries) => `static double row${k}(double x) {
  int low = 0, high = ${entries.length - 2};
  while (low < high) {
    const int middle = (low + high + 1) / 2;
    if (column${k}[middle] <= x) low = middle;
    else high = middle - 1;
  }
  return low;
}`,
};

function workDeclaration(size: number): string[] {
  if (size === 0) return [];
  if (size <= MOST_ON_STACK) return [`double work[${size}];`];
  return [
    `static double work[${size}]; // Too large for the stack, so only one thread at a time may call this function.`,
  ];
}

/** A regular table is filled at the first call. Two threads that do so at once write the same numbers. */
function tableCode(table: ConstantTable, name: string): string {
  const blocks = latticesOf(table, SYNTAX.firstIndex)?.map((block) => `{${block.join(", ")}}`);
  const type = table.holds === "numbers" ? "double" : "int";
  if (!blocks) return `static const ${type} ${name}[] = {${commaLines(tableEntries(table, SYNTAX))}};`;
  return `static int ${name}[${table.values.length}], ${name}_is_filled;
if (!${name}_is_filled) {
  static const int b[][7] = {${commaLines(blocks)}};
  for (int i = 0, at = 0; i < ${blocks.length}; i++)
    for (int k = 0; k < b[i][1]; k++)
      ${name}[at++] = b[i][0] + b[i][2]*(k % b[i][3]) + b[i][4]*(k/b[i][3] % b[i][5]) + b[i][6]*(k/(b[i][3]*b[i][5]));
  ${name}_is_filled = 1;
}`;
}

function define(procedure: Procedure, prefix: string): string {
  const { name, summary, ofState, shape, body, isSparse } = procedure;
  const start = `${prefix}_${snakeCase(name)}(${ofState ? "double t, const double *y, " : ""}const double *p`;
  const tables = body.tables.map((table, k) => tableCode(table, `table${k}`));
  const opening = [...tables, ...workDeclaration(body.workSize), `${ofState ? "(void)t, (void)y, " : ""}(void)p;`];
  const braced = (lines: string[]): string => `{\n${indent([...opening, ...lines].join("\n"))}\n}`;
  if (shape.length === 0) {
    const lines = printStatements(body, SYNTAX, { result: () => "out" });
    return `// ${summary}\ndouble ${start}) ${braced(["double out = 0;", ...lines, "return out;"])}`;
  }
  const clear = isSparse ? [`for (int i = 0; i < ${resultSize(procedure)}; i++) out[i] = 0;`] : [];
  const layout = `It writes ${shape.join(" by ")} values${shape.length > 1 ? ", row by row" : ""}.`;
  return `// ${summary} ${layout}\nvoid ${start}, double *out) ${braced([...clear, ...printStatements(body, SYNTAX)])}`;
}

/** By Gelfand's formula: the spectral radius is the limit of the k-th root of the norm of K^k. */
const spectralRadius = (name: string, m: number): string => `
// The basic reproduction number: the spectral radius of K = V^-1 F, from the size of K to the power 2^60.
double ${name}_R0(const double *p) {
  enum { m = ${m} };
  double K[m * m], W[m * m], logarithm = 0, weight = 1;
  ${name}_matrix_F(p, K);
  ${name}_matrix_V(p, W);
  for (int k = 0; k < m; k++) {
    int best = k;
    for (int i = k; i < m; i++) if (fabs(W[i * m + k]) > fabs(W[best * m + k])) best = i;
    const double pivot = W[best * m + k];
    for (int j = 0; j < m; j++) {
      const double w = W[best * m + j], f = K[best * m + j];
      W[best * m + j] = W[k * m + j], K[best * m + j] = K[k * m + j];
      W[k * m + j] = w / pivot, K[k * m + j] = f / pivot;
    }
    for (int i = 0; i < m; i++) {
      const double factor = i == k ? 0 : W[i * m + k];
      for (int j = 0; j < m; j++) W[i * m + j] -= factor * W[k * m + j], K[i * m + j] -= factor * K[k * m + j];
    }
  }
  for (int round = 0; round < 60; round++, weight /= 2) {
    double size = 0;
    for (int i = 0; i < m * m; i++) size += fabs(K[i]);
    if (size == 0) return 0;
    logarithm += weight * log(size);
    for (int i = 0; i < m * m; i++) W[i] = K[i] / size, K[i] = 0;
    for (int i = 0; i < m * m; i++) for (int k = 0; k < m; k++) K[i] += W[i - i % m + k] * W[k * m + i % m];
  }
  return exp(logarithm);
}`;

export const C: Language = {
  syntax: SYNTAX,
  comment: "//",
  hasSolver: false,
  print(program, name, header) {
    const { states, parameters, procedures } = program;
    const F = procedureNamed(program, "matrixF");
    // C has no empty array, so each list has an end mark.
    return `${header}
#include <math.h>

enum { ${name}_state_count = ${states.length}, ${name}_parameter_count = ${parameters.length} };
const char *const ${name}_states[] = {${commaLines([...quotedNames(states), "0"])}};
const char *const ${name}_parameters[] = {${commaLines([...quotedNames(parameters), "0"])}};
const double ${name}_defaults[] = {${commaLines(defaultsCode(program, SYNTAX)) || "0"}};
${columnsCode(program, SYNTAX, TABLES)}
${procedures.map((procedure) => define(procedure, name)).join("\n\n")}
${F ? spectralRadius(name, F.shape[0]) : ""}`;
  },
};
