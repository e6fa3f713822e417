import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { checkPaper } from "../../src/library/claims/paper-claims.ts";
import { episym, scratch } from "../helpers/cli.ts";

const PAPER = String.raw`\documentclass{article} \title{A <script>model</script>}
\begin{document} \section{Model}
\begin{subequations} \begin{align}
S' &= \Lambda - \beta S I - \mu S \\
I' &= \beta S I - (\gamma + \mu) I
\end{align} \end{subequations}
\section{Threshold} Let $\epsilon < \omega$, or <b>not</b>. The disease-free equilibrium is $E_0 = (\Lambda/\mu, 0)$.
The basic reproduction number is
\begin{equation} R_0 = \frac{\beta\Lambda}{\mu(\gamma - \mu)} \end{equation}
\[ \message{hello} \href{javascript:x}{y} \]
\end{document}`;

test("the terminal starts with the error, and lists the rest on request", () => {
  const folder = scratch({ "a.tex": PAPER });
  const { stdout, status } = episym(["check", "a.tex"], folder);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^a.tex:9:\d+: error: R0 in equation \(2\) fails\n +printed: .*gamma - mu.*\n +derived: .*gamma \+ mu/,
  );
  expect(stdout).toMatch(/a.tex:4:1: system \(1\) \(--system 1\): S and I/);
  expect(stdout).not.toMatch(/holds: /);
  expect(episym(["check", "a.tex", "--all"], folder).stdout).toMatch(
    /a.tex:7:\d+: holds: the disease-free equilibrium in section 2/,
  );
});

test("the page has the errors first, and then the text with each formula marked by a sign", async () => {
  const { document } = parseHTML((await checkPaper(PAPER, { html: true })).html);
  const texts = (selector) => Array.from(document.querySelectorAll(selector), (node) => node.textContent);
  expect(texts("h2")).toEqual(["Errors", "The system", "The text"]);
  expect(texts(".error h3")).toEqual(["1. R0 in equation (2)"]);
  expect(texts("main .shown.fails summary")).toEqual(["✗ Fails: R0 in equation (2)"]);
  expect(texts("main .inline.holds .badge")).toEqual(["✓"]);
  expect(texts("main .inline.unchecked")).toHaveLength(1);
  expect(texts("main .shown.unchecked .badge")).toEqual(["not checked"]);
  expect(texts("main")[0]).toContain("or <b>not</b>.");
  expect(texts("script, b")).toEqual([]);
  for (const link of document.querySelectorAll("a")) {
    expect(document.getElementById(link.getAttribute("href").slice(1))).not.toBeNull();
  }
});
