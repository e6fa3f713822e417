// Times the page in Chromium: to its first formula, and from a slider's move to what follows it. `npm run bench:page`.
/* global document, MutationObserver */
import { statSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const FILE = "dist/page/index.html";
const PAPERS = ["Raza", "Intissar", "Legarreta", "Pesantes", "Romero"];
const [LOADS, MOVES] = [5, 60];

const quantile = (times, share) => times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))].toFixed(1);

/** Moves the sliders in turn, a frame apart. Each time runs from the event until the new content is laid out. */
async function slide(moves) {
  const sliders = [...document.querySelectorAll("#sliders input[type=range]")];
  const changed = (id) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        document.getElementById(id).getBoundingClientRect();
        resolve(performance.now());
      });
      observer.observe(document.getElementById(id), { childList: true, subtree: true });
    });
  const times = [];
  for (let move = 0; move < moves; move++) {
    await new Promise((resolve) => setTimeout(resolve, 17));
    const slider = sliders[move % sliders.length];
    const ends = Promise.all([changed("curves"), changed("equilibria")]);
    const start = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
    times.push((await ends).map((end) => end - start));
  }
  return times;
}

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: ["--disable-gpu"],
});
const session = await browser.newBrowserCDPSession();

/** The milliseconds of CPU that the tab and its workers have used. On a busy machine it says more than the clock. */
async function cpuTime() {
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { type, cpuTime: seconds }) => sum + (type === "renderer" ? 1000 * seconds : 0), 0);
}

try {
  const firsts = [];
  let page;
  for (let load = 0; load < LOADS; load++) {
    await page?.close();
    page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
    await page.goto(pathToFileURL(FILE).href);
    firsts.push(
      await (await page.waitForFunction(() => performance.getEntriesByName("formulas")[0]?.startTime)).jsonValue(),
    );
  }
  console.log(`Chromium ${browser.version()}, ${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`);
  console.log(
    `The page has ${(statSync(FILE).size / 1e6).toFixed(1)} MB. The first formula comes after ${quantile(firsts, 0.5)} ms (median of ${LOADS}).`,
  );
  console.log(
    `\nMedian and 90th percentile of ${MOVES} moves, in ms:\n\n| Model | Curves and R0 | Equilibria | CPU of a move, with painting |\n|---|---|---|---|`,
  );
  for (const paper of PAPERS) {
    await page.click("#examples summary");
    await page.click(`#examples >> text=${paper}`);
    await page.waitForFunction(
      () => document.querySelector("#curves *") && document.querySelector("#equilibria > * > *"),
    );
    const before = await cpuTime();
    const times = await page.evaluate(slide, MOVES);
    const used = ((await cpuTime()) - before) / MOVES;
    const cells = [0, 1].map((k) =>
      [0.5, 0.9]
        .map((share) =>
          quantile(
            times.map((pair) => pair[k]),
            share,
          ),
        )
        .join(", "),
    );
    console.log(`| ${paper} | ${cells.join(" | ")} | ${used.toFixed(1)} |`);
  }
} finally {
  await browser.close();
}
