import { Command } from "commander";
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";
import type { Benchmark } from "./benchmark.ts";
import { measure, runHere } from "./measure.ts";
import { GNU_TIME, versionOf, type Peer } from "./peers.ts";
import { agrees, HEADER, tableRows, type Result } from "./table.ts";

/** Each file exports `benchmarks`, and is loaded only when one of them may be wanted. */
const GROUPS: Record<string, () => Promise<{ benchmarks: readonly Benchmark[] }>> = {
  algebra: () => import("./algebra/index.ts"),
  derive: () => import("./derive/index.ts"),
  sweep: () => import("./sweep/index.ts"),
  numeric: () => import("./numeric/index.ts"),
  fit: () => import("./fit/index.ts"),
  stochastic: () => import("./stochastic/index.ts"),
};

const PAGE = "docs/performance.md";

const command = new Command("npm run bench --")
  .argument("[rows...]", `groups (${Object.keys(GROUPS).join(", ")}) or parts of row names; all by default`)
  .option("--list", "print the rows' names")
  .option("--peers <names>", "run only these peers, with commas between them, or none")
  .option("--limit <seconds>", "stop a peer after this long", "10")
  .option("--write", `put the table into ${PAGE}`)
  .option("--child <place>", "run one entrant in this process, as for a profile: GROUP/ROW/INDEX")
  .parse();
const options = command.opts();

async function runChild(place: string): Promise<void> {
  const [group, name, index] = place.split("/");
  const entrant = (await GROUPS[group]()).benchmarks.find((row) => row.name === name)?.entrants[Number(index)];
  if (!entrant || !("inNode" in entrant)) return command.error(`${place} is not an entrant that runs in Node`);
  await runHere(await entrant.inNode());
}

async function selected(): Promise<{ group: string; benchmark: Benchmark }[]> {
  const rows = [];
  for (const [group, load] of Object.entries(GROUPS)) {
    for (const benchmark of (await load()).benchmarks) {
      const matches = (word: string) => word === group || benchmark.name.includes(word);
      if (command.args.length === 0 || command.args.some(matches)) rows.push({ group, benchmark });
    }
  }
  return rows.length > 0 ? rows : command.error("no row matches: see --list");
}

async function runRow(group: string, benchmark: Benchmark, peers: Set<Peer>): Promise<Result[]> {
  const wanted: string[] | undefined = options.peers?.toLowerCase().split(",");
  const results: Result[] = [];
  for (const [index, entrant] of benchmark.entrants.entries()) {
    if (index > 0 && wanted && !wanted.some((name) => entrant.name.toLowerCase().includes(name))) continue;
    entrant.needs?.forEach((peer) => peers.add(peer));
    if (entrant.needs?.some((peer) => versionOf(peer) === undefined)) continue;
    const inChild = [
      process.execPath,
      fileURLToPath(import.meta.url),
      "--child",
      `${group}/${benchmark.name}/${index}`,
    ];
    const limit = Math.max(entrant.limit ?? 0, Number(options.limit));
    const result = { entrant, ...(await measure(entrant, inChild, limit)) };
    results.push(result);
    const differs = agrees(benchmark, results[0], result) === false;
    const problem = differs
      ? `it answers ${result.answer}, not ${benchmark.expected?.() ?? results[0].answer}`
      : result.failure;
    if (problem) console.error(`${benchmark.name}, ${entrant.name}: ${problem}`);
    if (differs || (problem && index === 0)) process.exitCode = 1;
  }
  return results;
}

function machine(peers: readonly Peer[]): string {
  const versions = peers.filter((peer) => peer !== GNU_TIME).map((peer) => `, ${peer.name} ${versionOf(peer)}`);
  const hardware = `${cpus().length} cores of ${cpus()[0]?.model.trim()} with ${Math.round(totalmem() / 2 ** 30)} GB`;
  return `Measured on ${hardware}: Node ${process.versions.node}${versions.join("")}.`;
}

async function runAll(): Promise<void> {
  const rows = await selected();
  if (options.list) return rows.forEach(({ group, benchmark }) => console.log(`${group}/${benchmark.name}`));
  const peers = new Set([GNU_TIME]);
  const lines: string[] = [];
  const print = (text: string) => (console.log(text), lines.push(text));
  print(HEADER);
  for (const { group, benchmark } of rows) print(tableRows(benchmark, await runRow(group, benchmark, peers)));
  const missing = [...peers].filter((peer) => versionOf(peer) === undefined);
  print(`\n${machine([...peers].filter((peer) => !missing.includes(peer)))}`);
  if (missing.length > 0) {
    console.error(`\nNot installed: ${missing.map((peer) => peer.name).join(", ")}. On Debian:`);
    console.error(`  sudo apt-get install ${missing.map((peer) => peer.packages).join(" ")}`);
  }
  if (!options.write) return;
  const figures = /(?<=<!-- figures -->\n)[^]*(?=<!-- end of figures -->)/;
  const page = readFileSync(PAGE, "utf8").replace(figures, () => `\n<!-- prettier-ignore -->\n${lines.join("\n")}\n\n`);
  writeFileSync(PAGE, page);
}

await (options.child ? runChild(options.child) : runAll());
