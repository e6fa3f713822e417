// Each rule of evidence with a slip that it catches, and honest texts that come near it.
import { describe, expect, test } from "vitest";
import { findingsIn } from "./articles.js";
import { checkPaper } from "../../../src/index.ts";

const tex = String.raw;

const system = (...equations: string[]): string => tex`\begin{align} ${equations.join(tex` \\ `)} \end{align}`;

const SIR = system(
  tex`S' &= \Lambda - \beta S I - \mu S`,
  tex`I' &= \beta S I - (\gamma + \mu) I`,
  tex`R' &= \gamma I - \mu R`,
);
const SEI = system(
  tex`S' &= \Lambda - \beta S I - \mu S`,
  tex`E' &= \beta S I - (\sigma + \mu) E`,
  tex`I' &= \sigma E - (\gamma + \mu) I`,
);
const OUTBREAK = system(tex`S' &= -\beta S I`, tex`I' &= \beta S I - \gamma I`);
const SHARES = system(tex`S' &= \mu - \beta S I - \mu S`, tex`I' &= \beta S I - (\gamma + \mu) I`);

const strayR0 = tex`The basic reproduction number is \[ R_0 = \frac{\beta \Lambda}{\mu (g + \mu)} \]`;
const withV = (F: string, V: string): string =>
  tex`${SEI} The next-generation method gives \[ F = \begin{pmatrix} 0 & ${F} \\ 0 & 0 \end{pmatrix}, \quad V = \begin{pmatrix} ${V} \end{pmatrix}. \]`;
const unlikeV = tex`\sigma & \mu \\ \gamma & \beta`;
const hessian = (name: string, sign: string): string =>
  tex`${SIR} Let $L(S, I) = S + I - S^* \ln S - I^* \ln I$. The Hessian of $${name}$ is
  \[ H = \begin{pmatrix} ${sign}\frac{S^*}{S^2} & 0 \\ 0 & ${sign}\frac{I^*}{I^2} \end{pmatrix}. \]`;
const chainRule = (V: string, earlier = ""): string =>
  tex`${SEI} ${earlier} Take the Lyapunov function $V = ${V}$. Then
  \[ \dot V = \sigma [\beta S I - (\sigma + \mu) E] + (\sigma + \mu) [\sigma E - (\gamma + \mu) I]. \]`;
const finalSize = (share: string, relation: string): string =>
  tex`${OUTBREAK} Let $z = ${share}$. With $S(0) = 1$ the final size obeys \[ ${relation} \]`;
const roots = (second: string): string =>
  tex`${SHARES} \section{Oscillations} We need \[ \mu < \frac{4 (\beta - 1)}{\beta^2}. \] The ends are
  \[ \beta = \frac{2 - \sqrt{4 - 4 \mu}}{\mu}, ${second} \]`;
const realPart = (sentence: string): string =>
  tex`${OUTBREAK} The Jacobian of a spring is \[ A = \begin{pmatrix} -a b & -c \\ 1 & 0 \end{pmatrix}. \]
  Its eigenvalues are \[ \lambda_1 = \frac{-a b + \sqrt{a^2 b^2 - 4 c}}{2}. \] ${sentence}`;
const eigenvalue = (x: string, gloss = ""): string =>
  tex`${SIR} ${gloss} At the disease-free state the characteristic equation is
  \[ (\lambda + \mu)^2 (\lambda + \gamma + \mu - \frac{\beta \Lambda}{\mu}) = 0. \] One eigenvalue is $\lambda_1 = ${x}$.`;
const ZERO_MINOR = tex`\det \begin{pmatrix} 0 & c \\ 0 & 0 \end{pmatrix}`;
const expansion = (end: string): string =>
  tex`\[ \det \begin{pmatrix} a + b & c \\ f & g \end{pmatrix} = a g + b g - c f + c f ${end} - a c \]`;
/** Five stages of infection, after which people are susceptible again, perhaps by way of R. */
const stages = (point: string, hasRecovered = false): string =>
  system(
    tex`S' &= \Lambda - \beta S I - \mu S + \omega ${hasRecovered ? "R" : "I"}`,
    tex`A' &= \beta S I - (\sigma + \mu) A`,
    ...["AB", "BC", "CE"].map(([from, to]) => tex`${to}' &= \sigma ${from} - (\sigma + \mu) ${to}`),
    tex`I' &= \sigma E - (\omega + \mu) I`,
    ...(hasRecovered ? [tex`R' &= \omega I - (\omega + \mu) R`] : []),
  ) + tex` The disease-free equilibrium is $E_0 = (\frac{\Lambda}{\mu}, ${point})$.`;
const restated = (equation: string): string => system(tex`S' &= ${equation}`, tex`I' &= \beta S I - \gamma I`);

async function failures(text: string): Promise<string[]> {
  const findings = await findingsIn(text, "paper.tex");
  return findings.filter(({ verdict }) => verdict === "fails").map(({ claim }) => claim.quantity ?? "");
}

describe("a slip is caught", () => {
  test.each([
    ["a symbol that stands nowhere else", SIR + strayR0, "R0"],
    ["one in an eigenvalue", eigenvalue("-d"), "eigenvalue"],
    ["a V with no right entry, beside a right F", withV(tex`\frac{\beta \Lambda}{\mu}`, unlikeV), "V"],
    ["an expansion that is whole", expansion(ZERO_MINOR), "step"],
    ["a disease-free state that lacks a 0", stages("0, 0, 0, 0"), "dfe"],
    ["the signs of a Hessian", hessian("L", "-"), "step"],
    ["weights that have changed places", chainRule(tex`(\sigma + \mu) E + \sigma I`), "lyapunov"],
    ["the final size in a share", finalSize(tex`1 - S(\infty)`, tex`\log z - R_0 (1 - z) = 0`), "finalSize"],
    ["the second of two roots", roots(tex`\frac{2 - \sqrt{4 + 4 \mu}}{\mu}`), "threshold"],
    ["a real part", realPart(tex`Their real part is $-\frac{a}{2}$.`), "step"],
    ["a second form of an equation", restated(tex`\gamma I - \beta S I = \beta S I`), "step"],
    [
      "an empty population, where births are dropped only for simplicity",
      tex`${SHARES} For simplicity we assume no travel. The disease-free equilibrium is $(S^*, I^*) = (0, 0)$.`,
      "dfe",
    ],
  ])("%s", async (_, text, quantity) => {
    expect(await failures(text)).toEqual([quantity]);
  });
});

describe("an honest author is spared", () => {
  test.each([
    ["a symbol that the text explains", tex`${SIR} We write $g$ for the rate of recovery. ${strayR0}`],
    ["one that plain words explain", tex`${SIR}${strayR0} where g is the rate of recovery.`],
    ["a textbook's formula", tex`${OUTBREAK} The basic reproduction number is $R_0 = b / \gamma$.`],
    ["an eigenvalue in an explained symbol", eigenvalue("-d", "We write $d$ for the death rate.")],
    ["a V whose F shows another model", withV(tex`\gamma`, unlikeV), ["F"]],
    ["a formula that breaks off", expansion(tex`${ZERO_MINOR} de`)],
    ["one that a converter repeats", expansion(ZERO_MINOR.repeat(6))],
    ["one 0 for all infected states", stages("0")],
    ["a point without the recovered", stages("0, 0, 0, 0, 0", true)],
    ["a right Hessian", hessian("L", "")],
    ["the Hessian of the opposite", hessian("-L", "-")],
    ["a right chain rule", chainRule(tex`\sigma E + (\sigma + \mu) I`)],
    [
      "a function that cannot be read, after another of its name",
      chainRule(tex`\int_0^E \sigma \, dx + (\sigma + \mu) I`, tex`Before, $V = (\sigma + \mu) E + \sigma I$ served.`),
    ],
    ["the final size in the share infected", finalSize(tex`1 - S(\infty)`, tex`\log (1 - z) + R_0 z = 0`)],
    ["the final size in the share spared", finalSize(tex`S(\infty)`, tex`\log z + R_0 (1 - z) = 0`)],
    ["the final size in the force", finalSize(tex`-\log S(\infty)`, tex`z = R_0 (1 - e^{-z})`)],
    [
      "a first integral that names the cases at the end",
      tex`${OUTBREAK} Integrating gives \[ S(0) - S(\infty) + \frac{\gamma}{\beta} \log \frac{S(\infty)}{S(0)} = I(\infty) - I(0) \]`,
    ],
    ["two right roots", roots(tex`\frac{2 + \sqrt{4 - 4 \mu}}{\mu}`)],
    ["a root and a further value", roots(tex`1 + \mu`)],
    ["a right real part", realPart(tex`Their real part is $-\frac{a b}{2}$.`)],
    ["the sign of a real part", realPart(tex`Their real part has the sign of $-\frac{a}{2}$.`)],
    ["births that equal deaths", restated(tex`b - \mu S - \beta S I = \mu (1 - S) - \beta S I`)],
    ["births that replace all deaths", restated(tex`b - \mu S - \beta S I + \mu I = 2 \mu I - \beta S I`)],
    ["a force of infection", restated(tex`\mu - \mu S - \beta S I = \mu - \mu S - \lambda S`)],
    ["shares that add up to 1", restated(tex`p \gamma I + q \gamma I - \beta S I = \gamma I - \beta S I`)],
    ["an empty population without births", tex`${SHARES} Without births, one equilibrium is $(S^*, I^*) = (0, 0)$.`],
  ])("%s", async (_, text, others: string[] = []) => {
    expect((await failures(text)).filter((quantity) => !others.includes(quantity))).toEqual([]);
  });
});

test("the condition that all rates vanish is no claim of a point", async () => {
  const text = tex`${OUTBREAK} An equilibrium is where $(\frac{dS}{dt}, \frac{dI}{dt}) = (0, 0)$.`;
  expect((await checkPaper(text)).claims).toEqual([]);
});
