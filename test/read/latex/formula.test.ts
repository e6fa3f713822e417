import { describe, expect, test } from "vitest";
import { toText } from "../../../src/algebra/trees/text.ts";
import { InputError } from "../../../src/model/error.ts";
import { readLatex, readLatexChain } from "../../../src/read/latex/formula.ts";

const r = String.raw;
const placeOf = (text) => ({ source: { name: "a.tex", text }, span: { start: 0, end: text.length } });
const read = (text, known = "", options = {}) =>
  readLatex(placeOf(text), { known: new Set(known.split(" ")), ...options });

describe("this reads like that", () => {
  test.each([
    [r`\beta SI - \mu_fS_f`, "beta*S*I - mu_f*S_f"],
    [r`\beta_{10} E I + \beta_{SA} + \beta_{1,2} + I_{1_0}`, "beta_10*E*I + beta_SA + beta_1_2 + I_1_0"],
    [r`S_{-1} Y_{-1}^{[h]} A_{\bullet} N_{65+} S_{0-14} k_{S \to I}`, "S_m1*Y_m1_suph*A_bullet*N_65p*S_0_14*k_S_I"],
    [r`\overset{\sim}{\beta} + \Hat{S} + \overset{\cdot}{I} + \stackrel{*}{E}`, "beta_tilde + S_hat + I_dot + E_star"],
    [r`\dv{t} S + \diff{I}{t} + \frac{\diff R}{\diff t} + \od{E}{t}`, "S_dot + I_dot + R_dot + E_dot"],
    [r`beta S\_h + \mu\_{12} + N^\infty`, "beta*S_h + mu_12 + N_supinf"],
    [r`0{,}25 + 2{,}5 + 12{,}500 + 0{,}125`, "0.25 + 2.5 + 12500 + 0.125"],
    [r`\left( a + b) c`, "(a + b)*c"],
    [r`\begin{pmatrix} a & \\ b & c \end{pmatrix}`, "[[a, 0], [b, c]]"],
    [r`\beta_10`, "beta_1*0"],
    [r`M_{Ar}A(t) + Ar(t)`, "M_Ar*A + Ar", "A Ar M_Ar"],
    [r`Ar`, "A*r"],
    [r`\beta_1 + R_0`, "beta1 + R0", "beta1 R0"],
    [r`\mathit{force}\,S + \mathrm{eff}_{\text{max}} + \mathit{a\_b}`, "force*S + eff_max + a_b"],
    [r`S^* E_{eq}^* S^{**} {I^*}^2 I^{\ast 2}`, "S_star*E_eq_star*S_star_star*I_star^2*I_star^2"],
    [r`\hat S \bar{S}_h \widetilde{S_h} \overline{S} \hat{S}_h^*`, "S_hat*S_h_bar*S_h_tilde*S_bar*S_h_hat_star"],
    [
      r`S^0 + S_h^{0} + S^{(1)} + \beta' + S^h + I^h`,
      "S_sup0 + S_h_sup0 + S_sup1 + beta_prime + S_suph + I^h",
      "S_suph",
    ],
    [r`\mathcal{R}_0 + {\cal R}_0^2 + \Re_0 + \mathbb{FV}`, "R_0 + R_0^2 + R_0 + F*V"],
    [r`\varepsilon + \epsilon + \upbeta + \upsilon + β₁² − µ`, "epsilon + epsilon + beta + upsilon + beta_1^2 - mu"],
    [r`\frac12 + \dfrac{a}{b} + \tfrac ab + {a \over b} + \nicefrac{a}{b}`, "1/2 + a/b + a/b + a/b + a/b"],
    [r`\sqrt{a} \sqrt[3]{b}`, "sqrt(a)*b^(1/3)"],
    [r`1 - e^{-aI} + \mathrm{e}^x + \exp\left[-\mu t\right]`, "1 - exp(-a*I) + exp(x) + exp(-mu*t)"],
    [r`e^2`, "e^2", "e"],
    [r`e^2 + e`, "e^2 + e"],
    [r`\pi \cos(2\pi t) + \sin^2 x + \ln S + \log_{10} x`, "pi*cos(2*pi*t) + sin(x)^2 + log(S) + log(x)/log(10)"],
    [r`\max\{a, b\} + \min\left(a, 1\right) + exp(x)`, "max(a, b) + min(a, 1) + exp(x)"],
    [r`\left(a+b\right)^2 [c - d] \bigl\{ a - 1 \bigr\}`, "(a + b)^2*(c - d)*(a - 1)"],
    [r`|a - b| \left|c\right| |a||b|`, "abs(a - b)*abs(c)*abs(a)*abs(b)"],
    [r`a \cdot b \times c * d \; e \quad f\!g`, "a*b*c*d*e*f*g"],
    [r`a \cdot -b + \Lambda/\mu + a/b \cdot c`, "a*(-b) + Lambda/mu + a/b*c"],
    [r`0.30 + 2.5 \times 10^{-3} + 12{,}000 + 1\,000 + 5\% + 1e-5`, "0.30 + 2.5e-3 + 12000 + 1000 + 5e-2 + 1e-5"],
    [r`a + b, \tag{3.2}\label{x}`, "a + b"],
    [r`a (b). \quad (7)`, "a*b"],
    [r`S(t) I^*(t) N(0) S_{(0)} \dot S \frac{\mathrm{d}I}{\mathrm{d}t}`, "S*I_star*N(0)*S(0)*S_dot*I_dot"],
    [r`\begin{pmatrix} a & -b \\ 0 & c \\ \end{pmatrix}`, "[[a, -b], [0, c]]"],
    [r`\left[\begin{array}{@{}c|c@{}} a & b \\[2mm] [c+1] & d \end{array}\right]^{-1}`, "inv([[a, b], [c + 1, d]])"],
    [r`\begin{vmatrix} a & b \\ c & d \end{vmatrix}`, "det([[a, b], [c, d]])"],
    [r`\left(\frac{B}{\mu}, 0, 0\right)`, "[[B/mu, 0, 0]]"],
    [r`(a, b)^T`, "[[a], [b]]"],
    [r`\operatorname{diag}(a, b)`, "[[a, 0], [0, b]]"],
    [r`a S + b \Big|_{S=\Lambda/\mu}`, "a*Lambda/mu + b"],
    [
      r`\begin{aligned} & a \left( b \right. \\ &\quad \left. {} + c \right) \\ & \times d \end{aligned}`,
      "a*(b + c)*d",
    ],
    [r`a - \\ & - b`, "a - b"],
    [r`\begin{cases} a & \text{if } 1 \le t < 2 \\ b, & \text{otherwise} \end{cases}`, "if(1 <= t and t < 2, a, b)"],
    [r`\begin{cases} a & t > 1 \text{ or } t \neq 0 \\ b & \text{else} \end{cases}`, "if(t > 1 or t != 0, a, b)"],
    [r`\underbrace{a + b}_{\text{loss}} + \textcolor{red}{c} % d`, "a + b + c"],
  ])("%s", (latex, text, known) => expect(toText(read(latex, known).expr)).toBe(text));
});

test("an ambiguous quotient is named, with both readings", () => {
  const { expr, ambiguities } = read("1 + a/bc");
  expect(toText(expr)).toBe("1 + a/(b*c)");
  expect(ambiguities.map(({ other, place }) => [toText(other), place.span])).toEqual([
    ["1 + a/b*c", { start: 4, end: 8 }],
  ]);
  expect(toText(read("1/2 x").expr)).toBe("1/2*x");
  expect(read(r`a/(bc) + \beta(1 - u)`).ambiguities).toEqual([]);
  expect(read("f(I) S").ambiguities[0].message).toMatch(/product/);
  expect(read(r`I(t - \tau)`).ambiguities).toHaveLength(1);
});

test("an author's spelling is kept", () => {
  expect([...read(r`\varepsilon_1 + \mathcal{R}_0 + \beta`).spellings]).toEqual([
    ["epsilon_1", r`\varepsilon_{1}`],
    ["R_0", r`\mathcal{R}_{0}`],
  ]);
});

test("a chain has its sides and relations", () => {
  const { sides, relations } = readLatexChain(placeOf(r`k := a + b = c \approx 1.5 \leq 2.`), { known: new Set() });
  expect(sides.map(({ expr }) => toText(expr))).toEqual(["k", "a + b", "c", "1.5", "2"]);
  expect(relations).toEqual([":=", "=", "~", "<="]);
});

test("macros expand, with arguments and defaults", () => {
  const macros = r`\newcommand{\Rz}{\mathcal{R}_0} \def\f#1#2{\frac{#1}{#2}} \newcommand\rate[2][h]{#2_#1}
    \let\oldphi\phi \renewcommand{\phi}{\oldphi_1}`;
  expect(toText(read(r`\f{\Rz}{2} + \rate\mu + \rate[v]{\beta} + \phi`, "", { macros }).expr)).toBe(
    "R_0/2 + mu_h + beta_v + phi_1",
  );
});

test.each([
  [r`\frac{a}{b + c) d}`, /closes nothing/, 15],
  [r`a (b + c`, /never closed/, 3],
  [r`(a + b]`, /closed by/, 1],
  [r`a + \foo b`, /\\foo is not defined/, 5],
  [r`a \pm b`, /\\pm/, 3],
  [r`a +`, /missing/, 3],
  [r`a = b`, /one formula/, 3],
  [r`0{,}3{,}5`, /comma/, 1],
  [r`x_{i+1}`, /subscript/, 4],
  [r`f(S, I)`, /not a known function/, 1],
  [r`a \text{ where } b`, /where/, 9],
  [r`\begin{pmatrix} a & b \\ c \end{pmatrix}`, /unequal/, 26],
  [r`\message{x}`, /cannot stand/, 1],
  [r`\def\a{\a\a}\a`, /limit is 100,000/, 13],
  [r`\def\a#1{\a{#1#1}}\a x`, /limit is 100,000/, 19],
  [r`\def\a{\a}\a`, /limit is 100,000/, 11],
  ["(".repeat(500) + "a" + ")".repeat(500), /nested too deeply/],
  ["{".repeat(50000), /nested too deeply/],
  [r`\ln `.repeat(5000) + "x", /nested too deeply/],
  [r`1 \times 10^{99999999}`, /limit/],
])("refusal %#", (latex, reason, column) => {
  const error = (() => {
    try {
      return read(latex);
    } catch (thrown) {
      return thrown;
    }
  })();
  expect(error).toBeInstanceOf(InputError);
  expect(error.reason).toMatch(reason);
  if (column) expect(error.column).toBe(column);
});
