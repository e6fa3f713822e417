import type { Peer } from "./peers.ts";

/** One piece of work, done by episym and by its peers. */
export interface Benchmark {
  /** The name that selects it on the command line. */
  readonly name: string;
  readonly title: string;
  /** episym comes first. Ratios are its time over each other entrant's. */
  readonly entrants: readonly Entrant[];
  /** The right answer, for work that no peer does. */
  expected?(): string;
  /** Whether a peer's answer agrees with ours. By default the texts must be equal. */
  agree?(ours: string, theirs: string): boolean;
}

/** Each entrant runs in a process of its own, so that its peak memory is its own and it can be stopped. */
export type Entrant = {
  readonly name: string;
  readonly method?: string;
  readonly needs?: readonly Peer[];
  /** The ratio that episym aims to stay under. */
  readonly target?: number;
  /** The seconds after which it is stopped, where the default does not suit. */
  readonly limit?: number;
} & (
  | {
      /** JavaScript. Preparation is not timed. `work` is repeated, and does the work `calls` times (once by default). */
      inNode(): Work | Promise<Work>;
    }
  | {
      /**
       * Writes and compiles what it needs in a scratch folder, and gives the command to run there. The command prints
       * a line `seconds X` for each repetition, and may print one line `answer TEXT`.
       */
      program(folder: string): string[] | Promise<string[]>;
    }
  | {
      /** A command that is timed from start to exit. */
      wholeProcess(folder: string): string[];
      /** The exit status that it should have, where that is not 0. */
      readonly status?: number;
      answer?(output: string): string;
    }
);

export interface Work<T = unknown> {
  work(): T | Promise<T>;
  answer?(result: T): string;
  readonly calls?: number;
}

/** The built command with these words, started as an installed `episym` is. */
export const episymCommand = (...words: string[]): string[] => [process.execPath, "dist/command/episym.cjs", ...words];

/** An entrant repeats its work until this many seconds have passed, within the limits on repetitions. */
export const REPEAT = { seconds: 1, most: 2001 };

/** For answers that are lists of numbers with spaces between them. */
export function withinTolerance(relative: number, absolute = 0): (ours: string, theirs: string) => boolean {
  return (ours, theirs) => {
    const [a, b] = [ours, theirs].map((text) => text.split(/\s+/).map(Number));
    return a.length === b.length && a.every((x, i) => Math.abs(x - b[i]) <= absolute + relative * Math.abs(b[i]));
  };
}
