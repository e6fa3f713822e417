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

/** SEIR in n age groups with a full contact matrix. Its rows have one sum and the groups one size, which gives R0. */
export function ageGroups(n: number): Family {
  const contact = (i: number, j: number) => (3 + ((i + j) % n)) / 10;
  const lines = upTo(n).flatMap((i) => [
    `S_${i}' = mu*N_${i} - f_${i}*S_${i} - mu*S_${i}`,
    `E_${i}' = f_${i}*S_${i} - (sigma + mu)*E_${i}`,
    `I_${i}' = sigma*E_${i} - (gamma + mu)*I_${i}`,
    `R_${i}' = gamma*I_${i} - mu*R_${i}`,
    `f_${i} = q*(${upTo(n)
      .map((j) => `c_${i}_${j}*I_${j}/N_${j}`)
      .join(" + ")})`,
    `N_${i} = 5000`,
    ...upTo(n).map((j) => `c_${i}_${j} = ${contact(i, j)}`),
  ]);
  const contacts = upTo(n).reduce((sum, j) => sum + contact(1, j), 0);
  return {
    text: [...lines, "q = 0.3\nsigma = 0.2\ngamma = 0.25\nmu = 0.001"].join("\n"),
    R0: (0.3 * contacts * 0.2) / (0.201 * 0.251),
  };
}
