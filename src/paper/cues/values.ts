// What the head of a table's column says of the numbers in it.
import type { Cue } from "../cues.ts";

export const VALUE_COLUMN_CUES: readonly Cue[] = [
  {
    id: "column-of-values",
    within: "heading",
    pattern: /\b(?:values?|valor(?:es)?|nilai|baseline|estimat(?:es?|ed|ion)|default|nominal|mean|median|fitted)\b/,
    matches: ["Baseline value", "Valor estimado", "Nilai", "Median (95% CI)"],
    spares: ["Meaning", "Evaluated by"],
  },
];

export const OTHER_COLUMN_CUES: readonly Cue[] = [
  {
    id: "column-of-sources",
    within: "heading",
    pattern:
      /^(?:sources?|refs?|references?|referencias?|fuentes?|fontes?|sumber|referensi|no|eq|equation|page|year)\b/,
    matches: ["Source", "Ref.", "Referência", "Sumber"],
    spares: ["Value (source)", "Nominal"],
  },
  {
    id: "column-of-spread",
    within: "heading",
    pattern: /^(?:min(?:imum)?|max(?:imum)?|lower|upper|low|high|s\.?[de]\b|std|standard|error|variance|p.value|\d.*%)/,
    matches: ["Min", "Upper bound", "Std. error", "2.5%"],
    spares: ["Value", "Mean (SD)", "Default"],
  },
  {
    id: "column-of-units",
    within: "heading",
    pattern: /^(?:units?|unidad(?:es?)?|satuan|dimensions?)\b/,
    matches: ["Units", "Unidade", "Satuan"],
    spares: ["Value (units)"],
  },
];

export const SENSITIVITY_CUES: readonly Cue[] = [
  {
    id: "sensitivity-indices",
    within: "heading",
    pattern:
      /\b(?:sensitivity ind|elasticit|elasticidad|prcc|indices? de sensib|indeks sensitiv|^(?:sensitivity|index|indices)$)/,
    matches: ["Sensitivity index", "Elasticities of the reproduction number", "Índices de sensibilidad", "Index"],
    spares: ["Values used in the sensitivity analysis", "Index case"],
  },
];
