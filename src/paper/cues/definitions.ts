// Words that tell what a formula of the form `name = …` is for.
import type { Cue } from "../cues.ts";

/** These outweigh the other two tables, since a sentence may suppose one thing and then define another. */
export const DEFINING: readonly Cue[] = [
  {
    id: "where",
    within: "before",
    pattern:
      /\b(?:where|here|in which|donde|siendo|onde|sendo|em que|di ?mana)\b(?!.*\b(?:if|when|si|se|jika)\b).{0,80}$/,
    matches: ["Setting it to zero gives \ufffc, where", "donde la fuerza de infección es", "dimana", "em que"],
    spares: ["It is zero elsewhere if", "Here we ask what happens when"],
  },
  {
    id: "with",
    within: "before",
    pattern: /\ufffc[ ,]*(?:with|con|com|dengan)(?:[ ,:\ufffc]|\b(?:and|y|e|dan)\b)*$/,
    matches: ["If so, we get \ufffc with", "\ufffc, dengan \ufffc dan", "\ufffc con"],
    spares: ["If we start with", "\ufffc with a rate that is set to"],
  },
  {
    id: "defined-as",
    within: "before",
    pattern: /\b(?:defin\w+|denot\w+|abbreviat\w+|for (?:brevity|short|convenience)|\w*definisikan)\b.{0,60}$/,
    matches: ["If we define", "For brevity we set", "Definimos", "didefinisikan sebagai"],
    spares: ["Suppose that"],
  },
];

export const SUPPOSING: readonly Cue[] = [
  {
    id: "supposing",
    within: "before",
    pattern:
      /\b(?:if|when|whenever|case|suppos\w+|setting|choos\w+|solving|bifurcation|special|we (?:set|fix)|choices?)\b.{0,150}$/,
    matches: ["Suppose that", "In the special case", "For the figures we fix a share and solve:", "Two choices are"],
    spares: ["The force of infection is", "The number of new cases is", "Let"],
  },
  {
    id: "supposing-es-pt-id",
    within: "before",
    pattern:
      /(?:\b(?:si|se) ?$|\b(?:cuando|quando|caso|supon\w+|supuesto|bifurca\w+|eligiendo|escolhendo|jika|apabila|ketika|andaikan|kasus|bifurkasi)\b.{0,150}$)/,
    matches: ["Si", "Supongamos que", "Quando", "Suponha que", "Jika"],
    spares: ["La fuerza de infección se escribe", "O número de casos é", "Total populasi adalah"],
  },
];

/** The formula is offered beside a constant, which is what the equations print. */
export const OFFERING: readonly Cue[] = [
  {
    id: "constant-or",
    within: "before",
    pattern:
      /\b(?:can|could|may|might|puede|pode|dapat|bisa)\b[^.]{0,30}\b(?:constante?|fixed|konstan(?:ta)?),? (?:or|o|ou|atau)\b.{0,120}$/,
    matches: ["The effort may be held constant, or follow the cases as", "La tasa puede ser constante o seguir"],
    spares: ["The rate is not constant, but", "It may rise or fall with the season as"],
  },
];

/** A state of rest, or of being near one. */
export const AT_REST: readonly Cue[] = [
  {
    id: "at-rest",
    within: "before",
    pattern:
      /equilibri|steady|stationar|(?:rest|fixed|critical) point|\bat rest\b|estacionari|p[uo]nto (?:fi[jx]o|critico)|ke?se[ti]i?mbangan|ekuilibrium/,
    matches: ["Any other rest point solves", "At the equilibrium", "No ponto de equilíbrio", "titik kesetimbangan"],
    spares: ["The rest of the population is", "La población total es"],
  },
  {
    id: "in-the-limit",
    within: "before",
    pattern:
      /\b(?:tends? to|converg\w+|approach(?:es)? ?$|in the (?:limit|long run)|tienden? a|tendem? (?:a|para)|menuju)/,
    matches: ["The totals tend to", "La población tiende a", "populasi menuju"],
    spares: ["In this approach the total is", "We extend to"],
  },
];

/** Words after which a text has left its model for the analysis of it. */
export const ANALYSING: readonly Cue[] = [
  {
    id: "analysis",
    within: "paragraph",
    pattern: /equilibri|reproduc|reprodu[ck]|steady|next.generation|jacobian|ke?se[ti]i?mbangan|ekuilibrium/,
    matches: ["The next-generation method gives", "el número reproductivo", "número de reprodução", "reproduksi dasar"],
    spares: ["The parameters are positive", "Las tasas son constantes"],
  },
];
