import type { Reference } from "./tree.ts";

/** A work to cite. `names` is how the list of references gives its authors, and `source` its title and place. */
export function reference(authors: string, year: number, names: string, source: string): Reference {
  return { kind: "reference", authors, year, entry: `${names} (${year}). ${source}` };
}

export const DIEKMANN_1990 = reference(
  "Diekmann, Heesterbeek and Metz",
  1990,
  "Diekmann, O., Heesterbeek, J. A. P. and Metz, J. A. J.",
  "On the definition and the computation of the basic reproduction ratio R₀ in models for infectious diseases in " +
    "heterogeneous populations. Journal of Mathematical Biology 28, 365–382.",
);

export const MULDOWNEY_1990 = reference(
  "Muldowney",
  1990,
  "Muldowney, J. S.",
  "Compound matrices and ordinary differential equations. Rocky Mountain Journal of Mathematics 20, 857–872.",
);

export const VAN_DEN_DRIESSCHE_2002 = reference(
  "van den Driessche and Watmough",
  2002,
  "van den Driessche, P. and Watmough, J.",
  "Reproduction numbers and sub-threshold endemic equilibria for compartmental models of disease transmission. " +
    "Mathematical Biosciences 180, 29–48.",
);
