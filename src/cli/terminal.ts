// Results go to standard output, and messages to standard error.

export function warn(warnings: Iterable<string>): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
}

/** Prints a result on one line, or indented by `indent` spaces. */
export function printJson(result: unknown, indent?: number): void {
  process.stdout.write(`${JSON.stringify(result, null, indent)}\n`);
}

const QUIET_MS = 500;
const REDRAW_MS = 200;
const ERASE_LINE = "\r\x1b[K";

/** A line on standard error that says how far the work is. It shows only on a terminal, and only once a run proves long. */
export function statusLine(): { show(text: string): void; clear(): void } {
  let due = performance.now() + QUIET_MS;
  let isShown = false;
  return {
    show(text) {
      if (!process.stderr.isTTY || performance.now() < due) return;
      due = performance.now() + REDRAW_MS;
      isShown = true;
      process.stderr.write(`${ERASE_LINE}${text}`);
    },
    clear() {
      if (isShown) process.stderr.write(ERASE_LINE);
    },
  };
}
