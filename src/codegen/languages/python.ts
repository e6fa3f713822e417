import { lookupNamed } from "../time/lookups.ts";
import { commaLines, printStatements, tableEntries, type Syntax } from "../program/print.ts";
import { type ConstantTable, resultSize, type Procedure } from "../program/program.ts";
import {
  argumentsOf,
  columnsCode,
  defaultsCode,
  fillsFlatMatrix,
  partsFor,
  quotedNames,
  resultNaming,
  snakeCase,
  type Language,
} from "./language.ts";
import { pythonSolver } from "./python-solver.ts";
import { latticesOf } from "../program/lattices.ts";

const BUILT_IN = new Set(["abs", "min", "max"]);
const OF_VECTORS: Readonly<Record<string, string>> = { min: "minimum", max: "maximum" };

const power = (base: string, exponent: string): string => `${base} ** ${exponent}`;
const assign = (target: string, value: string): string => `${target} = ${value}`;
const element = (array: string, index: string): string => `${array}[${index}]`;

const SYNTAX: Syntax = {
  number: (numeral) => (/^\d+$/.test(numeral) ? `${numeral}.0` : numeral),
  pi: "np.pi",
  infinity: "np.inf",
  notANumber: "np.nan",
  call: (name, args) => `${BUILT_IN.has(name) || lookupNamed(name) ? "" : "np."}${name}(${args.join(", ")})`,
  power,
  choose: (condition, then, otherwise) => `(${then} if ${condition} else ${otherwise})`,
  operators: { and: "and", or: "or", not: "not " },
  firstIndex: 0,
  element,
  declare: assign,
  assign,
  loops: {
    kind: "vector",
    operations: {
      call: (name, args) => `${lookupNamed(name) ? "" : "np."}${OF_VECTORS[name] ?? name}(${args.join(", ")})`,
      power,
      choose: (condition, then, otherwise) => `np.where(${condition}, ${then}, ${otherwise})`,
      operators: { and: "&", or: "|", not: "np.logical_not" },
    },
    range: (first, last, stride) => `${first}:${last + 1}${stride === 1 ? "" : `:${stride}`}`,
    entries: element,
    sums: (terms, bounds) => `np.add.reduceat(${terms}, ${bounds}[:-1])`,
  },
};

const SPECTRAL_RADIUS = `

def R0(p):
    """The basic reproduction number: the spectral radius of F V^-1."""
    return max(abs(np.linalg.eigvals(np.linalg.solve(matrix_V(p), matrix_F(p)))))
`;

const TABLES: Parameters<typeof columnsCode>[2] = {
  column: (k, entries) => `column${k} = np.array([${commaLines(entries)}])`,
  entry: (k) => `entry${k} = lambda row: column${k}[np.int_(row)]`,
  row: (k) => `row${k} = lambda x: np.searchsorted(column${k}[1:-1], x, "right")`,
};

function zeroResult(procedure: Procedure): string {
  const { shape } = procedure;
  if (shape.length === 0) return "0.0";
  const isFlat = shape.length === 1 || fillsFlatMatrix(procedure);
  return isFlat ? `np.zeros(${resultSize(procedure)})` : `np.zeros((${shape.join(", ")}))`;
}

function tableCode(table: ConstantTable): string {
  const blocks = latticesOf(table, SYNTAX.firstIndex)?.map((block) => `(${block.join(", ")})`);
  if (!blocks) return `np.array([${commaLines(tableEntries(table, SYNTAX))}])`;
  return `np.concatenate([first + s1*(k % n1) + s2*(k//n1 % n2) + s3*(k//(n1*n2))
  for first, count, s1, n1, s2, n2, s3 in [${commaLines(blocks)}] for k in [np.arange(count)]])`;
}

function define(procedure: Procedure): string {
  const { summary, ofState, shape, body } = procedure;
  const name = snakeCase(procedure.name);
  const table = (k: number): string => `_${name}_table${k}`;
  const tables = body.tables.map((each, k) => `${table(k)} = ${tableCode(each)}\n`);
  const lines = [
    `"""${summary}"""`,
    `${ofState ? "t, y, p = np.float64(t), np.asarray(y, float), " : "p = "}np.asarray(p, float)`,
    `out = ${zeroResult(procedure)}`,
    ...(body.workSize > 0 ? [`work = np.empty(${body.workSize})`] : []),
    ...printStatements(body, SYNTAX, { table, result: resultNaming(procedure, SYNTAX) }),
    fillsFlatMatrix(procedure) ? `return out.reshape(${shape.join(", ")})` : "return out",
  ];
  // A shared value is computed even where the branch that needs it is not taken, so it must not raise or warn.
  return `${tables.join("")}
@np.errstate(all="ignore")
def ${name}(${argumentsOf(procedure)}):
    ${lines.join("\n    ")}`;
}

export const PYTHON: Language = {
  syntax: SYNTAX,
  comment: "#",
  hasSolver: true,
  print(program, _, header) {
    const part = partsFor(program);
    return `${header}
import numpy as np

states = [${commaLines(quotedNames(program.states))}]
parameters = [${commaLines(quotedNames(program.parameters))}]
defaults = np.array([${commaLines(defaultsCode(program, SYNTAX))}])
${columnsCode(program, SYNTAX, TABLES)}
${program.procedures.map(define).join("\n\n")}
${part("matrixF", SPECTRAL_RADIUS)}${part("nextLandmark", pythonSolver(program))}`;
  },
};
