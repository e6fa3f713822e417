import { readFileSync } from "node:fs";

const upTo = (n: number) => Array.from({ length: n }, (_, i) => i + 1);

export const paperModelPath = (name: string) => `test/cases/paper-models/${name}.model`;
export const paperModelText = (name: string) => readFileSync(paperModelPath(name), "utf8");

/** A model file, with its R0 by a formula of its own. */
export interface Family {
  readonly text: string;
  readonly R0: number;
}

/** Staged progression: n infectious stages, each with its own rates of transmission and of progression. */
export function stages(n: number): Family {
  const [transmission, progression] = [(i: number) => (100 + (i % 7) * 10) / 1e6, (i: number) => (5 + (i % 5)) / 10];
  const lines = [
    "S' = L - force*S - m*S",
    ...upTo(n).map((i) => `I_${i}' = ${i === 1 ? "force*S" : `k_${i - 1}*I_${i - 1}`} - (k_${i} + m)*I_${i}`),
    `force = ${upTo(n)
      .map((i) => `b_${i}*I_${i}`)
      .join(" + ")}`,
    "L = 10\nm = 0.01",
    ...upTo(n).map((i) => `k_${i} = ${progression(i)}\nb_${i} = ${transmission(i)}`),
  ];
  const perCase = upTo(n).reduceRight(
    (later, i) => (transmission(i) + progression(i) * later) / (progression(i) + 0.01),
    0,
  );
  return { text: lines.join("\n"), R0: 1000 * perCase };
}

/** The values of `ageGroups`. The contact matrix's rows have one sum, and the groups one size, which gives R0. */
export function ageGroupValues(n: number) {
  const contacts = upTo(n).map((i) => upTo(n).map((j) => (3 + ((i + j) % n)) / 10));
  const perDay = contacts[0].reduce((sum, x) => sum + x);
  return { contacts, perDay, size: 5000, q: Number((0.6 / perDay).toPrecision(2)), sigma: 0.2, gamma: 0.25, mu: 0.001 };
}

/** SEIR in n age groups with a full contact matrix. */
export function ageGroups(n: number): Family {
  const { contacts, perDay, size, q, sigma, gamma, mu } = ageGroupValues(n);
  const text = `index a, b: 1..${n}
    S[a]' = mu*N[a] - f[a]*S[a] - mu*S[a]
    E[a]' = f[a]*S[a] - (sigma + mu)*E[a]
    I[a]' = sigma*E[a] - (gamma + mu)*I[a]
    R[a]' = gamma*I[a] - mu*R[a]
    f[a] = q*sum(b, C[a, b]*I[b]/N[b])
    C[a, b] = ${JSON.stringify(contacts)}
    N[a] = ${size}
    q = ${q}, sigma = ${sigma}, gamma = ${gamma}, mu = ${mu}
    I[1](0) = 10, S[a](0) = N[a] - I[a](0)`;
  return { text, R0: (q * perDay * sigma) / ((sigma + mu) * (gamma + mu)) };
}

/** An article of about 1,000 lines: four systems, each with the whole analysis of a shorter article. */
export function longArticle(): string {
  const text = readFileSync("test/paper/steps/articles/waning.tex", "utf8");
  const [first, last] = [text.indexOf("\\section"), text.indexOf("\\end{document}")];
  const parts = ["gamma", "nu", "kappa", "omega"].map((recovery) =>
    text.slice(first, last).replaceAll("\\gamma", `\\${recovery}`).replaceAll("{eq:", `{${recovery}:`),
  );
  return text.slice(0, first) + parts.join("") + text.slice(last);
}
