import { InvalidArgumentError, type Command } from "commander";
import { InputError } from "../model/error.ts";
import type { Model } from "../model/model.ts";
import { isoDay } from "../read/table/dates.ts";

/** The flags of every command that reads a model. */
export interface ModelFlags {
  readonly set?: readonly string[];
  readonly scenario?: string;
  /** As typed. `systemNumber` reads it. */
  readonly system?: string;
  readonly json?: boolean;
}

/** The flags of the commands that give rows and a plot. */
export interface ResultFlags {
  readonly out?: readonly string[];
  readonly json?: boolean;
}

/** The flags that compare, scan and sweep share. */
export interface StudyFlags extends ModelFlags, ResultFlags {
  readonly output?: string[];
  readonly until?: TimeFlag;
}

/** Reads a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Reads a flag whose value is a decimal number. */
export function numberFlag(value: string): number {
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(value)) return Number(value);
  throw new InvalidArgumentError("It must be a number, such as 100 or 1e-6.");
}

/** A number, or an ISO date whose time only the model can tell. */
export type TimeFlag = number | { readonly day: number };

/** Reads a flag whose value is a time. */
export function timeFlag(value: string): TimeFlag {
  const day = isoDay(value.trim());
  if (day !== undefined) return { day };
  if (/\d-\d+-\d/.test(value)) throw new InvalidArgumentError("The calendar has no such day. Write it as 2020-03-31.");
  return numberFlag(value);
}

/** The time that a flag gives in a model. */
export function timeIn(model: Model, flag: TimeFlag): number;
export function timeIn(model: Model, flag: TimeFlag | undefined): number | undefined;
export function timeIn({ startDay, file }: Model, flag: TimeFlag | undefined): number | undefined {
  if (typeof flag !== "object") return flag;
  if (startDay !== undefined) return flag.day - startDay;
  throw new InputError("a date is given, and this model has none", {
    file,
    hint: "add a line such as start: 2020-03-01",
  });
}

/** Adds --set, --scenario, --system and --json to a command. */
export function withModelFlags(command: Command): Command {
  return command
    .option("--set <name=value>", 'give a parameter or an initial value, such as "I(0)=5"; may be repeated', collect)
    .option("--scenario <name>", "use one of the model's scenarios")
    .option("--system <n>", "which system of equations, in a paper that has several")
    .option("--json", "print the result as JSON");
}

const OUTPUTS_HELP = `
An output is a formula of parameters and of R0, peak(x), peak_time(x), final(x),
at(x, time), dfe(x) and endemic(x), where x is a formula of the states.
A seasonal model has periodic_R0, averaged_R0 and periodic_growth_rate too.`;

/** Adds the model's file, --output, --until and --out to a command. */
export function withStudyFlags(command: Command, defaultOutputs: string): Command {
  return command
    .argument("<file>", "the model")
    .option("--output <formula>", `what to compute; may be repeated (default: ${defaultOutputs})`, collect)
    .option("--until <time>", "the end of the simulation, for outputs that need one", timeFlag)
    .option("--out <file>", "write the rows to a .csv file or a plot to an .svg file; may be repeated", collect)
    .addHelpText("after", OUTPUTS_HELP);
}

/** Ends a command's help with some calls of it. */
export function withExamples(command: Command, calls: readonly string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${calls.map((call) => `  episym ${call}`).join("\n")}`);
}

/** The formulas that --set gives, by name. */
export function settingsOf({ set = [] }: Pick<ModelFlags, "set">): Record<string, string> {
  const entries = set.map((setting) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!name) throw new InputError(`--set ${setting} is not of the form name=value`, { hint: "write --set beta=0.3" });
    return [name.trim(), value];
  });
  return Object.fromEntries(entries);
}

/** The number that --system gives. */
export function systemNumber({ system }: ModelFlags): number | undefined {
  if (system === undefined) return undefined;
  if (/^\d+$/.test(system)) return Number(system);
  throw new InputError(`--system ${system} is not a number`, { hint: "the systems of a text are numbered from 1" });
}
