import { CommanderError } from "commander";
import { InputError } from "../model/error.ts";

/** The exit statuses. That of a fault in episym itself is EX_SOFTWARE of sysexits.h. */
export const STATUS = { done: 0, claimFails: 1, refused: 2, internalError: 70 } as const;

/** Says on standard error why the command stops, and gives its exit status. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.done : STATUS.refused;
  if (error instanceof InputError) {
    console.error(error.message);
    return STATUS.refused;
  }
  const [cause] = (error instanceof Error ? error.message : String(error)).split("\n");
  console.error(`internal error: ${cause}. This is a fault in episym; EPISYM_TRACE=1 shows where it arose.`);
  if (process.env.EPISYM_TRACE) console.error(error);
  return STATUS.internalError;
}
