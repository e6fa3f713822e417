// Regenerates the documents of derivations/: NAME.tex, NAME.html and fragments for each model, and an audit report for
// each folder. They go beside the models, or under the folder given as an argument.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const [command, source] = [join(root, "dist/cli.js"), join(root, "derivations")];
const target = resolve(process.argv[2] ?? source);

/** A file of claims alone has nothing to derive, and a folder without claims nothing to audit. */
const NOTHING_TO_DO = /: there is no (equation|claim to check)$/m;

const jobs = readdirSync(source, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .flatMap(({ name: folder }) => {
    const models = readdirSync(join(source, folder)).filter((file) => file.endsWith(".model"));
    return [{ folder, args: ["check", "."] }, ...models.map((file) => ({ folder, args: ["derive", file] }))];
  });

function run({ folder, args }) {
  const options = { cwd: join(source, folder), maxBuffer: 1 << 28 };
  return new Promise((done) => {
    execFile(process.execPath, [command, ...args, "--out", join(target, folder)], options, (error, _, messages) => {
      if (!error) console.log(`${folder}: ${args.join(" ")}`);
      else if (!NOTHING_TO_DO.test(messages)) {
        console.error(`${folder}: episym ${args.join(" ")} ended with ${error.code ?? error.signal}\n${messages}`);
        process.exitCode = 1;
      }
      done();
    });
  });
}

const workers = Array.from({ length: availableParallelism() }, async () => {
  while (jobs.length > 0) await run(jobs.shift());
});
await Promise.all(workers);
