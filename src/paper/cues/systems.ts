// Words that tell what a run of differential equations is, where its mathematics leaves that open.
import type { Cue } from "../cues.ts";

/** Some equations of an earlier system are changed or added, and the rest stay. */
export const AMENDING: readonly Cue[] = [
  {
    id: "amended",
    within: "paragraph",
    pattern:
      /\b(?:modif(?:y|ies|ied|ying)|amend\w*|replac\w+|chang(?:e|es|ing) (?:\w+ ){0,4}equations?|extend\w*|augment\w*|unchanged|(?:stay|remain)s? (?:as|the same)|(?:additional|extra|further|new) (?:equation|compartment))\b/,
    matches: ["We now change two of the equations", "we amend the equations", "The hosts stay as they were"],
    spares: ["The rate of change of the infected is", "The infected equations are"],
  },
  {
    id: "amended-es-pt-id",
    within: "paragraph",
    pattern:
      /\b(?:modifica\w*|reemplaza\w*|anadi\w+|agrega\w+|acrescenta\w+|adiciona(?:mos|ndo)|inalterad\w+|sin cambios|\w*modifikasi|diganti|ditambahkan)\b/,
    matches: ["Modificamos dos ecuaciones", "Añadimos la ecuación", "as demais ficam inalteradas", "dimodifikasi"],
    spares: ["Las ecuaciones de los infectados son", "Persamaan untuk kelas terinfeksi"],
  },
];

/** The equations are a step of an argument about an earlier system. */
export const WORKING: readonly Cue[] = [
  {
    id: "lyapunov",
    within: "paragraph",
    pattern: /l[yij]apuno[vf]|dulac|lasalle/,
    matches: ["Take the Lyapunov function", "la función de Liapunov"],
    spares: ["The vectors obey"],
  },
  {
    id: "comparison",
    within: "before",
    pattern: /\b(?:comparison|auxiliary|comparacion|comparacao|auxiliar|perbandingan)\b/,
    matches: ["Consider the auxiliary system", "Por el teorema de comparación"],
    spares: ["We compare two models"],
  },
];

export const LINEARISING: readonly Cue[] = [
  {
    id: "linearised",
    within: "paragraph",
    pattern: /lin[ei][ae]r?l?i[sz]a?|pelinearan/,
    matches: ["Linearising about it", "the linearized system", "el sistema linealizado", "linearização", "linierisasi"],
    spares: ["a linear chain of stages", "el sistema lineal", "a nonlinear incidence"],
  },
];

export const ADJOINING: readonly Cue[] = [
  {
    id: "adjoint",
    within: "paragraph",
    pattern: /\b(?:adjoint?s?|co-?states?|adjunt[ao]s?|co-?estados?|ko-?state|pontr[yi]agu?in)\b/,
    matches: ["The adjoint variables satisfy", "las ecuaciones adjuntas", "persamaan adjoin", "the co-state equations"],
    spares: ["adjoining patches", "the state equations"],
  },
];

/** Said of a name such as N. */
export const TOTAL_NAMED: readonly Cue[] = [
  {
    id: "total",
    within: "sentence",
    pattern: /^(?!.*\b(?:constante?|konstan|fixed|initial|inicial)\b).*\b(?:total|jumlah (?:seluruh )?populasi)\b/,
    matches: ["\ufffc is the total population", "\ufffc es la población total", "\ufffc adalah total populasi"],
    spares: ["The total \ufffc is constant", "\ufffc is the carrying capacity", "a população total inicial"],
  },
];

/** Said of the letter t. */
export const RATE_NAMED: readonly Cue[] = [
  {
    id: "rate",
    within: "before",
    pattern: /\b(?:rate|tasa|taxa|laju|parameter|parametro)(?: of \w+)?[ ,]*$/,
    matches: ["Hosts are treated at the constant rate", "a una tasa", "dengan laju"],
    spares: ["The rate at time", "la tasa en el instante"],
  },
];
