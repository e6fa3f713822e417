import { csvFormatRows } from "d3-dsv";
import { strToU8, zipSync } from "fflate";
import { convert, documents, exportCode, simulate, type DocumentOptions, type Model } from "../../index.ts";
import type { SavedFile } from "./messages.ts";

export interface DownloadRequest extends DocumentOptions {
  /** The ending of the file. */
  readonly kind: string;
  readonly until: number;
}

function zipped(name: string, files: Record<string, string>): SavedFile {
  const entries = Object.entries(files).map(([path, text]) => [path, strToU8(text)]);
  return { name, content: zipSync(Object.fromEntries(entries)) };
}

function courseAsCsv(model: Model, until: number): string {
  const { t, dates, states } = simulate(model, { until });
  const columns = [["t", t] as const, ...(dates ? [["date", dates] as const] : []), ...Object.entries(states)];
  const rows = t.map((_, row) => columns.map(([, values]) => `${values[row]}`));
  return `${csvFormatRows([columns.map(([name]) => name), ...rows])}\n`;
}

/** One file to save. Several go into a .zip. */
export async function fileOfKind(model: Model, stem: string, request: DownloadRequest): Promise<SavedFile> {
  const { kind, until, fit } = request;
  const name = `${stem}.${kind}`;
  if (kind === "model" || kind === "xml")
    return { name, content: convert(model, { to: kind === "xml" ? "sbml" : kind }).text };
  if (kind === "csv") return { name, content: courseAsCsv(model, until) };
  if (kind === "html" || kind === "tex") return { name, content: (await documents(model, { fit }))[kind] };
  if (kind === "fragments") {
    const parts = Object.entries((await documents(model, { fit })).fragments);
    return zipped(`${stem}-fragments.zip`, Object.fromEntries(parts.map(([part, text]) => [`${part}.tex`, text])));
  }
  // MATLAB calls a function by its file's name.
  const file = kind === "m" ? `${stem.replace(/\W/g, "_").replace(/^(?![A-Za-z])/, "m")}_model.m` : name;
  const files = exportCode(model, file);
  return Object.keys(files).length > 1 ? zipped(`${stem}-${kind}.zip`, files) : { name: file, content: files[file] };
}
