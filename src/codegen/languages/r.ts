import { commaLines, indent, printStatements, tableEntries, type Syntax } from "../program/print.ts";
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
import { rSolver } from "./r-solver.ts";
import { latticesOf } from "../program/lattices.ts";

const FUNCTIONS: Readonly<Record<string, string>> = { ceil: "ceiling" };
const OF_VECTORS: Readonly<Record<string, string>> = { ...FUNCTIONS, min: "pmin", max: "pmax" };

const power = (base: string, exponent: string): string => `${base}^${exponent}`;
const assign = (target: string, value: string): string => `${target} <- ${value}`;

const SYNTAX: Syntax = {
  number: (numeral) => numeral,
  pi: "pi",
  infinity: "Inf",
  notANumber: "NA",
  call: (name, args) => `${FUNCTIONS[name] ?? name}(${args.join(", ")})`,
  power,
  choose: (condition, then, otherwise) => `(if (isTRUE(${condition})) ${then} else ${otherwise})`,
  operators: { and: "&&", or: "||", not: "!" },
  firstIndex: 1,
  element: (array, index) => `${array}[[${index}]]`,
  declare: assign,
  assign,
  loops: {
    kind: "vector",
    operations: {
      call: (name, args) => `${OF_VECTORS[name] ?? name}(${args.join(", ")})`,
      power,
      choose: (condition, then, otherwise) => `choose_each(${condition}, ${then}, ${otherwise})`,
      operators: { and: "&", or: "|", not: "!" },
    },
    range: (first, last, stride) => (stride === 1 ? `${first}:${last}` : `seq.int(${first}, ${last}, ${stride})`),
    entries: (array, indices) => `${array}[${indices}]`,
    sums: (terms, bounds) => `sums_between(${terms}, ${bounds})`,
  },
};

const IN_ORDER = `
# Values with names go by their names, and those left out come from "others". Values without names go by their order.
in_order <- function(values, wanted, others = NULL) {
  if (is.list(values)) values <- unlist(values)
  given <- names(values)
  if (is.null(given) || identical(given, wanted)) return(values)
  if (any(given == "")) stop("give names to all of the values or to none")
  unknown <- setdiff(given, wanted)
  if (length(unknown) > 0) stop("unknown name ", toString(unknown), ": the names are ", toString(wanted, width = 200))
  lacking <- setdiff(wanted, given)
  if (is.null(others) && length(lacking) > 0) stop("no value is given for ", toString(lacking, width = 200))
  ordered <- if (length(lacking) > 0) as.numeric(others) else numeric(length(wanted))
  ordered[match(given, wanted)] <- values
  setNames(ordered, wanted)
}
`;

const VECTOR_HELPERS = `
choose_each <- function(condition, yes, no) {
  ifelse(rep_len(condition & !is.na(condition), max(length(condition), length(yes), length(no))), yes, no)
}

sums_between <- function(terms, bounds) {
  rowsum(unname(terms), rep.int(seq_len(length(bounds) - 1), diff(bounds)), reorder = FALSE)[, 1]
}
`;

const SPECTRAL_RADIUS = `
# The basic reproduction number: the spectral radius of F V^-1.
R0 <- function(p) max(Mod(eigen(base::solve(matrix_V(p), matrix_F(p)), only.values = TRUE)$values))
`;

/** deSolve takes derivatives in the order of the state that it passed, whatever the names in that state say. */
const RESULTS_FOR_DESOLVE: Readonly<Record<string, string>> = {
  rhs: "list(out[as_given])",
  jacobian: "out[as_given, as_given, drop = FALSE]",
};

const TABLES: Parameters<typeof columnsCode>[2] = {
  column: (k, entries) => `column${k} <- c(${commaLines(entries)})`,
  entry: (k) => `entry${k} <- function(row) column${k}[row + 1]`,
  row: (k, entries) => `row${k} <- function(x) findInterval(x, column${k}[2:${entries.length - 1}])`,
};

function zeroResult(procedure: Procedure): string {
  const { shape } = procedure;
  if (shape.length === 0) return "0";
  const isFlat = shape.length === 1 || fillsFlatMatrix(procedure);
  return isFlat ? `numeric(${resultSize(procedure)})` : `matrix(0, ${shape.join(", ")})`;
}

function readingOfNames({ name, ofState, isInternal }: Procedure): string[] {
  if (isInternal) return [];
  return [
    ...(name in RESULTS_FOR_DESOLVE ? ["as_given <- if (is.null(names(y))) TRUE else match(names(y), states)"] : []),
    ...(ofState ? ["y <- in_order(y, states)"] : []),
    "p <- in_order(p, parameters, defaults)",
  ];
}

function tableCode(table: ConstantTable): string {
  const blocks = latticesOf(table, SYNTAX.firstIndex)?.map((block) => `c(${block.join(", ")})`);
  if (!blocks) return `c(${commaLines(tableEntries(table, SYNTAX))})`;
  return `unlist(lapply(list(${commaLines(blocks)}), function(b) {
  k <- seq_len(b[2]) - 1
  b[1] + b[3]*(k %% b[4]) + b[5]*((k %/% b[4]) %% b[6]) + b[7]*(k %/% (b[4]*b[6]))
}))`;
}

function define(procedure: Procedure): string {
  const { summary, shape, body } = procedure;
  const name = snakeCase(procedure.name);
  const table = (k: number): string => `${name}_table${k}`;
  const tables = body.tables.map((each, k) => {
    const entries = tableCode(each);
    return `${table(k)} <- ${each.holds === "numbers" ? entries : `as.integer(${entries})`}\n`;
  });
  const lines = [
    ...readingOfNames(procedure),
    `out <- ${zeroResult(procedure)}`,
    ...(body.workSize > 0 ? [`work <- numeric(${body.workSize})`] : []),
    ...printStatements(body, SYNTAX, { table, result: resultNaming(procedure, SYNTAX) }),
    ...(fillsFlatMatrix(procedure) ? [`out <- matrix(out, ${shape.join(", ")}, byrow = TRUE)`] : []),
    RESULTS_FOR_DESOLVE[name] ?? "out",
  ];
  return `${tables.join("")}# ${summary}${name === "rhs" ? " It comes in a list, as deSolve expects." : ""}
${name} <- function(${argumentsOf(procedure)}) {
${indent(lines.join("\n"))}
}`;
}

export const R: Language = {
  syntax: SYNTAX,
  comment: "#",
  hasSolver: true,
  print(program, _, header) {
    const part = partsFor(program);
    return `${header}

states <- c(${commaLines(quotedNames(program.states))})
parameters <- as.character(c(${commaLines(quotedNames(program.parameters))}))
defaults <- setNames(as.numeric(c(${commaLines(defaultsCode(program, SYNTAX))})), parameters)
${columnsCode(program, SYNTAX, TABLES)}${IN_ORDER}${program.procedures.some(({ body }) => body.isRolled) ? VECTOR_HELPERS : ""}
${program.procedures.map(define).join("\n\n")}
${part("matrixF", SPECTRAL_RADIUS)}${part("nextLandmark", rSolver(program))}`;
  },
};
