import { MACROS } from "../language/expand.ts";
import { CALCULUS_FUNCTIONS } from "./calculus.ts";
import { MATRIX_FUNCTIONS } from "./matrices.ts";
import { MODEL_FUNCTIONS } from "./model.ts";
import { NUMBER_FUNCTIONS } from "./numbers.ts";
import { POLYNOMIAL_FUNCTIONS } from "./polynomials.ts";
import { type Functions } from "./context.ts";
import { CONTROL_FUNCTIONS } from "./control.ts";

export interface Signature {
  readonly usage: string;
  readonly least: number;
  readonly most: number;
}

const ALL: Functions = {
  ...MODEL_FUNCTIONS,
  ...MATRIX_FUNCTIONS,
  ...POLYNOMIAL_FUNCTIONS,
  ...CALCULUS_FUNCTIONS,
  ...NUMBER_FUNCTIONS,
  ...CONTROL_FUNCTIONS,
};

const nameIn = (usage: string): string => usage.split("(")[0];

export const IMPLEMENTATIONS = new Map(Object.entries(ALL).map(([usage, apply]) => [nameIn(usage), apply]));

export const SIGNATURES: ReadonlyMap<string, Signature> = new Map(
  Object.keys({ ...ALL, ...MACROS }).map((usage) => {
    const args = usage.slice(usage.indexOf("(") + 1, -1).split(", ");
    const least = args.filter((arg) => !arg.endsWith("?") && arg !== "...").length;
    return [nameIn(usage), { usage, least, most: args.includes("...") ? Infinity : args.length }];
  }),
);
