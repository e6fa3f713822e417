// Fonts lack a raised α, so converters print the exponent −αx as ⁻ᵃˣ.
import type { PlainAtom } from "./atoms.ts";
import type { Island } from "./islands.ts";

/** How far from an exponent, in characters, its letter is looked for. */
const NEAR = 2000;

const isExponentWithA = (atom: PlainAtom, i: number, atoms: readonly PlainAtom[]): boolean =>
  atom.written.includes("ᵃ") && atoms[i - 1]?.written.endsWith("e");

/** Reads the ᵃ above e as α where the formulas around have an α and no a. One answer holds for the whole text. */
export function withRaisedAlpha(islands: readonly Island[]): readonly Island[] {
  const formulas = islands.flatMap((island) => (island.kind === "plain" ? [island.atoms] : []));
  const exponents = formulas.flatMap((atoms) => atoms.filter(isExponentWithA));
  const standsNear = (letter: string): boolean =>
    formulas.some((atoms) =>
      atoms.some(
        ({ kind, latex, start }, i) =>
          kind === "operand" &&
          (atoms[i + 1]?.latex.startsWith("_") ? latex.slice(0, -1) : latex)
            .replace(/\\\w+|._.*/g, "")
            .includes(letter) &&
          exponents.some((exponent) => Math.abs(exponent.start - start) < NEAR),
      ),
    );
  if (exponents.length === 0 || !standsNear("α") || standsNear("a")) return islands;
  const greek = (atom: PlainAtom, i: number, atoms: readonly PlainAtom[]): PlainAtom =>
    isExponentWithA(atom, i, atoms) ? { ...atom, latex: atom.latex.replace("a", "α") } : atom;
  return islands.map((island) => (island.kind === "plain" ? { ...island, atoms: island.atoms.map(greek) } : island));
}
