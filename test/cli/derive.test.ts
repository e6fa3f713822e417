import { expect, test } from "vitest";
import { episym, scratch } from "../helpers/cli.ts";

const SIR = "S' = mu - beta*S*I - mu*S\nI' = beta*S*I - (gamma + mu)*I\nbeta = 0.6\ngamma = 0.15\nmu = 0.05\n";

test("the summary has R0, the endemic point and the lines that override each inference", () => {
  const { status, stdout } = episym(["derive", "sir.model"], scratch({ "sir.model": SIR }));
  expect(status).toBe(0);
  expect(stdout).toMatch(/R0 +beta\/\(gamma \+ mu\)\n += 3\n/);
  expect(stdout).toContain("endemic, stable: S = 0.333333, I = 0.166667");
  for (const line of ["infected: I", "disease-free: S = 1", "new infections: I = beta*S*I"])
    expect(stdout).toContain(line);
});

test("--set reaches the values", () => {
  const { stdout } = episym(["derive", "sir.model", "--set", "beta=1/10", "--json"], scratch({ "sir.model": SIR }));
  expect(JSON.parse(stdout).values).toMatchObject({ R0: 0.5, endemic: [], complete: true });
});

test("a step that is too large says so, and the others still come out", () => {
  const patches = [0, 1, 2, 3, 4, 5, 6, 7];
  const moves = (x, i) =>
    patches.map((j) => (j === i ? "" : ` + m_${j}_${i}*${x}_${j} - m_${i}_${j}*${x}_${i}`)).join("");
  const lines = patches.flatMap((i) => [
    `S_${i}' = A_${i} - b*S_${i}*I_${i} - d*S_${i}${moves("S", i)}`,
    `I_${i}' = b*S_${i}*I_${i} - g*I_${i}`,
  ]);
  const { status, stdout } = episym(["derive", "big.model", "--json"], scratch({ "big.model": lines.join("\n") }));
  const got = JSON.parse(stdout);
  expect([status, got.dfe, got.jacobian.length, got.infected.length]).toEqual([0, null, 16, 8]);
  expect(got.reasons.R0).toContain("too large");
});
