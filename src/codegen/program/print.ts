import type { Condition, Expr, Relation } from "../../algebra/trees/expr.ts";
import type {
  Body,
  Index,
  LoopOperand,
  Progression,
  ArraySlot,
  Instruction,
  ConstantTable,
  CodeFormula,
} from "./program.ts";

/** How a language writes operations. */
export interface Operations {
  /** `min` and `max` get two arguments. */
  readonly call: (name: string, args: string[]) => string;
  /** Both arguments come bracketed where they need it, and the result binds tighter than a product. */
  readonly power: (base: string, exponent: string) => string;
  readonly choose: (condition: string, then: string, otherwise: string) => string;
  readonly operators: Readonly<Record<"and" | "or" | "not", string> & Partial<Record<Relation | "*" | "/", string>>>;
}

/** Loops with a counter, for a compiled language. Both are written as in C. */
interface CountedLoops {
  readonly kind: "counted";
  /** The words that declare a whole number and a real number that change. */
  readonly integer: string;
  readonly real: string;
  /** Sums of one length are added up this many at a time, so that no addition waits for the one before it. */
  readonly sumsAtOnce?: number;
}

/** Loops as operations on whole vectors, for an interpreted language. */
interface VectorLoops {
  readonly kind: "vector";
  /** Entry by entry, where any operand may be a single number. */
  readonly operations: Operations;
  /** The indices from `first` to `last`, which are the language's own. */
  readonly range: (first: number, last: number, stride: number) => string;
  readonly entries: (array: string, indices: string) => string;
  /** The vector of the sums of `terms` between each two of the `bounds`, which count from 0. */
  readonly sums: (terms: string, bounds: string) => string;
}

/** How a language writes statements. */
export interface Syntax extends Operations {
  /** From JavaScript's spelling of a finite number that is not negative. */
  readonly number: (numeral: string) => string;
  readonly pi: string;
  readonly infinity: string;
  readonly notANumber: string;
  readonly firstIndex: 0 | 1;
  /** The index is the language's own, and for a matrix it is the row and the column. */
  readonly element: (array: string, index: string) => string;
  readonly declare: (name: string, value: string) => string;
  readonly assign: (target: string, value: string) => string;
  readonly loops: CountedLoops | VectorLoops;
}

interface Code {
  readonly text: string;
  readonly binds: number;
}

const [SUM, PRODUCT, ATOM] = [1, 2, 3];

const atom = (text: string): Code => ({ text, binds: ATOM });
const bracket = (code: Code, least: number): string => (code.binds < least ? `(${code.text})` : code.text);

export function numberCode(value: number, syntax: Syntax): string {
  if (Number.isNaN(value)) return syntax.notANumber;
  const size = Number.isFinite(value) ? syntax.number(`${Math.abs(value)}`) : syntax.infinity;
  return value < 0 ? `-${size}` : size;
}

/** The code of a shape, with the holes filled from left to right. */
function shapeCode(shape: Expr, holes: readonly string[], pi: string, operations: Operations): string {
  const { operators } = operations;
  let filled = 0;
  const condition = (c: Condition): string => {
    if (c.kind === "comparison")
      return `${code(c.left).text} ${operators[c.relation] ?? c.relation} ${code(c.right).text}`;
    if (c.kind === "not") return `${operators.not}(${condition(c.operand)})`;
    return c.parts.map((part) => `(${condition(part)})`).join(` ${operators[c.kind]} `);
  };
  // Halving keeps the brackets of a long list within what parsers take.
  const extreme = (name: string, args: readonly Code[]): Code => {
    if (args.length === 1) return args[0];
    const half = Math.ceil(args.length / 2);
    return atom(operations.call(name, [extreme(name, args.slice(0, half)).text, extreme(name, args.slice(half)).text]));
  };
  const laterTerm = (term: Expr): string =>
    term.kind === "negation" ? ` - ${bracket(code(term.operand), PRODUCT)}` : ` + ${bracket(code(term), PRODUCT)}`;
  const code = (x: Expr): Code => {
    switch (x.kind) {
      case "symbol":
        return atom(holes[filled++]);
      case "negation":
        return { text: `-${bracket(code(x.operand), PRODUCT)}`, binds: SUM };
      case "sum":
        return { text: code(x.terms[0]).text + x.terms.slice(1).map(laterTerm).join(""), binds: SUM };
      case "product": {
        const factors = x.factors.map((factor, k) => bracket(code(factor), k === 0 ? PRODUCT : ATOM));
        return { text: factors.join(` ${operators["*"] ?? "*"} `), binds: PRODUCT };
      }
      case "quotient": {
        const [above, below] = [bracket(code(x.numerator), PRODUCT), bracket(code(x.denominator), ATOM)];
        return { text: `${above} ${operators["/"] ?? "/"} ${below}`, binds: PRODUCT };
      }
      case "power":
        return { text: operations.power(bracket(code(x.base), ATOM), bracket(code(x.exponent), ATOM)), binds: PRODUCT };
      case "call": {
        if (x.name === "pi") return atom(pi);
        if (x.name === "min" || x.name === "max") return extreme(x.name, x.args.map(code));
        const args = x.args.map((arg) => code(arg).text);
        return atom(operations.call(x.name, args));
      }
      case "if":
        return atom(operations.choose(condition(x.condition), code(x.then).text, code(x.otherwise).text));
      default:
        throw new RangeError(`a shape holds no ${x.kind}`);
    }
  };
  return code(shape).text;
}

/** The names that the code around a body gives to its data. */
export interface Naming {
  /** By the table's place in the body's list. */
  readonly table?: (place: number) => string;
  /** The code of an entry of the result, where that is no flat array. */
  readonly result?: (index: number) => string;
}

/** The passes of a loop: the name of its counter, and their number. */
interface Passes {
  readonly counter: string;
  readonly count: number;
  /** The pass that is meant is this many after the counter's. */
  readonly ahead?: number;
}

const NO_LOOP: Passes = { counter: "", count: 1 };

const PARTS_OF_A_ROW = [1, 2, 3, 4];

/** Whether each value comes again after `period` places, greater by `rise`. */
const repeatsAfter = (values: readonly number[], period: number, rise = 0): boolean =>
  values.every((x, k) => k < period || x === values[k - period] + rise);

function progressionCode({ first, stride }: Progression, counter: string): string {
  const steps = stride === 1 ? counter : `${stride} * ${counter}`;
  return first === 0 ? steps : `${first} + ${steps}`;
}

/** Spells the statements of one body. */
export class Printer {
  private readonly syntax: Syntax;
  private readonly tables: readonly ConstantTable[];
  private readonly naming: Naming;

  constructor(syntax: Syntax, tables: readonly ConstantTable[] = [], naming: Naming = {}) {
    this.syntax = syntax;
    this.tables = tables;
    this.naming = naming;
  }

  value({ shape, operands }: CodeFormula, passes = NO_LOOP): string {
    const { syntax } = this;
    const operations = passes !== NO_LOOP && syntax.loops.kind === "vector" ? syntax.loops.operations : syntax;
    const holes = operands.map((operand) => this.operand(operand, passes));
    return shapeCode(shape, holes, syntax.pi, operations);
  }

  statement(statement: Instruction): string {
    const { declare, assign, loops } = this.syntax;
    if (statement.kind === "variable") return declare(statement.name, this.value(statement.value));
    if (statement.kind === "store") return assign(this.slot(statement.target, NO_LOOP), this.value(statement.value));
    const count = statement.kind === "loop" ? statement.count : statement.bounds.values.length - 1;
    const outer = { counter: "i", count };
    const target = this.slot(statement.target, outer);
    const head = loops.kind === "counted" ? `for (${loops.integer} i = 0; i < ${count}; i++) ` : "";
    if (statement.kind === "loop") return head + assign(target, this.value(statement.value, outer));

    const interleaved = loops.kind === "counted" && this.interleavedSums(statement, loops);
    if (interleaved) return interleaved;
    const bounds = this.tableName(statement.bounds);
    const term = this.value(statement.value, { counter: "k", count: statement.bounds.values[count] });
    if (loops.kind === "vector") return assign(target, loops.sums(term, bounds));
    return [
      `${head}{`,
      `  ${loops.real} sum = 0;`,
      `  for (${loops.integer} k = ${bounds}[i], end = ${bounds}[i + 1]; k < end; k++) sum += ${term};`,
      `  ${assign(target, "sum")}`,
      "}",
    ].join("\n");
  }

  /** The code of sums in rows of one length, as of a full contact matrix. Each keeps its order of terms. */
  private interleavedSums(
    { bounds, target, value }: Extract<Instruction, { kind: "sums" }>,
    { integer, real, sumsAtOnce }: CountedLoops,
  ): string | undefined {
    const count = bounds.values.length - 1;
    const table = this.tableName(bounds);
    // A long sum comes in parts, so a row of the matrix may be several sums.
    const parts = PARTS_OF_A_ROW.find((n) => count % n === 0 && repeatsAfter(bounds.values, n, bounds.values[n]));
    if (!sumsAtOnce || !parts || count < sumsAtOnce * parts) return undefined;
    const length = bounds.values[parts];
    const loop = (first: number, end: number, width: number): string => {
      const each = (code: (lane: number) => string): string[] => Array.from({ length: width }, (_, lane) => code(lane));
      const read = (lane: number): string[] =>
        value.operands.map((operand) => this.operand(operand, { counter: "k", count, ahead: lane * length }));
      const [own, next] = [read(0), read(1)];
      const isShared = own.map((code, hole) => typeof value.operands[hole] === "object" && code === next[hole]);
      const term = (lane: number): string => {
        const holes = read(lane).map((code, hole) => (isShared[hole] ? `shared${hole}` : code));
        return shapeCode(value.shape, holes, this.syntax.pi, this.syntax);
      };
      const slot = (lane: number): string => this.slot(target, { counter: "i", count, ahead: lane * parts });
      return [
        `for (${integer} j = ${first}; j < ${end}; j += ${width * parts}) for (${integer} i = j; i < j + ${parts}; i++) {`,
        `  ${real} ${each((lane) => `sum${lane} = 0`).join(", ")};`,
        `  for (${integer} k = ${table}[i], end = ${table}[i + 1]; k < end; k++) {`,
        ...own.flatMap((code, hole) => (isShared[hole] ? `    ${this.syntax.declare(`shared${hole}`, code)}` : [])),
        ...each((lane) => `    sum${lane} += ${term(lane)};`),
        "  }",
        ...each((lane) => `  ${this.syntax.assign(slot(lane), `sum${lane}`)}`),
        "}",
      ].join("\n");
    };
    const rest = count % (sumsAtOnce * parts);
    return [loop(0, count - rest, sumsAtOnce), ...(rest > 0 ? [loop(count - rest, count, rest / parts)] : [])].join(
      "\n",
    );
  }

  private tableName(table: ConstantTable): string {
    const place = this.tables.indexOf(table);
    return this.naming.table?.(place) ?? `table${place}`;
  }

  private operand(operand: LoopOperand, passes: Passes): string {
    if (typeof operand === "string") return operand;
    if (typeof operand === "number") return numberCode(operand, this.syntax);
    return "array" in operand ? this.slot(operand, passes) : this.sequence(operand, passes);
  }

  private slot({ array, index }: ArraySlot, passes: Passes): string {
    const { element, firstIndex, loops } = this.syntax;
    if (typeof index === "number") {
      return array === "out" && this.naming.result
        ? this.naming.result(index)
        : element(array, `${index + firstIndex}`);
    }
    const indices = this.sequence(index, passes);
    return loops.kind === "vector" ? loops.entries(array, indices) : element(array, indices);
  }

  /** The member of a sequence for this pass, or in a vector operation the whole of it. */
  private sequence(sequence: Exclude<Index, number>, { counter, count, ahead = 0 }: Passes): string {
    const { element, firstIndex, loops } = this.syntax;
    if ("holds" in sequence) {
      if (loops.kind === "vector") return this.tableName(sequence);
      // Where a table repeats, the sums that are added up together share what they read.
      const repeats = repeatsAfter(sequence.values, ahead);
      return element(this.tableName(sequence), repeats ? counter : `${counter} + ${ahead}`);
    }
    if (loops.kind === "counted")
      return progressionCode({ ...sequence, first: sequence.first + ahead * sequence.stride }, counter);
    const first = sequence.first + firstIndex;
    return loops.range(first, first + sequence.stride * (count - 1), sequence.stride);
  }
}

/** The code of each statement of a body. */
export function printStatements(body: Body, syntax: Syntax, naming: Naming = {}): string[] {
  const printer = new Printer(syntax, body.tables, naming);
  return body.statements.map((statement) => printer.statement(statement));
}

/** The code of each entry of a table. */
export function tableEntries({ holds, values }: ConstantTable, syntax: Syntax): string[] {
  if (holds === "numbers") return values.map((value) => numberCode(value, syntax));
  const shift = holds === "indices" ? syntax.firstIndex : 0;
  return values.map((value) => `${value + shift}`);
}

export const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** Items with commas between, in lines of moderate length. `lineEnd` continues a statement where that needs a mark. */
export function commaLines(items: readonly string[], lineEnd = ""): string {
  const WIDTH = 92;
  const lines: string[] = [];
  let start = 0;
  let width = 0;
  items.forEach((item, k) => {
    if (k > start && width + item.length > WIDTH) {
      lines.push(items.slice(start, k).join(", "));
      [start, width] = [k, 0];
    }
    width += item.length + 2;
  });
  return [...lines, items.slice(start).join(", ")].join(`,${lineEnd}\n    `);
}
