// The file that `episym open` follows, with the files that it reads.
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readModel } from "../../library/models/read.ts";
import { InputError, type Source } from "../../model/error.ts";
import { paperFormat } from "../../read/document/format.ts";
import { onFile } from "../files/errors.ts";
import type { Files } from "../files/files.ts";
import { filesBeside } from "../files/included.ts";
import { archiveProject, folderProject } from "../files/project.ts";
import { wholeText } from "../../read/places.ts";

/** What the page is sent. The files are in base 64. */
export interface Snapshot {
  readonly isPaper: boolean;
  readonly main?: string;
  readonly files: Readonly<Record<string, string>>;
  /** Why the file cannot be read now. */
  readonly problem?: string;
}

const LOOK_EVERY_MS = 200;

const packed = ({ text }: Source): string => Buffer.from(text).toString("base64");

/** Differs after any save, whether that wrote into the file or renamed another onto it. */
function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return "absent";
  }
}

export class FollowedFile {
  /** The stamp of each path that the snapshot rests on, from before it was read. */
  private stamps = new Map<string, string>();
  snapshot: Snapshot;

  /** Throws `InputError` where the file cannot be opened. An error in its text is for the page to show. */
  constructor(
    private readonly files: Files,
    private readonly file: string,
  ) {
    this.snapshot = this.read();
  }

  /** Looks at the stamps in turn, which works on any file system and for any editor. */
  watch(onChange: (snapshot: Snapshot) => void): void {
    let wasAbsent = false;
    setInterval(() => {
      // Some editors move the old file away before they write the new one.
      const isAbsent = stampOf(this.file) === "absent";
      const mayComeBack = isAbsent && !wasAbsent;
      wasAbsent = isAbsent;
      if (mayComeBack || [...this.stamps].every(([path, stamp]) => stampOf(path) === stamp)) return;
      try {
        this.snapshot = this.read();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.snapshot = { ...this.snapshot, problem: error.message };
      }
      onChange(this.snapshot);
    }, LOOK_EVERY_MS).unref();
  }

  private note(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  private read(): Snapshot {
    const { files, file } = this;
    this.stamps = new Map();
    this.note(file);
    const main = basename(file);
    if (onFile("read", file, () => statSync(file)).isDirectory()) {
      const { paths, read } = folderProject(files, file);
      for (const path of paths) for (const part of [path, dirname(path)]) this.note(join(file, part));
      return { isPaper: true, files: Object.fromEntries(paths.map((path) => [path, packed(read(path))])) };
    }
    if (paperFormat(file) === "archive") {
      archiveProject(files, file); // Refuses one that is too large or damaged.
      return { isPaper: true, main, files: { [main]: onFile("read", file, () => readFileSync(file, "base64")) } };
    }
    const source = files.read(file);
    const isPaper = paperFormat(file) !== undefined;
    return { isPaper, main, files: { ...this.includedBy(source, isPaper), [main]: packed(source) } };
  }

  /** The files that reading asks for, and no others. They must lie in the file's folder or below it. */
  private includedBy(source: Source, isPaper: boolean): Record<string, string> {
    const beside = filesBeside(this.files, source, isPaper ? "paper" : "model");
    const found = new Map<string, string>();
    const include = (path: string): string | undefined => {
      this.note(join(dirname(this.file), path));
      const included = beside(path, wholeText(path, source.name));
      if (included) found.set(path, packed(included));
      return included?.text;
    };
    try {
      readModel(source.text, { file: source.name, include });
    } catch {
      // The page reads the same files, and reports what is wrong.
    }
    return Object.fromEntries(found);
  }
}
