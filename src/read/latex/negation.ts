// Relations with a stroke through them, however they are typed: \not=, \neq, ≠, \nless, or < and a combining solidus.

/** The combining solidus, which is also what KaTeX makes of `\not`. */
export const STROKE = "\u0338";

/** Commands and characters that are a relation with a stroke, each with that relation. */
export const STRUCK_RELATIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "=": "\\ne \\neq ≠",
    "<": "\\nless ≮",
    ">": "\\ngtr ≯",
    "\\le": "\\nleq \\nleqq \\nleqslant \\nle ≰",
    "\\ge": "\\ngeq \\ngeqq \\ngeqslant \\nge ≱",
    "\\equiv": "\\nequiv ≢",
    "\\approx": "\\napprox \\ncong ≉ ≇",
    "\\in": "\\notin ∉",
  }).flatMap(([relation, struck]) => struck.split(" ").map((spelling) => [spelling, relation] as const)),
);

/** The mark of each comparison, with the one that holds exactly where it does not. */
export const OPPOSITE_MARKS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">" }),
);

/**
 * A mark with a stroke through it. What is no comparison becomes a mark that no formula may hold, so that it is
 * never read as the mark itself: "not identically equal" does not say "unequal everywhere".
 */
export const struckMark = (mark: string): string => OPPOSITE_MARKS.get(mark) ?? `\\not${mark}`;
