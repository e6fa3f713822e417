// The data that go between the page and its workers.

/** A model as it stands in the editor, with the data files that it may name. */
export interface Draft {
  readonly name: string;
  readonly text: string;
  readonly data: Readonly<Record<string, string>>;
  readonly scenario?: string;
}

/** The values that the sliders give in place of the text's. */
export type SliderValues = Readonly<Record<string, number>>;

/** Something to say about the input. `line` and `column` count from 1, and are there only for a place in the draft. */
export interface InputProblem {
  readonly text: string;
  readonly line?: number;
  readonly column?: number;
}

export type FileSet = Readonly<Record<string, Uint8Array>>;

/** A document's files, and the main one among them where that is known. */
export interface Manuscript {
  readonly files: FileSet;
  readonly main?: string;
}

export interface SavedFile {
  readonly name: string;
  readonly content: string | Uint8Array;
}
