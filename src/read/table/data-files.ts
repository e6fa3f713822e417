// The data files that a model names. They are read with the model, so that a `Spec` holds their numbers and no file.
import type { Place } from "../../model/error.ts";
import type { Include } from "../document/format.ts";
import { QUOTES, refusal, textOf } from "../places.ts";
import { readTable, type DataTable } from "./table.ts";

const QUOTED = new RegExp(`^[${QUOTES}]([^${QUOTES}\n]*)[${QUOTES}]$`);

/** What stands between the quotation marks, where the place is one quoted text. */
export const quotedText = (place: Place): string | undefined => QUOTED.exec(textOf(place))?.[1];

/** Gives the table in the file that a place names in quotes, such as "births.csv". */
export type TableReader = (name: Place) => DataTable;

/** A reader that takes each file from `include`, and reads it once. */
export function tableReader(include: Include | undefined): TableReader {
  const tables = new Map<string, DataTable>();
  return (place) => {
    const path = quotedText(place)?.trim().replaceAll("\\", "/");
    if (!path) throw refusal("the name of a file, in quotes, must stand here", place, 'write it as "data.csv"');
    const known = tables.get(path);
    if (known) return known;
    if (/\.(xlsx?|ods|rds|rdata)$/i.test(path)) throw refusal(`${path} is not a text file`, place, "save it as CSV");
    const source = include?.(path, place);
    if (!source) {
      const hint = include
        ? "a data file lies in the model's folder or below it"
        : "pass it through the option include";
      throw refusal(`there is no file ${path}`, place, hint);
    }
    const table = readTable(source);
    tables.set(path, table);
    return table;
  };
}
