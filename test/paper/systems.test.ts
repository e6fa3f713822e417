import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/algebra/trees/evaluate.ts";
import { toText } from "../../src/algebra/trees/text.ts";
import * as episym from "../../src/index.ts";
import { readModel } from "../../src/library/models/read.ts";
import { plainText } from "../../src/model/message.ts";
import { auditPaper } from "../../src/paper/claims/claims.ts";
import { readPaper } from "../../src/paper/paper.ts";

const r = String.raw;
const paperOf = (text, name = "a.tex") => readPaper({ name, text });
const rates = ({ rates, defined }) => [
  ...[...rates].map(([state, x]) => `${state}' = ${toText(x)}`),
  ...[...defined].map(([name, x]) => `${name} = ${toText(x)}`),
];
const only = (text, name) => {
  const { systems } = paperOf(text, name);
  expect(systems).toHaveLength(1);
  return systems[0];
};
const display = (...rows) => r`\begin{align} ${rows.join(r` \\ `)} \end{align}`;
const withHeads = (head) => display(r`${head("S")} &= -\beta SI`, r`${head("I")} &= \beta SI - \gamma I`);
const SI = ["S' = -beta*S*I", "I' = beta*S*I - gamma*I"];
const SIR = display(r`S' &= b - \beta SI - \mu S`, r`I' &= \beta SI - (\gamma + \mu) I`, r`R' &= \gamma I - \mu R`);

describe("a derivative", () => {
  test.each([
    r`D_t X`,
    r`\partial_t X`,
    r`X_t`,
    r`\frac{\partial X}{\partial t}`,
    r`\pdv{X}{t}`,
    r`\od{X}{t}`,
    r`\dv{t} X`,
    r`\diff{X}{t}`,
    r`\frac{\mathrm{d}}{\mathrm{d}t} X(t)`,
    r`\frac{d}{dt}\left[X(t)\right]`,
    r`\frac{\text{d}X}{\text{dt}}`,
    r`\frac{\operatorname{d} X}{\operatorname{d} t}`,
    r`\frac{d X(\tau)}{d\tau}`,
    r`\frac{dX}{d\tilde{t}}`,
    r`\frac{dX}{dt'}`,
    r`{dX \over dt}`,
    r`d/dt X`,
    r`\Dot{X}(t)`,
    r`\overset{.}{X}`,
    r`X^{'}`,
    r`{X}^{\prime}(t)`,
    r`0 = \dot X`,
    r`\dot X = \frac{dX}{dt}`,
    r`\dot X = f(S, I)`,
  ])("may be written %s", (head) => {
    const system = only(withHeads((state) => head.replaceAll("X", state)));
    expect([system.kind, ...rates(system), ...system.doubts]).toEqual(["ordinary", ...SI]);
  });

  test("may have a factor, or stand on a right side", () => {
    expect(rates(only(display(r`\dot S &= -\beta SI`, r`\epsilon \dot I &= -\dot S - I`)))[1]).toMatch(
      /beta\*S\*I.*\/epsilon$/,
    );
  });
});

describe("a layout", () => {
  test.each([
    r`\[ \frac{d}{dt}\begin{pmatrix} S \\ I \end{pmatrix} = \begin{pmatrix} -\beta SI \\ \beta SI - \gamma I \end{pmatrix} \]`,
    r`\[ \begin{bmatrix} \dot S \\ \dot I \end{bmatrix} = \begin{bmatrix} -\beta SI \\ \beta SI - \gamma I \end{bmatrix} \]`,
    r`\begin{itemize} \item Susceptible: $S' = -\beta SI$ \item Infected: $I' = \beta SI - \gamma I$ \end{itemize}`,
    r`\begin{tabular}{l} $S' = -\beta SI$ \\ $I' = \beta SI - \gamma I$ \end{tabular}`,
    r`\[ \left\{ \begin{array}{l} S' = -\beta SI \\ I' = \beta SI - \gamma I \end{array} \]`,
    r`\[ \left. \begin{array}{l} S' = -\beta SI \\ I' = \beta SI - \gamma I \end{array} \right\} \text{the model} \]`,
    r`\[ (P) \begin{dcases} S' = -\beta SI; \\ I' = \beta SI - \gamma I; \\ S(0) = S_0, I(0) = I_0 \end{dcases} \]`,
    r`\begin{align} \text{Susceptible:} \quad S' &= -\underbrace{\beta SI}_{\text{infection}} \\ \text{Infected:} \quad I' &= \overbrace{\beta SI}^{\text{gain}} - \gamma I \end{align}`,
    r`\begin{numcases}{} S' = -\beta SI, \quad t > 0 \\ I' = \beta SI - \gamma I, \quad t > 0 \end{numcases}`,
    r`\begin{empheq}[left=\empheqlbrace]{align} S' &= -\beta SI \\ I' &= \beta SI - \gamma I \end{empheq}`,
    r`$$ S' = -\beta.S.I \dots\dots (1) $$ $$ I' = \beta . S . I - \gamma.I ......(2) $$`,
    r`\[ S' = -\beta SI \; \; I' = \beta SI - \gamma I \]`,
    r`\[ \frac{dS}{dt} = -\beta SI \hspace{5mm} \frac{dI}{dt} = \beta SI - \gamma I \]`,
    "$$ \\frac{dS}{dt} = -\\beta SI \n \\frac{dI}{dt} = \\beta SI - \\gamma I $$",
    r`\[ S' = -\beta SI \] The infected recover, and so the second equation is \[ I' = \beta SI - \gamma I \]`,
    r`\begin{align} S' &= -\beta SI \\ I' &= \beta SI - \gamma I \\ N' &= S' + I' \end{align}`,
  ])("%s", (text) => expect(rates(only(text))).toEqual(SI));

  test("with a matrix is multiplied out", () => {
    const text = r`\[ \begin{pmatrix} x \\ y \end{pmatrix}' = \begin{pmatrix} -a & 0 \\ a & -c \end{pmatrix} \begin{pmatrix} x \\ y \end{pmatrix} + \begin{pmatrix} b \\ 0 \end{pmatrix} \]`;
    expect(rates(only(text))).toEqual(["x' = -a*x + b", "y' = a*x - c*y"]);
  });
});

describe("a kind is named", () => {
  test.each([
    r`D^\alpha X`,
    r`{}^{C}_{0}D_t^{\alpha} X(t)`,
    r`{}^{ABC}\mathcal{D}_{0,t}^{q}[X(t)]`,
    r`\prescript{C}{0}{D}_t^\alpha X`,
    r`\frac{d^\alpha X}{dt^\alpha}`,
  ])("%s is fractional, with the R0 of its right sides", (head) => {
    const text = withHeads((state) => head.replace("X", state));
    expect([only(text).kind, ...rates(only(text))]).toEqual(["fractional", ...SI]);
    expect(readModel(text, { file: "a.tex" }).warnings.join()).toMatch(/fractional/);
  });

  test.each([
    ["partial", r`\partial_t S = d \Delta S - SI`, r`\partial_t I = SI - I`],
    ["partial", r`S_t = d S_{xx} - SI`, r`I_t = d I_{xx} + SI - I`],
    [
      "partial",
      r`S' = -S \int_0^\infty i \, da`,
      r`\frac{\partial i}{\partial t} + \frac{\partial i}{\partial a} = -i`,
    ],
    ["partial", r`\frac{\partial S(x,t)}{\partial t} = -SI`, r`\frac{\partial I(x,t)}{\partial t} = SI`],
    ["stochastic", r`dS = -SI \, dt + \sigma S \, dW_1`, r`dI(t) = (SI - I) dt + \sigma I dB(t)`],
    ["stochastic", r`S' = -SI + \sigma S \frac{dW}{dt}`, r`I' = SI - I`],
    ["difference", r`S_{t+1} = S_t - S_t I_t`, r`I_{t+1} = S_t I_t`],
    ["difference", r`S(n+1) = S(n) - S(n) I(n)`, r`I(n+1) = S(n) I(n)`],
  ])("%s: %s", (kind, ...rows) => {
    expect(only(display(...rows)).kind).toBe(kind);
    expect(() => readModel(display(...rows), { file: "a.tex" })).toThrow(new RegExp(`these are ${kind}`));
  });

  test("a delay is the model's own", () => {
    const { kind, model } = only(
      display(r`S' = b - \beta S I`, r`I' = \beta e^{-\mu\tau} S(t - \tau) I(t-\tau) - \gamma I`),
    );
    expect([kind, ...model.delays.keys()]).toEqual(["delay", "S(t - tau)", "I(t - tau)"]);
  });
});

describe("what cannot be read puts its system in doubt", () => {
  test.each([
    [r`I' &= \beta SI - \foo I`, "unreadable", "I"],
    [r`I' &= \beta S \int I - I`, "unreadable", "I"],
    [r`\ddt{I} &= \beta SI - I`, "unreadable", undefined],
    [r`\frac{dI}{dy} &= \beta SI - I`, "unreadable", undefined],
    [r`I' &= f(S, I) - \gamma I`, "general function", "f"],
    [r`I' &= S g(I) - \gamma I`, "general function", "g"],
  ])("%s", (row, cause, name) => {
    const system = only(display(r`S' &= b - m S`, `\n${row}`, r`R' &= S - m R`));
    expect(system.flaws[0]).toMatchObject({ cause, ...(name && { name }) });
    expect(system.rates.has("S") && system.rates.has("R")).toBe(true);
  });

  test("an open function is not taken for a constant", async () => {
    const text = display(r`S' &= b - f(S, I) - m S`, r`I' &= f(S, I) - m I`);
    const model = readModel(text, { file: "a.tex", set: { b: 1, m: 2, f: 3 } });
    const compiled = episym.compile(model);
    const uses = [
      ...["derive", "documents", "convert"].map((name) => () => episym[name](model)),
      ...["simulate", "simulateStochastic"].map((name) => () => episym[name](model, { until: 1 })),
      ...["a.mjs", "a.py"].map((file) => () => episym.exportCode(model, file)),
      () => episym.sweep(model, { vary: ["b in [1, 2]"], samples: 8 }),
      () => episym.derive(episym.withSettings(model, { set: { b: 2 } })),
      ...[compiled.jacobian, compiled.solve, compiled.equilibria],
    ];
    for (const use of uses) await expect((async () => use())()).rejects.toThrow(/f is a function of the states/);
    expect(compiled.R0).toBeUndefined();
    const slopes = new Float64Array(2);
    compiled.rhs(0, Float64Array.of(5, 7), compiled.defaults, slopes);
    expect([...slopes]).toEqual([-12, -11]);
    expect(rates(only(r`${text} where $f(S, I) = \beta SI$.`))).toContain("f = beta*S*I");
  });
});

describe("a letter", () => {
  test("t is a rate or the time by its use", () => {
    expect(rates(only(display(r`S' &= b - (t + m) S`, r`V' &= t S - m V`)))[1]).toBe("V' = t_rate*S - m*V");
    expect(rates(only(display(r`S' &= -\beta \cos(\omega (t - p)) S`, r`V' &= t S`)))).toEqual([
      "S' = -beta*cos(omega*(t - p))*S",
      "V' = t*S",
    ]);
  });

  test("with (t) is a control", () => {
    expect(only(display(r`S' &= -(1 - u_1(t)) SI - v(t) S`, r`I' &= SI - I`)).controls).toEqual(["u_1", "v"]);
  });

  test("in two shapes is two symbols, each with its value", () => {
    const text = r`${display(r`S' &= -\phi SI`, r`I' &= \phi SI - \varphi I`)} with $\varphi = 0.2$ and $\phi = 0.5$.`;
    const values = [...only(text).model.values].map(([name, x]) => `${name} = ${toText(x)}`);
    expect(values.sort()).toEqual(["phi = 0.5", "varphi = 0.2"]);
  });

  test("may be several", () => {
    const text = display(
      r`\frac{d\,Sv}{dt} &= -\beta\, Sv \cdot \text{Inf}`,
      r`\frac{d\text{Inf}}{dt} &= \beta Sv \text{Inf} - \mathit{rec}\,\text{Inf}`,
    );
    expect(rates(only(text))).toEqual(["Sv' = -beta*Sv*Inf", "Inf' = beta*Sv*Inf - rec*Inf"]);
  });
});

describe("later equations", () => {
  const kinds = (text) => {
    const { systems, companions } = paperOf(`${SIR} ${text}`);
    return [...systems.slice(1).map(({ states }) => states.join("")), ...companions.map(({ kind }) => kind)];
  };
  test.each([
    [r`With waning, ${display(r`S' &= b + wR - \beta SI - \mu S`, r`R' &= \gamma I - (w + \mu) R`)}`, ["SIR"]],
    [r`We replace the second by \[ I' = \beta SI - (\gamma + \mu + d) I. \]`, ["SIR"]],
    [r`Con vacunación, ${display(r`S' &= b - \beta SI - (v + \mu) S`, r`V' &= vS - \mu V`)}`, ["SIRV"]],
    [r`Recall that ${display(r`I' &= (\beta S - \gamma - \mu) I`, r`R' &= \gamma I - \mu R`)}`, []],
    [
      r`Linearising near the equilibrium, we arrive at ${display(r`\dot x &= -\mu x - \beta S^* y`, r`\dot y &= (\beta S^* - \gamma - \mu) y`)}`,
      ["linearisation"],
    ],
    [
      r`Then ${display(r`\lambda_1' &= (\lambda_1 - \lambda_2) \beta I + \mu \lambda_1`, r`\lambda_2' &= -A + (\lambda_1 - \lambda_2) \beta S`)}`,
      ["adjoint"],
    ],
    [
      r`Then ${display(r`-\dot p_S &= \frac{\partial H}{\partial S} = -\mu p_S`, r`-\dot p_I &= \frac{\partial H}{\partial I} = A`)}`,
      ["adjoint"],
    ],
    [r`Without disease, ${display(r`S' &= b - \mu S`, r`R' &= -\mu R`)}`, ["excerpt"]],
    [r`Let $L = I + R$. Then \[ L' = \beta SI - \mu I - \mu R. \]`, []],
  ])("%s", (text, expected) => expect(kinds(text)).toEqual(expected));

  test("a variant takes the rest from its parent, and says so", () => {
    const text = r`${SIR} We replace the second by \[ I' = \beta SI - (\gamma + \mu + d) I. \]`;
    const model = readModel(text, { file: "a.tex", system: 2 });
    expect(model.equations.map(toText)).toEqual([
      "b - beta*S*I - mu*S",
      "beta*S*I - (gamma + mu + d)*I",
      "gamma*I - mu*R",
    ]);
    expect(model.warnings.join()).toMatch(/system 1 gives the equations of S and R/);
  });
});

describe("indices", () => {
  const GROUPS = display(
    r`S_i' &= -S_i \sum_{j=1}^n \beta_{ij} I_j`,
    r`I_i' &= S_i \sum_{j=1}^n \beta_{ij} I_j - \gamma_i I_i`,
  );

  test("are written out at any size, in the claims too", () => {
    const paper = paperOf(r`${GROUPS} Then \[ R_0 = \sum_{i=1}^n \frac{\beta_{ii}}{\gamma_i}. \]`);
    expect(rates(paper.systems[0])[0]).toBe("S_1' = -S_1*(beta_11*I_1 + beta_12*I_2)");
    const { chains, definitions, systems } = paper.atSize(3);
    const chain = chains.at(-1);
    expect(toText(definitions.read(chain.sides[1], chain, systems[0].known, systems[0].stretch).expr)).toBe(
      "beta_11/gamma_1 + beta_22/gamma_2 + beta_33/gamma_3",
    );
    expect(chain.instance.origin).toBe(paper.chains.at(-1).instance.origin);
  });

  test.each([
    [r`For $i = 1, 2, 3$, ${GROUPS}`, "S_1 S_2 S_3 I_1 I_2 I_3"],
    [r`${GROUPS.replaceAll("_{j=1}^n", "_j")} for $i \in \{a, c\}$.`, "S_a S_c I_a I_c"],
    [display(r`S' &= -S \sum_{i=1}^2 b_i I_i`, r`I_i' &= b_i S I_i - I_i, \quad i = 1, 2`), "S I_1 I_2"],
    [display(r`S' &= -S \sum_{i=1}^2 b_i I_i`, r`I_1' &= b_1 S I_1`, r`I_2' &= b_2 S I_2`), "S I_1 I_2"],
    [
      display(
        r`S' &= -S I_1`,
        r`I_1' &= S I_1 - g I_1`,
        r`I_k' &= g I_{k-1} - g I_k, \quad k = 2, \dots, n`,
        r`R' &= g I_n`,
      ),
      "S I_1 I_2 R",
    ],
    [display(r`S' &= -S (I_a + I_s)`, r`I_a' &= S I_a`, r`I_s' &= S I_s`), "S I_a I_s"],
  ])("%s", (text, states) => {
    const { model, doubts } = only(text);
    expect([model.states?.join(" ") ?? model.reason, ...doubts]).toEqual([states]);
  });

  test.each([
    [r`\sum_{i=1}^n \frac{\beta_i p_i b}{\mu \gamma_i}`, "holds", /for 2 groups.*same for 3 groups/],
    [r`\frac{2}{n} \sum_{i=1}^n \frac{\beta_i p_i b}{\mu \gamma_i}`, "undecided", /for 2 groups, but not for 3/],
    [r`\sum_{i=1}^n \frac{\beta_i b}{\mu \gamma_i}`, "fails", /for 2 groups.*same for 3 groups/],
  ])("give a verdict that names its sizes: %s", async (formula, verdict, words) => {
    const force = r`S \sum_{j=1}^n \beta_j I_j`;
    const system = display(r`S' &= b - \mu S - ${force}`, r`I_i' &= p_i ${force} - \gamma_i I_i`);
    const [{ findings }] = await auditPaper(
      paperOf(r`${system} The basic reproduction number is \[ R_0 = ${formula}. \]`),
    );
    expect(findings.map((x) => [x.verdict, plainText(x.reason ?? x.claim.note)])).toEqual([
      [verdict, expect.stringMatching(words)],
    ]);
  });

  test("leave out j = i, and a class before the first", () => {
    const text = display(r`x_i' &= a_{i-1} x_{i-1} + \sum_{j \neq i} m_{ij} x_j - y_i x_i`, r`y_i' &= x_i`);
    const values = { m_12: 2, x_1: 3, x_2: 5, y_1: 7 };
    expect(evaluate(only(text).rates.get("x_1"), (name) => values[name])).toBe(2 * 5 - 7 * 3);
  });
});

describe("a definition", () => {
  const FORCE = display(r`S' &= b - \lambda S - \mu S`, r`I' &= \lambda S - k I`);
  const defined = (text) => rates(only(text)).slice(2);

  test.each([
    [r`${FORCE} donde $\lambda = \beta I$ y $k = \mu + \gamma$.`, ["lambda = beta*I", "k = mu + gamma"]],
    [r`${FORCE} If a host is bitten, it falls ill at the rate $\lambda = \beta I$.`, ["lambda = beta*I"]],
    [r`${FORCE} If $k = \mu + 2$, then more follows.`, []],
    [r`${FORCE} At the equilibrium $b = (\lambda + \mu) S$.`, []],
    [r`${FORCE} \section{Other} Let $k = \mu + \gamma$.`, []],
    [r`${FORCE} with $k = 0.2\,y^{-1}$.`, []],
    [r`${FORCE} Here $\lambda = \beta I / N$, and $N$ is the total population.`, ["lambda = beta*I/N", "N = S + I"]],
  ])("%s", (text, expected) => expect(defined(text)).toEqual(expected));

  test("may stand in brackets, and have two letters", () => {
    const text = r`${display(r`Sh' &= -Sh Ih / Nh`, r`Ih' &= Sh Ih / Nh`)} with the total $(Nh = Sh + Ih)$.`;
    expect(defined(text)).toEqual(["Nh = Sh + Ih"]);
  });

  test("may be given for any index", () => {
    const text = r`${display(r`I_h' &= I_v S_h / N_h`, r`S_h' &= -I_v S_h / N_h`)} where $N_i = S_i + I_i$.`;
    expect(defined(text)).toEqual(["N_h = S_h + I_h"]);
  });

  test("in force is the nearest of its section, and the others are rivals", () => {
    const { chains, definitions } = paperOf(
      r`${SIR} Let $a = \mu + 1$. \section{Two} Then $x = a$. Let $a = \mu + 2$. So $y = a$. And $z = a$, where $a = \mu + 3$.`,
    );
    const at = (name) => {
      const chain = definitions.near(name, chains[0], definitions.everywhere)[0].chain;
      const { definition, rivals } = definitions.inForce("a", chain, definitions.everywhere);
      return [definition, ...rivals].map(({ body }) => body.at(-1).text).join("");
    };
    expect(["x", "y", "z"].map(at)).toEqual(["21", "23", "3"]);
  });
});

describe("a left side that cannot be as printed", () => {
  test("one that is copied from the row above is read as the state that it drains, with a doubt", () => {
    const rows = [r`S' &= b - k SI - \mu S`, r`S' &= k SI - I(\gamma + \mu)`, r`R' &= \gamma I - \mu R`];
    const [, slipped] = paperOf(`${SIR} With masks the model is ${display(...rows)}`).systems;
    expect(rates(slipped)[1]).toBe("I' = k*S*I - I*(gamma + mu)");
    expect(slipped.doubts).toEqual(["S has two equations, and the one on line 1 is read as that of I"]);
    expect(only(display(...rows)).model.reason).toBe("S has two equations");
  });

  test("a counter with the letter of the total is kept apart from it", () => {
    const closed = [r`S' &= -\beta SI/N`, r`I' &= \beta SI/N - \gamma I`, r`R' &= \gamma I`];
    const counted = only(display(...closed, r`N' &= q I`));
    expect(counted.states).toEqual(["S", "I", "R", "N_count"]);
    expect(counted.model.parameters).toContain("N");
    expect(counted.doubts).toHaveLength(1);
    const growing = only(display(r`S' &= b S - \beta SI/N`, ...closed.slice(1), r`N' &= b S`));
    expect(growing.states).toEqual(["S", "I", "R", "N"]);
  });
});

describe("untidy text", () => {
  test("a vector may have a minus sign before it", () => {
    const column = (a, b) => r`\begin{pmatrix} ${a} \\ ${b} \end{pmatrix}`;
    const system = only(r`\[ ${column("x'", "y'")} = ${column("a", "x y")} - ${column("x", "y")} \]`);
    const at = (name) => ({ a: 7, x: 2, y: 3 })[name];
    expect([...system.rates.values()].map((x) => evaluate(x, at))).toEqual([5, 3]);
  });

  test("a total may lack its dollar signs", () => {
    const model = display(r`S' &= b N - k S`, r`I' &= k S - m I`);
    expect(rates(only(`${model} Here N = S+I counts all.`))).toContain("N = S + I");
    expect(rates(only(`${model} Here N = S + I - D counts all.`))).toHaveLength(2);
  });

  test("the growth rate of the total defines no parameter", () => {
    const model = display(r`S' &= g - k SI`, r`I' &= k SI - m I`);
    expect(rates(only(`${model} Births alone give $N'/N = g$, where $N = S + I$.`))).toHaveLength(2);
  });

  test("a total among the equations may count a class that only a later system has", () => {
    const first = display(r`S' &= -k SI/N`, r`I' &= k (S + Q) I/N - m I`, r`N &= S + Q + I`);
    const second = display(r`S' &= -k SI - q S`, r`Q' &= q S - k QI`, r`I' &= k (S + Q) I - m I`);
    const [system] = paperOf(`${first} A fuller model has quarantine. ${second}`).systems;
    expect(rates(system)).toContain("N = S + Q + I");
    expect(system.flaws).toMatchObject([{ cause: "no equation", name: "Q" }]);
  });

  test("a function whose letter is a constant too is named with its argument", () => {
    const model = display(r`S' &= g(I) - k SI`, r`I' &= k SI - g I`);
    const system = only(`${model} One may take $g(I) = g I$ or $g(I) = g$.`);
    expect(rates(system)).toEqual(["S' = g_I - k*S*I", "I' = k*S*I - g*I"]);
    expect(system.general).toEqual(["g_I"]);
  });

  test("a formula that is offered beside a constant is not taken", () => {
    const model = display(r`S' &= b - k SI`, r`I' &= k SI - u I`);
    expect(rates(only(`${model} The effort may be constant, or follow the cases as $u = c/(1 + I)$.`))).toHaveLength(2);
    expect(rates(only(`${model} The effort follows the cases as $u = c/(1 + I)$.`))).toHaveLength(3);
  });

  test("a later system keeps a force of infection whose total counts the state that it drains", () => {
    const rows = [r`S' &= b - F S - m S`, r`I' &= F S - m I`];
    const first = `${display(...rows)} where $F = k I/N$ and $N = S + I$.`;
    const [, second] = paperOf(r`${first} \section{Care} ${display(rows[0], r`I' &= F S - (m + c) I`)}`).systems;
    expect(rates(second)).toContain("F = k*I/N");
  });

  test("a raised a is α where the text has α and no a", () => {
    const text = (letter) => `dS/dt = b − kSIe⁻ᵃᴵ\ndI/dt = kSIe⁻ᵃᴵ − mI\n\nCaution is ${letter} > 0 here.`;
    expect(only(text("α"), "a.md").model.parameters).toContain("alpha");
    expect(only(text("α + a"), "a.md").model.parameters).toContain("a");
    expect(only(text("α₁"), "a.md").model.parameters).toContain("a");
  });
});
