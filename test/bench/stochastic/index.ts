import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { simulateStochastic } from "../../../src/library/simulation/stochastic.ts";
import { readModelFile } from "../../../src/read/model-file/model-file.ts";
import { REPEAT, withinTolerance, type Benchmark, type Entrant } from "../benchmark.ts";
import { GCC, type Peer } from "../peers.ts";

const XPPAUT: Peer = { name: "XPPAUT", probe: "command -v xppaut && dpkg-query -W xppaut", packages: "xppaut" };
const UNTIL = 100;

const modelText = (size: number): string => `
-> S: mu*N
S -> I: beta*S*I/N
I -> R: gamma*I
S ->: mu*S
I ->: mu*I
R ->: mu*R
beta = 0.5, gamma = 0.2, mu = 0.01, N = ${size}, S(0) = N - 20, I(0) = 20`;

/** Each repetition finds the flows, generates the code and makes the runs, on one thread. */
function ours(size: number, runs: number, method: "exact" | "leap"): Entrant {
  const inNode = () => {
    const model = readModelFile({ name: "sir.model", text: modelText(size) });
    const work = () => simulateStochastic(model, { until: UNTIL, times: [UNTIL], runs, method });
    return { work, answer: ({ mean }) => `${mean.R[0]}` };
  };
  return { name: "episym", method: method === "exact" ? "exact" : "leaping", inNode };
}

const inC = (size: number, runs: number): Entrant => ({
  name: "C",
  method: "the direct method, gcc -O2",
  needs: [GCC],
  target: 1.5,
  program(folder) {
    execFileSync("gcc", ["-O2", resolve("test/bench/stochastic/direct.c"), "-o", join(folder, "direct"), "-lm"]);
    return ["./direct", ...[size, UNTIL, runs, REPEAT.seconds].map(String)];
  },
});

/** XPPAUT makes a given number of events, and a run to the last time has about this many for each person. */
const EVENTS_A_HEAD = 4.1;

const xppaut = (size: number): Entrant => ({
  name: "XPPAUT",
  method: "gill",
  needs: [XPPAUT],
  target: 1,
  program(folder) {
    const lines = [
      `par beta=0.5,gamma=0.2,mu=0.01,n=${size}`,
      `init s=${size - 20},i=20,r=0,tr=0`,
      ...["mu*n", "beta*s*i/n", "gamma*i", "mu*s", "mu*i", "mu*r"].map((rate, k) => `a${k + 1}=${rate}`),
      "special z=gill(0,a1,a2,a3,a4,a5,a6)",
      "tr'=tr+z(0)",
      "s'=s+z(1)-z(2)-z(4)",
      "i'=i+z(2)-z(3)-z(5)",
      "r'=r+z(3)-z(6)",
      `@ meth=discrete,total=${EVENTS_A_HEAD * size},njmp=1000,bound=1e9`,
      "done\n",
    ];
    writeFileSync(join(folder, "sir.ode"), lines.join("\n"));
    const timed = "TIMEFORMAT='seconds %R'; for k in 1 2 3; do time xppaut sir.ode -silent >/dev/null 2>&1; done 2>&1";
    return ["bash", "-c", `${timed}; awk 'END { print "answer", $5 }' output.dat`];
  },
});

export const benchmarks: Benchmark[] = [
  {
    name: "stochastic-many",
    title: "SIR with births, 1,000 exact runs of 1,000 people",
    agree: withinTolerance(0.02),
    entrants: [ours(1000, 1000, "exact"), inC(1000, 1000)],
  },
  {
    name: "stochastic-large",
    title: "The same, one run of a million people",
    agree: withinTolerance(0.05),
    entrants: [ours(1e6, 1, "exact"), inC(1e6, 1), xppaut(1e6), ours(1e6, 1, "leap")],
  },
];
