import { assuming } from "../../src/algebra/assuming.ts";
import { toFrac } from "../../src/algebra/convert.ts";
import { everyNameIn, POSITIVE } from "../../src/algebra/domain.ts";
import { readCondition, readFormula } from "../../src/read/formula.ts";

const place = (text) => ({ source: { name: "test", text }, span: { start: 0, end: text.length } });

/** The canonical form of a formula in the model file's syntax. */
export const frac = (text) => toFrac(readFormula(place(String(text))));

export const fracMatrix = (rows) => rows.map((row) => row.map(frac));

/** Every name positive, and the conditions. */
export const where = (...conditions) =>
  conditions.reduce((domain, text) => assuming(domain, readCondition(place(text)), toFrac), everyNameIn(POSITIVE));
