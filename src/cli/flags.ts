import { InvalidArgumentError, type Command } from "commander";

/** The flags of every command that reads a model. */
export interface ModelFlags {
  readonly set?: readonly string[];
  readonly scenario?: string;
  /** As typed. `loadModel` checks it. */
  readonly system?: string;
  readonly json?: boolean;
}

/** Reads a flag that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Reads a flag whose value is a decimal number. */
export function numberFlag(value: string): number {
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(value)) return Number(value);
  throw new InvalidArgumentError("It must be a number, such as 100 or 1e-6.");
}

/** Adds --set, --scenario, --system and --json to a command. */
export function withModelFlags(command: Command): Command {
  return command
    .option("--set <name=value>", 'give a parameter or an initial value, such as "I(0)=5"; may be repeated', collect)
    .option("--scenario <name>", "use one of the model's scenarios")
    .option("--system <n>", "which system of equations, in a paper that has several")
    .option("--json", "print the result as JSON");
}
