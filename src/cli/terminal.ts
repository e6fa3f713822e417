// Results go to standard output, and messages to standard error.

export function warn(warnings: Iterable<string>): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

/** Prints a result on one line, or indented by `indent` spaces. */
export function printJson(result: unknown, indent?: number): void {
  process.stdout.write(`${JSON.stringify(result, null, indent)}\n`);
}
