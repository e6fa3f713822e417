import { COMPONENTS } from "./components.ts";
import { EQUILIBRIA } from "./equilibria.ts";
import { JACOBIAN, JACOBIAN_FUNCTIONS } from "./jacobian.ts";
import { NEXT_GENERATION, SINGLE_ENTRIES, TRANSITIONS_DETERMINANT } from "./next-generation.ts";
import type { Provider } from "./provider.ts";
import { REPRODUCTION } from "./reproduction.ts";
import { CONSTANT_TOTALS, FACES, TOTALS } from "./totals.ts";
import { VECTORS } from "./vectors.ts";

/** What a system implies. A formula is looked up first in the rows that its name or sentence points to, then in this order. */
export const IMPLIED: readonly Provider[] = [
  JACOBIAN,
  JACOBIAN_FUNCTIONS,
  NEXT_GENERATION,
  TRANSITIONS_DETERMINANT,
  SINGLE_ENTRIES,
  VECTORS,
  EQUILIBRIA,
  REPRODUCTION,
  COMPONENTS,
  TOTALS,
  CONSTANT_TOTALS,
  FACES,
];
