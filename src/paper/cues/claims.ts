// The words that tell what a printed formula is meant to be, in English, Spanish, Portuguese and Indonesian.
import type { Cue } from "../cues.ts";

export const REPRODUCTION_CUES: readonly Cue[] = [
  {
    id: "reproduction-number",
    within: "sentence",
    pattern: /reproducti\w+ (?:number|ratio|rate)|spectral radius|threshold (?:quantity|parameter|number)/,
    matches: ["the effective reproductive number is", "its spectral radius"],
    spares: ["reproduction of the mosquitoes"],
  },
  {
    id: "reproduction-number-es-pt-id",
    within: "sentence",
    pattern:
      /numero (?:\w+ )?(?:de )?reprodu|(?:razao|tasa|taxa) (?:basica )?de reprodu|(?:bilangan|angka) reproduksi|ra[d]?io espectral|radius spektral/,
    matches: ["El número básico de reproducción", "o número de reprodução basal", "Bilangan reproduksi dasar"],
    spares: ["el número de infectados"],
  },
];

/** Words that end by announcing R0, so that the formula after them needs no name. */
export const ANNOUNCED_R0_CUES: readonly Cue[] = [
  {
    id: "basic-number-is",
    within: "before",
    pattern:
      /(?:basic reproducti\w+ (?:number|ratio)|numero (?:basico de reprodu\w+|reprodu\w+ basico|de reprodu\w+ bas\w+)|reproduksi dasar)(?: (?:of|for|del?|do) (?:the |this |our )?(?:model|system|modelo|sistema)? ?(?:\([^()]*\))?)?,? (?:is|reads|es|e|viene|esta|adalah|yaitu)(?: then| thus| therefore)?(?: (?:given|defined|dado) (?:by|as|por))?[ :]*$/,
    matches: ["The basic reproduction number of the model is given by", "el número reproductivo básico es"],
    spares: ["The basic reproduction number is below 1 if"],
  },
];

/** Words between a name and a formula that do the work of an equals sign. */
export const EQUALS_CUES: readonly Cue[] = [
  {
    id: "is-given-by",
    within: "before",
    pattern:
      /^[ ,]*(?:(?!(?:if|when|that|which|and|of the)\b)\w+ ){0,6}?(?:is|are|equals|becomes|reads|es|e|viene|esta|adalah|yaitu|diberikan)(?: then| thus| now| therefore)?(?: (?:given|defined|expressed|computed|obtained|equal|dad[oa]|definid[oa]) (?:by|as|to|por|como)| oleh)?[ :]*$/,
    matches: [" is given by ", " viene dado por", " adalah"],
    spares: [" is below ", " if the rate is "],
  },
];

export const EQUILIBRIUM_CUES: readonly Cue[] = [
  {
    id: "equilibrium",
    within: "sentence",
    pattern:
      /equilibri|steady|stationary (?:point|state|solution)|(?:fixed|critical|rest) point|\b(?:dfe|eep?)\b|estacionari|p(?:u|o)nto (?:fij|fix|critic)|kese[t]?imbangan|ekuilibri|titik (?:tetap|kritis)/,
    matches: ["the steady state", "punto de equilibrio", "Titik kesetimbangan", "DFE:"],
    spares: ["at this point"],
  },
];

export const DISEASE_FREE_CUES: readonly Cue[] = [
  {
    id: "disease-free",
    within: "sentence",
    pattern:
      /\w[- –]free\b|\bdfe\b|uninfected (?:equilibri|steady|state)|absence of (?:the )?(?:disease|infection)|non[- ]?endemic|li[bv]re d[eao]|\bbebas \w+/,
    matches: ["the smoking-free equilibrium", "equilibrio libre de enfermedad", "livre de doença", "bebas penyakit"],
    spares: ["the endemic equilibrium"],
  },
];

export const ENDEMIC_CUES: readonly Cue[] = [
  {
    id: "endemic",
    within: "sentence",
    pattern:
      /(?<!non[- ]?|no )endemi(?:c[oa]?|k)\b(?![- –]free)|\beep?\b|\b(?:positive|interior|coexistence|infected|chronic) (?:equilibri|steady)/,
    matches: ["the endemic equilibrium", "equilibrio endémico", "titik endemik"],
    spares: ["the endemic-free state", "a non-endemic state"],
  },
];

export const START_CUES: readonly Cue[] = [
  {
    id: "initial-values",
    within: "sentence",
    pattern: /\binitial|\binicia|\bawal\b|\bstart(?:s|ing)? (?:at|from|with)/,
    matches: ["with the initial values", "condições iniciais", "nilai awal"],
    spares: ["the equilibrium"],
  },
];

/** The matrix that a sentence names. The first row that fires counts. */
export const MATRIX_CUES: readonly (Cue & { readonly matrix: "compound" | "K" | "J" })[] = [
  {
    id: "compound-matrix",
    matrix: "compound",
    within: "before",
    pattern: /compound|compuesta|composta/,
    matches: ["its second additive compound is"],
    spares: ["the Jacobian is"],
  },
  {
    id: "next-generation-matrix",
    matrix: "K",
    within: "before",
    pattern:
      /(?:next|second).generation (?:matrix|operator)(?! (?:method|approach|technique))|\bngm\b|matri[zx] de (?:la )?(?:siguiente|proxima|nueva) ge|matriks generasi/,
    matches: ["The next-generation matrix is", "la matriz de siguiente generación", "Matriks generasi berikutnya"],
    spares: ["By the next generation matrix method"],
  },
  {
    id: "jacobian-matrix",
    matrix: "J",
    within: "before",
    pattern: /jacobi|variational matrix|lineari[sz]|linealiz|pelinearan|characteristic (?:equation|matrix)/,
    matches: ["The Jacobian is", "la matriz jacobiana", "matriks Jacobi"],
    spares: ["a linear system"],
  },
];

export const NEXT_GENERATION_CUES: readonly Cue[] = [
  {
    id: "next-generation-method",
    within: "paragraph",
    pattern:
      /(?:next|second).generation|\bngm\b|new.infect|transmission|transition|transfer|driessche|(?:siguiente|proxima) ge|nuevas infecc|novas infec|generasi|infeksi baru|transisi/,
    matches: ["the new infections are", "método de la próxima generación"],
    spares: ["the Lyapunov function"],
  },
];

export const INVERSE_CUES: readonly Cue[] = [
  {
    id: "inverse",
    within: "before",
    pattern: /\binvers/,
    matches: ["The inverse of", "la inversa", "Invers dari"],
    spares: ["conversely"],
  },
];

export const TOTAL_CUES: readonly Cue[] = [
  {
    id: "adding-equations",
    within: "paragraph",
    pattern: /\badd(?:ing|ed)?\b|\bsum|\btotal|\bsoma|jumlah/,
    matches: ["Adding the equations", "Sumando", "Somando as equações", "menjumlahkan"],
    spares: ["In addition"],
  },
];

/** A population is said to be constant. The words are those on both sides of its formula. */
export const CONSTANT_CUES: readonly Cue[] = [
  {
    id: "is-constant",
    within: "after",
    pattern:
      /^\W*(?:(?!rate|and\b|tasa|taxa|laju)\w+\W+){0,4}(?<!(?:not|no|nao|tidak|non)\W(?:\w+ )?)(?:constante?|konstan|conserved)\b(?! (?:rate|per|recruit))/,
    matches: [" is constant", " Total population size (constant)", " permanece constante"],
    spares: [" is not constant", " grows at a constant rate"],
  },
  {
    id: "constant-size",
    within: "before",
    pattern:
      /(?<!non-|not |not a )constant (?:total )?(?:population|size)(?: size)?,?$|(?:poblacion|populacao) (?:total )?constante,?$/,
    matches: ["a population of constant size"],
    spares: ["a non-constant population"],
  },
];

/** What is taken as given, and is no claim. */
export const ASSUMED_CUES: readonly Cue[] = [
  {
    id: "assumed",
    within: "sentence",
    pattern:
      /\b(?:if|when|assum\w+|suppos\w+|consider\w*|treat\w*|approximat\w+|asum\w+|supo\w+|si|se|jika|misal\w*|diasumsi\w+|dianggap)\b/,
    matches: ["We assume that", "Supongamos que"],
    spares: ["The population"],
  },
];

/** A parameter is a measure of control, which the basic reproduction number may leave out. */
export const CONTROL_CUES: readonly Cue[] = [
  {
    id: "control-measure",
    within: "sentence",
    pattern:
      /vaccin|treat|control|interven|quarant|isolat|protect|immuni[sz]|screen|testing|vacun|vacin|tratam|cuarent|quarent|aislam|isolam|vaksin|pengobatan|karantina|isolasi|kontrol/,
    matches: ["the rate of vaccination", "tasa de tratamiento", "laju vaksinasi"],
    spares: ["the rate of recovery"],
  },
];

/** The formula may be about a special case of the system, in which it then holds. */
export const SPECIAL_CASE_CUES: readonly Cue[] = [
  {
    id: "without-something",
    within: "sentence",
    pattern:
      /\b(?:absence of|without|ausencia de|sin|sem|tanpa) (?!(?:the |any |la |a )?(?:(?:disease|infect\w*|enfermedad|infecc\w+|doenca|penyakit)\b(?![- ](?:induced|related|caused|death|mortal))|loss of|embargo|per?d))|\bno (?:vaccin|treat|control|interven|quarant|isolat)/,
    matches: ["Without vaccination", "In the absence of disease-induced death", "sin tratamiento", "tanpa vaksinasi"],
    spares: ["in the absence of disease", "without loss of generality", "Sin embargo"],
  },
  {
    id: "special-case",
    within: "sentence",
    pattern:
      /(?:special|particular|limiting) case|caso (?:especial|particular)|kasus khusus|(?:reduces|simplifies) to|se redu[cz]e? a|sub-?model|only model|\b(?:plain|baseline|uncontrolled|original|classical|classic) (?:\w+ )?model|\bset(?:ting)? (?:the |all )?(?:\w+ )?(?:control|parameter|rate|\ufffc).{0,40}to zero/,
    matches: ["In this special case", "it reduces to", "For the HIV-only model"],
    spares: ["In any case", "Setting the right sides to zero"],
  },
  {
    id: "special-case-in-heading",
    within: "heading",
    pattern:
      /\b(?:without|absence of|sin|sem|tanpa) (?!(?:the )?(?:disease|infection)\b)|special case|sub-?model|only model/,
    matches: ["The model without vaccination", "TB-only model"],
    spares: ["A neglected tropical disease"],
  },
  {
    id: "term-dropped",
    within: "sentence",
    pattern:
      /\b(?:neglecting|ignoring|we (?:can |may |will )?(?:neglect|ignore)|despreciando|ignorando|desprezando|mengabaikan)\b/,
    matches: ["Neglecting deaths, we get"],
    spares: ["For this neglected tropical disease", "which cannot be ignored"],
  },
  {
    id: "supposed-absent",
    within: "before",
    pattern:
      /\b(?:if|when|assum\w+|suppos\w+|provided)\b[^.,]{0,60}\b(?:no|not|negligible|perfect(?:ly)?|permanent)\b(?! (?:disease|infect(?:ion|ed|ives))\b(?![- ](?:induced|related|caused|death|mortal)))/,
    matches: ["When there is no disease-induced death"],
    spares: ["When there is no disease"],
  },
];

/** The text drops some terms from here on. */
export const SIMPLIFYING_CUES: readonly Cue[] = [
  {
    id: "simplifying",
    within: "section",
    pattern:
      /\bwe (?:can |may |will |shall |now )?(?:neglect|ignore|disregard|drop|omit)\b|from (?:here|now) on|henceforth|in what follows|for simplicity|despreciamos|ignoramos|desprezamos|por simplicidad|diabaikan/,
    matches: ["then we can ignore births", "From now on there are no deaths"],
    spares: ["a neglected disease", "which cannot be ignored"],
  },
];

/** The formula may be about another model, or may not be meant exactly. */
export const ELSEWHERE_CUES: readonly Cue[] = [
  {
    id: "quoted",
    within: "before",
    pattern:
      /\b(?:et al|authors?|they)\b[^,]{0,25} (?:obtain|found|report|deriv|gave|give)\w*(?: that)? ?$|\b(?:calculated|obtained|found|reported|derived) (?:by|in) (?!(?:the|using|a|\w+ing)\b)|\bcompare\b/,
    matches: ["Smith et al. obtained", "the equilibrium calculated by Doe and Roe"],
    spares: ["Following Smith et al., we obtain", "is obtained by solving"],
  },
  {
    id: "imagined",
    within: "before",
    pattern:
      /\b(?:would (?:be\w*|have)|might|seria)\b|\b(?:for|with) (?:an? )?(?:very |sufficiently )?(?:short|long|small|large|fast|slow)\b|\btends? to\b|in the limit|approximately|aproximadamente/,
    matches: ["With standard incidence it would be", "For small deaths"],
    spares: ["For the model"],
  },
  {
    id: "another-model",
    within: "sentence",
    pattern: /erroneous|incorrect|\b(?:classical|classic|standard|simple) (?:\w+ )?model|modelo (?:\w+ )?class?ico/,
    matches: ["In the classical SIR model", "the erroneous formula"],
    spares: ["standard incidence"],
  },
];

/** A matrix at R0 = 1, which may have been used to simplify its entries, or one that has been worked on. */
export const REWORKED_CUES: readonly Cue[] = [
  {
    id: "matrix-reworked",
    within: "before",
    pattern:
      /bifurca\w+ (?:point|value|parameter)|critical value|(?:row|column) (?:op|red|trans)\w+|echelon|elimina|operasi baris|similar to|upper bound/,
    matches: ["Row operations give", "At the bifurcation point"],
    spares: ["The Jacobian is"],
  },
];
