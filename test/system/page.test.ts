import { strToU8, unzipSync, zipSync } from "fflate";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fragmentOf } from "../../src/page/link.ts";
import { command, episym, root, scratch } from "../helpers/cli.ts";
import { dailyCsv, SCHOOL, SCHOOL_SIR } from "../helpers/outbreaks.ts";
import { clipboard, download, dropFiles, eventually, PAGE_MODEL, PAGE_PAPER } from "../helpers/page.ts";
import { saveByRename, shows, startOpen, tourOfPage, typeModel, visit } from "../helpers/page.ts";
import { latexProblems, launchBrowser } from "../helpers/typeset.ts";

const FILE = pathToFileURL(join(root, "dist/page/index.html")).href;
const GROUPS = `index a: young, old\nN[a] = read("data/sizes.csv", N)
S[a] -> I[a]: q*S[a]*I[a]\nI[a] -> R[a]: I[a]\nq = 0.01, I[a](0) = 1, S[a](0) = N[a] - 1`;
const sizes = (old) => `a,N\nyoung,100\nold,${old}\n`;

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
}, 120_000);
afterAll(() => browser.close(), 120_000);

const linkTo = (text, more = {}) => FILE + fragmentOf({ name: "linked.model", text, data: {}, ...more });
const outcome = (page) => eventually(() => page.frameLocator("#report").locator(".outcome").textContent());

describe("from a file", () => {
  test("opens on an example, and serves a reader's first steps", async () => {
    const page = await visit(browser, FILE);
    await shows(page, "#R0").toBe(`= ${((0.5 * 0.2) / (0.205 * 0.13)).toPrecision(4)}`);
    await tourOfPage(browser, page);
  });

  test("each model of the gallery has its R0 and its curves, and fits a narrow screen", async () => {
    const page = await visit(browser, FILE, { width: 360, height: 740 });
    // The papers' values are those of docs/papers.md.
    const examples = {
      Raza: "3.764",
      Intissar: "15.84",
      Legarreta: "2.707",
      Pesantes: "2.01",
      Romero: "",
      "Three age": "",
      "A fit": "",
    };
    for (const [label, R0] of Object.entries(examples)) {
      await page.click("#examples summary");
      await page.click(`#examples >> text=${label}`);
      await shows(page, "#R0").toContain(`= ${R0}`);
      expect(await page.locator("#chart .curve").count()).toBeGreaterThan(2);
      expect(await page.locator("#problems").textContent()).toBe("");
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
    await shows(page, "#fit").toContain("The search converged");
    expect(
      readFileSync(join(root, "src/page/gallery/school.csv"), "utf8")
        .match(/(?<=,)\d+/g)
        .map(Number),
    ).toEqual(SCHOOL);
  });

  test("marks an error at its place, keeps the last results, and keeps the text over a reload", async () => {
    const page = await visit(browser, linkTo(PAGE_MODEL));
    await shows(page, "#R0").toBe("= 2.5");
    await typeModel(page, PAGE_MODEL.replace("g*I", "g*I)"));
    await shows(page, "#problems").toMatch(/Error in line 3: /);
    await shows(page, ".cm-lintRange-error").toBe(")");
    await shows(page, "#R0").toBe("= 2.5");
    await typeModel(page, PAGE_MODEL.replace(", g = 0.1", ""));
    await shows(page, "#course-remarks").toContain("g has no value");
    await page.reload();
    await page.getByLabel("Value of g").fill("0.5");
    await shows(page, "#R0").toBe("= 0.5");
  });

  test("works by keyboard, and copies LaTeX that compiles", async () => {
    const page = await visit(browser, linkTo(PAGE_MODEL));
    await shows(page, "#R0").toBe("= 2.5");
    await page.focus(".cm-content");
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.id);
    for (let presses = 0; presses < 20 && (await focused()) !== "g"; presses++) await page.keyboard.press("Tab");
    await page.keyboard.press("End");
    await shows(page, "#R0").toBe("= 0.8333");

    await page.frameLocator("#equations").locator(".copy").first().press("Enter");
    await shows(page, "#notice").toContain("copied as LaTeX");
    const latex = await clipboard(page);
    expect(latex).toMatch(/^\\begin\{aligned\}\n.*\{d\}S.*&= 10 - .*\\\\\n.*\{d\}I.*I\n\\end\{aligned\}$/);
    const tex = `\\documentclass{article}\\usepackage{amsmath}\\begin{document}\\[${latex}\\]\\end{document}`;
    expect(latexProblems(scratch({ "copied.tex": tex }), "copied.tex")).toEqual([]);
  });

  test("downloads what the command writes", async () => {
    const page = await visit(browser, linkTo(PAGE_MODEL));
    await shows(page, "#R0").toBe("= 2.5");
    const folder = scratch({ "linked.model": PAGE_MODEL });
    episym(["derive", "linked.model", "--out", "."], folder);
    episym(["compile", "linked.model", "--out", "linked.py"], folder);
    for (const label of ["Derivation as LaTeX", "Derivation as HTML", "Python"]) {
      const { name, bytes } = await download(page, label);
      expect(String(bytes)).toBe(readFileSync(join(folder, name), "utf8"));
    }
    expect(String((await download(page, "Curves as CSV")).bytes)).toMatch(/^t,S,I\n0,990,10\n[^]*\n100,.*\n$/);
    expect(Object.keys(unzipSync((await download(page, "JavaScript")).bytes))).toEqual(["linked.mjs", "linked.d.mts"]);
    expect(Object.keys(unzipSync((await download(page, "LaTeX fragments")).bytes))).toContain("R0.tex");
    expect((await download(page, "MATLAB")).name).toBe("linked_model.m");

    await typeModel(page, "x' = -x");
    await dropFiles(page, {
      "other.xml": Buffer.from(episym(["convert", "linked.model", "--to", "sbml"], folder).stdout),
    });
    await shows(page, "#file-name").toBe("other.model");
    await shows(page, "#R0").toBe("= 2.5");
  });

  test("fits a dropped CSV, and draws the curves from a fitted initial value", async () => {
    const page = await visit(browser, linkTo(SCHOOL_SIR));
    await shows(page, "#R0").toContain("= 3.3");
    await dropFiles(page, { "beds.csv": dailyCsv({ in_bed: SCHOOL }) });
    await page.click("text=Add the lines for a fit");
    await shows(page, ".cm-content").toContain("observe in_bed ~ poisson(I)fit: beta");
    await typeModel(page, `${SCHOOL_SIR}observe in_bed ~ poisson(I)\nfit: beta, gamma`);
    await page.click("text=Fit to it");
    await shows(page, "#fit table").toMatch(/β1\.689.*γ0\.476/);
    await shows(page, "#R0").toBe("= 3.548");
    await page.click("text=Results and derivation");
    await eventually(() => page.frameLocator("#derivation").locator("body").textContent()).toContain("AIC");

    await page.click("text=Data and fit");
    await typeModel(page, `${SCHOOL_SIR}observe in_bed ~ poisson(I)\nfit: beta, gamma, I(0)`);
    await page.click("text=Fit to it");
    await shows(page, "#fit table").toContain("I0");
    const start = page.getByLabel("Value of I_0");
    await start.fill("0");
    await shows(page, "#course-remarks").toContain("Nobody is infected");
  });

  test("asks for a data file that the model names, and takes it when it is dropped", async () => {
    const page = await visit(browser, linkTo(GROUPS));
    await shows(page, "#problems").toMatch(/line 2: there is no file data\/sizes.csv\nHint: drop it on this page/);
    await dropFiles(page, { "sizes.csv": sizes(300) });
    await shows(page, "#R0").toBe("= 3");
  });

  test("takes a paper as a .zip, a folder or pasted text, and refuses a PDF", async () => {
    const page = await visit(browser, FILE);
    const [, opening, body] = /^(.*)\n([^]*)\\end\{document\}$/.exec(PAGE_PAPER);
    const main = `${opening}\\input{parts/body}\\end{document}`;
    await dropFiles(page, { "town.zip": zipSync({ "main.tex": strToU8(main), "parts/body.tex": strToU8(body) }) });
    await outcome(page).toBe("1 error found.");
    await page.frameLocator("#report").getByText("Show in the text").first().click();
    expect(
      await page
        .frames()
        .at(-1)
        .evaluate(() => document.activeElement.id),
    ).not.toBe("");

    const folder = scratch({ "main.tex": main });
    mkdirSync(join(folder, "parts"));
    writeFileSync(join(folder, "parts/body.tex"), body.replace("\\mu \\gamma}", "\\mu (\\gamma + \\mu)}"));
    // Only the browser's own drop can carry a folder. This one lands on the report's frame.
    const input = await page.context().newCDPSession(page);
    const drag = { x: 700, y: 500, data: { items: [], files: [folder], dragOperationsMask: 1 } };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await input.send("Input.dispatchDragEvent", { type, ...drag });
    await outcome(page).toMatch(/^No error/);
    writeFileSync(join(folder, "parts/body.tex"), body);
    await page.setInputFiles("#folder-input", folder);
    await outcome(page).toBe("1 error found.");

    await dropFiles(page, { "town.pdf": "%PDF-1.5" });
    await shows(page, "#paper-problem").toContain("LaTeX (.tex");
    await page.fill("#pasted", PAGE_PAPER);
    await page.click("#check-text");
    await outcome(page).toBe("1 error found.");
  });

  test("cancels a long step, and the curves do not wait for it", async () => {
    const endless = `${SCHOOL_SIR}x' = 20000*y; y' = -20000*x; x(0) = 1\nobserve in_bed ~ poisson(I + x^2)\nfit: beta, gamma`;
    const page = await visit(
      browser,
      linkTo(endless, { data: { "beds.csv": dailyCsv({ in_bed: SCHOOL }) }, until: 0.01 }),
    );
    await shows(page, "#R0").toContain("= 3.3");
    await page.click("text=Data and fit");
    await page.click("text=Fit to it");
    await page.getByLabel("Value of gamma").fill("0.1");
    await shows(page, "#R0").toMatch(/^= (10|9\.9)/);
    await page.click('#busy > span:has-text("Fitting") button');
    await shows(page, "#fit").toContain("Cancelled");
    await eventually(() => page.workers().length).toBe(2);
  });

  test("somebody else's text stays text", async () => {
    const markup = "</title></script><img src=x onerror=alert(1)><b id=stray>";
    const text = `${PAGE_MODEL.replace("Typed in", markup)}\nnote: ${markup}\nscenario "${markup}": g = 1\ncheck "${markup}": 1 = 2`;
    const page = await visit(browser, linkTo(text, { name: markup, data: { [markup]: `t,${markup}\n1,2` } }));
    const strays = async () =>
      (
        await Promise.all(page.frames().map((frame) => frame.locator("#stray, [onerror], a[href^=javascript]").count()))
      ).reduce((a, b) => a + b);
    expect(await page.frameLocator("#equations").locator("h1").textContent()).toBe(markup);
    await page.click("text=Results and derivation");
    expect(await page.frameLocator("#derivation").locator("h1").textContent()).toBe(markup);
    for (const part of ["#problems", "#scenario", "#data-files"]) await shows(page, part).toContain(markup);

    const paper = PAGE_PAPER.replace("A small town", markup).replace(
      "We study",
      `${markup} $\\href{javascript:alert(1)}{x}$ We study`,
    );
    await dropFiles(page, { "<b id=stray>.tex": paper });
    await outcome(page).toBe("1 error found.");
    expect(await page.frameLocator("#report").locator("h1").textContent()).toContain("onerror=alert(1)");
    expect(await strays()).toBe(0);
    for (const frame of await page.locator("iframe").all())
      expect(await frame.getAttribute("sandbox")).toBe("allow-same-origin");

    await page.goto(linkTo(text).slice(0, -40));
    await shows(page, "#notice").toContain("cut short");
  });
});

describe("episym open", () => {
  const status = (address, path, options = {}) =>
    new Promise((resolve, reject) => {
      const answered = (response) => resolve(response.destroy().statusCode);
      request(address, { path, ...options }, answered)
        .on("error", reject)
        .end();
    });

  test("follows a model and its data as they are saved", async () => {
    const folder = scratch({ "groups.model": GROUPS });
    const page = await visit(browser, await startOpen(command, folder, "groups.model"));
    await shows(page, "#problems").toContain("there is no file");
    mkdirSync(join(folder, "data"));
    writeFileSync(join(folder, "data/sizes.csv"), sizes(300));
    await shows(page, "#R0").toBe("= 3");
    saveByRename(folder, "groups.model", GROUPS.replace("0.01", "0.02"));
    await shows(page, "#R0").toBe("= 6");
    saveByRename(folder, "data/sizes.csv", sizes(400));
    await shows(page, "#R0").toBe("= 8");
  });

  test("follows a paper", async () => {
    const folder = scratch({ "town.tex": PAGE_PAPER });
    const page = await visit(browser, await startOpen(command, folder, "town.tex"));
    await outcome(page).toBe("1 error found.");
    saveByRename(folder, "town.tex", PAGE_PAPER.replace("\\mu \\gamma}", "\\mu (\\gamma + \\mu)}"));
    await outcome(page).toMatch(/^No error/);
  });

  test("serves nothing else, and only under its own name", async () => {
    const outer = scratch({ "sizes.csv": sizes(300) });
    const folder = join(outer, "inner");
    mkdirSync(folder);
    writeFileSync(join(folder, "private.csv"), "t,y");
    writeFileSync(join(folder, "groups.model"), GROUPS.replace("data/", "../"));
    const address = await startOpen(command, folder, "groups.model");
    const { hostname, pathname, port } = new URL(address);
    expect(hostname).toBe("127.0.0.1");
    expect(await status(address, pathname)).toBe(200);
    for (const path of ["/", "/events", "/groups.model", `${pathname}private.csv`, `${pathname}../sizes.csv`])
      expect(await status(address, path)).toBe(404);
    expect(await status(address, `${pathname}events`, { headers: { host: `other.invalid:${port}` } })).toBe(403);
    expect(await status(address, pathname, { method: "POST" })).toBe(405);

    const events = (await fetch(`${address}events`)).body.getReader();
    const sent = JSON.parse(
      Buffer.from((await events.read()).value)
        .toString()
        .slice("data: ".length),
    );
    await events.cancel();
    expect(Object.keys(sent.files)).toEqual(["groups.model"]);

    expect(episym(["open", "--no-browser", "--port", port])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("in use"),
    });
    expect(episym(["open", "--no-browser", "absent.model"], folder).status).toBe(2);
  });
});
