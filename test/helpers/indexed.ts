import { readModel } from "../../src/library/models/read.ts";

export const indexedModel = (text, files = {}, options = {}) =>
  readModel(text, { file: "test.model", include: (path) => files[path], ...options });

/**
 * Lines with `@` for the index of a group, and SUM<…> for a sum in which `#` is the other index. `written` spells them
 * out by replacing text, which shares no code with the expansion that it is compared with.
 */
export const STRUCTURES = {
  closed: ["S@' = -f@*S@", "E@' = f@*S@ - sigma*E@", "I@' = sigma*E@ - g@*I@", "R@' = g@*I@", "f@ = q*SUM<C@#*I#/N#>"],
  demography: [
    "S@' = mu*N@ - f@*S@ - mu*S@",
    "I@' = f@*S@ - (g@ + mu)*I@",
    "R@' = g@*I@ - mu*R@",
    "T@ = S@ + I@ + R@",
    "f@ = q*SUM<C@#*I#/T#>",
  ],
  asymptomatic: [
    "S@' = -f@*S@",
    "I@' = p*f@*S@ - g@*I@",
    "A@' = (1 - p)*f@*S@ - sigma*A@",
    "R@' = g@*I@ + sigma*A@",
    "f@ = q*SUM<C@#*(I# + p*A#)/N#>",
  ],
  travel: [
    "S@' = mu*N@ - q*S@*I@/(N@ + I@) - mu*S@",
    "I@' = q*S@*I@/(N@ + I@) - g@*I@ + mu*SUM<C#@*I#> - mu*SUM<C@#>*I@",
  ],
};

/** The same model with indices and written out, with values from `random`. */
export function modelPair(lines, count, random) {
  const groups = Array.from({ length: count }, (_, i) => i + 1);
  const draw = (low, high) => Number((low + (high - low) * random()).toPrecision(4));
  const [N, g] = [groups.map(() => draw(1000, 5000)), groups.map(() => draw(0.1, 0.3))];
  const C = groups.map(() => groups.map(() => draw(0.1 / count, 2 / count)));
  const scalars = "q = 0.5, sigma = 1/3, mu = 0.02, p = 0.6";
  const all = [...lines, "S@(0) = N@ - I@(0)"];
  const inIndices = (line) =>
    line
      .replace(/SUM<(.*?)>/g, "sum(b, $1)")
      .replace(/[@#]+/g, (marks) => `[${[...marks].map((mark) => (mark === "@" ? "a" : "b")).join(", ")}]`);
  const forGroup = (line, a) =>
    line
      .replace(/SUM<(.*?)>/g, (_, body) => `(${groups.map((b) => body.replaceAll("#", `_${b}`)).join(" + ")})`)
      .replaceAll("@", `_${a}`);
  const indexed = [
    `index a, b: 1..${count}`,
    ...all.map(inIndices),
    `N[a] = [${N}], g[a] = [${g}], C[a, b] = ${JSON.stringify(C)}, I[1](0) = 5`,
    scalars,
  ];
  const written = [
    ...all.flatMap((line) => groups.map((a) => forGroup(line, a))),
    ...groups.map(
      (a) =>
        `N_${a} = ${N[a - 1]}, g_${a} = ${g[a - 1]}, ${groups.map((b) => `C_${a}_${b} = ${C[a - 1][b - 1]}`).join(", ")}`,
    ),
    "I_1(0) = 5",
    scalars,
  ];
  return { indexed: indexed.join("\n"), written: written.join("\n") };
}
