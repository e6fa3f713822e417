// The commands. To add one, write its file in commands/ and give it a row here.
import type { Command } from "commander";
import type { Files } from "./files/files.ts";

interface CommandRow {
  readonly name: string;
  /** What follows the name, as the list of commands shows it. */
  readonly operands: string;
  readonly summary: string;
  /** The command's file. Its `define` declares the arguments, the flags, the help and the action. */
  readonly load: () => Promise<{ define(command: Command, files: Files): void }>;
}

export const COMMANDS: readonly CommandRow[] = [
  {
    name: "derive",
    operands: "<file>",
    summary: "derive the Jacobian, R0, the equilibria and their stability",
    load: () => import("./commands/derive.ts"),
  },
  {
    name: "check",
    operands: "<files...>",
    summary: "check printed formulas and numbers against the model",
    load: () => import("./commands/check.ts"),
  },
  {
    name: "simulate",
    operands: "<file>",
    summary: "solve the equations, and print the states as CSV",
    load: () => import("./commands/simulate.ts"),
  },
  {
    name: "fit",
    operands: "<file> <data>",
    summary: "fit parameters to data by maximum likelihood",
    load: () => import("./commands/fit.ts"),
  },
  {
    name: "compile",
    operands: "<file>",
    summary: "write the model as JavaScript, TypeScript, Python, R, MATLAB or C",
    load: () => import("./commands/compile.ts"),
  },
  {
    name: "convert",
    operands: "<file>",
    summary: "write a model as a .model file or as SBML",
    load: () => import("./commands/convert.ts"),
  },
  {
    name: "compare",
    operands: "<file>",
    summary: "compare scenarios in one table and one plot",
    load: () => import("./commands/compare.ts"),
  },
  {
    name: "scan",
    operands: "<file>",
    summary: "compute outputs over a grid of one or two parameters",
    load: () => import("./commands/scan.ts"),
  },
  {
    name: "sweep",
    operands: "<file>",
    summary: "sample the ranges by Latin hypercube, and rank the parameters by PRCC",
    load: () => import("./commands/sweep.ts"),
  },
  {
    name: "merge",
    operands: "<files...>",
    summary: "check the shards of a sweep, and give the result of the whole",
    load: () => import("./commands/merge.ts"),
  },
  {
    name: "branches",
    operands: "<file>",
    summary: "follow the equilibria along a parameter, with folds and Hopf points",
    load: () => import("./commands/branches.ts"),
  },
  {
    name: "control",
    operands: "<file>",
    summary: "solve a problem of optimal control",
    load: () => import("./commands/control.ts"),
  },
  {
    name: "plot",
    operands: "<file> [line...]",
    summary: "draw a plot, or the model's plot lines, as SVG",
    load: () => import("./commands/plot.ts"),
  },
  {
    name: "open",
    operands: "[file]",
    summary: "show a model or a paper in the browser, and follow it as it is saved",
    load: () => import("./commands/open.ts"),
  },
];
