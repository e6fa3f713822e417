// Runs the command on small inputs, and keeps the bytecode that V8 compiled for them. A later call then skips the
// parsing and compiling, which is most of what a short call costs.
import { build } from "esbuild";
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";

const FILES = {
  "seir.model": `
    S' = Lambda - beta*S*I/N - mu*S
    E' = beta*S*I/N - (sigma + mu)*E
    I' = sigma*E - (gamma + mu)*I
    R' = gamma*I - mu*R
    N = S + E + I + R
    Lambda = 10, beta = 0.5, sigma = 0.2, gamma = 0.1, mu = 0.01
    S(0) = 999, I(0) = 1`,
  "paper.tex": String.raw`\section{Model} The system is
    \begin{align} \frac{dS}{dt} &= \Lambda - \beta S I - \mu S \\ \frac{dI}{dt} &= \beta S I - (\gamma + \mu) I \end{align}
    Its disease-free equilibrium is $E_0 = (\Lambda/\mu, 0)$, where the Jacobian is
    \[ J = \begin{pmatrix} -\mu & -\beta S \\ 0 & \beta S - \gamma - \mu \end{pmatrix}. \]
    The basic reproduction number is $R_0 = \frac{\beta \Lambda}{\mu (\gamma + \mu)}$.`,
};

/** The calls that fill each cache, one after another. */
const CALLS = [
  ["derive seir.model"],
  ["derive seir.model --json"],
  ["derive seir.model --json --out report", "derive seir.model --out report"],
  ["check paper.tex"],
  ["simulate seir.model --until 10"],
];

/** The launcher, which on its way out also writes the cache. */
const RECORDER = `
  import { writeFileSync } from "node:fs";
  import { runScript } from "./src/cli/start/script.ts";
  const { script, cacheFile } = runScript(${JSON.stringify(resolve("dist/command"))});
  process.on("exit", () => writeFileSync(cacheFile, script.createCachedData()));`;

const cwd = mkdtempSync(join(tmpdir(), "episym-"));
try {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
  const outfile = join(cwd, "record.cjs");
  await build({ stdin: { contents: RECORDER, resolveDir: "." }, outfile, bundle: true, platform: "node" });
  const record = (call) => promisify(execFile)(process.execPath, [outfile, ...call.split(" ")], { cwd });
  await Promise.all(
    CALLS.map(async (calls) => {
      for (const call of calls) await record(call);
    }),
  );
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
