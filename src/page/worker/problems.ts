import { InputError, type CheckedClaim } from "../../index.ts";
import type { InputProblem } from "./messages.ts";

const withHint = (reason: string, hint?: string): string => (hint ? `${reason}\nHint: ${hint}` : reason);

/** An error as plain data. It keeps its place if that is in `file`, and else says where it is. */
export function problemOf(error: unknown, file?: string): InputProblem {
  if (!(error instanceof InputError)) {
    return { text: `This is a fault in episym: ${error instanceof Error ? error.message : String(error)}` };
  }
  const { reason, hint, line, column } = error;
  if (error.file === file) return { text: withHint(reason, hint), line, column };
  const where = [error.file, line].filter(Boolean).join(", line ");
  return { text: withHint(where ? `${where}: ${reason}` : reason, hint) };
}

/** A model's warning, which starts with `file:line:column:` as a compiler's does. The editor stands for its excerpt. */
export function problemOfWarning(warning: string, file: string): InputProblem {
  const place = warning.startsWith(file) && /^:(\d+)(?::(\d+))?: (.*)/.exec(warning.slice(file.length));
  if (!place) return { text: warning };
  const hint = /^hint: (.*)/m.exec(warning)?.[1];
  return { text: withHint(place[3], hint), line: Number(place[1]), column: Number(place[2] ?? 1) };
}

export function problemOfClaim({ label, verdict, line, diagnosis, reason }: CheckedClaim): InputProblem {
  const why = diagnosis?.[0].text ?? reason;
  return {
    text: `The claim “${label}” ${verdict === "fails" ? "fails" : "is undecided"}${why ? `: ${why}` : ""}`,
    line,
  };
}
