import { assuming } from "../../src/algebra/signs/assuming.ts";
import { toFrac } from "../../src/algebra/convert.ts";
import { POSITIVE } from "../../src/algebra/signs/domain.ts";
import { readCondition, readFormula } from "../../src/read/formula/formula.ts";

const place = (text) => ({ source: { name: "test", text }, span: { start: 0, end: text.length } });

/** The canonical form of a formula in the model file's syntax. */
export const frac = (text) => toFrac(readFormula(place(String(text))));

export const fracMatrix = (rows) => rows.map((row) => row.map(frac));

/** The domain in which every name lies in `interval`. */
export const everyNameIn = (interval) => ({ intervalOf: () => interval, constraints: [] });

/** Every name positive, and the conditions. */
export const where = (...conditions) =>
  conditions.reduce((domain, text) => assuming(domain, readCondition(place(text)), toFrac), everyNameIn(POSITIVE));
