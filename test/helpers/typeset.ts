import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** Runs pdflatex once, and gives what went wrong: errors, missing glyphs, and boxes more than 5 pt too large. */
export function latexProblems(folder, file) {
  const flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"];
  const run = spawnSync("pdflatex", [...flags, file], { cwd: folder, timeout: 300_000, maxBuffer: 1 << 26 });
  if (run.error) throw run.error;
  const log = readFileSync(join(folder, file.replace(/\.tex$/, ".log")), "latin1");
  return log.split("\n").filter((line) => {
    const overfull = /^Overfull \\[hv]box \(([\d.]+)pt/.exec(line);
    return overfull ? Number(overfull[1]) > 5 : /^!|^Missing character|Float too large/.test(line);
  });
}

export const launchBrowser = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--disable-gpu", "--disable-quic", "--disable-component-update", "--disable-sync"],
  });

/** Opens a page offline on a screen of the given width, and gives its title, its text and what went wrong. */
export async function inspectPage(browser, file, width) {
  const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
  const url = pathToFileURL(file).href;
  const problems = [];
  page.on(
    "request",
    (request) => request.url() !== url && !request.url().startsWith("data:") && problems.push(request.url()),
  );
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.goto(url);
  const seen = await page.evaluate(async () => {
    await document.fonts.ready;
    return {
      title: document.title,
      text: document.body.textContent,
      fonts: [...document.fonts].filter((font) => font.status === "loaded").map((font) => font.family),
      strays: [...document.querySelectorAll("script, .katex-error")].map((element) => element.outerHTML),
      overflow: document.documentElement.scrollWidth - innerWidth,
      scrolled: [...document.querySelectorAll(".display, .scroll")].filter(
        (box) => box.scrollWidth > box.clientWidth + 4,
      ).length,
    };
  });
  await page.close();
  if (seen.overflow > 0) problems.push(`the page is ${seen.overflow}px too wide`);
  return { ...seen, problems: [...problems, ...seen.strays] };
}
