import { realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError, type Place, type Source } from "../../model/error.ts";
import type { Include } from "../../read/document/format.ts";
import type { Files } from "./files.ts";

function realFile(path: string): string | undefined {
  try {
    return statSync(path).isFile() ? realpathSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the files in an input's folder and below it. A path or a link that leads out of the folder is refused. */
export function filesBeside(files: Files, input: Source, kind: "paper" | "model" = "paper"): Include {
  const sources = new Map([[realFile(input.name), input]]);
  return (path: string, place?: Place) => {
    const folder = realpathSync(dirname(input.name));
    const withinFolder = (file: string): string => {
      const rest = relative(folder, file);
      if (rest.split(sep)[0] !== ".." && !isAbsolute(rest)) return rest;
      throw new InputError(`${path} lies outside the ${kind}'s folder, and is not read`, {
        place,
        hint: "copy it into the folder",
      });
    };
    const file = realFile(join(folder, withinFolder(resolve(folder, path))));
    if (file === undefined) return undefined;
    if (!sources.has(file)) sources.set(file, files.read(join(dirname(input.name), withinFolder(file))));
    return sources.get(file);
  };
}
