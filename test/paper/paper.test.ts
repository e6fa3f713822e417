import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { toText } from "../../src/algebra/trees/text.ts";
import { readModel } from "../../src/library/models/read.ts";
import { parameterValues } from "../../src/model/values.ts";
import { episym, scratch } from "../helpers/cli.ts";

const r = String.raw;
const read = (text, options = {}) => readModel(text, { file: "a.tex", ...options });
const shown = (map) => [...map].map(([name, x]) => `${name} = ${toText(x)}`);
const equations = (model) => model.states.map((state, i) => `${state}' = ${toText(model.equations[i])}`);
const SI = ["S' = -beta*S*I", "I' = beta*S*I - gamma*I"];
const SYSTEM = r`\begin{align} S' &= -\beta SI \\ I' &= \beta SI - \gamma I \end{align}`;

describe("a system is found", () => {
  test.each([
    r`\begin{align}\frac{dS}{dt} &= -\beta SI, \label{a}\\ \frac{\mathrm{d}I}{\mathrm{d}t} &= \beta SI \nonumber\\ &\quad - \gamma I.\end{align}`,
    r`\begin{eqnarray*} \dot{S} &=& -\beta SI \\[2mm] \dot I &=& \beta SI - \\ && \gamma I \end{eqnarray*}`,
    r`\[ \left\{ \begin{array}{rcl} S'(t) &=& -\beta S(t)I(t), \\ I^{\prime}(t) &=& \beta S(t)I(t) - \gamma I(t) \end{array} \right. \]`,
    r`$$\begin{cases} \dfrac{dS(t)}{dt} = -\beta SI, & S(0) = S_0 > 0, \\ \dfrac{d}{dt}I(t) = \beta SI - \gamma I, & t \in [0, T] \end{cases}$$`,
    r`\begin{subequations}\begin{equation} dS/dt = -\beta SI \end{equation} and \begin{equation} dI/dt = \beta SI - \gamma I \end{equation}\end{subequations}`,
    r`\begin{equation}\left\{\begin{aligned} S' &= -\beta SI && \text{(susceptible)} \\ I' &= \beta SI - \gamma I && (2) \end{aligned}\right.\end{equation}`,
    r`\[ \dv{S}{t} = -\beta SI, \qquad \text{and} \qquad \frac{{\rm d}I}{{\rm d}t} = \beta SI - \gamma I \]`,
    r`\def\be{\begin{eqnarray}} \def\ee{\end{eqnarray}} \newcommand{\D}[1]{\frac{d#1}{dt}} \be \D S &=& -\beta SI \\ \D{I} &=& \beta SI - \gamma I \ee`,
    r`\newenvironment{sys}{\begin{align}}{\end{align}} \begin{sys} S' &= -\beta SI \\ I' &= \beta SI - \gamma I \end{sys}`,
    r`With $S' = -\beta SI$ and $I' = \beta SI - \gamma I$, at a cost of \$5.`,
    r`\iffalse \[ S' = 1 - S, I' = S \] \fi \begin{comment} $ \end{comment} \verb|$| ${SYSTEM} % \[ R' = \gamma I \]`,
    r`\[ x' = f(t, x) \] for instance ${SYSTEM} Since \[ I' = \beta SI - \gamma I \ge -\gamma I \] and with $N = S + I$, \[ N' = -\gamma I. \]`,
  ])("%s", (text) => expect(equations(read(text))).toEqual(SI));

  test("in Markdown, outside code", () => {
    const text =
      "# A title\n\nIt costs $5 or $6.\n\n```\n$$x' = y, y' = xy$$\n```\n\n$$\nS' = -\\beta SI\n$$\n\n```math\nI' = \\beta SI - \\gamma I\n```\n";
    const model = read(text, { file: "a.md" });
    expect([model.title, ...equations(model)]).toEqual(["A title", ...SI]);
  });
});

test("definitions stand before or after, in displays or in prose", () => {
  const model = read(r`Let $N(t) := S(t) + I(t)$ and $f(x) = \frac{x}{1 + ax}$.
    \[ S' = \Lambda - \lambda S - \mu S, \quad I' = p\lambda S + q g(I) - k_1 I - f(2I) \]
    where $\lambda = \beta I/N$, $g(I) = rI^2$, $p + q = 1$ and \[ k_1 = \mu + \gamma. \]
    \section{Bifurcation} If $\beta = k_1$ then there is one.`);
  expect(shown(model.definitions).sort()).toEqual([
    "N = S + I",
    "g = r*I^2",
    "k_1 = mu + gamma",
    "lambda = beta*I/N",
    "q = 1 - p",
  ]);
  expect(toText(model.equations[1])).toContain("2*I/(1 + a*2*I)");
});

test("letters above a parameter are a label", () => {
  const model = read(r`\[ \dot S^h = -\beta^h S^h I^p, \quad \dot I = \beta^h S^h I^p - \mu^v I \]`);
  expect(equations(model)[1]).toBe("I' = beta_suph*S_suph*I^p - mu_supv*I");
});

test("values come from tables and prose, and special cases do not count", () => {
  const model = read(r`${SYSTEM} If $\gamma = 0$ nobody recovers. ${"Text. ".repeat(80)}
    \begin{tabular}{llll} \hline Parameter & Meaning & Value & Source \\ \hline
    $\beta$ & contact rate & $2.5 \times 10^{-4}$ day$^{-1}$ & 12 \\
    $\gamma$ & recovery & 1/14 per day & \cite{a} \\ \end{tabular}
    We start from $S(0) = 9{,}990$, $I(0) = 10$.`);
  expect([...shown(model.values), ...shown(model.initial)]).toEqual([
    "beta = 2.5e-4",
    "gamma = 1/14",
    "S = 9990",
    "I = 10",
  ]);
  expect(shown(read(r`${SYSTEM} with $\beta = 0,3$`).values)).toEqual(["beta = 0.3"]);
});

test("several systems need a number", () => {
  const text = r`${SYSTEM} With births, \[ S' = b - \beta SI, \quad I' = \beta SI - \gamma I \]`;
  expect(() => read(text)).toThrow(/2 systems[^]*--system: 1 \(line 1: S and I\)/);
  expect(equations(read(text, { system: 2 }))[0]).toBe("S' = b - beta*S*I");
  expect(() => read(text, { system: 3 })).toThrow(/no system 3/);
});

test("a doubtful reading warns, and a garbled one is refused at its line", () => {
  expect(read(r`\[ S' = -\beta SI/NM, \quad I' = S - I \]`).warnings[0]).toMatch(/a\/bc/);
  expect(read(r`\[ S' = R(t) - S I, \quad I' = S I - I \]`).warnings[0]).toMatch(/R varies with time/);
  expect(() => read("\\begin{align} S' &= -(S I \\\\\n I' &= SI \\end{align}")).toThrow(/a.tex:1:.*never closed/);
  expect(() => read("No equations: $a = b$.")).toThrow(/no system/);
});

describe("other files", () => {
  const derive = (folder) => episym(["derive", "paper/a.tex", "--json"], folder);
  function paper(main, files = {}) {
    const folder = scratch({ "outside.tex": SYSTEM });
    mkdirSync(join(folder, "paper/parts"), { recursive: true });
    for (const [name, text] of Object.entries({ "a.tex": main, ...files }))
      writeFileSync(join(folder, "paper", name), text);
    return folder;
  }

  test("are followed within the folder, and a missing one is named", () => {
    const files = { "own.sty": r`\def\b{\beta}`, "parts/m.tex": SYSTEM.replaceAll(r`\beta`, r`\b`) };
    const { stdout, stderr } = derive(paper(r`\usepackage{amsmath,own} \input parts/m \include{gone}`, files));
    expect(JSON.parse(stdout).V).toEqual([["gamma"]]);
    expect(stderr).toMatch(/gone was not found/);
  });

  test("are not read outside it, by a path or by a link", () => {
    const linked = paper(r`\input{link}`);
    symlinkSync(join(linked, "outside.tex"), join(linked, "paper/link.tex"));
    for (const folder of [linked, paper(r`\input{../outside}`), paper(r`\input{${linked}/outside.tex}`)]) {
      expect(derive(folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(/outside the paper's folder/) });
    }
  });

  test("may not include themselves, or multiply without end", () => {
    expect(derive(paper(r`\input{b}`, { "b.tex": r`\input{parts/../a}` })).stderr).toMatch(/includes itself/);
    const include = (path) => (path.length < 30 ? r`\input{x${path}} \input{y${path}}` : "");
    expect(() => read(r`\input{x}`, { include })).toThrow(/limit is 1,000/);
  });
});

test.each([
  [r`$\beta = 2.5$ million`, 2.5e6],
  [r`$\beta = 2.5 \text{ million}$`, 2.5e6],
  [r`$\beta = 5$\%`, 0.05],
  [r`$\beta = 12$ per 1,000 a year`, 0.012],
  [r`$\beta = 12$ per day`, 12],
  ...[
    ["3 × 10⁻⁴", 3e-4],
    ["10 000", 1e4],
    ["1E-3", 1e-3],
    ["$2$ thousand", 2000],
    [r`40\%`, 0.4],
  ].map(([cell, value]) => [r`\begin{tabular}{ll} Name & Value \\ $\beta$ & ${cell} \end{tabular}`, value]),
])("a value keeps its scale: %s", (text, value) => {
  expect(parameterValues(read(`${SYSTEM} Here ${text}`)).get("beta")).toBe(value);
});

test("a duration that stands for a rate, and a start that is not read, get a warning", () => {
  const warningsOf = (text) => read(`${SYSTEM} Here ${text}`).warnings.join("\n");
  expect(warningsOf(r`$\beta = 7$ days.`)).toContain("beta is printed as a length of time");
  expect(warningsOf(r`$\beta = 7$ per day.`) + warningsOf(r`$\beta = 7$ days$^{-1}$.`)).toBe("");
  expect(warningsOf(r`$S(0) = 990$ and $I(0) = \lfloor x \rfloor$.`)).toContain("no initial value was read for I");
});

test("a definition may have a threshold that is named like an initial value", () => {
  const model = read(r`\[ S' = -\beta SI, \quad I' = \beta SI - T(I) \] where
    \[ T(I) = \begin{cases} kI & I \le I_0 \\ kI_0 & I > I_0 \end{cases} \]`);
  expect(shown(model.definitions)).toEqual(["T = if(I <= I_0, k*I, k*I_0)"]);
});
