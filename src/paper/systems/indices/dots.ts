// Formulas with dots between their first and last member, which for two groups stand for nothing.
import { mapInside, markOf, outline, runsIn, type Token, type Tokens } from "../../../read/latex/tokens.ts";
import type { Chain } from "../chains.ts";

const isDots = (token: Token | undefined): boolean => markOf(token) === "\\dots";
const isGap = (cells: readonly (Tokens | undefined)[]): boolean =>
  cells.some((cell) => cell?.some(isDots)) && cells.every((cell) => /^(?:\\dots)*$/.test(outline(cell ?? [])));

/** Whether a chain was printed with dots. It may hold, but never fails, since its pattern may need more groups. */
export const isElided = ({ instance }: Chain): boolean =>
  !!instance?.origin.sides.flatMap(runsIn).some((run) => run.some(isDots));

/** Whether rows or columns come in threes, as first, dots and last. With a second one shown there are too many for two groups. */
const areFirstAndLast = (gaps: readonly boolean[]): boolean =>
  !gaps.includes(true) || (gaps.length % 3 === 0 && gaps.every((gap, i) => gap === (i % 3 === 1)));

function closedUp(token: Token): Token {
  if (token.kind !== "table") return token;
  const width = Math.max(...token.rows.map((row) => row.length));
  const rows = token.rows.map(isGap);
  const columns = Array.from({ length: width }, (_, j) => isGap(token.rows.map((row) => row[j])));
  if (!areFirstAndLast(rows) || !areFirstAndLast(columns)) return token;
  return { ...token, rows: token.rows.filter((_, i) => !rows[i]).map((row) => row.filter((_, j) => !columns[j])) };
}

/** Whether the member before the dots is the second of its kind, as in a_1 + a_2 + … + a_n. */
const followsSecond = (tokens: Tokens, at: number): boolean =>
  /_\{[^{}]*2[^{}]*\}[^+,]*[+,]$/.test(outline(tokens.slice(0, at)));

/** The tokens without the dots of a_1 + … + a_n, of lists and of matrices. Other dots stay, and so cannot be read. */
export function withoutDots(tokens: Tokens): Tokens {
  const isElided = (at: number): boolean =>
    isDots(tokens[at]) &&
    /^[+,]$/.test(markOf(tokens[at - 1])) &&
    markOf(tokens[at - 1]) === markOf(tokens[at + 1]) &&
    !followsSecond(tokens, at);
  return tokens.filter((_, at) => !isElided(at) && !isElided(at - 1)).map((x) => mapInside(closedUp(x), withoutDots));
}
