const upTo = (count) => Array.from({ length: count }, (_, k) => k + 1);

export const contactRate = (i, j) => 0.25 + ((3 * i + 7 * j * j + i * j) % 11) / 8;

/**
 * An SEIR model with a full contact matrix, written out. With `totals` each group's size is the sum of its states, and
 * with `literal` the contacts are numbers in the formulas, some of them absent.
 */
export function ageGroups(count, { totals = false, literal = false } = {}) {
  const contacts = (i) => upTo(count).filter((j) => !literal || (i * j) % 7 !== 3);
  const term = (i, j) => `${literal ? contactRate(i, j) : `c_${i}_${j}`}*I_${j}/N_${j}`;
  const group = (i) => [
    `S_${i}' = mu*N_${i} - f_${i}*S_${i} - mu*S_${i}`,
    `E_${i}' = f_${i}*S_${i} - (sigma + mu)*E_${i}`,
    `I_${i}' = sigma*E_${i} - (gamma + mu)*I_${i}`,
    `R_${i}' = gamma*I_${i} - mu*R_${i}`,
    `f_${i} = q*(${contacts(i)
      .map((j) => term(i, j))
      .join(" + ")})`,
    `N_${i} = ${totals ? `S_${i} + E_${i} + I_${i} + R_${i}` : 1000 + 10 * i}`,
    `S_${i}(0) = ${1000 + 10 * i}`,
    ...(literal ? [] : upTo(count).map((j) => `c_${i}_${j} = ${contactRate(i, j)}`)),
  ];
  const shared = [`q = 0.6/${count}`, "sigma = 0.2", "gamma = 0.25", "mu = 0.001", "I_1(0) = 5"];
  return [...upTo(count).flatMap(group), ...shared].join("\n");
}
