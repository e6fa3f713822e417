/** The page's own style. A wide formula or table scrolls by itself on a narrow screen, and the page never does. */
export const STYLE = `
html { color: #1b1b1b; background: #fff; -webkit-text-size-adjust: 100%; }
body { font: 17px/1.5 Charter, "Bitstream Charter", Cambria, Georgia, serif; max-width: 48em; margin: 0 auto;
  padding: 2em 1em 4em; overflow-wrap: anywhere; }
header { text-align: center; margin-bottom: 2em; }
h1 { font-size: 1.8em; font-weight: normal; line-height: 1.2; margin: 0.5em 0 0.3em; }
h2 { font-size: 1.3em; margin: 1.8em 0 0.5em; }
h3, h4 { font-size: 1.05em; margin: 1.4em 0 0.4em; }
h2, h3, h4 { line-height: 1.25; break-after: avoid; }
.number { margin-right: 0.7em; }
p, ul { margin: 0.6em 0; }
.verdict { margin-top: 1em; }
a { color: #14508c; text-decoration: none; }
nav ol { columns: 2 16em; column-gap: 3em; padding-left: 1.8em; }
code, pre { font: 0.85em/1.4 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
code { background: #f3f3f0; padding: 0.1em 0.25em; border-radius: 3px; }
pre { background: #f3f3f0; padding: 0.6em 1em; border-radius: 3px; white-space: pre-wrap; }
bdi { white-space: nowrap; }
.katex { font-size: 1.08em; overflow-wrap: normal; }
.display, .scroll { position: relative; overflow-x: auto; overflow-y: hidden; margin: 0.7em 0; padding: 0.25em 0; }
.display { display: flex; flex-wrap: wrap; justify-content: safe center; align-items: baseline; gap: 0.45em 2.5em; }
.lines { display: grid; grid-template-columns: max-content auto; align-items: baseline; row-gap: 0.45em; }
.lines .katex { line-height: 1.5; }
.lines.remarked { grid-template-columns: max-content auto auto; }
.lines > span { break-inside: avoid; }
.lines > .left { grid-column: 1; text-align: right; }
.lines > .remark { padding-left: 2em; overflow-wrap: normal; }
.matrix { flex: none; overflow-x: clip; white-space: nowrap; break-inside: avoid; }
.small { font-size: 0.85em; } .footnotesize { font-size: 0.78em; }
table { border-collapse: collapse; margin: 0 auto; border-block: 1.5px solid; overflow-wrap: normal; }
th, td { padding: 0.25em 0.6em; text-align: left; vertical-align: baseline; }
th { font-weight: normal; border-bottom: 1px solid; }
tr { break-inside: avoid; }
.r { text-align: right; } .c { text-align: center; } .whole { white-space: nowrap; }
figure { margin: 1.4em 0; text-align: center; break-inside: avoid; }
figure .scroll > svg { max-width: 100%; height: auto; }
.diagram { position: relative; margin: 0 auto; }
.diagram > svg { display: block; }
.diagram > span { position: absolute; transform: translate(-50%, -50%); white-space: nowrap; line-height: 1; }
.diagram .katex { font-size: 1em; }
figcaption { font-size: 0.92em; }
.good { color: #006666; } .bad { color: #bf0040; } .open { color: #9a5200; }
.references p { padding-left: 1.5em; text-indent: -1.5em; font-size: 0.92em; }
@media screen and (max-width: 40em) {
  body { font-size: 15px; padding: 1em 0.8em 3em; }
  .whole { white-space: normal; }
  .whole .katex { white-space: nowrap; }
  .display, .scroll { background: linear-gradient(to left, #fff 50%, #fff0) right / 2.4em 100% no-repeat local,
    linear-gradient(to left, #0004, #0000) right / 0.7em 100% no-repeat; }
  figure .scroll > svg { min-width: 26em; }
}
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; }
  nav { break-after: page; }
  .display { break-inside: avoid; }
  .display, .scroll { overflow: visible; }
}
@page { margin: 1.8cm; }
`;
