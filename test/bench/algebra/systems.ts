import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { REPEAT, type Entrant } from "../benchmark.ts";
import { FLINT, GCC, PYTHON, SYMPY } from "../peers.ts";
import { spelledOut, type Job } from "./job.ts";

export function flint(job: () => Job): Entrant {
  const program = (folder: string) => {
    const { names, matrices } = spelledOut(job());
    const words = [job().kind, names.length, matrices.length, ...matrices.flatMap((m) => [m.length, ...m.flat()])];
    writeFileSync(join(folder, "job"), words.join("\n"));
    execFileSync("gcc", ["-O2", "test/bench/algebra/flint.c", "-o", join(folder, "flint"), "-lflint", "-lgmp"]);
    return ["sh", "-c", `exec ./flint ${REPEAT.seconds} ${REPEAT.most} < job`];
  };
  return { name: "FLINT", needs: [GCC, FLINT], target: 1.2, program };
}

export function sympy(job: () => Job): Entrant {
  const program = (folder: string) => {
    writeFileSync(join(folder, "job.json"), JSON.stringify({ kind: job().kind, ...spelledOut(job()), ...REPEAT }));
    return [PYTHON, resolve("test/bench/algebra/with_sympy.py"), "job.json"];
  };
  return { name: "SymPy", needs: [SYMPY], program };
}
