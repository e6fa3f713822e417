const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Control characters, and those that reorder or hide text. */
const INVISIBLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Plain text for HTML or SVG, between tags or in a double-quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(INVISIBLE, " ").replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Pairs each character of a string with a word of a list. */
function pairs(characters: string, words: string, wrap: (word: string) => string): [string, string][] {
  const list = words.split(/\s+/);
  return Array.from(characters, (character, i) => [character, wrap(list[i])]);
}

const inMath = (latex: string): string => `\\ensuremath{${latex}}`;

const LATEX = new Map([
  ...pairs("#$%&_{}", "# $ % & _ { }", (word) => `\\${word}`),
  ...pairs("[]*", "[ ] *", (word) => `{${word}}`),
  ...pairs(
    '\\~^<>|"`–—‘’“”„«»¡¿§¶†‡•°©®™€£¥‰µ',
    `backslash asciitilde asciicircum less greater bar quotedbl asciigrave endash emdash quoteleft quoteright
    quotedblleft quotedblright quotedblleft quotedblleft quotedblright exclamdown questiondown section paragraph dagger
    daggerdbl bullet degree copyright registered trademark euro sterling yen perthousand mu`,
    (word) => `\\text${word}{}`,
  ),
  ...pairs("ßæÆœŒøØłŁðÐþÞđĐı…", "ss ae AE oe OE o O l L dh DH th TH dj DJ i dots", (word) => `\\${word}{}`),
  ...pairs(
    "αβγδεϵζηθϑικλμνξπϖρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩℓ",
    `alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho varrho
    sigma varsigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell`,
    (word) => inMath(`\\${word}`),
  ),
  ...pairs("ΑΒΕΖΗΙΚΜΝΟΡΤΧο‐‑⁄", "A B E Z H I K M N O P T X o - - /", (word) => word),
  ...pairs(
    "×·⋅÷±∓≤≥≠≈≡∼∝∞∂∇∑∏∫√∈∉⊂⊆∪∩∅∀∃→←↔⇒⇐⇔↦∗✓",
    `times cdot cdot div pm mp leq geq neq approx equiv sim propto infty partial nabla sum prod int surd in notin subset
    subseteq cup cap emptyset forall exists to leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow mapsto ast
    checkmark`,
    (word) => inMath(`\\${word}`),
  ),
  ...pairs("−′ℛℝ𝓕𝓥ℱ𝒱", "- ' \\mathcal{R} \\mathbb{R} \\mathcal{F} \\mathcal{V} \\mathcal{F} \\mathcal{V}", inMath),
  ["\u00a0", "~"],
]);

const ACCENTS = new Map(
  pairs(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
    "` ' ^ ~ = u . \" r H v d c k",
    (word) => `\\${word}`,
  ),
);

/** A character outside ASCII. One that pdflatex has no glyph for is shown by its code point, and so is not lost. */
function characterToLatex(character: string): string {
  const known = LATEX.get(character);
  if (known !== undefined) return known;
  if (/^[ -~]$/.test(character)) return character;
  const [base, ...marks] = character.normalize("NFD");
  if (marks.length > 0 && /[A-Za-z]/.test(base) && marks.every((accent) => ACCENTS.has(accent))) {
    const letter = base === "i" && !/[\u0323\u0327\u0328]/u.test(marks[0]) ? "\\i" : base;
    return marks.reduce((inner, accent) => `${ACCENTS.get(accent)}{${inner}}`, letter);
  }
  if (/[\p{Cf}\p{Variation_Selector}]/u.test(character)) return "";
  const plain = character.normalize("NFKC");
  if (plain !== character) return Array.from(plain, characterToLatex).join("");
  const point = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return `{\\scriptsize[U+${point}]}\\allowbreak{}`;
}

const SCRIPTS_OR_CHARACTER = /([₀-₎ₐ-ₜᵢ-ᵪ]+)|([⁰ⁱ¹²³⁴-ⁿ]+)|[^]/gu;

/** Plain text as ASCII LaTeX, for T1 fonts. Nothing in it can act as a command. */
export function escapeLatex(text: string): string {
  return text
    .normalize("NFC")
    .replace(INVISIBLE, " ")
    .replace(/(?<=^|[\s(])"(?=\S)([^"]*)"/g, "“$1”")
    .replace(SCRIPTS_OR_CHARACTER, (character, lowered?: string, raised?: string) => {
      if (!lowered && !raised) return characterToLatex(character);
      const plain = Array.from(character.normalize("NFKC"), characterToLatex).join("");
      return `\\text${lowered ? "sub" : "super"}script{${plain}}`;
    })
    .replace(/([-,])(?=\1)/g, "$1{}");
}
