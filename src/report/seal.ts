// A document says in a comment that episym wrote it, with a checksum. A later run replaces it only while that still fits,
// so a document that its reader has begun to edit is safe.
import { hashOfText } from "../floating/random.ts";

const NOTICE = "Written by episym, and written anew on each run unless it is edited. Checksum";
const SEAL = new RegExp(`^(?:%|<!--) ${NOTICE} ([0-9a-f]{8})(?: -->)?`, "m");

/** Spaces and line ends do not count, as editors and version control change them. */
function checksum(text: string, name: string): string {
  return (hashOfText(name + text.replace(/\s/g, "")) >>> 0).toString(16).padStart(8, "0");
}

/** The words of the comment for a text, which must have a line to itself. With a `name`, a renamed copy is unsealed. */
export const sealFor = (text: string, name = ""): string => `${NOTICE} ${checksum(text, name)}`;

/** Whether a text has a seal, and is still as it was sealed. */
export function isSealed(text: string, name = ""): boolean {
  const found = SEAL.exec(text);
  return found !== null && found[1] === checksum(text.replace(SEAL, ""), name);
}
