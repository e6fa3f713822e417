import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkPaper } from "../../../src/library/claims/paper-claims.ts";
import { InputError } from "../../../src/model/error.ts";
import { readLatex } from "../../../src/read/latex/formula.ts";
import { wholeText } from "../../../src/read/places.ts";
import { seeded } from "../../helpers/formulas.ts";

const PIECES =
  String.raw`{ } ( ) [ ] \{ \} | ^ _ ' & \\ = < := + - / * , . ; 0 1 2.5 a S I t e d R_0 \beta \frac \sqrt \dot \hat
  \left( \right) \left. \right| \begin{pmatrix} \end{pmatrix} \begin{cases} \end{cases} \begin{align} \end{align} \text \mathrm
  \exp \max \det \quad \def \newcommand \let #1 \input \iffalse % $ $$ \[ \] (t) (0) ^{-1} ^{[2]} ^* \over \tag β ′ \char`.split(
    /\s+/,
  );
const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1);

async function onlyRefusals(read, text) {
  try {
    await read(text);
  } catch (error) {
    if (!(error instanceof InputError)) expect.fail(`${error.stack}\n${text}`);
  }
}

test("any string of LaTeX is read or refused", async () => {
  const random = seeded(7);
  const piece = () => PIECES[Math.floor(random() * PIECES.length)];
  for (let i = 0; i < 3000 * ROUNDS; i++) {
    const text = Array.from({ length: 1 + (i % 9) }, piece).join(" ");
    await onlyRefusals((latex) => readLatex(wholeText(latex, "a"), { known: new Set(["S"]) }), text);
  }
});

test("a damaged article is checked or refused", async () => {
  const random = seeded(11);
  const below = (n) => Math.floor(random() * n);
  const folder = new URL("articles/", import.meta.url);
  const files = readdirSync(folder);
  for (let i = 0; i < files.length * ROUNDS; i++) {
    const file = files[i % files.length];
    const words = readFileSync(new URL(file, folder), "utf8").match(/\\[a-zA-Z]+|[a-z]{3,}|\s+|./g);
    for (let n = 1 + below(12); n > 0; n--) {
      words.splice(
        below(words.length),
        below(3),
        ...[[], [PIECES[below(PIECES.length)]], [words[below(words.length)]]][below(3)],
      );
    }
    await onlyRefusals((text) => checkPaper(text, { file }), words.join(""));
  }
}, 3_000_000);
