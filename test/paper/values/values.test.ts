import { expect, test } from "vitest";
import { readModel } from "../../../src/library/models/read.ts";
import { parameterValues } from "../../../src/model/values.ts";

const r = String.raw;
const SYSTEM = r`\[ S' = -\beta S I, \quad I' = \beta S I - \gamma I \]`;

function read(text, file = "a.tex") {
  const model = readModel(`${SYSTEM}\n\n${text}`, { file });
  const values = Object.fromEntries([...parameterValues(model)].map(([name, x]) => [name, Number(x.toPrecision(12))]));
  return { values, warnings: model.warnings.join("\n"), model };
}

const table = (...rows) => r`\begin{tabular}{llll} ${rows.join(r` \\ `)} \end{tabular}`;

test.each([
  [r`$\beta = 1.5\,10^{-3}$`, 0.0015],
  [r`$\beta = 1.5 \cdot 10^{-3}$`, 0.0015],
  [r`$\beta = 1.5\text{e-3}$`, 0.0015],
  [r`$\beta = 1.5e{-3}$`, 0.0015],
  [r`$\beta = 10^{-5}$`, 1e-5],
  [r`$\beta = 3$ $\times 10^{-4}$`, 3e-4],
  [r`$\beta = 2$,000`, 2000],
  [r`$\beta = \num{1,5e-3}$`, 0.0015],
  [r`$\beta = \SI{0.25}{\per\day}$`, 0.25],
  [r`$\beta = \qty{40}{\percent}$`, 0.4],
  [r`$\beta$ = 0.3 per day`, 0.3],
  [r`$\beta$ is set to 0.3.`, 0.3],
  [r`$\beta =$ 0.3`, 0.3],
  [r`$\beta = \frac{1}{8}$`, 0.125],
  [r`$\beta = \frac{1}{5 \times 4}$ day$^{-1}$`, 0.05],
  [r`$\beta = 1/8 \approx 0.13$`, 0.125],
  [r`$1/\beta = 4$ days`, 0.25],
  [r`$\beta^{-1} = 4\ \text{days}$`, 0.25],
  [r`$\gamma = \beta = 0.2$`, 0.2],
  [r`$(\gamma, \beta) = (0.1, 0.2)$`, 0.2],
  [r`$\gamma=0\ \beta=0.25$`, 0.25],
  [r`$\beta = 0.14\ (0.1-0.2)$`, 0.14],
  [r`$\beta = 0.14$ [0.1, 0.2]`, 0.14],
  [r`$\beta = 0.14 \pm 0.02$`, 0.14],
  [r`$\beta = 0{,}25$`, 0.25],
  [r`$\gamma = 0,5$ y $\beta = 1,250$`, 1.25],
  [r`$\gamma = 0.5$ and $\beta = 1,250$`, 1250],
  [r`$\beta = 1.234.567$`, 1234567],
  [r`$\beta = 1\,000\,000$`, 1e6],
  [r`$\beta = 2,5$ millones`, 2.5e6],
  [r`\begin{align} \gamma &= 0.1, & \beta &= 0.3 \label{a} \end{align} 2 more`, 0.3],
  [r`\[ \gamma = 0.1 \text{ and } \beta = 0.3 \]`, 0.3],
  [r`$\beta = 0.1, 0.2, 0.3$`, undefined],
  [r`$\beta = 0.1$ to 0.3`, undefined],
  [r`$\beta = 0.1$--$0.3$`, undefined],
  [r`$\beta = 1,2,3$`, undefined],
  [r`$2 \beta = 0.3$`, undefined],
  [r`$\gamma + \beta = 0.3$`, undefined],
  [r`$\beta = 1/0$`, undefined],
  [table(r`$\beta$ & \multicolumn{2}{l}{\num{0.004}}`), 0.004],
  [table("Name & Unit & Range & Value", r`$\beta$ & $d^{-1}$ & 0.1--0.5 & 0.3`), 0.3],
  [table("Name & Min & Max & Baseline", r`$\beta$ & 0.1 & 0.5 & 0.3`), 0.3],
  [table("Name & Value & Source", r`$\beta$ & varied & 12`), undefined],
  [table(r`$\gamma$ & 0.1 & $\beta$ & 0.3`), 0.3],
  [table(r`$\gamma$ & $\beta$`, "0.1 & 0.3"), 0.3],
  [table(r`Contact rate ($\beta$) & 0,438`), 0.438],
  [table(r`$\gamma$ & \multirow{2}{*}{0.2}`, r`$\beta$ &`), 0.2],
  [table("Name & Estimated range & Calibrated", r`$\beta$ & $[0.1, 0.5]$ & $0.251 521$`), 0.251521],
  [table("Name & Meaning & Value", r`$\beta$ & Number of &`, "& contacts & 0.3"), 0.3],
  [r`$\beta = 0.6/\mathrm{day}$`, 0.6],
  [r`$\beta = 0.02 y^{-1}$`, 0.02],
  [table("Parameter & Sensitivity index", r`$\beta$ & 1`), undefined],
  [r`\begin{tabular}{>{$}l<{$}l} \beta & 0.3 \\ \end{tabular}`, 0.3],
])("in LaTeX, %s", (text, value) => {
  expect(read(text).values.beta).toBe(value);
});

test.each([
  ["We take β = 3 × 10⁻⁴ per day.", 3e-4],
  ["| Name | Value |\n|---|---|\n| β | 1.5×10<sup>−3</sup> |", 0.0015],
  ["| Name | Value |\n|---|---|\n| `beta` | 0.3 (0.2–0.4) |", 0.3],
  ['<table><tr><td>γ</td><td rowspan="2">0.2</td></tr><tr><td>β</td></tr></table>', 0.2],
  ["Name     Value\n-------  -----\n$\\beta$  0.3\n$\\gamma$ 0.1\n", 0.3],
])("in Markdown, %s", (text, value) => {
  expect(read(text, "a.md").values.beta).toBe(value);
});

test.each([
  [r`$\beta = 1,250$`, /1,250 is read as 1250/],
  [table(r`$\beta$ & $[0.1, 0.5]$`), /beta is printed as a range/],
  [table("Name & Italy & Spain", r`$\beta$ & 0.3 & 0.4`), /several values, and that under "Italy" is used/],
  [r`$\beta = 0.3$ per day and $\gamma = 2$ per year`, /in days and years, and are not converted/],
  [r`$\gamma = 7$ days`, /length of time/],
  [r`$\beta = 0.3$, and later $\beta = 0.4$`, /another value here; 0.3 is used/],
])("a doubt is told: %s", (text, warning) => {
  expect(read(text).warnings).toMatch(warning);
});
