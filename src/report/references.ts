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

export const LI_WANG_1998 = reference(
  "Li and Wang",
  1998,
  "Li, M. Y. and Wang, L.",
  "A criterion for stability of matrices. Journal of Mathematical Analysis and Applications 225, 249–264.",
);

export const CASTILLO_CHAVEZ_2004 = reference(
  "Castillo-Chavez and Song",
  2004,
  "Castillo-Chavez, C. and Song, B.",
  "Dynamical models of tuberculosis and their applications. Mathematical Biosciences and Engineering 1, 361–404.",
);

export const SHUAI_2013 = reference(
  "Shuai and van den Driessche",
  2013,
  "Shuai, Z. and van den Driessche, P.",
  "Global stability of infectious disease models using Lyapunov functions. SIAM Journal on Applied Mathematics 73, " +
    "1513–1532.",
);
