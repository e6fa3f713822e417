import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { root } from "../helpers/cli.ts";
import { PAGE_MODEL, saveByRename, shows, startOpen, tourOfPage, visit } from "../helpers/page.ts";
import { launchBrowser } from "../helpers/typeset.ts";

const SIR =
  "S' = -b*S*I\nI' = b*S*I - g*I\nb = 0.5\ng = 0.2\nS(0) = 0.99\nI(0) = 0.01\ncheck \"R0\": @R0 = $\\frac{b}{g}$\n";
const PEAK = 1 - (1 + Math.log(2.5 * 0.99)) / 2.5;

const work = mkdtempSync(join(tmpdir(), "episym-"));
const source = join(work, "source");
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

// Packing rebuilds dist/, which the other tests are using. So it works on a copy.
beforeAll(() => {
  const files = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((name) => name && existsSync(join(root, name))))
    cpSync(join(root, file), join(source, file));
  run(source, "git", "init", "--quiet");
  run(source, "git", "add", "--all");
  run(
    source,
    "git",
    "-c",
    "user.name=episym",
    "-c",
    "user.email=episym@localhost",
    "commit",
    "--quiet",
    "--message=copy",
  );
  symlinkSync(join(root, "node_modules"), join(source, "node_modules"));
}, 120_000);
afterAll(() => rmSync(work, { recursive: true, force: true }), 120_000);

const specifiers = {
  "npm pack": () => join(source, run(source, "npm", "pack", "--silent").trim().split("\n").at(-1)),
  "a git URL": () => `git+${pathToFileURL(source)}`,
};

describe.each(Object.keys(specifiers))("installed from %s", (way) => {
  const project = join(work, way.replaceAll(" ", "-"));
  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
    writeFileSync(join(project, "sir.model"), SIR);
    run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", specifiers[way]());
  }, 900_000);

  test("the command derives, writes documents, plots and checks", () => {
    const episym = (...args) => run(project, join(project, "node_modules/.bin/episym"), ...args);
    expect(JSON.parse(episym("derive", "sir.model", "--json")).values.R0).toBe(2.5);
    episym("derive", "sir.model", "--out", "report");
    episym("simulate", "sir.model", "--until", "50", "--out", "report/sir.svg");
    for (const file of ["sir.tex", "sir.html", "sir.svg"]) expect(existsSync(join(project, "report", file))).toBe(true);
    expect(JSON.parse(episym("check", "sir.model", "--json")).claims[0].verdict).toBe("holds");
  });

  test("the library imports, with its types", () => {
    const program = `import { derive, readModel } from "episym";
      const { values } = await derive(readModel(${JSON.stringify(SIR)}));
      const R0: number | null = values.R0;
      // @ts-expect-error A key that is not there must not type-check.
      void values.R1;
      console.log(R0);`;
    writeFileSync(join(project, "use.ts"), program);
    run(
      project,
      join(root, "node_modules/.bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "use.ts",
    );
    expect(run(project, process.execPath, "use.js")).toBe("2.5\n");
  });

  if (way !== "npm pack") return;
  test("episym open serves the page with a file, and follows it", async () => {
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    saveByRename(project, "followed.model", PAGE_MODEL.replace("g = 0.1", "g = 0.25"));
    const page = await visit(
      browser,
      await startOpen(join(project, "node_modules/.bin/episym"), project, "followed.model"),
    );
    await shows(page, "#R0").toBe("= 1");
    saveByRename(project, "followed.model", PAGE_MODEL.replace("g = 0.1", "g = 0.125"));
    await shows(page, "#R0").toBe("= 2");
    await tourOfPage(browser, page);
  });

  test("the library runs in a browser, through a bundler", async () => {
    const bundled = await build({
      stdin: { contents: 'import * as episym from "episym"; window.episym = episym;', resolveDir: project },
      bundle: true,
      platform: "browser",
      write: false,
      logLevel: "error",
    });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage({ offline: true });
      await page.addScriptTag({ content: bundled.outputFiles[0].text });
      const seen = await page.evaluate(async (text) => {
        const { readModel, derive, simulate, check, documents, plot } = window.episym;
        const model = readModel(text);
        return {
          R0: (await derive(model)).values.R0,
          peak: (await simulate(model, { until: 100 })).peaks.I.value,
          verdict: (await check(model)).claims[0].verdict,
          html: (await documents(model)).html,
          picture: JSON.stringify(await plot(model, "I until 50")),
        };
      }, SIR);
      expect(seen).toMatchObject({ R0: 2.5, peak: expect.closeTo(PEAK, 6), verdict: "holds" });
      expect(seen.html).toContain('class="katex"');
      expect(seen.picture).toContain("<svg");
    } finally {
      await browser.close();
    }
  });
});
