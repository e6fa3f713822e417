// A value as it is printed, with its scale, its unit and its interval.
import { Rational } from "../../algebra/rational.ts";
import { div, mul, num, type Expr } from "../../algebra/trees/expr.ts";
import { evaluate } from "../../algebra/trees/evaluate.ts";
import { GAP, SYMBOL } from "./printed.ts";

/** The decimal mark that a document uses where there is no doubt. Undefined if it uses both, or neither. */
export type DecimalMark = "." | "," | undefined;

export interface PrintedNumber {
  readonly formula: Expr;
  /** Its unit of time: "day" for 7 days and for 0.1 per day. */
  readonly time?: string;
  readonly isDuration: boolean;
  /** A unit of one letter in italics, as in 0.02 y⁻¹. Where the model has that name, it is none. */
  readonly unitLetter?: string;
  /** How else it could be read. */
  readonly doubt?: string;
}

export const valueOf = (x: Expr): number => evaluate(x, () => NaN);

export function decimalMarkOf(texts: readonly string[]): DecimalMark {
  const uses = (mark: string): boolean => {
    const certain = new RegExp(String.raw`^\s*(?:0[${mark}]\d+|\d+[${mark}](?:\d\d?|\d{4,}))(?![\d]|[.,]\d)`);
    // "i = 1,2" is a list, so only a leading zero or a longer fraction shows a comma.
    return texts.some((text) => certain.test(text) && !/^\s*\d,\d\b(?<!0,[2-9])/.test(text));
  };
  if (uses(".") === uses(",")) return undefined;
  return uses(".") ? "." : ",";
}

const TIMES: readonly (readonly [string, RegExp])[] = [
  ["hour", /^(?:h|hrs?|hours?|horas?|jam)$/],
  ["day", /^(?:d|days?|d[ií]as?|hari)$/],
  ["week", /^(?:wks?|weeks?|semanas?|minggu)$/],
  ["month", /^(?:mo|months?|mes(?:es)?|mês|bulan)$/],
  ["year", /^(?:y|yrs?|years?|a[ñn]os?|tahun)$/],
];
const SCALES: readonly (readonly [number, RegExp])[] = [
  [1e3, /^(?:thousands?|mil|ribu)$/],
  [1e6, /^(?:millions?|mill[oó]n(?:es)?|milh(?:ão|ões)|juta)$/],
  [1e9, /^(?:billions?|bilh(?:ão|ões)|miliar)$/],
];
const lookUp = <T>(table: readonly (readonly [T, RegExp])[], word = ""): T | undefined =>
  table.find(([, pattern]) => pattern.test(word.toLowerCase()))?.[0];

/** Whether a text is nothing but a unit of time, as d⁻¹ is. */
export const isUnit = (text: string): boolean =>
  lookUp(TIMES, /^\s*(?:1\/)?(\p{L}+)(?:\^-1)?\s*$/u.exec(text.replaceAll(SYMBOL, ""))?.[1]) !== undefined;

const NUMERAL =
  /^\s*(\d+\.\d{3}(?:\s\d{3})*\s\d{1,3}(?![\d.,]|\s*\^)|\d{1,3}(?:\s\d{3})+(?![\d^])(?:[.,]\d+)?|\d+(?:[.,]\d+)*|\.\d+)/;
const EXPONENT = new RegExp(
  String.raw`^(?:\s?${SYMBOL}?[eE]\s?([-+]?\d{1,3})|(?:\s*(?:×|${SYMBOL}?x)\s*|\s+)10\s*\^\s*\(?([-+]?\d{1,3})\)?)(?!\d|\.\d)`,
);
const SIGNED = String.raw`-?\d[\d.,]*(?:\s*[eE×]\s*(?:10\^)?[-+]?\d+)?\s*%?`;
/** An error or an interval after a value: ± 0.02, (0.1-0.2), [0.1, 0.2], (95% CI …). */
const SPREAD = new RegExp(
  String.raw`^\s*(?:±\s*${SIGNED}|[([]\s*(?:${SIGNED}\s*(?:-+|,|;|to)\s*${SIGNED}\s*|\d\d\s*%[^()[\]]*)[)\]])`,
);
const RANGE = new RegExp(String.raw`^\s*(?:[([]\s*${SIGNED}\s*(?:-+|,|;)|${SIGNED}\s*(?:-+|~|to|a|hasta))\s*${SIGNED}`);
/** What shows that a number is only the start of a formula, a range or a list. */
const GOES_ON = new RegExp(
  String.raw`^(?:\s*[+×/^_!]|[.,]?\d|\s*[-~]+\s*[\d(${SYMBOL}]|\s*\(?${SYMBOL}|\s*\(\d|\s*(?:,|to|or|and|,\s*(?:or|and))\s*\.?\d)`,
);
const NEXT_ASSIGNMENT = new RegExp(String.raw`^\s*${GAP}\s*${SYMBOL}[^=,+\-/]{1,24}=`);

export const isRange = (text: string): boolean => RANGE.test(text);

class NumberReader {
  doubt: string | undefined;

  constructor(
    public rest: string,
    private readonly mark: DecimalMark,
  ) {}

  take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  /** Digits with at most a decimal point, or undefined for a list such as 1,2,3. */
  private plain(written: string): string | undefined {
    const digits = written.replace(/\s/g, "");
    const [, whole, mark, last] = /^(\d*)([.,])(\d+)$/.exec(digits) ?? [];
    if (!mark) {
      const grouped = /^(\d+|[1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(digits);
      return grouped ? grouped[1].replace(/\D/g, "") + (grouped[3] ? `.${grouped[3]}` : "") : undefined;
    }
    const mayBeThousands = /^[1-9]\d{0,2}$/.test(whole) && last.length === 3;
    const isThousands = mayBeThousands && mark !== (this.mark ?? ".");
    const plain = isThousands ? whole + last : `${whole}.${last}`;
    const isUnsure = mark === "," ? this.mark === undefined && last !== "000" : this.mark === "," && last !== "000";
    const mayBeList = mark === "," && this.mark !== "," && !mayBeThousands && whole !== "0";
    if ((mayBeThousands && isUnsure) || mayBeList) this.doubt = `${digits} is read as ${plain}`;
    return plain;
  }

  private factor(): Expr | undefined {
    if (this.take(/^\s*\((?=\s*[\d.(])/)) {
      const inner = this.product();
      return this.take(/^\s*\)/) ? inner : undefined;
    }
    const power = this.take(/^\s*10\s*\^\s*\(?([-+]?\d{1,3})\)?(?!\d|\.\d)/)?.[1];
    const written = power === undefined ? this.take(NUMERAL)?.[1] : "1";
    const digits = written && written.length < 40 ? this.plain(written) : undefined;
    if (!digits) return undefined;
    const exponent = power ?? this.take(EXPONENT)?.slice(1).find(Boolean);
    const numeral = exponent === undefined ? digits : `${digits}e${Number(exponent)}`;
    const number: Expr = { kind: "number", value: Rational.parse(numeral), numeral };
    return this.take(/^\s*\^\s*-1(?!\d|\.\d)/) && valueOf(number) !== 0 ? div(num(1), number) : number;
  }

  product(): Expr | undefined {
    let [result, hasDivided] = [this.factor(), false];
    while (result) {
      const sign = this.take(/^\s*([×/*])(?=\s*\(*\s*\.?\d)/)?.[1];
      const next = sign && this.factor();
      if (!sign) break;
      if (!next || (sign === "/" && valueOf(next) === 0)) return undefined;
      if (hasDivided && sign !== "/") this.doubt = "a/b×c is read as (a/b)×c";
      hasDivided ||= sign === "/";
      result = sign === "/" ? div(result, next) : mul(result, next);
    }
    return result;
  }

  /** The number under the scale that follows it: 2.5 million, 5%, 12 per 1000. */
  scaled(number: Expr): Expr | undefined {
    if (this.take(/^\s*(?:%|per ?cent\b|por ciento|persen)/)) return div(number, num(100));
    if (this.take(/^\s*‰/)) return div(number, num(1000));
    const isPer = this.take(/^\s*(?:per|por(?: cada)?)\s+(?=\d|thousand|million)/) !== null;
    const word = /^\s*(\p{L}+)/u.exec(this.rest);
    const scale = lookUp(SCALES, word?.[1]);
    if (scale) this.rest = this.rest.slice(word![0].length);
    if (!isPer) return scale ? mul(number, num(scale)) : number;
    const divisor = scale ? num(scale) : this.factor();
    return divisor && valueOf(divisor) !== 0 ? div(number, divisor) : undefined;
  }

  unit(): Pick<PrintedNumber, "time" | "isDuration" | "unitLetter"> {
    const match = /^\s*(\(?)\s*(\/|per\b|por\b|a\b)?\s*((?:\ue001?\p{L})+)(\s*\^\s*-\s*1)?/u.exec(this.rest);
    const [written = "", , per, letters = "", inverse] = match ?? [];
    const word = letters.replaceAll(SYMBOL, "");
    const isRate = per !== undefined || inverse !== undefined;
    const isItalic = letters.includes(SYMBOL);
    const time = word.length > 1 || isRate || !isItalic ? lookUp(TIMES, word) : undefined;
    // Any upright word after a slash is a unit too: 0.3/person/day.
    if (time || (per === "/" && !isItalic))
      this.rest = this.rest.slice(written.length).replace(/^(?:\s*\/\s*\p{L}+)+/u, "");
    const isConjunction = word === "y" && !isRate;
    if (!time || isConjunction) return { isDuration: false };
    return { time, isDuration: !isRate, unitLetter: isItalic && word.length === 1 ? word : undefined };
  }
}

/** The one value that a printed text starts with. A formula, a range and a list are none. */
export function numberAtStart(text: string, mark: DecimalMark): PrintedNumber | undefined {
  const reader = new NumberReader(text.replace(/^\s*[≈~]/, ""), mark);
  const number = reader.product();
  const hasSpread = reader.take(SPREAD) !== null;
  const formula = number && reader.scaled(number);
  if (!formula || !Number.isFinite(valueOf(formula))) return undefined;
  const unit = reader.unit();
  if (!hasSpread) reader.take(SPREAD);
  const isWhole = !GOES_ON.test(reader.rest) || NEXT_ASSIGNMENT.test(reader.rest);
  return isWhole ? { formula, ...unit, doubt: reader.doubt } : undefined;
}
