import type { EnvironmentRole } from "./tree.ts";

/** The names and usual abbreviations of environments, in English, Spanish, Portuguese, Indonesian, French and German. */
const NAMES: readonly (readonly [EnvironmentRole, RegExp])[] = [
  [
    "theorem",
    /^(?:th?eor[eè]m[ae]?|théorème|thm|theo|teo|satz|lem(?:m?[ae])?|prop(?:osi\p{L}+)?|prp|cor(?:ol\p{L}*)?|akibat|claim)$/u,
  ],
  ["proof", /^(?:proof|pf|demo(?:n?stra\p{L}+)?|prueba|prova|bukti|preuve|beweis)$/u],
  ["definition", /^(?:def(?:n|i|ini\p{L}+)?|définition|assumption|hypothesis|notation)$/u],
  ["remark", /^(?:rem(?:ark|arque)?|rmk|not[ae]|obs(?:erva\p{L}+)?|catatan|bemerkung)$/u],
  ["example", /^(?:example|exm|exmp|ex|ejemplo|exempl[oe]|contoh|beispiel)$/u],
  ["exercise", /^(?:exercise|exr|problema?|question|ejercicio|exerc[ií]c(?:io|e)|latihan|soal|aufgabe)$/u],
  ["solution", /^(?:sol(?:ution|uci[oó]n|ução|usi)?|answer|respuesta|resposta|jawaban|lösung)$/u],
  ["abstract", /^(?:abstra[ck]t?|resumen|resumo)$/],
  ["quote", /^(?:quote|quotation|displayquote)$/],
];

/** What an environment of this name is for, if the name tells. */
export function roleOfName(name: string): EnvironmentRole | undefined {
  const word = name.trim().toLowerCase();
  return NAMES.find(([, pattern]) => pattern.test(word))?.[0];
}

export const environmentName = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
