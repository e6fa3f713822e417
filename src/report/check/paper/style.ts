/** What the page of a checked document adds to the style of all pages. Each state has a sign and a line of its own. */
export const PAPER_STYLE = `
body { --tone: #5c5c5c; --wash: #f4f4f1; --line: dotted; --ui: system-ui, "Segoe UI", Roboto, "DejaVu Sans", sans-serif; }
.holds { --tone: #006666; --wash: #edf7f5; --line: solid; }
.fails { --tone: #b3003c; --wash: #fdeff2; --line: double; }
.undecided { --tone: #854700; --wash: #fdf5e6; --line: dashed; }
.system { --tone: #14508c; --wash: #eff4fa; --line: solid; }
.unchecked { --tone: #5c5c5c; --wash: #f4f4f1; --line: dotted; }
header { text-align: left; margin-bottom: 1.5em; }
header .file, .at, .legend, .margin, summary, .badge, .heirs, .small-print { font-family: var(--ui); font-size: 0.8em; }
header .file, .at, .small-print, .citation { color: #5c5c5c; }
.outcome { font-size: 1.25em; font-weight: bold; color: var(--tone); margin: 0.7em 0 0.5em; }
.legend { list-style: none; padding: 0; display: flex; flex-wrap: wrap; gap: 0.4em 1.3em; }
.legend .badge, summary .badge, .margin .badge { font-size: 1em; }
h2 { border-bottom: 1px solid #ccc; padding-bottom: 0.2em; }
h3 { font-size: 1.2em; } h5, h6 { font-size: 1em; margin: 1.2em 0 0.3em; }
a:hover, .heirs a, .at a { text-decoration: underline; }
:focus-visible { outline: 2px solid #14508c; outline-offset: 2px; }
[id] { scroll-margin-top: 5em; }
.badge { color: var(--tone); font-weight: bold; white-space: nowrap; }
.unchecked .badge { font-weight: normal; }
.error { border-left: 5px double var(--tone); padding: 0.1em 0 0.1em 1em; margin: 1.3em 0; }
.error h3 { font-size: 1.05em; margin: 0; }
.error .at { margin: 0.1em 0 0.5em; }
.heirs ul { margin: 0.2em 0; }
.inline { border-bottom: 2px var(--line) var(--tone); padding-bottom: 1px; }
.inline:not(.unchecked) { background: var(--wash); }
.inline.unchecked { border-bottom-width: 1px; }
.inline.fails { border-bottom-width: 4px; }
.inline .badge { padding: 0.2em 0.3em; }
.shown { margin: 0.7em 0; padding-left: 0.8em; border-left: 3px var(--line) transparent; }
.shown:is(.holds, .fails, .undecided, .system, .unchecked) { border-left-color: var(--tone); }
.shown.fails { border-left-width: 5px; }
.shown:target, .inline:target { outline: 2px solid var(--tone); outline-offset: 3px; }
.row { display: flex; align-items: center; gap: 0 0.8em; }
.formula { position: relative; flex: 1; min-width: 0; overflow-x: auto; overflow-y: hidden; padding: 0.4em 0; text-align: center; }
.formula > .katex { line-height: 1.6; }
.margin { flex: none; display: flex; flex-direction: column; align-items: end; }
main p { position: relative; overflow-x: auto; overflow-y: hidden; padding-block: 0.1em; }
details { margin: 0.25em 0; }
details.note { background: var(--wash); border-radius: 3px; }
summary { cursor: pointer; padding: 0.35em 0.6em; }
details.note > div { padding: 0.1em 0.9em 0.4em; font-size: 0.94em; }
details.listing summary { color: #5c5c5c; padding-left: 0; }
code.source { white-space: pre-wrap; }
.environment { margin: 1em 0; }
.environment.frame { border: 1px solid #ccc; border-radius: 4px; padding: 0.3em 1em; }
.environment:is(.quote, .abstract, .footnote) { margin-inline: 1.5em; font-size: 0.93em; }
.environment.float, .caption { font-size: 0.93em; }
p.heading { font-weight: bold; margin-bottom: 0; }
td p { margin: 0; } main td p { overflow: visible; }
@media screen and (max-width: 40em) {
  .row { flex-direction: column; align-items: stretch; }
  .margin { flex-direction: row; justify-content: end; gap: 0.8em; }
  .environment:is(.quote, .abstract, .footnote) { margin-inline: 0.5em; }
  .error { padding-left: 0.6em; }
  .formula, .note .display { --paper: #fff; background: linear-gradient(to left, var(--paper) 50%, transparent) right / 2.4em 100% no-repeat local,
    linear-gradient(to left, #0004, #0000) right / 0.7em 100% no-repeat; }
  .note .display { --paper: var(--wash); }
  summary { padding-block: 0.6em; }
}
@media print { .formula { overflow: visible; } .error, .row { break-inside: avoid; } }
`;
