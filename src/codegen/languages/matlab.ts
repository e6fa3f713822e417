import { commaLines, indent, printStatements, tableEntries, type Syntax } from "../program/print.ts";
import { type ConstantTable, resultSize, type Procedure, type Program } from "../program/program.ts";
import {
  argumentsOf,
  columnsCode,
  defaultsCode,
  fillsFlatMatrix,
  partsFor,
  procedureNamed,
  quotedNames,
  resultNaming,
  type Language,
} from "./language.ts";
import { matlabSolver } from "./matlab-solver.ts";
import { latticesOf } from "../program/lattices.ts";

/** Names that the file's own function would hide. */
export const MATLAB_NAMES: ReadonlySet<string> = new Set(
  `break case catch classdef continue else elseif end for function global if otherwise parfor persistent return spmd
  switch try while do until endif abs all any ceil choose compound cos eig exp expm1 floor jacobian log max min numel ode45
  odeset pi R0 reshape rhs sin solve sqrt stops sum tanh unique zeros`.split(/\s+/),
);

const call = (name: string, args: string[]): string => `${name}(${args.join(", ")})`;
const assign = (target: string, value: string): string => `${target} = ${value};`;
const element = (array: string, index: string): string => `${array}(${index})`;

const SYNTAX: Syntax = {
  number: (numeral) => numeral,
  pi: "pi",
  infinity: "Inf",
  notANumber: "NaN",
  call,
  power: (base, exponent) => `${base}^${exponent}`,
  choose: (...args) => call("choose", args),
  operators: { and: "&&", or: "||", not: "~", "!=": "~=" },
  firstIndex: 1,
  element,
  declare: assign,
  assign,
  loops: {
    kind: "vector",
    operations: {
      call,
      power: (base, exponent) => `${base} .^ ${exponent}`,
      choose: (...args) => call("chooseEach", args),
      operators: { and: "&", or: "|", not: "~", "!=": "~=", "*": ".*", "/": "./" },
    },
    range: (first, last, stride) => (stride === 1 ? `${first}:${last}` : `${first}:${stride}:${last}`),
    entries: element,
    sums: (terms, bounds) => `sumsBetween(${terms}, ${bounds})`,
  },
};

const SPECTRAL_RADIUS = `
function out = R0(p)
  % The basic reproduction number: the spectral radius of F V^-1.
  out = max(abs(eig(matrixF(p) / matrixV(p))));
end
`;

/** By their names. A file holds those that its functions call. */
const HELPERS = {
  choose: `
function out = choose(condition, yes, no)
  if condition, out = yes; else, out = no; end
end
`,
  chooseEach: `
function out = chooseEach(condition, yes, no)
  blank = zeros(size(condition + yes + no));
  taken = condition & ~blank;
  yes = yes + blank;
  out = no + blank;
  out(taken) = yes(taken);
end
`,
  sumsBetween: `
function out = sumsBetween(terms, bounds)
  starts = zeros(bounds(end), 1);
  starts(bounds(1:end - 1) + 1) = 1;
  out = accumarray(cumsum(starts), terms);
end
`,
};

const continued = (items: readonly string[]): string => commaLines(items, " ...");
const column = (items: readonly string[]): string => `[${continued(items)}]'`;

const TABLES: Parameters<typeof columnsCode>[2] = {
  column: (k, entries) => `
function out = column${k}()
  persistent entries
  if isempty(entries), entries = ${column(entries)}; end
  out = entries;
end`,
  entry: (k) => `
function out = entry${k}(row)
  entries = column${k}();
  out = entries(row + 1);
end`,
  row: (k) => `
function out = row${k}(x)
  times = column${k}();
  out = sum(x >= times(2:end - 1)', 2);
end`,
};

function tableCode(table: ConstantTable): string {
  const blocks = latticesOf(table, SYNTAX.firstIndex)?.map((block) => `[${block.join(" ")}]`);
  if (!blocks) return column(tableEntries(table, SYNTAX));
  const k = "(0:b(2) - 1)";
  const entries = `b(1) + b(3)*mod(${k}, b(4)) + b(5)*mod(floor(${k}/b(4)), b(6)) + b(7)*floor(${k}/(b(4)*b(6)))`;
  return `transpose(cell2mat(cellfun(@(b) ${entries}, ...\n    {${commaLines(blocks, " ...")}}, 'UniformOutput', false)))`;
}

/** Loops work on columns, and their tables are made at the first call. */
function preparationOfLoops({ ofState, body }: Procedure): string[] {
  if (!body.isRolled) return [];
  const columns = [...(ofState ? ["y = y(:);"] : []), "p = p(:);", `work = zeros(${body.workSize}, 1);`];
  if (body.tables.length === 0) return columns;
  return [
    `persistent ${body.tables.map((_, k) => `table${k}`).join(" ")}`,
    "if isempty(table0)",
    ...body.tables.map((table, k) => `  table${k} = ${tableCode(table)};`),
    "end",
    ...columns,
  ];
}

function define(procedure: Procedure): string {
  const { name, summary, shape, body } = procedure;
  const [rows = 1, columns = 1] = shape;
  const isFlat = fillsFlatMatrix(procedure);
  const lines = [
    `% ${summary}`,
    ...preparationOfLoops(procedure),
    isFlat ? `out = zeros(${resultSize(procedure)}, 1);` : `out = zeros(${rows}, ${columns});`,
    ...printStatements(body, SYNTAX, { result: resultNaming(procedure, SYNTAX) }),
    ...(isFlat ? [`out = reshape(out, ${columns}, ${rows}).';`] : []),
  ];
  return `function out = ${name}(${argumentsOf(procedure)})\n${indent(lines.join("\n"))}\nend`;
}

function publicNames(program: Program): string[] {
  return [
    ...program.procedures.flatMap(({ name, isInternal }) => (isInternal ? [] : name)),
    ...(procedureNamed(program, "matrixF") ? ["R0"] : []),
    ...(procedureNamed(program, "nextLandmark") ? ["solve"] : []),
  ];
}

export const MATLAB: Language = {
  syntax: SYNTAX,
  comment: "%",
  hasSolver: true,
  print(program, name, header) {
    const part = partsFor(program);
    const functions = program.procedures.map(define).join("\n\n");
    const helpers = Object.entries(HELPERS).flatMap(([helper, text]) => (functions.includes(`${helper}(`) ? text : []));
    const handles = publicNames(program).map((each) => `  out.${each} = @${each};`);
    // A file shows only its first function, so that one returns the others.
    return `function out = ${name}()
${header}
  out.states = {${continued(quotedNames(program.states, "'"))}};
  out.parameters = {${continued(quotedNames(program.parameters, "'"))}};
  out.defaults = defaultValues();
${handles.join("\n")}
end

function out = defaultValues()
  out = ${column(defaultsCode(program, SYNTAX))};
end

${functions}
${part("matrixF", SPECTRAL_RADIUS)}${helpers.join("")}${columnsCode(program, SYNTAX, TABLES)}${part("nextLandmark", matlabSolver(program))}`;
  },
};
