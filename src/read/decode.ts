// From a file as it was saved to a text with `\n` line ends.
import { InputError, type Source } from "../model/error.ts";
import { LIMITS, pastLimit } from "../model/limits.ts";

/** Windows-1252 from 0x80 to 0x9F. Elsewhere it is Latin-1, which is all that some versions of Node decode it as. */
const WINDOWS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/**
 * What text in another code page looks like in Latin-1: a word of accented letters alone, or one such letter where a
 * symbol would stand, as β is â. Words of one letter, such as à and è, stand between other words.
 */
const FOREIGN =
  /[^\p{ASCII}\xa0]{4}|(?<!\p{L})(?:[á-öø-ÿ][A-Z]|[Á-ÖØ-Þá-öø-ÿ](?!\p{L})(?<![\p{L},.][ \n][èéåÈÉ](?=\s\p{L})))/u;

export function checkFileSize(bytes: number, file: string): void {
  if (bytes > LIMITS.fileBytes) throw pastLimit("this file is too large", LIMITS.fileBytes, "bytes", { file });
}

/** UTF-16 shows by its mark, or else by the zero that is half of each ASCII character. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 2000);
  const zeros = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return "utf-16le";
  return zeros(0) > sample.length / 4 ? "utf-16be" : undefined;
}

function decode(bytes: Uint8Array, warn: (doubt: string) => void): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const loose = new TextDecoder("utf-8").decode(bytes);
    const count = (pattern: RegExp): number => loose.length - loose.replace(pattern, "").length;
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb;
    if (hasMark || count(/[\x80-\ufffc]/g) >= count(/\ufffd/g)) {
      warn("some bytes are not UTF-8, and are read as \ufffd");
      return loose;
    }
    const text = new TextDecoder("latin1").decode(bytes);
    if (FOREIGN.test(text)) warn("this file is read as Windows-1252, but may be in another encoding; save it as UTF-8");
    return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS[character.charCodeAt(0) - 0x80]);
  }
}

/** Whether a source is to be read as SBML: by its name, or because it starts with a tag and is not Markdown. */
export const isXml = ({ name, text }: Source): boolean =>
  /\.(xml|sbml)$/i.test(name) || (/^\s*<[?!a-z]/.test(text) && !/\.(md|markdown)$/i.test(name));

/** A file's content as a source: decoded, without invisible marks, and with `\n` for every line end. */
export function decodeSource(content: string | Uint8Array, name: string, warnings: string[] = []): Source {
  checkFileSize(content.length, name);
  const text = typeof content === "string" ? content : decode(content, (doubt) => warnings.push(`${name}: ${doubt}`));
  if (text.includes("\0")) {
    const hint = "save it as plain text, in UTF-8";
    throw new InputError("this is not a text file in UTF-8, UTF-16 or Windows-1252", { file: name, hint });
  }
  return { name, text: text.replace(/[\ufeff\u200b\u2060\xad]/g, "").replace(/\r\r?\n|[\r\x85\u2028\u2029]/g, "\n") };
}
