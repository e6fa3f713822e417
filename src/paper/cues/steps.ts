// The words that tell what a step of a derivation is about, and whether it is meant as an identity.
import type { Cue } from "../cues.ts";

/** A side beside these words may differ from the one before it and be no error. */
export const NO_IDENTITY_CUES: readonly Cue[] = [
  {
    id: "step-approximate",
    within: "sentence",
    pattern:
      /\b(?:approximat|aproxim|roughly|(?:first|second|leading|lowest)[- ]order|taylor|linearis|lineariz|linealiz|hampiran|pendekatan|mendekati|primer orden|primeira ordem)/,
    matches: ["To first order in the rate", "Aproximando el logaritmo", "Dengan pendekatan ini"],
    spares: ["In order to simplify", "The linear system is"],
  },
  {
    id: "step-term-dropped",
    within: "sentence",
    pattern:
      /\b(?:neglecting|ignoring|dropping|omitting|negligible|we (?:neglect|ignore|drop|omit)|despreci|desprez|ignorando|mengabaikan|diabaikan)/,
    matches: ["Neglecting deaths, we get", "Despreciando la mortalidad", "Desprezando as mortes", "Dengan mengabaikan"],
    spares: ["For this neglected tropical disease", "which cannot be ignored"],
  },
  {
    id: "step-limit",
    within: "sentence",
    pattern:
      /\b(?:in the limit|limiting|tends? to|for (?:small|large)|(?:is|are) (?:very )?(?:small|large)|en el limite|no limite|tiende|tende a|menuju|cukup (?:kecil|besar))\b/,
    matches: ["In the limit of fast recovery", "Cuando el tiempo tiende a infinito", "untuk t menuju tak hingga"],
    spares: ["The largest eigenvalue is", "With limited treatment"],
  },
  {
    id: "step-special-case",
    within: "sentence",
    pattern:
      /\b(?:(?:special|particular) case|in the absence of|without (?!loss|disease|infection)\w+|caso (?:particular|especial)|en ausencia de|na ausencia de|kasus khusus|tanpa (?!penyakit)\w+)/,
    matches: ["Without vaccination this is", "En ausencia de tratamiento", "No caso particular", "Tanpa vaksinasi"],
    spares: ["Without loss of generality", "In particular we have"],
  },
  {
    id: "step-shown-as-wrong",
    within: "sentence",
    pattern:
      /\b(?:incorrect|erroneous|wrongly|mistaken?|misprint|(?:is|are) (?:wrong|false)|errone|incorret|keliru|tidak benar|instead of|rather than)/,
    matches: ["It is a common mistake to write", "La expresión errónea", "Rumus yang keliru"],
    spares: ["The correct form is", "Salah satu nilai eigen"],
  },
];

export const STEP_CUES = {
  substitution: [
    {
      id: "step-substitution",
      within: "sentence",
      pattern:
        /\b(?:substitut|sustitu|substitu|using|usando|utilizando|menggunakan|assum|suppos|supon|asumsi|since|because|if|when|jika|quando|cuando)/,
      matches: ["Substituting the second equation", "Sustituyendo en la primera", "Dengan menggunakan persamaan"],
      spares: ["This simplifies to", "Simplificando se obtiene"],
    },
  ],
  bound: [
    {
      id: "step-bound",
      within: "sentence",
      pattern: /\b(?:inequalit|at most|bounded|desigualdad|ketaksamaan|pertidaksamaan|acotad|limitad)/,
      matches: ["By the inequality of the means", "Pela desigualdade das médias"],
      spares: ["By the equality above"],
    },
  ],
  steadyState: [
    {
      id: "step-steady-state",
      within: "paragraph",
      pattern:
        /\b(?:equilibri|steady[- ]state|stationary|fixed point|rest point|estacionari|e[kq]uilibrium|kesetimbangan|keseimbangan|titik tetap)/,
      matches: ["At a steady state", "Los puntos de equilibrio cumplen", "Titik kesetimbangan diperoleh dari"],
      spares: ["The incidence grows steadily"],
    },
  ],
  characteristic: [
    {
      id: "step-characteristic",
      within: "paragraph",
      pattern:
        /\b(?:eigen|characteristic (?:poly|eq|root)|roots?\b|auto-?valor|valor(?:es)? propr?ios?|caracteristic[oa]|karakteristik|raices|raizes|akar)/,
      matches: ["The characteristic equation is", "Los valores propios son", "Os autovalores são", "Nilai eigen"],
      spares: ["A characteristic of this disease", "The force of infection is"],
    },
  ],
  eigenvalues: [
    {
      id: "step-eigenvalues",
      within: "before",
      pattern:
        /\b(?:eigen ?-?values?|auto-?valor(?:es)?|valor(?:es)? propr?ios?|nilai(?:-nilai)? eigen|roots|raices|raizes)\b/,
      matches: ["Its eigenvalues are", "cuyos valores propios son", "com autovalores", "Diperoleh nilai eigen"],
      spares: ["The right eigenvector is"],
    },
  ],
  realPart: [
    {
      id: "step-real-part",
      within: "before",
      pattern:
        /\b(?:real parts?|partes? rea(?:l|les|is)|bagian r(?:eal|iil)(?:nya)?)\W*(?:is|are|equals?|es|son|e|sao|adalah)?\W*$/,
      matches: ["Their real part is", "with real parts (", "cuya parte real es", "Bagian realnya adalah"],
      spares: ["The real parts are negative if", "The real part has the sign of"],
    },
  ],
  hessian: [
    {
      id: "step-hessian",
      within: "before",
      pattern: /\b(?:hessian[oa]?|matriks hesse?)\b[^.]*$/,
      matches: ["The Hessian of the function is", "La matriz hessiana"],
      spares: ["The Hessian is definite. The Jacobian is"],
    },
  ],
  diseaseFree: [
    {
      id: "step-disease-free",
      within: "paragraph",
      pattern: /\b(?:(?:disease|infection|virus)[- ]free|dfe|libre de|livre d[ea]|bebas)\b/,
      matches: ["At the disease-free equilibrium", "el equilibrio libre de enfermedad", "titik bebas penyakit"],
      spares: ["A free parameter"],
    },
  ],
  otherPoint: [
    {
      id: "step-other-point",
      within: "paragraph",
      pattern:
        /\b(?:endemi|similarly|likewise|analog|in the same way|boundary|coexist|(?:second|other|next|positive|interior) (?:equilibri|steady|point)|del mismo modo|da mesma forma|cara yang sama)/,
      matches: ["Similarly, at the other point", "En el equilibrio endémico", "Dengan cara yang sama"],
      spares: ["The other eigenvalues are", "The epidemic dies out"],
    },
  ],
  threshold: [
    {
      id: "step-threshold",
      within: "sentence",
      pattern: /\b(?:threshold|critical|bifurcation parameter|umbral|limiar|critic[oa]s?\b|ambang|kritis)/,
      matches: ["The critical coverage is", "El valor umbral", "O limiar de vacinação", "Nilai ambang"],
      spares: ["A criticism of the model"],
    },
  ],
  herdImmunity: [
    {
      id: "step-herd-immunity",
      within: "paragraph",
      pattern:
        /\b(?:herd|vaccin|vacun|vacin|vaksin|immuni[sz]|rebano|rebanho|i[mn]?munidade? (?:de grupo|colec?tiva)|kekebalan)/,
      matches: ["The herd immunity threshold", "la inmunidad de rebaño", "kekebalan kelompok"],
      spares: ["The immune response"],
    },
  ],
  sensitivity: [
    {
      id: "step-sensitivity",
      within: "paragraph",
      pattern:
        /\b(?:sensitivity ind|elasticit|elasticidad|elastisitas|indices? de sensibilidad|indeks sensitivitas|^ind(?:ex|ices?|eks)$|^sensitivity$)/,
      matches: ["The normalised forward sensitivity index", "Índices de sensibilidade", "Indeks sensitivitas", "Index"],
      spares: ["The sensitivity of the test", "The index case"],
    },
  ],
  control: [
    {
      id: "step-control",
      within: "section",
      pattern:
        /\b(?:pontr[yi]agin|hamilton|adjoin|co-?state|adjunt[oa]|co-?estado|kostate|optimal control|control optimo|controle otimo|k(?:ontrol|endali) optimal)/,
      matches: ["By Pontryagin's principle", "Las variables adjuntas", "Persamaan costate"],
      spares: ["The disease is under control"],
    },
  ],
  finalSize: [
    {
      id: "step-final-size",
      within: "paragraph",
      pattern:
        /\b(?:final (?:epidemic |outbreak )?size|attack rat|taman[h]?o final|tasa de ataque|taxa de ataque|ukuran akhir)/,
      matches: ["The final size obeys", "El tamaño final", "O tamanho final da epidemia"],
      spares: ["The final step"],
    },
  ],
  centreManifold: [
    {
      id: "step-centre-manifold",
      within: "section",
      pattern:
        /\b(?:cent(?:re|er) manifold|castillo|(?:right|left) eigenvector|variedade? central|manifold (?:pusat|center)|vektor eigen|auto-?vec?tor|vec?tor(?:es)? propr?io)/,
      matches: ["By the centre manifold theorem", "A right eigenvector is", "Teorema de la variedad central"],
      spares: ["The health centre reports"],
    },
  ],
  lyapunov: [
    {
      id: "step-lyapunov",
      within: "section",
      pattern:
        /\b(?:l[iy]apuno[vf]|la ?salle|global(?:ly|mente)?\b.{0,20}\b(?:stab|estab|estav)|(?:estabilidade?|kestabilan|stabil \w+) global)/,
      matches: ["Consider the Lyapunov function", "is globally asymptotically stable", "Estabilidad global"],
      spares: ["The global burden of the disease"],
    },
  ],
} satisfies Record<string, readonly Cue[]>;
