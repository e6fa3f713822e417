// A document that comes as several files: a folder, a .zip as Overleaf gives it, or the files that a page was given.
import { unzipSync, type UnzipFileInfo } from "fflate";
import { InputError, type Source } from "../../model/error.ts";
import { LIMITS, pastLimit } from "../../model/limits.ts";
import { decodeSource } from "../decode.ts";
import { paperFormat, READABLE_FILES, type Include } from "./format.ts";

export interface Project {
  /** What messages call it. */
  readonly name: string;
  /** Its files, with / between folders. Nothing else is ever read. */
  readonly paths: readonly string[];
  readonly read: (path: string) => Source;
}

/** Whether a file may hold a part of a document. Figures and fonts do not, nor what editors and systems leave behind. */
export function mayBeText(path: string): boolean {
  const isHidden = /(?:^|\/)(?:\.[^./]|__MACOSX\/|node_modules\/)/.test(path);
  const format = paperFormat(path);
  return !isHidden && (format ? format !== "archive" : /\.(?:sty|txt|inc|def|tikz)$|(?:^|\/)[^./]+$/i.test(path));
}

/** A path without its . and .. parts. Undefined where it leads out of the project. */
function normalised(path: string): string | undefined {
  const parts: string[] = [];
  for (const part of path.normalize().split(/[/\\]/)) {
    if (part === ".." && parts.pop() === undefined) return undefined;
    if (!["", ".", ".."].includes(part)) parts.push(part);
  }
  return parts.join("/");
}

/** Files in memory, by their paths. `prefix` goes before each path in messages. */
export function projectOfFiles(
  name: string,
  files: Iterable<readonly [string, string | Uint8Array]>,
  prefix = "",
): Project {
  const contents = new Map(Array.from(files, ([path, content]) => [normalised(path) ?? "", content]));
  const read = (path: string): Source => decodeSource(contents.get(path)!, prefix + path);
  return { name, paths: [...contents.keys()].filter(mayBeText), read };
}

/** Unpacks the texts of an archive in memory. No file grows past the size that the archive states for it. */
export function projectOfArchive(name: string, bytes: Uint8Array): Project {
  const where = { file: name };
  if (bytes.length > LIMITS.archiveBytes)
    throw pastLimit("this archive is too large", LIMITS.archiveBytes, "bytes", where);
  let [count, total] = [0, 0];
  const filter = ({ name: path, size, originalSize }: UnzipFileInfo): boolean => {
    count++;
    if (count > LIMITS.projectFiles) throw pastLimit("this archive has too many files", LIMITS.projectFiles, "", where);
    if (!mayBeText(path) || originalSize > LIMITS.fileBytes) return false;
    total += Math.max(size, originalSize);
    if (total > LIMITS.archiveBytes)
      throw pastLimit("this archive unpacks too far", LIMITS.archiveBytes, "bytes", where);
    return true;
  };
  try {
    return projectOfFiles(name, Object.entries(unzipSync(bytes, { filter })), `${name}/`);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("this is not a .zip that can be read", {
      ...where,
      hint: "it may be damaged, or have a password",
    });
  }
}

const INCLUDED = /%.*|\\(?:input|include|subfile)\s*\{([^{}]+)\}/g;
/** Files that stand beside a paper, and are not it. */
const ASIDE =
  /readme|licen[cs]e|changelog|contributing|cover|letter|response|reply|rebuttal|supp|template|sample|\bold\b|backup|diff/i;

interface Candidate {
  readonly path: string;
  /** Of two candidates, the main file is the one that is higher in the first of these in which they differ. */
  readonly merits: readonly number[];
}

function candidate(path: string, textAt: (path: string) => string): Candidate {
  const text = textAt(path);
  const folder = path.replace(/[^/]*$/, "");
  const isLatex = paperFormat(path) === "latex";
  const isRoot = /^[^%\n]*\\document(?:class|style)(?!.*\{(?:subfiles|standalone)\})/m.test(text);
  const parts = new Set([path]);
  let equations = 0;
  for (const part of isRoot || !isLatex ? parts : []) {
    equations += textAt(part).split("=").length - 1;
    for (const [, name] of textAt(part).matchAll(INCLUDED))
      if (name) parts.add(`${folder}${name.replace(/\.tex$/, "")}.tex`);
  }
  const tests = [!isLatex || isRoot, equations > 0, !ASIDE.test(path), /(?:^|\/)main\.\w+$/i.test(path), isLatex];
  return { path, merits: [...tests.map(Number), -path.split("/").length, equations] };
}

export interface OpenProject {
  readonly source: Source;
  readonly include: Include;
  readonly warnings: readonly string[];
}

/** The file that is the document, what it may include, and a warning if another file could be meant. */
export function openProject(project: Project, main?: string): OpenProject {
  const paths = new Map(project.paths.map((path) => [path.normalize().toLowerCase(), path]));
  const sources = new Map<string, Source>();
  const sourceAt = (written: string): Source | undefined => {
    const plain = normalised(written) ?? "";
    // Authors on Windows and macOS need not mind the case of a name.
    const path = project.paths.includes(plain) ? plain : paths.get(plain.toLowerCase());
    if (path !== undefined && !sources.has(path)) sources.set(path, project.read(path));
    return sources.get(path ?? "");
  };
  const textAt = (path: string): string => {
    try {
      return sourceAt(path)?.text ?? "";
    } catch (error) {
      if (error instanceof InputError) return "";
      throw error;
    }
  };
  const documents = main === undefined ? project.paths.filter(paperFormat).sort() : [main];
  const ranked = documents.map((path) => candidate(path, textAt));
  ranked.sort((a, b) => a.merits.map((merit, i) => b.merits[i] - merit).find((gap) => gap !== 0) ?? 0);
  const source = ranked.length > 0 ? sourceAt(ranked[0].path) : undefined;
  if (!source) throw new InputError("there is no document in it", { file: project.name, hint: READABLE_FILES });
  const [{ path: chosen }, ...others] = ranked;
  const rivals = others.filter(({ merits: [isRoot, hasEquations] }) => isRoot && hasEquations).map(({ path }) => path);
  const unread = rivals.slice(0, 5).join(", ") + (rivals.length > 5 ? ` and ${rivals.length - 5} more` : "");
  const folder = chosen.replace(/[^/]*$/, "");
  return {
    source,
    include: (path) => (/^(?:[/\\]|[a-zA-Z]:)/.test(path) ? undefined : (sourceAt(folder + path) ?? sourceAt(path))),
    warnings: rivals.length > 0 ? [`${project.name}: ${chosen} is taken as the main file, and not ${unread}`] : [],
  };
}
