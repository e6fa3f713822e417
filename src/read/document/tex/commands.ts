// What LaTeX's commands and environments leave of themselves in running text.
import type { TextStyle } from "../tree.ts";

function byCount(prefix: string, ...lists: string[]): ReadonlyMap<string, number> {
  return new Map(lists.flatMap((list, count) => list.split(/\s+/).map((name) => [prefix + name, count] as const)));
}

export const CODE_ENVIRONMENTS = /^(?:[vV]erbatim|lstlisting|minted|alltt|Sinput|Soutput)\*?$/;
export const UNREAD_ENVIRONMENTS =
  /^(?:comment|[vV]erbatim|lstlisting|minted|alltt|Sinput|Soutput|knitrout|filecontents|tikzpicture|tikzcd|picture|pspicture|thebibliography)\*?$/;
export const TABLE_ENVIRONMENTS =
  /^(?:tabular[xy*]?|longtable\*?|xltabular|(?:long|tall)?tblr|supertabular|tabu|NiceTabular)$/;

/** Commands whose options print nothing, by the number of arguments that print nothing either. */
export const UNPRINTED_ARGUMENTS = byCount(
  "\\",
  "toprule midrule bottomrule addlinespace makecell thead makebox framebox linebreak pagebreak printbibliography added",
  `includegraphics includepdf bibliography bibliographystyle addbibresource hspace vspace sout st todo deleted nocite
   rowcolor cellcolor columncolor arrayrulecolor scalebox rotatebox raisebox parbox colorbox hyperlink hypertarget
   pagestyle thispagestyle pagenumbering captionsetup graphicspath geometry hypersetup lstset tikzset usetikzlibrary
   author affil affiliation address institute email ead date thanks cortext fntext corref fnref subtitle titlerunning
   authorrunning markright index phantom hphantom vphantom usetheme usecolortheme theoremstyle selectlanguage note
   linespread setstretch lstinputlisting verbatiminput stepcounter refstepcounter SweaveOpts hhline adjustbox
   lhead rhead chead lfoot rfoot cfoot fancyhead fancyfoot includeonly newcounter newlength sisetup enlargethispage`,
  `rule resizebox fcolorbox addtolength addtocounter addtocontents fontsize markboth setbeamertemplate setbeamercolor
   setbeamerfont pdfbookmark`,
  "addcontentsline definecolor specialrule rowcolors",
);

/** Environments that only lay out their content, by their number of arguments. */
export const LAYOUT_ENVIRONMENTS = byCount(
  "",
  "columns center flushleft flushright threeparttable tcolorbox mdframed",
  "minipage column multicols subfigure subtable adjustbox spacing overlayarea otherlanguage varwidth",
  "wrapfigure wraptable adjustwidth list",
);

export const HEADING_LEVELS: ReadonlyMap<string, number> = new Map(
  ["part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph"].map((name, i) => [
    `\\${name}`,
    i - 1,
  ]),
);

export const STYLES: ReadonlyMap<string, TextStyle> = new Map([
  ["\\emph", "emphasis"],
  ["\\textit", "emphasis"],
  ["\\textsl", "emphasis"],
  ["\\textbf", "strong"],
  ["\\textsubscript", "subscript"],
  ["\\textsuperscript", "superscript"],
]);

/** The combining character of each accent. */
export const ACCENTS: ReadonlyMap<string, string> = new Map(
  Array.from("`'^~=u.\"rHvck", (name, i) => [
    `\\${name}`,
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328"[i],
  ]),
);

export const SYMBOLS: ReadonlyMap<string, string> = new Map([
  ...Array.from("%$_#&{}", (character) => [`\\${character}`, character] as const),
  ...Object.entries({
    ...{ i: "i", o: "ø", O: "Ø", ss: "ß", ae: "æ", aa: "å", AA: "Å", l: "ł", S: "§", LaTeX: "LaTeX", TeX: "TeX" },
    ...{ ldots: "…", dots: "…", textendash: "–", textemdash: "—", textdegree: "°", textpm: "±", texttimes: "×" },
    ...{ textperthousand: "‰", textasciitilde: "~", textless: "<", textgreater: ">", Sexpr: "…", and: "· ", sep: "· " },
    ...{ ",": "\u2009", "-": "", "/": "", "@": "", "!": "" },
  }).map(([name, text]) => [`\\${name}`, text] as const),
]);

/** Pairs of characters that TeX's fonts set as one. */
export const withLigatures = (text: string): string =>
  text.replaceAll("---", "—").replaceAll("--", "–").replaceAll("``", "“").replaceAll("''", "”").replaceAll("~", " ");
