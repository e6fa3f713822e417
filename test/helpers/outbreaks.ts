/** Boys in bed with influenza at a boarding school, day by day (Anonymous 1978, British Medical Journal 1: 587). */
export const SCHOOL = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];

export const SCHOOL_SIR = `
  S' = -beta*S*I/763
  I' = beta*S*I/763 - gamma*I
  S(0) = 762, I(0) = 1
  beta = 1, gamma = 0.3
`;

/** A data file with the times 1, 2, 3… and the given columns. */
export function dailyCsv(columns) {
  const values = Object.values(columns);
  const rows = values[0].map((_, row) => [row + 1, ...values.map((column) => column[row] ?? "NA")].join());
  return [["t", ...Object.keys(columns)].join(), ...rows, ""].join("\n");
}
