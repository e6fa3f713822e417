import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";

/** R0 is 2.5, and at the endemic point S = 400 and I = 60. */
export const PAGE_MODEL = `title: Typed in
S' = 10 - b*S*I - 0.01*S
I' = b*S*I - g*I
b = 0.00025, g = 0.1
S(0) = 990, I(0) = 10`;

/** Its R0 lacks a μ. The true one is 25/6. */
export const PAGE_PAPER = String.raw`\documentclass{article}\title{A small town}\begin{document}
\section{The model} We study the system
\begin{align} \frac{dS}{dt} &= \Lambda - \beta S I - \mu S \\ \frac{dI}{dt} &= \beta S I - (\gamma + \mu) I \end{align}
We take $\Lambda = 10$, $\beta = 0.001$, $\mu = 0.02$ and $\gamma = 0.1$. The basic reproduction number is
\begin{equation} R_0 = \frac{\beta \Lambda}{\mu \gamma}. \end{equation}
\end{document}`;

export const eventually = (look) => expect.poll(look, { timeout: 90_000 });

/** Starts `episym open` until the test ends, and gives the address that it prints. */
export async function startOpen(command, cwd, ...args) {
  const child = spawn(process.execPath, [command, "open", ...args, "--no-browser"], { cwd });
  onTestFinished(() => void child.kill());
  const failed = once(child, "exit").then(([status]) => `episym open ended with ${status}`);
  return String(await Promise.race([once(child.stdout, "data"), failed])).trim();
}

/** Saves as many editors do. */
export function saveByRename(folder, name, text) {
  writeFileSync(join(folder, `${name}~`), text);
  renameSync(join(folder, `${name}~`), join(folder, name));
}

/** The page in a new tab. The test fails if it asks for anything but itself, or logs an error. */
export async function visit(browser, address, viewport = { width: 1400, height: 900 }) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await browser.newContext({ viewport, permissions, offline: address.startsWith("file:") });
  const own = address.split("#")[0];
  const strays = [];
  context.on("request", (request) => {
    const url = request.url().split("#")[0];
    if (![own, `${own}events`].includes(url) && !/^(blob|data):/.test(url)) strays.push(url);
  });
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  page.on("console", (message) => message.type() === "error" && strays.push(message.text()));
  page.on("pageerror", ({ message }) => strays.push(message));
  page.on("dialog", (dialog) => strays.push(dialog.message()) && dialog.dismiss());
  onTestFinished(async () => {
    await context.close();
    expect(strays).toEqual([]);
  });
  await page.goto(address);
  return page;
}

export const shows = (page, selector) => eventually(() => page.locator(selector).textContent());
export const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());

export async function typeModel(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** Drops files, given as texts or bytes by their names, on the editor. */
export function dropFiles(page, files) {
  const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  return page.evaluate((dropped) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of dropped) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.querySelector(".cm-content").dispatchEvent(event);
  }, entries);
}

export async function download(page, label) {
  await page.click("#downloads summary");
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#downloads >> text="${label}"`)]);
  return { name: file.suggestedFilename(), bytes: Buffer.concat(await (await file.createReadStream()).toArray()) };
}

/** What a reader does first, wherever the page comes from: type, slide, download, follow a link, drop a paper. */
export async function tourOfPage(browser, page) {
  await typeModel(page, PAGE_MODEL);
  await shows(page, "#R0").toBe("= 2.5");
  await shows(page, "#equilibria tr:last-child").toBe("Endemic● stable40060");
  await eventually(() => page.frameLocator("#equations").locator("h1").textContent()).toBe("Typed in");

  const curve = () => page.locator("#chart .curve").last().getAttribute("d");
  const before = await curve();
  await page.getByRole("slider", { name: "g", exact: true }).fill("0.05");
  await shows(page, "#R0").toBe("= 5");
  await shows(page, "#equilibria tr:last-child").toBe("Endemic● stable200160");
  expect(await curve()).not.toBe(before);

  const { name, bytes } = await download(page, "Model file");
  expect(name).toMatch(/\.model$/);
  expect(String(bytes)).toContain("g = 0.05");

  await page.click("#copy-link");
  await shows(page, "#notice").toContain("link is copied");
  const linked = await visit(browser, await clipboard(page));
  await shows(linked, "#R0").toBe("= 5");
  await shows(linked, ".cm-content").toContain("g = 0.1");
  await linked.close();

  await dropFiles(page, { "town.tex": PAGE_PAPER });
  expect(await page.frameLocator("#report").locator(".outcome").textContent()).toBe("1 error found.");
  await page.click("#systems button");
  await shows(page, "#R0").toBe("= 4.167");
  await shows(page, "#problems").toMatch(/line \d+: The claim .* fails/);
}
