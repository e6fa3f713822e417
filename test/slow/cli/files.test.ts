import * as fs from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command, episym, root, scratch } from "../../helpers/cli.ts";

const earlier = (name) => fs.readFileSync(join(root, "test/formats/written-by-0.1", name), "utf8");
const SIR = earlier("sir.model");
const MINE = "My own work.\n";

/** A scratch folder with the model, and ways to use it. */
function workplace(files = {}) {
  const folder = scratch({ "sir.model": SIR });
  const path = (name) => join(folder, name);
  const put = (name, text) => {
    fs.mkdirSync(join(path(name), ".."), { recursive: true });
    fs.writeFileSync(path(name), text);
  };
  for (const [name, text] of Object.entries(files)) put(name, text);
  return {
    folder,
    path,
    put,
    run: (call) => episym(call.split(" "), folder),
    read: (name) => fs.readFileSync(path(name), "utf8"),
    list: () => fs.readdirSync(folder, { recursive: true }).sort(),
  };
}

test.each([
  ["derive sir.model --out .", "sir.tex"],
  ["derive sir.model --out .", "sir-fragments/R0.tex"],
  ["check sir.model --out .", "sir-audit.html"],
  ["plot sir.model --out .", "sir-1.svg"],
  ["compile sir.model --out sir.js", "sir.d.ts"],
  ["sweep sir.model --samples 10 --out rows.csv", "rows.csv.part"],
  ["sweep sir.model --samples 10 --out rows.csv", "rows.csv.lock"],
])("%s leaves somebody's own %s alone, and writes nothing", (call, name) => {
  const { run, read, list } = workplace({ [name]: MINE });
  const before = list();
  const { status, stderr } = run(call);
  expect([status, read(name), list()]).toEqual([2, MINE, before]);
  expect(stderr).toContain(name);
});

test.each(["new/../sir.model", "link.model", "hard.model", "here/sir.model", "new/../here/link.model"])(
  "an input is not written over as %s",
  (name) => {
    const { run, read, path } = workplace();
    fs.symlinkSync("sir.model", path("link.model"));
    fs.symlinkSync(".", path("here"));
    fs.linkSync(path("sir.model"), path("hard.model"));
    const { status, stderr } = run(`convert sir.model --out ${name}`);
    expect([status, read("sir.model"), fs.existsSync(path("new"))]).toEqual([2, SIR, false]);
    expect(stderr).toContain("this file is an input");
  },
);

test("a file that a paper includes is an input", () => {
  const equations = String.raw`\begin{align} \dot S &= -b S I \\ \dot I &= b S I - g I \end{align}`;
  const { run, read } = workplace({ "paper.tex": "\\input{system}\n", "system.tex": equations });
  expect(run("convert paper.tex --to model --out system.tex").stderr).toContain("this file is an input");
  expect(read("system.tex")).toBe(equations);
});

test("a file that is named is replaced through its link, and keeps its permissions", () => {
  const { run, read, path } = workplace({ "real.csv": MINE });
  fs.symlinkSync("real.csv", path("link.csv"));
  fs.chmodSync(path("real.csv"), 0o600);
  expect(run("simulate sir.model --until 1 --out link.csv").status).toBe(0);
  expect(read("real.csv")).toMatch(/^t,S,I/);
  expect(fs.statSync(path("real.csv")).mode & 0o777).toBe(0o600);
});

test.each(["plot sir.model --out .", "compile sir.model --out sir.mjs"])("%s replaces what it wrote", (call) => {
  const { run } = workplace({ "sir.model": `title: An outbreak\n${SIR}` });
  expect([run(call).status, run(`${call} --set b=2`).status]).toEqual([0, 0]);
});

test("documents are replaced until they are edited, and copies of fragments stay", () => {
  const { run, read, put, list } = workplace();
  expect(run("derive sir.model --out .").status).toBe(0);
  put("sir.tex", read("sir.tex").replaceAll("\n", "\r\n"));
  put("sir-fragments/R0-kept.tex", read("sir-fragments/R0.tex"));
  put("sir-fragments/stale.tex", "% Written by episym, and written anew on each run.\nx\n");
  expect(run("derive sir.model --out . --set b=2").status).toBe(0);
  expect(list().filter((name) => /kept|stale/.test(name))).toEqual([join("sir-fragments", "R0-kept.tex")]);

  const edited = read("sir.tex").replace("\\end{document}", "My discussion.\n\\end{document}");
  for (const text of [edited, edited.replace(/^% Written by.*/m, "")]) {
    put("sir.tex", text);
    expect([run("derive sir.model --out .").status, read("sir.tex")]).toEqual([2, text]);
  }
});

test("the documents of version 0.1 are known as episym's", () => {
  const names = ["sir-audit.tex", "sir-audit.html"];
  const { run, read } = workplace(Object.fromEntries(names.map((name) => [name, earlier(name)])));
  expect(run("check sir.model --out .").status).toBe(0);
  for (const name of names) expect(read(name)).toContain("Checksum");
});

test("a shard of version 0.1 merges with one of today", () => {
  const { run, read } = workplace({ "shard-1.csv": earlier("shard-1.csv"), "all.csv.part": MINE });
  run("sweep sir.model --samples 12 --seed 5 --shard 2/2 --out shard-2.csv");
  const { status, stderr } = run("merge shard-1.csv shard-2.csv --out all.csv");
  expect(status, stderr).toBe(0);
  expect([read("all.csv").match(/^\d+,/gm).length, read("all.csv.part")]).toEqual([12, MINE]);
});

test("an internal error is one line with a status of its own, and its trace is given on request", () => {
  const { folder } = workplace({ "fault.cjs": 'console.log = () => { throw new TypeError("a planted fault"); };' });
  const run = (trace) =>
    spawnSync(process.execPath, ["--require", "./fault.cjs", command, "derive", "sir.model"], {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, EPISYM_TRACE: trace },
    });
  expect(run("")).toMatchObject({
    status: 70,
    stderr: expect.stringMatching(/^internal error: a planted fault\..*\n$/),
  });
  expect(run("1").stderr).toMatch(/\n +at /);
});
