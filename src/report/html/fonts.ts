import ams from "katex/dist/fonts/KaTeX_AMS-Regular.woff2?inline";
import caligraphic from "katex/dist/fonts/KaTeX_Caligraphic-Regular.woff2?inline";
import mainBold from "katex/dist/fonts/KaTeX_Main-Bold.woff2?inline";
import mainItalic from "katex/dist/fonts/KaTeX_Main-Italic.woff2?inline";
import main from "katex/dist/fonts/KaTeX_Main-Regular.woff2?inline";
import mathBoldItalic from "katex/dist/fonts/KaTeX_Math-BoldItalic.woff2?inline";
import mathItalic from "katex/dist/fonts/KaTeX_Math-Italic.woff2?inline";
import sansSerif from "katex/dist/fonts/KaTeX_SansSerif-Regular.woff2?inline";
import script from "katex/dist/fonts/KaTeX_Script-Regular.woff2?inline";
import size1 from "katex/dist/fonts/KaTeX_Size1-Regular.woff2?inline";
import size2 from "katex/dist/fonts/KaTeX_Size2-Regular.woff2?inline";
import size3 from "katex/dist/fonts/KaTeX_Size3-Regular.woff2?inline";
import size4 from "katex/dist/fonts/KaTeX_Size4-Regular.woff2?inline";
import stylesheet from "katex/dist/katex.min.css?raw";

/** Each font, with the CSS classes that call for it. The first two are always needed. */
const FONTS: readonly (readonly [file: string, url: string, classes?: RegExp])[] = [
  ["Main-Regular", main],
  ["Math-Italic", mathItalic],
  ["Main-Bold", mainBold, /\b(?:mathbf|textbf)\b/],
  ["Main-Italic", mainItalic, /\b(?:mathit|textit)\b/],
  ["Math-BoldItalic", mathBoldItalic, /\bboldsymbol\b/],
  ["AMS-Regular", ams, /\b(?:amsrm|mathbb)\b/],
  ["Caligraphic-Regular", caligraphic, /\bmathcal\b/],
  ["SansSerif-Regular", sansSerif, /\b(?:mathsf|textsf)\b/],
  ["Script-Regular", script, /\bmathscr\b/],
  ["Size1-Regular", size1, /delim|small-op/],
  ["Size2-Regular", size2, /delim|large-op/],
  ["Size3-Regular", size3, /delim/],
  ["Size4-Regular", size4, /delim/],
];

/** KaTeX's stylesheet with the fonts that some markup uses embedded, so that a page loads nothing. */
export function katexStyle(markup: string): string {
  return stylesheet.replace(/@font-face\{([^}]*?)src:url\(fonts\/KaTeX_([\w-]+)\.woff2\)[^}]*\}/g, (_, face, file) => {
    const [, url, classes] = FONTS.find(([name]) => name === file) ?? [];
    return url && (classes?.test(markup) ?? true) ? `@font-face{${face}src:url(${url}) format("woff2")}` : "";
  });
}
