import { describe, expect, test } from "vitest";
import { article, findingsIn } from "./articles.js";

const SIR = String.raw`\begin{align}
S' &= \Lambda - \beta S I - \mu S \\
I' &= \beta S I - (\gamma + \mu) I \\
R' &= \gamma I - \mu R
\end{align}
`;

/** An incidence that the text leaves open, so that nothing can be derived from the system. */
const GENERAL = String.raw`\begin{align}
S' &= \Lambda - f(S, I) - \mu S \\
E' &= f(S, I) - (\sigma + \mu) E \\
I' &= \sigma E - (\gamma + \mu) I
\end{align}
`;

/** Each decided finding as "line quantity verdict", with the lines counted from the end of the system. */
async function verdicts(system: string, ...lines: string[]): Promise<string[]> {
  const findings = await findingsIn(system + lines.join("\n"), "paper.tex");
  return findings
    .filter(({ verdict }) => verdict !== "undecided")
    .map(
      ({ claim, verdict, inherits }) =>
        `${claim.line - 5} ${claim.quantity} ${inherits.length > 0 ? "inherits" : verdict}`,
    );
}

const tex = String.raw;

describe("the steps of a chain", () => {
  test("a derivative by a name that has a formula is not taken to be 0", async () => {
    const found = await verdicts(
      SIR,
      tex`Let $k = \gamma + \mu$ and $Q = \frac{\beta}{\gamma + \mu}$.`,
      tex`\[ \frac{\partial Q}{\partial k} = -\frac{\beta}{(\gamma + \mu)^2} \]`,
    );
    expect(found.filter((line) => line.endsWith("fails"))).toEqual([]);
  });

  test("the first wrong line fails, and the next follows from it", async () => {
    const found = await verdicts(
      GENERAL,
      tex`\begin{align} T &= \frac{1}{\sigma + \mu} + \frac{1}{\gamma + \mu} \\`,
      tex`&= \frac{\gamma + \mu + \sigma + \mu}{(\sigma + \mu)(\gamma + \mu)} \\`,
      tex`&= \frac{\gamma + \sigma + 3 \mu}{(\sigma + \mu)(\gamma + \mu)} \\`,
      tex`&= \frac{\gamma + \sigma + 3 \mu}{\sigma \gamma + \mu (\sigma + \gamma + \mu)} \end{align}`,
    );
    expect(found).toEqual(["2 step holds", "3 step fails", "4 step holds"]);
  });

  test.each([
    ["an equation to be solved", tex`We solve \[ \beta x (1 - x) = \gamma x (1 + x) \] for the share.`],
    ["a steady-state relation", tex`\[ G = \Lambda - \mu S^* + \mu I^* = \beta S^* I^* + \mu I^* \]`],
    ["an approximation", tex`\[ G = \frac{\gamma \mu}{\gamma + \mu} + \mu \approx \frac{\gamma \mu}{\gamma} + \mu \]`],
    ["one in words", tex`To first order, \[ G = \frac{\gamma}{1 + \mu} + \mu = \gamma (1 - \mu) + \mu. \]`],
    ["a bound", tex`\[ G = \frac{\beta}{\gamma + \mu} + \mu \le \frac{\beta}{\gamma} + \mu \]`],
    ["equal rates", tex`For rates that agree, \[ G = \frac{\beta}{\gamma + \mu} + 1 = \frac{\beta}{2 \mu} + 1. \]`],
    ["a stated relation", tex`Here $a + b = 1$. Thus \[ G = a (a + b) + b \mu = a + b \mu. \]`],
    ["rounded coefficients", tex`\[ G = \frac{0.3}{0.7} x + \mu x^2 = 0.43 x + \mu x^2 \]`],
    ["a rounded result", tex`\[ G = \frac{0.33}{0.067} = 5.0 \]`],
    ["a share as per cent", tex`\[ G = 1 - \frac{1}{4} = 75 \] per cent.`],
  ])("%s is no wrong step", async (_, text) => {
    expect((await verdicts(SIR, text)).filter((found) => !found.endsWith("holds"))).toEqual([]);
  });

  test("they are checked in a document without a system", async () => {
    const findings = await findingsIn(tex`\[ G = (a + b)(a - b + c) = a^2 + b^2 + c (a + b) \]`, "paper.tex");
    expect(findings.map(({ verdict }) => verdict)).toEqual(["fails"]);
  });

  test("arithmetic is held to the printed digits", async () => {
    const found = await verdicts(GENERAL, tex`\[ a = \frac{2}{3} + 1 = 1.67 \]`, tex`\[ b = \frac{2}{3} + 1 = 1.76 \]`);
    expect(found).toEqual(["1 step holds", "2 step fails"]);
  });

  test("two sides that vanish at the disease-free state do not hold", async () => {
    const found = await verdicts(SIR, tex`\[ G = \beta S I + \gamma I = I (\beta S + 7 \gamma) \]`);
    expect(found).toEqual(["1 step fails"]);
  });

  test("a right side that is set to zero is compared with the system", async () => {
    const found = await verdicts(
      SIR,
      tex`At an equilibrium \[ \Lambda - \beta S I - \mu S = 0, \]`,
      tex`\[ \gamma I + \mu R = 0. \]`,
    );
    expect(found).toEqual(["1 step holds", "2 step fails"]);
  });
});

describe("what is computed from printed matrices needs no model", () => {
  const MATRICES = tex`\[ F = \begin{pmatrix} 0 & b \\ 0 & 0 \end{pmatrix}, \quad V = \begin{pmatrix} \sigma + \mu & 0 \\ -\sigma & \gamma + \mu \end{pmatrix} \]`;

  test.each([
    ["holds", ""],
    ["fails", "-"],
  ])("the inverse %s", async (verdict, sign) => {
    const inverse = tex`\[ V^{-1} = \begin{pmatrix} \frac{1}{\sigma + \mu} & 0 \\ ${sign}\frac{\sigma}{(\sigma + \mu)(\gamma + \mu)} & \frac{1}{\gamma + \mu} \end{pmatrix} \]`;
    expect((await verdicts(GENERAL, MATRICES, inverse)).at(-1)).toMatch(new RegExp(`^2 \\w+ ${verdict}`));
  });

  test.each([
    ["holds", "+"],
    ["fails", "-"],
  ])("the reproduction number %s", async (verdict, sign) => {
    const number = tex`\[ R_0 = \frac{b \sigma}{(\sigma + \mu)(\gamma ${sign} \mu)} \]`;
    expect((await verdicts(GENERAL, MATRICES, number)).at(-1)).toMatch(new RegExp(`^2 \\w+ ${verdict}`));
  });

  test("a root of a wrong polynomial inherits its error", async () => {
    const found = await verdicts(
      GENERAL,
      tex`\[ M = \begin{pmatrix} -a & b \\ 0 & c - g \end{pmatrix} \]`,
      tex`has the characteristic equation \[ (\lambda + a)(\lambda - c - g) = 0, \]`,
      tex`whose roots are \[ \lambda_1 = -a \]`,
      tex`and \[ \lambda_2 = c + g. \]`,
    );
    expect(found).toEqual(["2 charpoly fails", "3 step holds", "4 eigenvalue inherits"]);
  });
});

describe("in articles without an error", () => {
  test.each([
    ["waning.tex", "adjoint bifurcation charpoly coefficient control eigenvalue elasticity lyapunov step threshold"],
    ["brote.md", "charpoly coefficient det eigenvalue elasticity finalSize lyapunov step threshold trace"],
    ["inang.tex", "adjoint charpoly coefficient control eigenvalue elasticity lyapunov step threshold"],
  ])("every claim of %s holds", async (file, quantities) => {
    const findings = await findingsIn(article(file), file);
    expect(findings.filter(({ verdict }) => verdict !== "holds").map(({ claim }) => claim.line)).toEqual([]);
    expect(findings.map(({ claim }) => claim.quantity)).toEqual(expect.arrayContaining(quantities.split(" ")));
  });
});
