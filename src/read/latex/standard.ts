import { lexText, TexStream, type Macro } from "./stream.ts";

/** Commands of common packages, in terms of those that KaTeX has, and commands that leave no mark on a formula. */
const DEFINITIONS = String.raw`
\def\dd{\mathrm{d}} \def\dif{\mathrm{d}} \def\ud{\mathrm{d}} \def\rmd{\mathrm{d}} \def\rme{\mathrm{e}}
\def\Dot{\dot} \def\Ddot{\ddot} \def\Hat{\hat} \def\Tilde{\tilde} \def\Bar{\bar} \def\Check{\check} \def\Vec{\vec}
\def\cancelto#1#2{#1} \def\mathclap#1{#1} \def\mathlarger#1{#1} \def\mathsmaller#1{#1} \def\medmath#1{#1}
\def\resizebox#1#2#3{#3} \def\scalebox#1#2{#2} \def\splitfrac#1#2{#1#2} \def\splitdfrac#1#2{#1#2} \def\slash{/}
\def\nicefrac{\frac} \def\sfrac{\frac} \def\abs#1{\lvert #1\rvert} \def\qty{}
\def\ensuremath#1{#1} \def\boxed#1{#1} \def\lefteqn#1{#1} \def\shoveleft#1{#1} \def\shoveright#1{#1} \def\num#1{#1}
\def\mbox{\text} \def\hbox{\text} \def\textnormal{\text} \def\mathds{\mathbb} \def\mathbbm{\mathbb} \def\EuScript{\mathcal}
\def\xspace{} \def\protect{} \def\qedhere{} \def\allowbreak{} \def\hfill{} \def\hline{} \def\limits{} \def\nolimits{}
\def\displaystyle{} \def\textstyle{} \def\scriptstyle{} \def\mleft{\left} \def\mright{\right}
\newcommand\displaybreak[1][]{} \newcommand\MoveEqLeft[1][]{} \def\noalign#1{} \def\cline#1{}
\def\setlength#1#2{} \newcommand\textcolor[3][]{#3} \newcommand\color[2][]{}
\def\pmatrix#1{\begin{pmatrix}#1\end{pmatrix}} \def\matrix#1{\begin{matrix}#1\end{matrix}}
\def\cases#1{\begin{cases}#1\end{cases}} \def\eqalign#1{#1}
\def\prescript#1#2#3{{}^{#1}_{#2}#3} \def\leftidx#1#2#3{{}#1#2#3} \def\underset#1#2{#2}
`;

let standard: ReadonlyMap<string, Macro> | undefined;

/** A fresh table of the macros that need no definition. An author's own replace them. */
export function standardMacros(): Map<string, Macro> {
  if (!standard) {
    const stream = new TexStream(lexText(DEFINITIONS).values());
    while (stream.next());
    standard = stream.macros;
  }
  return new Map(standard);
}
