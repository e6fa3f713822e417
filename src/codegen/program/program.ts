/**
 * Generated code as data. `build.ts` makes it from a graph, `loops.ts` rolls what repeats, and `print.ts` spells it in
 * a language. What is computed, in which order and in which loops is decided before any language is asked.
 */
import { sym, type Expr } from "../../algebra/trees/expr.ts";

/** Constant data: an index or a number for each pass of a loop, or the passes at which its sums begin and end. */
export interface ConstantTable {
  /** Indices count from 0, and a language that counts from 1 shifts them. */
  readonly holds: "indices" | "bounds" | "numbers";
  readonly values: readonly number[];
}

/** The index `first + stride * pass`, in a loop whose passes count from 0. */
export interface Progression {
  readonly first: number;
  readonly stride: number;
}

export type Index = number | Progression | ConstantTable;

/** An entry of the state, of the parameters, of the values that are kept for later statements, or of the result. */
export interface ArraySlot<I extends Index = Index> {
  readonly array: "y" | "p" | "work" | "out";
  readonly index: I;
}

/** What a formula reads outside a loop: a variable by its name, a number, or a slot. */
export type Operand = string | number | ArraySlot<number>;

/** In a loop it may read another slot or number in each pass. */
export type LoopOperand = string | number | ArraySlot | ConstantTable;

/** The one leaf of a shape. */
export const HOLE: Expr = sym("_");

/** A formula: its shape, and the operands that fill the shape's holes from left to right. */
export interface CodeFormula<O extends LoopOperand = LoopOperand> {
  readonly shape: Expr;
  readonly operands: readonly O[];
}

/** The passes of a loop never read what another pass writes, so a language may run them as one vector operation. */
export type Instruction =
  | { readonly kind: "variable"; readonly name: string; readonly value: CodeFormula }
  | { readonly kind: "store"; readonly target: ArraySlot<number>; readonly value: CodeFormula }
  | { readonly kind: "loop"; readonly count: number; readonly target: ArraySlot; readonly value: CodeFormula }
  /** Target i gets the sum of `value` over the passes from `bounds[i]` up to `bounds[i + 1]`. No sum is empty. */
  | { readonly kind: "sums"; readonly bounds: ConstantTable; readonly target: ArraySlot; readonly value: CodeFormula };

/** The inside of a function that reads `t`, `y` and `p`, and writes `out`. */
export interface Body {
  /** Whether it keeps values in `work` and has loops, and not a variable for each value. */
  readonly isRolled: boolean;
  readonly statements: readonly Instruction[];
  readonly tables: readonly ConstantTable[];
  /** The length of `work`. */
  readonly workSize: number;
}

/** What a function is called, takes and gives. */
export interface ProcedureHead {
  /** In camel case. */
  readonly name: string;
  readonly summary: string;
  /** Whether it takes the time and the state as well as the parameters. */
  readonly ofState: boolean;
  /** No size for a number, one for a vector and two for a matrix, which is written row by row. */
  readonly shape: readonly number[];
  /** Whether it serves only the file's own solver. */
  readonly isInternal?: boolean;
}

export interface Procedure extends ProcedureHead {
  readonly body: Body;
  /** Whether the body leaves entries of the result unwritten, which are zero. */
  readonly isSparse: boolean;
}

/** A model as code in no particular language. */
export interface Program {
  readonly states: readonly string[];
  readonly parameters: readonly string[];
  /** NaN where a parameter has no value. */
  readonly defaults: readonly number[];
  /** The first time. */
  readonly start: number;
  /** The columns of tables that the procedures read by `entry<k>` and, where they are searched, by `row<k>`. */
  readonly columns: readonly {
    readonly k: number;
    readonly values: readonly number[];
    readonly lookups: ReadonlySet<string>;
  }[];
  readonly procedures: readonly Procedure[];
}

export const resultSize = ({ shape }: ProcedureHead): number => shape.reduce((a, b) => a * b, 1);
