import { episymCommand, type Benchmark, type Entrant } from "../benchmark.ts";

const MODEL = "test/cases/paper-models/pesantes-prcc.model";

/** The built command on so many threads. Its answer is every digit of the PRCC. */
function onThreads(threads: number, flags: string): Entrant {
  return {
    name: threads === 1 ? "episym, one thread" : "episym",
    method: `--threads ${threads}`,
    target: threads === 1 ? 0.588 : undefined,
    limit: 60,
    wholeProcess: () => episymCommand("sweep", MODEL, ...`${flags} --threads ${threads} --json`.split(" ")),
    answer: (output) => Object.values(JSON.parse(output).prcc).join(" "),
  };
}

export const benchmarks: readonly Benchmark[] = [
  {
    name: "sweep-threads",
    title: "Pesantes' SLI₁I₂AR: PRCC of a peak from 40,000 simulations, on two threads",
    entrants: [2, 1].map((threads) => onThreads(threads, "--samples 40000 --output peak(I_1) --until 365")),
  },
  {
    name: "sweep-million",
    title: "Pesantes' SLI₁I₂AR: PRCC of R0 from a million samples",
    entrants: [onThreads(2, "--samples 1000000 --output R0")],
  },
];
