/** What a spreadsheet takes for the start of a formula, and the apostrophe that disarms it. */
const FORMULA_START = /^\s*['=+\-@]/;

/** A cell of a CSV file. Text never acts as a formula and stays on one line. A missing number is empty. */
export function csvCell(value: string | number | null): string {
  if (typeof value !== "string") return Number.isFinite(value) ? `${value}` : "";
  const line = value.replace(/\p{Cc}/gu, " ");
  const text = FORMULA_START.test(line) ? `'${line}` : line;
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly (string | number | null)[]): string => `${cells.map(csvCell).join(",")}\n`;

/** The cells of a line that `csvLine` wrote, without its line end. */
export function csvCells(line: string): string[] {
  if (!/["']/.test(line)) return line.split(",");
  return Array.from(`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/gy), ([, quoted, bare]) =>
    (quoted?.replaceAll('""', '"') ?? bare).replace(/^'/, ""),
  );
}
