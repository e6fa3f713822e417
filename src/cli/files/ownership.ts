// Tells the files that episym wrote from anybody else's.
import { basename } from "node:path";
import { isSealed } from "../../report/seal.ts";

/** Judges a file by its name and its text. */
export type Recogniser = (file: string, text: string) => boolean;

/** Version 0.1 sealed nothing. Its files are known by these passages, which no later version writes. */
const UNSEALED = {
  preamble: "\n\\hypersetup{pdfcreator=episym}\n\\pdfinfoomitdate=1 \\pdftrailerid{}\n",
  /** An author may have borrowed the preamble, but hardly the title block too. */
  title: /\n\\hypersetup\{pdftitle=\{.*\}\}\n\n\\begin\{document\}\n\n\\begin\{center\}\n\{\\LARGE /,
  page: `initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:">
<title>`,
  fragment: "% Written by episym, and written anew on each run.\n",
};

export const isOurLatex: Recogniser = (_, text) =>
  isSealed(text) || (text.includes(UNSEALED.preamble) && UNSEALED.title.test(text));

export const isOurHtml: Recogniser = (_, text) => isSealed(text) || text.includes(UNSEALED.page);

export const isOurFragment: Recogniser = (file, text) =>
  isSealed(text, basename(file, ".tex")) || text.startsWith(UNSEALED.fragment);

/** A drawing program that saves the file writes this tag anew. */
const PLOT_TAG =
  /^<svg xmlns="[^"]+" xml:space="preserve" role="img" width="\d+" height="\d+" viewBox="[^"]+" font-family="Helvetica, Arial, sans-serif" /;

export const isOurPlot: Recogniser = (_, text) => PLOT_TAG.test(text);

/** The notice stands in the opening comment, after any title. */
export const isOurCode: Recogniser = (_, text) => /^(?:\/\/.*\n)*\/\/ Written by episym compile\b/.test(text);
