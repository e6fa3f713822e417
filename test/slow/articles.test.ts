import { describe, expect, test } from "vitest";
import { randomIntegers } from "../../src/floating/random.js";
import { article, ARTICLES, findingsIn, mutated, mutationsOf } from "../paper/steps/articles.js";

type Random = (bound: number) => number;

function shuffled<T>(items: readonly T[], random: Random): T[] {
  const left = [...items];
  return items.map(() => left.splice(random(left.length), 1)[0]);
}

const PARAMETERS = "alpha beta gamma delta kappa mu nu phi sigma tau theta".split(" ");
const NEW_NAMES = [...PARAMETERS, "eta", "omega", "zeta", "chi", "xi", "rho"];

function renamed(text: string, random: Random): string {
  const names = shuffled(NEW_NAMES, random);
  const pattern = new RegExp(String.raw`\\(${PARAMETERS.join("|")})(?![a-zA-Z])`, "g");
  return text.replace(pattern, (_, name: string) => `\\${names[PARAMETERS.indexOf(name)]}`);
}

/** Other letters for states, in each article that has those. */
const STATES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "waning.tex": { S: "X", I: "Y" },
  "brote.md": { X: "S", C: "A", W: "I" },
  "inang.tex": { x: "h", y: "m" },
};

function withOtherStates(text: string, file: string): string {
  const inFormula = (formula: string): string =>
    formula.replace(
      /\\(?:begin|end|label|operatorname)\{[^}]*\}|\\[a-zA-Z]+|[a-zA-Z]/g,
      (token) => STATES[file][token] ?? token,
    );
  return text.replace(
    /\$\$[^]*?\$\$|\$[^$]+\$|\\\[[^]*?\\\]|\\begin\{(align|equation|eqnarray)\*?\}[^]*?\\end\{\1\*?\}/g,
    inFormula,
  );
}

const EQUATION = /^(?:\\frac\{d[A-Z]\}\{dt\}|[A-Z]'|\\dot\{[a-z]\}) &=/;

/** Shuffles each block of equations, and leaves the ends of the rows where they were. */
function reordered(text: string, random: Random): string {
  const lines = text.split("\n");
  for (let start = 0; start < lines.length; start++) {
    const end = lines.findIndex((line, i) => i >= start && !EQUATION.test(line));
    // The theorem of the centre manifold numbers the states in their order.
    const isNumbered = end - start === 4 && text.includes("w_1") && !lines[start].includes("u_1");
    if (end - start > 1 && !isNumbered) {
      const rows = lines.slice(start, end).map((line) => /^(.*?)([,.]?(?: \\label\{.*\})?(?: \\\\)?)$/.exec(line)!);
      lines.splice(start, rows.length, ...shuffled(rows, random).map((row, i) => row[1] + rows[i][2]));
    }
    start = Math.max(start, end);
  }
  return lines.join("\n");
}

const HARMLESS = [
  "This neglected tropical disease cannot be ignored.",
  "Similar models have a long history.",
  "The data come from three districts.",
  "Los datos proceden de tres regiones.",
  "Penelitian ini memakai data sekunder.",
];

/** Adds a sentence after the last of some paragraphs, and so keeps the numbers of the lines. */
const withSentences = (text: string, random: Random): string =>
  text.replace(/(?<=[a-z]\.)(?=\n\n)/g, () => (random(2) === 0 ? ` ${HARMLESS[random(HARMLESS.length)]}` : ""));

async function verdictsOf(text: string, file: string): Promise<string[]> {
  const findings = await findingsIn(text, file);
  return findings.map(({ claim, verdict }) => `${claim.line} ${claim.quantity} ${verdict}`).sort();
}

/**
 * How many changed formulas fail for each one that does not. Some rightly do not: a sign in a polynomial with named
 * coefficients makes another line wrong, and in a text with two systems a new letter is often the other system's.
 */
const LEAST_FAILING: Readonly<Record<string, number>> = { "waning.tex": 3, "brote.md": 1, "inang.tex": 4 };

describe.each(ARTICLES)("%s", (file) => {
  const text = article(file);

  test.each([1, 2, 3])("other names, another order and more words change no verdict: seed %i", async (seed) => {
    const random = randomIntegers(seed);
    // Some formulas are made wrong first, so that failures have to stay too.
    const held = await findingsIn(text, file);
    const slips = shuffled(held, random)
      .flatMap(({ claim }) => mutationsOf(text, claim.place!.span.start, claim.place!.span.end).slice(0, 1))
      .filter(({ from, to }) => from.length === to.length)
      .slice(0, 2 * (seed - 1));
    const original = slips.reduce(mutated, text);
    const changed = withSentences(withOtherStates(renamed(reordered(original, random), random), file), random);
    expect(changed).not.toBe(original);
    expect(await verdictsOf(changed, file)).toEqual(await verdictsOf(original, file));
  });

  test("a formula that holds stops holding when one token changes, and no other line is blamed for it", async () => {
    const random = randomIntegers(11);
    const held = await findingsIn(text, file);
    const outcomes = { holds: [] as string[], fails: [] as string[], undecided: [] as string[] };
    for (const { claim } of held) {
      const { start, end } = claim.place!.span;
      const choices = mutationsOf(text, start, end);
      if (choices.length === 0) continue;
      const mutation = choices[random(choices.length)];
      const findings = await findingsIn(mutated(text, mutation), file);
      const verdict = findings.find((other) => other.claim.place!.span.start === start)?.verdict ?? "undecided";
      const what = `line ${claim.line}: ${mutation.from} to ${mutation.to}`;
      outcomes[verdict].push(what);
      const blamed = findings.filter((other) => other.verdict === "fails" && other.inherits.length === 0);
      expect
        .soft(
          blamed.map((other) => other.claim.line).filter((line) => line < claim.line),
          what,
        )
        .toEqual([]);
    }
    expect(outcomes.holds).toEqual([]);
    const least = LEAST_FAILING[file] * outcomes.undecided.length;
    expect(outcomes.fails.length, outcomes.undecided.join("\n")).toBeGreaterThan(least);
  });
});
