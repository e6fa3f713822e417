import { realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError, type Source } from "../model/error.ts";
import { readPaper, type Paper } from "../paper/paper.ts";
import type { Include } from "../read/document/tex.ts";

function realFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? realpathSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the files in a paper's folder and below it. A path or a link that leads out of the folder is refused. */
function filesBeside(paper: Source, load: (file: string) => Source): Include {
  const folder = realpathSync(dirname(paper.name));
  const sources = new Map([[realFile(paper.name), paper]]);
  return (path, place) => {
    const inside = (file: string): string => {
      const rest = relative(folder, file);
      if (rest.split(sep)[0] !== ".." && !isAbsolute(rest)) return rest;
      throw new InputError(`${path} lies outside the paper's folder, and is not read`, {
        place,
        hint: "copy it into the folder",
      });
    };
    const file = realFile(join(folder, inside(resolve(folder, path))));
    if (file === undefined) return undefined;
    if (!sources.has(file)) sources.set(file, load(join(dirname(paper.name), inside(file))));
    return sources.get(file);
  };
}

/** The paper in a source that was loaded from a file. `load` gives the files that it includes. */
export const paperIn = (source: Source, load: (file: string) => Source): Paper =>
  readPaper(source, filesBeside(source, load));

/** The number that --system gives. */
export function systemNumber(flag: string | undefined): number | undefined {
  if (flag === undefined || /^\d+$/.test(flag)) return flag === undefined ? undefined : Number(flag);
  throw new InputError(`--system ${flag} is not a number`, { hint: "the systems of a text are numbered from 1" });
}
